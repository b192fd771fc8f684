//! The user's breakpoints and watchpoints, and which of them stop the program.

use super::command::Reply;
use super::expression::Expression;
use super::scope::Scope;
use super::watchpoint::{Observation, Watchpoint};
use crate::collections::HashSet;
use crate::debug_info::{CodePlace, DebugInfo};
use crate::tools::watch::SourceLine;
use crate::vm::Inspect;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lifetime {
    UntilDeleted,
    OneHit,
}

/// What makes a breakpoint act.
pub(super) enum Trigger {
    Arrival {
        /// A line of a macro, or a label that several functions have, gives several places.
        places: Vec<CodePlace>,
        /// The line that the user named, which tells the use of a macro from a line of its body.
        line: Option<SourceLine>,
    },
    Change(Watchpoint),
}

/// A breakpoint or a watchpoint. As in gdb, the two share their numbers and their commands.
pub(super) struct Breakpoint {
    /// The number by which the user names it, counting from 1. A number is never used again.
    pub number: usize,
    pub trigger: Trigger,
    pub lifetime: Lifetime,
    pub condition: Option<Expression>,
    pub is_enabled: bool,
    /// How often it has acted while its condition held, whether or not that was ignored.
    pub hits: usize,
    /// How many more hits pass without a stop.
    pub ignored_hits: usize,
}

/// Why one breakpoint stops the program.
pub(super) struct Stop {
    pub number: usize,
    pub event: Event,
    /// Why its condition could not be tested, if it could not.
    pub failure: Option<String>,
}

pub(super) enum Event {
    Arrived(Option<SourceLine>),
    Changed {
        subject: String,
        old: String,
        new: String,
    },
    /// A watchpoint is deleted, for this reason.
    Ended(String),
}

impl Breakpoint {
    pub(super) fn is_watchpoint(&self) -> bool {
        matches!(self.trigger, Trigger::Change(_))
    }

    pub(super) fn noun(&self) -> &'static str {
        if self.is_watchpoint() {
            "Watchpoint"
        } else {
            "Breakpoint"
        }
    }

    fn event(
        &mut self,
        machine: &dyn Inspect,
        place: CodePlace,
        debug: &DebugInfo,
    ) -> Option<Event> {
        match &mut self.trigger {
            Trigger::Arrival { places, line } => places
                .contains(&place)
                .then(|| Event::Arrived(line.clone())),
            Trigger::Change(watchpoint) => match watchpoint.observe(machine, debug) {
                Observation::Same => None,
                Observation::Changed { old, new } => {
                    let subject = watchpoint.subject.to_string();
                    Some(Event::Changed { subject, old, new })
                }
                Observation::Ended(reason) => Some(Event::Ended(reason)),
            },
        }
    }

    /// Counts a hit if the condition holds, and returns whether the program stops for it.
    fn hit(&mut self, machine: &dyn Inspect) -> Reply<bool> {
        if !self.is_enabled || !self.condition_holds(machine)? {
            return Ok(false);
        }

        self.hits += 1;
        let is_ignored = self.ignored_hits > 0;
        if is_ignored {
            self.ignored_hits -= 1;
        }
        Ok(!is_ignored)
    }

    fn condition_holds(&self, machine: &dyn Inspect) -> Reply<bool> {
        let Some(condition) = &self.condition else {
            return Ok(true);
        };
        let frame = match &self.trigger {
            Trigger::Arrival { .. } => 0,
            Trigger::Change(watchpoint) => watchpoint.frame(machine),
        };

        let scope = Scope::new(machine, frame);
        condition.holds(&|name| scope.value(name))
    }

    fn check(
        &mut self,
        machine: &dyn Inspect,
        place: CodePlace,
        debug: &DebugInfo,
    ) -> Option<Stop> {
        let event = self.event(machine, place, debug)?;
        let stops = match event {
            Event::Ended(_) => Ok(true),
            _ => self.hit(machine),
        };

        // A condition that fails stops the program, or the user would never learn of it.
        (stops != Ok(false)).then(|| Stop {
            number: self.number,
            event,
            failure: stops.err(),
        })
    }
}

