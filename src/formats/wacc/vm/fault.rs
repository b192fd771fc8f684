//! Traps, in the original VM's words.

use crate::debug_info::CodePlace;
use crate::formats::wacc::isa::Instruction;
use crate::vm::Exhausted;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    DivideByZero,
    Null,
    Dangling,
    WrongBlock,
    ArrayBounds,
    FieldBounds,
    NoSuchSlot,
    ArgumentCount,
    /// The entry point is passed no arguments, whatever it declares.
    NoSuchArgument,
    EndOfCode,
    Exhausted(Exhausted),
}

impl From<Exhausted> for Fault {
    fn from(reason: Exhausted) -> Self {
        Fault::Exhausted(reason)
    }
}

impl Fault {
    fn message(self) -> &'static str {
        match self {
            Fault::DivideByZero => "divide by zero",
            Fault::Null => "null pointer",
            Fault::Dangling => "no such reference",
            Fault::WrongBlock => "heap content is not matched",
            Fault::ArrayBounds => "array index out of bound",
            Fault::FieldBounds => "field access is out of bound",
            Fault::NoSuchSlot => "invalid virtual table index",
            Fault::ArgumentCount => "function arguments are unmatch",
            Fault::NoSuchArgument => "argument index is out of bound",
            Fault::EndOfCode => "program counter is out of bound",
            Fault::Exhausted(reason) => reason.message(),
        }
    }

    /// The original VM's three lines. `code` is that of the function at `place`.
    pub(super) fn report(self, place: CodePlace, code: &[u8]) -> String {
        let CodePlace {
            function,
            mut position,
        } = place;
        if self == Fault::ArgumentCount {
            // The original has moved past the call when it notices.
            position +=
                Instruction::at(code, position as usize).map_or(0, |call| call.bytes.len() as u32);
        }
        format!(
            "{}\nat function: {}\nat position: {position}",
            self.message(),
            function.0
        )
    }
}
