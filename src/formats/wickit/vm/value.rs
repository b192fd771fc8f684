//! Values, and what the heap holds.

use smallvec::SmallVec;

use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::module::{ConstId, DeclId, MAX_CONSTANTS};
use crate::index::index_type;
use crate::vm::{Handle, NumberType, Trace, Tracer, allocated_size};

index_type! {
    /// An interned property name.
    pub(super) struct Key(u32);
}

/// The type of a value. Integers are numbered so that one test of `a | b` tells about two tags.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub(super) enum Tag {
    Int = 0,
    Long,
    UByte,
    Byte,
    UShort,
    Short,
    UInt,
    /// This is the first type with values that a `Long` cannot hold. It must be a power of two.
    ULong = 8,
    Float,
    Double,
    Null,
    Bool,
    Char,
    String,
    /// An array is an object too.
    Object,
    /// A function without a receiver.
    Function,
    /// A function with a receiver.
    Bound,
    /// The root, a namespace, a contract or a template.
    Scope,
}

impl Tag {
    #[inline(always)]
    pub(super) fn of_number(ty: NumberType) -> Tag {
        match ty {
            NumberType::U8 => Tag::UByte,
            NumberType::U16 => Tag::UShort,
            NumberType::U32 => Tag::UInt,
            NumberType::U64 => Tag::ULong,
            NumberType::I8 => Tag::Byte,
            NumberType::I16 => Tag::Short,
            NumberType::I32 => Tag::Int,
            NumberType::I64 => Tag::Long,
            NumberType::F32 => Tag::Float,
            NumberType::F64 => Tag::Double,
        }
    }

    #[inline(always)]
    pub(super) fn number_type(self) -> Option<NumberType> {
        Some(match self {
            Tag::UByte => NumberType::U8,
            Tag::UShort => NumberType::U16,
            Tag::UInt => NumberType::U32,
            Tag::ULong => NumberType::U64,
            Tag::Byte => NumberType::I8,
            Tag::Short => NumberType::I16,
            Tag::Int => NumberType::I32,
            Tag::Long => NumberType::I64,
            Tag::Float => NumberType::F32,
            Tag::Double => NumberType::F64,
            _ => return None,
        })
    }

    #[inline(always)]
    pub(super) fn is_number(self) -> bool {
        self.number_type().is_some()
    }

    /// Whether it is an integer type whose values are their bits, read as an `i64`.
    #[inline(always)]
    pub(super) fn fits_long(self) -> bool {
        (self as u8) < Tag::ULong as u8
    }

    /// Whether [`Tag::fits_long`] holds for both.
    #[inline(always)]
    pub(super) fn both_fit_long(self, other: Tag) -> bool {
        (self as u8 | other as u8) < Tag::ULong as u8
    }

    /// Whether it is `Int` or `Long`, and `other` is one of those two that is no wider.
    #[inline(always)]
    pub(super) fn absorbs(self, other: Tag) -> bool {
        self as u8 <= Tag::Long as u8 && other as u8 <= self as u8
    }

    #[inline(always)]
    pub(super) fn both_int(self, other: Tag) -> bool {
        (self as u8 | other as u8) == Tag::Int as u8
    }
}

/// This has two plain fields rather than being an enum, so that a value travels in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value {
    pub tag: Tag,
    /// A number's bits are extended to 64. A handle is in the high half, and a callee in the low.
    pub bits: u64,
}

/// What a function runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Callee {
    Code(ConstId),
    /// A built-in function, by the name that it has as a property.
    BuiltIn(Key),
}

/// In a value, built-in functions are numbered after all constants.
const FIRST_BUILT_IN: u32 = MAX_CONSTANTS as u32 + 1;

/// In a value, declared scopes are numbered after the root and `host`.
const FIRST_DECLARED_SCOPE: u64 = 2;

const HANDLE_SHIFT: u32 = 32;

impl Value {
    pub(super) const NULL: Value = Value::new(Tag::Null, 0);
    pub(super) const ROOT: Value = Value::new(Tag::Scope, 0);
    pub(super) const HOST: Value = Value::new(Tag::Scope, 1);

    #[inline(always)]
    pub(super) const fn new(tag: Tag, bits: u64) -> Value {
        Value { tag, bits }
    }

    /// Copies it field by field, as it was written. A processor stalls if it reads as one block
    /// what it has just written as two.
    #[inline(always)]
    pub(super) fn load(&self) -> Value {
        Value::new(self.tag, self.bits)
    }

    #[inline(always)]
    pub(super) fn bool(holds: bool) -> Value {
        Value::new(Tag::Bool, holds.into())
    }

    #[inline(always)]
    pub(super) fn char(unit: u16) -> Value {
        Value::new(Tag::Char, unit.into())
    }

    /// Returns a number, with `bits` wrapped to its type.
    #[inline(always)]
    pub(super) fn number(ty: NumberType, bits: u64) -> Value {
        Value::new(Tag::of_number(ty), ty.wrap(bits))
    }

    #[inline(always)]
    pub(super) fn int(value: i32) -> Value {
        Value::new(Tag::Int, value as u64)
    }

    #[inline(always)]
    pub(super) fn long(value: i64) -> Value {
        Value::new(Tag::Long, value as u64)
    }

    #[inline(always)]
    pub(super) fn double(value: f64) -> Value {
        Value::new(Tag::Double, value.to_bits())
    }

