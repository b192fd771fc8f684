//! Signed division by a constant, done as a multiplication by its reciprocal.
//!
//! This is the method of Granlund and Montgomery. The reciprocal is rounded up, so the product
//! rounds down to the quotient, or for a negative dividend to one less than the quotient.

/// Returns the power of two that a divisor rounds up to, as an exponent.
fn bits_of(divisor: u32) -> u32 {
    u32::BITS - (divisor - 1).leading_zeros()
}

/// A constant that 32-bit numbers are divided by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Divisor32 {
    value: i32,
    /// The reciprocal, times 2 to the power of `shift`.
    reciprocal: u32,
    shift: u8,
}

impl Divisor32 {
    /// Returns `None` unless `value` is at least 2.
    pub(crate) fn new(value: i32) -> Option<Self> {
        if value < 2 {
            return None;
        }

        let shift = i32::BITS - 1 + bits_of(value as u32);
        Some(Divisor32 {
            value,
            reciprocal: ((1 << shift) / value as u64 + 1) as u32,
            shift: shift as u8,
        })
    }

    /// If it is a power of two, returns the bits that are 0 in all its multiples.
    pub(crate) fn low_bits(self) -> Option<u32> {
        let value = self.value as u32;
        value.is_power_of_two().then(|| value - 1)
    }

    /// Rounds toward zero.
    #[inline(always)]
    pub(crate) fn quotient(&self, dividend: i32) -> i32 {
        let product = i64::from(dividend) * i64::from(self.reciprocal);
        (product >> self.shift) as i32 + i32::from(dividend < 0)
    }

    /// The result has the sign of the dividend.
    #[inline(always)]
    pub(crate) fn remainder(&self, dividend: i32) -> i32 {
        dividend - self.quotient(dividend) * self.value
    }
}

/// A constant that 64-bit numbers are divided by.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Divisor64 {
    value: u32,
    /// The reciprocal, times 2 to the power of `64 + shift`. That needs all 64 bits, so as a signed
    /// number it is 2^64 too small.
    reciprocal: i64,
    shift: u8,
}

impl Divisor64 {
    /// Returns `None` unless `value` is at least 2 and fits 32 bits.
    pub(crate) fn new(value: i64) -> Option<Self> {
        let value = u32::try_from(value).ok().filter(|&value| value >= 2)?;
        let shift = bits_of(value) - 1;
        Some(Divisor64 {
            value,
            reciprocal: ((1 << (i64::BITS + shift)) / u128::from(value) + 1) as i64,
            shift: shift as u8,
        })
    }

    /// Rounds toward zero.
    #[inline(always)]
    pub(crate) fn quotient(&self, dividend: i64) -> i64 {
        let product = i128::from(dividend) * i128::from(self.reciprocal);

        // Adding the dividend makes up for the 2^64 that the reciprocal lacks.
        let high_half = (product >> i64::BITS) as i64 + dividend;
        (high_half >> self.shift) + i64::from(dividend < 0)
    }

    /// The result has the sign of the dividend.
    #[inline(always)]
    pub(crate) fn remainder(&self, dividend: i64) -> i64 {
        dividend - self.quotient(dividend) * i64::from(self.value)
    }
}

/// A divisor of 64-bit numbers for which a shift will do, which is quicker still. It is packed to
/// fit a small operation.
#[derive(Clone, Copy, Debug, PartialEq)]
#[repr(C, packed(2))]
pub(crate) struct PowerOfTwo {
    /// The bits that are 0 in all its multiples.
    pub low_bits: i64,
    exponent: u8,
}

impl PowerOfTwo {
    pub(crate) fn new(value: i64) -> Option<Self> {
        let is_power = value > 0 && value.count_ones() == 1;
        is_power.then(|| PowerOfTwo {
            low_bits: value - 1,
            exponent: value.ilog2() as u8,
        })
    }

    /// Adds to a negative number what makes dropping its low bits round toward zero.
    #[inline(always)]
    fn biased(&self, dividend: i64) -> i64 {
        let sign = dividend >> (i64::BITS - 1);
        dividend + (sign & self.low_bits)
    }

    /// Rounds toward zero.
    #[inline(always)]
    pub(crate) fn quotient(&self, dividend: i64) -> i64 {
        self.biased(dividend) >> self.exponent
    }

    /// The result has the sign of the dividend.
    #[inline(always)]
    pub(crate) fn remainder(&self, dividend: i64) -> i64 {
        dividend - (self.biased(dividend) & !self.low_bits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Small divisors, and those around each power of two, up to `max`.
    fn divisors(max: i64) -> impl Iterator<Item = i64> {
        let around_powers = (2..=32).flat_map(|bits| [-1, 0, 1].map(|step| (1 << bits) + step));
        (2..200).chain(around_powers).filter(move |&d| d <= max)
    }

    /// The error is greatest at both ends of the range, and shows first beside a multiple.
    fn dividends(divisor: i64, max: i64) -> impl Iterator<Item = i64> {
        let last_multiple = max - max % divisor;
        let positive = [
            0,
            1,
            divisor - 1,
            divisor,
            last_multiple - 1,
            last_multiple,
            max,
        ];
        positive.into_iter().flat_map(|n| [n, -n, -n - 1])
    }

    #[test]
    fn divides_32_bit_numbers_as_the_processor_does() {
        for value in divisors(i32::MAX.into()) {
            let divisor = Divisor32::new(value as i32).unwrap();
            for n in dividends(value, i32::MAX.into()) {
                assert_eq!(i64::from(divisor.quotient(n as i32)), n / value);
                assert_eq!(i64::from(divisor.remainder(n as i32)), n % value);
            }
        }
    }

    #[test]
    fn divides_64_bit_numbers_as_the_processor_does() {
        for value in divisors(u32::MAX.into()) {
            let divisor = Divisor64::new(value).unwrap();
            for n in dividends(value, i64::MAX) {
                assert_eq!(divisor.quotient(n), n / value);
                assert_eq!(divisor.remainder(n), n % value);
            }
        }
    }

    #[test]
    fn divides_by_powers_of_two_as_the_processor_does() {
        for value in (0..63).map(|exponent| 1 << exponent) {
            let divisor = PowerOfTwo::new(value).unwrap();
            for n in dividends(value, i64::MAX) {
                assert_eq!(divisor.quotient(n), n / value);
                assert_eq!(divisor.remainder(n), n % value);
            }
        }
    }
}
