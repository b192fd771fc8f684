//! What paths name.

use super::builtin::{BuiltInType, HOST, HostFunction};
use super::isa::instructions;
use super::module::{ConstId, Constant, DeclId, Kind, Module};
use crate::collections::HashMap;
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
        if name == HOST { Some(Named::Host) } else { BuiltInType::named(name).map(Named::Type) }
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
    members: HashMap<(Option<DeclId>, &'m str), DeclId>,
    nameless: HashMap<DeclId, DeclId>,
}

impl<'m> Scopes<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        let (members, nameless) = Default::default();
        let mut scopes = Scopes { module, members, nameless };
        for (id, declaration) in module.numbered_declarations() {
            match (module.name(declaration.name), declaration.parent) {
                _ if declaration.kind.is_property() => {}
                (Some(name), _) => _ = scopes.members.entry((module.owner(id), name)).or_insert(id),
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
        let declaration = Some(&self.module[id]).filter(|own| !own.kind.is_property())?;
        let key = (self.module.owner(id), self.module.name(declaration.name)?);
        self.members.get(&key).copied().filter(|&first| first != id)
    }

    /// A template's own constructor or switch constructor.
    pub(super) fn constructor_of(&self, template: DeclId) -> Option<DeclId> {
        self.nameless.get(&template).copied()
    }

    pub(super) fn member(&self, scope: Named, name: &str) -> Option<Named> {
        let declared = |owner| self.members.get(&(owner, name)).copied().map(Named::Declared);
        match scope {
            Named::Root => Named::built_in(name).or_else(|| declared(None)),
            Named::Declared(id) => declared(Some(id)),
            Named::Host => {
                let mut functions = HostFunction::ALL.into_iter();
                functions.find(|function| function.name() == name).map(Named::HostFunction)
            }
            Named::HostFunction(_) | Named::Type(_) => None,
        }
    }

    pub(super) fn resolve(&self, path: &str) -> Option<Named> {
        if path.is_empty() {
            return Some(Named::Root);
        }
        path.split('.').try_fold(Named::Root, |scope, name| self.member(scope, name))
    }

    /// By index, what each constant names when it is read as a path.
    pub(super) fn resolve_all(&self) -> Paths {
        let ids = (0..self.module.slots() as u32).map(ConstId);
        Paths(ids.map(|id| self.resolve(self.module.name(id)?)).collect())
    }

    /// The declarations that a path can reach, each with that path.
    pub(super) fn reachable(&self) -> impl Iterator<Item = (DeclId, String)> {
        let paths = self.module.numbered_declarations().map(|(id, _)| (id, self.module.path(id)));
        paths.filter(|(id, path)| self.resolve(path) == Some(Named::Declared(*id)))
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
        if self.is_nameless(parent) { self[parent].parent } else { Some(parent) }
    }

    /// A declaration, and then each one that it lies in.
    pub(super) fn lineage(&self, id: DeclId) -> impl Iterator<Item = DeclId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    /// A nameless constructor has the path of its template.
    pub(super) fn path(&self, id: DeclId) -> String {
        let mut names: Vec<_> =
            self.lineage(id).filter_map(|id| self.name(self[id].name)).collect();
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
        (0..).zip(used).filter_map(|(id, used)| self.name(ConstId(id)).filter(|_| used))
    }
}
