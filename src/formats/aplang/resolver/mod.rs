//! What each reference of a module finds. It copes with any module that decodes.

mod chains;
mod hierarchy;
mod string_package;

use smallvec::SmallVec;

use self::hierarchy::Lookup;
pub(super) use self::hierarchy::{Ancestry, Hierarchy, MAX_WORK};
use super::host::{HOST_FUNCTIONS, HostFunction, HostType};
use super::module::{
    ANY, ClassId, Kind, MemberId, Module, RefId, Reference, STRING, Signature, Sort, Type,
};
use crate::collections::{HashMap, HashMapExt, IndexSet};
use crate::index::{Index, index_type};

index_type! {
    /// A package, class path or name. Equal ones have one number, however they are spelled.
    pub(super) struct PathId(u32);
}
index_type! {
    /// What identifies a member within its owner: a name, and for a method its parameter types.
    pub(super) struct Selector(u32);
}

/// A type in a form that can be compared.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum TypeKey {
    Number(Kind),
    Object(PathId),
}

/// What a reference finds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Target {
    /// The reference, or one that it is made of, breaks a rule.
    Broken,
    Package,
    /// Something that another file may define, or that depends on such a thing.
    Import,
    /// A member or nested class that its class, which is known in full, does not have.
    Missing,
    Any,
    String,
    Class(ClassId),
    Member(MemberId),
    /// The `<init>` of a class, which makes an instance.
    Init(ClassId),
    Host(&'static HostFunction),
}

/// The last part of a path, with the path that comes before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Segment<'m> {
    /// A part of a top-level name.
    Dotted(Option<PathId>, &'m [u8]),
    /// A name in a class. Without a class, the name of a member.
    Inner(Option<PathId>, &'m [u8]),
}

/// What a [`Selector`] stands for.
#[derive(PartialEq, Eq, Hash)]
struct SelectorKey {
    name: PathId,
    /// This is `None` for a field.
    parameters: Option<SmallVec<[TypeKey; 2]>>,
}

/// Where a name is declared or looked for.
#[derive(Clone, Copy)]
enum Scope {
    /// A package, or with `None` the top level.
    Package(Option<PathId>),
    Class,
}

/// A module, with the target of each of its references.
pub(super) struct Resolver<'m> {
    pub module: &'m Module,
    pub hierarchy: Hierarchy,
    paths: IndexSet<Segment<'m>>,
    selectors: IndexSet<SelectorKey>,
    /// The first class with each path.
    classes: HashMap<PathId, ClassId>,
    class_paths: Vec<PathId>,
    member_selectors: Vec<Option<Selector>>,
    host: HashMap<Selector, &'static HostFunction>,
    /// For each reference, the path of a package or class, or the name of a member.
    reference_paths: Vec<Option<PathId>>,
    reference_selectors: Vec<Option<Selector>>,
    targets: Vec<Target>,
    /// The selectors of the methods with each name. It is filled when first needed.
    overloads: HashMap<PathId, IndexSet<Selector>>,
}

// The built-in classes are the first paths to be interned.
const ANY_PATH: PathId = PathId(0);
const STRING_PATH: PathId = PathId(1);

