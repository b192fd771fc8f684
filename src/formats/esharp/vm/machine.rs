//! The state of a run: its frames, stack and locals, and their limits.

use super::load::{LoadedInstruction, Program, load};
use super::value::Value;
use crate::debug_info::FunctionId;
use crate::formats::esharp::module::Module;
use crate::vm::{Exhausted, Fuel, Host, Limits};

const DEFAULT_DEPTH: usize = 1024;

// The memory limit counts these sizes, so that a program stops at the same place on any computer.
const VALUE_BYTES: usize = 16;
const FRAME_BYTES: usize = 32;

/// A list of values or frames that is given room gets this many spare entries at least.
const SPARE_ENTRIES: usize = 1024;

/// A call in progress.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub function: FunctionId,
    /// The number of the instruction in progress.
    pub instruction: usize,
    /// Where its own operands start in [`Machine::stack`].
    pub stack_start: usize,
    /// Where its own locals start in [`Machine::locals`].
    pub locals_start: usize,
}

pub(super) struct Machine<'a, 'h> {
    pub module: &'a Module,
    pub program: Program,
    pub host: &'a mut Host<'h>,
    pub fuel: Fuel,
    max_depth: usize,
    max_memory: usize,
    /// The innermost frame.
    pub current: Frame,
    /// The other frames, with that of `main` first.
    pub callers: Vec<Frame>,
    /// The operand stacks of all frames, one after another.
    pub stack: Vec<Value>,
    /// The locals of all frames, one after another.
    pub locals: Vec<Value>,
}

impl<'a, 'h> Machine<'a, 'h> {
    /// Makes a machine that stands at the start of `main`. `module` must have verified as runnable.
    pub(super) fn new(module: &'a Module, host: &'a mut Host<'h>) -> Self {
        let main = module.entry_point();
        Machine {
            module,
            program: load(module),
            fuel: host.limits.fuel(),
            max_depth: host.limits.depth_or(DEFAULT_DEPTH),
            max_memory: host.limits.memory_or(Limits::DEFAULT_MEMORY),
            host,
            current: Frame {
                function: main.expect("a runnable program has an entry point"),
                instruction: 0,
                stack_start: 0,
                locals_start: 0,
            },
            callers: Vec::new(),
            stack: Vec::new(),
            locals: Vec::new(),
        }
    }

    /// The number of calls in progress, `main` included.
    #[inline]
    pub(super) fn frame_count(&self) -> usize {
        self.callers.len() + 1
    }

    /// A frame's instruction in progress. Code ends with a return, so there always is one.
    #[inline]
    pub(super) fn fetch(&self, frame: Frame) -> &LoadedInstruction {
        &self.program.functions[frame.function.index()][frame.instruction]
    }

    /// Checks that the limits allow `frame_count` frames, and `new_values` more values.
    #[inline]
    pub(super) fn check_room(
        &self,
        frame_count: usize,
        new_values: usize,
    ) -> Result<(), Exhausted> {
        if frame_count > self.max_depth {
            return Err(Exhausted::Depth);
        }

        let value_count = self.stack.len() + self.locals.len() + new_values;
        if value_count * VALUE_BYTES + frame_count * FRAME_BYTES > self.max_memory {
            return Err(Exhausted::Memory);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn top(&self) -> Value {
        let top = self.stack.last();
        *top.expect("the verifier has checked the stack's depth")
    }

    #[inline]
    pub(super) fn push(&mut self, value: Value) -> Result<(), Exhausted> {
        self.check_room(self.frame_count(), 1)?;
        if self.stack.len() == self.stack.capacity() {
            self.share_out_room(0);
        }
        self.stack.push(value);
        Ok(())
    }

    #[inline]
    pub(super) fn add_local(&mut self, value: Value) {
        if self.locals.len() == self.locals.capacity() {
            self.share_out_room(0);
        }
        self.locals.push(value);
    }

    /// Makes room in all three lists, and takes back what any has in excess. The memory limit
    /// counts what they hold together, so each must not keep the most that it ever held.
    #[cold]
    fn share_out_room(&mut self, new_locals: usize) {
        fit_capacity(&mut self.stack, 1);
        fit_capacity(&mut self.locals, new_locals + 1);
        fit_capacity(&mut self.callers, 1);
    }

    /// Replaces the `count` values on top, of which there is at least one, with `result`.
    #[inline]
    pub(super) fn replace_top(&mut self, count: usize, result: Value) {
        let lowest = self.stack.len() - count;
        self.stack[lowest] = result;
        self.stack.truncate(lowest + 1);
    }

    #[inline]
    pub(super) fn local(&self, number: u8) -> Value {
        self.locals[self.current.locals_start + usize::from(number)]
    }

    /// Starts a call. The arguments on top of the stack become the callee's first locals.
    #[inline]
    pub(super) fn enter(&mut self, function: FunctionId) -> Result<(), Exhausted> {
        self.check_room(self.frame_count() + 1, 0)?;

        let argument_count = self.module.functions[function.index()].parameters.len();
        let stack_start = self.stack.len() - argument_count;
        let is_short_of_room = self.callers.len() == self.callers.capacity()
            || self.locals.len() + argument_count > self.locals.capacity();
        if is_short_of_room {
            self.share_out_room(argument_count);
        }

        self.callers.push(self.current);
        self.current = Frame {
            function,
            instruction: 0,
            stack_start,
            locals_start: self.locals.len(),
        };
        self.locals.extend(self.stack.drain(stack_start..));
        Ok(())
    }

    /// Ends the innermost call, and drops whatever it has left on the stack.
    #[inline]
    pub(super) fn return_to(&mut self, caller: Frame, result: Option<Value>) {
        self.stack.truncate(self.current.stack_start);
        self.locals.truncate(self.current.locals_start);
        self.current = caller;

        if let Some(result) = result {
            self.stack.push(result);
        }
    }
}

/// Leaves `list` with room for `additional` more entries, and at most about half its length again.
fn fit_capacity<T>(list: &mut Vec<T>, additional: usize) {
    let needed = list.len() + additional;
    let spare = (needed / 4).max(SPARE_ENTRIES);
    if list.capacity() < needed {
        list.reserve_exact(additional + spare);
    } else if list.capacity() > needed + 2 * spare {
        list.shrink_to(needed + spare);
    }
}
