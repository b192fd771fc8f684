//! Names, the scopes that hold them, and looking them up.

use lsp_types::Range;

use crate::collections::{HashMap, HashSet, IndexSet};
use crate::source::Ident;

/// A name with more dots than this is looked up only as a whole.
const MAX_DOTS: usize = 32;

/// An inherited member is looked for in only so many classes.
const MAX_ANCESTORS: usize = 64;

/// The number of a unit that is not among those of the program.
const NO_UNIT: usize = usize::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(in crate::tools::lsp) struct SymbolId(usize);

/// The number of a scope. The default is the top level.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::tools::lsp) struct ScopeId(usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::tools::lsp) enum SymbolKind {
    Function,
    /// Whatever opens a block of declarations.
    Type,
    /// Whatever is declared in such a block.
    Member,
    Global,
    Variable,
    Parameter,
    Label,
    Constant,
    Macro,
}

impl SymbolKind {
    /// Whether a name of this kind can be defined in one unit and used in another.
    pub(in crate::tools::lsp) fn is_linked(self) -> bool {
        matches!(
            self,
            Self::Function | Self::Type | Self::Member | Self::Global
        )
    }
}

/// Where a name is defined.
#[derive(Clone, Copy)]
pub(in crate::tools::lsp) struct Site {
    pub file: usize,
    pub range: Range,
}

pub(in crate::tools::lsp) struct Symbol {
    pub name: Ident,
    pub kind: SymbolKind,
    pub scope: ScopeId,
    /// Its definitions. Overloads and the branches of a conditional give more than one.
    pub sites: Vec<Site>,
    unit: usize,
}

struct Scope {
    parent: Option<ScopeId>,
    /// The block's name, if others can reach into it with a dot.
    name: Option<Ident>,
    /// What it is the body of, unless it is an ordinary block.
    body: Option<Body>,
}

