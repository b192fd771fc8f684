//! The heap. Programs can see that a new block takes the lowest free handle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use byteorder::{ByteOrder, LE};

use super::trap::{Trap, TrapKind};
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
    pub(super) fn element_width(self) -> usize {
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

pub(super) struct Heap {
    /// The blocks by handle. Block 0 stands for null, and is always free.
    blocks: Vec<Block>,
    free_handles: BinaryHeap<Reverse<u32>>,
    /// What is left of the memory limit.
    bytes_left: usize,
}

impl Heap {
    pub(super) fn new(limit: usize) -> Self {
        Heap {
            blocks: vec![Block::default()],
            free_handles: BinaryHeap::new(),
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
    #[inline]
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
        self.charge(size + overhead)?;

        let handle = match self.free_handles.pop() {
            Some(Reverse(handle)) => handle,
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

    #[inline]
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
        self.free_handles.push(Reverse(handle));
        Ok(())
    }

    /// The block of any kind that `handle` names.
    #[inline]
    pub(super) fn live_block(&self, handle: u32) -> Result<&Block, Trap> {
        match self.blocks.get(handle as usize) {
            Some(block) if block.kind != BlockKind::Free => Ok(block),
            _ if handle == NULL => Err(TrapKind::Null.into()),
            _ => Err(TrapKind::Dangling.into()),
        }
    }

    /// The block that `handle` names, which must be of the given kind.
    #[inline(always)]
    pub(super) fn block(&self, handle: u32, kind: BlockKind) -> Result<&Block, Trap> {
        // One comparison rules out null, a freed block and a wrong kind.
        match self.blocks.get(handle as usize) {
            Some(block) if block.kind == kind => Ok(block),
            _ => Err(self.explain_bad_handle(handle)),
        }
    }

    #[cold]
    fn explain_bad_handle(&self, handle: u32) -> Trap {
        match self.live_block(handle) {
            Ok(_) => TrapKind::WrongBlock.into(),
            Err(trap) => trap,
        }
    }

    #[inline(always)]
    fn data_mut(&mut self, handle: u32, kind: BlockKind) -> Result<&mut [u8], Trap> {
        self.block(handle, kind)?;
        Ok(&mut self.blocks[handle as usize].data)
    }

    /// An array of either width.
    #[inline]
    pub(super) fn array(&self, handle: u32) -> Result<&Block, Trap> {
        let block = self.live_block(handle)?;
        match block.kind {
            BlockKind::ByteArray | BlockKind::WordArray => Ok(block),
            _ => Err(TrapKind::WrongBlock.into()),
        }
    }

    /// An element of an array or of a pair.
    #[inline(always)]
    pub(super) fn element(&self, handle: u32, kind: BlockKind, index: u32) -> Result<u32, Trap> {
        let data = &self.block(handle, kind)?.data;
        let width = kind.element_width();
        read(data, index as usize * width, width).ok_or(TrapKind::ArrayBounds.into())
    }

    #[inline(always)]
    pub(super) fn set_element(
        &mut self,
        handle: u32,
        kind: BlockKind,
        index: u32,
        value: u32,
    ) -> Result<(), Trap> {
        let data = self.data_mut(handle, kind)?;
        let width = kind.element_width();
        write(data, index as usize * width, width, value).ok_or(TrapKind::ArrayBounds.into())
    }

    #[inline(always)]
    pub(super) fn field(&self, handle: u32, field: Field) -> Result<u32, Trap> {
        let data = &self.block(handle, BlockKind::Object)?.data;
        read(data, field.offset.into(), field.width.into()).ok_or(TrapKind::FieldBounds.into())
    }

    #[inline(always)]
    pub(super) fn set_field(&mut self, handle: u32, field: Field, value: u32) -> Result<(), Trap> {
        let data = self.data_mut(handle, BlockKind::Object)?;
        write(data, field.offset.into(), field.width.into(), value)
            .ok_or(TrapKind::FieldBounds.into())
    }
}

/// Reads a byte or a word. Returns `None` if it lies outside `data`.
#[inline(always)]
fn read(data: &[u8], offset: usize, width: usize) -> Option<u32> {
    match width {
        1 => data.get(offset).map(|&byte| byte.into()),
        _ => data.get(offset..offset + 4).map(LE::read_u32),
    }
}

/// Writes a byte or a word. Returns `None` if it lies outside `data`.
#[inline(always)]
fn write(data: &mut [u8], offset: usize, width: usize, value: u32) -> Option<()> {
    match width {
        1 => *data.get_mut(offset)? = value as u8,
        _ => LE::write_u32(data.get_mut(offset..offset + 4)?, value),
    }
    Some(())
}
