//! What a word can refer to: heap objects and the pool. Every access is checked here.

use smallvec::SmallVec;

use super::fault::Stop;
use crate::formats::wibble::module::{Dialect, FLAT_UNIT, MAX_SLOTS, MWRT_BLOCK_BYTES, Module};
use crate::vm::{Exhausted, Handle, Heap, Trace, Tracer};

const HEAP_BASE: i64 = 0x4000_0000;
const MAX_OBJECTS: u64 = 1 << 27;
/// Where a flat pool lies.
const POOL_BASE: i64 = 0x2000_0000;
/// What an object costs besides its content.
pub(super) const OBJECT_BYTES: usize = 16;

pub(super) enum Object {
    /// With whether a word has 64 bits, which its cost depends on.
    Slots(SmallVec<[i64; 2]>, bool),
    Bytes(Box<[u8]>),
}

impl Trace for Object {
    fn trace(&self, tracer: &mut Tracer) {
        if let Object::Slots(slots, _) = self {
            mark(slots, tracer);
        }
    }

    fn size(&self) -> usize {
        OBJECT_BYTES
            + match self {
                Object::Slots(slots, wide) => slots.len() * if *wide { 8 } else { 4 },
                Object::Bytes(bytes) => bytes.len(),
            }
    }
}

/// The object that a word would refer to, were it live.
#[inline(always)]
pub(super) fn handle(word: i64) -> Option<Handle> {
    // Rotating moves the bits that must be 0 to the top, so that one comparison checks everything.
    let number = (word.wrapping_sub(HEAP_BASE) as u64).rotate_right(3);
    (number < MAX_OBJECTS).then_some(Handle(number as u32))
}

fn mark(words: &[i64], tracer: &mut Tracer) {
    words
        .iter()
        .filter_map(|&word| handle(word))
        .for_each(|handle| tracer.mark(handle));
}

/// The word that `ldc` pushes.
pub(super) fn constant_reference(number: i64, dialect: Dialect) -> i64 {
    if dialect.mwrt {
        POOL_BASE + FLAT_UNIT as i64 * number
    } else {
        2 * number + 1
    }
}

/// The number of the code object that a function value names.
pub(super) fn function_number(value: i64, dialect: Dialect) -> Option<i64> {
    if !dialect.mwrt {
        return Some(value);
    }
    let offset = value.checked_sub(POOL_BASE)?;
    (offset % FLAT_UNIT as i64 == 0).then_some(offset / FLAT_UNIT as i64)
}

pub(super) struct Memory<'m> {
    module: &'m Module,
    pub heap: Heap<Object>,
    /// One more than there are, so that any byte is an index.
    pub globals: [i64; 256],
}

impl<'m> Memory<'m> {
    pub(super) fn new(module: &'m Module, limit: usize) -> Self {
        Memory {
            module,
            heap: Heap::new(limit),
            globals: [0; 256],
        }
    }

    /// Makes room for `bytes` more. `stack` is the occupied part of every frame.
    #[inline(always)]
    pub(super) fn reserve(&mut self, bytes: usize, stack: &[i64]) -> Result<(), Exhausted> {
        let Memory { heap, globals, .. } = self;
        heap.reserve(bytes, |tracer| {
            [&globals[..], stack]
                .into_iter()
                .for_each(|it| mark(it, tracer))
        })
    }

    pub(super) fn reserve_for_frames(
        &mut self,
        bytes: usize,
        stack: &[i64],
    ) -> Result<(), Exhausted> {
        let Memory { heap, globals, .. } = self;
        heap.reserve_outside(bytes, |tracer| {
            [&globals[..], stack]
                .into_iter()
                .for_each(|it| mark(it, tracer))
        })
    }

    /// Adds an object whose room has been reserved, and returns its reference.
    #[inline(always)]
    pub(super) fn insert(&mut self, object: Object) -> Result<i64, Stop> {
        let Handle(number) = self.heap.insert(object);
        if u64::from(number) >= MAX_OBJECTS {
            return Err(Exhausted::Memory.into());
        }
        Ok(HEAP_BASE + 8 * i64::from(number))
    }

