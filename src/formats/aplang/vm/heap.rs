//! Strings and instances, and finding the members of an instance.

use std::rc::Rc;

use super::classes::{FixedSlot, Rank};
use super::layout::Layout;
use super::trap::{Found, RunError};
use crate::formats::aplang::module::{Kind, Member, RefId};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::Index;
use crate::vm::{Handle, Heap, Trace, Tracer, allocated_size};

/// What an entry of the heap and its allocation take, besides the content.
pub(super) const OVERHEAD: usize = size_of::<Object>() + 16;

/// The value that refers to no object.
pub(super) const NULL: u64 = 0;

/// This many bytes of a string, or slots of an instance, fit the object's entry in the heap.
const INLINE_BYTES: usize = 30;
const INLINE_SLOTS: usize = 3;

/// An entry of the heap. A small object lies wholly in it, so making one allocates nothing.
pub(super) enum Object {
    SmallInstance {
        class: Rank,
        count: u8,
        /// A bit for each slot that the collector must follow.
        object_bits: u8,
        slots: [u64; INLINE_SLOTS],
    },
    LargeInstance {
        class: Rank,
        layout: Rc<Layout>,
        slots: Box<[u64]>,
    },
    ShortString {
        length: u8,
        bytes: [u8; INLINE_BYTES],
    },
    LongString(Box<[u8]>),
}

/// The handle in an object value. Null gives one that no object has.
#[inline]
pub(super) fn handle(value: u64) -> Handle {
    Handle((value as u32).wrapping_sub(1))
}

/// Whether a field or global is of an object type.
pub(super) fn holds_object(field: &Member) -> bool {
    field
        .signature
        .value
        .is_some_and(|ty| ty.kind() == Kind::Object)
}

/// The bytes that a string of this length counts for.
pub(super) fn string_size(length: usize) -> usize {
    OVERHEAD + length
}

impl Object {
    /// Makes the string that has the bytes of `first` and then those of `second`.
    #[inline]
    pub(super) fn joined(first: &[u8], second: &[u8]) -> Object {
        let length = first.len() + second.len();
        if length > INLINE_BYTES {
            return Object::LongString([first, second].concat().into());
        }

        let mut bytes = [0; INLINE_BYTES];
        bytes[..first.len()].copy_from_slice(first);
        bytes[first.len()..length].copy_from_slice(second);
        Object::ShortString {
            length: length as u8,
            bytes,
        }
    }

    pub(super) fn string(text: &[u8]) -> Object {
        Object::joined(text, &[])
    }

    /// Makes an instance whose fields hold what its layout's template does.
    #[inline]
    pub(super) fn instance(class: Rank, layout: &Rc<Layout>) -> Object {
        let template = &layout.template;
        if template.len() > INLINE_SLOTS {
            return Object::LargeInstance {
                class,
                layout: Rc::clone(layout),
                slots: template.clone(),
            };
        }

        let mut slots = [0; INLINE_SLOTS];
        for (number, slot) in slots.iter_mut().enumerate() {
            *slot = template.get(number).copied().unwrap_or(0);
        }
        let mut object_bits = 0;
        for slot in &layout.object_slots {
            object_bits |= 1 << slot;
        }
        Object::SmallInstance {
            class,
            count: template.len() as u8,
            object_bits,
            slots,
        }
    }

    /// The bytes, if it is a string.
    #[inline]
    pub(super) fn text(&self) -> Option<&[u8]> {
        match self {
            Object::ShortString { length, bytes } => bytes.get(..usize::from(*length)),
            Object::LongString(text) => Some(text),
            _ => None,
        }
    }

    /// The class, if it is an instance.
    #[inline]
    pub(super) fn class(&self) -> Option<Rank> {
        match self {
            Object::SmallInstance { class, .. } | Object::LargeInstance { class, .. } => {
                Some(*class)
            }
            _ => None,
        }
    }

    /// The values of its fields. A string has none.
    pub(super) fn slots(&self) -> &[u64] {
        match self {
            Object::SmallInstance { count, slots, .. } => &slots[..usize::from(*count)],
            Object::LargeInstance { slots, .. } => slots,
            _ => &[],
        }
    }

    #[inline]
    fn slots_mut(&mut self) -> &mut [u64] {
        match self {
            Object::SmallInstance { slots, .. } => slots,
            Object::LargeInstance { slots, .. } => slots,
            _ => &mut [],
        }
    }

