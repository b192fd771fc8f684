//! Joining two operations into one. Going from one operation to the next costs more than most of
//! them do.

use crate::formats::wacc::vm::op::{Op, Slot};

/// One operation for two, of which the second reads the result of the first.
pub(super) struct Fusion {
    pub op: Op,
    /// The slot of that result, which `op` does not write.
    pub unwritten: Slot,
}

/// Has `consumer` compute the result of `producer` by itself. No producer that is taken can trap,
/// so the place of a trap is still that of the consumer.
#[rustfmt::skip]
pub(super) fn absorb(producer: Op, consumer: Op) -> Option<Fusion> {
    let (unwritten, op) = match (producer, consumer) {
        (Op::AddImm { dst, lhs, imm }, _) => (dst, add_to_sums(consumer, dst, lhs, imm)?),
        (Op::Affine { dst: result, src, factor, offset }, Op::AddImm { dst, lhs, imm })
            if lhs == result =>
        {
            (result, Op::Affine { dst, src, factor, offset: offset.wrapping_add(imm) })
        }
        (Op::Affine { dst: product, src, factor, offset: 0 }, Op::Add { dst, lhs, rhs }) => {
            let addend = other_operand(product, lhs, rhs)?;
            (product, Op::MulImmAdd { dst, lhs: src, imm: factor, addend })
        }
        (Op::Mul { dst: product, lhs, rhs }, Op::Add { dst, lhs: first, rhs: second }) => {
            let addend = other_operand(product, first, second)?;
            (product, Op::MulAdd { dst, lhs, rhs, addend })
        }
        _ => return None,
    };
    Some(Fusion { op, unwritten })
}

/// If exactly one of two operands is `known`, returns the other.
fn other_operand(known: Slot, lhs: Slot, rhs: Slot) -> Option<Slot> {
    match (lhs == known, rhs == known) {
        (true, false) => Some(rhs),
        (false, true) => Some(lhs),
        _ => None,
    }
}

/// Makes `op` read `src + imm` in place of `result`, if it reads `result` only in its sums.
fn add_to_sums(mut op: Op, result: Slot, src: Slot, imm: u32) -> Option<Op> {
    if reads_outside_sums(op, result) {
        return None;
    }

    let offset = i16::try_from(imm as i32).ok()?;
    let mut is_read = false;
    for sum in op.sums_mut().iter_mut().filter(|sum| sum.slot == result) {
        sum.slot = src;
        sum.offset = sum.offset.checked_add(offset)?;
        is_read = true;
    }
    is_read.then_some(op)
}

/// Whether an operation that has sums also reads `slot` in another way.
fn reads_outside_sums(op: Op, slot: Slot) -> bool {
    match op {
        Op::StoreByte { src, array, .. } | Op::StoreWord { src, array, .. } => {
            src == slot || array == slot
        }
        Op::LoadByte { array, .. }
        | Op::LoadWord { array, .. }
        | Op::StoreByteImm { array, .. }
        | Op::StoreWordImm { array, .. } => array == slot,
        _ => false,
    }
}

/// Returns one operation that does all that two do, in the same order.
#[rustfmt::skip]
pub(super) fn in_sequence(first: Op, second: Op) -> Option<Op> {
    match (first, second) {
        (Op::Move { dst, src }, Op::Move { dst: next_dst, src: next_src }) => {
            Some(Op::Move2 { dst: [dst, next_dst], src: [src, next_src] })
        }
        _ => None,
    }
}

/// Returns one operation for an addition to a counter and the jump after it. The jump must stay
/// where it is, since other jumps may go there.
#[rustfmt::skip]
pub(super) fn loop_end(addition: Op, jump: Op) -> Option<Op> {
    Some(match addition {
        Op::AddImm { dst: counter, lhs, imm } if lhs == counter => match jump {
            Op::JumpNe { lhs, rhs, to } => Op::AddImmJumpNe { counter, imm, lhs, rhs, to },
            Op::JumpLt { lhs, rhs, to } => Op::AddImmJumpLt { counter, imm, lhs, rhs, to },
            Op::JumpLe { lhs, rhs, to } => Op::AddImmJumpLe { counter, imm, lhs, rhs, to },
            Op::JumpInside { src, interval, to } => {
                Op::AddImmJumpInside { counter, imm, src, interval, to }
            }
            _ => return None,
        },
        Op::Add { dst: counter, lhs, rhs: stride } if lhs == counter => match jump {
            Op::JumpLt { lhs, rhs, to } => Op::AddJumpLt { counter, stride, lhs, rhs, to },
            Op::JumpLe { lhs, rhs, to } => Op::AddJumpLe { counter, stride, lhs, rhs, to },
            Op::JumpInside { src, interval, to } => {
                Op::AddJumpInside { counter, stride, src, interval, to }
            }
            _ => return None,
        },
        _ => return None,
    })
}
