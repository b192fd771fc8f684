//! The operations that stack code is translated to. They name words of the frame, locals and stack
//! alike, so most pushes and pops disappear.

use super::bit_field::BitField;
use super::load::InstructionId;
use super::memory::ObjectShape;
use crate::formats::wibble::isa::Binary;
use crate::index::index_type;
use crate::vm::{Divisor64, PowerOfTwo, Relation};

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

/// The word in a slot plus a small constant, as indices, arguments and counters often are.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Sum {
    pub slot: Slot,
    pub offset: i8,
}

/// A small piece of work that another operation does before its own.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Move {
    pub dest: Slot,
    pub value: Sum,
}

impl Move {
    /// Stands in where there is nothing to move. Translated code never uses the last slot.
    pub(super) const NONE: Move = Move {
        dest: Slot::MAX,
        value: Sum { slot: 0, offset: 0 },
    };
}

/// What every call knows of itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct CallSite {
    /// Where the arguments start, and so the callee's frame.
    pub first: Slot,
    pub arguments: u8,
    /// How many results the code after the call expects.
    pub results: u16,
    pub call: InstructionId,
}

/// An operation writes the slot `dest`, and reads the slots `a` and `b`. In a variant that ends in
/// `Const`, a constant stands for `b` or for an index.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(u8)]
pub(super) enum Op {
    /// Pays for the instructions up to the next `Fuel`. It is there only under a step limit.
    Fuel(u32),
    /// Has the machine run one instruction that is paid for. If it `continues`, the next operation
    /// carries on from there.
    Execute { continues: bool },
    /// Hands over to the machine, because there is no translation.
    Yield,
    /// Follows a call whose count of results is not known yet. It is never reached.
    Unlinked,

    Copy { dest: Slot, a: Slot },
    Move2 { moves: [Move; 2] },
    Set { dest: Slot, value: i64 },
    Add { dest: Slot, a: Slot, b: Slot },
    Sub { dest: Slot, a: Slot, b: Slot },
    Mul { dest: Slot, a: Slot, b: Slot },
    Div { dest: Slot, a: Slot, b: Slot },
    Mod { dest: Slot, a: Slot, b: Slot },
    And { dest: Slot, a: Slot, b: Slot },
    Or { dest: Slot, a: Slot, b: Slot },
    Xor { dest: Slot, a: Slot, b: Slot },
    AddConst { dest: Slot, a: Slot, value: i64 },
    DivConst { dest: Slot, a: Slot, divisor: Divisor64 },
    ModConst { dest: Slot, a: Slot, divisor: Divisor64 },
    DivPower { dest: Slot, a: Slot, divisor: PowerOfTwo },
    ModPower { dest: Slot, a: Slot, divisor: PowerOfTwo },
    AndConst { dest: Slot, a: Slot, value: i64 },
    OrConst { dest: Slot, a: Slot, value: i64 },
    XorConst { dest: Slot, a: Slot, value: i64 },
    LsrConst { dest: Slot, a: Slot, value: i64 },
    AsrConst { dest: Slot, a: Slot, value: i64 },
    /// `dest = a * factor + offset`, which also covers `neg`, `inv` and a fixed shift to the left.
    Affine { dest: Slot, a: Slot, factor: i64, offset: i64 },
    /// `dest = a * b + addend`
    MulAdd { dest: Slot, a: Slot, b: Slot, addend: Slot },
    MulAddConst { dest: Slot, a: Slot, addend: Slot, factor: i64 },
    Compare { relation: Relation, dest: Slot, a: Slot, b: Slot },
    CompareConst { relation: Relation, dest: Slot, a: Slot, value: i64 },
    /// Any operator that has no operation of its own.
    Binary { operator: Binary, dest: Slot, a: Slot, b: Slot },
    BinaryConst { operator: Binary, dest: Slot, a: Slot, value: i64 },

    Jump { to: OpId },
    JumpLess { a: Slot, b: Slot, to: OpId },
    JumpNotLess { a: Slot, b: Slot, to: OpId },
    JumpEqual { a: Slot, b: Slot, to: OpId },
    JumpNotEqual { a: Slot, b: Slot, to: OpId },
    JumpLessConst { a: Slot, to: OpId, value: i64 },
    JumpNotLessConst { a: Slot, to: OpId, value: i64 },
    JumpEqualConst { a: Slot, to: OpId, value: i64 },
    JumpNotEqualConst { a: Slot, to: OpId, value: i64 },
    /// Jumps if some bit of `mask` is set, or with `if_any` false, if none is.
    JumpOnBits { if_any: bool, a: Slot, to: OpId, mask: i64 },

