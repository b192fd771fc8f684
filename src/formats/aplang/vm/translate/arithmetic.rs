//! Choosing operations for arithmetic and conversions, by type and by constant operands.

use super::node::Operand;
use super::select::Selector;
use crate::formats::aplang::isa::{Inverted, Operator};
use crate::formats::aplang::module::Kind;
use crate::formats::aplang::vm::math::Unary;
use crate::formats::aplang::vm::op::{OneSlot, Op, Slot, SlotAndConst, TwoSlots};
use crate::formats::aplang::vm::order::Outcomes;
use crate::vm::{Divisor64, NumberType, PowerOfTwo};

/// Ones in all the bits that a type has.
fn width_mask(ty: NumberType) -> u64 {
    u64::MAX >> (u64::BITS - ty.bits())
}

impl Selector<'_, '_> {
    pub(super) fn math(
        &mut self,
        operator: Operator,
        ty: NumberType,
        d: Slot,
        a: Operand,
        b: Operand,
    ) {
        use Operator::{Add, And, Mul, Or, Shl, Sub, Xor};

        // Constants are quickest on the right.
        let commutes = matches!(operator, Add | Mul | And | Or | Xor);
        if commutes && matches!((a, b), (Operand::Const(_), Operand::Slot(_))) {
            return self.math(operator, ty, d, b, a);
        }

        // A shift to the left is a multiplication, and a difference is a sum.
        match (operator, b) {
            (Shl, Operand::Const(count)) => {
                let factor = 1 << (count as u32 % ty.bits());
                return self.math(Mul, ty, d, a, Operand::Const(factor));
            }
            (Sub, Operand::Const(value)) => {
                let operand = Inverted::Number(Kind::of(ty));
                let negated = Unary::Invert {
                    operand,
                    negate: true,
                }
                .apply(value);
                return self.math(Add, ty, d, a, Operand::Const(negated));
            }
            _ => {}
        }

        // The low bits of these do not depend on the high bits, so a narrow type can use wide ones.
        if matches!(operator, Add | Sub | Mul) && ty.bits() < u32::BITS {
            self.math(operator, NumberType::I64, d, a, b);
            return self.sign_extend(ty, OneSlot { d, a: d });
        }

        let a = self.first_slot(a);
        if let Operand::Const(value) = b
            && let Some(op) = self.math_with_const(operator, ty, SlotAndConst { d, a, value })
        {
            return self.emit(op);
        }
        let b = self.second_slot(b);
        self.emit(math_on_slots(operator, ty, TwoSlots { d, a, b }));
    }

    /// Returns the last operation for an operator with a constant, if it has a form for that.
    fn math_with_const(
        &mut self,
        operator: Operator,
        ty: NumberType,
        operands: SlotAndConst,
    ) -> Option<Op> {
        use Operator::{Add, And, Div, Mul, Or, Rem, Shr, UnsignedShr, WholeDiv, Xor};
        Some(match (operator, Kind::of(ty)) {
            (Add, Kind::I32) => Op::AddConst32(operands),
            (Add, Kind::I64) => Op::AddConst64(operands),
            (Add, Kind::F64) => Op::AddConstF64(operands),
            (Mul, Kind::I32) => Op::MulConst32(operands),
            (Mul, Kind::I64) => Op::MulConst64(operands),
            (Mul, Kind::F64) => Op::MulConstF64(operands),
            (Div, Kind::F64) => Op::DivConstF64(operands),
            (_, Kind::F32 | Kind::F64) => return None,
            (And, _) => Op::AndConst(operands),
            (Or, _) => Op::OrConst(operands),
            (Xor, _) => Op::XorConst(operands),
            (Shr | UnsignedShr, _) => shift_right(operator, ty, operands),
            (Div | WholeDiv | Rem, _) => self.divide_by_const(operator, ty, operands)?,
            _ => return None,
        })
    }

    fn divide_by_const(
        &mut self,
        operator: Operator,
        ty: NumberType,
        operands: SlotAndConst,
    ) -> Option<Op> {
        let SlotAndConst { d, a, value } = operands;
        let is_remainder = operator == Operator::Rem;
        let mut slots = OneSlot { d, a };

        if let Some(power) = PowerOfTwo::new(value as i64) {
            let with_value = |value| SlotAndConst { d, a, value };
            return Some(match (is_remainder, ty.is_signed_integer()) {
                (true, true) => Op::RemPowerOfTwo(slots, power),
                (true, false) => Op::AndConst(with_value(value - 1)),
                (false, true) => Op::DivPowerOfTwo(slots, power),
                (false, false) => {
                    shift_right(Operator::UnsignedShr, ty, with_value(value.ilog2().into()))
                }
            });
        }

        // Without its sign extension, an unsigned number of up to 32 bits is a positive signed one.
        if ty == NumberType::U64 {
            return None;
        }
        let divisor = Divisor64::new(value as i64)?;
        if !ty.is_signed_integer() {
            let [spare, _] = self.scratch;
            let value = width_mask(ty);
            self.emit(Op::AndConst(SlotAndConst { d: spare, a, value }));
            slots.a = spare;
        }

        let number = self.out.divisors.len() as u32;
        self.out.divisors.push(divisor);
        Some(if is_remainder {
            Op::RemConst(slots, number)
        } else {
            Op::DivConst(slots, number)
        })
    }

