//! Where the virtual calls of initialisers can go.
//!
//! Every object that initialisers can see is made by code that they run. So a virtual call can go
//! only to what it finds in a class for which such code has a `new`.

use std::collections::hash_map::Entry;

use crate::analysis::strong_components;
use crate::collections::{HashMap, HashSet};
use crate::formats::aplang::module::{ClassId, MemberId, Module, Sort};
use crate::formats::aplang::resolver::{Resolver, Selector};
use crate::index::Index;

/// How many steps may go into telling which methods are overridden. A deep hierarchy would take
/// quadratic time, so past this limit an overridden method counts as a target too.
const MAX_EXACT_WORK: usize = 1_000_000;

/// The classes that are joined by supers, however far. It goes by the number of one of them.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Family(usize);

pub(super) struct Dispatch {
    /// The classes that are supers of others.
    extended: HashSet<ClassId>,
    /// The family of each class.
    families: Vec<usize>,
    instantiated: HashSet<ClassId>,
    /// What each selector finds in an instantiated class.
    methods: HashMap<(ClassId, Selector), MemberId>,
    /// How much of [`MAX_EXACT_WORK`] is spent.
    work: usize,
    /// The classes whose methods all count as targets, overridden or not.
    taken_whole: HashSet<ClassId>,
}

impl Dispatch {
    pub(super) fn new(module: &Module, resolver: &Resolver) -> Self {
        let mut extended = HashSet::default();
        let mut relatives = vec![Vec::new(); module.classes.len()];
        for (class, _) in module.numbered_classes() {
            for parent in resolver.hierarchy.supers(class) {
                extended.insert(parent);
                relatives[class.index()].push(parent.index());
                relatives[parent.index()].push(class.index());
            }
        }

        Dispatch {
            extended,
            families: strong_components(&relatives),
            instantiated: HashSet::default(),
            methods: HashMap::default(),
            work: 0,
            taken_whole: HashSet::default(),
        }
    }

    pub(super) fn is_extended(&self, class: ClassId) -> bool {
        self.extended.contains(&class)
    }

    pub(super) fn family(&self, class: ClassId) -> Family {
        Family(self.families[class.index()])
    }

    /// Returns the method that an object of exactly `class` runs, if that is known.
    pub(super) fn method_of(&self, class: ClassId, selector: Selector) -> Option<MemberId> {
        self.methods.get(&(class, selector)).copied()
    }

    /// Records that `class` has an object, and returns the methods that calls can reach by it.
    pub(super) fn instantiate(
        &mut self,
        class: ClassId,
        module: &Module,
        resolver: &Resolver,
    ) -> Vec<(Selector, MemberId)> {
        if !self.instantiated.insert(class) {
            return Vec::new();
        }
        if self.work > MAX_EXACT_WORK {
            return self.take_whole(class, module, resolver);
        }

        let ancestry = resolver.hierarchy.ancestry(class);
        self.work += ancestry.work;

        let mut targets = Vec::new();
        for owner in ancestry.lookup_order {
            self.work += module.members_of(Some(owner)).count();
            for (selector, method) in own_methods(owner, module, resolver) {
                if let Entry::Vacant(entry) = self.methods.entry((class, selector)) {
                    entry.insert(method);
                    targets.push((selector, method));
                }
            }
        }
        targets
    }

    /// Returns every method of `class` and its ancestors, but for those that it returned before.
    fn take_whole(
        &mut self,
        class: ClassId,
        module: &Module,
        resolver: &Resolver,
    ) -> Vec<(Selector, MemberId)> {
        let mut targets = Vec::new();
        let mut pending = vec![class];
        while let Some(owner) = pending.pop() {
            if self.taken_whole.insert(owner) {
                targets.extend(own_methods(owner, module, resolver));
                pending.extend(resolver.hierarchy.supers(owner));
            }
        }
        targets
    }
}

/// Returns the methods that `class` itself defines.
fn own_methods(class: ClassId, module: &Module, resolver: &Resolver) -> Vec<(Selector, MemberId)> {
    let members = module.members_of(Some(class));
    members
        .filter(|(_, member)| member.sort() != Sort::Field)
        .filter_map(|(id, _)| Some((resolver.member_selector(id)?, id)))
        .collect()
}