/// Lines that are copied where they are used.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Body {
    Macro,
    Repeat,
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
    /// The other names on the first line of each class, among which are its parents.
    parents: HashMap<ScopeId, Vec<Ident>>,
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
        let top_level = Scope {
            parent: None,
            name: None,
            body: None,
        };
        Symbols {
            symbols: Vec::new(),
            scopes: vec![top_level],
            by_name: HashMap::default(),
            named_scopes: HashMap::default(),
            parents: HashMap::default(),
            members: HashMap::default(),
            hidden: HashSet::default(),
            shared: HashSet::default(),
        }
    }

    /// Returns the scope for a block. Blocks of one name share a scope, since a namespace can be
    /// opened again.
    pub(super) fn open_scope(&mut self, parent: ScopeId, name: Option<Ident>) -> ScopeId {
        let id = ScopeId(self.scopes.len());
        if let Some(name) = &name {
            let key = (parent, name.clone());
            if let Some(&known) = self.named_scopes.get(&key) {
                return known;
            }
            self.named_scopes.insert(key, id);
        }

        self.scopes.push(Scope {
            parent: Some(parent),
            name,
            body: None,
        });
        id
    }

    /// Returns the scope for the body of a macro or repeat.
    pub(super) fn open_body(&mut self, parent: ScopeId, body: Body) -> ScopeId {
        let id = self.open_scope(parent, None);
        self.scopes[id.0].body = Some(body);
        id
    }

    /// Records a definition. If the unit has defined the same name as the same kind of thing in
    /// this scope, it is one more site of that symbol.
    pub(super) fn define(
        &mut self,
        name: Ident,
        kind: SymbolKind,
        scope: ScopeId,
        unit: usize,
        site: Site,
    ) -> SymbolId {
        let namesakes = self.by_name.entry((scope, name.clone())).or_default();
        for &id in namesakes.iter() {
            let known = &mut self.symbols[id.0];
            if known.unit == unit && known.kind == kind {
                known.sites.push(site);
                return id;
            }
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

    /// Returns the scope to which a name that is declared in `scope` belongs.
    ///
    /// A name that begins with its block's name is written in full, and so is found from outside
    /// as it stands.
    pub(super) fn home(&self, scope: ScopeId, name: &[u8]) -> ScopeId {
        let block = &self.scopes[scope.0];
        if let Some(block_name) = &block.name
            && let Some([b'.' | b'#', ..]) = name.strip_prefix(&block_name[..])
        {
            return block.parent.unwrap_or(scope);
        }
        scope
    }

    pub(super) fn add_parent(&mut self, class: ScopeId, name: Ident) {
        self.parents.entry(class).or_default().push(name);
    }

    /// Records that `unit` keeps a name from the other units.
    pub(super) fn hide(&mut self, unit: usize, name: Ident) {
        self.hidden.insert((unit, name));
    }

    /// Records that `unit` includes a file that was first read for another unit. Returns whether
    /// that is news.
    pub(super) fn share(&mut self, file: usize, unit: usize) -> bool {
        self.shared.insert((file, unit))
    }

    /// Returns every symbol, in the order of definition.
    pub(in crate::tools::lsp) fn iter(&self) -> impl Iterator<Item = (SymbolId, &Symbol)> {
        let numbered = self.symbols.iter().enumerate();
        numbered.map(|(number, symbol)| (SymbolId(number), symbol))
    }

    /// Returns the name of the class or namespace in which a symbol is defined.
    pub(in crate::tools::lsp) fn owner(&self, symbol: &Symbol) -> Option<&Ident> {
        self.scopes[symbol.scope.0].name.as_ref()
    }

    /// Whether `scope` is the body of a macro, or lies in one.
    pub(in crate::tools::lsp) fn is_in_macro(&self, scope: ScopeId) -> bool {
        self.outwards(scope)
            .any(|scope| self.scopes[scope.0].body == Some(Body::Macro))
    }

    /// Whether other units can name a symbol.
    pub(in crate::tools::lsp) fn is_exported(&self, symbol: &Symbol) -> bool {
        symbol.kind.is_linked() && self.is_visible(symbol, NO_UNIT)
    }

    /// Whether a source outside the program could mean one of its symbols by `name`.
    pub(in crate::tools::lsp) fn exports(&self, name: &[u8]) -> bool {
        let outside = Viewpoint {
            scope: ScopeId::default(),
            unit: NO_UNIT,
            wants_label: false,
        };
        self.find(name, outside).is_some()
    }

    /// Returns the symbols that the linker takes for the same as `symbol`: a namespace that is
    /// opened again, an overload, or the declaration of a function.
    pub(in crate::tools::lsp) fn linked_with(&self, symbol: &Symbol) -> Vec<SymbolId> {
        let can_be_split = matches!(symbol.kind, SymbolKind::Function | SymbolKind::Type);
        if !can_be_split || !self.is_exported(symbol) {
            return Vec::new();
        }

        let namesakes = self.by_name[&(symbol.scope, symbol.name.clone())].iter();
        namesakes
            .copied()
            .filter(|&id| self[id].kind == symbol.kind && self.is_exported(&self[id]))
            .collect()
    }

    /// Returns `scope` and those around it, innermost first.
    fn outwards(&self, scope: ScopeId) -> impl Iterator<Item = ScopeId> {
        std::iter::successors(Some(scope), |scope| self.scopes[scope.0].parent)
    }

    fn is_visible(&self, symbol: &Symbol, unit: usize) -> bool {
        let unit_reads_it =
            symbol.unit == unit || self.shared.contains(&(symbol.sites[0].file, unit));
        if unit_reads_it {
            return true;
        }

        // Constants and macros are gone by the time that units are linked.
        let is_linked = !matches!(symbol.kind, SymbolKind::Constant | SymbolKind::Macro);
        let is_hidden = symbol.scope == ScopeId::default()
            && self.hidden.contains(&(symbol.unit, symbol.name.clone()));
        is_linked && !is_hidden
    }

    /// Looks a name up in one scope. A unit's own symbols come first, then those of the sort that
    /// the operand takes.
    fn in_scope(&self, scope: ScopeId, name: &[u8], from: Viewpoint) -> Option<SymbolId> {
        let namesakes = self.by_name.get(&(scope, Ident::new(name)))?;
        namesakes
            .iter()
            .copied()
            .filter(|&id| self.is_visible(&self[id], from.unit))
            .min_by_key(|&id| (self[id].unit != from.unit, self.is_unwanted(id, from)))
    }

    /// Whether a symbol is a label where none is wanted, or the reverse.
    fn is_unwanted(&self, id: SymbolId, from: Viewpoint) -> bool {
        (self[id].kind == SymbolKind::Label) != from.wants_label
    }

    /// Looks up a name in `scope`, or a dotted path from it.
    fn below(&self, mut scope: ScopeId, mut name: &[u8], from: Viewpoint) -> Option<SymbolId> {
        loop {
            if let Some(found) = self.in_scope(scope, name, from) {
                return Some(found);
            }

            // A block's own name can hold dots, so the longest prefix that names one is taken.
            let (dot, inner) = dots(name).into_iter().rev().find_map(|dot| {
                let inner = self.named_scopes.get(&(scope, Ident::new(&name[..dot])))?;
                Some((dot, *inner))
            })?;
            scope = inner;
            name = &name[dot + 1..];
        }
    }

    /// Looks a name up from the innermost scope outwards.
    pub(super) fn find(&self, name: &[u8], from: Viewpoint) -> Option<SymbolId> {
        let mut found = self
            .outwards(from.scope)
            .filter_map(|scope| self.below(scope, name, from));
        let nearest = found.next()?;

        // A label hides nothing from an operand that takes no label.
        if self[nearest].kind == SymbolKind::Label && !from.wants_label {
            let hidden = found.find(|&id| !self.is_unwanted(id, from));
            return hidden.or(Some(nearest));
        }
        Some(nearest)
    }

    /// Like [`Symbols::find`], but falls back on any member of the name: one that is inherited, or
    /// that is written without its owner.
    pub(super) fn find_or_guess(&self, name: &[u8], from: Viewpoint) -> Option<SymbolId> {
        if let Some(found) = self.find(name, from) {
            return Some(found);
        }

        let mut member = name;
        if let Some(&dot) = dots(name).last() {
            // An owner that is written must at least exist.
            let owner = self.find(&name[..dot], from)?;
            member = &name[dot + 1..];
            if let Some(inherited) = self.find_inherited(owner, member, from) {
                return Some(inherited);
            }
        }
        self.members.get(member).copied()
    }

    /// Looks for a member in `class` and its ancestors, nearest first.
    fn find_inherited(&self, class: SymbolId, member: &[u8], from: Viewpoint) -> Option<SymbolId> {
        let mut classes = IndexSet::from_iter([class]);
        for next in 0..MAX_ANCESTORS {
            let class = &self[*classes.get_index(next)?];
            let Some(&scope) = self.named_scopes.get(&(class.scope, class.name.clone())) else {
                continue;
            };
            if let Some(found) = self.in_scope(scope, member, from) {
                return Some(found);
            }

            let at_class = Viewpoint {
                scope: class.scope,
                unit: class.unit,
                wants_label: false,
            };
            let parents = self.parents.get(&scope).into_iter().flatten();
            classes.extend(parents.filter_map(|name| self.find(name, at_class)));
        }
        None
    }

    /// Looks up the name of a property. No label or variable hides one, but a macro's parameter
    /// stands for its argument here too.
    pub(super) fn find_property(&self, name: &[u8], from: Viewpoint) -> Option<SymbolId> {
        let mut top_level = None;
        for scope in self.outwards(from.scope) {
            let Some(id) = self.in_scope(scope, name, from) else {
                continue;
            };

            let block = &self.scopes[scope.0];
            match self[id].kind {
                SymbolKind::Parameter if block.body.is_some() => return Some(id),
                kind if !kind.is_linked() => {}
                _ if block.name.is_some() => return Some(id),
                _ => top_level = Some(id),
            }
        }

        // A property more likely belongs to some object than to the root.
        self.members.get(name).copied().or(top_level)
    }

    /// Returns every symbol that can be named from `scope`, as it would be written there.
    pub(in crate::tools::lsp) fn reachable(
        &self,
        scope: ScopeId,
        unit: usize,
    ) -> impl Iterator<Item = (String, &Symbol)> {
        let enclosing: HashSet<ScopeId> = self.outwards(scope).collect();
        self.symbols
            .iter()
            .filter(move |symbol| self.is_visible(symbol, unit))
            .filter_map(move |symbol| Some((self.path_to(symbol, &enclosing)?, symbol)))
    }

    /// Returns the dotted path to `symbol` from the nearest of the `enclosing` scopes, or `None` if
    /// a scope on the way has no name.
    fn path_to(&self, symbol: &Symbol, enclosing: &HashSet<ScopeId>) -> Option<String> {
        let mut path = vec![symbol.name.to_string()];
        for owner in self.outwards(symbol.scope) {
            if enclosing.contains(&owner) {
                break;
            }
            path.push(self.scopes[owner.0].name.as_ref()?.to_string());
        }

        path.reverse();
        Some(path.join("."))
    }
}

/// Returns the offsets at which a name can be split into an owner and a member.
fn dots(name: &[u8]) -> Vec<usize> {
    let dots: Vec<usize> = memchr::memchr_iter(b'.', name).take(MAX_DOTS + 1).collect();
    if dots.len() > MAX_DOTS {
        return Vec::new();
    }
    dots
}
