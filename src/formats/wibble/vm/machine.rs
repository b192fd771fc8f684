//! The machine's state, and running one instruction exactly as the file has it.
//!
//! All frames lie in one array. A callee's frame starts at its arguments, so the words below `top`
//! are exactly the roots of the collector.

use super::fault::Stop;
use super::loader::{Action, Loader, Step, StepId};
use super::memory::Memory;
use super::operators::{binary, unary};
use super::ops::Resume;
use crate::formats::wibble::module::{Dialect, Module};
use crate::vm::{Exhausted, Fuel, Host, Limits};

const DEFAULT_HEAP_BYTES: usize = 64 << 20;
const DEFAULT_DEPTH: usize = 100_000;
/// The array always has this many words from the start of a frame on: more than any frame needs.
pub(super) const FRAME_ROOM: usize = 520;
const FIRST_CALLERS: usize = 64;

/// A frame that is waiting for a call to return.
#[derive(Clone, Copy)]
pub(super) struct Caller {
    pub base: u32,
    pub call: StepId,
    pub resume: Resume,
}

pub(super) struct Machine<'m, 'h> {
    pub host: &'m mut Host<'h>,
    pub dialect: Dialect,
    pub code: Loader<'m>,
    pub memory: Memory<'m>,
    pub fuel: Fuel,
    pub stack: Vec<i64>,
    pub callers: Vec<Caller>,
    /// How many callers there can be before the limits are looked at again.
    pub caller_room: usize,
    /// Where the current frame starts, and the first free word of its stack.
    pub base: usize,
    pub top: usize,
    pub at: StepId,
}

impl<'m, 'h> Machine<'m, 'h> {
    /// A machine with no frame yet.
    pub(super) fn new(module: &'m Module, host: &'m mut Host<'h>) -> Self {
        let max_callers = host.limits.depth_or(DEFAULT_DEPTH).saturating_sub(1);
        Machine {
            dialect: module.dialect,
            code: Loader::new(module, host.debug),
            memory: Memory::new(module, host.limits.memory_or(DEFAULT_HEAP_BYTES)),
            fuel: host.limits.fuel(),
            stack: vec![0; 2 * FRAME_ROOM],
            callers: Vec::new(),
            caller_room: max_callers.min(FIRST_CALLERS),
            base: 0,
            top: 0,
            at: StepId(0),
            host,
        }
    }

    #[inline]
    pub(super) fn current(&self) -> Step {
        *self.code.step(self.at)
    }

    /// Takes one step from the fuel for the current instruction, if there is one.
    #[inline]
    pub(super) fn pay(&mut self) -> Result<(), Stop> {
        match self.code.step(self.at).action {
            Action::End => Err(Stop::Exit(0)),
            _ => Ok(self.fuel.spend(1)?),
        }
    }

    #[inline]
    pub(super) fn step(&mut self) -> Result<(), Stop> {
        self.pay()?;
        self.execute()
    }

