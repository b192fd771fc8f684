//! The ten machine number types, on values held as 64 bits.
//!
//! An integer's bits above its width may hold anything on the way in. On the way out they are its
//! sign or zero extension. An `f32` is in the low 32 bits.

use std::cmp::Ordering;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum NumberType {
    U8,
    U16,
    U32,
    U64,
    I8,
    I16,
    I32,
    I64,
    F32,
    F64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Sub,
    Mul,
    /// Integers round toward zero, and `MIN / -1` is `MIN`.
    Div,
    /// With the sign of the left operand.
    Rem,
}

use NumberType::*;

impl NumberType {
    pub(crate) const ALL: [NumberType; 10] = [U8, U16, U32, U64, I8, I16, I32, I64, F32, F64];

    /// `u8` to `f64`.
    pub(crate) fn name(self) -> &'static str {
        [
            "u8", "u16", "u32", "u64", "i8", "i16", "i32", "i64", "f32", "f64",
        ][self as usize]
    }

    /// In any letter case.
    #[inline]
    pub(crate) fn from_name(name: &[u8]) -> Option<NumberType> {
        let (letter, width) = name.split_first()?;
        Some(match (letter.to_ascii_lowercase(), width) {
            (b'u', b"8") => U8,
            (b'u', b"16") => U16,
            (b'u', b"32") => U32,
            (b'u', b"64") => U64,
            (b'i', b"8") => I8,
            (b'i', b"16") => I16,
            (b'i', b"32") => I32,
            (b'i', b"64") => I64,
            (b'f', b"32") => F32,
            (b'f', b"64") => F64,
            _ => return None,
        })
    }

    #[inline(always)]
    pub(crate) fn bits(self) -> u32 {
        match self {
            U8 | I8 => 8,
            U16 | I16 => 16,
            U32 | I32 | F32 => 32,
            U64 | I64 | F64 => 64,
        }
    }

    #[inline(always)]
    pub(crate) fn is_float(self) -> bool {
        matches!(self, F32 | F64)
    }

    #[inline(always)]
    pub(crate) fn is_signed_integer(self) -> bool {
        matches!(self, I8 | I16 | I32 | I64)
    }

    /// Keeps the type's own bits, and extends them.
    #[inline(always)]
    pub(crate) fn wrap(self, value: u64) -> u64 {
        let spare = 64 - self.bits();
        if self.is_signed_integer() {
            ((value << spare) as i64 >> spare) as u64
        } else {
            value << spare >> spare
        }
    }

    /// The true value of an integer.
    #[inline(always)]
    pub(crate) fn integer(self, value: u64) -> i128 {
        if self.is_signed_integer() {
            (self.wrap(value) as i64).into()
        } else {
            self.wrap(value).into()
        }
    }

    /// The value of a float, exactly.
    #[inline(always)]
    pub(crate) fn float(self, value: u64) -> f64 {
        if self == F32 {
            f32::from_bits(value as u32).into()
        } else {
            f64::from_bits(value)
        }
    }

    /// A float rounded to this float type.
    #[inline(always)]
    pub(crate) fn round(self, value: f64) -> u64 {
        if self == F32 {
            (value as f32).to_bits().into()
        } else {
            value.to_bits()
        }
    }

    /// The values of an integer type.
    pub(crate) fn range(self) -> std::ops::RangeInclusive<i128> {
        let low = if self.is_signed_integer() {
            -(1i128 << (self.bits() - 1))
        } else {
            0
        };
        low..=low + (1i128 << self.bits()) - 1
    }

    /// As Rust's `as`: integers wrap, floats round once to nearest even, and a float becomes an
    /// integer by truncating and saturating, with NaN giving 0.
    #[inline]
    pub(crate) fn convert(self, value: u64, to: NumberType) -> u64 {
        match (self.is_float(), to) {
            _ if self == to => self.wrap(value),
            (true, F32 | F64) => to.round(self.float(value)),
            (true, _) => {
                (self.float(value) as i128).clamp(*to.range().start(), *to.range().end()) as u64
            }
            (false, F32) => (self.integer(value) as f32).to_bits().into(),
            (false, F64) => (self.integer(value) as f64).to_bits(),
            (false, _) => to.wrap(self.wrap(value)),
        }
    }

    /// Integers wrap and floats follow IEEE 754 at their own width. `None` for an integer divisor of 0.
    #[inline(always)]
    pub(crate) fn apply(self, operation: Arithmetic, a: u64, b: u64) -> Option<u64> {
        if self.is_float() {
            // An f64 has over twice the digits of an f32, so rounding twice gives the same result.
            let (a, b) = (self.float(a), self.float(b));
            return Some(self.round(match operation {
                Arithmetic::Add => a + b,
                Arithmetic::Sub => a - b,
                Arithmetic::Mul => a * b,
                Arithmetic::Div => a / b,
                Arithmetic::Rem => a % b,
            }));
        }
        let (a, b) = (self.wrap(a), self.wrap(b));
        Some(self.wrap(match operation {
            Arithmetic::Add => a.wrapping_add(b),
            Arithmetic::Sub => a.wrapping_sub(b),
            Arithmetic::Mul => a.wrapping_mul(b),
            Arithmetic::Div | Arithmetic::Rem if b == 0 => return None,
            Arithmetic::Div if self.is_signed_integer() => (a as i64).wrapping_div(b as i64) as u64,
            Arithmetic::Rem if self.is_signed_integer() => (a as i64).wrapping_rem(b as i64) as u64,
            Arithmetic::Div => a / b,
            Arithmetic::Rem => a % b,
        }))
    }

    /// `None` if either is NaN.
    #[inline(always)]
    pub(crate) fn compare(self, a: u64, b: u64) -> Option<Ordering> {
        match self.is_float() {
            true => self.float(a).partial_cmp(&self.float(b)),
            false => Some(self.integer(a).cmp(&self.integer(b))),
        }
    }
}
