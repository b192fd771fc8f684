//! The graph of supers, and looking for members along it. Nothing here recurses or minds a cycle.

use std::cell::Cell;

use smallvec::{SmallVec, smallvec};

use super::chains::Chains;
use super::{Selector, Target};
use crate::collections::{HashMap, HashSet};
use crate::formats::aplang::module::{ClassId, MemberId, Module, RefId};
use crate::index::Index;

/// How many supers all the searches in one module may follow. With several supers no search can be
/// made quick for every graph, and a small file could ask for billions of visits.
pub(crate) const MAX_WORK: usize = 50_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Lookup {
    Found(MemberId),
    /// An imported super comes before any match.
    Open,
    Missing,
}

#[derive(Default)]
pub(crate) struct Hierarchy {
    /// By class, with `None` for an import. `Any` is left out.
    supers: Vec<Vec<Option<ClassId>>>,
    /// The first definition with each identity.
    members: HashMap<(Option<ClassId>, Selector), MemberId>,
    chains: Chains,
    /// By class: the last search that visited it.
    visited: Vec<u32>,
    searches: u32,
    work: Cell<usize>,
}

/// The classes that an object is an instance of.
#[derive(Default)]
pub(crate) struct Ancestry {
    pub lookup_order: Vec<ClassId>,
    /// Each class after its supers.
    pub initialisation_order: Vec<ClassId>,
    /// How many edges were followed.
    pub work: usize,
}

impl Hierarchy {
    pub(super) fn new(module: &Module, targets: &[Target]) -> Self {
        let known = |id: &RefId| match targets.get(id.index()) {
            Some(Target::Class(class)) => Some(Some(*class)),
            Some(Target::Any | Target::String) => None,
            _ => Some(None),
        };
        let supers = module
            .classes
            .iter()
            .map(|class| class.supers.iter().filter_map(known).collect());
        let visited = vec![0; module.classes.len()];
        Hierarchy {
            supers: supers.collect(),
            visited,
            ..Hierarchy::default()
        }
    }

    pub(super) fn define(&mut self, owner: Option<ClassId>, selector: Selector, id: MemberId) {
        self.members.entry((owner, selector)).or_insert(id);
    }

    /// A member of `owner` itself.
    pub(crate) fn defined(&self, owner: Option<ClassId>, selector: Selector) -> Option<MemberId> {
        self.members.get(&(owner, selector)).copied()
    }

    pub(crate) fn supers(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        self.supers[class.index()].iter().flatten().copied()
    }

    /// False once [`MAX_WORK`] is passed.
    pub(crate) fn spend(&self, work: usize) -> bool {
        self.work.set(self.work.get().saturating_add(work));
        !self.is_exhausted()
    }

    /// If so, some searches gave [`Lookup::Open`] without looking.
    pub(crate) fn is_exhausted(&self) -> bool {
        self.work.get() > MAX_WORK
    }

    /// Call it once every member is defined. `selectors` is by member.
    pub(super) fn index_chains(&mut self, module: &Module, selectors: &[Option<Selector>]) {
        let defined = &self.members;
        self.chains = Chains::new(&self.supers, |class| {
            let own = module
                .members_of(Some(class))
                .filter_map(|(id, _)| selectors[id.index()]);
            own.map(move |selector| (selector, defined[&(Some(class), selector)]))
        });
    }

    pub(super) fn lookup(&mut self, class: ClassId, selector: Selector) -> Lookup {
        self.searches += 1;
        let mut pending: SmallVec<[_; 8]> = smallvec![Some(class)];
        while let Some(next) = pending.pop() {
            let Some(class) = next else {
                return Lookup::Open;
            };
            if std::mem::replace(&mut self.visited[class.index()], self.searches) == self.searches {
                continue;
            }
            let supers = &self.supers[class.index()];
            match self
                .defined(Some(class), selector)
                .map(Some)
                .or_else(|| self.chains.lookup(class, selector))
            {
                Some(Some(member)) => return Lookup::Found(member),
                Some(None) => {}
                None if self.spend(supers.len()) => pending.extend(supers.iter().rev().copied()),
                None => return Lookup::Open,
            }
        }
        Lookup::Missing
    }

    pub(crate) fn ancestry(&self, class: ClassId) -> Ancestry {
        let (mut ancestry, mut seen) = (Ancestry::default(), HashSet::default());
        let mut pending = vec![(class, false)];
        while let Some((class, supers_are_done)) = pending.pop() {
            ancestry.work += 1;
            if supers_are_done {
                ancestry.initialisation_order.push(class);
            } else if seen.insert(class) {
                ancestry.lookup_order.push(class);
                pending.push((class, true));
                pending.extend(
                    self.supers[class.index()]
                        .iter()
                        .rev()
                        .flatten()
                        .map(|&id| (id, false)),
                );
            }
        }
        ancestry
    }

    /// For each cycle, a class and its super that leads back to it.
    pub(crate) fn cycles(&self) -> Vec<(ClassId, ClassId)> {
        let count = self.supers.len();
        let (mut seen, mut active, mut cycles) =
            (vec![false; count], vec![false; count], Vec::new());
        let mut pending: Vec<_> = (0..count as u32)
            .rev()
            .map(|id| (ClassId(id), false))
            .collect();
        while let Some((class, supers_are_done)) = pending.pop() {
            if supers_are_done {
                active[class.index()] = false;
            } else if !std::mem::replace(&mut seen[class.index()], true) {
                active[class.index()] = true;
                cycles.extend(
                    self.supers(class)
                        .find(|id| active[id.index()])
                        .map(|id| (class, id)),
                );
                pending.push((class, true));
                pending.extend(self.supers(class).map(|id| (id, false)));
            }
        }
        cycles
    }
}
