//! Rust's number types, to and from the 64 bits in which the VM holds a value.

pub(super) trait Packed: Copy {
    fn unpack(bits: u64) -> Self;
    fn pack(self) -> u64;
}

/// Implements [`Packed`] for an integer type. Even an unsigned one is held sign-extended, so it
/// goes through the signed type of its width.
macro_rules! packed_integer {
    ($ty:ty, $signed:ty) => {
        impl Packed for $ty {
            #[inline(always)]
            fn unpack(bits: u64) -> Self {
                bits as $ty
            }

            #[inline(always)]
            fn pack(self) -> u64 {
                self as $signed as u64
            }
        }
    };
}

packed_integer!(i32, i32);
packed_integer!(u32, i32);
packed_integer!(i64, i64);
packed_integer!(u64, i64);

impl Packed for f32 {
    #[inline(always)]
    fn unpack(bits: u64) -> Self {
        f32::from_bits(bits as u32)
    }

    #[inline(always)]
    fn pack(self) -> u64 {
        self.to_bits().into()
    }
}

impl Packed for f64 {
    #[inline(always)]
    fn unpack(bits: u64) -> Self {
        f64::from_bits(bits)
    }

    #[inline(always)]
    fn pack(self) -> u64 {
        self.to_bits()
    }
}