    pub(super) fn compare(
        &mut self,
        ty: NumberType,
        outcomes: Outcomes,
        d: Slot,
        a: Operand,
        b: Operand,
    ) {
        if !ty.is_signed_integer() {
            let slots = self.two_slots(d, a, b);
            return self.emit(Op::CompareAny(ty, outcomes, slots));
        }

        if let (Operand::Slot(a), Operand::Const(value)) = (a, b)
            && let Ok(value) = i32::try_from(value as i64)
        {
            return self.emit(Op::CompareConst(outcomes, OneSlot { d, a }, value));
        }
        let slots = self.two_slots(d, a, b);
        self.emit(Op::Compare(outcomes, slots));
    }

    pub(super) fn unary(&mut self, unary: Unary, d: Slot, a: Operand) {
        let a = self.first_slot(a);
        match unary {
            Unary::Convert { from, to } => self.convert(from, to, OneSlot { d, a }),
            Unary::Invert {
                operand: Inverted::Number(kind),
                negate,
            } => {
                let ty = kind.number_type();
                if ty.is_float() {
                    let value = 1 << (ty.bits() - 1);
                    self.emit(Op::XorConst(SlotAndConst { d, a, value }));
                } else {
                    let operator = if negate { Operator::Mul } else { Operator::Xor };
                    let minus_one = Operand::Const(u64::MAX);
                    self.math(operator, ty, d, Operand::Slot(a), minus_one);
                }
            }
            Unary::Invert {
                operand: Inverted::Boolean,
                ..
            } => {
                self.emit(Op::AndConst(SlotAndConst { d, a, value: 1 }));
                self.emit(Op::XorConst(SlotAndConst { d, a: d, value: 1 }));
            }
        }
    }

    /// Converts between two types that hold a value in different bits.
    fn convert(&mut self, from: NumberType, to: NumberType, slots: OneSlot) {
        let OneSlot { d, a } = slots;
        let are_integers = !from.is_float() && !to.is_float();
        let op = match (from, to) {
            _ if are_integers && to.bits() < from.bits() => return self.sign_extend(to, slots),
            // Only an unsigned integer changes when it widens.
            _ if are_integers => Op::AndConst(SlotAndConst {
                d,
                a,
                value: width_mask(from),
            }),
            (_, NumberType::F64) if from.is_signed_integer() => Op::SignedToF64(slots),
            (NumberType::F64, NumberType::I32) => Op::F64To32(slots),
            (NumberType::F64, NumberType::I64) => Op::F64To64(slots),
            _ => Op::Unary(Unary::Convert { from, to }, slots),
        };
        self.emit(op);
    }

    fn sign_extend(&mut self, ty: NumberType, slots: OneSlot) {
        self.emit(Op::SignExtend((u64::BITS - ty.bits()) as u8, slots));
    }
}

/// The operation for a shift to the right by the constant of `operands`.
fn shift_right(operator: Operator, ty: NumberType, operands: SlotAndConst) -> Op {
    let count = operands.value as u32 % ty.bits();

    // With a count of 0 no zero is shifted in, and the value keeps its sign extension.
    let keeps_sign = count == 0 || (operator == Operator::Shr && ty.is_signed_integer());
    let value = if keeps_sign {
        u64::MAX
    } else {
        width_mask(ty) >> count
    };
    Op::ShrConst(count as u8, SlotAndConst { value, ..operands })
}

fn math_on_slots(operator: Operator, ty: NumberType, slots: TwoSlots) -> Op {
    use NumberType::{F32, F64, I32, I64, U32, U64};
    use Operator::*;
    match (operator, ty) {
        (Add, I32 | U32) => Op::Add32(slots),
        (Add, I64 | U64) => Op::Add64(slots),
        (Add, F32) => Op::AddF32(slots),
        (Add, F64) => Op::AddF64(slots),
        (Sub, I32 | U32) => Op::Sub32(slots),
        (Sub, I64 | U64) => Op::Sub64(slots),
        (Sub, F32) => Op::SubF32(slots),
        (Sub, F64) => Op::SubF64(slots),
        (Mul, I32 | U32) => Op::Mul32(slots),
        (Mul, I64 | U64) => Op::Mul64(slots),
        (Mul, F32) => Op::MulF32(slots),
        (Mul, F64) => Op::MulF64(slots),
        (Div | WholeDiv, I32) => Op::Div32(slots),
        (Div | WholeDiv, I64) => Op::Div64(slots),
        (Div | WholeDiv, U32) => Op::UnsignedDiv32(slots),
        (Div | WholeDiv, U64) => Op::UnsignedDiv64(slots),
        (Div, F32) => Op::DivF32(slots),
        (Div, F64) => Op::DivF64(slots),
        (Rem, I32) => Op::Rem32(slots),
        (Rem, I64) => Op::Rem64(slots),
        (Rem, U32) => Op::UnsignedRem32(slots),
        (Rem, U64) => Op::UnsignedRem64(slots),
        (And, _) => Op::And(slots),
        (Or, _) => Op::Or(slots),
        (Xor, _) => Op::Xor(slots),
        (Shl, I32 | U32) => Op::Shl32(slots),
        (Shl, I64 | U64) => Op::Shl64(slots),
        (Shr, I32) => Op::Shr32(slots),
        (Shr, I64) => Op::Shr64(slots),
        (Shr, U32) | (UnsignedShr, I32 | U32) => Op::UnsignedShr32(slots),
        (Shr, U64) | (UnsignedShr, I64 | U64) => Op::UnsignedShr64(slots),
        (LogicalAnd, _) => Op::LogicalAnd(slots),
        (LogicalOr, _) => Op::LogicalOr(slots),
        _ => Op::Math(operator, ty, slots),
    }
}
