//! The operations that the VM runs. Each instruction becomes exactly one.

use super::value::{Key, Tag};
use crate::formats::wickit::isa::Opcode;
use crate::formats::wickit::module::{ConstId, DeclId};

/// An instruction with its operand resolved. A jump holds the number of the operation that it goes
/// to, among those of the whole program.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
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