    #[inline(always)]
    pub(super) fn on_heap(tag: Tag, handle: Handle) -> Value {
        Value::new(tag, u64::from(handle.0) << HANDLE_SHIFT)
    }

    #[inline(always)]
    pub(super) fn function(callee: Callee) -> Value {
        let number = match callee {
            Callee::Code(id) => id.0,
            Callee::BuiltIn(key) => FIRST_BUILT_IN + key.0,
        };
        Value::new(Tag::Function, number.into())
    }

    /// Returns this function, which must have no receiver, with the one that is at `receiver`.
    #[inline(always)]
    pub(super) fn bound_to(self, receiver: Handle) -> Value {
        let mut bound = Value::on_heap(Tag::Bound, receiver);
        bound.bits |= self.bits;
        bound
    }

    pub(super) fn scope(id: DeclId) -> Value {
        Value::new(Tag::Scope, FIRST_DECLARED_SCOPE + u64::from(id.0))
    }

    /// The declaration of a scope other than the root and `host`.
    pub(super) fn declaration(self) -> Option<DeclId> {
        let number = self.bits.checked_sub(FIRST_DECLARED_SCOPE)?;
        Some(DeclId(number as u32))
    }

    /// The cell of a string or an object, or that of a bound function's receiver.
    #[inline(always)]
    pub(super) fn handle(self) -> Handle {
        Handle((self.bits >> HANDLE_SHIFT) as u32)
    }

    #[inline(always)]
    pub(super) fn callee(self) -> Callee {
        let number = self.bits as u32;
        match number.checked_sub(FIRST_BUILT_IN) {
            Some(key) => Callee::BuiltIn(Key(key)),
            None => Callee::Code(ConstId(number)),
        }
    }

    #[inline(always)]
    pub(super) fn is_function(self) -> bool {
        matches!(self.tag, Tag::Function | Tag::Bound)
    }

    /// Its true value, if it is an integer of any type.
    pub(super) fn integer(self) -> Option<i128> {
        let ty = self.tag.number_type()?;
        (!ty.is_float()).then(|| ty.integer(self.bits))
    }

    /// Its type, if it is immutable.
    pub(super) fn built_in_type(self) -> Option<BuiltInType> {
        match self.tag {
            Tag::Bool => Some(BuiltInType::Bool),
            Tag::Char => Some(BuiltInType::Char),
            Tag::String => Some(BuiltInType::String),
            tag => tag.number_type().map(BuiltInType::Number),
        }
    }

    #[inline]
    pub(super) fn trace(self, tracer: &mut Tracer) {
        if matches!(self.tag, Tag::String | Tag::Object | Tag::Bound) {
            tracer.mark(self.handle());
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Property {
    pub key: Key,
    pub value: Value,
}

#[derive(Default)]
pub(super) struct Object {
    /// They are sorted by key.
    pub properties: Vec<Property>,
    /// The templates whose constructors have run on it, sorted.
    pub origins: SmallVec<[DeclId; 4]>,
    /// It has these if it is an array.
    pub elements: Option<Vec<Value>>,
}

impl Object {
    /// Returns where the property is, or else where it would go.
    #[inline]
    pub(super) fn find(&self, key: Key) -> Result<usize, usize> {
        self.properties
            .binary_search_by_key(&key, |property| property.key)
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<Value> {
        let index = self.find(key).ok()?;
        Some(self.properties[index].value)
    }

    /// Whether it has a property of its own in place of a built-in one.
    #[inline(always)]
    pub(super) fn overrides(&self, built_in: Key) -> bool {
        let Some(first) = self.properties.first() else {
            return false;
        };

        // Built-in properties have the first keys, so the first property mostly settles it.
        std::hint::cold_path();
        first.key <= built_in && self.find(built_in).is_ok()
    }

    /// Adds up what `cost` gives for the bytes in each of its lists.
    #[inline]
    fn sum_over_lists(&self, cost: impl Fn(usize) -> usize) -> usize {
        let properties = self.properties.capacity() * size_of::<Property>();
        let origins = self.origins.len() * size_of::<DeclId>();
        let elements = self.elements.as_ref().map_or(0, Vec::capacity) * size_of::<Value>();
        cost(properties) + cost(origins) + cost(elements)
    }
}

/// One entry of the heap.
pub(super) enum Cell {
    String(Box<[u16]>),
    Object(Object),
    /// The receiver of a bound function, when that is not on the heap by itself.
    Receiver(Value),
}

impl Cell {
    /// The bytes that the heap takes for any cell, besides its content.
    pub(super) const SIZE: usize = size_of::<Option<Cell>>();
}

impl Trace for Cell {
    const MAX_EXPANSION: usize = 2;

    #[inline]
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Cell::String(_) => {}
            Cell::Receiver(value) => value.trace(tracer),
            Cell::Object(object) => {
                for property in &object.properties {
                    property.value.trace(tracer);
                }
                for element in object.elements.as_deref().unwrap_or_default() {
                    element.trace(tracer);
                }
            }
        }
    }

    #[inline]
    fn size(&self) -> usize {
        let content = match self {
            Cell::String(units) => size_of_val(&**units),
            Cell::Receiver(_) => 0,
            Cell::Object(object) => object.sum_over_lists(|bytes| bytes),
        };
        Cell::SIZE + content
    }

    #[inline]
    fn footprint(&self) -> usize {
        match self {
            Cell::String(units) => allocated_size(size_of_val(&**units)),
            Cell::Receiver(_) => 0,
            Cell::Object(object) => object.sum_over_lists(allocated_size),
        }
    }
}
