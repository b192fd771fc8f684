//! Names, the scopes that hold them, and looking them up.

use crate::collections::{HashMap, HashSet};
use crate::source::Ident;
use crate::tools::lsp::position::Range;

/// A name with more dots than this is looked up only as a whole.
const MAX_DOTS: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::tools::lsp) struct SymbolId(usize);

/// The default is the top level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::tools::lsp) struct ScopeId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tools::lsp) enum SymbolKind {
    Function,
    /// Whatever opens a block of declarations.
    Type,
    /// Declared in such a block.
    Member,
    Global,
    Variable,
    Parameter,
    Label,
    Constant,
    Macro,
}

#[derive(Clone, Copy)]
pub(in crate::tools::lsp) struct Site {
    pub file: usize,
    pub range: Range,
}

pub(in crate::tools::lsp) struct Symbol {
    pub name: Ident,
    pub kind: SymbolKind,
    pub scope: ScopeId,
    /// More than one for overloads, and for the branches of a conditional.
    pub sites: Vec<Site>,
    unit: usize,
}

struct Scope {
    parent: Option<ScopeId>,
    /// The block's name, if others can reach into it with a dot.
    name: Option<Ident>,
}

/// Where a name is used.
#[derive(Clone, Copy)]
pub(super) struct Viewpoint {
    pub scope: ScopeId,
    pub unit: usize,
    /// Whether a label is meant, if something else has the same name.
    pub wants_label: bool,
}

pub(in crate::tools::lsp) struct Symbols {
    symbols: Vec<Symbol>,
    scopes: Vec<Scope>,
    by_name: HashMap<(ScopeId, Ident), Vec<SymbolId>>,
    named_scopes: HashMap<(ScopeId, Ident), ScopeId>,
    /// The first member of each name in any named scope.
    members: HashMap<Ident, SymbolId>,
    /// What each unit has marked `.local`.
    hidden: HashSet<(usize, Ident)>,
    /// Each file with the further units that include it.
    shared: HashSet<(usize, usize)>,
}

impl std::ops::Index<SymbolId> for Symbols {
    type Output = Symbol;

    fn index(&self, id: SymbolId) -> &Symbol {
        &self.symbols[id.0]
    }
}

impl Symbols {
    pub(super) fn new() -> Self {
        let (symbols, by_name, named_scopes, members, hidden, shared) = Default::default();
        let scopes = vec![Scope {
            parent: None,
            name: None,
        }];
        Symbols {
            symbols,
            scopes,
            by_name,
            named_scopes,
            members,
            hidden,
            shared,
        }
    }

    /// Blocks of one name share a scope, since a namespace can be opened again.
    pub(super) fn open_scope(&mut self, parent: ScopeId, name: Option<Ident>) -> ScopeId {
        let new = ScopeId(self.scopes.len());
        let id = name.clone().map_or(new, |name| {
            *self.named_scopes.entry((parent, name)).or_insert(new)
        });
        if id == new {
            self.scopes.push(Scope {
                parent: Some(parent),
                name,
            });
        }
        id
    }

    pub(super) fn define(
        &mut self,
        name: Ident,
        kind: SymbolKind,
        scope: ScopeId,
        unit: usize,
        site: Site,
    ) -> SymbolId {
        let namesakes = self.by_name.entry((scope, name.clone())).or_default();
        let same =
            |id: &&SymbolId| (self.symbols[id.0].unit, self.symbols[id.0].kind) == (unit, kind);
        if let Some(&id) = namesakes.iter().find(same) {
            self.symbols[id.0].sites.push(site);
            return id;
        }
        let id = SymbolId(self.symbols.len());
        namesakes.push(id);
        if self.scopes[scope.0].name.is_some() {
            self.members.entry(name.clone()).or_insert(id);
        }
        self.symbols.push(Symbol {
            name,
            kind,
            scope,
            sites: vec![site],
            unit,
        });
        id
    }

    /// Where a name declared in `scope` belongs. One that begins with its block's name is written
    /// in full, and so is found from outside as it stands.
    pub(super) fn home(&self, scope: ScopeId, name: &[u8]) -> ScopeId {
        let Scope {
            parent,
            name: owner,
        } = &self.scopes[scope.0];
        let rest = owner
            .as_ref()
            .and_then(|owner| name.strip_prefix(&owner[..]));
        parent
            .filter(|_| matches!(rest, Some([b'.' | b'#', ..])))
            .unwrap_or(scope)
    }

