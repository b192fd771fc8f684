//! Traps, in the original VM's words.

use crate::debug_info::CodePlace;
use crate::formats::wacc::isa::Instruction;
use crate::formats::wacc::module::Module;
use crate::vm::{self, Cause, FormatError, Wording};

pub(super) type Trap = vm::Trap<TrapKind>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum TrapKind {
    DivideByZero,
    Null,
    /// A handle names a block that is freed, or that never existed.
    Dangling,
    /// A block is not of the kind that the instruction needs.
    WrongBlock,
    ArrayBounds,
    FieldBounds,
    NoSuchSlot,
    /// A virtual call passes more or fewer arguments than its method takes.
    ArgumentCount,
    /// The first call of the entry point reads or writes an argument. That call passes none,
    /// whatever the function declares.
    NoSuchArgument,
    EndOfCode,
}

impl FormatError for TrapKind {
    fn kind(&self) -> vm::TrapKind {
        match self {
            TrapKind::DivideByZero => vm::TrapKind::DivisionByZero,
            TrapKind::Null => vm::TrapKind::NullReference,
            TrapKind::Dangling => vm::TrapKind::InvalidReference,
            TrapKind::WrongBlock => vm::TrapKind::TypeMismatch,
            TrapKind::ArrayBounds | TrapKind::FieldBounds => vm::TrapKind::OutOfBounds,
            TrapKind::NoSuchSlot => vm::TrapKind::MissingMember,
            TrapKind::ArgumentCount | TrapKind::NoSuchArgument => vm::TrapKind::InvalidCall,
            TrapKind::EndOfCode => vm::TrapKind::EndOfCode,
        }
    }
}

impl TrapKind {
    fn message(self) -> &'static str {
        match self {
            TrapKind::DivideByZero => "divide by zero",
            TrapKind::Null => "null pointer",
            TrapKind::Dangling => "no such reference",
            TrapKind::WrongBlock => "heap content is not matched",
            TrapKind::ArrayBounds => "array index out of bound",
            TrapKind::FieldBounds => "field access is out of bound",
            TrapKind::NoSuchSlot => "invalid virtual table index",
            TrapKind::ArgumentCount => "function arguments are unmatch",
            TrapKind::NoSuchArgument => "argument index is out of bound",
            TrapKind::EndOfCode => "program counter is out of bound",
        }
    }
}

/// Returns the three lines that the original VM writes for a trap at `place`.
pub(super) fn report(cause: Cause<TrapKind>, place: CodePlace, module: &Module) -> Wording {
    let message = match cause {
        Cause::Exhausted(limit) => limit.message(),
        Cause::Error(kind) => kind.message(),
    };

    // The original has moved past a call by the time that it counts the arguments.
    let mut position = place.position as usize;
    let code = &module.functions[place.function.index()].code;
    if matches!(cause, Cause::Error(TrapKind::ArgumentCount))
        && let Some(call) = Instruction::at(code, position)
    {
        position += call.bytes.len();
    }

    let function = place.function.0;
    Wording {
        message: message.to_owned(),
        text: format!("{message}\nat function: {function}\nat position: {position}"),
    }
}
