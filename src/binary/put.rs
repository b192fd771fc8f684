//! Appending numbers to a vector, which cannot fail.

use byteorder::ByteOrder;

pub(crate) trait Put {
    /// The low `width` bytes of `value`, from 1 to 8.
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
        let mut bytes = [0; 8];
        Order::write_uint(&mut bytes, value & (u64::MAX >> (64 - 8 * width)), width);
        self.extend_from_slice(&bytes[..width]);
    }
}
