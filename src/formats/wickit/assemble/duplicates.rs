//! Noticing a name that is declared twice in one scope.

use crate::collections::HashMap;
use crate::formats::wickit::module::{ConstId, DeclId};
use crate::index::Index;
use crate::source::Span;

/// A table within which names must be unique.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct NameTable {
    /// This is `None` for the root.
    pub scope: Option<DeclId>,
    /// A scope's properties are apart from its other members.
    pub holds_properties: bool,
}

/// A declaration, and where source names it.
#[derive(Clone, Copy)]
pub(super) struct Declared {
    pub id: DeclId,
    pub span: Span,
}

/// A name is mostly wanted in one scope at a time. So it is looked up by its index, which keeps a
/// large source out of a large hash table.
#[derive(Default)]
pub(super) struct DeclaredNames {
    /// For each name, the table that it was last declared in, and its first declaration there.
    latest: Vec<Option<(NameTable, Declared)>>,
    /// What a later declaration pushed out of `latest` while its scope could still grow.
    displaced: HashMap<(NameTable, ConstId), Declared>,
}

impl DeclaredNames {
    /// Returns the first declaration of `name` in `table`, which is `new` if there was none.
    /// `can_grow` says whether a scope may yet get more members.
    pub(super) fn claim(
        &mut self,
        table: NameTable,
        name: ConstId,
        new: Declared,
        can_grow: impl Fn(DeclId) -> bool,
    ) -> Declared {
        if self.latest.len() <= name.index() {
            self.latest.resize(name.index() + 1, None);
        }

        let first = match self.latest[name.index()] {
            None => new,
            Some((latest_table, latest)) if latest_table == table => latest,
            Some((latest_table, latest)) => {
                if latest_table.scope.is_none_or(can_grow) {
                    self.displaced.insert((latest_table, name), latest);
                }
                self.displaced.remove(&(table, name)).unwrap_or(new)
            }
        };
        self.latest[name.index()] = Some((table, first));
        first
    }
}
