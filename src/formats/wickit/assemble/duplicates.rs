//! Noticing a name that is declared twice in one scope.

use crate::collections::HashMap;
use crate::formats::wickit::module::{ConstId, DeclId};
use crate::index::Index;
use crate::source::Span;

/// A scope, and whether this is about its properties or its other members.
pub(super) type Home = (Option<DeclId>, bool);

#[derive(Clone, Copy)]
struct Claim {
    home: Home,
    first: (DeclId, Span),
}

/// A name is mostly wanted in one scope at a time. So it is looked up by its number, which keeps
/// a large source out of a large hash table.
#[derive(Default)]
pub(super) struct Declared {
    /// By name.
    latest: Vec<Option<Claim>>,
    /// Claims that a later one displaced while their scope could still grow.
    displaced: HashMap<(Home, ConstId), (DeclId, Span)>,
}

impl Declared {
    /// The first declaration of `name` in `home`, which is `new` if there was none. `can_grow` says
    /// whether a scope may yet get more members.
    pub(super) fn claim(
        &mut self,
        home: Home,
        name: ConstId,
        new: (DeclId, Span),
        can_grow: impl Fn(DeclId) -> bool,
    ) -> (DeclId, Span) {
        self.latest
            .resize(self.latest.len().max(name.index() + 1), None);
        let latest = &mut self.latest[name.index()];
        let first = match *latest {
            None => new,
            Some(old) if old.home == home => old.first,
            Some(old) => {
                if old.home.0.is_none_or(can_grow) {
                    self.displaced.insert((old.home, name), old.first);
                }
                self.displaced.remove(&(home, name)).unwrap_or(new)
            }
        };
        *latest = Some(Claim { home, first });
        first
    }
}
