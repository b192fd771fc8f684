//! Placing archive members among the plain inputs, by what their initialisers need.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::graph::{Action, Body, Certainty, Startup, Store};
use crate::analysis::strong_components;

/// Which of the reasons for one group to follow another are heeded.
#[derive(Clone, Copy)]
struct Rules {
    /// What is less certain than this counts for nothing.
    least_certainty: Certainty,
    /// Whether a read also follows those who change a global after its own unit has set it.
    reads_follow_changes: bool,
    /// Whether a change follows the global's own unit, which would otherwise undo it.
    changes_follow_owner: bool,
}

const ALL_RULES: Rules = Rules {
    least_certainty: Certainty::Possible,
    reads_follow_changes: true,
    changes_follow_owner: true,
};

/// Where [`ALL_RULES`] contradict each other, the groups are sorted by each of these in turn. A sort
/// moves only what it must, so a later set has the last word and an earlier one breaks its ties.
const FALLBACK_RULES: [Rules; 5] = [
    Rules {
        least_certainty: Certainty::Conditional,
        ..ALL_RULES
    },
    Rules {
        reads_follow_changes: false,
        ..ALL_RULES
    },
    Rules {
        least_certainty: Certainty::Conditional,
        reads_follow_changes: false,
        changes_follow_owner: true,
    },
    Rules {
        least_certainty: Certainty::Conditional,
        reads_follow_changes: false,
        changes_follow_owner: false,
    },
    Rules {
        least_certainty: Certainty::Always,
        reads_follow_changes: false,
        changes_follow_owner: false,
    },
];

/// What the sort moves as one piece, which is called a group.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Grain {
    /// All the initialisers of a unit.
    Unit,
    /// One initialiser. Those of a unit keep their order, but others may come between them.
    Initialiser,
}

/// Sorts the initialisers in `given`, where those of each unit stand together. Plain inputs keep
/// their order, and so does everything that has no reason to move.
pub(super) fn arrange(
    startup: &Startup,
    is_member: &[bool],
    given: &[usize],
    grain: Grain,
) -> Vec<usize> {
    if !is_member.contains(&true) {
        return given.to_vec();
    }

    let unit_of = |initialiser: usize| startup.initialisers[initialiser].unit;
    let stay_together = |&a: &usize, &b: &usize| grain == Grain::Unit && unit_of(a) == unit_of(b);
    let mut groups = Vec::new();
    for initialisers in given.chunk_by(stay_together) {
        let unit = unit_of(initialisers[0]);
        groups.push(Group { unit, initialisers });
    }

    let graph = Dependencies {
        startup,
        is_member,
        groups: &groups,
        set_by_owner: find_globals_set_by_owner(startup, &groups),
    };
    let mut order: Vec<_> = (0..groups.len()).collect();
    let has_cycle = sort(&mut order, &graph.followers(ALL_RULES));
    if has_cycle {
        for rules in FALLBACK_RULES {
            sort(&mut order, &graph.followers(rules));
        }
    }

    let sorted = order.into_iter().map(|group| groups[group].initialisers);
    sorted.flatten().copied().collect()
}

/// Initialisers of one unit that run one after another.
struct Group<'a> {
    unit: usize,
    /// Their places in [`Startup::initialisers`].
    initialisers: &'a [usize],
}

impl Group<'_> {
    fn routines(&self, startup: &Startup) -> impl Iterator<Item = usize> {
        let numbers = self.initialisers.iter();
        numbers.map(|&number| startup.initialisers[number].routine)
    }
}

/// Returns, for each global, the group with which its own unit gives it a value, if there is one.
fn find_globals_set_by_owner(startup: &Startup, groups: &[Group]) -> Vec<Option<usize>> {
    let mut set_by_owner = vec![None; startup.global_count];
    let mut is_visited = vec![false; startup.routines.len()];

    for (number, group) in groups.iter().enumerate() {
        // A search stays within its unit's own code, so all of them together take linear time.
        let mut pending: Vec<_> = group.routines(startup).collect();
        while let Some(routine) = pending.pop() {
            let body = &startup.routines[routine];
            if body.unit != Some(group.unit) || is_visited[routine] {
                continue;
            }
            is_visited[routine] = true;

            for effect in &body.effects {
                match effect.action {
                    _ if effect.site.certainty == Certainty::Possible => {}
                    Action::Read(_) | Action::Write(_, Store::ByOther) | Action::EndStep => {}
                    Action::Write(global, Store::ByOwner) => {
                        set_by_owner[global].get_or_insert(number);
                    }
                    // The declared value replaces whatever was stored before it.
                    Action::Write(global, Store::InitialValue | Store::BlankValue) => {
                        set_by_owner[global] = Some(number);
                    }
                    Action::Call(callee) => {
                        pending.push(only_target(&startup.routines[callee]).unwrap_or(callee));
                    }
                }
            }
        }
    }
    set_by_owner
}

