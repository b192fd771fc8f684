//! The ten machine number types, on values held as 64 bits.
//!
//! An integer's bits above its width may hold anything on the way in. On the way out they are its
//! sign or zero extension. An `f32` is in the low 32 bits.

use std::cmp::Ordering;

/// An unsigned, signed or floating-point type of a fixed width.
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

/// An operation on two numbers of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Arithmetic {
    Add,
    Sub,
    Mul,
    /// Integers round toward zero, and `MIN / -1` is `MIN`.
    Div,
    /// The remainder has the sign of the left operand.
    Rem,
}

impl NumberType {
    pub(crate) const ALL: [NumberType; 10] = [
        Self::U8,
        Self::U16,
        Self::U32,
        Self::U64,
        Self::I8,
        Self::I16,
        Self::I32,
        Self::I64,
        Self::F32,
        Self::F64,
    ];

    /// Returns its name in source, such as `u8`.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::U8 => "u8",
            Self::U16 => "u16",
            Self::U32 => "u32",
            Self::U64 => "u64",
            Self::I8 => "i8",
            Self::I16 => "i16",
            Self::I32 => "i32",
            Self::I64 => "i64",
            Self::F32 => "f32",
            Self::F64 => "f64",
        }
    }

    /// Returns the type with this name, in any letter case.
    #[inline]
    pub(crate) fn from_name(name: &[u8]) -> Option<NumberType> {
        let (letter, width) = name.split_first()?;
        Some(match (letter.to_ascii_lowercase(), width) {
            (b'u', b"8") => Self::U8,
            (b'u', b"16") => Self::U16,
            (b'u', b"32") => Self::U32,
            (b'u', b"64") => Self::U64,
            (b'i', b"8") => Self::I8,
            (b'i', b"16") => Self::I16,
            (b'i', b"32") => Self::I32,
            (b'i', b"64") => Self::I64,
            (b'f', b"32") => Self::F32,
            (b'f', b"64") => Self::F64,
            _ => return None,
        })
    }

    #[inline(always)]
    pub(crate) fn bits(self) -> u32 {
        match self {
            Self::U8 | Self::I8 => 8,
            Self::U16 | Self::I16 => 16,
            Self::U32 | Self::I32 | Self::F32 => 32,
            Self::U64 | Self::I64 | Self::F64 => 64,
        }
    }

    #[inline(always)]
    pub(crate) fn is_float(self) -> bool {
        matches!(self, Self::F32 | Self::F64)
    }

    #[inline(always)]
    pub(crate) fn is_signed_integer(self) -> bool {
        matches!(self, Self::I8 | Self::I16 | Self::I32 | Self::I64)
    }

    /// Keeps the type's own bits of `value`, and extends them to 64.
    #[inline(always)]
    pub(crate) fn wrap(self, value: u64) -> u64 {
        let spare = 64 - self.bits();
        let at_top = value << spare;
        if self.is_signed_integer() {
            // Shifting a signed number right copies its sign bit.
            (at_top as i64 >> spare) as u64
        } else {
            at_top >> spare
        }
    }

    /// Returns the number that `value` stands for in this integer type.
    #[inline(always)]
    pub(crate) fn integer(self, value: u64) -> i128 {
        if self.is_signed_integer() {
            (self.wrap(value) as i64).into()
        } else {
            self.wrap(value).into()
        }
    }

    /// Returns the number that `value` stands for in this float type, exactly.
    #[inline(always)]
    pub(crate) fn float(self, value: u64) -> f64 {
        if self == Self::F32 {
            f32::from_bits(value as u32).into()
        } else {
            f64::from_bits(value)
        }
    }

    /// Rounds `value` to this float type, and returns its bits.
    #[inline(always)]
    pub(crate) fn round(self, value: f64) -> u64 {
        if self == Self::F32 {
            (value as f32).to_bits().into()
        } else {
            value.to_bits()
        }
    }

    /// Returns the values that this integer type can hold.
    pub(crate) fn range(self) -> std::ops::RangeInclusive<i128> {
        let low = if self.is_signed_integer() {
            -(1i128 << (self.bits() - 1))
        } else {
            0
        };
        low..=low + (1i128 << self.bits()) - 1
    }

    /// Converts as Rust's `as` does: integers wrap, floats round once to nearest even, and a float
    /// becomes an integer by truncating and saturating, with NaN giving 0.
    #[inline]
    pub(crate) fn convert(self, value: u64, to: NumberType) -> u64 {
        match (self.is_float(), to) {
            _ if self == to => self.wrap(value),
            (true, Self::F32 | Self::F64) => to.round(self.float(value)),
            (true, _) => {
                let range = to.range();
                let truncated = self.float(value) as i128;
                truncated.clamp(*range.start(), *range.end()) as u64
            }
            // Going through an `f64` would round a large integer twice.
            (false, Self::F32) => (self.integer(value) as f32).to_bits().into(),
            (false, Self::F64) => (self.integer(value) as f64).to_bits(),
            (false, _) => to.wrap(self.wrap(value)),
        }
    }

    /// Computes `a` and `b` under `operation`. Integers wrap, and floats follow IEEE 754 at their
    /// own width. Returns `None` for an integer divisor of 0.
    #[inline(always)]
    pub(crate) fn apply(self, operation: Arithmetic, a: u64, b: u64) -> Option<u64> {
        if self.is_float() {
            Some(self.apply_to_floats(operation, a, b))
        } else {
            self.apply_to_integers(operation, a, b)
        }
    }

    #[inline(always)]
    fn apply_to_floats(self, operation: Arithmetic, a: u64, b: u64) -> u64 {
        let a = self.float(a);
        let b = self.float(b);
        let result = match operation {
            Arithmetic::Add => a + b,
            Arithmetic::Sub => a - b,
            Arithmetic::Mul => a * b,
            Arithmetic::Div => a / b,
            Arithmetic::Rem => a % b,
        };

        // An f64 has over twice the digits of an f32, so rounding twice gives the same result.
        self.round(result)
    }

    #[inline(always)]
    fn apply_to_integers(self, operation: Arithmetic, a: u64, b: u64) -> Option<u64> {
        let a = self.wrap(a);
        let b = self.wrap(b);
        let result = match operation {
            Arithmetic::Add => a.wrapping_add(b),
            Arithmetic::Sub => a.wrapping_sub(b),
            Arithmetic::Mul => a.wrapping_mul(b),
            Arithmetic::Div | Arithmetic::Rem if b == 0 => return None,
            Arithmetic::Div if self.is_signed_integer() => (a as i64).wrapping_div(b as i64) as u64,
            Arithmetic::Rem if self.is_signed_integer() => (a as i64).wrapping_rem(b as i64) as u64,
            Arithmetic::Div => a / b,
            Arithmetic::Rem => a % b,
        };
        Some(self.wrap(result))
    }

    /// Orders two values of this type. Returns `None` if either is NaN.
    #[inline(always)]
    pub(crate) fn compare(self, a: u64, b: u64) -> Option<Ordering> {
        if self.is_float() {
            self.float(a).partial_cmp(&self.float(b))
        } else {
            Some(self.integer(a).cmp(&self.integer(b)))
        }
    }
}
