//! The operations that the fast loop runs.

use crate::debug_info::FunctionId;
use crate::formats::wacc::isa::Opcode;
use crate::formats::wacc::module::{ClassId, Field};
use crate::vm::{Divisor32, Relation};

/// A word of the frame.
pub(super) type Slot = u16;

/// An index into the program's operations.
pub(super) type OpIndex = u32;

/// How many arguments a call can pass by itself. Moves before it pass the rest.
pub(super) const INLINE_ARGUMENTS: usize = 3;

/// The value of a slot plus a small constant, as indices, arguments and results often are.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Sum {
    pub slot: Slot,
    pub offset: i16,
}

impl From<Slot> for Sum {
    fn from(slot: Slot) -> Self {
        Sum { slot, offset: 0 }
    }
}

/// The numbers from `low` up to `low + span`, wrapping round if need be. That covers any comparison
/// with a constant, unless it is never true.
#[derive(Clone, Copy, Debug)]
pub(super) struct Interval {
    pub low: u32,
    pub span: u32,
}

impl Interval {
    #[inline(always)]
    pub(super) fn contains(self, value: u32) -> bool {
        value.wrapping_sub(self.low) <= self.span
    }
}

/// Where a function starts, and the size of its frame. It is packed to keep an [`Op`] small.
#[derive(Clone, Copy, Debug, Default)]
#[repr(Rust, packed(2))]
pub(super) struct Callee {
    pub start: OpIndex,
    pub frame_size: u16,
}

/// What every call knows of the frame that it is made from.
#[derive(Clone, Copy, Debug)]
pub(super) struct CallSite {
    /// The slot that takes the result.
    pub dst: Slot,
    pub frame_size: u16,
}

/// One operation. It writes the slot `dst`, and reads its other slots. `imm` is a constant.
/// Division and comparison are signed.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug)]
#[repr(u8)]
pub(super) enum Op {
    /// What the entry point returns to.
    Halt,
    /// Stands for the code of a function, until the call that leads here is linked to that.
    Stub { function: FunctionId },
    /// Pays for the block that follows.
    Charge { steps: u32 },
    /// Pays for a large frame, before its function's first instruction.
    ChargeFrame { steps: u32 },
    /// Sets a range of slots to 0.
    Clear { start: Slot, end: Slot },
    EndOfCode,
    Exit { src: Slot },

    Move { dst: Slot, src: Slot },
    Move2 { dst: [Slot; 2], src: [Slot; 2] },
    Set { dst: Slot, imm: u32 },
    Add { dst: Slot, lhs: Slot, rhs: Slot },
    Sub { dst: Slot, lhs: Slot, rhs: Slot },
    Mul { dst: Slot, lhs: Slot, rhs: Slot },
    Div { dst: Slot, lhs: Slot, rhs: Slot },
    Mod { dst: Slot, lhs: Slot, rhs: Slot },
    AddImm { dst: Slot, lhs: Slot, imm: u32 },
    DivImm { dst: Slot, lhs: Slot, divisor: Divisor32 },
    ModImm { dst: Slot, lhs: Slot, divisor: Divisor32 },
    /// `dst = src * factor + offset`
    Affine { dst: Slot, src: Slot, factor: u32, offset: u32 },
    /// `dst = lhs * rhs + addend`
    MulAdd { dst: Slot, lhs: Slot, rhs: Slot, addend: Slot },
    /// `dst = lhs * imm + addend`
    MulImmAdd { dst: Slot, lhs: Slot, imm: u32, addend: Slot },
    Compare { relation: Relation, dst: Slot, lhs: Slot, rhs: Slot },
    CompareImm { relation: Relation, dst: Slot, lhs: Slot, imm: i32 },
    And { dst: Slot, lhs: Slot, rhs: Slot },
    Or { dst: Slot, lhs: Slot, rhs: Slot },
    LowByte { dst: Slot, src: Slot },
    /// Any instruction on two numbers that has no operation of its own.
    Binary { opcode: Opcode, dst: Slot, lhs: Slot, rhs: Slot },
    BinaryImm { opcode: Opcode, dst: Slot, lhs: Slot, imm: u32 },

    Jump { to: OpIndex },
    JumpEq { lhs: Slot, rhs: Slot, to: OpIndex },
    JumpNe { lhs: Slot, rhs: Slot, to: OpIndex },
    JumpLt { lhs: Slot, rhs: Slot, to: OpIndex },
    JumpLe { lhs: Slot, rhs: Slot, to: OpIndex },
    JumpInside { src: Slot, interval: Interval, to: OpIndex },
    /// Jumps if some bit of `mask` is set, or with `if_any` false, if none is.
    JumpOnBits { if_any: bool, src: Slot, mask: u32, to: OpIndex },

