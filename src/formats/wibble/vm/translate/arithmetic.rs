//! Translating `unary` and `binary`. Constants are folded, and a multiplication is joined with the
//! addition after it.

use super::block::Translator;
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::{Binary, Unary};
use crate::formats::wibble::vm::op::{Op, Slot, Value};
use crate::formats::wibble::vm::operators::{binary, unary};
use crate::vm::{Divisor64, PowerOfTwo, Relation};

impl Translator<'_, '_> {
    pub(super) fn select_unary(&mut self, operator: Unary) {
        let a = match self.pop() {
            Value::Slot(a) => a,
            Value::Const(value) => {
                return self.push(Value::Const(unary(operator, value, self.out.dialect)));
            }
        };

        self.emit_with_result(|dest| match operator {
            Unary::Not => compare(dest, a, Relation::Equal, Value::Const(0)),
            Unary::Neg => subtract_from(0, a, dest),
            Unary::Inv => subtract_from(-1, a, dest),
        });
    }

    pub(super) fn select_binary(&mut self, operator: Binary) {
        let dialect = self.out.dialect;
        let relation = relation_of(operator, dialect);
        let right = self.pop();

        // Operations take a constant only on their right.
        if let Value::Const(value) = self.peek(0) {
            match (right, relation) {
                (Value::Const(right), _) => {
                    if let Ok(result) = binary(operator, value, right, dialect) {
                        self.pop();
                        return self.push(Value::Const(result));
                    }
                }
                (Value::Slot(b), Some(relation)) => {
                    let constant = self.pop();
                    return self.emit_comparison(b, relation.mirrored(), constant);
                }
                (Value::Slot(b), None) if is_commutative(operator) => {
                    let constant = self.pop();
                    return self.emit_arithmetic(operator, b, constant);
                }
                (Value::Slot(b), None) if operator == Binary::Sub => {
                    self.pop();
                    return self.emit_with_result(|dest| subtract_from(value, b, dest));
                }
                _ => {}
            }
        }

        let a = self.pop_slot();
        match relation {
            Some(relation) => self.emit_comparison(a, relation, right),
            None => self.emit_arithmetic(operator, a, right),
        }
    }

    fn emit_arithmetic(&mut self, operator: Binary, a: Slot, right: Value) {
        let dest = self.free_slot();
        let mut op = match right {
            Value::Slot(b) => on_slots(operator, dest, a, b),
            Value::Const(value) => on_constant(operator, dest, a, value, self.out.dialect),
        };

        if let Some(fused) = self.with_multiplication(op) {
            self.retract();
            op = fused;
        }
        self.emit_with_result(|_| op);
    }

    /// Returns one operation for `addition` and the last one, if that multiplied for it.
    #[rustfmt::skip]
    fn with_multiplication(&mut self, addition: Op) -> Option<Op> {
        match addition {
            Op::AddConst { dest, a: product, value } => match self.producer_of(product)? {
                Op::Affine { a, factor, offset, .. } => {
                    Some(Op::Affine { dest, a, factor, offset: offset.wrapping_add(value) })
                }
                _ => None,
            },
            Op::Add { dest, a, b } if a != b => {
                self.multiply_and_add(dest, a, b).or_else(|| self.multiply_and_add(dest, b, a))
            }
            _ => None,
        }
    }

    #[rustfmt::skip]
    fn multiply_and_add(&mut self, dest: Slot, product: Slot, addend: Slot) -> Option<Op> {
        match self.producer_of(product)? {
            Op::Mul { a, b, .. } => Some(Op::MulAdd { dest, a, b, addend }),
            Op::Affine { a, factor, offset: 0, .. } => {
                Some(Op::MulAddConst { dest, a, addend, factor })
            }
            _ => None,
        }
    }

    /// The machine has no `gt` and no swap, so compilers invert both operands of `lt`, which turns
    /// their order round. That is undone here.
    fn emit_comparison(&mut self, a: Slot, relation: Relation, right: Value) {
        match self.take_inversions(a, right) {
            Some((a, right)) => {
                self.emit_with_result(|dest| compare(dest, a, relation.mirrored(), right));
            }
            None => self.emit_with_result(|dest| compare(dest, a, relation, right)),
        }
    }

