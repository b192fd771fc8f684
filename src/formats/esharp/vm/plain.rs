//! Running instructions one at a time. One that traps leaves the machine as it was, for the
//! debugger.

use super::machine::Machine;
use super::op::Op;
use super::trap::{self, RunError, Trap};
use super::value::Value;
use crate::formats::esharp::intern::{Callee, TypeId};
use crate::vm::{Arithmetic, Exhausted, NumberType, Termination, VmObserver};

/// Runs the program from its entry point.
pub(super) fn run(mut machine: Machine, mut observer: Option<&mut dyn VmObserver>) -> Termination {
    // The loop is compiled twice, so that a run without an observer never tests for one.
    let outcome = match &mut observer {
        Some(observer) => run_ops(&mut machine, |machine| observer.step(machine)),
        None => run_ops(&mut machine, |_| Ok(())),
    };

    match outcome {
        Ok(status) => Termination::exit(status, machine.fuel),
        Err(trap) => trap.terminate(&machine, machine.fuel, observer, |cause| {
            trap::report(cause, &machine)
        }),
    }
}

/// The hot loop. It calls `observe` before each instruction, and returns the exit status.
fn run_ops(
    machine: &mut Machine,
    mut observe: impl FnMut(&Machine) -> Result<(), Exhausted>,
) -> Result<u8, Trap> {
    // The limits apply to the frame of `main` too.
    machine.check_room(1, 0)?;

    loop {
        machine.fuel.spend(1)?;
        observe(machine)?;

        match machine.fetch(machine.current).op {
            Op::Nop => {}
            Op::Binary(operation) => {
                let (_, right) = machine.top().expect_number();
                compute(machine, operation, 2, right)?;
            }
            Op::ByOne(operation) => {
                let (number, _) = machine.top().expect_number();
                let one = NumberType::U8.convert(1, number);
                compute(machine, operation, 1, one)?;
            }
            Op::PushLocal(number) => machine.push(machine.local(number))?,
            Op::PushConstant(value) => machine.push(value)?,
            Op::Pop => {
                if let Some(value) = machine.stack.pop() {
                    machine.add_local(value);
                }
            }
            Op::Cast(to) => {
                let converted = cast(machine.top(), to)?;
                machine.replace_top(1, converted);
            }
            Op::Call(Callee::Native(native)) => machine.call_native(native)?,
            Op::Call(Callee::Function(function)) => {
                // The caller stays at its `call` until the return, for stack traces.
                machine.enter(function)?;
                continue;
            }
            Op::Return { has_value } => {
                let result = has_value.then(|| machine.top());
                let Some(caller) = machine.callers.pop() else {
                    return Ok(exit_status(result));
                };
                machine.return_to(caller, result);
            }
        }
        machine.current.instruction += 1;
    }
}

/// Replaces the `input_count` values on top with the result of arithmetic on the lowest of them and
/// `right`.
#[inline]
fn compute(
    machine: &mut Machine,
    operation: Arithmetic,
    input_count: usize,
    right: u64,
) -> Result<(), Trap> {
    let (number, left) = machine.stack[machine.stack.len() - input_count].expect_number();
    let result = number.apply(operation, left, right);
    let bits = result.ok_or(RunError::DivideByZero)?;
    machine.replace_top(input_count, Value::Number(number, bits));
    Ok(())
}

/// Converts a number to any number type. Any other value must have the type `to` already, which the
/// verifier cannot know after `dyn`.
#[inline]
fn cast(value: Value, to: TypeId) -> Result<Value, RunError> {
    if let Value::Number(from, bits) = value
        && let Some(to) = to.number()
    {
        return Ok(Value::Number(to, from.convert(bits, to)));
    }

    let from = value.ty();
    if from != to {
        return Err(RunError::BadCast { from, to });
    }
    Ok(value)
}

/// The low byte of what `main` returns, or 0 if it returns nothing.
fn exit_status(result: Option<Value>) -> u8 {
    let Some(result) = result else {
        return 0;
    };
    let (_, bits) = result.expect_number();
    bits as u8
}
