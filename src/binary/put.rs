//! Appending numbers to a vector, which cannot fail.

use byteorder::ByteOrder;

/// A buffer to which numbers can be appended in either byte order.
pub(crate) trait Put {
    /// Appends the low `width` bytes of `value`. `width` is from 1 to 8.
    fn put_uint<Order: ByteOrder>(&mut self, value: u64, width: usize);

    #[inline]
    fn put_u16<Order: ByteOrder>(&mut self, value: u16) {
        self.put_uint::<Order>(value.into(), 2);
    }

    #[inline]
    fn put_u32<Order: ByteOrder>(&mut self, value: u32) {
        self.put_uint::<Order>(value.into(), 4);
    }

    #[inline]
    fn put_u64<Order: ByteOrder>(&mut self, value: u64) {
        self.put_uint::<Order>(value, 8);
    }
}

impl Put for Vec<u8> {
    #[inline]
    fn put_uint<Order: ByteOrder>(&mut self, value: u64, width: usize) {
        // `write_uint` panics on a value that is too wide, so the rest is cut off first.
        let mask = u64::MAX >> (64 - 8 * width);
        let mut bytes = [0; 8];
        Order::write_uint(&mut bytes, value & mask, width);
        self.extend_from_slice(&bytes[..width]);
    }
}
