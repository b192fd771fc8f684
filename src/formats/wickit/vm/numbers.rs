//! The operators and the text form of numbers.

use std::cmp::Ordering;

use super::value::Value;
use crate::formats::wickit::isa::Opcode;
use crate::vm::{Arithmetic, NumberType};

/// A value that is known to be a number.
#[derive(Clone, Copy)]
pub(super) struct Number {
    pub ty: NumberType,
    pub bits: u64,
}

impl Number {
    #[inline(always)]
    pub(super) fn of(value: Value) -> Option<Number> {
        Some(Number {
            ty: value.tag.number_type()?,
            bits: value.bits,
        })
    }

    #[inline(always)]
    fn integer(self) -> i128 {
        self.ty.integer(self.bits)
    }

    /// Its text form. A float is the shortest decimal that reads back the same, with a point and
    /// no exponent.
    pub(super) fn text(self) -> String {
        let mut text = match self.ty {
            NumberType::F32 => f32::from_bits(self.bits as u32).to_string(),
            NumberType::F64 => f64::from_bits(self.bits).to_string(),
            _ => return self.integer().to_string(),
        };
        if self.ty.float(self.bits).is_finite() && !text.contains('.') {
            text += ".0";
        }
        text
    }
}

/// Why an operator has no result for two numbers.
pub(super) enum OperatorError {
    DivisionByZero,
    NeedsInteger,
}

/// The type in which two numbers meet: the wider, with floats above integers, and unsigned above
/// signed at one width.
#[inline]
fn common_type(lhs: NumberType, rhs: NumberType) -> NumberType {
    std::cmp::max_by_key(lhs, rhs, |ty| {
        (ty.is_float(), ty.bits(), !ty.is_signed_integer())
    })
}

/// Whether floats lack this operator.
pub(super) fn needs_integers(operator: Opcode) -> bool {
    matches!(
        operator.without_assignment(),
        Opcode::And | Opcode::Or | Opcode::Xor | Opcode::Shl | Opcode::Shr | Opcode::Not
    )
}

/// Whether a comparison holds for values in this order. Unordered values are only unequal.
#[inline(always)]
pub(super) fn comparison_holds(comparison: Opcode, order: Option<Ordering>) -> bool {
    match comparison {
        Opcode::Equ => order.is_some_and(Ordering::is_eq),
        Opcode::Neq => order.is_none_or(Ordering::is_ne),
        Opcode::Grt => order.is_some_and(Ordering::is_gt),
        Opcode::Lst => order.is_some_and(Ordering::is_lt),
        Opcode::Gte => order.is_some_and(Ordering::is_ge),
        Opcode::Lte => order.is_some_and(Ordering::is_le),
        _ => false,
    }
}

/// Orders two numbers of any types. Returns `None` if either is NaN.
pub(super) fn order(lhs: Number, rhs: Number) -> Option<Ordering> {
    let ty = common_type(lhs.ty, rhs.ty);
    if ty.is_float() {
        return ty.compare(lhs.ty.convert(lhs.bits, ty), rhs.ty.convert(rhs.bits, ty));
    }

    // Two integers compare by their true values, so -1 is less than an unsigned 1.
    Some(lhs.integer().cmp(&rhs.integer()))
}

/// Applies any binary operator but `[]`.
pub(super) fn binary(operator: Opcode, lhs: Number, rhs: Number) -> Result<Value, OperatorError> {
    let plain = operator.without_assignment();
    let mut ty = common_type(lhs.ty, rhs.ty);
    let left = lhs.ty.convert(lhs.bits, ty);
    let right = rhs.ty.convert(rhs.bits, ty);

    let arithmetic = |operation| {
        ty.apply(operation, left, right)
            .ok_or(OperatorError::DivisionByZero)
    };
    let bits = match plain {
        Opcode::Add => arithmetic(Arithmetic::Add)?,
        Opcode::Sub => arithmetic(Arithmetic::Sub)?,
        Opcode::Mul => arithmetic(Arithmetic::Mul)?,
        Opcode::Div => arithmetic(Arithmetic::Div)?,
        Opcode::Mod => arithmetic(Arithmetic::Rem)?,
        _ if ty.is_float() && needs_integers(plain) => return Err(OperatorError::NeedsInteger),
        Opcode::And => left & right,
        Opcode::Or => left | right,
        Opcode::Xor => left ^ right,
        Opcode::Shl | Opcode::Shr => {
            ty = lhs.ty;
            shift(plain, lhs, rhs)
        }
        comparison => return Ok(Value::bool(comparison_holds(comparison, order(lhs, rhs)))),
    };

    if plain == operator {
        return Ok(Value::number(ty, bits));
    }

    // `+=` and its like give the type of their left operand.
    Ok(Value::number(lhs.ty, ty.convert(bits, lhs.ty)))
}

/// Shifts `value` in its own type. The count is masked to that type's width.
#[inline(always)]
fn shift(operator: Opcode, value: Number, count: Number) -> u64 {
    let count = count.bits as u32 & (value.ty.bits() - 1);
    if operator == Opcode::Shl {
        value.bits << count
    } else {
        (value.integer() >> count) as u64
    }
}

/// Applies a unary operator. The result has the operand's type, and wraps.
pub(super) fn unary(operator: Opcode, Number { ty, bits }: Number) -> Value {
    let by_one = |operation| {
        let one = NumberType::U8.convert(1, ty);
        ty.apply(operation, bits, one).unwrap_or(bits)
    };
    let sign_bit = 1 << (ty.bits() - 1);

    let result = match operator {
        Opcode::Neg if ty.is_float() => bits ^ sign_bit,
        Opcode::Neg => bits.wrapping_neg(),
        Opcode::Not => !bits,
        Opcode::Inc => by_one(Arithmetic::Add),
        Opcode::Dec => by_one(Arithmetic::Sub),
        _ => bits,
    };
    Value::number(ty, result)
}
