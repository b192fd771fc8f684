//! Translating `if`, together with the comparison before it and the jump after it.

use super::block::{Continuation, Translator};
use crate::formats::wibble::vm::load::{Action, InstructionId};
use crate::formats::wibble::vm::op::{Op, OpId, Slot, Value};
use crate::vm::Relation;

/// What a jump can test by itself.
#[derive(Clone, Copy)]
enum Condition {
    Comparison {
        a: Slot,
        relation: Relation,
        b: Value,
    },
    /// Some bit of `mask` is set, or with `if_any` false, none is.
    Bits { if_any: bool, a: Slot, mask: i64 },
}

impl Condition {
    /// The condition under which an operation's result is not 0, if a jump can test that.
    #[rustfmt::skip]
    fn computed_by(op: Op) -> Option<Self> {
        Some(match op {
            Op::Compare { relation, a, b, .. } => {
                Condition::Comparison { a, relation, b: Value::Slot(b) }
            }
            Op::CompareConst { relation, a, value, .. } => {
                Condition::Comparison { a, relation, b: Value::Const(value) }
            }
            Op::AndConst { a, value, .. } => Condition::Bits { if_any: true, a, mask: value },
            Op::ModPower { a, divisor, .. } => {
                Condition::Bits { if_any: true, a, mask: divisor.low_bits }
            }
            _ => return None,
        })
    }

    fn negated(mut self) -> Self {
        match &mut self {
            Condition::Comparison { relation, .. } => *relation = relation.negated(),
            Condition::Bits { if_any, .. } => *if_any = !*if_any,
        }
        self
    }

    /// A jump that is taken when the condition holds. Its target is filled in later.
    #[rustfmt::skip]
    fn jump(self) -> Op {
        let to = OpId::PENDING;
        match self {
            Condition::Comparison { a, relation, b } => match b {
                Value::Slot(b) => jump_on_slots(a, relation, b, to),
                Value::Const(value) => jump_on_constant(a, relation, value, to),
            },
            Condition::Bits { if_any, a, mask } => Op::JumpOnBits { if_any, a, to, mask },
        }
    }
}

fn jump_on_slots(a: Slot, relation: Relation, b: Slot, to: OpId) -> Op {
    match relation {
        Relation::Less => Op::JumpLess { a, b, to },
        Relation::GreaterOrEqual => Op::JumpNotLess { a, b, to },
        Relation::Equal => Op::JumpEqual { a, b, to },
        Relation::NotEqual => Op::JumpNotEqual { a, b, to },
        Relation::Greater | Relation::LessOrEqual => jump_on_slots(b, relation.mirrored(), a, to),
    }
}

fn jump_on_constant(a: Slot, relation: Relation, value: i64, to: OpId) -> Op {
    match (relation, value.checked_add(1)) {
        (Relation::Less, _) => Op::JumpLessConst { a, to, value },
        (Relation::GreaterOrEqual, _) => Op::JumpNotLessConst { a, to, value },
        (Relation::Equal, _) => Op::JumpEqualConst { a, to, value },
        (Relation::NotEqual, _) => Op::JumpNotEqualConst { a, to, value },
        (Relation::LessOrEqual, Some(value)) => Op::JumpLessConst { a, to, value },
        (Relation::Greater, Some(value)) => Op::JumpNotLessConst { a, to, value },

        // Every word stands to the greatest one as it does to itself.
        (Relation::LessOrEqual | Relation::Greater, None) => jump_on_slots(a, relation, a, to),
    }
}

/// Returns one operation for a change to a counter and the jump after it.
#[rustfmt::skip]
fn loop_end(change: Op, jump: Op) -> Option<Op> {
    if let Op::Add { dest: counter, a, b: stride } = change && a == counter {
        return Some(match jump {
            Op::JumpLess { a, b, to } => Op::AddJumpLess { counter, stride, a, b, to },
            Op::JumpNotLess { a, b, to } => Op::AddJumpNotLess { counter, stride, a, b, to },
            Op::JumpLessConst { a, to, value } => {
                Op::AddJumpLessConst { counter, stride, a, to, value }
            }
            _ => return None,
        });
    }

    let step = change.as_move()?;
    Some(match jump {
        Op::JumpLess { a, b, to } => Op::MoveJumpLess { step, a, b, to },
        Op::JumpNotLess { a, b, to } => Op::MoveJumpNotLess { step, a, b, to },
        Op::JumpNotEqual { a, b, to } => Op::MoveJumpNotEqual { step, a, b, to },
        Op::JumpLessConst { a, to, value } => Op::MoveJumpLessConst { step, a, to, value },
        Op::JumpNotLessConst { a, to, value } => Op::MoveJumpNotLessConst { step, a, to, value },
        Op::JumpNotEqualConst { a, to, value } => Op::MoveJumpNotEqualConst { step, a, to, value },
        _ => return None,
    })
}

impl Translator<'_, '_> {
    /// Returns `None`, with nothing changed, for an `if` that is left to the machine.
    pub(super) fn select_if(&mut self) -> Option<Continuation> {
        let conditional = self.code.instruction(self.at.plus(1)).action;
        let after_conditional = self.at.plus(2);

        // A second `if` would pay for its own skipped instruction on only one of the paths.
        let has_uneven_cost = conditional == Action::If && self.out.is_metered;
        if conditional == Action::End || has_uneven_cost {
            return None;
        }

        // The next instruction is a step whether it runs or not.
        self.charge_step();
        let condition = self.pop_condition();
        self.write_all();

        let Action::Jump(target) = conditional else {
            self.emit_branch(condition.negated(), after_conditional);
            return Some(Continuation::Conditional);
        };

        // In the copy of a loop's test, the way round the loop needs a jump in any case. It gets
        // the first, as it is more likely than a jump forward and out.
        let is_copy = self
            .out
            .entries
            .contains_key(&self.point_at(after_conditional));
        if is_copy && target.0 > self.at.0 {
            self.emit_branch(condition.negated(), after_conditional);
            return Some(Continuation::Join(target));
        }
        self.emit_branch(condition, target);
        Some(Continuation::Join(after_conditional))
    }

    fn emit_branch(&mut self, condition: Condition, target: InstructionId) {
        let mut jump = condition.jump();
        if let Some(&last) = self.block().last()
            && let Some(fused) = loop_end(last, jump)
        {
            self.retract();
            jump = fused;
        }
        self.emit_jump(jump, self.point_at(target));
    }

    /// Pops the operand of an `if`, and takes back the operations that only computed it.
    fn pop_condition(&mut self) -> Condition {
        let mut condition = Condition::Comparison {
            a: self.pop_slot(),
            relation: Relation::NotEqual,
            b: Value::Const(0),
        };
        while let Some(earlier) = self.in_terms_of_producer(condition) {
            self.retract();
            condition = earlier;
        }
        condition
    }

    /// Rewrites a test for zero in terms of the operands of the last operation.
    fn in_terms_of_producer(&mut self, condition: Condition) -> Option<Condition> {
        let Condition::Comparison {
            a,
            relation,
            b: Value::Const(0),
        } = condition
        else {
            return None;
        };

        let is_not_zero = Condition::computed_by(self.producer_of(a)?)?;
        match relation {
            Relation::NotEqual => Some(is_not_zero),
            Relation::Equal => Some(is_not_zero.negated()),
            _ => None,
        }
    }
}