    #[inline]
    fn content_size(&self) -> usize {
        match self {
            Object::SmallInstance { count, .. } => usize::from(*count) * size_of::<u64>(),
            Object::LargeInstance { slots, .. } => size_of_val(&**slots),
            Object::ShortString { length, .. } => usize::from(*length),
            Object::LongString(text) => text.len(),
        }
    }
}

impl Trace for Object {
    const MAX_EXPANSION: usize = 2;

    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Object::SmallInstance {
                object_bits, slots, ..
            } => {
                for (slot, &value) in slots.iter().enumerate() {
                    if object_bits >> slot & 1 == 1 {
                        tracer.mark(handle(value));
                    }
                }
            }
            Object::LargeInstance { layout, slots, .. } => {
                for &slot in &layout.object_slots {
                    tracer.mark(handle(slots[slot]));
                }
            }
            Object::ShortString { .. } | Object::LongString(_) => {}
        }
    }

    #[inline]
    fn size(&self) -> usize {
        OVERHEAD + self.content_size()
    }

    /// A small object counts as if it had a block too, so that a limit does not depend on the form.
    #[inline]
    fn footprint(&self) -> usize {
        allocated_size(self.content_size())
    }
}

/// The heap, with the layouts of its instances.
pub(super) struct Objects {
    pub heap: Heap<Object>,
    /// By rank, the layout of each class that has had an instance.
    pub layouts: Vec<Option<Rc<Layout>>>,
}

impl Objects {
    #[inline]
    pub(super) fn get(&self, value: u64) -> Option<&Object> {
        self.heap.get(handle(value))
    }

    /// Adds an object whose size has been reserved, and returns its value.
    #[inline]
    pub(super) fn add(&mut self, object: Object) -> u64 {
        u64::from(self.heap.insert(object).0) + 1
    }

    /// The class of `value`, if it is an instance.
    #[inline]
    pub(super) fn class(&self, value: u64) -> Option<Rank> {
        self.get(value)?.class()
    }

    /// The layout of `value`, if it is an instance.
    pub(super) fn layout(&self, value: u64) -> Option<&Rc<Layout>> {
        self.layouts[self.class(value)?.index()].as_ref()
    }

    pub(super) fn classify(&self, value: u64) -> Found {
        match self.layout(value) {
            Some(layout) => Found::Instance(layout.class),
            None if value == NULL => Found::Null,
            None => Found::String,
        }
    }

    /// The bytes of a string, or else what the value is instead.
    #[inline]
    pub(super) fn string(&self, value: u64) -> Result<&[u8], Found> {
        let text = self.get(value).and_then(Object::text);
        text.ok_or_else(|| self.classify(value))
    }

    /// Whether `value` belongs to the class `of`. Null belongs to none.
    pub(super) fn is_instance(&self, value: u64, of: Target) -> bool {
        match of {
            Target::Any => value != NULL,
            Target::String => self.get(value).and_then(Object::text).is_some(),
            Target::Class(of) => self.layout(value).is_some_and(|layout| layout.includes(of)),
            _ => false,
        }
    }

    /// Checks that `value` is null or belongs to the class that `class` names.
    pub(super) fn cast(
        &self,
        resolver: &Resolver,
        value: u64,
        class: RefId,
    ) -> Result<(), RunError> {
        if value == NULL || self.is_instance(value, resolver.target(class)) {
            return Ok(());
        }
        Err(RunError::Cast(class, self.classify(value)))
    }

    /// Looks up the slot in which the instance `value` keeps `field`.
    pub(super) fn find_slot(
        &self,
        resolver: &Resolver,
        value: u64,
        field: RefId,
    ) -> Result<usize, RunError> {
        self.layout(value)
            .and_then(|layout| layout.find_slot(resolver, field))
            .ok_or_else(|| RunError::Owner(field, self.classify(value)))
    }

    /// A slot that the instance `value` is known to have.
    #[inline]
    pub(super) fn slot(&mut self, value: u64, slot: usize) -> &mut u64 {
        &mut self.heap[handle(value)].slots_mut()[slot]
    }

    /// The place of a field, if `value` is an instance of a class for which its slot is fixed.
    #[inline(always)]
    pub(super) fn fixed_field(&mut self, value: u64, fixed: &FixedSlot) -> Option<&mut u64> {
        let slot = usize::from(fixed.slot);
        match self.heap.get_mut(handle(value))? {
            Object::SmallInstance { class, slots, .. } if fixed.classes.contains(*class) => {
                slots.get_mut(slot)
            }
            Object::LargeInstance { class, slots, .. } if fixed.classes.contains(*class) => {
                slots.get_mut(slot)
            }
            _ => None,
        }
    }
}
