//! Scopes, which keep apart names that are spelled alike and written in different places.
//!
//! Every token has a scope. A token that an expansion copies from a body gets a new one, whose
//! parent is the scope that it had. A token of an argument keeps its own. A parameter, counter,
//! label, alias or private name then binds only the tokens that share its scope or descend from it,
//! so nothing in a body can capture a name in an argument.

use crate::collections::HashMap;

/// A look-up passes through this many scopes before it goes to the top level. Only macros that
/// define each other for hundreds of generations could make a longer chain.
const MAX_ANCESTORS: usize = 1024;

/// The number of a scope. The default is the top level, outside every expansion.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Scope(u32);

impl Scope {
    pub(crate) const TOP: Scope = Scope(0);
}

/// The scopes of one pass over a source.
#[derive(Default)]
pub(crate) struct Scopes {
    /// The parent of each scope but the top level, so that of scope 1 comes first.
    parents: Vec<Scope>,
}

impl Scopes {
    fn add(&mut self, parent: Scope) -> Scope {
        // Each scope is made for a token that the budget has paid for, so their number fits.
        self.parents.push(parent);
        Scope(self.parents.len() as u32)
    }

    /// Returns the scope from which `scope` was made. The top level has none.
    pub(crate) fn parent(&self, scope: Scope) -> Option<Scope> {
        let index = scope.0.checked_sub(1)?;
        Some(self.parents[index as usize])
    }

    /// Returns the scopes in which a name with `scope` is looked for, nearest first.
    pub(crate) fn outwards(&self, scope: Scope) -> impl Iterator<Item = Scope> {
        std::iter::successors(Some(scope), |&scope| self.parent(scope))
            .take_while(|&scope| scope != Scope::TOP)
            .take(MAX_ANCESTORS)
            .chain([Scope::TOP])
    }
}

/// The scopes that one round of an expansion gives to the tokens that it copies.
#[derive(Default)]
pub(super) struct RoundScopes {
    /// The first scope that was met, and its child. Most bodies have no other.
    first: Option<(Scope, Scope)>,
    others: HashMap<Scope, Scope>,
}

impl RoundScopes {
    /// Returns the scope for the copy of a token that has the scope `parent`.
    pub(super) fn child_of(&mut self, parent: Scope, scopes: &mut Scopes) -> Scope {
        let &mut (first, child) = self
            .first
            .get_or_insert_with(|| (parent, scopes.add(parent)));
        if first == parent {
            return child;
        }
        *self
            .others
            .entry(parent)
            .or_insert_with(|| scopes.add(parent))
    }

    /// Forgets the children, so that the next round has its own.
    pub(super) fn clear(&mut self) {
        self.first = None;
        self.others.clear();
    }
}