/// Returns the routine that an indirect call must go to.
fn only_target(body: &Body) -> Option<usize> {
    let [effect] = body.effects[..] else {
        return None;
    };
    let is_sure = body.unit.is_none() && effect.site.certainty == Certainty::Always;
    match effect.action {
        Action::Call(target) if is_sure => Some(target),
        _ => None,
    }
}

/// A graph in which a path leads from each group to those that must follow it.
///
/// Listing those outright could take quadratic space. So a path goes from a group down through the
/// routines that it calls, to a global that they set, and then from the routines that read the
/// global up through their callers. The groups are the first nodes, under their own numbers.
struct Dependencies<'a> {
    startup: &'a Startup,
    is_member: &'a [bool],
    groups: &'a [Group<'a>],
    set_by_owner: Vec<Option<usize>>,
}

impl Dependencies<'_> {
    fn global(&self, global: usize) -> usize {
        self.groups.len() + global
    }

    /// The node for what a routine sets, through its calls too.
    fn writer(&self, routine: usize) -> usize {
        self.global(self.startup.global_count) + routine
    }

    /// The node for what a routine needs, through its calls too.
    fn reader(&self, routine: usize) -> usize {
        self.writer(self.startup.routines.len()) + routine
    }

    /// Returns, for each node, the nodes that come directly after it.
    fn followers(&self, rules: Rules) -> Vec<Vec<usize>> {
        let mut followers: Vec<Vec<usize>> =
            vec![Vec::new(); self.reader(self.startup.routines.len())];

        // Each member keeps the order of its own groups, and the plain inputs that of all of theirs.
        let mut last_of_member = vec![None; self.is_member.len()];
        let mut last_plain = None;
        for (number, group) in self.groups.iter().enumerate() {
            let last: &mut Option<usize> = if self.is_member[group.unit] {
                &mut last_of_member[group.unit]
            } else {
                &mut last_plain
            };
            if let Some(previous) = *last {
                followers[previous].push(number);
            }
            *last = Some(number);
        }

        for (number, group) in self.groups.iter().enumerate() {
            for routine in group.routines(self.startup) {
                followers[number].push(self.writer(routine));
                followers[self.reader(routine)].push(number);
            }
        }
        for (global, owner) in self.set_by_owner.iter().enumerate() {
            if let Some(owner) = *owner {
                followers[owner].push(self.global(global));
            }
        }
        for routine in 0..self.startup.routines.len() {
            self.add_effects(routine, rules, &mut followers);
        }
        followers
    }

    fn add_effects(&self, routine: usize, rules: Rules, followers: &mut [Vec<usize>]) {
        for effect in &self.startup.routines[routine].effects {
            if effect.site.certainty < rules.least_certainty {
                continue;
            }

            match effect.action {
                Action::EndStep => {}
                Action::Read(global) => followers[self.global(global)].push(self.reader(routine)),
                Action::Call(callee) => {
                    followers[self.writer(routine)].push(self.writer(callee));
                    followers[self.reader(callee)].push(self.reader(routine));
                }
                Action::Write(global, _) => {
                    let owner = self.set_by_owner[global];
                    if owner.is_none() || rules.reads_follow_changes {
                        followers[self.writer(routine)].push(self.global(global));
                    }
                    if let Some(owner) = owner
                        && rules.changes_follow_owner
                    {
                        followers[owner].push(self.reader(routine));
                    }
                }
            }
        }
    }
}

/// Some nodes that all lead to each other.
#[derive(Clone, Default)]
struct Component {
    /// Its groups, in their old order.
    groups: Vec<usize>,
    /// The old place of its last group. Without a group it is `None`, which sorts first.
    rank: Option<usize>,
    followers: Vec<usize>,
    /// How many edges lead here from components that are not placed yet.
    waits_for: usize,
}

/// Sorts the groups topologically, always taking the earliest one that is ready. Those of a cycle
/// stay in their order. Returns whether there is such a cycle.
fn sort(order: &mut Vec<usize>, followers: &[Vec<usize>]) -> bool {
    let component_of = strong_components(followers);
    let mut components = vec![Component::default(); followers.len()];
    for (rank, group) in order.drain(..).enumerate() {
        let component = &mut components[component_of[group]];
        component.groups.push(group);
        component.rank = Some(rank);
    }
    for (node, followers) in followers.iter().enumerate() {
        let from = component_of[node];
        for &follower in followers {
            let to = component_of[follower];
            if from != to {
                components[from].followers.push(to);
                components[to].waits_for += 1;
            }
        }
    }

    let mut ready = BinaryHeap::new();
    for (number, component) in components.iter().enumerate() {
        if component.waits_for == 0 {
            ready.push(Reverse((component.rank, number)));
        }
    }
    while let Some(Reverse((_, number))) = ready.pop() {
        order.extend(&components[number].groups);
        for next in std::mem::take(&mut components[number].followers) {
            components[next].waits_for -= 1;
            if components[next].waits_for == 0 {
                ready.push(Reverse((components[next].rank, next)));
            }
        }
    }
    components
        .iter()
        .any(|component| component.groups.len() > 1)
}
