//! A micro-wibble file in memory.

use std::ops::RangeInclusive;

use byteorder::{ByteOrder, LE};

use super::isa::Op;
use crate::debug_info::FunctionId;
use crate::settings::{Profile, Settings, WordSize};

pub(super) const MAGIC: &[u8] = b"\xf0\x9f\x97\xbf";
pub(super) const VERSION: u8 = 0;
pub(super) const MWRT: Profile = Profile {
    name: "mwrt",
    extension: "mwrt",
};

pub(super) const MAX_ENTRIES: usize = 1 << 16;
pub(super) const MAX_CODE_BYTES: usize = 0xffff;
pub(super) const MAX_GLOBALS: usize = 255;
pub(super) const MAX_SLOTS: i64 = 64;
/// The most locals, and the deepest stack, that either version of mwrt allows.
pub(super) const MWRT_FRAME_LIMIT: u8 = 63;
/// Either version of mwrt rounds an object up to a multiple of this many bytes.
pub(super) const MWRT_BLOCK_BYTES: usize = 16;
pub(super) const MAX_FLAT_POOL_BYTES: usize = 1 << 29;
/// An item of the flat pool is numbered by its offset in units of this many bytes.
pub(super) const FLAT_UNIT: usize = 4;

/// What a file does not record, but its meaning depends on.
#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    /// The profile of the newer mwrt, whose pool is one flat block.
    pub mwrt: bool,
    /// Whether words have 64 bits rather than 32.
    pub wide: bool,
}

impl Dialect {
    pub(super) fn of(settings: &Settings) -> Self {
        Dialect {
            mwrt: settings.target.name() == MWRT.name,
            wide: settings.word_size() == WordSize::Bits64,
        }
    }

    #[inline]
    pub(super) fn word_bytes(self) -> usize {
        if self.wide { 8 } else { 4 }
    }

    #[inline]
    pub(super) fn word_bits(self) -> u32 {
        8 * self.word_bytes() as u32
    }

    /// The low bits of `value` as a signed word.
    #[inline(always)]
    pub(super) fn wrap(self, value: i64) -> i64 {
        if self.wide {
            value
        } else {
            (value as i32).into()
        }
    }

    #[inline]
    pub(super) fn fits(self, value: i64) -> bool {
        self.wrap(value) == value
    }

    /// The immediates that mwrt reads with the right sign.
    pub(super) fn portable_range(self) -> RangeInclusive<i64> {
        let limit = 1 << (self.word_bits() - 2);
        -limit..=limit - 1
    }

    /// Slot `index` of a frozen object.
    #[inline]
    pub(super) fn word(self, bytes: &[u8], index: usize) -> Option<i64> {
        let word = bytes
            .get(index.checked_mul(self.word_bytes())?..)?
            .get(..self.word_bytes())?;
        Some(if self.wide {
            LE::read_i64(word)
        } else {
            LE::read_i32(word).into()
        })
    }

    #[inline]
    pub(super) fn has(self, op: Op) -> bool {
        !self.mwrt || op.advice_for_mwrt().is_none()
    }

    /// The instruction that pushes a function to call.
    #[inline]
    pub(super) fn function_loader(self) -> Op {
        if self.mwrt { Op::Ldc } else { Op::Ld }
    }

    /// The bytes of a code object that come before its code.
    #[inline]
    pub(super) fn code_header_bytes(self) -> usize {
        if self.mwrt { 4 } else { 2 }
    }

    /// The most locals, and the deepest stack.
    pub(super) fn frame_limit(self) -> u8 {
        if self.mwrt { MWRT_FRAME_LIMIT } else { u8::MAX }
    }
}

pub(crate) struct Module {
    pub(super) dialect: Dialect,
    /// `None` in a part of a program. It is then written as 0.
    pub(super) main: Option<u64>,
    /// The width of `main` if that is padded, else 0.
    pub(super) main_width: u8,
    /// The header's count in `mwrt`.
    pub(super) globals: u8,
    /// In `mwrt` there is exactly one: the whole pool.
    pub(super) entries: Vec<Entry>,
    /// What sources defined as functions, in order. The file does not say.
    pub(super) declared: Vec<FunctionId>,
}

#[derive(Default)]
pub(super) struct Entry {
    pub bytes: Vec<u8>,
    /// The width of its length if that is padded, else 0.
    pub length_width: u8,
}

/// A pool entry read as a function.
#[derive(Clone, Copy)]
pub(super) struct CodeObject<'m> {
    pub id: FunctionId,
    pub locals: u8,
    pub max_stack: u8,
    pub code: &'m [u8],
}

impl Module {
    pub(super) fn new(dialect: Dialect) -> Self {
        let entries = dialect.mwrt.then(Entry::default).into_iter().collect();
        Module {
            dialect,
            main: None,
            main_width: 0,
            globals: 0,
            entries,
            declared: Vec::new(),
        }
    }

    /// The pool of an `mwrt` file.
    #[inline]
    pub(super) fn flat_pool(&self) -> &[u8] {
        &self.entries[0].bytes
    }

    pub(super) fn pool_bytes(&self) -> usize {
        self.entries.iter().map(|entry| entry.bytes.len()).sum()
    }

    /// The bytes of an entry; in `mwrt`, of the pool from that item on.
    #[inline]
    pub(super) fn entry(&self, number: i64) -> Option<&[u8]> {
        let number = usize::try_from(number).ok()?;
        if self.dialect.mwrt {
            self.flat_pool()
                .get(number.checked_mul(FLAT_UNIT)?..)
                .filter(|rest| !rest.is_empty())
        } else {
            self.entries.get(number).map(|entry| &entry.bytes[..])
        }
    }

    /// `None` if there is no such entry, or its header or code is cut short.
    #[inline]
    pub(super) fn code_object(&self, number: i64) -> Option<CodeObject<'_>> {
        let (header, rest) = self
            .entry(number)?
            .split_at_checked(self.dialect.code_header_bytes())?;
        let code = match self.dialect.mwrt {
            true => rest.get(..LE::read_u16(&header[2..]).into())?,
            false => rest,
        };
        let id = FunctionId(number as u32);
        Some(CodeObject {
            id,
            locals: header[0],
            max_stack: header[1],
            code,
        })
    }

    pub(super) fn function(&self, id: FunctionId) -> Option<CodeObject<'_>> {
        self.code_object(id.0.into())
    }

    pub(super) fn main_function(&self) -> Option<CodeObject<'_>> {
        self.code_object(i64::try_from(self.main?).ok()?)
    }

    /// Where the search for code starts.
    pub(super) fn roots(&self) -> impl Iterator<Item = FunctionId> {
        let declared = self.declared.iter().filter_map(|&id| self.function(id));
        declared
            .chain(self.main_function())
            .map(|function| function.id)
    }

    /// Changes a byte of a function's header, which must exist.
    pub(super) fn set_max_stack(&mut self, id: FunctionId, depth: u8) {
        match self.dialect.mwrt {
            true => self.entries[0].bytes[id.index() * FLAT_UNIT + 1] = depth,
            false => self.entries[id.index()].bytes[1] = depth,
        }
    }
}
