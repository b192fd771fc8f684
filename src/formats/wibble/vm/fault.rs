//! Traps, by the original's names.

use crate::debug_info::CodePlace;
use crate::vm::Exhausted;

/// Why a run stops.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Stop {
    Exit(u8),
    Break,
    StackUnderflow,
    StackOverflow,
    LocalsOverflow,
    InvalidAddress,
    InvalidCodeObject,
    InvalidSize,
    InvalidArgument,
    OutOfBounds,
    Arithmetic,
    Exhausted(Exhausted),
}

impl From<Exhausted> for Stop {
    fn from(reason: Exhausted) -> Self {
        Stop::Exhausted(reason)
    }
}

impl Stop {
    fn meaning(self) -> &'static str {
        match self {
            Stop::Exit(_) => "the program has ended",
            Stop::Break => "`break` with no debugger",
            Stop::StackUnderflow => "the stack holds too few values",
            Stop::StackOverflow => "the stack would pass the function's stack size",
            Stop::LocalsOverflow => "the call passes more arguments than its function has locals",
            Stop::InvalidAddress => "the value is no object that allows this",
            Stop::InvalidCodeObject => "the value called is no valid function",
            Stop::InvalidSize => "the size is negative or too large",
            Stop::InvalidArgument => "the text is not UTF-8, or the number is no character",
            Stop::OutOfBounds => "an index or a range lies outside its object",
            Stop::Arithmetic => "a division by zero, or of the most negative word by -1",
            Stop::Exhausted(reason) => reason.message(),
        }
    }

    pub(super) fn report(self, place: CodePlace) -> String {
        let name = match self {
            Stop::Exhausted(Exhausted::Steps) => "CyclesExceeded".to_owned(),
            Stop::Exhausted(_) => "OutOfMemory".to_owned(),
            other => format!("{other:?}"),
        };
        let CodePlace { function, position } = place;
        format!(
            "trap {name} at pool index {}, byte {position}: {}",
            function.0,
            self.meaning()
        )
    }
}