    // These end a loop. Each adds to `counter` and then does the work of the jump after it, which
    // it skips if it does not jump.
    AddImmJumpNe { counter: Slot, imm: u32, lhs: Slot, rhs: Slot, to: OpIndex },
    AddImmJumpLt { counter: Slot, imm: u32, lhs: Slot, rhs: Slot, to: OpIndex },
    AddImmJumpLe { counter: Slot, imm: u32, lhs: Slot, rhs: Slot, to: OpIndex },
    AddImmJumpInside { counter: Slot, imm: u32, src: Slot, interval: Interval, to: OpIndex },
    AddJumpLt { counter: Slot, stride: Slot, lhs: Slot, rhs: Slot, to: OpIndex },
    AddJumpLe { counter: Slot, stride: Slot, lhs: Slot, rhs: Slot, to: OpIndex },
    AddJumpInside { counter: Slot, stride: Slot, src: Slot, interval: Interval, to: OpIndex },

    // A call may pass more arguments than its callee has. They land in slots that the callee clears
    // or writes before it reads them.
    Call1 { site: CallSite, callee: Callee, arguments: [Sum; 1] },
    Call2 { site: CallSite, callee: Callee, arguments: [Sum; 2] },
    Call3 { site: CallSite, callee: Callee, arguments: [Sum; INLINE_ARGUMENTS] },
    VirtualCall { count: u8, site: CallSite, method: u16, arguments: [Sum; INLINE_ARGUMENTS] },
    Return { result: Sum },
    ReturnImm { imm: u32 },

    LoadByte { dst: Slot, array: Slot, index: Sum },
    LoadWord { dst: Slot, array: Slot, index: Sum },
    StoreByte { src: Slot, array: Slot, index: Sum },
    StoreWord { src: Slot, array: Slot, index: Sum },
    StoreByteImm { imm: u32, array: Slot, index: Sum },
    StoreWordImm { imm: u32, array: Slot, index: Sum },
    Length { dst: Slot, array: Slot },
    GetField { dst: Slot, object: Slot, field: Field },
    SetField { src: Slot, object: Slot, field: Field },
    /// `half` is 0 for the first of a pair, and 1 for the second.
    GetHalf { half: u8, dst: Slot, pair: Slot },
    SetHalf { half: u8, src: Slot, pair: Slot },

    NewArray { dst: Slot, width: u32, length: u32 },
    NewObject { dst: Slot, class: ClassId },
    NewPair { dst: Slot, first: Slot, second: Slot },
    NewString { dst: Slot, string: u32 },
    Free { src: Slot },

    Print { opcode: Opcode, src: Slot },
    Read { opcode: Opcode, dst: Slot },
}

const _: () = assert!(size_of::<Op>() == 24);

impl Op {
    /// Where a jump goes. The ends of loops are made only once their targets are final.
    pub(super) fn target_mut(&mut self) -> Option<&mut OpIndex> {
        match self {
            Op::Jump { to }
            | Op::JumpEq { to, .. }
            | Op::JumpNe { to, .. }
            | Op::JumpLt { to, .. }
            | Op::JumpLe { to, .. }
            | Op::JumpInside { to, .. }
            | Op::JumpOnBits { to, .. } => Some(to),
            _ => None,
        }
    }

    pub(super) fn callee_mut(&mut self) -> Option<&mut Callee> {
        match self {
            Op::Call1 { callee, .. } | Op::Call2 { callee, .. } | Op::Call3 { callee, .. } => {
                Some(callee)
            }
            _ => None,
        }
    }

    /// The operands to which it can add a constant.
    pub(super) fn sums_mut(&mut self) -> &mut [Sum] {
        match self {
            Op::Call1 { arguments, .. } => arguments,
            Op::Call2 { arguments, .. } => arguments,
            Op::Call3 { arguments, .. } | Op::VirtualCall { arguments, .. } => arguments,
            Op::Return { result: sum }
            | Op::LoadByte { index: sum, .. }
            | Op::LoadWord { index: sum, .. }
            | Op::StoreByte { index: sum, .. }
            | Op::StoreWord { index: sum, .. }
            | Op::StoreByteImm { index: sum, .. }
            | Op::StoreWordImm { index: sum, .. } => std::slice::from_mut(sum),
            _ => &mut [],
        }
    }
}
