//! A micro-wibble file in memory, and the format's limits.

use byteorder::{ByteOrder, LE};

use super::dialect::Dialect;
use crate::debug_info::{FunctionId, Item, ItemKind};

pub(super) const MAGIC: &[u8] = b"\xf0\x9f\x97\xbf";
pub(super) const VERSION: u8 = 0;

pub(super) const MAX_ENTRIES: usize = 1 << 16;
pub(super) const MAX_CODE_BYTES: usize = 0xffff;
pub(super) const MAX_GLOBALS: usize = 255;
pub(super) const MAX_LOCALS: u8 = u8::MAX;
/// The most slots that a heap object has.
pub(super) const MAX_SLOTS: i64 = 64;
/// The most values that `calln` passes, or that `retn` returns.
pub(super) const MAX_COUNT: i64 = 255;
pub(super) const MAX_FLAT_POOL_BYTES: usize = 1 << 29;

/// The address at which our VM loads a flat pool.
pub(super) const FLAT_POOL_ADDRESS: i64 = 0x2000_0000;

/// An item of the flat pool is numbered by its offset in units of this many bytes.
pub(super) const FLAT_UNIT: usize = 4;

/// Where the fields of a code object's header are. Only `mwrt` has the length.
pub(super) const LOCALS_OFFSET: usize = 0;
const MAX_STACK_OFFSET: usize = 1;
pub(super) const CODE_LENGTH_OFFSET: usize = 2;

pub(crate) struct Module {
    pub(super) dialect: Dialect,
    /// The number of the entry point. A part of a program may have none, which is written as 0.
    pub(super) main: Option<u64>,
    /// The width of `main` if that is padded, else 0.
    pub(super) main_width: u8,
    /// The count of globals in the header of an `mwrt` file.
    pub(super) globals: u8,
    /// In `mwrt` there is exactly one: the whole pool.
    pub(super) entries: Vec<Entry>,
    /// What sources defined as functions, in order. The file does not say.
    pub(super) declared: Vec<FunctionId>,
}

/// A pool entry. It has no type: the instruction that uses it decides how it is read.
#[derive(Default)]
pub(super) struct Entry {
    pub bytes: Vec<u8>,
    /// The width of its length if that is padded, else 0.
    pub length_width: u8,
}

/// A pool entry read as a function.
#[derive(Clone, Copy)]
pub(crate) struct CodeObject<'m> {
    pub id: FunctionId,
    pub locals: u8,
    pub max_stack: u8,
    pub code: &'m [u8],
}

impl CodeObject<'_> {
    /// How debug information and errors refer to it.
    pub(super) fn item(self) -> Item {
        ItemKind::Function.item(self.id.index())
    }

    /// Whether the profile allows this many locals and this deep a stack.
    pub(super) fn frame_fits(self, dialect: Dialect) -> bool {
        self.locals.max(self.max_stack) <= dialect.frame_limit()
    }
}

/// Returns `operand` as the number of a global, if there can be such a global.
#[inline]
pub(super) fn global_number(operand: i64) -> Option<usize> {
    let number = usize::try_from(operand).ok()?;
    (number < MAX_GLOBALS).then_some(number)
}

impl Module {
    pub(super) fn new(dialect: Dialect) -> Self {
        let mut entries = Vec::new();
        if dialect.is_mwrt {
            entries.push(Entry::default());
        }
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

    pub(super) fn flat_pool_mut(&mut self) -> &mut Vec<u8> {
        &mut self.entries[0].bytes
    }

    /// The size of all entries together, without their lengths.
    pub(super) fn pool_bytes(&self) -> usize {
        self.entries.iter().map(|entry| entry.bytes.len()).sum()
    }

    /// Returns how much of the work on `bytes` of code can be shared between threads.
    ///
    /// Functions of a flat pool may overlap, so their analysis has a budget. What comes of that
    /// depends on the order in which they are read, and so it is left to one thread.
    pub(super) fn shareable(&self, bytes: usize) -> usize {
        if self.dialect.is_mwrt { 0 } else { bytes }
    }

    /// The bytes of an entry. An item of a flat pool has no end, so it gets the rest of the pool.
    #[inline]
    pub(super) fn entry(&self, number: i64) -> Option<&[u8]> {
        let number = usize::try_from(number).ok()?;
        if !self.dialect.is_mwrt {
            return Some(&self.entries.get(number)?.bytes);
        }

        let offset = number.checked_mul(FLAT_UNIT)?;
        let rest = self.flat_pool().get(offset..)?;
        (!rest.is_empty()).then_some(rest)
    }

    /// Reads an entry as a function. Returns `None` if there is no such entry, or its header or
    /// code is cut short.
    #[inline]
    pub(super) fn code_object(&self, number: i64) -> Option<CodeObject<'_>> {
        let entry = self.entry(number)?;
        let (header, mut code) = entry.split_at_checked(self.dialect.code_header_bytes())?;
        if self.dialect.is_mwrt {
            let length = LE::read_u16(&header[CODE_LENGTH_OFFSET..]);
            code = code.get(..length.into())?;
        }

        Some(CodeObject {
            id: FunctionId(number as u32),
            locals: header[LOCALS_OFFSET],
            max_stack: header[MAX_STACK_OFFSET],
            code,
        })
    }

    pub(super) fn function(&self, id: FunctionId) -> Option<CodeObject<'_>> {
        self.code_object(id.0.into())
    }

    pub(super) fn main_function(&self) -> Option<CodeObject<'_>> {
        self.code_object(i64::try_from(self.main?).ok()?)
    }

    pub(super) fn is_main(&self, id: FunctionId) -> bool {
        self.main == Some(id.0.into())
    }

    /// The functions at which a search for code starts: the declared ones, and then main.
    pub(super) fn roots(&self) -> impl Iterator<Item = FunctionId> {
        let declared = self.declared.iter().filter_map(|&id| self.function(id));
        declared
            .chain(self.main_function())
            .map(|function| function.id)
    }

    /// Changes the header of a function, which must exist.
    pub(super) fn set_max_stack(&mut self, id: FunctionId, depth: u8) {
        let header = if self.dialect.is_mwrt {
            &mut self.flat_pool_mut()[id.index() * FLAT_UNIT..]
        } else {
            &mut self.entries[id.index()].bytes[..]
        };
        header[MAX_STACK_OFFSET] = depth;
    }
}
