//! The old name and the new, and what they make of the longer names that hold them.

use super::{Result, refuse};
use crate::source::Ident;
use crate::syntax::Name;
use crate::syntax::token::{Lexer, Token};
use crate::tools::lsp::index::spelled_name;

/// What stands between the parts of a name such as `geo.Rect#area`.
const SEPARATORS: [u8; 2] = [b'.', b'#'];

pub(super) fn parts(name: &[u8]) -> impl DoubleEndedIterator<Item = &[u8]> {
    name.split(|byte| SEPARATORS.contains(byte))
}

pub(super) fn last_part(name: &[u8]) -> &[u8] {
    parts(name).next_back().unwrap_or(name)
}

/// Returns the name that a token spells, if it is one.
pub(super) fn name_of(token: &Token) -> Option<Ident> {
    token.kind.is_name().then(|| Name::of(token).ident())
}

pub(super) fn names_in(text: &[u8]) -> impl Iterator<Item = Ident> {
    Lexer::new(text, 0).filter_map(|token| name_of(&token))
}

/// Returns the name that a name token or its last part spells.
pub(super) fn spelled_part(text: &str) -> Option<Ident> {
    // A part may start with a digit, which a whole name cannot.
    if !text.contains('`') {
        return Some(Ident::new(text));
    }
    spelled_name(text.as_bytes())
}

pub(super) struct Renaming {
    pub old: Ident,
    pub new: Ident,
    /// The new name as the user has written it.
    typed: String,
}

/// The one part in which two names differ.
#[derive(Clone, Copy)]
pub(super) struct ChangedPart<'a> {
    pub old: &'a [u8],
    pub new: &'a [u8],
}

impl Renaming {
    pub(super) fn new(old: &Ident, typed: &str) -> Result<Self> {
        let typed = typed.trim();
        let Some(new) = spelled_name(typed.as_bytes()) else {
            return refuse(format!(
                "\"{typed}\" is not a name; any text is one if it is in backticks"
            ));
        };
        Ok(Renaming {
            old: old.clone(),
            new,
            typed: typed.to_owned(),
        })
    }

    /// Returns `None` unless the names have equally many parts, and differ in only one.
    pub(super) fn changed_part(&self) -> Option<ChangedPart<'_>> {
        if parts(&self.old).count() != parts(&self.new).count() {
            return None;
        }
        let pairs = parts(&self.old).zip(parts(&self.new));
        let mut changed = pairs.filter(|(old, new)| old != new);
        let (old, new) = changed.next()?;
        changed.next().is_none().then_some(ChangedPart { old, new })
    }

    /// Returns what becomes of `name` if it is the old one, or names something within that.
    pub(super) fn of_prefixed(&self, name: &[u8]) -> Option<Ident> {
        let rest = name.strip_prefix(&self.old[..])?;
        let is_whole = rest.first().is_none_or(|byte| SEPARATORS.contains(byte));
        is_whole.then(|| Ident::new([&self.new, rest].concat()))
    }

    /// Returns what becomes of `name` if it ends as the old one does, and only that part changes.
    pub(super) fn of_namesake(&self, name: &[u8]) -> Option<Ident> {
        let ChangedPart { old, new } = self.changed_part()?;
        if old != last_part(&self.old) || old != last_part(name) {
            return None;
        }
        let owner = name.strip_suffix(old)?;
        Some(Ident::new([owner, new].concat()))
    }

    /// Returns what becomes of `name`, if the rename can reach it.
    pub(super) fn of(&self, name: &[u8]) -> Option<Ident> {
        self.of_prefixed(name).or_else(|| self.of_namesake(name))
    }

    /// Returns the text that replaces `written`, which is a mention of the symbol called `name`.
    pub(super) fn rewrite(&self, written: &str, name: &[u8]) -> Option<String> {
        let spelled = spelled_part(written)?;
        if spelled == self.old && *self.old == *name {
            return Some(self.typed.clone());
        }

        // One pair of backticks can hold the owner too.
        let owner = spelled.strip_suffix(name)?;
        let renamed = Ident::new([owner, &self.of(name)?].concat());
        let is_bare = !written.contains('`') && !self.typed.contains('`');
        if is_bare {
            return Some(String::from_utf8_lossy(&renamed).into_owned());
        }
        Some(renamed.to_string())
    }
}