    /// Makes an object of `slots` slots from `stack[first..][..filled]`.
    #[inline(always)]
    pub(super) fn allocate(
        &mut self,
        slots: usize,
        stack: &[i64],
        first: usize,
        filled: usize,
    ) -> Result<i64, Stop> {
        let dialect = self.module.dialect;
        let slots = match dialect.mwrt {
            true => slots.next_multiple_of(MWRT_BLOCK_BYTES / dialect.word_bytes()),
            false => slots,
        };
        self.reserve(OBJECT_BYTES + slots * dialect.word_bytes(), stack)?;
        let values = &stack[first..][..filled];
        let words = if slots <= 2 {
            let pair = [0, 1].map(|slot| values.get(slot).copied().unwrap_or(0));
            SmallVec::from_buf_and_len(pair, slots)
        } else {
            let mut words = SmallVec::with_capacity(slots);
            words.extend_from_slice(values);
            words.resize(slots, 0);
            words
        };
        self.insert(Object::Slots(words, dialect.wide))
    }

    /// The counts that `new` takes from the stack, checked.
    pub(super) fn object_shape(slots: i64, filled: i64) -> Result<(usize, usize), Stop> {
        match (slots as u64, filled as u64) {
            (slots, _) if slots > MAX_SLOTS as u64 => Err(Stop::InvalidSize),
            (slots, filled) if filled > slots => Err(Stop::OutOfBounds),
            (slots, filled) => Ok((slots as usize, filled as usize)),
        }
    }

    #[inline(always)]
    pub(super) fn object(&self, word: i64) -> Option<&Object> {
        self.heap.get(handle(word)?)
    }

    fn constant(&self, word: i64) -> Result<&'m [u8], Stop> {
        let is_constant = word & 1 == 1 && !self.module.dialect.mwrt;
        self.module
            .entry(word >> 1)
            .filter(|_| is_constant)
            .ok_or(Stop::InvalidAddress)
    }

    #[inline(always)]
    pub(super) fn slot(&self, word: i64, index: i64) -> Result<i64, Stop> {
        let index = usize::try_from(index).unwrap_or(usize::MAX);
        match self.object(word) {
            Some(Object::Slots(slots, _)) => slots.get(index).copied().ok_or(Stop::OutOfBounds),
            Some(Object::Bytes(_)) => Err(Stop::OutOfBounds),
            None => self.frozen_slot(word, index),
        }
    }

    fn frozen_slot(&self, word: i64, index: usize) -> Result<i64, Stop> {
        let dialect = self.module.dialect;
        if !dialect.mwrt {
            return dialect
                .word(self.constant(word)?, index)
                .ok_or(Stop::OutOfBounds);
        }
        let offset = word
            .checked_sub(POOL_BASE)
            .and_then(|offset| usize::try_from(offset).ok());
        let offset = offset.filter(|offset| offset.is_multiple_of(dialect.word_bytes()));
        let rest = offset.and_then(|offset| self.module.flat_pool().get(offset..));
        rest.and_then(|rest| dialect.word(rest, index))
            .ok_or(Stop::InvalidAddress)
    }

    #[inline(always)]
    pub(super) fn set_slot(&mut self, word: i64, index: i64, value: i64) -> Result<(), Stop> {
        let index = usize::try_from(index).unwrap_or(usize::MAX);
        match handle(word).and_then(|handle| self.heap.get_mut(handle)) {
            Some(Object::Slots(slots, _)) => {
                *slots.get_mut(index).ok_or(Stop::OutOfBounds)? = value
            }
            Some(Object::Bytes(_)) => return Err(Stop::OutOfBounds),
            None => return Err(Stop::InvalidAddress),
        }
        Ok(())
    }

    pub(super) fn slot_count(&self, word: i64) -> Result<i64, Stop> {
        Ok(match self.object(word) {
            Some(Object::Slots(slots, _)) => slots.len(),
            Some(Object::Bytes(_)) => 0,
            None => self.constant(word)?.len() / self.module.dialect.word_bytes(),
        } as i64)
    }

    pub(super) fn bytes(&self, word: i64) -> Result<&[u8], Stop> {
        match self.object(word) {
            Some(Object::Bytes(bytes)) => Ok(bytes),
            _ => self.constant(word),
        }
    }

    pub(super) fn bytes_mut(&mut self, word: i64) -> Result<&mut [u8], Stop> {
        match handle(word).and_then(|handle| self.heap.get_mut(handle)) {
            Some(Object::Bytes(bytes)) => Ok(bytes),
            _ => Err(Stop::InvalidAddress),
        }
    }
}
