//! The operations that the VM runs.
//!
//! A value is 64 bits. Integers are sign-extended, an `f32` is in the low half, and an object is 0
//! for null or one more than its handle.

use crate::formats::aplang::host::Native;
use crate::formats::aplang::isa::{Condition, Inverted, Operator, Test};
use crate::formats::aplang::module::{ClassId, MemberId, RefId};
use crate::vm::NumberType;

/// A place in a frame: the registers come first, then the stack from the bottom.
pub(super) type Slot = u32;

/// The result of a comparison when `a` is less than, equal to and greater than `b`.
pub(super) type Outcomes = [i8; 3];

/// An operation on the slots of a frame.
///
/// `d` is the slot of the result, and `a` and `b` are the operands. `unused` is the number of bits
/// above an integer's width. A `target` is the number of an operation. A callee's frame starts at
/// `arguments`, where it also leaves its result.
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    Nop,
    Move {
        d: Slot,
        a: Slot,
    },
    Const {
        d: Slot,
        bits: u64,
    },
    /// Copies the `count` slots under the free slot `top` to beneath the `below` under them.
    Dup {
        top: Slot,
        count: u8,
        below: u8,
    },
    /// Exchanges `a` with the slot above it.
    Swap {
        a: Slot,
    },
    Math {
        d: Slot,
        a: Slot,
        b: Slot,
        operator: Operator,
        ty: NumberType,
    },
    Invert {
        a: Slot,
        negate: bool,
        operand: Inverted,
    },
    Convert {
        d: Slot,
        a: Slot,
        from: NumberType,
        to: NumberType,
    },
    Jump {
        target: u32,
    },
    /// Jumps if `condition` holds between `a` and the number `b`.
    BranchImmediate {
        a: Slot,
        b: i32,
        condition: Condition,
        target: u32,
    },
    GetGlobal {
        d: Slot,
        global: MemberId,
    },
    PutGlobal {
        global: MemberId,
        a: Slot,
    },
    GetField {
        d: Slot,
        object: Slot,
        field: RefId,
    },
    PutField {
        object: Slot,
        field: RefId,
        a: Slot,
    },
    /// Replaces `object` with the answer, or for a cast leaves it or traps.
    Test {
        object: Slot,
        test: Test,
        class: RefId,
    },
    /// A static call. Until every body is translated, `target` is the number of the method.
    Call {
        arguments: Slot,
        target: u32,
        frame_size: u32,
    },
    CallVirtual {
        arguments: Slot,
        method: RefId,
    },
    CallHost {
        arguments: Slot,
        native: Native,
        method: RefId,
    },
    Return {
        a: Slot,
    },
    ReturnNothing,
    /// Makes an instance. It is always followed by the next two, which it skips if no initialiser
    /// has code. The slot above the object counts the initialisers that have run.
    New {
        d: Slot,
        class: ClassId,
    },
    /// Calls the next field's initialiser, or leaves the loop if there is none.
    CallInitialiser {
        object: Slot,
    },
    /// Stores an initialiser's result, and goes back to the operation before.
    StoreInitial {
        object: Slot,
    },

    // Only `fuse` makes these.
    Add {
        d: Slot,
        a: Slot,
        b: Slot,
        unused: u8,
    },
    Sub {
        d: Slot,
        a: Slot,
        b: Slot,
        unused: u8,
    },
    Mul {
        d: Slot,
        a: Slot,
        b: Slot,
        unused: u8,
    },
    AddImmediate {
        d: Slot,
        a: Slot,
        b: i32,
        unused: u8,
    },
    MathImmediate {
        d: Slot,
        a: Slot,
        b: i32,
        operator: Operator,
        ty: NumberType,
    },
    AddDouble {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    SubDouble {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    MulDouble {
        d: Slot,
        a: Slot,
        b: Slot,
    },
    Compare {
        d: Slot,
        a: Slot,
        b: Slot,
        outcomes: Outcomes,
    },
    CompareImmediate {
        d: Slot,
        a: Slot,
        b: i32,
        outcomes: Outcomes,
    },
    Branch {
        a: Slot,
        b: Slot,
        condition: Condition,
        target: u32,
    },
}

impl Op {
    pub(super) fn jump_target_mut(&mut self) -> Option<&mut u32> {
        match self {
            Op::Jump { target }
            | Op::Branch { target, .. }
            | Op::BranchImmediate { target, .. } => Some(target),
            _ => None,
        }
    }
}
