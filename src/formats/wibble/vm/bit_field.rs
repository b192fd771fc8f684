//! Indices that a shift, a mask or a division by a power of two takes from a word.
//!
//! An object has few slots, so every larger table is split into pages or buckets and reached in
//! this way.

use super::op::{Op, Slot};
use crate::formats::wibble::dialect::Dialect;
use crate::vm::PowerOfTwo;

const ALL_BITS: i64 = -1;

/// Some of the bits of the word in `slot`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct BitField {
    pub slot: Slot,
    shift: u8,
    /// The bits that are kept after the shift.
    mask: i64,
    /// What is first added to a negative word, so that a division rounds toward zero.
    bias: u32,
}

impl BitField {
    /// Returns the field that `op` computes, if it computes one.
    pub(super) fn computed_by(op: Op, dialect: Dialect) -> Option<Self> {
        let bias_of = |divisor: PowerOfTwo| u32::try_from(divisor.low_bits).ok();
        let shift_of = |count: i64| count as u32 % dialect.word_bits();

        Some(match op {
            Op::AndConst { a, value, .. } => BitField::new(a, 0, value, 0),
            Op::AsrConst { a, value, .. } => BitField::new(a, shift_of(value), ALL_BITS, 0),
            Op::LsrConst { a, value, .. } => {
                // The mask drops the copies of the sign that come in from the top.
                let shift = shift_of(value);
                let spare_bits = i64::BITS - dialect.word_bits();
                let mask = u64::MAX >> (spare_bits + shift);
                BitField::new(a, shift, dialect.wrap(mask as i64), 0)
            }
            Op::DivPower { a, divisor, .. } => {
                let shift = divisor.low_bits.count_ones();
                BitField::new(a, shift, ALL_BITS, bias_of(divisor)?)
            }
            Op::ModPower { a, divisor, .. } => {
                BitField::new(a, 0, divisor.low_bits, bias_of(divisor)?)
            }
            _ => return None,
        })
    }

    fn new(slot: Slot, shift: u32, mask: i64, bias: u32) -> Self {
        BitField {
            slot,
            shift: shift as u8,
            mask,
            bias,
        }
    }

    /// Returns the field's value in `word`.
    #[inline(always)]
    pub(super) fn extract(&self, word: i64) -> i64 {
        let sign = word >> (i64::BITS - 1);
        let bias = sign & i64::from(self.bias);
        if bias == 0 {
            return (word >> self.shift) & self.mask;
        }

        // Dividing a negative word gives no index above 0, so this nearly always ends in a trap.
        std::hint::cold_path();
        let bits = ((word + bias) >> self.shift) & self.mask;

        // A remainder gives the bias back. For a quotient, the shift leaves none of it.
        bits - (bias >> self.shift)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::wibble::isa::Binary;
    use crate::formats::wibble::vm::operators::binary;

    /// The operations that compute a field with the constant `value`, and their operators.
    #[rustfmt::skip]
    fn operations(value: i64) -> Vec<(Binary, Op)> {
        let mut operations = vec![
            (Binary::And, Op::AndConst { dest: 0, a: 0, value }),
            (Binary::Lsr, Op::LsrConst { dest: 0, a: 0, value }),
            (Binary::Asr, Op::AsrConst { dest: 0, a: 0, value }),
        ];
        if let Some(divisor) = PowerOfTwo::new(value) {
            operations.push((Binary::Div, Op::DivPower { dest: 0, a: 0, divisor }));
            operations.push((Binary::Mod, Op::ModPower { dest: 0, a: 0, divisor }));
        }
        operations
    }

    #[test]
    fn extracts_what_the_operator_computes() {
        let words = [
            i64::MIN,
            i32::MIN.into(),
            -65,
            -64,
            -63,
            -1,
            0,
            1,
            63,
            64,
            i64::MAX,
        ];
        let constants = [-64, -1, 0, 1, 2, 6, 31, 32, 63, 64, 1 << 30];

        for is_64_bit in [false, true] {
            let dialect = Dialect {
                is_64_bit,
                is_mwrt: false,
            };
            for value in constants {
                for (operator, op) in operations(value) {
                    let field = BitField::computed_by(op, dialect).unwrap();
                    for word in words.map(|word| dialect.wrap(word)) {
                        let expected = binary(operator, word, value, dialect).ok();
                        assert_eq!(Some(field.extract(word)), expected, "{word} in {op:?}");
                    }
                }
            }
        }
    }
}
