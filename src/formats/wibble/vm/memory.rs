//! What a word can refer to: heap objects and the pool. Every access is checked here.

use super::trap::{RunError, Trap};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::module::{FLAT_POOL_ADDRESS, FLAT_UNIT, MAX_SLOTS, Module};
use crate::vm::{Exhausted, Handle, Heap, Limits, Trace, Tracer, allocated_size};

/// A reference to heap object number `k` is `HEAP_BASE + (k << REFERENCE_SHIFT)`.
const HEAP_BASE: i64 = 0x4000_0000;
const REFERENCE_SHIFT: u32 = 3;
const MAX_OBJECTS: u64 = 1 << 27;

const DEFAULT_HEAP_BYTES: usize = 64 << 20;

/// What an object costs besides its content.
pub(super) const OBJECT_BYTES: usize = 16;

/// An object of up to this many slots needs no allocation of its own.
const INLINE_SLOTS: usize = 3;

/// Against a memory limit, any object of more slots than this counts as having an allocation. The
/// figure is apart from [`INLINE_SLOTS`], since it decides where a program runs out of memory.
const UNCHARGED_SLOTS: usize = 2;

/// An object's cost depends on the size of a word, so one with slots knows that.
pub(super) enum Object {
    Small {
        length: u8,
        is_64_bit: bool,
        words: [i64; INLINE_SLOTS],
    },
    Large {
        is_64_bit: bool,
        words: Box<[i64]>,
    },
    Bytes(Box<[u8]>),
}

impl Object {
    /// A byte array has none.
    #[inline(always)]
    pub(super) fn slots(&self) -> &[i64] {
        match self {
            Object::Small { length, words, .. } => &words[..usize::from(*length)],
            Object::Large { words, .. } => words,
            Object::Bytes(_) => &[],
        }
    }

    #[inline(always)]
    fn slot(&self, index: usize) -> Option<i64> {
        match self {
            Object::Small { length, words, .. } if index < usize::from(*length) => {
                words.get(index).copied()
            }
            Object::Large { words, .. } => words.get(index).copied(),
            _ => None,
        }
    }

    #[inline(always)]
    fn slot_mut(&mut self, index: usize) -> Option<&mut i64> {
        match self {
            Object::Small { length, words, .. } if index < usize::from(*length) => {
                words.get_mut(index)
            }
            Object::Large { words, .. } => words.get_mut(index),
            _ => None,
        }
    }
}

impl Trace for Object {
    /// An array of one byte counts for 17, and takes an entry and the allocator's smallest block.
    const MAX_EXPANSION: usize = 5;

    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        mark_words(self.slots(), tracer);
    }

    #[inline]
    fn size(&self) -> usize {
        let content = match self {
            Object::Small { is_64_bit, .. } | Object::Large { is_64_bit, .. } => {
                let word_bytes = if *is_64_bit { 8 } else { 4 };
                self.slots().len() * word_bytes
            }
            Object::Bytes(bytes) => bytes.len(),
        };
        OBJECT_BYTES + content
    }

    #[inline]
    fn footprint(&self) -> usize {
        match self {
            Object::Bytes(bytes) => allocated_size(bytes.len()),
            _ if self.slots().len() <= UNCHARGED_SLOTS => 0,
            _ => allocated_size(size_of_val(self.slots())),
        }
    }
}

/// The size of a new object, and how many of its slots come from the stack.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct ObjectShape {
    pub slots: u8,
    pub filled: u8,
}

impl ObjectShape {
    /// Checks counts that come from the stack.
    #[inline]
    pub(super) fn checked(slots: i64, filled: i64) -> Result<Self, RunError> {
        if !(0..=MAX_SLOTS).contains(&slots) {
            return Err(RunError::InvalidSize);
        }
        if !(0..=slots).contains(&filled) {
            return Err(RunError::OutOfBounds);
        }
        Ok(ObjectShape {
            slots: slots as u8,
            filled: filled as u8,
        })
    }
}

/// The object that a word would refer to, were it live.
#[inline(always)]
pub(super) fn handle_of(word: i64) -> Option<Handle> {
    // Rotating moves the bits that must be 0 to the top, so that one comparison checks everything.
    let offset = word.wrapping_sub(HEAP_BASE) as u64;
    let number = offset.rotate_right(REFERENCE_SHIFT);
    (number < MAX_OBJECTS).then_some(Handle(number as u32))
}

