//! The instructions as the plain interpreter runs them, and as translation reads them.

use super::value::{Key, Tag};
use crate::formats::wickit::isa::Opcode;
use crate::formats::wickit::module::{ConstId, DeclId};

/// An instruction with its operand resolved. A jump holds the number of the instruction that it
/// goes to, among those of the whole program.
#[derive(Clone, Copy, Debug)]
pub(super) enum Action {
    Nop,
    New,
    Store(u16),
    Load(u16),
    /// Pushes a value whose bits are these, extended by their sign.
    Push(Tag, i32),
    /// Pushes a number or a string from the constant table.
    Literal(ConstId),
    /// Pushes the current value of a static property.
    Static(DeclId),
    Invoke,
    Get(Key),
    Set(Key),
    /// Runs the constructor that this path names.
    Construct(ConstId),
    This,
    Satisfies(ConstId),
    CheckType(ConstId),
    Unary(Opcode),
    Binary(Opcode),
    /// This is `refequ`, or `refneq` if it is negated.
    Same {
        negated: bool,
    },
    Goto(u32),
    GotoIf(u32),
    GotoIfTruthy(u32),
    /// This is `gotoifnull`, or `gotoifnonnull` if it is negated.
    GotoIfNull {
        negated: bool,
        target: u32,
    },
    Dup,
    Return,
    ReturnValue,
}

impl Action {
    /// How many values it needs on the stack. A call needs one, and takes all there are.
    pub(super) fn pops(self) -> usize {
        match self {
            Self::Nop | Self::Goto(_) | Self::Return => 0,
            Self::New | Self::This | Self::Load(_) => 0,
            Self::Push(..) | Self::Literal(_) | Self::Static(_) => 0,
            Self::Store(_) | Self::Get(_) | Self::Unary(_) | Self::Dup => 1,
            Self::Satisfies(_) | Self::CheckType(_) => 1,
            Self::GotoIf(_) | Self::GotoIfTruthy(_) | Self::GotoIfNull { .. } => 1,
            Self::Invoke | Self::Construct(_) | Self::ReturnValue => 1,
            Self::Set(_) | Self::Binary(_) | Self::Same { .. } => 2,
        }
    }
}
