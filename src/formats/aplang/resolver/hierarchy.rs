//! The graph of supers, and looking for members along it. Nothing here recurses or minds a cycle.

use std::sync::atomic::{AtomicUsize, Ordering};

use smallvec::{SmallVec, smallvec};

use super::chains::Chains;
use super::{Selector, Target};
use crate::analysis::post_order;
use crate::collections::{HashMap, HashSet};
use crate::formats::aplang::module::{ClassId, MemberId, Module, RefId};
use crate::index::Index;

/// How many supers all the searches in one module may follow. With several supers no search can be
/// made quick for every graph, and a small file could ask for billions of visits.
pub(crate) const MAX_WORK: usize = 50_000_000;

/// The result of looking for a member in a class and its ancestors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lookup {
    Found(MemberId),
    /// An imported super comes before any match.
    Open,
    Missing,
}

/// The supers and members of a module's classes.
#[derive(Default)]
pub(crate) struct Hierarchy {
    /// Each class's supers, with `None` for an import. Built-in classes are left out.
    supers: Vec<Vec<Option<ClassId>>>,
    /// The first definition with each owner and selector.
    members: HashMap<(Option<ClassId>, Selector), MemberId>,
    chains: Chains,
    /// For each class, the number of the last search that visited it.
    visited: Vec<u32>,
    searches: u32,
    /// How much of [`MAX_WORK`] is spent. One thread does all searches, but others may read this.
    work: AtomicUsize,
}

/// The classes that an object is an instance of.
#[derive(Default)]
pub(crate) struct Ancestry {
    /// The order in which they are searched: depth first, each class before its supers.
    pub lookup_order: Vec<ClassId>,
    /// Each class after its supers.
    pub initialisation_order: Vec<ClassId>,
    /// How many steps it took to find them.
    pub work: usize,
}

/// A step of the walk in [`Hierarchy::ancestry`].
enum Visit {
    Enter(ClassId),
    Leave(ClassId),
}

impl Hierarchy {
    /// Makes a hierarchy with no members yet. `targets` has what each class reference finds.
    pub(super) fn new(module: &Module, targets: &[Target]) -> Self {
        let resolve = |id: &RefId| match targets.get(id.index()) {
            Some(Target::Class(class)) => Some(Some(*class)),
            Some(Target::Any | Target::String) => None,
            _ => Some(None),
        };
        let supers = module
            .classes
            .iter()
            .map(|class| class.supers.iter().filter_map(resolve).collect());

        Hierarchy {
            supers: supers.collect(),
            visited: vec![0; module.classes.len()],
            ..Hierarchy::default()
        }
    }

    /// Adds a member, unless its owner has one with that selector already.
    pub(super) fn define(&mut self, owner: Option<ClassId>, selector: Selector, id: MemberId) {
        self.members.entry((owner, selector)).or_insert(id);
    }

    /// Finds a member of `owner` itself, or with `None` of the top level.
    pub(crate) fn defined(&self, owner: Option<ClassId>, selector: Selector) -> Option<MemberId> {
        self.members.get(&(owner, selector)).copied()
    }

    /// The supers of `class` that this module defines.
    pub(crate) fn supers(&self, class: ClassId) -> impl DoubleEndedIterator<Item = ClassId> {
        self.supers[class.index()].iter().flatten().copied()
    }

    /// Counts `work` against [`MAX_WORK`], and returns whether the search may go on.
    pub(crate) fn spend(&self, work: usize) -> bool {
        let spent = self.work.load(Ordering::Relaxed).saturating_add(work);
        self.work.store(spent, Ordering::Relaxed);
        !self.is_exhausted()
    }

    /// Whether [`MAX_WORK`] is passed. If so, searches gave [`Lookup::Open`] without looking.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.work.load(Ordering::Relaxed) > MAX_WORK
    }

    /// Prepares for lookups, once every member is defined. `selectors` has each member's selector.
    pub(super) fn index_chains(&mut self, module: &Module, selectors: &[Option<Selector>]) {
        let defined = &self.members;
        self.chains = Chains::new(&self.supers, |class| {
            let own = module
                .members_of(Some(class))
                .filter_map(|(id, _)| selectors[id.index()]);
            own.map(move |selector| (selector, defined[&(Some(class), selector)]))
        });
    }

    /// Searches `class` and then its ancestors, depth first and in the order of their supers.
    pub(super) fn lookup(&mut self, class: ClassId, selector: Selector) -> Lookup {
        self.searches += 1;
        let mut pending: SmallVec<[_; 8]> = smallvec![Some(class)];
        while let Some(next) = pending.pop() {
            let Some(class) = next else {
                return Lookup::Open;
            };
            if self.visited[class.index()] == self.searches {
                continue;
            }
            self.visited[class.index()] = self.searches;

            if let Some(member) = self.defined(Some(class), selector) {
                return Lookup::Found(member);
            }

            // A chain answers for all of the class's ancestors at once.
            match self.chains.lookup(class, selector) {
                Some(Lookup::Missing) => continue,
                Some(found) => return found,
                None => {}
            }

            let supers = &self.supers[class.index()];
            if !self.spend(supers.len()) {
                return Lookup::Open;
            }
            pending.extend(supers.iter().rev().copied());
        }
        Lookup::Missing
    }

    /// Lists `class` and its ancestors.
    ///
    /// This runs for every class that has an instance, so its time must not depend on the size of
    /// the module, as that of [`post_order`] does.
    pub(crate) fn ancestry(&self, class: ClassId) -> Ancestry {
        let mut ancestry = Ancestry::default();
        let mut seen = HashSet::default();
        let mut pending = vec![Visit::Enter(class)];

        while let Some(visit) = pending.pop() {
            ancestry.work += 1;
            match visit {
                Visit::Leave(class) => ancestry.initialisation_order.push(class),
                Visit::Enter(class) => {
                    if !seen.insert(class) {
                        continue;
                    }
                    ancestry.lookup_order.push(class);
                    pending.push(Visit::Leave(class));
                    pending.extend(self.supers(class).rev().map(Visit::Enter));
                }
            }
        }
        ancestry
    }

    /// For each cycle, a class and its super that leads back to it.
    pub(crate) fn cycles(&self) -> Vec<(ClassId, ClassId)> {
        let count = self.supers.len();
        let mut entered = Vec::with_capacity(count);
        let add_supers = |class: usize, supers: &mut Vec<usize>| {
            let class = ClassId(class as u32);
            entered.push(class);
            supers.extend(self.supers(class).rev().map(ClassId::index));
        };
        let order = post_order(count, 0..count, add_supers, |_| {});

        let mut ranks = vec![0; count];
        for (rank, class) in order.into_iter().enumerate() {
            ranks[class] = rank;
        }

        // A super comes before its subclass in that order, unless it closes a cycle.
        let mut cycles = Vec::new();
        for class in entered {
            let closes_cycle = |parent: &ClassId| ranks[parent.index()] >= ranks[class.index()];
            if let Some(parent) = self.supers(class).find(closes_cycle) {
                cycles.push((class, parent));
            }
        }
        cycles
    }
}
