//! The operators and the text form of numbers.

use std::cmp::Ordering;

use super::value::Value;
use crate::formats::wickit::isa::Op;
use crate::vm::{Arithmetic, NumberType};

pub(super) type Number = (NumberType, u64);

pub(super) enum Refusal {
    DivisionByZero,
    NeedsInteger,
}

/// The wider type, with floats above integers, and unsigned above signed at one width.
#[inline]
fn common(a: NumberType, b: NumberType) -> NumberType {
    std::cmp::max_by_key(a, b, |ty| {
        (ty.is_float(), ty.bits(), !ty.is_signed_integer())
    })
}

pub(super) fn needs_integers(op: Op) -> bool {
    matches!(
        op.without_assignment().unwrap_or(op),
        Op::And | Op::Or | Op::Xor | Op::Shl | Op::Shr | Op::Not
    )
}

/// The result of a comparison, or `None` if `op` is none. Unordered values are only unequal.
#[inline(always)]
pub(super) fn decide(op: Op, order: Option<Ordering>) -> Option<bool> {
    Some(match op {
        Op::Equ => order.is_some_and(Ordering::is_eq),
        Op::Neq => order.is_none_or(Ordering::is_ne),
        Op::Grt => order.is_some_and(Ordering::is_gt),
        Op::Lst => order.is_some_and(Ordering::is_lt),
        Op::Gte => order.is_some_and(Ordering::is_ge),
        Op::Lte => order.is_some_and(Ordering::is_le),
        _ => return None,
    })
}

pub(super) fn binary(op: Op, (left, a): Number, (right, b): Number) -> Result<Value, Refusal> {
    let plain = op.without_assignment().unwrap_or(op);
    let mut ty = common(left, right);
    let (x, y) = (left.convert(a, ty), right.convert(b, ty));
    let arithmetic = |operation| ty.apply(operation, x, y).ok_or(Refusal::DivisionByZero);
    let bits = match plain {
        Op::Add => arithmetic(Arithmetic::Add)?,
        Op::Sub => arithmetic(Arithmetic::Sub)?,
        Op::Mul => arithmetic(Arithmetic::Mul)?,
        Op::Div => arithmetic(Arithmetic::Div)?,
        Op::Mod => arithmetic(Arithmetic::Rem)?,
        _ if ty.is_float() && needs_integers(plain) => return Err(Refusal::NeedsInteger),
        Op::And => x & y,
        Op::Or => x | y,
        Op::Xor => x ^ y,
        Op::Shl | Op::Shr => {
            ty = left;
            let count = b as u32 & (left.bits() - 1);
            if plain == Op::Shl {
                a << count
            } else {
                (left.integer(a) >> count) as u64
            }
        }
        _ => {
            let order = if ty.is_float() {
                ty.compare(x, y)
            } else {
                Some(left.integer(a).cmp(&right.integer(b)))
            };
            return Ok(Value::bool(decide(plain, order) == Some(true)));
        }
    };
    Ok(if plain == op {
        Value::number(ty, bits)
    } else {
        Value::number(left, ty.convert(bits, left))
    })
}

pub(super) fn unary(op: Op, (ty, a): Number) -> Value {
    let by_one = |operation| {
        ty.apply(operation, a, NumberType::U8.convert(1, ty))
            .unwrap_or(a)
    };
    let bits = match op {
        Op::Neg if ty.is_float() => a ^ 1 << (ty.bits() - 1),
        Op::Neg => a.wrapping_neg(),
        Op::Not => !a,
        Op::Inc => by_one(Arithmetic::Add),
        Op::Dec => by_one(Arithmetic::Sub),
        _ => a,
    };
    Value::number(ty, bits)
}

/// A float is the shortest decimal that reads back the same, with a point and no exponent.
pub(super) fn text((ty, bits): Number) -> String {
    let digits = match ty {
        NumberType::F32 => f32::from_bits(bits as u32).to_string(),
        NumberType::F64 => f64::from_bits(bits).to_string(),
        _ => return ty.integer(bits).to_string(),
    };
    if ty.float(bits).is_finite() && !digits.contains('.') {
        digits + ".0"
    } else {
        digits
    }
}
