//! The operations that the fast loop runs.

use crate::formats::wacc::isa::Opcode;
use crate::formats::wacc::module::{ClassId, Field};

/// A word of the frame.
pub(super) type Slot = u16;

/// An index into the program's operations.
pub(super) type OpIndex = u32;

/// Where a function starts, and the size of its frame. It is packed to keep an [`Op`] small.
#[derive(Clone, Copy, Debug, Default)]
#[repr(Rust, packed(2))]
pub(super) struct Callee {
    pub start: OpIndex,
    pub frame_size: u16,
}

/// One operation. It writes the slot `dst`, and reads its other slots. `imm` is a constant, and
/// `caller_size` is the size of the frame that a call is made from.
#[rustfmt::skip]
#[derive(Clone, Copy, Debug)]
pub(super) enum Op {
    /// What the entry point returns to.
    Halt,
    /// Pays for the block that follows.
    Charge { steps: u32 },
    /// Pays for a large frame, before its function's first instruction.
    ChargeFrame { steps: u32 },
    /// Sets a range of slots to 0.
    Clear { start: Slot, end: Slot },
    EndOfCode,
    Exit { src: Slot },

    Move { dst: Slot, src: Slot },
    Set { dst: Slot, imm: u32 },
    Add { dst: Slot, lhs: Slot, rhs: Slot },
    Sub { dst: Slot, lhs: Slot, rhs: Slot },
    Mul { dst: Slot, lhs: Slot, rhs: Slot },
    AddImm { dst: Slot, lhs: Slot, imm: u32 },
    MulImm { dst: Slot, lhs: Slot, imm: u32 },
    /// Signed division by a positive constant, which cannot trap.
    DivImm { dst: Slot, lhs: Slot, imm: i32 },
    /// The signed remainder by a positive constant, which cannot trap.
    ModImm { dst: Slot, lhs: Slot, imm: i32 },
    /// `dst = lhs * rhs + addend`
    MulAdd { dst: Slot, lhs: Slot, rhs: Slot, addend: Slot },
    /// `dst = lhs * imm + addend`
    MulImmAdd { dst: Slot, lhs: Slot, imm: u32, addend: Slot },
    /// Any instruction on two numbers that has no operation of its own.
    Binary { opcode: Opcode, dst: Slot, lhs: Slot, rhs: Slot },
    BinaryImm { opcode: Opcode, dst: Slot, lhs: Slot, imm: u32 },
    LowByte { dst: Slot, src: Slot },

    Jump { to: OpIndex },
    JumpEq { lhs: Slot, rhs: Slot, to: OpIndex },
    JumpNe { lhs: Slot, rhs: Slot, to: OpIndex },
    JumpLt { lhs: Slot, rhs: Slot, to: OpIndex },
    JumpLe { lhs: Slot, rhs: Slot, to: OpIndex },
    /// Jumps if `src - low`, unsigned, is at most `span`. That covers any comparison with a
    /// constant, unless it is never true.
    JumpInRange { src: Slot, low: u32, span: u32, to: OpIndex },

    // These three end a loop. Each adds to `counter` and then does the work of the jump after it,
    // which it skips if it does not jump.
    AddImmJumpLt { counter: Slot, imm: u32, limit: Slot, to: OpIndex },
    AddJumpLt { counter: Slot, stride: Slot, limit: Slot, to: OpIndex },
    AddImmJumpInRange { counter: Slot, imm: i8, low: u32, span: u32, to: OpIndex },

    Call1 { dst: Slot, first: Slot, caller_size: u16, callee: Callee },
    Call2 { dst: Slot, first: Slot, second: Slot, caller_size: u16, callee: Callee },
    /// The `count` slots to pass start at `arguments` in the translation's list.
    Call { dst: Slot, count: u8, arguments: u32, caller_size: u16, callee: Callee },
    VirtualCall { dst: Slot, count: u8, arguments: u32, caller_size: u16, method: u16 },
    Return { src: Slot },

