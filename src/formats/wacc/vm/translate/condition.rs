//! The conditions that a jump can test by itself.

use super::node::Value;
use crate::formats::wacc::vm::op::{Interval, Op, OpIndex, Slot};
use crate::vm::Relation;

#[derive(Clone, Copy)]
pub(super) enum Condition {
    Comparison {
        lhs: Slot,
        relation: Relation,
        rhs: Value,
    },
    /// Some bit of `mask` is set, or with `if_any` false, none is.
    Bits { if_any: bool, src: Slot, mask: u32 },
}

impl Condition {
    pub(super) fn not_zero(slot: Slot) -> Self {
        Condition::Comparison {
            lhs: slot,
            relation: Relation::NotEqual,
            rhs: Value::Constant(0),
        }
    }

    pub(super) fn negated(mut self) -> Self {
        match &mut self {
            Condition::Comparison { relation, .. } => *relation = relation.negated(),
            Condition::Bits { if_any, .. } => *if_any = !*if_any,
        }
        self
    }

    /// If this only tests the result of `producer` for zero, returns the slot of that result, and
    /// the same condition in terms of the producer's operands.
    pub(super) fn absorb(self, producer: Op) -> Option<(Slot, Condition)> {
        let Condition::Comparison {
            lhs: tested,
            relation,
            rhs: Value::Constant(0),
        } = self
        else {
            return None;
        };

        let is_not_zero = Self::for_result_of(producer, tested)?;
        match relation {
            Relation::NotEqual => Some((tested, is_not_zero)),
            Relation::Equal => Some((tested, is_not_zero.negated())),
            _ => None,
        }
    }

    /// The condition under which `op` puts something other than 0 into `result`.
    #[rustfmt::skip]
    fn for_result_of(op: Op, result: Slot) -> Option<Self> {
        Some(match op {
            Op::Compare { relation, dst, lhs, rhs } if dst == result => {
                Condition::Comparison { lhs, relation, rhs: Value::Slot(rhs) }
            }
            Op::CompareImm { relation, dst, lhs, imm } if dst == result => {
                Condition::Comparison { lhs, relation, rhs: Value::Constant(imm as u32) }
            }
            Op::ModImm { dst, lhs, divisor } if dst == result => {
                Condition::Bits { if_any: true, src: lhs, mask: divisor.low_bits()? }
            }
            _ => return None,
        })
    }

    /// Returns a jump that is taken when the condition holds.
    pub(super) fn jump(self, to: OpIndex) -> Op {
        match self {
            Condition::Comparison { lhs, relation, rhs } => match rhs {
                Value::Slot(rhs) => jump_on_slots(lhs, relation, rhs, to),
                Value::Constant(imm) => jump_on_constant(lhs, relation, imm as i32, to),
            },
            Condition::Bits { if_any, src, mask } => Op::JumpOnBits {
                if_any,
                src,
                mask,
                to,
            },
        }
    }
}

fn jump_on_slots(lhs: Slot, relation: Relation, rhs: Slot, to: OpIndex) -> Op {
    match relation {
        Relation::Equal => Op::JumpEq { lhs, rhs, to },
        Relation::NotEqual => Op::JumpNe { lhs, rhs, to },
        Relation::Less => Op::JumpLt { lhs, rhs, to },
        Relation::LessOrEqual => Op::JumpLe { lhs, rhs, to },
        Relation::Greater | Relation::GreaterOrEqual => {
            jump_on_slots(rhs, relation.mirrored(), lhs, to)
        }
    }
}

fn jump_on_constant(src: Slot, relation: Relation, constant: i32, to: OpIndex) -> Op {
    match interval_of(relation, constant) {
        Some(interval) => Op::JumpInside { src, interval, to },
        // This jump is never taken.
        None => jump_on_slots(src, Relation::NotEqual, src, to),
    }
}

/// The numbers that stand in `relation` to `constant`, unless there is none.
fn interval_of(relation: Relation, constant: i32) -> Option<Interval> {
    let (low, high) = match relation {
        Relation::Equal => (constant, constant),
        Relation::NotEqual => (constant.wrapping_add(1), constant.wrapping_sub(1)),
        Relation::Less => (i32::MIN, constant.checked_sub(1)?),
        Relation::LessOrEqual => (i32::MIN, constant),
        Relation::Greater => (constant.checked_add(1)?, i32::MAX),
        Relation::GreaterOrEqual => (constant, i32::MAX),
    };
    Some(Interval {
        low: low as u32,
        span: high.wrapping_sub(low) as u32,
    })
}
