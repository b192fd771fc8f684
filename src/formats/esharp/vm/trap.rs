//! Traps, and their words. The verifier rules out every other error.

use super::machine::Machine;
use crate::formats::esharp::intern::TypeId;
use crate::formats::esharp::print::Describer;
use crate::vm::{self, Cause, FormatError, Inspect, TrapKind, Wording, trap_report};

pub(super) type Trap = vm::Trap<RunError>;

#[derive(Clone, Copy)]
pub(super) enum RunError {
    /// An integer is divided by 0. A float never traps.
    DivideByZero,
    /// A cast from `dyn` finds a value that it cannot convert.
    BadCast { from: TypeId, to: TypeId },
    /// A host function is to print what is neither a number nor a string.
    Unprintable(TypeId),
}

impl FormatError for RunError {
    fn kind(&self) -> TrapKind {
        match self {
            RunError::DivideByZero => TrapKind::DivisionByZero,
            RunError::BadCast { .. } | RunError::Unprintable(_) => TrapKind::TypeMismatch,
        }
    }
}

/// Returns the text for a trap at the machine's current instruction.
pub(super) fn report(cause: Cause<RunError>, machine: &Machine) -> Wording {
    let describer = Describer::new(machine.module);
    let show = |ty| describer.ticked_type(machine.program.types.get(ty).view());
    let message = match cause {
        Cause::Exhausted(limit) => limit.message().to_owned(),
        Cause::Error(RunError::DivideByZero) => "division by zero".to_owned(),
        Cause::Error(RunError::BadCast { from, to }) => {
            format!("cannot cast {} to {}", show(from), show(to))
        }
        Cause::Error(RunError::Unprintable(ty)) => {
            format!("cannot print a value of type {}", show(ty))
        }
    };

    let place = machine.place(0);
    let function = &machine.module.functions[place.function.index()];
    trap_report(message, describer.name(function.name), place.position)
}
