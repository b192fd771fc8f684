//! Running translated code, and doing for it whatever needs the whole machine: a first call, more
//! room for frames, a collection, the console, and the last few steps under a limit.

use super::fast::{Pause, run_ops};
use super::machine::{Construction, Machine};
use super::op::{Callable, HostCall, Op, OpId, Slot};
use super::plain;
use super::translate::Translation;
use super::trap::Trap;
use crate::index::Index;

/// Runs the outermost frame, which is at its first instruction, until it returns.
pub(super) fn run(machine: &mut Machine, code: &mut Translation) -> Result<(), Trap> {
    let Some(outermost) = translate_current(machine, code) else {
        return plain::run(machine);
    };

    let mut next = outermost.entry;
    loop {
        // A trap too needs the machine's place, for its report.
        let (stopped, pause) = run_ops(machine, code, next);
        let origin = code.origins[stopped.index()];
        machine.roots.current.at = origin.instruction;

        next = match pause {
            Pause::Finished => return Ok(()),
            Pause::Trap(trap) => {
                machine.fuel.refund(origin.steps_ahead.into());
                return Err(trap);
            }
            Pause::NeedsMachine => complete(machine, code, stopped)?,
        };
    }
}

/// The code for a frame that has just been entered, unless it is too large to be translated.
fn translate_current(machine: &mut Machine, code: &mut Translation) -> Option<Callable> {
    let member = machine.current().place.function;
    code.callable(&mut machine.program, member)
}

/// Does the work of an operation that the hot loop has left undone, and returns the next one.
fn complete(machine: &mut Machine, code: &mut Translation, id: OpId) -> Result<OpId, Trap> {
    let following = OpId(id.0 + 1);
    match code.ops[id.index()] {
        Op::CallHost(call) => {
            call_host(machine, call)?;
            Ok(following)
        }
        Op::New { d, class, .. } => {
            let construction = machine.new_instance(class)?;
            construct(machine, code, construction, following, d)
        }
        Op::Initialise { d } => {
            let construction = machine.store_initial()?;
            construct(machine, code, construction, id, d)
        }
        Op::FirstCall(site) | Op::Call(site, _) => {
            plain::execute(machine)?;
            let callee = translate_current(machine, code);
            if let Some(callee) = callee {
                code.ops[id.index()] = Op::Call(site, callee);
            }
            start_callee(machine, callee, following)
        }
        Op::CallVirtual(site, method) => {
            let receiver = *machine.slot(site.arguments.into());
            plain::execute(machine)?;
            let callee = translate_current(machine, code);
            if let Some(callee) = callee
                && let Some(class) = machine.objects.class(receiver)
            {
                code.methods.insert(class, method.id(), callee);
            }
            start_callee(machine, callee, following)
        }
        Op::Fuel(_) => {
            // Too few steps are left to reach the next jump or call, so the run ends before that.
            plain::run(machine)?;
            unreachable!("a frame cannot return without the steps for its instructions")
        }
        op => unreachable!("the hot loop does all of {op:?}"),
    }
}

fn call_host(machine: &mut Machine, call: HostCall) -> Result<(), Trap> {
    let values = [call.slots.a, call.slots.b].map(|slot| *machine.slot(slot.into()));
    let arguments = usize::from(call.arguments);
    *machine.slot(arguments) = values[0];
    *machine.slot(arguments + 1) = values[1];

    let result = machine.call_host(call.native, call.method.id(), values)?;
    *machine.slot(call.slots.d.into()) = result;
    Ok(())
}

/// Goes on with a `new` whose result is for slot `d`. `initialise` is its [`Op::Initialise`].
fn construct(
    machine: &mut Machine,
    code: &mut Translation,
    construction: Construction,
    initialise: OpId,
    d: Slot,
) -> Result<OpId, Trap> {
    if construction == Construction::InInitialiser {
        let callee = translate_current(machine, code);
        return start_callee(machine, callee, initialise);
    }

    let instance = *machine.slot(machine.current().top as usize);
    *machine.slot(d.into()) = instance;
    Ok(OpId(initialise.0 + 1))
}

/// Returns the operation to run in a frame that the machine has just entered, whose caller is to go
/// on at `resume`. A callee that has no translation is run here, to its end.
fn start_callee(
    machine: &mut Machine,
    callee: Option<Callable>,
    resume: OpId,
) -> Result<OpId, Trap> {
    let Some(callee) = callee else {
        plain::run(machine)?;
        machine.leave();
        return Ok(resume);
    };

    let roots = &mut machine.roots;
    roots.callers[roots.caller_count - 1].resume = resume;
    Ok(callee.entry)
}
