//! Lets the program run, and decides when it stops.

use std::sync::atomic::Ordering;

use super::breakpoints::{Event, Stop};
use super::macros::Position;
use super::session::Session;
use crate::debug_info::FunctionId;
use crate::driver::Outcome;
use crate::source::MacroUse;
use crate::tools::watch::{SourceLine, changed};
use crate::vm::{Exhausted, Inspect, Variable, VmObserver};

/// How far the program runs, unless a breakpoint comes first.
pub(super) enum Motion<'a> {
    /// To its end.
    Continue,
    /// To its first instruction.
    Start,
    Step(Stepping<'a>),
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

pub(super) struct Stepping<'a> {
    pub over_calls: bool,
    pub granularity: Granularity,
    /// How many steps are left, this one included.
    pub count: usize,
    pub from: StepOrigin<'a>,
}

/// Where a step began.
pub(super) struct StepOrigin<'a> {
    depth: usize,
    function: FunctionId,
    /// The line that `.loc` gave. Without one, each instruction counts as a line.
    compiled_line: Option<SourceLine>,
    /// The line that the user saw.
    shown_line: Option<SourceLine>,
    /// The uses of macros that made the instruction, and how many of them had been entered.
    uses: Vec<MacroUse<'a>>,
    entered: usize,
}

impl StepOrigin<'_> {
    /// Whether the machine's innermost frame is the one in which the step began.
    fn is_in_frame_of(&self, machine: &dyn Inspect) -> bool {
        machine.depth() == self.depth && machine.place(0).function == self.function
    }
}

/// Why the run in progress, if any, is given up.
pub(super) enum Leaving<'a> {
    Restart(Motion<'a>),
    Quit,
}

