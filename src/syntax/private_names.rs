//! The suffixes that make the names of `.private` unique.

use crate::collections::{HashMap, HashSet};
use crate::source::Ident;

/// What stands between a private name and its number. No bare name can hold it.
pub(crate) const PRIVATE_MARK: char = '@';

/// What a private name is declared as. Of several declarations, the greatest counts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Declaration {
    /// A variable, a constant, a label or a macro, none of which can be a property.
    Local,
    /// A function, a global or a class that is in no block.
    TopLevel,
    /// Anything that is declared inside a class or a namespace.
    Member,
}

/// The private names of one source. They last from one pass to the next, since the value of a
/// constant that is used before its `.equ` is handed on under its name.
#[derive(Default)]
pub(crate) struct PrivateNames {
    /// The number of each declaration, by a hash of the expansions that lead to it. A later pass
    /// may take other branches, so counting the declarations again would give other numbers.
    numbers: HashMap<u64, usize>,
    /// The last part of each name that has been made, with its suffix.
    made: HashSet<Ident>,
    /// What each name has been declared as, by its suffix.
    declarations: HashMap<Ident, Declaration>,
    /// The suffixes whose declaration this pass has asked for.
    asked: HashSet<Ident>,
    /// Whether a declaration came after this pass had asked for it.
    is_stale: bool,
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

    /// Records a declaration of the name that has `suffix`.
    pub(super) fn declare(&mut self, suffix: &[u8], declaration: Declaration) {
        let known = self.declarations.get(suffix).copied();
        if known < Some(declaration) {
            self.declarations.insert(Ident::new(suffix), declaration);
            self.is_stale |= self.asked.contains(suffix);
        }
    }

    /// Whether the name that has `suffix` is known to be no property.
    pub(super) fn is_local(&mut self, suffix: &[u8]) -> bool {
        self.ask(suffix) == Some(Declaration::Local)
    }

    /// Whether the name that has `suffix` is known to be in a class or a namespace.
    pub(super) fn is_member(&mut self, suffix: &[u8]) -> bool {
        self.ask(suffix) == Some(Declaration::Member)
    }

    fn ask(&mut self, suffix: &[u8]) -> Option<Declaration> {
        self.asked.insert(Ident::new(suffix));
        self.declarations.get(suffix).copied()
    }

    /// Ends a pass. Returns whether another is needed, since a name was used above its declaration.
    pub(super) fn finish(&mut self) -> bool {
        self.asked.clear();
        std::mem::take(&mut self.is_stale)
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
