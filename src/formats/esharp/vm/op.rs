//! The operations that the interpreter runs.

use super::value::Value;
use crate::formats::esharp::intern::{Callee, TypeId};
use crate::vm::Arithmetic;

/// One instruction, with its names and constants looked up. Values carry their types, so most type
/// operands are not needed.
#[derive(Clone, Copy)]
pub(super) enum Op {
    /// `nop`, or a cast to `dyn`.
    Nop,
    /// Arithmetic on the two values on top.
    Binary(Arithmetic),
    /// Arithmetic on the value on top and 1.
    ByOne(Arithmetic),
    PushLocal(u8),
    PushConstant(Value),
    /// Moves the value on top into a new local.
    Pop,
    /// Converts the value on top to any type but `dyn`.
    Cast(TypeId),
    Call(Callee),
    Return {
        has_value: bool,
    },
}
