//! Running translated code, and doing for it whatever needs the whole machine: a first call or
//! access, more room for frames, a collection, the console, and the last few steps under a limit.

use super::classes::FixedSlot;
use super::fast::{Pause, run_ops};
use super::load::Program;
use super::machine::{Construction, Machine};
use super::op::{Callable, FieldAccess, HostCall, Op, OpId, Slot};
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

        let outcome = match pause {
            Pause::Finished => return Ok(()),
            Pause::Trap(trap) => Err(trap),
            Pause::NeedsMachine => complete(machine, code, stopped),
        };
        next = outcome.inspect_err(|_| machine.fuel.refund(origin.steps_ahead.into()))?;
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
        Op::GetField(mut access) => {
            *machine.slot(access.value.into()) = *link_field(machine, &mut access)?;
            code.ops[id.index()] = Op::GetField(access);
            Ok(following)
        }
        Op::PutField(mut access) => {
            let value = *machine.slot(access.value.into());
            *link_field(machine, &mut access)? = value;
            code.ops[id.index()] = Op::PutField(access);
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

/// Returns the place of a field, and notes in `access` the classes that need no more lookups.
fn link_field<'m>(machine: &'m mut Machine, access: &mut FieldAccess) -> Result<&'m mut u64, Trap> {
    let object = *machine.slot(access.object.into());
    let field = access.field.id();
    let Program {
        resolver, classes, ..
    } = &machine.program;
    let slot = machine.objects.find_slot(resolver, object, field)?;

    if let Some(layout) = machine.objects.layout(object)
        && let Ok(slot) = slot.try_into()
    {
        let classes = classes.sharing_slot(resolver, field, layout.class);
        access.fixed = FixedSlot { classes, slot };
    }
    Ok(machine.objects.slot(object, slot))
}

fn call_host(machine: &mut Machine, call: HostCall) -> Result<(), Trap> {
    let a = *machine.slot(call.slots.a.into());
    let b = *machine.slot(call.slots.b.into());
    let arguments = usize::from(call.arguments);
    *machine.slot(arguments) = a;
    *machine.slot(arguments + 1) = b;

    let result = machine.call_host(call.native, call.method.id(), [a, b])?;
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
