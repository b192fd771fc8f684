//! The heap. Programs can see that a new block takes the lowest free handle.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use byteorder::{ByteOrder, LE};

use super::fault::Fault;
use crate::formats::wacc::module::{ClassId, Field};
use crate::vm::Exhausted;

/// A freed block keeps a buffer up to this size, so that its next use allocates nothing.
const KEPT_BYTES: usize = 64;
/// What a block counts for, besides its data.
const BLOCK_BYTES: usize = 64;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Shape {
    #[default]
    Free,
    Bytes,
    Words,
    Pair,
    Object,
}

impl Shape {
    pub(super) fn array(width: u32) -> Shape {
        if width == 1 {
            Shape::Bytes
        } else {
            Shape::Words
        }
    }
}

/// Data is held as bytes, since fields may overlap and `print_string` takes an array of any width.
#[derive(Default)]
pub(super) struct Block {
    pub shape: Shape,
    pub class: ClassId,
    pub data: Vec<u8>,
}

pub(super) struct Heap {
    /// By handle. Block 0 stands for null, and is always free.
    blocks: Vec<Block>,
    free: BinaryHeap<Reverse<u32>>,
    /// What is left of the memory limit.
    room: usize,
}

impl Heap {
    pub(super) fn new(limit: usize) -> Self {
        Heap {
            blocks: vec![Block::default()],
            free: BinaryHeap::new(),
            room: limit,
        }
    }

    #[inline]
    pub(super) fn charge(&mut self, bytes: usize) -> Result<(), Fault> {
        self.room = self.room.checked_sub(bytes).ok_or(Exhausted::Memory)?;
        Ok(())
    }

    /// A block of zeros.
    #[inline]
    pub(super) fn allocate(
        &mut self,
        shape: Shape,
        class: ClassId,
        size: usize,
    ) -> Result<(u32, &mut [u8]), Fault> {
        self.charge(size + if self.free.is_empty() { BLOCK_BYTES } else { 0 })?;
        let handle = match self.free.pop() {
            Some(Reverse(handle)) => handle,
            None => {
                self.blocks.push(Block::default());
                u32::try_from(self.blocks.len() - 1).map_err(|_| Exhausted::Memory)?
            }
        };
        let block = &mut self.blocks[handle as usize];
        (block.shape, block.class) = (shape, class);
        if size <= block.data.capacity() {
            block.data.resize(size, 0);
        } else {
            block.data = vec![0; size];
        }
        Ok((handle, &mut block.data))
    }

    #[inline]
    pub(super) fn free(&mut self, handle: u32) -> Result<(), Fault> {
        if handle == 0 {
            return Ok(());
        }
        self.room += self.live(handle)?.data.len();
        let block = &mut self.blocks[handle as usize];
        block.shape = Shape::Free;
        block.data.clear();
        if block.data.capacity() > KEPT_BYTES {
            block.data = Vec::new();
        }
        self.free.push(Reverse(handle));
        Ok(())
    }

    #[inline]
    pub(super) fn live(&self, handle: u32) -> Result<&Block, Fault> {
        let block = self
            .blocks
            .get(handle as usize)
            .filter(|block| block.shape != Shape::Free);
        block.ok_or(if handle == 0 {
            Fault::Null
        } else {
            Fault::Dangling
        })
    }

    #[cold]
    fn refusal(&self, handle: u32) -> Fault {
        self.live(handle).err().unwrap_or(Fault::WrongBlock)
    }

    #[inline(always)]
    pub(super) fn block(&self, handle: u32, shape: Shape) -> Result<&Block, Fault> {
        self.blocks
            .get(handle as usize)
            .filter(|block| block.shape == shape)
            .ok_or_else(|| self.refusal(handle))
    }

    #[inline(always)]
    fn data_mut(&mut self, handle: u32, shape: Shape) -> Result<&mut [u8], Fault> {
        self.block(handle, shape)?;
        Ok(&mut self.blocks[handle as usize].data)
    }

    /// An array's data, and the width of its elements.
    #[inline]
    pub(super) fn array(&self, handle: u32) -> Result<(&[u8], usize), Fault> {
        match self.live(handle)? {
            Block {
                shape: Shape::Bytes,
                data,
                ..
            } => Ok((data, 1)),
            Block {
                shape: Shape::Words,
                data,
                ..
            } => Ok((data, 4)),
            _ => Err(Fault::WrongBlock),
        }
    }

    /// An element of an array or of a pair.
    #[inline(always)]
    pub(super) fn element(&self, handle: u32, shape: Shape, index: u32) -> Result<u32, Fault> {
        let width = if shape == Shape::Bytes { 1 } else { 4 };
        read(
            &self.block(handle, shape)?.data,
            index as usize * width,
            width,
        )
        .ok_or(Fault::ArrayBounds)
    }

    #[inline(always)]
    pub(super) fn set_element(
        &mut self,
        handle: u32,
        shape: Shape,
        index: u32,
        value: u32,
    ) -> Result<(), Fault> {
        let width = if shape == Shape::Bytes { 1 } else { 4 };
        write(
            self.data_mut(handle, shape)?,
            index as usize * width,
            width,
            value,
        )
        .ok_or(Fault::ArrayBounds)
    }

    #[inline(always)]
    pub(super) fn field(&self, handle: u32, field: Field) -> Result<u32, Fault> {
        read(
            &self.block(handle, Shape::Object)?.data,
            field.offset.into(),
            field.width.into(),
        )
        .ok_or(Fault::FieldBounds)
    }

    #[inline(always)]
    pub(super) fn set_field(&mut self, handle: u32, field: Field, value: u32) -> Result<(), Fault> {
        write(
            self.data_mut(handle, Shape::Object)?,
            field.offset.into(),
            field.width.into(),
            value,
        )
        .ok_or(Fault::FieldBounds)
    }
}

#[inline(always)]
fn read(data: &[u8], offset: usize, width: usize) -> Option<u32> {
    if width == 1 {
        data.get(offset).map(|&byte| byte.into())
    } else {
        data.get(offset..offset + 4).map(LE::read_u32)
    }
}

#[inline(always)]
fn write(data: &mut [u8], offset: usize, width: usize, value: u32) -> Option<()> {
    match width {
        1 => *data.get_mut(offset)? = value as u8,
        _ => LE::write_u32(data.get_mut(offset..offset + 4)?, value),
    }
    Some(())
}
