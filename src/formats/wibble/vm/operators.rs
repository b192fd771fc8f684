//! The operators, on words that are held sign-extended to 64 bits.

use super::trap::RunError;
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::{Binary, Unary};

#[inline(always)]
pub(super) fn unary(operator: Unary, a: i64, dialect: Dialect) -> i64 {
    match operator {
        Unary::Not => (a == 0).into(),
        Unary::Neg => dialect.wrap(a.wrapping_neg()),
        Unary::Inv => !a,
    }
}

#[inline(always)]
pub(super) fn binary(operator: Binary, a: i64, b: i64, dialect: Dialect) -> Result<i64, RunError> {
    let spare_bits = i64::BITS - dialect.word_bits();
    let most_negative = i64::MIN >> spare_bits;
    let word_mask = u64::MAX >> spare_bits;
    let shift = b as u32 & (dialect.word_bits() - 1);

    let result = match operator {
        Binary::Add => a.wrapping_add(b),
        Binary::Sub => a.wrapping_sub(b),
        Binary::Mul => a.wrapping_mul(b),
        Binary::Div | Binary::Mod if b == 0 => return Err(RunError::Arithmetic),
        Binary::Div | Binary::Mod if b == -1 && a == most_negative => {
            return Err(RunError::DivisionOverflow);
        }
        Binary::Div => a.wrapping_div(b),
        Binary::Mod => a.wrapping_rem(b),
        Binary::Eq => (a == b).into(),
        Binary::Lt => (a < b).into(),
        // In `mwrt`, this number means `le`.
        Binary::Ge if dialect.is_mwrt => (a <= b).into(),
        Binary::Ge => (a >= b).into(),
        Binary::Or => a | b,
        Binary::And => a & b,
        Binary::Xor => a ^ b,
        Binary::Lsl => a << shift,
        Binary::Lsr => ((a as u64 & word_mask) >> shift) as i64,
        Binary::Asr => a >> shift,
    };
    Ok(dialect.wrap(result))
}
