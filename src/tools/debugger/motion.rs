//! Letting the program run, and deciding when it stops.

use std::sync::atomic::Ordering;

use super::session::Session;
use crate::debug_info::FunctionId;
use crate::driver::Outcome;
use crate::tools::watch::{SourceLine, changed};
use crate::vm::{Exhausted, Inspect, Observer, Variable};

/// What the program runs until, unless a breakpoint comes first.
pub(super) enum Motion {
    Continue,
    /// Any instruction.
    Start,
    Step(Stepping),
    /// The frame at `depth` returns. `caller` is as it was, to find the result by.
    Finish {
        depth: usize,
        caller: Vec<Variable>,
    },
}

pub(super) struct Stepping {
    pub over_calls: bool,
    pub by_instruction: bool,
    /// How many steps are left, this one included.
    pub count: usize,
    pub from: Foothold,
}

/// Where a step began.
pub(super) struct Foothold {
    depth: usize,
    function: FunctionId,
    /// Without a `.loc`, each instruction is a line.
    line: Option<SourceLine>,
}

/// Why the run in progress, if any, is given up.
pub(super) enum Leaving {
    Restart(Motion),
    Quit,
}

impl Session<'_, '_> {
    pub(super) fn foothold(&self, machine: &dyn Inspect, frame: usize) -> Foothold {
        let place = machine.place(frame);
        let line = self.atlas.compiled_line(place);
        Foothold {
            depth: machine.depth() - frame,
            function: place.function,
            line,
        }
    }

    /// Whether the motion is over. If so, this says where.
    fn arrives(&mut self, machine: &dyn Inspect) -> bool {
        let (mut by_instruction, mut moved, mut result) = (false, true, Vec::new());
        match &self.motion {
            Motion::Continue => return false,
            Motion::Start => {}
            Motion::Finish { depth, .. } if machine.depth() >= *depth => return false,
            Motion::Finish { caller, .. } => result = changed(caller, &machine.variables(0)),
            Motion::Step(step) if step.over_calls && machine.depth() > step.from.depth => {
                return false;
            }
            Motion::Step(step) => {
                let here = self.foothold(machine, 0);
                moved = (here.depth, here.function) != (step.from.depth, step.from.function);
                by_instruction = step.by_instruction;
                if !moved && !by_instruction && here.line.is_some() && here.line == step.from.line {
                    return false;
                }
                if step.count > 1 {
                    self.motion = Motion::Step(Stepping {
                        count: step.count - 1,
                        from: here,
                        ..*step
                    });
                    self.announce(moved.then_some(""), machine, by_instruction);
                    return false;
                }
            }
        }
        self.announce(moved.then_some(""), machine, by_instruction);
        for Variable { name, value } in result {
            self.screen.say(format_args!("Returned {name} = {value}"));
        }
        true
    }

    /// Shows the line about to run, after the function and file if there is a `heading`.
    fn announce(&mut self, heading: Option<&str>, machine: &dyn Inspect, by_instruction: bool) {
        let place = machine.place(0);
        if let Some(heading) = heading {
            self.screen
                .say(format_args!("{heading}{}", self.describe(place)));
        }
        self.show_line(place, by_instruction);
    }

    fn stop(&mut self, machine: &dyn Inspect) -> Result<(), Exhausted> {
        self.stopped_here = true;
        self.prompt(Some(machine));
        if self.leaving.is_some() {
            Err(Exhausted::Host)
        } else {
            Ok(())
        }
    }

    pub(super) fn ended(&mut self, outcome: &Outcome) {
        self.listed = None;
        let status = outcome.status;
        match &outcome.trap {
            _ if self.leaving.is_some() => {}
            None => self
                .screen
                .say(format_args!("The program exited with status {status}.")),
            Some(report) => {
                // A trap with no frame to stop in has not been shown yet.
                if !self.stopped_here {
                    self.screen.say(format_args!("Trap: {report}"));
                }
                self.screen.say(format_args!(
                    "The trap ended the program, with status {status}."
                ));
            }
        }
        self.stopped_here = false;
    }
}

impl Observer for Session<'_, '_> {
    fn step(&mut self, machine: &dyn Inspect) -> Result<(), Exhausted> {
        self.stopped_here = false;
        if let Some(number) = self.breakpoints.hit(machine.place(0)) {
            self.announce(Some(&format!("Breakpoint {number}, ")), machine, false);
        } else if self.interrupt.load(Ordering::Relaxed) {
            self.screen.mark_mid_line();
            self.announce(Some("Interrupted in "), machine, true);
        } else if !self.arrives(machine) {
            return Ok(());
        }
        self.stop(machine)
    }

    fn at_break(&mut self, machine: &dyn Inspect) -> Result<bool, Exhausted> {
        // A user who has just stopped before it has seen it.
        if !self.stopped_here {
            self.announce(Some("Break instruction, "), machine, false);
            self.stop(machine)?;
        }
        Ok(true)
    }

    fn trapped(&mut self, machine: &dyn Inspect, report: &str) {
        if self.leaving.is_none() {
            self.screen
                .say(format_args!("Trap: {}", report.replace('\n', ", ")));
            self.announce(Some(""), machine, true);
            // However the user goes on, the run is over.
            let _ = self.stop(machine);
        }
    }
}