/// Collection is conservative: any word that equals a reference keeps its object.
#[inline]
fn mark_words(words: &[i64], tracer: &mut Tracer) {
    for &word in words {
        if let Some(handle) = handle_of(word) {
            tracer.mark(handle);
        }
    }
}

/// Returns the function that marks a collection's roots.
#[inline(always)]
fn roots(globals: &[i64], stack: &[i64]) -> impl FnOnce(&mut Tracer) {
    move |tracer| {
        mark_words(globals, tracer);
        mark_words(stack, tracer);
    }
}

/// The word that `ldc` pushes: an address in a flat pool, and otherwise an odd number.
pub(super) fn constant_reference(number: i64, dialect: Dialect) -> i64 {
    if dialect.is_mwrt {
        FLAT_POOL_ADDRESS + FLAT_UNIT as i64 * number
    } else {
        2 * number + 1
    }
}

/// The word that calls code object `number`.
pub(super) fn function_value(number: i64, dialect: Dialect) -> i64 {
    if dialect.is_mwrt {
        constant_reference(number, dialect)
    } else {
        number
    }
}

/// The number of the code object that a function value names.
pub(super) fn function_number(value: i64, dialect: Dialect) -> Option<i64> {
    if !dialect.is_mwrt {
        return Some(value);
    }
    let offset = value.checked_sub(FLAT_POOL_ADDRESS)?;
    let unit = FLAT_UNIT as i64;
    (offset % unit == 0).then_some(offset / unit)
}

/// Indices are compared as unsigned, so a negative one is too large.
#[inline(always)]
pub(super) fn unsigned_index(index: i64) -> usize {
    usize::try_from(index as u64).unwrap_or(usize::MAX)
}

pub(super) struct Memory<'m> {
    module: &'m Module,
    pub heap: Heap<Object>,
    /// This has one more than there are, so that any byte is an index.
    pub globals: [i64; 256],
}

impl<'m> Memory<'m> {
    pub(super) fn new(module: &'m Module, limits: &Limits) -> Self {
        Memory {
            module,
            heap: Heap::new(limits, DEFAULT_HEAP_BYTES),
            globals: [0; 256],
        }
    }

    /// Makes room for `bytes` more of objects. `stack` is the occupied part of every frame.
    #[inline(always)]
    pub(super) fn reserve(&mut self, bytes: usize, stack: &[i64]) -> Result<(), Exhausted> {
        self.heap.reserve(bytes, roots(&self.globals, stack))
    }

    /// Like [`Memory::reserve`], for frames or code that count towards the heap's limit.
    pub(super) fn reserve_outside(&mut self, bytes: usize, stack: &[i64]) -> Result<(), Exhausted> {
        self.heap
            .reserve_outside(bytes, roots(&self.globals, stack))
    }

    /// Like [`Memory::reserve`], for what a native function holds while it works.
    pub(super) fn admit_scratch(&mut self, bytes: usize, stack: &[i64]) -> Result<(), Exhausted> {
        self.heap.admit_scratch(bytes, roots(&self.globals, stack))
    }

    /// Adds an object whose room has been reserved, and returns its reference.
    #[inline(always)]
    pub(super) fn insert(&mut self, make: impl FnOnce() -> Object) -> Result<i64, Trap> {
        let Handle(number) = self.heap.insert_with(make);
        if u64::from(number) >= MAX_OBJECTS {
            return Err(Exhausted::Memory.into());
        }
        Ok(HEAP_BASE + (i64::from(number) << REFERENCE_SHIFT))
    }

    /// Makes an object whose first slots are the words of `stack` from `first` on.
    #[inline(always)]
    pub(super) fn allocate(
        &mut self,
        shape: ObjectShape,
        stack: &[i64],
        first: usize,
    ) -> Result<i64, Trap> {
        let dialect = self.module.dialect;
        let mut slots = usize::from(shape.slots);
        if dialect.is_mwrt {
            slots = slots.next_multiple_of(dialect.slots_per_block());
        }
        self.reserve(OBJECT_BYTES + slots * dialect.word_bytes(), stack)?;

        let values = &stack[first..][..shape.filled.into()];
        let is_64_bit = dialect.is_64_bit;
        if slots <= INLINE_SLOTS {
            let value = |slot: usize| values.get(slot).copied().unwrap_or(0);
            return self.insert(|| Object::Small {
                length: slots as u8,
                is_64_bit,
                words: [value(0), value(1), value(2)],
            });
        }

        let mut words = Vec::with_capacity(slots);
        words.extend_from_slice(values);
        words.resize(slots, 0);
        let words = words.into_boxed_slice();
        self.insert(|| Object::Large { is_64_bit, words })
    }

