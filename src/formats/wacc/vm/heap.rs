//! The heap. Programs can see that a new block takes the lowest free handle.
//!
//! Each access has a form that starts with `try_` and does not say why it fails. That is for the
//! hot loop, where a word or a trap in one value would have to be packed and unpacked.

use super::free_handles::FreeHandles;
use super::trap::{RunError, Trap};
use crate::formats::wacc::module::{ClassId, Field};
use crate::vm::Exhausted;

/// A freed block keeps a buffer up to this size, so that its next use allocates nothing.
const MAX_KEPT_BUFFER: usize = 64;

/// The bytes that a block counts for, besides its data.
const BLOCK_OVERHEAD: usize = 64;

pub(super) const NULL: u32 = 0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum BlockKind {
    #[default]
    Free,
    ByteArray,
    WordArray,
    Pair,
    Object,
}

impl BlockKind {
    /// The kind of an array whose elements have `width` bytes.
    pub(super) fn array(width: u32) -> BlockKind {
        match width {
            1 => BlockKind::ByteArray,
            _ => BlockKind::WordArray,
        }
    }

    /// The bytes in an element of an array or a pair.
    #[inline(always)]
    fn element_width(self) -> usize {
        match self {
            BlockKind::ByteArray => 1,
            _ => 4,
        }
    }
}

/// Data is held as bytes, since fields may overlap and `print_string` takes an array of any width.
#[derive(Default)]
pub(super) struct Block {
    pub kind: BlockKind,
    /// The class of an object.
    pub class: ClassId,
    pub data: Vec<u8>,
}

impl Block {
    /// The number of elements in an array or a pair.
    #[inline(always)]
    pub(super) fn length(&self) -> usize {
        self.data.len() >> self.kind.element_width().ilog2()
    }
}

pub(super) struct Heap {
    /// The blocks by handle. Block 0 stands for null, and is always free.
    blocks: Vec<Block>,
    free_handles: FreeHandles,
    /// What is left of the memory limit.
    bytes_left: usize,
}

impl Heap {
    pub(super) fn new(limit: usize) -> Self {
        Heap {
            blocks: vec![Block::default()],
            free_handles: FreeHandles::default(),
            bytes_left: limit,
        }
    }

    /// Counts `bytes` against the memory limit.
    #[inline]
    pub(super) fn charge(&mut self, bytes: usize) -> Result<(), Trap> {
        self.bytes_left = self
            .bytes_left
            .checked_sub(bytes)
            .ok_or(Exhausted::Memory)?;
        Ok(())
    }

    /// Makes a block of zeros, and returns its handle and its data.
    #[inline(always)]
    pub(super) fn allocate(
        &mut self,
        kind: BlockKind,
        class: ClassId,
        size: usize,
    ) -> Result<(u32, &mut [u8]), Trap> {
        // The table of blocks never shrinks, so a handle is paid for only the first time.
        let overhead = if self.free_handles.is_empty() {
            BLOCK_OVERHEAD
        } else {
            0
        };
        self.charge(size.saturating_add(overhead))?;

        let handle = match self.free_handles.take_lowest() {
            Some(handle) => handle,
            None => {
                self.blocks.push(Block::default());
                u32::try_from(self.blocks.len() - 1).map_err(|_| Exhausted::Memory)?
            }
        };

        let block = &mut self.blocks[handle as usize];
        block.kind = kind;
        block.class = class;
        if size <= block.data.capacity() {
            block.data.resize(size, 0);
        } else {
            // The system hands out large zeroed buffers without touching them.
            block.data = vec![0; size];
        }
        Ok((handle, &mut block.data))
    }

    #[inline(never)]
    pub(super) fn free(&mut self, handle: u32) -> Result<(), Trap> {
        if handle == NULL {
            return Ok(());
        }
        self.bytes_left += self.live_block(handle)?.data.len();

        let block = &mut self.blocks[handle as usize];
        block.kind = BlockKind::Free;
        block.data.clear();
        if block.data.capacity() > MAX_KEPT_BUFFER {
            block.data = Vec::new();
        }
        self.free_handles.insert(handle);
        Ok(())
    }

    /// The block of any kind that `handle` names.
    #[inline]
    pub(super) fn live_block(&self, handle: u32) -> Result<&Block, Trap> {
        match self.blocks.get(handle as usize) {
            Some(block) if block.kind != BlockKind::Free => Ok(block),
            _ if handle == NULL => Err(RunError::Null.into()),
            _ => Err(RunError::Dangling.into()),
        }
    }

