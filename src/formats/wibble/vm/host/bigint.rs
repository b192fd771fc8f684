//! The native functions on integers of any size, which are byte arrays in little-endian two's
//! complement.

use num_bigint::BigInt;
use num_traits::{ToPrimitive, Zero};

use super::{Arguments, Returned, parse_decimal};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::vm::machine::Machine;
use crate::formats::wibble::vm::trap::{RunError, Trap};

impl Machine<'_, '_> {
    pub(super) fn call_on_big_integers(
        &mut self,
        native: Native,
        arguments: Arguments,
    ) -> Result<Returned, Trap> {
        if native == Native::BigFromInt {
            return Ok(Returned::Array(to_bytes(arguments[0].into())));
        }

        // Every other function takes one array or two, and pays before it starts.
        let left = self.memory.bytes(arguments[0])?;
        let right = match native.effect().pops {
            2 => self.memory.bytes(arguments[1])?,
            _ => &[],
        };
        self.fuel
            .spend_on_work(cost(native, left.len(), right.len()))?;

        if native == Native::BigFromString {
            return Ok(Returned::MaybeArray(parse_decimal(left).map(to_bytes)));
        }

        let left = BigInt::from_signed_bytes_le(left);
        let right = BigInt::from_signed_bytes_le(right);
        Ok(match native {
            Native::BigToInt => {
                Returned::MaybeWord(left.to_i64().filter(|&word| self.dialect.fits(word)))
            }
            Native::BigAdd => Returned::Array(to_bytes(left + right)),
            Native::BigSub => Returned::Array(to_bytes(left - right)),
            Native::BigMul => Returned::Array(to_bytes(left * right)),
            Native::BigDivmod if right.is_zero() => return Err(RunError::Arithmetic.into()),
            Native::BigDivmod => {
                let quotient = &left / &right;
                let remainder = left - &quotient * right;
                Returned::TwoArrays([to_bytes(quotient), to_bytes(remainder)])
            }
            Native::BigNeg => Returned::Array(to_bytes(-left)),
            Native::BigCompare => Returned::Word(left.cmp(&right) as i64),
            Native::BigToString => Returned::Array(left.to_string().into()),
            _ => unreachable!("{native:?} is in another module, or handled above"),
        })
    }
}

/// A bound on the work of a function whose arguments have these sizes in bytes.
fn cost(native: Native, left: usize, right: usize) -> usize {
    // Multiplying, dividing and converting can each take a step for every pair of words.
    let words = |bytes: usize| bytes.div_ceil(size_of::<u64>());
    let arithmetic = match native {
        Native::BigMul | Native::BigDivmod => words(left).saturating_mul(words(right)),
        Native::BigToString | Native::BigFromString => words(left).saturating_mul(words(left)),
        _ => 0,
    };
    arithmetic.saturating_add(left + right)
}

/// A result has the fewest bytes that hold it, but at least one.
fn to_bytes(number: BigInt) -> Vec<u8> {
    if number.is_zero() {
        vec![0]
    } else {
        number.to_signed_bytes_le()
    }
}
