//! Traps, by the original VM's names.

use crate::debug_info::CodePlace;
use crate::vm::{self, Cause, Exhausted, FormatError, TrapKind, Wording};

pub(super) type Trap = vm::Trap<RunError>;

/// A report shows these names as they are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RunError {
    Break,
    StackUnderflow,
    StackOverflow,
    LocalsOverflow,
    InvalidAddress,
    InvalidCodeObject,
    InvalidSize,
    InvalidArgument,
    OutOfBounds,
    /// A division by zero.
    Arithmetic,
    /// A division of the most negative word by -1, which is reported as `Arithmetic` too.
    DivisionOverflow,
}

impl FormatError for RunError {
    fn kind(&self) -> TrapKind {
        match self {
            RunError::Break => TrapKind::Break,
            RunError::StackUnderflow | RunError::StackOverflow => TrapKind::OperandStack,
            RunError::LocalsOverflow | RunError::InvalidCodeObject => TrapKind::InvalidCall,
            RunError::InvalidAddress => TrapKind::InvalidReference,
            RunError::InvalidSize | RunError::InvalidArgument => TrapKind::InvalidArgument,
            RunError::OutOfBounds => TrapKind::OutOfBounds,
            RunError::Arithmetic => TrapKind::DivisionByZero,
            RunError::DivisionOverflow => TrapKind::Arithmetic,
        }
    }
}

impl RunError {
    fn message(self) -> &'static str {
        match self {
            Self::Break => "`break` with no debugger",
            Self::StackUnderflow => "the stack holds too few values",
            Self::StackOverflow => "the stack would pass the function's stack size",
            Self::LocalsOverflow => "the call passes more arguments than its function has locals",
            Self::InvalidAddress => "the value is no object that allows this",
            Self::InvalidCodeObject => "the value called is no valid function",
            Self::InvalidSize => "the size is negative or too large",
            Self::InvalidArgument => "the text is not UTF-8, or the number is no character",
            Self::OutOfBounds => "an index or a range lies outside its object",
            Self::Arithmetic | Self::DivisionOverflow => {
                "a division by zero, or of the most negative word by -1"
            }
        }
    }
}

/// Returns the line that reports a trap at `place`.
pub(super) fn report(cause: Cause<RunError>, place: CodePlace) -> Wording {
    let name = match cause {
        Cause::Exhausted(Exhausted::Steps) => "CyclesExceeded".to_owned(),
        Cause::Exhausted(Exhausted::Host) => "Stopped".to_owned(),
        Cause::Exhausted(_) => "OutOfMemory".to_owned(),
        Cause::Error(RunError::DivisionOverflow) => "Arithmetic".to_owned(),
        Cause::Error(error) => format!("{error:?}"),
    };
    let message = match cause {
        Cause::Exhausted(limit) => limit.message(),
        Cause::Error(error) => error.message(),
    };

    let function = place.function.0;
    let position = place.position;
    Wording {
        message: message.to_owned(),
        text: format!("trap {name} at pool index {function}, byte {position}: {message}"),
    }
}