    /// If the last operations inverted both operands, takes them back and returns what they read.
    fn take_inversions(&mut self, a: Slot, right: Value) -> Option<(Slot, Value)> {
        let b = match right {
            Value::Slot(b) => b,
            Value::Const(value) => {
                let original = inverted_into(a, self.producer_of(a)?)?;
                self.retract();
                return Some((original, Value::Const(!value)));
            }
        };

        let original_b = inverted_into(b, self.producer_of(b)?)?;
        let &mut [.., before, _] = self.block() else {
            return None;
        };
        let original_a = inverted_into(a, before)?;

        // Nothing but the comparison may read the first inversion.
        if a < self.free_slot() || a == b || a == original_b {
            return None;
        }
        self.retract();
        self.retract();
        Some((original_a, Value::Slot(original_b)))
    }
}

/// The slot whose inverse `op` puts into `result`, if that is what it does.
#[rustfmt::skip]
fn inverted_into(result: Slot, op: Op) -> Option<Slot> {
    match op {
        Op::Affine { dest, a, factor: -1, offset: -1 } if dest == result => Some(a),
        _ => None,
    }
}

fn relation_of(operator: Binary, dialect: Dialect) -> Option<Relation> {
    match operator {
        Binary::Eq => Some(Relation::Equal),
        Binary::Lt => Some(Relation::Less),
        // In `mwrt`, this number means `le`.
        Binary::Ge if dialect.is_mwrt => Some(Relation::LessOrEqual),
        Binary::Ge => Some(Relation::GreaterOrEqual),
        _ => None,
    }
}

fn is_commutative(operator: Binary) -> bool {
    matches!(
        operator,
        Binary::Add | Binary::Mul | Binary::And | Binary::Or | Binary::Xor
    )
}

#[rustfmt::skip]
fn compare(dest: Slot, a: Slot, relation: Relation, right: Value) -> Op {
    match right {
        Value::Slot(b) => Op::Compare { relation, dest, a, b },
        Value::Const(value) => Op::CompareConst { relation, dest, a, value },
    }
}

fn subtract_from(constant: i64, a: Slot, dest: Slot) -> Op {
    Op::Affine {
        dest,
        a,
        factor: -1,
        offset: constant,
    }
}

#[rustfmt::skip]
fn on_slots(operator: Binary, dest: Slot, a: Slot, b: Slot) -> Op {
    match operator {
        Binary::Add => Op::Add { dest, a, b },
        Binary::Sub => Op::Sub { dest, a, b },
        Binary::Mul => Op::Mul { dest, a, b },
        Binary::Div => Op::Div { dest, a, b },
        Binary::Mod => Op::Mod { dest, a, b },
        Binary::And => Op::And { dest, a, b },
        Binary::Or => Op::Or { dest, a, b },
        Binary::Xor => Op::Xor { dest, a, b },
        _ => Op::Binary { operator, dest, a, b },
    }
}

#[rustfmt::skip]
fn on_constant(operator: Binary, dest: Slot, a: Slot, value: i64, dialect: Dialect) -> Op {
    let power = PowerOfTwo::new(value);
    let divisor = Divisor64::new(value);
    match operator {
        Binary::Add => Op::AddConst { dest, a, value },
        Binary::Sub => Op::AddConst { dest, a, value: value.wrapping_neg() },
        Binary::Mul => Op::Affine { dest, a, factor: value, offset: 0 },
        Binary::Div if let Some(divisor) = power => Op::DivPower { dest, a, divisor },
        Binary::Mod if let Some(divisor) = power => Op::ModPower { dest, a, divisor },
        Binary::Div if let Some(divisor) = divisor => Op::DivConst { dest, a, divisor },
        Binary::Mod if let Some(divisor) = divisor => Op::ModConst { dest, a, divisor },
        Binary::And => Op::AndConst { dest, a, value },
        Binary::Or => Op::OrConst { dest, a, value },
        Binary::Xor => Op::XorConst { dest, a, value },
        Binary::Lsl => {
            let factor = 1 << (value as u32 % dialect.word_bits());
            Op::Affine { dest, a, factor, offset: 0 }
        }
        Binary::Lsr => Op::LsrConst { dest, a, value },
        Binary::Asr => Op::AsrConst { dest, a, value },
        _ => Op::BinaryConst { operator, dest, a, value },
    }
}
