//! Running one instruction at a time, exactly as the file has it. This uses none of the translation
//! and none of its shortcuts for finding members, so it is a check on both.

use super::load::Callee;
use super::machine::{Construction, Machine};
use super::math;
use super::trap::Trap;
use crate::formats::aplang::isa::{Action, Destination, Register, Test};
use crate::formats::aplang::module::RefId;
use crate::index::Index;
use crate::vm::VmObserver;

/// What an instruction has done to the flow of control.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    /// The machine is at the instruction to run next.
    Continues,
    /// The current frame has its result in its first slot, and is still to be left.
    Returns,
}

/// Runs until the current frame returns.
pub(super) fn run(machine: &mut Machine) -> Result<(), Trap> {
    run_with(machine, |machine| {
        machine.written_globals.clear();
        Ok(())
    })
}

/// Like [`run`], and shows the machine to `observer` before each instruction.
pub(super) fn run_observed(
    machine: &mut Machine,
    observer: &mut dyn VmObserver,
) -> Result<(), Trap> {
    run_with(machine, |machine| {
        observer.step(machine)?;
        machine.written_globals.clear();
        Ok(())
    })
}

fn run_with(
    machine: &mut Machine,
    mut before_step: impl FnMut(&mut Machine) -> Result<(), Trap>,
) -> Result<(), Trap> {
    let callers = machine.roots.caller_count;
    loop {
        if !machine.current().is_end {
            machine.fuel.spend(1)?;
            before_step(machine)?;
        }
        if execute(machine)? == Flow::Continues {
            continue;
        }
        if machine.roots.caller_count == callers {
            return Ok(());
        }

        // A `new` may have more initialisers to run.
        machine.leave();
        let is_new = machine.program.makes_instance(machine.current());
        if !is_new || machine.store_initial()? == Construction::Done {
            machine.roots.current.at = machine.roots.current.at.next();
        }
    }
}

/// Runs the current instruction, which is paid for. After a trap the frame is as it was.
pub(super) fn execute(machine: &mut Machine) -> Result<Flow, Trap> {
    let top = machine.current().top as usize;
    Step { machine, top }.execute()
}

/// An instruction in progress.
struct Step<'s, 'a, 'h> {
    machine: &'s mut Machine<'a, 'h>,
    /// The first free slot of the frame.
    top: usize,
}

