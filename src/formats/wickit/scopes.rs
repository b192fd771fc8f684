//! What paths name.

use super::host::{BuiltInType, HOST, HostFunction};
use super::isa::instructions;
use super::module::{ConstId, Constant, DeclId, Kind, Module};
use crate::collections::{HashMap, IndexMap};
use crate::index::Index;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Named {
    Root,
    Host,
    HostFunction(HostFunction),
    Type(BuiltInType),
    Declared(DeclId),
}

impl Named {
    /// What the root holds under `name` in every program.
    pub(super) fn built_in(name: &str) -> Option<Named> {
        if name == HOST {
            Some(Named::Host)
        } else {
            BuiltInType::named(name).map(Named::Type)
        }
    }

    /// Such as "a namespace".
    pub(super) fn describe(self, module: &Module) -> String {
        match self {
            Named::Root => "the root".to_owned(),
            Named::Host => "a namespace".to_owned(),
            Named::HostFunction(_) => "a host function".to_owned(),
            Named::Type(_) => "a built-in type".to_owned(),
            Named::Declared(id) => format!("a {}", module[id].kind.noun()),
        }
    }
}

/// An index of a module's declarations. Of several with one name, it knows the first.
pub(super) struct Scopes<'m> {
    module: &'m Module,
    members: IndexMap<(Option<DeclId>, &'m str), DeclId>,
    nameless: HashMap<DeclId, DeclId>,
    /// For each declaration that repeats a name, the first.
    namesakes: HashMap<DeclId, DeclId>,
}

impl<'m> Scopes<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        let count = module
            .declarations
            .iter()
            .filter(|own| !own.kind.is_property())
            .count();
        let members = IndexMap::with_capacity_and_hasher(count, Default::default());
        let (nameless, namesakes) = Default::default();
        let mut scopes = Scopes {
            module,
            members,
            nameless,
            namesakes,
        };
        for (id, declaration) in module.numbered_declarations() {
            match (module.name(declaration.name), declaration.parent) {
                _ if declaration.kind.is_property() => {}
                (Some(name), _) => {
                    let first = *scopes.members.entry((module.owner(id), name)).or_insert(id);
                    scopes
                        .namesakes
                        .extend((first != id).then_some((id, first)));
                }
                (None, Some(parent)) if module.is_nameless(id) => {
                    scopes.nameless.entry(parent).or_insert(id);
                }
                (None, _) => {}
            }
        }
        scopes
    }

    /// The earlier declaration that has the name of `id` in the same scope, if there is one.
    pub(super) fn namesake(&self, id: DeclId) -> Option<DeclId> {
        self.namesakes.get(&id).copied()
    }

    /// A template's own constructor or switch constructor.
    pub(super) fn constructor_of(&self, template: DeclId) -> Option<DeclId> {
        self.nameless.get(&template).copied()
    }

    pub(super) fn member(&self, scope: Named, name: &str) -> Option<Named> {
        let declared = |owner| {
            self.members
                .get(&(owner, name))
                .copied()
                .map(Named::Declared)
        };
        match scope {
            Named::Root => Named::built_in(name).or_else(|| declared(None)),
            Named::Declared(id) => declared(Some(id)),
            Named::Host => {
                let mut functions = HostFunction::ALL.into_iter();
                functions
                    .find(|function| function.name() == name)
                    .map(Named::HostFunction)
            }
            Named::HostFunction(_) | Named::Type(_) => None,
        }
    }

    pub(super) fn resolve(&self, path: &str) -> Option<Named> {
        if path.is_empty() {
            return Some(Named::Root);
        }
        path.split('.')
            .try_fold(Named::Root, |scope, name| self.member(scope, name))
    }

    /// Whether looking up a declaration's name in its own scope finds it.
    fn answers_to_its_name(&self, id: DeclId) -> bool {
        let at_root = self.module.owner(id).is_none();
        let is_taken = |name: &str| at_root && (name.is_empty() || Named::built_in(name).is_some());
        !self.module[id].kind.is_property()
            && self.namesake(id).is_none()
            && self
                .module
                .name(self.module[id].name)
                .is_some_and(|n| !n.contains('.') && !is_taken(n))
    }

    /// By index, what each constant names when it is read as a path.
    pub(super) fn resolve_all(&self) -> Paths {
        let mut paths = vec![None; self.module.slots()];
        // The names of top-level declarations need no lookup.
        for (id, declaration) in self.module.numbered_declarations() {
            if declaration.parent.is_none() && self.answers_to_its_name(id) {
                paths[declaration.name.index()] = Some(Named::Declared(id));
            }
        }
        for (id, named) in (0..).map(ConstId).zip(&mut paths) {
            *named = named.or_else(|| self.resolve(self.module.name(id)?));
        }
        Paths(paths)
    }

    /// The declarations that a path can reach, each with that path.
    pub(super) fn reachable(&self) -> impl Iterator<Item = (DeclId, String)> {
        let mut reached = Vec::with_capacity(self.module.declarations.len());
        self.module
            .numbered_declarations()
            .filter_map(move |(id, _)| {
                let owner_reached = self
                    .module
                    .owner(id)
                    .is_none_or(|owner| reached[owner.index()]);
                reached.push(owner_reached && self.answers_to_its_name(id));
                reached[id.index()].then(|| (id, self.module.path(id)))
            })
    }

    /// The static property that `setprop name` sets on `scope`.
    pub(super) fn static_property(&self, scope: Named, name: ConstId) -> Option<DeclId> {
        match self.member(scope, self.module.name(name)?)? {
            Named::Declared(id) if self.module[id].kind == Kind::Static => Some(id),
            _ => None,
        }
    }
}

/// What each constant names.
pub(super) struct Paths(Vec<Option<Named>>);

impl Paths {
    #[inline]
    pub(super) fn get(&self, id: ConstId) -> Option<Named> {
        *self.0.get(id.index())?
    }
}

impl Module {
    pub(super) fn is_nameless(&self, id: DeclId) -> bool {
        self[id].kind.may_be_nameless() && self[id].name == ConstId::NONE
    }

    /// The scope that holds a declaration's name. The cases of a nameless switch are members of
    /// the template round it.
    pub(super) fn owner(&self, id: DeclId) -> Option<DeclId> {
        let parent = self[id].parent?;
        if self.is_nameless(parent) {
            self[parent].parent
        } else {
            Some(parent)
        }
    }

    /// A declaration, and then each one that it lies in.
    pub(super) fn lineage(&self, id: DeclId) -> impl Iterator<Item = DeclId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    /// A nameless constructor has the path of its template.
    pub(super) fn path(&self, id: DeclId) -> String {
        let mut names: Vec<_> = self
            .lineage(id)
            .filter_map(|id| self.name(self[id].name))
            .collect();
        names.reverse();
        names.join(".")
    }

    /// The constants that types and instructions use as paths, each once.
    pub(super) fn used_paths(&self) -> impl Iterator<Item = &str> {
        let mut used = vec![false; self.slots()];
        let mut mark = |id: ConstId| used.get_mut(id.index()).into_iter().for_each(|u| *u = true);
        for constant in &self.constants {
            match constant {
                Constant::Type(ty) => ty.paths().for_each(&mut mark),
                Constant::Function(code) => instructions(code)
                    .filter_map(|(_, found)| found.filter(|found| found.row.operand.takes_path()))
                    .for_each(|found| mark(ConstId(found.value as u32))),
                _ => {}
            }
        }
        (0..)
            .zip(used)
            .filter_map(|(id, used)| self.name(ConstId(id)).filter(|_| used))
    }
}
