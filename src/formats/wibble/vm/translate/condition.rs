//! Translating `if`, together with the comparison before it and the jump after it.

use super::block::{Continuation, Translator};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::{Binary, Unary};
use crate::formats::wibble::vm::load::Action;
use crate::formats::wibble::vm::op::{Op, OpId, Slot, Value};

#[derive(Clone, Copy)]
enum Relation {
    Less,
    NotLess,
    Equal,
    NotEqual,
}

/// A test that `a` stands in some relation to `b`.
#[derive(Clone, Copy)]
struct Condition {
    a: Slot,
    relation: Relation,
    b: Value,
}

impl Condition {
    fn new(a: Slot, relation: Relation, b: Value) -> Self {
        Condition { a, relation, b }
    }

    /// The condition that an operation computes, if it is a comparison that a jump can make.
    fn computed_by(op: Op, dialect: Dialect) -> Option<Self> {
        match op {
            Op::Binary { operator, a, b, .. } => Self::of(operator, a, Value::Slot(b), dialect),
            Op::BinaryConst {
                operator, a, value, ..
            } => Self::of(operator, a, Value::Const(value), dialect),
            _ => None,
        }
    }

    fn of(operator: Binary, a: Slot, b: Value, dialect: Dialect) -> Option<Self> {
        Some(match (operator, b) {
            (Binary::Eq, _) => Self::new(a, Relation::Equal, b),
            (Binary::Lt, _) => Self::new(a, Relation::Less, b),
            (Binary::Ge, _) if !dialect.is_mwrt => Self::new(a, Relation::NotLess, b),

            // In `mwrt` it means `a <= b`, which is `b >= a`, and also `a < b + 1`.
            (Binary::Ge, Value::Slot(b)) => Self::new(b, Relation::NotLess, Value::Slot(a)),
            (Binary::Ge, Value::Const(b)) => {
                Self::new(a, Relation::Less, Value::Const(b.checked_add(1)?))
            }
            _ => return None,
        })
    }

    fn negated(self) -> Self {
        let relation = match self.relation {
            Relation::Less => Relation::NotLess,
            Relation::NotLess => Relation::Less,
            Relation::Equal => Relation::NotEqual,
            Relation::NotEqual => Relation::Equal,
        };
        Condition { relation, ..self }
    }

    /// A jump that is taken when the condition holds. Its target is filled in later.
    fn jump(self) -> Op {
        let a = self.a;
        let to = OpId::PENDING;
        match (self.relation, self.b) {
            (Relation::Less, Value::Slot(b)) => Op::JumpLess { a, b, to },
            (Relation::NotLess, Value::Slot(b)) => Op::JumpNotLess { a, b, to },
            (Relation::Equal, Value::Slot(b)) => Op::JumpEqual { a, b, to },
            (Relation::NotEqual, Value::Slot(b)) => Op::JumpNotEqual { a, b, to },
            (Relation::Less, Value::Const(value)) => Op::JumpLessConst { a, value, to },
            (Relation::NotLess, Value::Const(value)) => Op::JumpNotLessConst { a, value, to },
            (Relation::Equal, Value::Const(value)) => Op::JumpEqualConst { a, value, to },
            (Relation::NotEqual, Value::Const(value)) => Op::JumpNotEqualConst { a, value, to },
        }
    }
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

        if let Action::Jump(target) = conditional {
            self.emit_jump(condition.jump(), self.point_at(target));
            return Some(Continuation::Join(after_conditional));
        }
        self.emit_jump(condition.negated().jump(), self.point_at(after_conditional));
        Some(Continuation::Conditional)
    }

    /// Pops the operand of an `if`, taking back the comparison and the `not`s that made it.
    fn pop_condition(&mut self) -> Condition {
        let mut slot = self.pop_slot();
        let mut is_negated = false;
        while let Some(&mut Op::Unary {
            operator: Unary::Not,
            a,
            ..
        }) = self.producer_of(Value::Slot(slot))
        {
            self.retract();
            slot = a;
            is_negated = !is_negated;
        }

        let producer = self.producer_of(Value::Slot(slot)).copied();
        let condition = match producer.and_then(|op| Condition::computed_by(op, self.out.dialect)) {
            Some(comparison) => {
                self.retract();
                comparison
            }
            None => Condition::new(slot, Relation::NotEqual, Value::Const(0)),
        };

        if is_negated {
            condition.negated()
        } else {
            condition
        }
    }
}
