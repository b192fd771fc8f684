//! Strings and instances, and finding the members of an instance.

use std::rc::Rc;

use super::layout::Layout;
use super::trap::{Found, TrapKind};
use crate::formats::aplang::module::{ClassId, Kind, Member, RefId};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::Index;
use crate::vm::{Handle, Heap, Trace, Tracer, allocated_size};

/// What an entry of the heap and its allocation take, besides the content.
pub(super) const OVERHEAD: usize = size_of::<Object>() + 16;

/// The value that refers to no object.
pub(super) const NULL: u64 = 0;

pub(super) enum Object {
    String(Box<[u8]>),
    Instance {
        class: ClassId,
        layout: Rc<Layout>,
        slots: Box<[u64]>,
    },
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

impl Trace for Object {
    const MAX_EXPANSION: usize = 2;

    fn trace(&self, tracer: &mut Tracer) {
        if let Object::Instance { layout, slots, .. } = self {
            for &slot in &layout.object_slots {
                tracer.mark(handle(slots[slot]));
            }
        }
    }

    fn size(&self) -> usize {
        match self {
            Object::String(text) => string_size(text.len()),
            Object::Instance { layout, .. } => layout.instance_size(),
        }
    }

    fn footprint(&self) -> usize {
        allocated_size(match self {
            Object::String(text) => text.len(),
            Object::Instance { slots, .. } => size_of_val(&**slots),
        })
    }
}

/// What a field or method reference found for the class that it was last used on.
#[derive(Clone, Copy, Default)]
pub(super) struct InlineCache {
    pub class: Option<ClassId>,
    /// A field's slot, or a method's member number.
    pub found: u32,
}

/// The heap, with the caches that make finding members quick.
pub(super) struct Objects {
    pub heap: Heap<Object>,
    /// The cache of each reference.
    pub caches: Vec<InlineCache>,
}

impl Objects {
    #[inline]
    pub(super) fn get(&self, value: u64) -> Option<&Object> {
        self.heap.get(handle(value))
    }

    /// Adds an object whose size has been reserved, and returns its value.
    pub(super) fn add(&mut self, object: Object) -> u64 {
        u64::from(self.heap.insert(object).0) + 1
    }

    #[inline]
    pub(super) fn classify(&self, value: u64) -> Found {
        match self.get(value) {
            None => Found::Null,
            Some(Object::String(_)) => Found::String,
            Some(Object::Instance { class, .. }) => Found::Instance(*class),
        }
    }

    /// The bytes of a string, or else what the value is instead.
    pub(super) fn string(&self, value: u64) -> Result<&[u8], Found> {
        match self.get(value) {
            Some(Object::String(text)) => Ok(text),
            _ => Err(self.classify(value)),
        }
    }

    /// Whether `value` belongs to the class `of`. Null belongs to none.
    pub(super) fn is_instance(&self, value: u64, of: Target) -> bool {
        match (self.get(value), of) {
            (Some(_), Target::Any) | (Some(Object::String(_)), Target::String) => true,
            (Some(Object::Instance { class, layout, .. }), Target::Class(of)) => {
                *class == of || layout.includes(of)
            }
            _ => false,
        }
    }

    /// The place where the instance `value` keeps `field`.
    #[inline]
    pub(super) fn field(
        &mut self,
        resolver: &Resolver,
        value: u64,
        field: RefId,
    ) -> Result<&mut u64, TrapKind> {
        match self.heap.get_mut(handle(value)) {
            Some(Object::Instance {
                class,
                layout,
                slots,
            }) => {
                let cache = &mut self.caches[field.index()];
                if cache.class != Some(*class) {
                    let slot = layout
                        .find_slot(resolver, field)
                        .ok_or(TrapKind::Owner(field, Found::Instance(*class)))?;
                    *cache = InlineCache {
                        class: Some(*class),
                        found: slot as u32,
                    };
                }
                Ok(&mut slots[cache.found as usize])
            }
            Some(Object::String(_)) => Err(TrapKind::Owner(field, Found::String)),
            None => Err(TrapKind::Owner(field, Found::Null)),
        }
    }

    /// The method, if the call has last been made on an instance of the same class.
    #[inline]
    pub(super) fn cached_method(&self, receiver: u64, method: RefId) -> Option<usize> {
        let cache = self.caches[method.index()];
        let Found::Instance(class) = self.classify(receiver) else {
            return None;
        };
        (cache.class == Some(class)).then_some(cache.found as usize)
    }
}