    /// Runs the current instruction, which is paid for. After a trap the machine is as it was.
    pub(super) fn execute(&mut self) -> Result<(), Stop> {
        let step = self.current();
        let floor = self.base + usize::from(step.locals);
        // Where `count` more values start, below `first`.
        let below = |first: usize, count: i64| match (first - floor) as u64 >= count as u64 {
            true => Ok(first - count as usize),
            false => Err(Stop::StackUnderflow),
        };
        let mut first = below(self.top, step.pops.into())?;
        if first + usize::from(step.pushes) > self.base + step.frame_size() {
            return Err(Stop::StackOverflow);
        }
        let [a, b, c] = [0, 1, 2].map(|operand| self.stack[first + operand]);
        let mut next = self.at.plus(1);
        match step.action {
            Action::End => return Err(Stop::Exit(0)),
            Action::Break => return Err(Stop::Break),
            Action::Nop | Action::Drop => {}
            Action::Dup => self.stack[first + 1] = a,
            Action::Push(value) => self.stack[first] = value,
            Action::LoadLocal(local) => {
                self.stack[first] = self.stack[self.base + usize::from(local)]
            }
            Action::StoreLocal(local) => self.stack[self.base + usize::from(local)] = a,
            Action::LoadGlobal(global) => {
                self.stack[first] = self.memory.globals[usize::from(global)]
            }
            Action::StoreGlobal(global) => self.memory.globals[usize::from(global)] = a,
            Action::LoadSlot(index) => {
                self.stack[first] = self.memory.slot(a, index.unwrap_or(b))?
            }
            Action::StoreSlot(Some(index)) => self.memory.set_slot(a, index, b)?,
            Action::StoreSlot(None) => self.memory.set_slot(a, b, c)?,
            Action::Size => self.stack[first] = self.memory.slot_count(a)?,
            Action::Unary(operator) => self.stack[first] = unary(operator, a, self.dialect),
            Action::Binary(operator) => self.stack[first] = binary(operator, a, b, self.dialect)?,
            Action::If if a != 0 => {}
            Action::If => {
                // The instruction that is skipped counts as a step.
                (self.top, self.at) = (first, next);
                self.pay()?;
                next = next.plus(1);
            }
            Action::Jump(target) => next = target,
            Action::Call(Some(count)) => {
                return self.call(self.stack[self.top - 1], first, count.into());
            }
            Action::Call(None) => {
                let (function, count) = if self.dialect.mwrt { (a, b) } else { (b, a) };
                return self.call(function, below(first, count)?, count as usize);
            }
            Action::Return(Some(count)) => return self.finish_call(first, count.into()),
            Action::Return(None) => return self.finish_call(below(first, a)?, a as usize),
            Action::New { slots, filled } => {
                let (slots, count) = match (slots, filled) {
                    (Some(slots), Some(filled)) => (slots.into(), filled.into()),
                    (Some(slots), None) => Memory::object_shape(slots.into(), a)?,
                    (None, _) => Memory::object_shape(a, b)?,
                };
                if filled.is_none() {
                    first = below(first, count as i64)?;
                }
                self.stack[first] =
                    self.memory
                        .allocate(slots, &self.stack[..self.top], first, count)?;
            }
            Action::Native(native) => self.native(native, first)?,
        }
        (self.top, self.at) = (first + usize::from(step.pushes), next);
        Ok(())
    }

    fn call(&mut self, function: i64, base: usize, arguments: usize) -> Result<(), Stop> {
        let callee = self.code.function(function)?;
        if arguments > callee.locals.into() {
            return Err(Stop::LocalsOverflow);
        }
        if self.callers.len() >= self.caller_room || base + FRAME_ROOM > self.stack.len() {
            self.grow(base)?;
        }
        self.callers.push(Caller {
            base: self.base as u32,
            call: self.at,
            resume: Resume::NONE,
        });
        (self.base, self.top, self.at) = (base, base + usize::from(callee.locals), callee.first);
        self.stack[base + arguments..self.top].fill(0);
        Ok(())
    }

    /// Makes room for one more frame, at `base`.
    #[cold]
    fn grow(&mut self, base: usize) -> Result<(), Exhausted> {
        let max_callers = self.host.limits.depth_or(DEFAULT_DEPTH).saturating_sub(1);
        if self.callers.len() >= max_callers {
            return Err(Exhausted::Depth);
        }
        let (mut words, mut callers) = (self.stack.len(), self.caller_room);
        if base + FRAME_ROOM > words {
            words += FRAME_ROOM.max(words / 8);
        }
        if self.callers.len() >= callers {
            callers = max_callers.min(callers + callers / 8);
        }
        let bytes = |words, callers| words * size_of::<i64>() + callers * size_of::<Caller>();
        // The format's default heap is for objects alone; a stated limit is for everything.
        if self.host.limits.memory.is_some() {
            let more = bytes(words, callers) - bytes(self.stack.len(), self.caller_room);
            self.memory
                .reserve_for_frames(more, &self.stack[..self.top])?;
        } else if bytes(words, callers) > Limits::DEFAULT_MEMORY {
            return Err(Exhausted::Memory);
        }
        u32::try_from(words).map_err(|_| Exhausted::Memory)?;
        self.stack.resize(words, 0);
        self.caller_room = callers;
        Ok(())
    }

    fn finish_call(&mut self, first: usize, count: usize) -> Result<(), Stop> {
        let Some(&Caller { base, call, .. }) = self.callers.last() else {
            for &result in &self.stack[first..][..count] {
                self.host.console.write_int(result)?;
                self.host.console.write(b"\n")?;
            }
            return Err(Stop::Exit(0));
        };
        let top = self.base + count;
        if top > base as usize + self.code.step(call).frame_size() {
            return Err(Stop::StackOverflow);
        }
        self.callers.pop();
        self.stack.copy_within(first..first + count, self.base);
        (self.base, self.top, self.at) = (base as usize, top, call.plus(1));
        Ok(())
    }
}
