//! Lookup in logarithmic time for the classes whose ancestors have one super each, however deep.
//!
//! They form trees. On a walk through a tree, what a selector finds changes only on entering and
//! leaving a class that defines it, so those changes answer for every class in between.

use super::Selector;
use crate::collections::HashMap;
use crate::formats::aplang::module::{ClassId, MemberId};
use crate::index::Index;

/// When a walk enters a class: how many it has entered before.
type Time = u32;

#[derive(Default)]
pub(super) struct Chains {
    /// By class; `None` if it is in no tree.
    entered: Vec<Option<Time>>,
    changes: HashMap<Selector, Vec<(Time, Option<MemberId>)>>,
}

enum Visit {
    Enter(ClassId),
    /// Leaving a class, after which a selector finds this again.
    Restore(Selector, Option<MemberId>),
}

impl Chains {
    /// In `supers`, `None` is an import. `members` gives what a class itself defines.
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
        let is_root = |&class: &usize| supers[class].is_empty() && !subclasses[class].is_empty();
        let roots = (0..supers.len()).filter(is_root);
        let mut pending: Vec<_> = roots
            .map(|root| Visit::Enter(ClassId(root as u32)))
            .collect();
        let mut chains = Chains {
            entered: vec![None; supers.len()],
            ..Chains::default()
        };
        let mut now = 0;
        while let Some(visit) = pending.pop() {
            match visit {
                Visit::Restore(selector, outer) => {
                    chains
                        .changes
                        .entry(selector)
                        .or_default()
                        .push((now, outer));
                }
                Visit::Enter(class) => {
                    for (selector, member) in members(class) {
                        let changes = chains.changes.entry(selector).or_default();
                        pending.push(Visit::Restore(
                            selector,
                            changes.last().and_then(|last| last.1),
                        ));
                        changes.push((now, Some(member)));
                    }
                    chains.entered[class.index()] = Some(now);
                    now += 1;
                    pending.extend(subclasses[class.index()].iter().copied().map(Visit::Enter));
                }
            }
        }
        chains
    }

    /// What the class defines or inherits. The outer `None` is for a class that is in no tree.
    pub(super) fn lookup(&self, class: ClassId, selector: Selector) -> Option<Option<MemberId>> {
        let now = self.entered[class.index()]?;
        let changes = self.changes.get(&selector).map_or(&[][..], Vec::as_slice);
        let so_far = &changes[..changes.partition_point(|&(time, _)| time <= now)];
        Some(so_far.last().and_then(|&(_, member)| member))
    }
}