    /// The block that `handle` names, if it is of the given kind.
    #[inline(always)]
    pub(super) fn block(&self, handle: u32, kind: BlockKind) -> Option<&Block> {
        // One comparison rules out null, a freed block and a wrong kind.
        let block = self.blocks.get(handle as usize)?;
        (block.kind == kind).then_some(block)
    }

    #[inline(always)]
    fn data_mut(&mut self, handle: u32, kind: BlockKind) -> Option<&mut [u8]> {
        let block = self.blocks.get_mut(handle as usize)?;
        (block.kind == kind).then_some(&mut block.data)
    }

    /// The trap for using `handle` as a block of the given kind, unless it is one.
    pub(super) fn fault_of(&self, handle: u32, kind: BlockKind) -> Option<Trap> {
        match self.live_block(handle) {
            Ok(block) if block.kind == kind => None,
            Ok(_) => Some(RunError::WrongBlock.into()),
            Err(trap) => Some(trap),
        }
    }

    /// Says why an access to an element or a field has failed.
    #[cold]
    #[inline(never)]
    pub(super) fn explain_access(&self, handle: u32, kind: BlockKind) -> Trap {
        let out_of_bounds = match kind {
            BlockKind::Object => RunError::FieldBounds,
            _ => RunError::ArrayBounds,
        };
        self.fault_of(handle, kind).unwrap_or(out_of_bounds.into())
    }

    /// An array of either width.
    #[inline]
    pub(super) fn array(&self, handle: u32) -> Result<&Block, Trap> {
        let block = self.live_block(handle)?;
        match block.kind {
            BlockKind::ByteArray | BlockKind::WordArray => Ok(block),
            _ => Err(RunError::WrongBlock.into()),
        }
    }

    /// An element of an array or of a pair.
    pub(super) fn element(&self, handle: u32, kind: BlockKind, index: u32) -> Result<u32, Trap> {
        let element = self.try_element(handle, kind, index);
        element.ok_or_else(|| self.explain_access(handle, kind))
    }

    pub(super) fn set_element(
        &mut self,
        handle: u32,
        kind: BlockKind,
        index: u32,
        value: u32,
    ) -> Result<(), Trap> {
        let done = self.try_set_element(handle, kind, index, value);
        done.ok_or_else(|| self.explain_access(handle, kind))
    }

    pub(super) fn field(&self, handle: u32, field: Field) -> Result<u32, Trap> {
        let value = self.try_field(handle, field);
        value.ok_or_else(|| self.explain_access(handle, BlockKind::Object))
    }

    pub(super) fn set_field(&mut self, handle: u32, field: Field, value: u32) -> Result<(), Trap> {
        let done = self.try_set_field(handle, field, value);
        done.ok_or_else(|| self.explain_access(handle, BlockKind::Object))
    }

    #[inline(always)]
    pub(super) fn try_element(&self, handle: u32, kind: BlockKind, index: u32) -> Option<u32> {
        let data = &self.block(handle, kind)?.data;
        let width = kind.element_width();
        read(data, (index as usize).checked_mul(width)?, width)
    }

    #[inline(always)]
    pub(super) fn try_set_element(
        &mut self,
        handle: u32,
        kind: BlockKind,
        index: u32,
        value: u32,
    ) -> Option<()> {
        let data = self.data_mut(handle, kind)?;
        let width = kind.element_width();
        write(data, (index as usize).checked_mul(width)?, width, value)
    }

    #[inline(always)]
    pub(super) fn try_field(&self, handle: u32, field: Field) -> Option<u32> {
        let data = &self.block(handle, BlockKind::Object)?.data;
        read(data, field.offset.into(), field.width.into())
    }

    #[inline(always)]
    pub(super) fn try_set_field(&mut self, handle: u32, field: Field, value: u32) -> Option<()> {
        let data = self.data_mut(handle, BlockKind::Object)?;
        write(data, field.offset.into(), field.width.into(), value)
    }
}

/// Reads a byte or a word. Returns `None` if it lies outside `data`.
#[inline(always)]
fn read(data: &[u8], offset: usize, width: usize) -> Option<u32> {
    let bytes = data.get(offset..offset.checked_add(width)?)?;
    match *bytes {
        [byte] => Some(byte.into()),
        _ => Some(u32::from_le_bytes(*bytes.as_array()?)),
    }
}

/// Writes a byte or a word. Returns `None` if it lies outside `data`.
#[inline(always)]
fn write(data: &mut [u8], offset: usize, width: usize, value: u32) -> Option<()> {
    match data.get_mut(offset..offset.checked_add(width)?)? {
        [byte] => *byte = value as u8,
        word => *word.as_mut_array()? = value.to_le_bytes(),
    }
    Some(())
}