    #[inline(always)]
    fn object(&self, word: i64) -> Option<&Object> {
        self.heap.get(handle_of(word)?)
    }

    #[inline(always)]
    fn object_mut(&mut self, word: i64) -> Option<&mut Object> {
        self.heap.get_mut(handle_of(word)?)
    }

    /// The entry that a constant reference names. The items of a flat pool have no ends, so there
    /// they cannot be taken whole.
    #[inline]
    fn constant(&self, word: i64) -> Result<&'m [u8], RunError> {
        let is_constant = word & 1 == 1 && !self.module.dialect.is_mwrt;
        if !is_constant {
            return Err(RunError::InvalidAddress);
        }
        self.module.entry(word >> 1).ok_or(RunError::InvalidAddress)
    }

    #[inline(always)]
    pub(super) fn slot(&self, word: i64, index: i64) -> Result<i64, RunError> {
        let index = unsigned_index(index);
        match self.object(word) {
            Some(object) => object.slot(index).ok_or(RunError::OutOfBounds),
            None => self.frozen_slot(word, index),
        }
    }

    /// Like [`Memory::slot`], but only for an object on the heap that has the slot.
    #[inline(always)]
    pub(super) fn heap_slot(&self, word: i64, index: i64) -> Option<i64> {
        self.object(word)?.slot(unsigned_index(index))
    }

    #[inline(always)]
    fn frozen_slot(&self, word: i64, index: usize) -> Result<i64, RunError> {
        let dialect = self.module.dialect;
        if dialect.is_mwrt {
            return self.flat_slot(word, index).ok_or(RunError::InvalidAddress);
        }
        let frozen = self.constant(word)?;
        dialect
            .read_slot(frozen, index)
            .ok_or(RunError::OutOfBounds)
    }

    /// Any aligned word inside a flat pool can be read.
    fn flat_slot(&self, address: i64, index: usize) -> Option<i64> {
        let dialect = self.module.dialect;
        let offset = usize::try_from(address.checked_sub(FLAT_POOL_ADDRESS)?).ok()?;
        if !offset.is_multiple_of(dialect.word_bytes()) {
            return None;
        }
        dialect.read_slot(self.module.flat_pool().get(offset..)?, index)
    }

    #[inline(always)]
    pub(super) fn set_slot(&mut self, word: i64, index: i64, value: i64) -> Result<(), RunError> {
        if let Some(object) = self.object_mut(word)
            && let Some(slot) = object.slot_mut(unsigned_index(index))
        {
            *slot = value;
            return Ok(());
        }
        Err(self.explain_store(word))
    }

    #[cold]
    #[inline(never)]
    fn explain_store(&self, word: i64) -> RunError {
        match self.object(word) {
            Some(_) => RunError::OutOfBounds,
            None => RunError::InvalidAddress,
        }
    }

    pub(super) fn slot_count(&self, word: i64) -> Result<usize, RunError> {
        match self.object(word) {
            Some(object) => Ok(object.slots().len()),
            None => Ok(self.constant(word)?.len() / self.module.dialect.word_bytes()),
        }
    }

    /// The bytes of a byte array or of a constant.
    #[inline(always)]
    pub(super) fn bytes(&self, word: i64) -> Result<&[u8], RunError> {
        match self.object(word) {
            Some(Object::Bytes(bytes)) => Ok(bytes),
            _ => self.constant(word),
        }
    }

    /// The bytes of a byte array. A constant is read-only.
    #[inline(always)]
    pub(super) fn bytes_mut(&mut self, word: i64) -> Result<&mut [u8], RunError> {
        match self.object_mut(word) {
            Some(Object::Bytes(bytes)) => Ok(bytes),
            _ => Err(RunError::InvalidAddress),
        }
    }

    #[inline(always)]
    pub(super) fn byte(&self, word: i64, index: i64) -> Result<i64, RunError> {
        let byte = self.bytes(word)?.get(unsigned_index(index));
        Ok(i64::from(*byte.ok_or(RunError::OutOfBounds)?))
    }

    #[inline(always)]
    pub(super) fn set_byte(&mut self, word: i64, index: i64, value: i64) -> Result<(), RunError> {
        let byte = self.bytes_mut(word)?.get_mut(unsigned_index(index));
        *byte.ok_or(RunError::OutOfBounds)? = value as u8;
        Ok(())
    }
}
