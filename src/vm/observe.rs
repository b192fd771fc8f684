//! The hooks through which the tracer, profiler and debugger watch any VM.

use std::borrow::Cow;

use super::{Exhausted, Variable};
use crate::debug_info::CodePlace;

/// A stopped machine. Frame 0 is the innermost.
pub(crate) trait Inspect {
    /// Returns the number of frames, which is at least 1 whenever an observer sees the machine.
    fn depth(&self) -> usize;

    /// The instruction about to run, or for a caller its call.
    fn place(&self, frame: usize) -> CodePlace;

    /// The frame's registers, locals and operand stack.
    fn variables(&self, frame: usize) -> Vec<Variable>;

    /// How many of those, from the first, are its arguments and `this`. Returns `None` if the
    /// program does not tell.
    fn argument_count(&self, frame: usize) -> Option<usize>;

    /// Globals or static properties.
    fn globals(&self) -> Vec<Variable>;

    /// The globals that may have changed since the observer's last step, and perhaps others. A
    /// format that allows many globals must not list them all, since a trace asks at every step.
    fn written_globals(&self) -> Vec<Variable> {
        self.globals()
    }

    /// What the heap object `@number` is and holds, on one line, cut short if it is large.
    fn object(&self, number: u64) -> Option<String>;

    /// Bytes that change when the part of an object that [`Inspect::object`] cuts off does, and
    /// only when the object does.
    fn hidden_part(&self, _number: u64) -> Option<Cow<'_, [u8]>> {
        None
    }
}

/// A tool that follows a run, instruction by instruction.
pub(crate) trait VmObserver {
    /// Called before each instruction. An error ends the run.
    fn step(&mut self, machine: &dyn Inspect) -> Result<(), Exhausted>;

    /// Called at a break instruction. If it returns true the run goes on after that instruction;
    /// otherwise the instruction traps.
    fn at_break(&mut self, _machine: &dyn Inspect) -> Result<bool, Exhausted> {
        Ok(false)
    }

    /// Called when the program traps, with the machine still as it was.
    fn trapped(&mut self, _machine: &dyn Inspect, _report: &str) {}
}
