//! What each reference of a module finds. It copes with any module that decodes.

mod chains;
mod hierarchy;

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
    Init(ClassId),
    Host(&'static HostFunction),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Step<'m> {
    /// A part of a top-level name.
    Dotted(Option<PathId>, &'m [u8]),
    /// A name in a class. Without a class, the name of a member.
    Inner(Option<PathId>, &'m [u8]),
}

type SelectorKey = (PathId, Option<SmallVec<[TypeKey; 2]>>);

pub(super) struct Resolver<'m> {
    pub module: &'m Module,
    pub hierarchy: Hierarchy,
    paths: IndexSet<Step<'m>>,
    selectors: IndexSet<SelectorKey>,
    /// The first class with each path.
    classes: HashMap<PathId, ClassId>,
    class_paths: Vec<PathId>,
    member_selectors: Vec<Option<Selector>>,
    host: HashMap<Selector, &'static HostFunction>,
    /// By reference: the path of a package or class, or the name of a member.
    reference_paths: Vec<Option<PathId>>,
    reference_selectors: Vec<Option<Selector>>,
    targets: Vec<Target>,
    /// The selectors of the methods with each name; made when first needed.
    overloads: HashMap<PathId, IndexSet<Selector>>,
}

const ANY_PATH: PathId = PathId(0);
const STRING_PATH: PathId = PathId(1);

impl<'m> Resolver<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        let count = module.references.len();
        let mut resolver = Resolver {
            module,
            hierarchy: Hierarchy::default(),
            paths: [ANY, STRING]
                .map(|name| Step::Dotted(None, name))
                .into_iter()
                .collect(),
            selectors: IndexSet::default(),
            classes: HashMap::with_capacity(module.classes.len()),
            class_paths: Vec::new(),
            member_selectors: Vec::new(),
            host: HashMap::default(),
            reference_paths: vec![None; count],
            reference_selectors: vec![None; count],
            targets: vec![Target::Broken; count],
            overloads: HashMap::default(),
        };
        resolver.paths.reserve(module.classes.len());
        for (id, class) in module.numbered_classes() {
            let path = match class.outer {
                Some(outer) => resolver.intern(Step::Inner(
                    Some(resolver.class_paths[outer.index()]),
                    &class.name,
                )),
                None => resolver.dotted(None, &class.name),
            };
            resolver.class_paths.push(path);
            resolver.classes.entry(path).or_insert(id);
        }
        let order = module.dependency_order();
        let (members, scopes): (Vec<_>, Vec<_>) = order
            .into_iter()
            .partition(|id| module.references[id.index()].sort.is_member());
        for id in scopes {
            resolver.targets[id.index()] = resolver.find_scope(id).unwrap_or(Target::Broken);
        }
        resolver.hierarchy = Hierarchy::new(module, &resolver.targets);
        resolver.add_members();
        resolver
            .hierarchy
            .index_chains(module, &resolver.member_selectors);
        for id in members {
            resolver.targets[id.index()] = resolver.find_member(id).unwrap_or(Target::Broken);
        }
        resolver
    }

    fn intern(&mut self, step: Step<'m>) -> PathId {
        PathId(self.paths.insert_full(step).0 as u32)
    }

    fn dotted(&mut self, package: Option<PathId>, name: &'m [u8]) -> PathId {
        let parts = name.split(|&byte| byte == b'.');
        parts
            .fold(package, |path, part| {
                Some(self.intern(Step::Dotted(path, part)))
            })
            .unwrap_or_default()
    }

    fn member_name(&mut self, in_class: bool, package: Option<PathId>, name: &'m [u8]) -> PathId {
        if in_class {
            self.intern(Step::Inner(None, name))
        } else {
            self.dotted(package, name)
        }
    }

    fn selector(&mut self, name: PathId, sort: Sort, signature: &Signature) -> Option<Selector> {
        let parameters = signature.parameters.iter().map(|&ty| self.type_key(ty));
        let parameters = if sort == Sort::Method {
            Some(parameters.collect::<Option<_>>()?)
        } else {
            None
        };
        Some(Selector(
            self.selectors.insert_full((name, parameters)).0 as u32,
        ))
    }

    fn add_members(&mut self) {
        for (id, member) in self.module.numbered_members() {
            let name = self.member_name(member.owner.is_some(), None, &member.name);
            let selector = self.selector(name, member.sort(), &member.signature);
            self.member_selectors.push(selector);
            selector
                .into_iter()
                .for_each(|selector| self.hierarchy.define(member.owner, selector, id));
        }
        for function in HOST_FUNCTIONS.iter() {
            let name = self.member_name(function.is_virtual(), None, function.name.as_bytes());
            let parameters = function.parameters.iter().map(|&ty| host_key(ty)).collect();
            let selector = self.selectors.insert_full((name, Some(parameters))).0;
            self.host.insert(Selector(selector as u32), function);
        }
    }

    /// The path of a reference's parent, if it has one. The outer `None` is for a bad parent.
    fn parent_path(&self, reference: &Reference) -> Option<Option<PathId>> {
        let Some(parent) = reference.parent else {
            return Some(None);
        };
        let sort = self.module.references[parent.index()].sort;
        let fits = sort == Sort::Package || sort == Sort::Class && reference.sort != Sort::Package;
        self.reference_paths[parent.index()]
            .filter(|_| fits)
            .map(Some)
    }

    fn find_scope(&mut self, id: RefId) -> Option<Target> {
        let reference = &self.module.references[id.index()];
        let (parent, nested) = (
            self.parent_path(reference)?,
            self.module.is_in_class(reference),
        );
        let path = match nested {
            true => self.intern(Step::Inner(parent, &reference.name)),
            false => self.dotted(parent, &reference.name),
        };
        self.reference_paths[id.index()] = Some(path);
        Some(
            match (
                path,
                self.classes.get(&path),
                reference.parent.map(|id| self.target(id)),
            ) {
                _ if reference.sort == Sort::Package => Target::Package,
                (ANY_PATH, ..) => Target::Any,
                (STRING_PATH, ..) => Target::String,
                (_, Some(&class), _) => Target::Class(class),
                (_, None, Some(Target::Class(_) | Target::Any | Target::String)) => Target::Missing,
                _ => Target::Import,
            },
        )
    }

    fn find_member(&mut self, id: RefId) -> Option<Target> {
        let reference = &self.module.references[id.index()];
        let (parent, in_class) = (
            self.parent_path(reference)?,
            self.module.is_in_class(reference),
        );
        let value = reference.signature.value.map(|ty| self.type_key(ty));
        if value == Some(None) {
            return None;
        }
        let name = self.member_name(in_class, parent, &reference.name);
        let selector = self.selector(name, reference.sort, &reference.signature)?;
        self.reference_paths[id.index()] = Some(name);
        self.reference_selectors[id.index()] = Some(selector);
        if !reference.is_init() {
            return Some(self.find(reference, selector));
        }
        let well_formed = in_class
            && reference.signature.parameters.is_empty()
            && value.flatten() == parent.map(TypeKey::Object);
        match self.target(reference.parent.filter(|_| well_formed)?) {
            Target::Class(class) => Some(Target::Init(class)),
            Target::Any | Target::String => None,
            _ => Some(Target::Import),
        }
    }

    /// Looks for `selector` in the parent of a reference.
    fn find(&mut self, reference: &Reference, selector: Selector) -> Target {
        let host = || {
            self.host
                .get(&selector)
                .map(|&function| Target::Host(function))
        };
        match reference
            .parent
            .map_or(Target::Package, |parent| self.target(parent))
        {
            Target::Package => {
                let defined = self.hierarchy.defined(None, selector).map(Target::Member);
                defined.or_else(host).unwrap_or(Target::Import)
            }
            Target::String => host().unwrap_or(Target::Missing),
            Target::Any => Target::Missing,
            Target::Class(class) => match self.hierarchy.lookup(class, selector) {
                Lookup::Found(member) => Target::Member(member),
                Lookup::Open => Target::Import,
                Lookup::Missing => Target::Missing,
            },
            _ => Target::Import,
        }
    }

    /// Every method that a reference could find if its parameters were left open.
    pub(super) fn overloads(&mut self, id: RefId) -> Vec<Target> {
        if self.overloads.is_empty() {
            let mut host: Vec<_> = self.host.keys().copied().collect();
            host.sort_unstable();
            for selector in self.member_selectors.iter().flatten().copied().chain(host) {
                if let (name, Some(_)) = self.selectors[selector.index()] {
                    self.overloads.entry(name).or_default().insert(selector);
                }
            }
        }
        let named = self.reference_paths[id.index()].and_then(|name| self.overloads.get(&name));
        let affordable = named.filter(|named| self.hierarchy.spend(named.len()));
        let selectors: Vec<_> = affordable.into_iter().flatten().copied().collect();
        let reference = &self.module.references[id.index()];
        let found = selectors
            .into_iter()
            .map(|selector| self.find(reference, selector));
        found
            .filter(|target| matches!(target, Target::Member(_) | Target::Host(_)))
            .collect()
    }

    /// [`Target::Broken`] for a bad index too.
    #[inline]
    pub(super) fn target(&self, id: RefId) -> Target {
        self.targets
            .get(id.index())
            .copied()
            .unwrap_or(Target::Broken)
    }

    /// `None` unless an object type names a sound class reference.
    pub(super) fn type_key(&self, ty: Type) -> Option<TypeKey> {
        match ty {
            Type::Number(kind) => Some(TypeKey::Number(kind)),
            Type::Object(id) => {
                let is_class = self.module.references.get(id.index())?.sort == Sort::Class;
                self.reference_paths[id.index()]
                    .filter(|_| is_class)
                    .map(TypeKey::Object)
            }
        }
    }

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
