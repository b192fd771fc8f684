//! Resolving paths: names joined by dots, which always start at the root.

use super::host::{BuiltInType, HOST, HostFunction};
use super::isa::instructions;
use super::module::{ConstId, DeclId, DeclKind, Module};
use crate::collections::{HashMap, IndexMap};
use crate::index::Index;
use crate::source::Ident;

/// What a path names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Named {
    Root,
    /// The namespace `host`.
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

    /// Words for a message, such as "a namespace".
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

/// An index of a module's declarations by name. Of several with one name, it finds the first.
/// Properties are not in it, since no path leads to one.
pub(super) struct Scopes<'m> {
    module: &'m Module,
    /// The key is the scope, which is `None` for the root, and the name.
    members: IndexMap<(Option<DeclId>, &'m str), DeclId>,
    /// For each template that has one, its constructor without a name.
    constructors: HashMap<DeclId, DeclId>,
    /// For each declaration that repeats a name in its scope, the first with that name.
    duplicates: HashMap<DeclId, DeclId>,
}

impl<'m> Scopes<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        let members = || {
            let all = module.numbered_declarations();
            all.filter(|(_, declaration)| !declaration.kind.is_property())
        };
        let mut scopes = Scopes {
            module,
            members: IndexMap::with_capacity_and_hasher(members().count(), Default::default()),
            constructors: HashMap::default(),
            duplicates: HashMap::default(),
        };

        for (id, declaration) in members() {
            if let Some(name) = module.name(declaration.name) {
                let first = *scopes.members.entry((module.owner(id), name)).or_insert(id);
                if first != id {
                    scopes.duplicates.insert(id, first);
                }
            } else if let Some(parent) = declaration.parent
                && module.is_nameless(id)
            {
                scopes.constructors.entry(parent).or_insert(id);
            }
        }
        scopes
    }

    /// The earlier declaration that has the name of `id` in the same scope, if there is one.
    pub(super) fn duplicate_of(&self, id: DeclId) -> Option<DeclId> {
        self.duplicates.get(&id).copied()
    }

    /// A template's own constructor or switch constructor, which is the one without a name.
    pub(super) fn constructor_of(&self, template: DeclId) -> Option<DeclId> {
        self.constructors.get(&template).copied()
    }

    /// What `scope` holds under `name`.
    pub(super) fn member(&self, scope: Named, name: &str) -> Option<Named> {
        let declared_in = |owner| {
            self.members
                .get(&(owner, name))
                .copied()
                .map(Named::Declared)
        };
        match scope {
            Named::Root => Named::built_in(name).or_else(|| declared_in(None)),
            Named::Declared(id) => declared_in(Some(id)),
            Named::Host => HostFunction::named(name).map(Named::HostFunction),
            Named::HostFunction(_) | Named::Type(_) => None,
        }
    }

    pub(super) fn resolve(&self, path: &str) -> Option<Named> {
        let mut named = Named::Root;
        if !path.is_empty() {
            for name in path.split('.') {
                named = self.member(named, name)?;
            }
        }
        Some(named)
    }

    /// Whether looking up a declaration's name in its own scope finds it. In a module that has
    /// verified, that holds for every declaration that has a name and is no property.
    fn is_found_by_name(&self, id: DeclId) -> bool {
        let declaration = &self.module[id];
        if declaration.kind.is_property() || self.duplicate_of(id).is_some() {
            return false;
        }
        let Some(name) = self.module.name(declaration.name) else {
            return false;
        };

        // The empty path is the root itself, and built-in names win over declared ones.
        let is_at_root = self.module.owner(id).is_none();
        let is_shadowed = is_at_root && (name.is_empty() || Named::built_in(name).is_some());
        !is_shadowed && !name.contains('.')
    }

    /// Resolves every constant that is a name as a path.
    pub(super) fn resolve_all(&self) -> ResolvedPaths {
        let mut paths = vec![None; self.module.slot_count()];

        // The name of a top-level declaration is also its path, which saves a lookup.
        for (id, declaration) in self.module.numbered_declarations() {
            if declaration.parent.is_none() && self.is_found_by_name(id) {
                paths[declaration.name.index()] = Some(Named::Declared(id));
            }
        }

        for id in self.module.constant_ids() {
            if paths[id.index()].is_none()
                && let Some(path) = self.module.name(id)
            {
                paths[id.index()] = self.resolve(path);
            }
        }
        ResolvedPaths(paths)
    }

    /// The declarations that a path can reach, each with that path.
    pub(super) fn declared_paths(&self) -> impl Iterator<Item = (DeclId, String)> {
        let mut has_path: Vec<bool> = Vec::with_capacity(self.module.declarations.len());
        for (id, _) in self.module.numbered_declarations() {
            // An owner comes before its members, so its answer is known.
            let owner = self.module.owner(id);
            let owner_has_path = owner.is_none_or(|owner| has_path[owner.index()]);
            has_path.push(owner_has_path && self.is_found_by_name(id));
        }

        let all = self.module.numbered_declarations();
        all.filter(move |(id, _)| has_path[id.index()])
            .map(|(id, _)| (id, self.module.path(id)))
    }

    /// The static property that `setprop name` sets on `scope`.
    pub(super) fn static_property(&self, scope: Named, name: ConstId) -> Option<DeclId> {
        match self.member(scope, self.module.name(name)?)? {
            Named::Declared(id) if self.module[id].kind == DeclKind::Static => Some(id),
            _ => None,
        }
    }
}