    pub(super) fn hide(&mut self, unit: usize, name: Ident) {
        self.hidden.insert((unit, name));
    }

    pub(super) fn share(&mut self, file: usize, unit: usize) {
        self.shared.insert((file, unit));
    }

    /// `scope` and those around it, innermost first.
    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.scopes[scope.0].parent)
    }

    fn is_visible(&self, symbol: &Symbol, unit: usize) -> bool {
        symbol.unit == unit
            || self.shared.contains(&(symbol.sites[0].file, unit))
            || !matches!(symbol.kind, SymbolKind::Constant | SymbolKind::Macro)
                && !self.hidden.contains(&(symbol.unit, symbol.name.clone()))
    }

    fn in_scope(&self, scope: ScopeId, name: &[u8], from: Viewpoint) -> Option<SymbolId> {
        let namesakes = self
            .by_name
            .get(&(scope, Ident::new(name)))?
            .iter()
            .copied();
        let visible = namesakes.filter(|&id| self.is_visible(&self[id], from.unit));
        visible.min_by_key(|&id| (self[id].unit != from.unit, self.is_unwanted(id, from)))
    }

    fn is_unwanted(&self, id: SymbolId, from: Viewpoint) -> bool {
        (self[id].kind == SymbolKind::Label) != from.wants_label
    }

    /// A name in `scope`, or a dotted path from it.
    fn below(&self, mut scope: ScopeId, mut name: &[u8], from: Viewpoint) -> Option<SymbolId> {
        loop {
            if let Some(found) = self.in_scope(scope, name, from) {
                return Some(found);
            }
            (scope, name) = dots(name).into_iter().rev().find_map(|dot| {
                let inner = self.named_scopes.get(&(scope, Ident::new(&name[..dot])))?;
                Some((*inner, &name[dot + 1..]))
            })?;
        }
    }

    pub(super) fn find(&self, name: &[u8], from: Viewpoint) -> Option<SymbolId> {
        let found = || {
            self.outwards(from.scope)
                .filter_map(|scope| self.below(scope, name, from))
        };
        let nearest = found().next()?;
        // A label hides nothing from an operand that takes no label.
        let hides = self[nearest].kind == SymbolKind::Label && !from.wants_label;
        hides
            .then(|| found().find(|&id| !self.is_unwanted(id, from)))
            .flatten()
            .or(Some(nearest))
    }

    /// Like [`Symbols::find`], and failing that any member of the name: one that is inherited, or
    /// that is written without its owner.
    pub(super) fn find_or_guess(&self, name: &[u8], from: Viewpoint) -> Option<SymbolId> {
        self.find(name, from).or_else(|| {
            let member = match dots(name).last() {
                Some(&dot) => self.find(&name[..dot], from).map(|_| &name[dot + 1..])?,
                None => name,
            };
            self.members.get(member).copied()
        })
    }

    /// Every symbol that can be named from `scope`, as it would be written there.
    pub(in crate::tools::lsp) fn reachable(
        &self,
        scope: ScopeId,
        unit: usize,
    ) -> impl Iterator<Item = (String, &Symbol)> {
        let around: HashSet<_> = self.outwards(scope).collect();
        self.symbols
            .iter()
            .filter(move |symbol| self.is_visible(symbol, unit))
            .filter_map(move |symbol| {
                let mut path = vec![symbol.name.to_string()];
                for owner in self
                    .outwards(symbol.scope)
                    .take_while(|owner| !around.contains(owner))
                {
                    path.push(self.scopes[owner.0].name.as_ref()?.to_string());
                }
                path.reverse();
                Some((path.join("."), symbol))
            })
    }
}

fn dots(name: &[u8]) -> Vec<usize> {
    let dots: Vec<_> = memchr::memchr_iter(b'.', name).take(MAX_DOTS + 1).collect();
    if dots.len() > MAX_DOTS {
        Vec::new()
    } else {
        dots
    }
}