impl<'a> Session<'a, '_> {
    /// Returns the origin of a step that begins in `frame`, counting from the innermost.
    pub(super) fn step_origin(&self, machine: &dyn Inspect, frame: usize) -> StepOrigin<'a> {
        let place = machine.place(frame);
        let position = self.current_position(place);
        StepOrigin {
            depth: machine.depth() - frame,
            function: place.function,
            compiled_line: self.line_table.compiled_line(place),
            shown_line: self.line_at(position),
            uses: self.line_table.macro_uses(place),
            entered: position.entered,
        }
    }

    /// Returns whether the motion ends before the next instruction, and if so shows where.
    fn arrives(&mut self, machine: &dyn Inspect) -> bool {
        match &self.motion {
            Motion::Continue => false,
            Motion::Start => {
                self.announce("", self.outermost(machine.place(0)), Granularity::Line);
                true
            }
            Motion::Finish { depth, .. } if machine.depth() >= *depth => false,
            Motion::Finish { caller, .. } => {
                let results = changed(caller, &machine.variables(0));
                self.announce("", self.outermost(machine.place(0)), Granularity::Line);
                for Variable { name, value, .. } in results {
                    self.screen.say(format_args!("Returned {name} = {value}"));
                }
                true
            }
            Motion::Step(step) => {
                let Some(position) = self.end_of_step(step, machine) else {
                    return false;
                };
                let Stepping {
                    over_calls,
                    granularity,
                    count,
                    ..
                } = *step;

                // Every step is shown, and the function is named only when it has changed.
                if step.from.is_in_frame_of(machine) {
                    let left = step.from.shown_line.clone();
                    self.show_step(position, left.as_ref(), granularity);
                } else {
                    self.announce("", position, granularity);
                }

                let mut count = count - 1;
                if !over_calls {
                    count = self.enter_macros(machine, count);
                }
                self.motion = Motion::Step(Stepping {
                    over_calls,
                    granularity,
                    count,
                    from: self.step_origin(machine, 0),
                });
                count == 0
            }
        }
    }

    /// Returns where one step ends, if it ends before the next instruction.
    fn end_of_step(&self, step: &Stepping, machine: &dyn Inspect) -> Option<Position> {
        let from = &step.from;
        if step.over_calls && machine.depth() > from.depth {
            return None;
        }

        let place = machine.place(0);
        if step.granularity == Granularity::Instruction {
            return Some(self.innermost(place));
        }
        if !from.is_in_frame_of(machine) {
            return Some(self.outermost(place));
        }

        let line = self.line_table.compiled_line(place);
        let is_same_line = line.is_some() && line == from.compiled_line;
        let entered = MacroUse::shared(&from.uses, &self.line_table.macro_uses(place));
        let is_in_passed_macro = entered > from.entered;
        (!is_same_line && !is_in_passed_macro).then_some(Position { place, entered })
    }

    /// Shows where a step from the line `left` has led, within one frame. A change of file is
    /// named.
    pub(super) fn show_step(
        &mut self,
        position: Position,
        left: Option<&SourceLine>,
        granularity: Granularity,
    ) {
        let line = self.line_at(position);
        if line.as_ref().map(|line| &line.file) == left.map(|line| &line.file) {
            self.position = Some(position);
            self.show_line(position, granularity);
        } else {
            self.announce("", position, granularity);
        }
    }

    /// Shows `reason` with the function and file, and then the line that is about to run.
    fn announce(&mut self, reason: &str, position: Position, granularity: Granularity) {
        self.position = Some(position);
        let described = self.describe(position);
        self.screen.say(format_args!("{reason}{described}"));
        self.show_line(position, granularity);
    }

    /// Shows why breakpoints and watchpoints have stopped the program, and where.
    fn explain(&mut self, stops: &[Stop], machine: &dyn Inspect) {
        let mut arrival = None;
        for Stop {
            number,
            event,
            failure,
        } in stops
        {
            if let Some(failure) = failure {
                let message =
                    format!("cannot test the condition of breakpoint {number}: {failure}");
                self.screen.fresh_line();
                self.screen.complain(&message);
            }
            match event {
                Event::Arrived(line) => {
                    arrival.get_or_insert((number, line));
                }
                Event::Changed { subject, old, new } => {
                    self.screen.say(format!("Watchpoint {number}: {subject}"));
                    self.screen.say(format!("Old value = {old}"));
                    self.screen.say(format!("New value = {new}"));
                    if old == new {
                        self.screen
                            .say("The change is in the part that is cut off.");
                    }
                }
                Event::Ended(reason) => self.say_deleted(*number, reason),
            }
        }

        let place = machine.place(0);
        if let Some((number, line)) = arrival {
            let position = self.seen_from(place, line.as_ref());
            self.announce(
                &format!("Breakpoint {number}, "),
                position,
                Granularity::Line,
            );
            return;
        }

        // The return that `finish` waits for often ends a watchpoint. Its result is still wanted.
        let has_finished = matches!(self.motion, Motion::Finish { .. }) && self.arrives(machine);
        if !has_finished {
            self.announce("", self.outermost(place), Granularity::Line);
        }
    }

    fn say_deleted(&self, watchpoint: usize, reason: &str) {
        self.screen
            .say(format!("Watchpoint {watchpoint} is deleted: {reason}"));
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
        for watchpoint in self.breakpoints.end_run() {
            if !matches!(self.leaving, Some(Leaving::Quit)) {
                self.say_deleted(watchpoint, "its run has ended");
            }
        }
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

impl VmObserver for Session<'_, '_> {
    fn step(&mut self, machine: &dyn Inspect) -> Result<(), Exhausted> {
        self.stopped_here = false;

        let place = machine.place(0);
        let debug = &self.line_table.program.debug;
        let stops = self.breakpoints.check(machine, place, debug);
        if !stops.is_empty() {
            self.explain(&stops, machine);
        } else if self.interrupt.load(Ordering::Relaxed) {
            self.screen.mark_mid_line();
            self.announce(
                "Interrupted in ",
                self.innermost(place),
                Granularity::Instruction,
            );
        } else if !self.arrives(machine) {
            return Ok(());
        }
        self.stop(machine)
    }

    fn at_break(&mut self, machine: &dyn Inspect) -> Result<bool, Exhausted> {
        // A user who has just stopped before it has seen it.
        if !self.stopped_here {
            let position = self.innermost(machine.place(0));
            self.announce("Break instruction, ", position, Granularity::Line);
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
        let position = self.innermost(machine.place(0));
        self.announce("", position, Granularity::Instruction);

        // However the user goes on, the run is over.
        let _ = self.stop(machine);
    }
}
