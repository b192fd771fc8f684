//! The kinds of trap that all formats are sorted into.

use super::Exhausted;

/// Why a program was stopped. A format that cannot tell two causes apart gives the more general.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TrapKind {
    /// [`Limits::steps`](super::Limits::steps) is reached.
    StepLimit,
    /// [`Limits::memory`](super::Limits::memory) is reached, or the format's default for it.
    MemoryLimit,
    /// [`Limits::depth`](super::Limits::depth) is reached, or the format's default for it.
    DepthLimit,
    /// A limit that no option changes is reached, such as the length of a string.
    FixedLimit,
    /// The observer ended the run.
    Stopped,
    /// An integer is divided by zero.
    DivisionByZero,
    /// Some other integer operation has no result, such as a negative power.
    Arithmetic,
    /// Null is used as an object.
    NullReference,
    /// A value that is used as an object stands for none, as after the object was freed.
    InvalidReference,
    /// An index or a range lies outside its object.
    OutOfBounds,
    /// A value has the wrong type, or a cast fails.
    TypeMismatch,
    /// A property or a method does not exist.
    MissingMember,
    /// What is called is no function, or does not take that many arguments.
    InvalidCall,
    /// An instruction or a built-in function refuses the value of an operand.
    InvalidArgument,
    /// The operand stack holds too few values, or too many.
    OperandStack,
    /// A function runs past its last instruction.
    EndOfCode,
    /// The program reached a break instruction.
    Break,
    /// The program asked to fail, with a message of its own.
    Failure,
}

impl From<Exhausted> for TrapKind {
    fn from(limit: Exhausted) -> Self {
        match limit {
            Exhausted::Steps => TrapKind::StepLimit,
            Exhausted::Memory => TrapKind::MemoryLimit,
            Exhausted::Depth => TrapKind::DepthLimit,
            Exhausted::Host => TrapKind::Stopped,
        }
    }
}
