//! The profile and the word size: what a file does not record, but its meaning depends on.

use std::ops::RangeInclusive;

use byteorder::{ByteOrder, LE};

use super::isa::Opcode;
use super::module::FLAT_UNIT;
use crate::settings::{Profile, Settings, WordSize};

pub(super) const MWRT: Profile = Profile {
    name: "mwrt",
    extension: "mwrt",
};

/// The most locals, and the deepest stack, that either version of mwrt allows.
pub(super) const MWRT_FRAME_LIMIT: u8 = 63;

/// The most bytes of a varint that either version of mwrt reads, by the size of its word.
const MWRT_VARINT_BYTES_32: u8 = 5;
const MWRT_VARINT_BYTES_64: u8 = 10;

/// Either version of mwrt rounds an object up to a multiple of this many bytes.
const MWRT_BLOCK_BYTES: usize = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Dialect {
    /// Whether this is the profile of the newer mwrt, whose pool is one flat block.
    pub is_mwrt: bool,
    /// Whether words have 64 bits rather than 32.
    pub is_64_bit: bool,
}

impl Dialect {
    pub(super) fn of(settings: &Settings) -> Self {
        Dialect {
            is_mwrt: settings.target.name() == MWRT.name,
            is_64_bit: settings.word_size() == WordSize::Bits64,
        }
    }

    #[inline]
    pub(super) fn word_bytes(self) -> usize {
        if self.is_64_bit { 8 } else { 4 }
    }

    #[inline]
    pub(super) fn word_bits(self) -> u32 {
        8 * self.word_bytes() as u32
    }

    /// Returns the low bits of `value` as a signed word.
    #[inline(always)]
    pub(super) fn wrap(self, value: i64) -> i64 {
        if self.is_64_bit {
            value
        } else {
            (value as i32).into()
        }
    }

    /// Whether `value` is a signed word.
    #[inline]
    pub(super) fn fits(self, value: i64) -> bool {
        self.wrap(value) == value
    }

    /// The immediates that mwrt reads with the right sign.
    pub(super) fn portable_range(self) -> RangeInclusive<i64> {
        let limit = 1 << (self.word_bits() - 2);
        -limit..=limit - 1
    }

    /// The size of the longest varint that mwrt reads.
    pub(super) fn portable_varint_bytes(self) -> u8 {
        if self.is_64_bit {
            MWRT_VARINT_BYTES_64
        } else {
            MWRT_VARINT_BYTES_32
        }
    }

    /// Whether the profile's own VM would read the immediate `value` with the wrong sign.
    #[inline]
    pub(super) fn misreads(self, value: i64) -> bool {
        self.is_mwrt && !self.portable_range().contains(&value)
    }

    /// Reads slot `index` of the frozen object in `bytes`, if it has that many.
    #[inline]
    pub(super) fn read_slot(self, bytes: &[u8], index: usize) -> Option<i64> {
        let offset = index.checked_mul(self.word_bytes())?;
        let word = bytes.get(offset..)?.get(..self.word_bytes())?;
        if self.is_64_bit {
            Some(LE::read_i64(word))
        } else {
            Some(LE::read_i32(word).into())
        }
    }

    /// How many slots fill one of the blocks in which mwrt allocates.
    #[inline]
    pub(super) fn slots_per_block(self) -> usize {
        MWRT_BLOCK_BYTES / self.word_bytes()
    }

    /// Whether the profile has this instruction.
    #[inline]
    pub(super) fn has(self, opcode: Opcode) -> bool {
        !self.is_mwrt || opcode.advice_for_mwrt().is_none()
    }

    /// The instruction that pushes a function to call.
    #[inline]
    pub(super) fn function_loader(self) -> Opcode {
        if self.is_mwrt {
            Opcode::Ldc
        } else {
            Opcode::Ld
        }
    }

    /// The size of a code object's header: its local count, its max stack and, in `mwrt`, the
    /// length of its code.
    #[inline]
    pub(super) fn code_header_bytes(self) -> usize {
        if self.is_mwrt { 4 } else { 2 }
    }

    /// The index, or the offset in a flat pool, of the entry that instructions name by `number`.
    #[inline]
    pub(super) fn place_of(self, number: usize) -> usize {
        if self.is_mwrt {
            number * FLAT_UNIT
        } else {
            number
        }
    }

    /// The word for where an entry is, which is also the attribute that states it.
    pub(super) fn place_key(self) -> &'static str {
        if self.is_mwrt { "offset" } else { "index" }
    }

    /// The most locals, and the deepest stack.
    pub(super) fn frame_limit(self) -> u8 {
        if self.is_mwrt {
            MWRT_FRAME_LIMIT
        } else {
            u8::MAX
        }
    }
}
