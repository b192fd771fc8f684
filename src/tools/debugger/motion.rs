//! Lets the program run, and decides when it stops.

use std::sync::atomic::Ordering;

use super::session::Session;
use crate::debug_info::FunctionId;
use crate::driver::Outcome;
use crate::tools::watch::{SourceLine, changed};
use crate::vm::{Exhausted, Inspect, Observer, Variable};

/// How far the program runs, unless a breakpoint comes first.
pub(super) enum Motion {
    /// To its end.
    Continue,
    /// To its first instruction.
    Start,
    Step(Stepping),
    /// Until the frame at `depth` returns.
    Finish {
        depth: usize,
        /// The caller's frame as it was, by which the result is found.
        caller: Vec<Variable>,
    },
}

/// The unit in which the user steps, and in which a stop is shown.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Granularity {
    Line,
    Instruction,
}

pub(super) struct Stepping {
    pub over_calls: bool,
    pub granularity: Granularity,
    /// How many steps are left, this one included.
    pub count: usize,
    pub from: StepOrigin,
}

/// Where a step began.
pub(super) struct StepOrigin {
    depth: usize,
    function: FunctionId,
    /// The line that `.loc` gave. Without one, each instruction counts as a line.
    line: Option<SourceLine>,
}

/// Why the run in progress, if any, is given up.
pub(super) enum Leaving {
    Restart(Motion),
    Quit,
}

impl Session<'_, '_> {
    /// Returns the origin of a step that begins in `frame`, counting from the innermost.
    pub(super) fn step_origin(&self, machine: &dyn Inspect, frame: usize) -> StepOrigin {
        let place = machine.place(frame);
        StepOrigin {
            depth: machine.depth() - frame,
            function: place.function,
            line: self.line_table.compiled_line(place),
        }
    }

    /// Returns whether the motion ends before the next instruction, and if so shows where.
    fn arrives(&mut self, machine: &dyn Inspect) -> bool {
        match &self.motion {
            Motion::Continue => false,
            Motion::Start => {
                self.announce("", machine, Granularity::Line);
                true
            }
            Motion::Finish { depth, .. } if machine.depth() >= *depth => false,
            Motion::Finish { caller, .. } => {
                let results = changed(caller, &machine.variables(0));
                self.announce("", machine, Granularity::Line);
                for Variable { name, value, .. } in results {
                    self.screen.say(format_args!("Returned {name} = {value}"));
                }
                true
            }
            Motion::Step(step) if step.over_calls && machine.depth() > step.from.depth => false,
            Motion::Step(step) => {
                let here = self.step_origin(machine, 0);
                let granularity = step.granularity;
                let is_same_frame =
                    here.depth == step.from.depth && here.function == step.from.function;
                let is_same_line = here.line.is_some() && here.line == step.from.line;
                if granularity == Granularity::Line && is_same_frame && is_same_line {
                    return false;
                }

                let is_last_step = step.count <= 1;
                if !is_last_step {
                    self.motion = Motion::Step(Stepping {
                        count: step.count - 1,
                        from: here,
                        ..*step
                    });
                }

                // Every step is shown, and the function is named only when it has changed.
                if is_same_frame {
                    self.show_line(machine.place(0), granularity);
                } else {
                    self.announce("", machine, granularity);
                }
                is_last_step
            }
        }
    }

    /// Shows `reason` with the function and file, and then the line that is about to run.
    fn announce(&mut self, reason: &str, machine: &dyn Inspect, granularity: Granularity) {
        let place = machine.place(0);
        let described = self.describe(place);
        self.screen.say(format_args!("{reason}{described}"));
        self.show_line(place, granularity);
    }

    /// Obeys commands until the user goes on. An error makes the VM give up the run.
    fn stop(&mut self, machine: &dyn Inspect) -> Result<(), Exhausted> {
        self.stopped_here = true;
        self.prompt(Some(machine));

        if self.leaving.is_some() {
            return Err(Exhausted::Host);
        }
        Ok(())
    }

    /// Says how a run ended, unless it was the user who ended it.
    pub(super) fn ended(&mut self, outcome: &Outcome) {
        let has_shown_trap = self.stopped_here;
        self.stopped_here = false;
        self.listed = None;
        if self.leaving.is_some() {
            return;
        }

        let screen = self.screen;
        let status = outcome.status;
        let Some(report) = &outcome.trap else {
            screen.say(format_args!("The program exited with status {status}."));
            return;
        };

        // A trap with no frame to stop in has not been shown yet.
        if !has_shown_trap {
            screen.say(format_args!("Trap: {report}"));
        }
        screen.say(format!("The trap ended the program, with status {status}."));
    }
}

impl Observer for Session<'_, '_> {
    fn step(&mut self, machine: &dyn Inspect) -> Result<(), Exhausted> {
        self.stopped_here = false;

        if let Some(number) = self.breakpoints.hit(machine.place(0)) {
            let reason = format!("Breakpoint {number}, ");
            self.announce(&reason, machine, Granularity::Line);
        } else if self.interrupt.load(Ordering::Relaxed) {
            self.screen.mark_mid_line();
            self.announce("Interrupted in ", machine, Granularity::Instruction);
        } else if !self.arrives(machine) {
            return Ok(());
        }
        self.stop(machine)
    }

    fn at_break(&mut self, machine: &dyn Inspect) -> Result<bool, Exhausted> {
        // A user who has just stopped before it has seen it.
        if !self.stopped_here {
            self.announce("Break instruction, ", machine, Granularity::Line);
            self.stop(machine)?;
        }
        Ok(true)
    }

    fn trapped(&mut self, machine: &dyn Inspect, report: &str) {
        if self.leaving.is_some() {
            return;
        }

        let report = report.replace('\n', ", ");
        self.screen.say(format_args!("Trap: {report}"));
        self.announce("", machine, Granularity::Instruction);

        // However the user goes on, the run is over.
        let _ = self.stop(machine);
    }
}
