//! The suffixes that make the names of `.private` unique.

use crate::collections::{HashMap, HashSet};
use crate::source::Ident;

/// What stands between a private name and its number. No bare name can hold it.
pub(crate) const PRIVATE_MARK: char = '@';

/// The private names of one source. They last from one pass to the next, since the value of a
/// constant that is used before its `.equ` is handed on under its name.
#[derive(Default)]
pub(crate) struct PrivateNames {
    /// The number of each declaration, by a hash of the expansions that lead to it. A later pass
    /// may take other branches, so counting the declarations again would give other numbers.
    numbers: HashMap<u64, usize>,
    /// The last part of each name that has been made, with its suffix.
    made: HashSet<Ident>,
}

impl PrivateNames {
    /// Returns the suffix for the declaration of `name` at `site`. It ends with `tag`.
    pub(super) fn suffix(&mut self, name: &[u8], site: u64, tag: &str) -> String {
        let next = self.numbers.len() + 1;
        let number = *self.numbers.entry(site).or_insert(next);
        let suffix = format!("{PRIVATE_MARK}{number}{tag}");

        let last_part = name.rsplit(|&byte| byte == b'.').next().unwrap_or(name);
        self.made
            .insert(Ident::new([last_part, suffix.as_bytes()].concat()));
        suffix
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.made.is_empty()
    }

    /// Whether any part of a dotted path is a private name.
    pub(crate) fn covers(&self, path: &[u8]) -> bool {
        path.split(|&byte| byte == b'.')
            .any(|part| self.made.contains(part))
    }
}
