//! MATH, INV and CONV on values as the VM holds them.

use std::cmp::Ordering;

use super::trap::RunError;
use crate::formats::aplang::isa::{Condition, Inverted, Operator};
use crate::formats::aplang::module::Kind;
use crate::vm::{Arithmetic, NumberType};

/// Cuts a result to its width. The VM holds even an unsigned integer sign-extended.
#[inline(always)]
fn normalise(ty: NumberType, bits: u64) -> u64 {
    Kind::of(ty).number_type().wrap(bits)
}

/// Works out `a operator b` for operands of type `ty`.
#[inline(never)]
pub(super) fn apply(operator: Operator, ty: NumberType, a: u64, b: u64) -> Result<u64, RunError> {
    let arithmetic = |operation| ty.apply(operation, a, b).ok_or(RunError::DivideByZero);
    // A shift uses only the low bits of its count.
    let count = b as u32 & (ty.bits() - 1);

    let bits = match operator {
        Operator::Add => arithmetic(Arithmetic::Add)?,
        Operator::Sub => arithmetic(Arithmetic::Sub)?,
        Operator::Mul => arithmetic(Arithmetic::Mul)?,
        Operator::WholeDiv if ty.is_float() => {
            let quotient = ty.float(arithmetic(Arithmetic::Div)?);
            ty.round(quotient.trunc())
        }
        Operator::Div | Operator::WholeDiv => arithmetic(Arithmetic::Div)?,
        Operator::Rem => arithmetic(Arithmetic::Rem)?,
        Operator::Pow if ty.is_float() => ty.round(ty.float(a).powf(ty.float(b))),
        Operator::Pow => {
            let exponent = u64::try_from(ty.integer(b)).map_err(|_| RunError::NegativeExponent)?;
            power(a, exponent)
        }
        Operator::Or => a | b,
        Operator::And => a & b,
        Operator::Xor => a ^ b,
        Operator::Shr if ty.is_signed_integer() => (a as i64 >> count) as u64,
        Operator::Shr | Operator::UnsignedShr => {
            let mask = u64::MAX >> (u64::BITS - ty.bits());
            (a & mask) >> count
        }
        Operator::Shl => a << count,
        Operator::LogicalOr => (a != 0 || b != 0).into(),
        Operator::LogicalAnd => (a != 0 && b != 0).into(),
        Operator::Cmp => {
            // A NaN compares as greater. The result is an integer whatever `ty` is.
            let order = ty.compare(a, b).unwrap_or(Ordering::Greater);
            return Ok(order as i64 as u64);
        }
        Operator::Eq | Operator::Ne | Operator::Lt | Operator::Le | Operator::Gt | Operator::Ge => {
            ty.compare(a, b)
                .is_some_and(|order| Condition::of(operator).holds(order as i64, 0))
                .into()
        }
    };
    Ok(normalise(ty, bits))
}

/// Raises to a power by repeated squaring, and wraps on overflow.
fn power(mut base: u64, mut exponent: u64) -> u64 {
    let mut result: u64 = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = result.wrapping_mul(base);
        }
        base = base.wrapping_mul(base);
        exponent >>= 1;
    }
    result
}

/// Negates or complements `a`. For a float, both flip the sign bit.
pub(super) fn invert(operand: Inverted, negate: bool, a: u64) -> u64 {
    let ty = operand.kind().number_type();
    match operand {
        Inverted::Boolean => !a & 1,
        _ if ty.is_float() => a ^ (1 << (ty.bits() - 1)),
        _ if negate => ty.wrap(a.wrapping_neg()),
        _ => !a,
    }
}

pub(super) fn convert(from: NumberType, to: NumberType, a: u64) -> u64 {
    normalise(to, from.convert(a, to))
}

/// An instruction that computes a number from one other.
#[derive(Clone, Copy, Debug)]
pub(super) enum Unary {
    Invert { operand: Inverted, negate: bool },
    Convert { from: NumberType, to: NumberType },
}

impl Unary {
    #[inline(never)]
    pub(super) fn apply(self, a: u64) -> u64 {
        match self {
            Unary::Invert { operand, negate } => invert(operand, negate, a),
            Unary::Convert { from, to } => convert(from, to, a),
        }
    }
}