impl<'m> Resolver<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        let built_in = [ANY, STRING].map(|name| Segment::Dotted(None, name));
        Resolver::with_names(module, built_in.into_iter().collect(), IndexSet::default())
    }

    /// Resolves another module, in which each path and selector has the number that it has here.
    pub(super) fn continue_with(self, module: &'m Module) -> Self {
        Resolver::with_names(module, self.paths, self.selectors)
    }

    fn with_names(
        module: &'m Module,
        paths: IndexSet<Segment<'m>>,
        selectors: IndexSet<SelectorKey>,
    ) -> Self {
        let count = module.references.len();
        let mut resolver = Resolver {
            module,
            hierarchy: Hierarchy::default(),
            paths,
            selectors,
            classes: HashMap::with_capacity(module.classes.len()),
            class_paths: Vec::new(),
            member_selectors: Vec::new(),
            host: HashMap::default(),
            reference_paths: vec![None; count],
            reference_selectors: vec![None; count],
            targets: vec![Target::Broken; count],
            overloads: HashMap::default(),
        };
        resolver.add_classes();

        // Supers and signatures name classes, so those are resolved before any member.
        let (members, scopes): (Vec<_>, Vec<_>) = module
            .dependency_order()
            .into_iter()
            .partition(|id| module.references[id.index()].sort.is_member());
        for id in scopes {
            resolver.targets[id.index()] = resolver.resolve_scope(id).unwrap_or(Target::Broken);
        }

        resolver.hierarchy = Hierarchy::new(module, &resolver.targets);
        resolver.add_members();
        resolver.add_host_functions();
        for id in members {
            resolver.targets[id.index()] = resolver.resolve_member(id).unwrap_or(Target::Broken);
        }
        resolver
    }

    fn intern(&mut self, segment: Segment<'m>) -> PathId {
        let (index, _) = self.paths.insert_full(segment);
        PathId(index as u32)
    }

    /// Interns a top-level name part by part, so that `a.b` equals `b` in the package `a`.
    fn intern_dotted(&mut self, package: Option<PathId>, name: &'m [u8]) -> PathId {
        let mut path = package;
        for part in name.split(|&byte| byte == b'.') {
            path = Some(self.intern(Segment::Dotted(path, part)));
        }
        // Even an empty name has one part.
        path.unwrap_or_default()
    }

    /// Interns the name of a member. In a class it leaves the class out, so that an override has
    /// the same selector as what it overrides.
    fn intern_member_name(&mut self, scope: Scope, name: &'m [u8]) -> PathId {
        match scope {
            Scope::Class => self.intern(Segment::Inner(None, name)),
            Scope::Package(package) => self.intern_dotted(package, name),
        }
    }

    fn intern_selector(&mut self, key: SelectorKey) -> Selector {
        let (index, _) = self.selectors.insert_full(key);
        Selector(index as u32)
    }

    /// Returns the selector of a field or method, or `None` if a parameter's type is broken.
    fn selector(&mut self, name: PathId, sort: Sort, signature: &Signature) -> Option<Selector> {
        let parameters = if sort == Sort::Method {
            let keys = signature.parameters.iter().map(|&ty| self.type_key(ty));
            Some(keys.collect::<Option<_>>()?)
        } else {
            None
        };
        Some(self.intern_selector(SelectorKey { name, parameters }))
    }

    fn add_classes(&mut self) {
        self.paths.reserve(self.module.classes.len());
        for (id, class) in self.module.numbered_classes() {
            let path = match class.outer {
                Some(outer) => {
                    // A class comes before those nested in it, so its path is known.
                    let outer = self.class_paths[outer.index()];
                    self.intern(Segment::Inner(Some(outer), &class.name))
                }
                None => self.intern_dotted(None, &class.name),
            };
            self.class_paths.push(path);
            self.classes.entry(path).or_insert(id);
        }
    }

    fn add_members(&mut self) {
        for (id, member) in self.module.numbered_members() {
            let scope = match member.owner {
                Some(_) => Scope::Class,
                None => Scope::Package(None),
            };
            let name = self.intern_member_name(scope, &member.name);
            let selector = self.selector(name, member.sort(), &member.signature);

            self.member_selectors.push(selector);
            if let Some(selector) = selector {
                self.hierarchy.define(member.owner, selector, id);
            }
        }
        self.hierarchy
            .index_chains(self.module, &self.member_selectors);
    }

    fn add_host_functions(&mut self) {
        for function in HOST_FUNCTIONS.iter() {
            let scope = if function.is_virtual() {
                Scope::Class
            } else {
                Scope::Package(None)
            };
            let name = self.intern_member_name(scope, function.name.as_bytes());
            let parameters = Some(function.parameters.iter().map(|&ty| host_key(ty)).collect());
            let selector = self.intern_selector(SelectorKey { name, parameters });
            self.host.insert(selector, function);
        }
    }

    /// The path of a reference's parent, if it has one. The outer `None` is for a bad parent.
    fn parent_path(&self, reference: &Reference) -> Option<Option<PathId>> {
        let Some(parent) = reference.parent else {
            return Some(None);
        };

        let can_hold_it = match self.module.references[parent.index()].sort {
            Sort::Package => true,
            Sort::Class => reference.sort != Sort::Package,
            Sort::Field | Sort::Method => false,
        };
        if !can_hold_it {
            return None;
        }
        self.reference_paths[parent.index()].map(Some)
    }

    /// What a reference's parent finds. The top level counts as a package.
    fn parent_target(&self, reference: &Reference) -> Target {
        reference
            .parent
            .map_or(Target::Package, |parent| self.target(parent))
    }

    /// Resolves a reference to a package or class. Returns `None` if it is broken.
    fn resolve_scope(&mut self, id: RefId) -> Option<Target> {
        let reference = &self.module.references[id.index()];
        let parent = self.parent_path(reference)?;
        let path = if self.module.is_in_class(reference) {
            self.intern(Segment::Inner(parent, &reference.name))
        } else {
            self.intern_dotted(parent, &reference.name)
        };
        self.reference_paths[id.index()] = Some(path);

        if reference.sort == Sort::Package {
            return Some(Target::Package);
        }
        Some(self.find_class(reference, path))
    }

    fn find_class(&self, reference: &Reference, path: PathId) -> Target {
        if path == ANY_PATH {
            return Target::Any;
        }
        if path == STRING_PATH {
            return Target::String;
        }
        if let Some(&class) = self.classes.get(&path) {
            return Target::Class(class);
        }

        // No other file can add a nested class to a class that is known.
        match self.parent_target(reference) {
            Target::Class(_) | Target::Any | Target::String => Target::Missing,
            _ => Target::Import,
        }
    }

    /// Resolves a reference to a field or method. Returns `None` if it is broken.
    fn resolve_member(&mut self, id: RefId) -> Option<Target> {
        let reference = &self.module.references[id.index()];
        let parent = self.parent_path(reference)?;
        let value = match reference.signature.value {
            Some(ty) => Some(self.type_key(ty)?),
            None => None,
        };

        let in_class = self.module.is_in_class(reference);
        let scope = if in_class {
            Scope::Class
        } else {
            Scope::Package(parent)
        };
        let name = self.intern_member_name(scope, &reference.name);
        let selector = self.selector(name, reference.sort, &reference.signature)?;
        self.reference_paths[id.index()] = Some(name);
        self.reference_selectors[id.index()] = Some(selector);

        if !reference.is_init() {
            return Some(self.find_member(reference, selector));
        }

        // No file defines `<init>`. Every class has one, which takes nothing and returns the class.
        let returns_its_class = in_class && value == parent.map(TypeKey::Object);
        if !returns_its_class || !reference.signature.parameters.is_empty() {
            return None;
        }
        match self.parent_target(reference) {
            Target::Class(class) => Some(Target::Init(class)),
            Target::Any | Target::String => None,
            _ => Some(Target::Import),
        }
    }

    /// Looks for `selector` in the parent of a reference.
    fn find_member(&mut self, reference: &Reference, selector: Selector) -> Target {
        match self.parent_target(reference) {
            // A definition takes the place of a host function.
            Target::Package => match self.hierarchy.defined(None, selector) {
                Some(member) => Target::Member(member),
                None => self.find_host_function(selector).unwrap_or(Target::Import),
            },
            Target::String => self.find_host_function(selector).unwrap_or(Target::Missing),
            Target::Any => Target::Missing,
            Target::Class(class) => match self.hierarchy.lookup(class, selector) {
                Lookup::Found(member) => Target::Member(member),
                Lookup::Open => Target::Import,
                Lookup::Missing => Target::Missing,
            },
            _ => Target::Import,
        }
    }

    fn find_host_function(&self, selector: Selector) -> Option<Target> {
        self.host.get(&selector).copied().map(Target::Host)
    }

    /// Every method that a reference could find if its parameters were left open.
    pub(super) fn overloads(&mut self, id: RefId) -> Vec<Target> {
        if self.overloads.is_empty() {
            self.index_overloads();
        }

        let name = self.reference_paths[id.index()];
        let Some(selectors) = name.and_then(|name| self.overloads.get(&name)) else {
            return Vec::new();
        };
        if !self.hierarchy.spend(selectors.len()) {
            return Vec::new();
        }

        let selectors: Vec<_> = selectors.iter().copied().collect();
        let reference = &self.module.references[id.index()];
        selectors
            .into_iter()
            .map(|selector| self.find_member(reference, selector))
            .filter(|target| matches!(target, Target::Member(_) | Target::Host(_)))
            .collect()
    }

    fn index_overloads(&mut self) {
        // Sorting keeps the order of a hash table out of the result.
        let mut host: Vec<_> = self.host.keys().copied().collect();
        host.sort_unstable();

        for selector in self.member_selectors.iter().flatten().copied().chain(host) {
            let key = &self.selectors[selector.index()];
            let is_method = key.parameters.is_some();
            if is_method {
                self.overloads.entry(key.name).or_default().insert(selector);
            }
        }
    }

    /// What a reference finds. An index past the table gives [`Target::Broken`].
    #[inline]
    pub(super) fn target(&self, id: RefId) -> Target {
        self.targets
            .get(id.index())
            .copied()
            .unwrap_or(Target::Broken)
    }

    /// The key of a type, or `None` for an object type that names no sound class reference.
    pub(super) fn type_key(&self, ty: Type) -> Option<TypeKey> {
        match ty {
            Type::Number(kind) => Some(TypeKey::Number(kind)),
            Type::Object(id) => {
                if self.module.references.get(id.index())?.sort != Sort::Class {
                    return None;
                }
                self.reference_paths[id.index()].map(TypeKey::Object)
            }
        }
    }

    /// The key of a field's type or a method's result.
    pub(super) fn value_key(&self, signature: &Signature) -> Option<TypeKey> {
        self.type_key(signature.value?)
    }

    /// Whether a reference has the type of what it finds; `None` if it finds no field or method.
    pub(super) fn has_right_type(&self, id: RefId) -> Option<bool> {
        let wanted = match self.target(id) {
            Target::Member(member) => {
                self.value_key(&self.module.members[member.index()].signature)
            }
            Target::Host(function) => function.result.map(host_key),
            _ => return None,
        };
        Some(wanted == self.value_key(&self.module.references[id.index()].signature))
    }

    pub(super) fn reference_selector(&self, id: RefId) -> Option<Selector> {
        self.reference_selectors[id.index()]
    }

    pub(super) fn member_selector(&self, id: MemberId) -> Option<Selector> {
        self.member_selectors[id.index()]
    }

    /// The earlier class with the same path, if there is one.
    pub(super) fn earlier_class(&self, id: ClassId) -> Option<ClassId> {
        self.classes
            .get(&self.class_paths[id.index()])
            .copied()
            .filter(|&first| first != id)
    }

    /// The earlier member with the same identity, if there is one.
    pub(super) fn earlier_member(&self, id: MemberId) -> Option<MemberId> {
        let owner = self.module.members[id.index()].owner;
        self.hierarchy
            .defined(owner, self.member_selector(id)?)
            .filter(|&first| first != id)
    }
}

fn host_key(ty: HostType) -> TypeKey {
    match ty {
        HostType::Number(kind) => TypeKey::Number(kind),
        HostType::Any => TypeKey::Object(ANY_PATH),
        HostType::String => TypeKey::Object(STRING_PATH),
    }
}
