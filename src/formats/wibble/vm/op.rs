//! The operations that stack code is translated to. They name words of the frame, locals and stack
//! alike, so most pushes and pops disappear.

use super::load::InstructionId;
use super::memory::ObjectShape;
use crate::formats::wibble::isa::{Binary, Unary};
use crate::index::index_type;

index_type! {
    /// An operation's place among all of them.
    pub(super) struct OpId(u32);
}

impl OpId {
    /// Stands for the target of a jump until that is translated.
    pub(super) const PENDING: OpId = OpId(0);
}

/// A word of the current frame. Code that goes past the first 256 is not translated.
pub(super) type Slot = u8;

/// Where translated code goes on after a call, provided that the call returns `results` values.
#[derive(Clone, Copy)]
pub(super) struct Resume {
    pub op: OpId,
    pub results: u16,
}

impl Resume {
    /// No return matches this count, so the machine makes the return.
    pub(super) const UNKNOWN_RESULTS: u16 = u16::MAX;

    /// This is for a call that the machine made.
    pub(super) const NONE: Resume = Resume {
        op: OpId(0),
        results: Resume::UNKNOWN_RESULTS,
    };
}

/// An operation writes the slot `dest`, and reads the slots `a` and `b`. In a variant that ends in
/// `Const`, `value` stands for `b`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Op {
    /// Pays for the instructions up to the next `Fuel`. It is there only under a step limit.
    Fuel(u32),
    /// Has the machine run one instruction that is paid for.
    Execute {
        /// Whether the next operation carries on from there.
        continues: bool,
    },
    /// Hands over to the machine, because there is no translation.
    Yield,
    /// Follows a call whose count of results is not known yet. It is never reached.
    Unlinked,

    Copy {
        dest: Slot,
        a: Slot,
    },
    Set {
        dest: Slot,
        value: i64,
    },
    Add {
        dest: Slot,
        a: Slot,
        b: Slot,
    },
    AddConst {
        dest: Slot,
        a: Slot,
        value: i64,
    },
    Sub {
        dest: Slot,
        a: Slot,
        b: Slot,
    },
    Binary {
        operator: Binary,
        dest: Slot,
        a: Slot,
        b: Slot,
    },
    BinaryConst {
        operator: Binary,
        dest: Slot,
        a: Slot,
        value: i64,
    },
    Unary {
        operator: Unary,
        dest: Slot,
        a: Slot,
    },

    Jump {
        to: OpId,
    },
    JumpLess {
        a: Slot,
        b: Slot,
        to: OpId,
    },
    JumpNotLess {
        a: Slot,
        b: Slot,
        to: OpId,
    },
    JumpEqual {
        a: Slot,
        b: Slot,
        to: OpId,
    },
    JumpNotEqual {
        a: Slot,
        b: Slot,
        to: OpId,
    },
    JumpLessConst {
        a: Slot,
        value: i64,
        to: OpId,
    },
    JumpNotLessConst {
        a: Slot,
        value: i64,
        to: OpId,
    },
    JumpEqualConst {
        a: Slot,
        value: i64,
        to: OpId,
    },
    JumpNotEqualConst {
        a: Slot,
        value: i64,
        to: OpId,
    },

    LoadGlobal {
        dest: Slot,
        global: u8,
    },
    StoreGlobal {
        global: u8,
        a: Slot,
    },
    LoadSlot {
        dest: Slot,
        object: Slot,
        index: Slot,
    },
    LoadSlotConst {
        dest: Slot,
        object: Slot,
        index: i64,
    },
    StoreSlot {
        object: Slot,
        index: Slot,
        a: Slot,
    },
    StoreSlotConst {
        object: Slot,
        index: i64,
        a: Slot,
    },
    /// Makes an object from the values that start at `first`.
    New {
        dest: Slot,
        first: Slot,
        shape: ObjectShape,
    },

    /// Calls the function at `to`, whose frame starts at `first`. The next operation expects
    /// `results` values.
    Call {
        first: Slot,
        arguments: u8,
        locals: u8,
        results: u16,
        call: InstructionId,
        to: OpId,
    },
    /// Like `Call`, for the function value in the slot `function`.
    CallValue {
        first: Slot,
        arguments: u8,
        function: Slot,
        results: u16,
        call: InstructionId,
    },
    ReturnOne {
        a: Slot,
    },
    Return {
        first: Slot,
        count: u8,
    },
}

impl Op {
    /// The slot that it writes, if it has one result.
    pub(super) fn dest_mut(&mut self) -> Option<&mut Slot> {
        match self {
            Op::Copy { dest, .. }
            | Op::Set { dest, .. }
            | Op::Add { dest, .. }
            | Op::AddConst { dest, .. }
            | Op::Sub { dest, .. }
            | Op::Binary { dest, .. }
            | Op::BinaryConst { dest, .. }
            | Op::Unary { dest, .. }
            | Op::LoadGlobal { dest, .. }
            | Op::LoadSlot { dest, .. }
            | Op::LoadSlotConst { dest, .. }
            | Op::New { dest, .. } => Some(dest),
            _ => None,
        }
    }

    /// The operation that it jumps to or calls, if that is fixed.
    pub(super) fn target_mut(&mut self) -> Option<&mut OpId> {
        match self {
            Op::Jump { to }
            | Op::JumpLess { to, .. }
            | Op::JumpNotLess { to, .. }
            | Op::JumpEqual { to, .. }
            | Op::JumpNotEqual { to, .. }
            | Op::JumpLessConst { to, .. }
            | Op::JumpNotLessConst { to, .. }
            | Op::JumpEqualConst { to, .. }
            | Op::JumpNotEqualConst { to, .. }
            | Op::Call { to, .. } => Some(to),
            _ => None,
        }
    }
}

/// Where a value on the stack really is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Slot(Slot),
    Const(i64),
}

/// The state to give the machine when an operation traps or hands over.
#[derive(Clone, Copy)]
pub(super) struct Origin {
    pub at: InstructionId,
    /// The end of the stack, counted from the start of the frame.
    pub top: u16,
    /// The value on top of the stack, if that has not been written there.
    pub unwritten: Option<Value>,
    /// Under a step limit, how far into its block the instruction is.
    pub payment: Option<Payment>,
}

/// The part of a block's steps that are due once an instruction has begun.
#[derive(Clone, Copy)]
pub(super) struct Payment {
    /// The [`Op::Fuel`] that pays for the whole block.
    pub fuel_op: OpId,
    pub steps_due: u32,
}
