//! Near spellings.

/// Longer names are generated rather than typed, and comparing them is quadratic.
const LONGEST: usize = 80;

/// So that the errors of a huge program are no slower than its assembly.
const MOST_COMPARED: usize = 20_000;

/// The candidate closest to `name`, if any is close enough to be a slip. Ties go to the smaller
/// name, so the answer does not depend on the order of a hash table.
pub(crate) fn nearest<T: AsRef<[u8]>>(
    name: &[u8],
    known: impl IntoIterator<Item = T>,
) -> Option<T> {
    if name.len() > LONGEST {
        return None;
    }
    let fold = |text: &[u8]| String::from_utf8_lossy(text).to_lowercase();
    let wanted = fold(name);
    let allowed = name.len().div_ceil(3).min(3);
    known
        .into_iter()
        .filter(|known| {
            known.as_ref() != name && known.as_ref().len().abs_diff(name.len()) <= allowed
        })
        .take(MOST_COMPARED)
        .map(|known| (strsim::osa_distance(&wanted, &fold(known.as_ref())), known))
        .filter(|&(distance, _)| distance <= allowed && distance < name.len())
        .min_by(|a, b| (a.0, a.1.as_ref()).cmp(&(b.0, b.1.as_ref())))
        .map(|(_, known)| known)
}