    LoadByte { dst: Slot, array: Slot, index: Slot },
    LoadWord { dst: Slot, array: Slot, index: Slot },
    StoreByte { src: Slot, array: Slot, index: Slot },
    StoreWord { src: Slot, array: Slot, index: Slot },
    StoreByteImm { imm: u32, array: Slot, index: Slot },
    StoreWordImm { imm: u32, array: Slot, index: Slot },
    Length { dst: Slot, array: Slot },
    GetField { dst: Slot, object: Slot, field: Field },
    SetField { src: Slot, object: Slot, field: Field },
    /// `half` is 0 for the first of a pair, and 1 for the second.
    GetHalf { dst: Slot, pair: Slot, half: u8 },
    SetHalf { src: Slot, pair: Slot, half: u8 },

    NewArray { dst: Slot, width: u32, length: u32 },
    NewObject { dst: Slot, class: ClassId },
    NewPair { dst: Slot, first: Slot, second: Slot },
    NewString { dst: Slot, string: u32 },
    Free { src: Slot },

    Print { opcode: Opcode, src: Slot },
    Read { opcode: Opcode, dst: Slot },
}

impl Op {
    /// Where a jump goes. The ends of loops are made only once their targets are final.
    pub(super) fn target_mut(&mut self) -> Option<&mut OpIndex> {
        match self {
            Op::Jump { to }
            | Op::JumpEq { to, .. }
            | Op::JumpNe { to, .. }
            | Op::JumpLt { to, .. }
            | Op::JumpLe { to, .. }
            | Op::JumpInRange { to, .. } => Some(to),
            _ => None,
        }
    }

    pub(super) fn callee_mut(&mut self) -> Option<&mut Callee> {
        match self {
            Op::Call1 { callee, .. } | Op::Call2 { callee, .. } | Op::Call { callee, .. } => {
                Some(callee)
            }
            _ => None,
        }
    }

    /// Returns the jump to `to` that is taken exactly when this one is not.
    pub(super) fn inverted(self, to: OpIndex) -> Option<Op> {
        Some(match self {
            Op::JumpEq { lhs, rhs, .. } => Op::JumpNe { lhs, rhs, to },
            Op::JumpNe { lhs, rhs, .. } => Op::JumpEq { lhs, rhs, to },
            Op::JumpLt { lhs, rhs, .. } => Op::JumpLe {
                lhs: rhs,
                rhs: lhs,
                to,
            },
            Op::JumpLe { lhs, rhs, .. } => Op::JumpLt {
                lhs: rhs,
                rhs: lhs,
                to,
            },
            // The numbers outside a range are a range too, which wraps round. A range of all
            // numbers leaves none, and has no inverse.
            Op::JumpInRange { src, low, span, .. } => Op::JumpInRange {
                src,
                low: low.wrapping_add(span).wrapping_add(1),
                span: (u32::MAX - span).checked_sub(1)?,
                to,
            },
            _ => return None,
        })
    }

    /// Returns one operation for this addition to a counter and the jump `next` that tests it.
    /// `next` must stay after it, since other jumps may go there.
    pub(super) fn fused_with_loop_test(self, next: Op) -> Option<Op> {
        let counter = match self {
            Op::AddImm { dst, lhs, .. } | Op::Add { dst, lhs, .. } if dst == lhs => dst,
            _ => return None,
        };

        match (self, next) {
            (Op::AddImm { imm, .. }, Op::JumpLt { lhs, rhs, to }) if lhs == counter => {
                Some(Op::AddImmJumpLt {
                    counter,
                    imm,
                    limit: rhs,
                    to,
                })
            }
            (Op::Add { rhs: stride, .. }, Op::JumpLt { lhs, rhs, to }) if lhs == counter => {
                Some(Op::AddJumpLt {
                    counter,
                    stride,
                    limit: rhs,
                    to,
                })
            }
            (Op::AddImm { imm, .. }, Op::JumpInRange { src, low, span, to }) if src == counter => {
                let imm = i8::try_from(imm as i32).ok()?;
                Some(Op::AddImmJumpInRange {
                    counter,
                    imm,
                    low,
                    span,
                    to,
                })
            }
            _ => None,
        }
    }
}
