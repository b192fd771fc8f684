//! The native functions on integers of any size, which are byte arrays in little-endian two's
//! complement.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::fault::Stop;
use super::machine::Machine;
use super::natives::{Answer, decimal};
use crate::formats::wibble::natives::Native;

/// The word operations of multiplying, dividing or converting numbers of these sizes, at worst.
fn quadratic(bytes: usize, other_bytes: usize) -> usize {
    bytes.div_ceil(8).saturating_mul(other_bytes.div_ceil(8))
}

fn shortest(number: BigInt) -> Vec<u8> {
    if number.is_zero() {
        vec![0]
    } else {
        number.to_signed_bytes_le()
    }
}

impl Machine<'_, '_> {
    pub(super) fn on_big_integers(
        &mut self,
        native: Native,
        a: i64,
        b: i64,
    ) -> Result<Answer, Stop> {
        if native == Native::BigFromInt {
            return Ok(Answer::Array(shortest(a.into())));
        }
        let left = self.memory.bytes(a)?;
        let right = if native.effect().0 == 2 {
            self.memory.bytes(b)?
        } else {
            &[]
        };
        let beyond_reading = match native {
            Native::BigMul | Native::BigDivmod => quadratic(left.len(), right.len()),
            Native::BigToString | Native::BigFromString => quadratic(left.len(), left.len()),
            _ => 0,
        };
        self.fuel
            .spend_on_work(beyond_reading.saturating_add(left.len() + right.len()))?;
        if native == Native::BigFromString {
            let number = decimal(left).and_then(|text| text.parse().ok());
            return Ok(Answer::MaybeArray(number.map(shortest)));
        }
        let [p, q] = [left, right].map(BigInt::from_signed_bytes_le);
        Ok(match native {
            Native::BigToInt => Answer::MaybeWord(p.to_i64().filter(|&it| self.dialect.fits(it))),
            Native::BigAdd => Answer::Array(shortest(p + q)),
            Native::BigSub => Answer::Array(shortest(p - q)),
            Native::BigMul => Answer::Array(shortest(p * q)),
            Native::BigDivmod if q.is_zero() => return Err(Stop::Arithmetic),
            Native::BigDivmod => {
                let quotient = &p / &q;
                let remainder = p - &quotient * q;
                Answer::Arrays(shortest(quotient), shortest(remainder))
            }
            Native::BigNeg => Answer::Array(shortest(-p)),
            Native::BigCompare => Answer::Word(p.cmp(&q) as i64),
            _ => Answer::Array(p.to_string().into()),
        })
    }
}
