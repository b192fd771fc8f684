//! A table of the names that `.alias` or `.private` has given a meaning.

use crate::collections::HashMap;
use crate::source::Ident;
use crate::syntax::{Name, Scope};

/// What is needed to take back one entry.
struct Undo<T> {
    name: Ident,
    scope: Scope,
    /// The entry that it hid.
    previous: Option<T>,
}

/// Meanings by name and scope. Some last only for a while, and are forgotten latest first.
pub(super) struct NameTable<T> {
    /// The name comes first, so that most tokens are passed over after one look-up.
    entries: HashMap<Ident, HashMap<Scope, T>>,
    temporary: Vec<Undo<T>>,
}

impl<T> Default for NameTable<T> {
    fn default() -> Self {
        NameTable {
            entries: HashMap::default(),
            temporary: Vec::new(),
        }
    }
}

impl<T> NameTable<T> {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// Returns the meanings of `name` by their scopes, if it has any.
    pub(super) fn named(&self, name: &[u8]) -> Option<&HashMap<Scope, T>> {
        self.entries.get(name)
    }

    /// Returns the meaning that `name` has in its own scope.
    pub(super) fn get(&self, name: &Name) -> Option<&T> {
        self.named(name)?.get(&name.scope)
    }

    /// Gives `name` a meaning in `scope` for good, and returns the one that it had.
    pub(super) fn insert(&mut self, name: &[u8], scope: Scope, meaning: T) -> Option<T> {
        let scopes = self.entries.entry(Ident::new(name)).or_default();
        scopes.insert(scope, meaning)
    }

    /// Gives `name` a meaning until [`NameTable::forget_down_to`] takes it back.
    pub(super) fn insert_temporary(&mut self, name: &[u8], scope: Scope, meaning: T) {
        let previous = self.insert(name, scope, meaning);
        self.temporary.push(Undo {
            name: Ident::new(name),
            scope,
            previous,
        });
    }

    pub(super) fn temporary_count(&self) -> usize {
        self.temporary.len()
    }

    /// Returns the temporary meaning that was given last.
    pub(super) fn latest(&self) -> Option<&T> {
        let undo = self.temporary.last()?;
        self.named(&undo.name)?.get(&undo.scope)
    }

    /// Forgets all but the first `count` temporary meanings.
    pub(super) fn forget_down_to(&mut self, count: usize) {
        for undo in self.temporary.drain(count..).rev() {
            let scopes = self.entries.entry(undo.name.clone()).or_default();
            match undo.previous {
                Some(previous) => scopes.insert(undo.scope, previous),
                None => scopes.remove(&undo.scope),
            };

            // An empty table puts ordinary lines back on the fast path.
            if scopes.is_empty() {
                self.entries.remove(&undo.name);
            }
        }
    }
}
