//! Dividing by a constant with a multiplication, which is several times quicker than a division.

/// A divisor of at least 2, for signed 64-bit numbers.
#[derive(Clone, Copy)]
pub(super) struct Divisor {
    value: i64,
    /// The reciprocal times `2^(64 + shift)`, rounded up. It has 64 bits with the highest one set,
    /// so as a signed number it is `2^64` too small.
    reciprocal: i64,
    shift: u32,
}

impl Divisor {
    pub(super) fn new(value: i64) -> Self {
        let shift = (value - 1).ilog2();
        let reciprocal = (1u128 << (u64::BITS + shift)) / value as u128 + 1;
        Divisor {
            value,
            reciprocal: reciprocal as i64,
            shift,
        }
    }

    /// The quotient, rounded toward zero.
    #[inline(always)]
    pub(super) fn divide(&self, dividend: i64) -> i64 {
        let product = i128::from(self.reciprocal) * i128::from(dividend);
        let high_half = ((product >> u64::BITS) as i64).wrapping_add(dividend);

        // The shift rounds down, which for a negative number is one too far from zero.
        (high_half >> self.shift) + i64::from(dividend < 0)
    }

    /// The remainder, which has the sign of `dividend`.
    #[inline(always)]
    pub(super) fn remainder(&self, dividend: i64) -> i64 {
        dividend - self.divide(dividend) * self.value
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_division() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut values = vec![2, 3, 7, 1 << 31, (1 << 62) + 1, i64::MAX];
        values.extend((0..500).map(|_| (rng.i64(0..) >> rng.u32(0..62)).max(2)));

        for value in values {
            let divisor = Divisor::new(value);
            let last_multiple = i64::MAX / value * value;
            let near_multiples = [0, 1, value - 1, value, last_multiple - 1, last_multiple];
            let both_signs = near_multiples.into_iter().flat_map(|n| [n, -n]);
            for dividend in both_signs.chain([i64::MIN, i64::MAX, rng.i64(..)]) {
                assert_eq!(divisor.divide(dividend), dividend / value);
                assert_eq!(divisor.remainder(dividend), dividend % value);
            }
        }
    }
}
