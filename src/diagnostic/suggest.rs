//! Finding the name that a misspelt one was meant to be.

/// Longer names are generated rather than typed, and comparing them is quadratic.
const LONGEST: usize = 80;

/// The most candidates compared, so that the errors of a huge program are no slower than its
/// assembly.
const MOST_COMPARED: usize = 20_000;

/// A suggestion may differ by one edit for each this many bytes of the name.
const BYTES_PER_EDIT: usize = 3;

/// The most edits by which a suggestion may differ, however long the name.
const MAX_EDITS: usize = 3;

/// Returns the candidate closest to `name`, if any is close enough to be a slip. Ties go to the
/// smaller name, so the answer does not depend on the order of a hash table.
pub(crate) fn nearest<T: AsRef<[u8]>>(
    name: &[u8],
    known: impl IntoIterator<Item = T>,
) -> Option<T> {
    if name.len() > LONGEST {
        return None;
    }
    let lowercase = |text: &[u8]| String::from_utf8_lossy(text).to_lowercase();
    let wanted = lowercase(name);
    let allowed_edits = name.len().div_ceil(BYTES_PER_EDIT).min(MAX_EDITS);

    // Lengths are cheap to compare, and rule out most names.
    let candidates = known.into_iter().filter(|candidate| {
        let candidate = candidate.as_ref();
        candidate != name && candidate.len().abs_diff(name.len()) <= allowed_edits
    });

    let mut best: Option<(usize, T)> = None;
    for candidate in candidates.take(MOST_COMPARED) {
        let edits = strsim::osa_distance(&wanted, &lowercase(candidate.as_ref()));
        // With as many edits as it has bytes, nothing of the name would be left.
        let is_close = edits <= allowed_edits && edits < name.len();
        let is_best = best.as_ref().is_none_or(|(best_edits, best)| {
            (edits, candidate.as_ref()) < (*best_edits, best.as_ref())
        });
        if is_close && is_best {
            best = Some((edits, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}
