//! The operators, on words that are held sign-extended to 64 bits.

use super::fault::Stop;
use crate::formats::wibble::isa::{Binary, Unary};
use crate::formats::wibble::module::Dialect;

#[inline(always)]
pub(super) fn unary(operator: Unary, a: i64, dialect: Dialect) -> i64 {
    match operator {
        Unary::Not => (a == 0).into(),
        Unary::Neg => dialect.wrap(a.wrapping_neg()),
        Unary::Inv => !a,
    }
}

#[inline(always)]
pub(super) fn binary(operator: Binary, a: i64, b: i64, dialect: Dialect) -> Result<i64, Stop> {
    let spare = 64 - dialect.word_bits();
    let shift = b as u32 & (dialect.word_bits() - 1);
    Ok(dialect.wrap(match operator {
        Binary::Add => a.wrapping_add(b),
        Binary::Sub => a.wrapping_sub(b),
        Binary::Mul => a.wrapping_mul(b),
        Binary::Div | Binary::Mod if b == 0 || b == -1 && a == i64::MIN >> spare => {
            return Err(Stop::Arithmetic);
        }
        Binary::Div => a.wrapping_div(b),
        Binary::Mod => a.wrapping_rem(b),
        Binary::Eq => (a == b).into(),
        Binary::Lt => (a < b).into(),
        Binary::Ge if dialect.mwrt => (a <= b).into(),
        Binary::Ge => (a >= b).into(),
        Binary::Or => a | b,
        Binary::And => a & b,
        Binary::Xor => a ^ b,
        Binary::Lsl => a << shift,
        Binary::Lsr => ((a as u64 & u64::MAX >> spare) >> shift) as i64,
        Binary::Asr => a >> shift,
    }))
}