impl Step<'_, '_, '_> {
    fn execute(&mut self) -> Result<Flow, Trap> {
        let instruction = *self.machine.current();
        let mut next = self.machine.roots.current.at.next();

        match instruction.action {
            // The next instruction knows how deep its stack is.
            Action::Nop | Action::Pop(_) => {}
            Action::Dup { count, below } => self.duplicate(count.into(), below.into()),
            Action::Swap => {
                let upper = self.pop();
                let lower = self.pop();
                self.push(upper);
                self.push(lower);
            }

            Action::Load(a) => {
                let value = self.take(Some(a));
                self.push(value);
            }
            Action::Store(d) => {
                let value = self.pop();
                self.give(Some(d), value);
            }
            Action::Number { d, number } => self.give_constant(d, number.bits)?,
            Action::Pooled { d, constant } => {
                let value = self.machine.program.constants[constant.constant().index()];
                self.give_constant(d, value)?;
            }

            Action::Invert { negate, operand } => {
                let value = self.pop();
                self.push(math::invert(operand, negate, value));
            }
            Action::Convert { from, to, d } => {
                let value = self.pop();
                self.give(d, math::convert(from, to, value));
            }
            Action::Math {
                operator,
                ty,
                registers: [d, a, b],
            } => {
                let b = self.take(b);
                let a = self.take(a);
                self.give(d, math::apply(operator, ty, a, b)?);
            }

            Action::Get { field, d } => {
                let value = *self.field(field.reference())?;
                self.give(d, value);
            }
            Action::Put { field, a, swapped } => {
                let is_global = self.machine.program.global(field.reference()).is_some();
                if swapped && !is_global {
                    let value = *self.machine.slot(self.top - 2);
                    self.put(field.reference(), value)?;
                } else {
                    let value = self.take(a);
                    self.put(field.reference(), value)?;
                }
            }
            Action::Test { test, class } => self.test(test, class.reference())?,

            Action::If { condition, .. } => {
                if !condition.pops() || condition.holds(self.pop() as i64, 0) {
                    next = instruction.target;
                }
            }
            Action::Call { method, .. } => {
                let callers = self.machine.roots.caller_count;
                self.call(method.reference())?;
                let is_in_callee = self.machine.roots.caller_count > callers;
                if is_in_callee {
                    return Ok(Flow::Continues);
                }
            }
            Action::Return(a) => {
                if self.machine.program.returns_value(&instruction) {
                    *self.machine.slot(0) = self.take(a);
                }
                return Ok(Flow::Returns);
            }
        }

        self.machine.roots.current.at = next;
        Ok(Flow::Continues)
    }

    fn push(&mut self, value: u64) {
        *self.machine.slot(self.top) = value;
        self.top += 1;
    }

    fn pop(&mut self) -> u64 {
        self.top -= 1;
        *self.machine.slot(self.top)
    }

    /// Takes an operand from a register, or else from the stack.
    fn take(&mut self, register: Option<Register>) -> u64 {
        match register {
            Some(register) => *self.machine.slot(register.into()),
            None => self.pop(),
        }
    }

    /// Puts a result in a register, or else on the stack.
    fn give(&mut self, register: Option<Register>, value: u64) {
        match register {
            Some(register) => *self.machine.slot(register.into()) = value,
            None => self.push(value),
        }
    }

    fn give_constant(&mut self, d: Destination, value: u64) -> Result<(), Trap> {
        match d {
            Destination::Stack => self.push(value),
            Destination::Register(register) => self.give(Some(register), value),
            Destination::Field(field) => self.put(field.reference(), value)?,
        }
        Ok(())
    }

    /// Copies the top `count` entries to beneath the `below` entries that lie under them.
    fn duplicate(&mut self, count: usize, below: usize) {
        let roots = &mut self.machine.roots;
        let top = roots.current.base as usize + self.top;
        let lowest = top - count - below;
        roots.slots.copy_within(lowest..top, lowest + count);
        roots.slots.copy_within(top..top + count, lowest);
    }

    /// The place of a global, or of a field of the object that this pops.
    fn field(&mut self, field: RefId) -> Result<&mut u64, Trap> {
        if let Some(global) = self.machine.program.global(field) {
            return Ok(&mut self.machine.roots.globals[global.index()]);
        }

        let object = self.pop();
        let Machine {
            objects, program, ..
        } = self.machine;
        let slot = objects.find_slot(&program.resolver, object, field)?;
        Ok(objects.slot(object, slot))
    }

    fn put(&mut self, field: RefId, value: u64) -> Result<(), Trap> {
        *self.field(field)? = value;
        if let Some(global) = self.machine.program.global(field) {
            self.machine.written_globals.push(global.index());
        }
        Ok(())
    }

    fn test(&mut self, test: Test, class: RefId) -> Result<(), Trap> {
        let object = self.pop();
        let resolver = &self.machine.program.resolver;
        let objects = &self.machine.objects;
        if test == Test::Cast {
            return Ok(objects.cast(resolver, object, class)?);
        }

        let is_instance = objects.is_instance(object, resolver.target(class));
        self.push((is_instance == (test == Test::Check)).into());
        Ok(())
    }

    /// Enters a method or an initialiser, or does all that the call asks for.
    fn call(&mut self, method: RefId) -> Result<(), Trap> {
        let machine = &mut *self.machine;
        let arguments = self.top - machine.program.argument_count(method);

        match machine.program.callee(method) {
            Callee::Static(id) => machine.enter(arguments, id)?,
            Callee::Virtual => {
                let receiver = *machine.slot(arguments);
                let id = machine.find_method(receiver, method)?;
                machine.enter(arguments, id)?;
            }
            Callee::Host(native) => {
                let values = [*machine.slot(arguments), *machine.slot(arguments + 1)];
                *machine.slot(arguments) = machine.call_host(native, method, values)?;
            }
            Callee::Init(class) => {
                machine.new_instance(class)?;
            }
        }
        Ok(())
    }
}