#[derive(Default)]
pub(super) struct Breakpoints {
    list: Vec<Breakpoint>,
    /// The places of all of them, as a set because it is asked before every instruction.
    armed: HashSet<CodePlace>,
    has_watchpoints: bool,
    last_number: usize,
    /// The numbers of those that the program is stopped for.
    stopped_for: Vec<usize>,
}

impl Breakpoints {
    pub(super) fn list(&self) -> &[Breakpoint] {
        &self.list
    }

    pub(super) fn get(&self, number: usize) -> Option<&Breakpoint> {
        self.list.iter().find(|known| known.number == number)
    }

    pub(super) fn numbered(&mut self, number: usize) -> Reply<&mut Breakpoint> {
        let found = self.list.iter_mut().find(|known| known.number == number);
        found.ok_or_else(|| format!("there is no breakpoint {number}"))
    }

    /// Those that the program is stopped for, unless they have been deleted.
    pub(super) fn current(&mut self) -> impl Iterator<Item = &mut Breakpoint> {
        let all = self.list.iter_mut();
        all.filter(|breakpoint| self.stopped_for.contains(&breakpoint.number))
    }

    /// Adds a breakpoint, and returns its number.
    pub(super) fn add(
        &mut self,
        trigger: Trigger,
        lifetime: Lifetime,
        condition: Option<Expression>,
    ) -> usize {
        self.last_number += 1;
        self.list.push(Breakpoint {
            number: self.last_number,
            trigger,
            lifetime,
            condition,
            is_enabled: true,
            hits: 0,
            ignored_hits: 0,
        });
        self.arm(self.list.len() - 1);
        self.last_number
    }

    fn arm(&mut self, index: usize) {
        match &self.list[index].trigger {
            Trigger::Arrival { places, .. } => self.armed.extend(places),
            Trigger::Change(_) => self.has_watchpoints = true,
        }
    }

    pub(super) fn remove(&mut self, numbers: &[usize]) {
        if numbers.is_empty() {
            return;
        }
        self.list.retain(|known| !numbers.contains(&known.number));

        // Another breakpoint may share a place with a removed one, so the set is made anew.
        self.armed.clear();
        self.has_watchpoints = false;
        for index in 0..self.list.len() {
            self.arm(index);
        }
    }

    /// Returns the reasons to stop before the machine's next instruction, in order of number.
    #[inline]
    pub(super) fn check(
        &mut self,
        machine: &dyn Inspect,
        place: CodePlace,
        debug: &DebugInfo,
    ) -> Vec<Stop> {
        self.stopped_for.clear();
        if !self.has_watchpoints && !self.armed.contains(&place) {
            return Vec::new();
        }

        let mut stops = Vec::new();
        let mut spent = Vec::new();
        for breakpoint in &mut self.list {
            let Some(stop) = breakpoint.check(machine, place, debug) else {
                continue;
            };
            if breakpoint.lifetime == Lifetime::OneHit || matches!(stop.event, Event::Ended(_)) {
                spent.push(stop.number);
            }
            if breakpoint.is_enabled {
                self.stopped_for.push(stop.number);
                stops.push(stop);
            }
        }
        self.remove(&spent);
        stops
    }

    /// Deletes the watchpoints that meant something only in the run that has ended, and returns
    /// their numbers.
    pub(super) fn end_run(&mut self) -> Vec<usize> {
        let mut spent = Vec::new();
        for breakpoint in &mut self.list {
            if let Trigger::Change(watchpoint) = &mut breakpoint.trigger
                && !watchpoint.outlives_run()
            {
                spent.push(breakpoint.number);
            }
        }
        self.remove(&spent);
        spent
    }
}
