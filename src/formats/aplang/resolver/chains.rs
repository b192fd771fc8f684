//! Lookup in logarithmic time for the classes whose ancestors have one super each, however deep.
//!
//! They form trees. On a walk through a tree, what a selector finds changes only on entering and
//! leaving a class that defines it, so those changes answer for every class in between.

use super::Selector;
use super::hierarchy::Lookup;
use crate::collections::HashMap;
use crate::formats::aplang::module::{ClassId, MemberId};
use crate::index::Index;

/// When a walk enters a class: how many it has entered before.
type Time = u32;

/// From `time` on, a selector finds `member`.
struct Change {
    time: Time,
    member: Option<MemberId>,
}

#[derive(Default)]
pub(super) struct Chains {
    /// When each class was entered, or `None` if it is in no tree.
    entered: Vec<Option<Time>>,
    /// The changes for each selector, in order of time.
    changes: HashMap<Selector, Vec<Change>>,
}

enum Visit {
    Enter(ClassId),
    /// Leaving a class, after which a selector finds this again.
    Restore(Selector, Option<MemberId>),
}

impl Chains {
    /// Walks every tree. `supers` has each class's supers, with `None` for an import, and
    /// `members` gives what a class itself defines.
    pub(super) fn new<Members: Iterator<Item = (Selector, MemberId)>>(
        supers: &[Vec<Option<ClassId>>],
        members: impl Fn(ClassId) -> Members,
    ) -> Self {
        let mut subclasses = vec![Vec::new(); supers.len()];
        for (class, supers) in (0..).map(ClassId).zip(supers) {
            if let [Some(only)] = supers[..] {
                subclasses[only.index()].push(class);
            }
        }

        // A class on its own needs no tree, since one look finds all that it has.
        let is_root = |&class: &usize| supers[class].is_empty() && !subclasses[class].is_empty();
        let roots = (0..supers.len()).filter(is_root);
        let mut pending: Vec<_> = roots
            .map(|root| Visit::Enter(ClassId(root as u32)))
            .collect();

        let mut chains = Chains {
            entered: vec![None; supers.len()],
            changes: HashMap::default(),
        };
        let mut time = 0;
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Restore(selector, inherited) => {
                    chains.add_change(selector, time, inherited);
                }
                Visit::Enter(class) => {
                    for (selector, member) in members(class) {
                        let inherited = chains.add_change(selector, time, Some(member));
                        pending.push(Visit::Restore(selector, inherited));
                    }
                    chains.entered[class.index()] = Some(time);
                    time += 1;

                    // These go on top, so they are done before anything is restored.
                    pending.extend(subclasses[class.index()].iter().copied().map(Visit::Enter));
                }
            }
        }
        chains
    }

    /// Records that `selector` finds `member` from `time` on, and returns what it found before.
    fn add_change(
        &mut self,
        selector: Selector,
        time: Time,
        member: Option<MemberId>,
    ) -> Option<MemberId> {
        let changes = self.changes.entry(selector).or_default();
        let before = changes.last().and_then(|change| change.member);
        changes.push(Change { time, member });
        before
    }

    /// Finds what a class defines or inherits. Returns `None` for a class that is in no tree.
    pub(super) fn lookup(&self, class: ClassId, selector: Selector) -> Option<Lookup> {
        let time = self.entered[class.index()]?;
        let changes = self.changes.get(&selector).map_or(&[][..], Vec::as_slice);
        let so_far = &changes[..changes.partition_point(|change| change.time <= time)];
        let member = so_far.last().and_then(|change| change.member);
        Some(member.map_or(Lookup::Missing, Lookup::Found))
    }
}
