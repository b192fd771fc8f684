//! The names that were asked for as constants when they had no value.

use crate::collections::HashSet;
use crate::source::Ident;

/// The log takes no more room than this.
const MAX_LOG_BYTES: usize = 4 << 20;

/// A set of names that is added to often and read once.
///
/// In some formats each use of a function's name is such a miss. A hash table of them all would
/// outgrow the processor's cache, so they are only written down, repeats included.
#[derive(Default)]
pub(super) struct MissedNames {
    /// Each name, after a byte that holds its length.
    log: Vec<u8>,
    /// The names that are too long for the log, or came after it was full.
    others: HashSet<Ident>,
}

impl MissedNames {
    #[inline]
    pub(super) fn add(&mut self, name: &[u8]) {
        if let Ok(length) = u8::try_from(name.len())
            && self.log.len() < MAX_LOG_BYTES
        {
            self.log.push(length);
            self.log.extend_from_slice(name);
        } else if !self.others.contains(name) {
            self.others.insert(Ident::new(name));
        }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.log.is_empty() && self.others.is_empty()
    }

    /// Returns every name, some of them more than once.
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let mut rest = &self.log[..];
        let logged = std::iter::from_fn(move || {
            let length = *rest.split_off_first()?;
            rest.split_off(..usize::from(length))
        });
        logged.chain(self.others.iter().map(|name| &**name))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_name_is_lost_whatever_its_length_and_however_full_the_log() {
        let long = [b'x'; 256];
        let filler = [b'y'; 255];
        let mut missed = MissedNames::default();
        missed.add(b"");
        missed.add(&long);
        for _ in 0..2 * MAX_LOG_BYTES / filler.len() {
            missed.add(&filler);
        }
        missed.add(b"late");

        let found: HashSet<&[u8]> = missed.iter().collect();
        let added: [&[u8]; 4] = [b"", &long, &filler, b"late"];
        assert_eq!(found, added.into_iter().collect());
        assert!(missed.log.len() < MAX_LOG_BYTES + long.len());
    }
}
