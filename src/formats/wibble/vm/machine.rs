//! The state of a run, and entering and leaving frames.
//!
//! All frames lie in one array, each as its locals and then its operand stack. A callee's frame
//! starts at its arguments, so the words below `top` are exactly the collector's roots there.

use super::load::{InstructionId, LoadedFunction, LoadedInstruction, Loader};
use super::memory::Memory;
use super::op::Resume;
use super::trap::{RunError, Trap};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::module::Module;
use crate::vm::{Exhausted, Fuel, Host, Limits};

const DEFAULT_DEPTH: usize = 100_000;
const FIRST_CALLER_ROOM: usize = 64;

/// About what an instruction takes once it is loaded and translated.
const LOADED_INSTRUCTION_BYTES: usize = 128;

/// The array always has this many words from the start of a frame on. That is more than any frame
/// needs, so an instruction can read a few words past its operands.
pub(super) const FRAME_ROOM: usize = 520;

/// A frame that is waiting for a call to return.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    pub base: u32,
    pub call: InstructionId,
    pub resume: Resume,
}

pub(super) struct Machine<'m, 'h> {
    pub host: &'m mut Host<'h>,
    pub dialect: Dialect,
    pub code: Loader<'m>,
    pub memory: Memory<'m>,
    pub fuel: Fuel,
    /// The words of all frames.
    pub stack: Vec<i64>,
    pub callers: Vec<Caller>,
    /// How many callers there can be before the limits are looked at again.
    pub caller_room: usize,
    /// Where the current frame starts.
    pub base: usize,
    /// The first free word of the current frame's operand stack.
    pub top: usize,
    /// The instruction in progress.
    pub at: InstructionId,
}

/// The current frame counts towards the depth, but is no caller.
fn max_callers(limits: &Limits) -> usize {
    limits.depth_or(DEFAULT_DEPTH).saturating_sub(1)
}

/// The memory that frames take, with room for this many words and callers.
fn frame_bytes(words: usize, callers: usize) -> usize {
    words * size_of::<i64>() + callers * size_of::<Caller>()
}

impl<'m, 'h> Machine<'m, 'h> {
    /// Returns a machine that is about to run the first instruction of main.
    pub(super) fn new(module: &'m Module, host: &'m mut Host<'h>) -> Self {
        let mut code = Loader::new(module, host.debug);
        let main = module
            .main_function()
            .and_then(|main| code.load(main))
            .expect("a module is verified before it runs");

        Machine {
            dialect: module.dialect,
            code,
            memory: Memory::new(module, &host.limits),
            fuel: host.limits.fuel(),
            stack: vec![0; 2 * FRAME_ROOM],
            callers: Vec::new(),
            caller_room: max_callers(&host.limits).min(FIRST_CALLER_ROOM),
            base: 0,
            top: main.locals.into(),
            at: main.first,
            host,
        }
    }

    #[inline]
    pub(super) fn current(&self) -> LoadedInstruction {
        *self.code.instruction(self.at)
    }

    /// Calls the function that `value` names. Its frame starts at its arguments, at `base`.
    pub(super) fn call(&mut self, value: i64, base: usize, arguments: usize) -> Result<(), Trap> {
        let callee = match self.code.find(value) {
            Some(callee) => callee,
            None => self.load_callee(value)?,
        };
        if arguments > callee.locals.into() {
            return Err(RunError::LocalsOverflow.into());
        }
        if self.callers.len() >= self.caller_room || base + FRAME_ROOM > self.stack.len() {
            self.grow(base)?;
        }

        self.callers.push(Caller {
            base: self.base as u32,
            call: self.at,
            resume: Resume::NONE,
        });
        self.base = base;
        self.top = base + usize::from(callee.locals);
        self.at = callee.first;
        self.stack[base + arguments..self.top].fill(0);
        Ok(())
    }

    /// Loads a function on its first call. That is free as long as the size of the file explains
    /// it, but code objects that overlap can hold far more instructions than the pool has bytes.
    #[cold]
    fn load_callee(&mut self, value: i64) -> Result<LoadedFunction, Trap> {
        let paid_for = self.code.excess_instructions();
        let callee = self
            .code
            .load_value(value)
            .ok_or(RunError::InvalidCodeObject)?;

        let unpaid = self.code.excess_instructions() - paid_for;
        self.fuel.spend_on_work(unpaid)?;
        if unpaid > 0 && self.host.limits.memory.is_some() {
            let bytes = unpaid * LOADED_INSTRUCTION_BYTES;
            self.memory
                .reserve_outside(bytes, &self.stack[..self.top])?;
        }
        Ok(callee)
    }

    /// Makes room for one more frame, at `base`.
    #[cold]
    fn grow(&mut self, base: usize) -> Result<(), Exhausted> {
        let max_callers = max_callers(&self.host.limits);
        if self.callers.len() >= max_callers {
            return Err(Exhausted::Depth);
        }

        let mut words = self.stack.len();
        if base + FRAME_ROOM > words {
            words += FRAME_ROOM.max(words / 8);
        }
        let mut callers = self.caller_room;
        if self.callers.len() >= callers {
            callers = max_callers.min(callers + callers / 8);
        }

        // The format's default heap is for objects alone; a stated limit is for everything.
        let bytes = frame_bytes(words, callers);
        if self.host.limits.memory.is_some() {
            let more = bytes - frame_bytes(self.stack.len(), self.caller_room);
            self.memory.reserve_outside(more, &self.stack[..self.top])?;
        } else if bytes > Limits::DEFAULT_MEMORY {
            return Err(Exhausted::Memory);
        } else {
            self.memory.heap.add_roots(words - self.stack.len());
        }

        // A caller keeps its base in 32 bits.
        if u32::try_from(words).is_err() {
            return Err(Exhausted::Memory);
        }
        self.stack.resize(words, 0);
        self.caller_room = callers;
        Ok(())
    }

    /// Leaves the current frame, and gives its caller the `count` values that start at `first`.
    pub(super) fn return_values(&mut self, first: usize, count: usize) -> Result<(), Trap> {
        let Some(&caller) = self.callers.last() else {
            // The results of main are printed.
            for &result in &self.stack[first..][..count] {
                self.host.console.write_int(result)?;
                self.host.console.write(b"\n")?;
            }
            return Err(Trap::Exit(0));
        };

        // The results take the place of the arguments, and must fit the caller's stack.
        let caller_base = caller.base as usize;
        let top = self.base + count;
        if top > caller_base + self.code.instruction(caller.call).frame_size() {
            return Err(RunError::StackOverflow.into());
        }

        self.callers.pop();
        self.stack.copy_within(first..first + count, self.base);
        self.base = caller_base;
        self.top = top;
        self.at = caller.call.plus(1);
        Ok(())
    }
}