    // These end a loop. Each first moves its counter on, by a constant or by the slot `stride`.
    MoveJumpLess { step: Move, a: Slot, b: Slot, to: OpId },
    MoveJumpNotLess { step: Move, a: Slot, b: Slot, to: OpId },
    MoveJumpNotEqual { step: Move, a: Slot, b: Slot, to: OpId },
    MoveJumpLessConst { step: Move, a: Slot, to: OpId, value: i64 },
    MoveJumpNotLessConst { step: Move, a: Slot, to: OpId, value: i64 },
    MoveJumpNotEqualConst { step: Move, a: Slot, to: OpId, value: i64 },
    AddJumpLess { counter: Slot, stride: Slot, a: Slot, b: Slot, to: OpId },
    AddJumpNotLess { counter: Slot, stride: Slot, a: Slot, b: Slot, to: OpId },
    AddJumpLessConst { counter: Slot, stride: Slot, a: Slot, to: OpId, value: i64 },

    LoadGlobal { dest: Slot, global: u8 },
    StoreGlobal { global: u8, a: Slot },
    LoadSlot { dest: Slot, object: Slot, index: Sum },
    LoadSlotConst { dest: Slot, object: Slot, index: i64 },
    LoadSlotByBits { dest: Slot, object: Slot, index: BitField },
    StoreSlot { object: Slot, index: Sum, a: Slot },
    StoreSlotConst { object: Slot, a: Slot, index: i64 },
    StoreSlotByBits { object: Slot, a: Slot, index: BitField },
    SetSlot { object: Slot, index: Sum, value: i64 },
    Size { dest: Slot, object: Slot },
    LoadByte { dest: Slot, array: Slot, index: Sum },
    StoreByte { array: Slot, index: Sum, a: Slot },
    SetByte { array: Slot, index: Sum, value: i64 },
    Length { dest: Slot, array: Slot },
    /// Makes an object from the values that start at `first`.
    New { moves: [Move; 2], dest: Slot, first: Slot, shape: ObjectShape },

    // These call the function at `to`, which has `locals`, and go on at the next operation.
    Call1 { locals: u8, moves: [Move; 1], site: CallSite, to: OpId },
    Call2 { locals: u8, moves: [Move; 2], site: CallSite, to: OpId },
    Call3 { locals: u8, moves: [Move; 3], site: CallSite, to: OpId },
    /// Calls the function value in the slot `function`, and goes on at `resume`.
    CallValue { function: Slot, moves: [Move; 2], site: CallSite, resume: OpId },
    ReturnOne { a: Slot },
    ReturnConst { value: i64 },
    Return { first: Slot, count: u8 },
}

const _: () = assert!(size_of::<Op>() == 24);

impl Op {
    /// The slot that it writes, if it has one result.
    pub(super) fn dest_mut(&mut self) -> Option<&mut Slot> {
        match self {
            Op::Copy { dest, .. }
            | Op::Set { dest, .. }
            | Op::Add { dest, .. }
            | Op::Sub { dest, .. }
            | Op::Mul { dest, .. }
            | Op::Div { dest, .. }
            | Op::Mod { dest, .. }
            | Op::And { dest, .. }
            | Op::Or { dest, .. }
            | Op::Xor { dest, .. }
            | Op::AddConst { dest, .. }
            | Op::DivConst { dest, .. }
            | Op::ModConst { dest, .. }
            | Op::DivPower { dest, .. }
            | Op::ModPower { dest, .. }
            | Op::AndConst { dest, .. }
            | Op::OrConst { dest, .. }
            | Op::XorConst { dest, .. }
            | Op::LsrConst { dest, .. }
            | Op::AsrConst { dest, .. }
            | Op::Affine { dest, .. }
            | Op::MulAdd { dest, .. }
            | Op::MulAddConst { dest, .. }
            | Op::Compare { dest, .. }
            | Op::CompareConst { dest, .. }
            | Op::Binary { dest, .. }
            | Op::BinaryConst { dest, .. }
            | Op::LoadGlobal { dest, .. }
            | Op::LoadSlot { dest, .. }
            | Op::LoadSlotConst { dest, .. }
            | Op::LoadSlotByBits { dest, .. }
            | Op::Size { dest, .. }
            | Op::LoadByte { dest, .. }
            | Op::Length { dest, .. }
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
            | Op::JumpOnBits { to, .. }
            | Op::MoveJumpLess { to, .. }
            | Op::MoveJumpNotLess { to, .. }
            | Op::MoveJumpNotEqual { to, .. }
            | Op::MoveJumpLessConst { to, .. }
            | Op::MoveJumpNotLessConst { to, .. }
            | Op::MoveJumpNotEqualConst { to, .. }
            | Op::AddJumpLess { to, .. }
            | Op::AddJumpNotLess { to, .. }
            | Op::AddJumpLessConst { to, .. }
            | Op::Call1 { to, .. }
            | Op::Call2 { to, .. }
            | Op::Call3 { to, .. } => Some(to),
            _ => None,
        }
    }

    /// The move that does the same, if there is one.
    pub(super) fn as_move(self) -> Option<Move> {
        let (dest, slot, offset) = match self {
            Op::Copy { dest, a } => (dest, a, 0),
            Op::AddConst { dest, a, value } => (dest, a, i8::try_from(value).ok()?),
            _ => return None,
        };
        let value = Sum { slot, offset };
        Some(Move { dest, value })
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