/// What each constant names when it is read as a path.
pub(super) struct ResolvedPaths(Vec<Option<Named>>);

impl ResolvedPaths {
    #[inline]
    pub(super) fn get(&self, path: ConstId) -> Option<Named> {
        *self.0.get(path.index())?
    }

    /// The declaration that `path` names, if it names one.
    #[inline]
    pub(super) fn declaration(&self, path: ConstId) -> Option<DeclId> {
        match self.get(path)? {
            Named::Declared(id) => Some(id),
            _ => None,
        }
    }
}

impl Module {
    pub(super) fn is_nameless(&self, id: DeclId) -> bool {
        self[id].kind.may_be_nameless() && !self[id].name.is_given()
    }

    /// The scope that holds a declaration's name. This is its parent, except that the cases of a
    /// nameless switch are members of the template round it.
    pub(super) fn owner(&self, id: DeclId) -> Option<DeclId> {
        let parent = self[id].parent?;
        if self.is_nameless(parent) {
            self[parent].parent
        } else {
            Some(parent)
        }
    }

    /// A declaration, and then each one that it lies in.
    pub(super) fn with_ancestors(&self, id: DeclId) -> impl Iterator<Item = DeclId> {
        std::iter::successors(Some(id), |&id| self[id].parent)
    }

    /// The path of a declaration. A nameless constructor has that of its template.
    pub(super) fn path(&self, id: DeclId) -> String {
        let inside_out = self
            .with_ancestors(id)
            .filter_map(|id| self.name(self[id].name));
        let mut names: Vec<_> = inside_out.collect();
        names.reverse();
        names.join(".")
    }

    /// The path of a declaration in backticks, for a message.
    pub(super) fn ticked_path(&self, id: DeclId) -> String {
        Ident::ticked(self.path(id).as_bytes())
    }

    /// The names that types and instructions use as paths, once for each constant.
    pub(super) fn used_paths(&self) -> impl Iterator<Item = &str> {
        let mut is_used = vec![false; self.slot_count()];
        let mut mark = |path: ConstId| {
            if let Some(is_used) = is_used.get_mut(path.index()) {
                *is_used = true;
            }
        };

        for path in self.types().flat_map(|(_, ty)| ty.paths()) {
            mark(path);
        }
        for (_, code) in self.functions() {
            for scanned in instructions(code) {
                if let Some(instruction) = scanned.instruction
                    && instruction.row.operand.takes_path()
                {
                    mark(instruction.index());
                }
            }
        }

        let used = self.constant_ids().filter(move |id| is_used[id.index()]);
        used.filter_map(|id| self.name(id))
    }
}
