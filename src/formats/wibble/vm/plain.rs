//! Running one instruction at a time, exactly as the file has it.

use std::convert::Infallible;

use super::load::Action;
use super::machine::Machine;
use super::memory::ObjectShape;
use super::operators::{binary, unary};
use super::trap::{RunError, Trap};
use crate::vm::VmObserver;

pub(super) fn run(machine: &mut Machine) -> Result<Infallible, Trap> {
    loop {
        machine.step()?;
    }
}

pub(super) fn run_observed(
    machine: &mut Machine,
    observer: &mut dyn VmObserver,
) -> Result<Infallible, Trap> {
    loop {
        machine.spend_fuel()?;
        observer.step(machine)?;

        // `break` traps only if no debugger takes it.
        if machine.current().action == Action::Break && observer.at_break(machine)? {
            machine.at = machine.at.plus(1);
        } else {
            machine.execute()?;
        }
    }
}

/// Returns where the `count` values below `end` start, in an operand stack that starts at `bottom`.
#[inline]
fn start_of_values(bottom: usize, end: usize, count: i64) -> Result<usize, RunError> {
    // Counts are compared as unsigned, so a negative one is too large.
    if count as u64 > (end - bottom) as u64 {
        return Err(RunError::StackUnderflow);
    }
    Ok(end - count as usize)
}

impl Machine<'_, '_> {
    /// Pays for the current instruction. The end of the code costs nothing, and ends the program.
    #[inline]
    fn spend_fuel(&mut self) -> Result<(), Trap> {
        match self.code.instruction(self.at).action {
            Action::End => Err(Trap::Exit(0)),
            _ => Ok(self.fuel.spend(1)?),
        }
    }

    #[inline]
    pub(super) fn step(&mut self) -> Result<(), Trap> {
        self.spend_fuel()?;
        self.execute()
    }

    /// Runs the current instruction, which is paid for. After a trap the machine is as it was.
    pub(super) fn execute(&mut self) -> Result<(), Trap> {
        let instruction = self.current();
        let pushes = usize::from(instruction.pushes);
        let bottom = self.base + usize::from(instruction.locals);

        // The operands start at `first`, and the results take their place.
        let mut first = start_of_values(bottom, self.top, instruction.pops.into())?;
        if first + pushes > self.base + instruction.frame_size() {
            return Err(RunError::StackOverflow.into());
        }

        // These are the operands, deepest first. Those that the instruction lacks mean nothing.
        let [a, b, c] = [0, 1, 2].map(|operand| self.stack[first + operand]);
        let mut next = self.at.plus(1);
        match instruction.action {
            Action::End => return Err(Trap::Exit(0)),
            Action::Break => return Err(RunError::Break.into()),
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
            Action::LoadSlot(Some(index)) => self.stack[first] = self.memory.slot(a, index)?,
            Action::LoadSlot(None) => self.stack[first] = self.memory.slot(a, b)?,
            Action::StoreSlot(Some(index)) => self.memory.set_slot(a, index, b)?,
            Action::StoreSlot(None) => self.memory.set_slot(a, b, c)?,
            Action::Size => self.stack[first] = self.memory.slot_count(a)? as i64,

            Action::Unary(operator) => self.stack[first] = unary(operator, a, self.dialect),
            Action::Binary(operator) => self.stack[first] = binary(operator, a, b, self.dialect)?,

            Action::If if a != 0 => {}
            Action::If => {
                // The instruction that is skipped counts as a step, and a trap for that is its own.
                self.top = first;
                self.at = next;
                self.spend_fuel()?;
                next = next.plus(1);
            }
            Action::Jump(target) => next = target,

            Action::Call(Some(count)) => {
                let function = self.stack[self.top - 1];
                return self.call(function, first, count.into());
            }
            Action::Call(None) => {
                // The function is on top, except in `mwrt`.
                let function = if self.dialect.is_mwrt { a } else { b };
                let count = if self.dialect.is_mwrt { b } else { a };
                let arguments = start_of_values(bottom, first, count)?;
                return self.call(function, arguments, count as usize);
            }
            Action::Return(Some(count)) => return self.return_values(first, count.into()),
            Action::Return(None) => {
                let results = start_of_values(bottom, first, a)?;
                return self.return_values(results, a as usize);
            }

            Action::New { slots, filled } => {
                let shape = match (slots, filled) {
                    (Some(slots), Some(filled)) => ObjectShape { slots, filled },
                    (Some(slots), None) => ObjectShape::checked(slots.into(), a)?,
                    (None, _) => ObjectShape::checked(a, b)?,
                };
                // The values are among the instruction's own pops only if an operand counts them.
                if filled.is_none() {
                    first = start_of_values(bottom, first, shape.filled.into())?;
                }
                self.stack[first] = self
                    .memory
                    .allocate(shape, &self.stack[..self.top], first)?;
            }
            Action::Native(native) => self.call_native(native, first)?,
        }

        self.top = first + pushes;
        self.at = next;
        Ok(())
    }
}
