//! Traps, in the original VM's words.

use crate::debug_info::CodePlace;
use crate::formats::wacc::isa::Instruction;
use crate::formats::wacc::module::Module;
use crate::vm::{self, Cause, FormatError, TrapKind, Wording};

pub(super) type Trap = vm::Trap<RunError>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RunError {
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

impl FormatError for RunError {
    fn kind(&self) -> TrapKind {
        match self {
            RunError::DivideByZero => TrapKind::DivisionByZero,
            RunError::Null => TrapKind::NullReference,
            RunError::Dangling => TrapKind::InvalidReference,
            RunError::WrongBlock => TrapKind::TypeMismatch,
            RunError::ArrayBounds | RunError::FieldBounds => TrapKind::OutOfBounds,
            RunError::NoSuchSlot => TrapKind::MissingMember,
            RunError::ArgumentCount | RunError::NoSuchArgument => TrapKind::InvalidCall,
            RunError::EndOfCode => TrapKind::EndOfCode,
        }
    }
}

impl RunError {
    fn message(self) -> &'static str {
        match self {
            RunError::DivideByZero => "divide by zero",
            RunError::Null => "null pointer",
            RunError::Dangling => "no such reference",
            RunError::WrongBlock => "heap content is not matched",
            RunError::ArrayBounds => "array index out of bound",
            RunError::FieldBounds => "field access is out of bound",
            RunError::NoSuchSlot => "invalid virtual table index",
            RunError::ArgumentCount => "function arguments are unmatch",
            RunError::NoSuchArgument => "argument index is out of bound",
            RunError::EndOfCode => "program counter is out of bound",
        }
    }
}

/// Returns the three lines that the original VM writes for a trap at `place`.
pub(super) fn report(cause: Cause<RunError>, place: CodePlace, module: &Module) -> Wording {
    let message = match cause {
        Cause::Exhausted(limit) => limit.message(),
        Cause::Error(error) => error.message(),
    };

    // The original has moved past a call by the time that it counts the arguments.
    let mut position = place.position as usize;
    let code = &module.functions[place.function.index()].code;
    if matches!(cause, Cause::Error(RunError::ArgumentCount))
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
