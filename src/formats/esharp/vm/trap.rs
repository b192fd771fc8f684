//! Traps, and their words. The verifier rules out every other error.

use super::machine::Machine;
use crate::formats::esharp::intern::TypeId;
use crate::formats::esharp::print::Describer;
use crate::vm::{self, Cause, FormatError, Inspect, Wording, trap_report};

pub(super) type Trap = vm::Trap<TrapKind>;

#[derive(Clone, Copy)]
pub(super) enum TrapKind {
    /// An integer is divided by 0. A float never traps.
    DivideByZero,
    /// A cast from `dyn` finds a value that it cannot convert.
    BadCast { from: TypeId, to: TypeId },
    /// A host function is to print what is neither a number nor a string.
    Unprintable(TypeId),
}

impl FormatError for TrapKind {
    fn kind(&self) -> vm::TrapKind {
        match self {
            TrapKind::DivideByZero => vm::TrapKind::DivisionByZero,
            TrapKind::BadCast { .. } | TrapKind::Unprintable(_) => vm::TrapKind::TypeMismatch,
        }
    }
}

/// Returns the text for a trap at the machine's current instruction.
pub(super) fn report(cause: Cause<TrapKind>, machine: &Machine) -> Wording {
    let describer = Describer::new(machine.module);
    let show = |ty| describer.ticked_type(machine.program.types.get(ty).view());
    let message = match cause {
        Cause::Exhausted(limit) => limit.message().to_owned(),
        Cause::Error(TrapKind::DivideByZero) => "division by zero".to_owned(),
        Cause::Error(TrapKind::BadCast { from, to }) => {
            format!("cannot cast {} to {}", show(from), show(to))
        }
        Cause::Error(TrapKind::Unprintable(ty)) => {
            format!("cannot print a value of type {}", show(ty))
        }
    };

    let place = machine.place(0);
    let function = &machine.module.functions[place.function.index()];
    trap_report(message, describer.name(function.name), place.position)
}
