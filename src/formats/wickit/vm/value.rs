//! Values, and what the heap holds.

use smallvec::SmallVec;

use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::module::{ConstId, DeclId, MAX_CONSTANTS};
use crate::index::index_type;
use crate::vm::{Handle, NumberType, Trace, Tracer};

index_type! {
    /// An interned property name.
    pub(super) struct Key(u32);
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Tag {
    Null,
    Bool,
    Char,
    Number(NumberType),
    String,
    /// An array is an object too.
    Object,
    Function,
    /// A function with a receiver.
    Bound,
    Scope,
}

/// Two plain fields rather than an enum, so that a value travels in two registers.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value {
    pub tag: Tag,
    /// A number's bits are extended to 64. A handle is in the high half, and a callee in the low.
    pub bits: u64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Callee {
    Code(ConstId),
    /// By the name that it has as a property.
    BuiltIn(Key),
}

const FIRST_BUILT_IN: u32 = MAX_CONSTANTS as u32 + 1;

pub(super) const INT: Tag = Tag::Number(NumberType::I32);

impl Value {
    pub(super) const NULL: Value = Value {
        tag: Tag::Null,
        bits: 0,
    };
    pub(super) const ROOT: Value = Value {
        tag: Tag::Scope,
        bits: 0,
    };
    pub(super) const HOST: Value = Value {
        tag: Tag::Scope,
        bits: 1,
    };

    #[inline(always)]
    pub(super) fn bool(holds: bool) -> Value {
        Value {
            tag: Tag::Bool,
            bits: holds.into(),
        }
    }

    pub(super) fn char(unit: u16) -> Value {
        Value {
            tag: Tag::Char,
            bits: unit.into(),
        }
    }

    #[inline(always)]
    pub(super) fn number(ty: NumberType, bits: u64) -> Value {
        Value {
            tag: Tag::Number(ty),
            bits: ty.wrap(bits),
        }
    }

    #[inline(always)]
    pub(super) fn int(value: i32) -> Value {
        Value {
            tag: INT,
            bits: value as u64,
        }
    }

    #[inline(always)]
    pub(super) fn on_heap(tag: Tag, handle: Handle) -> Value {
        Value {
            tag,
            bits: u64::from(handle.0) << 32,
        }
    }

    pub(super) fn function(callee: Callee) -> Value {
        let number = match callee {
            Callee::Code(id) => id.0,
            Callee::BuiltIn(key) => FIRST_BUILT_IN + key.0,
        };
        Value {
            tag: Tag::Function,
            bits: number.into(),
        }
    }

    /// This function, with the receiver that the heap holds at `receiver`.
    #[inline(always)]
    pub(super) fn bound_to(self, receiver: Handle) -> Value {
        Value {
            tag: Tag::Bound,
            bits: self.bits | Value::on_heap(Tag::Bound, receiver).bits,
        }
    }

    pub(super) fn scope(id: DeclId) -> Value {
        Value {
            tag: Tag::Scope,
            bits: u64::from(id.0) + 2,
        }
    }

    /// The declaration of a scope other than the root and `host`.
    pub(super) fn declaration(self) -> Option<DeclId> {
        self.bits.checked_sub(2).map(|id| DeclId(id as u32))
    }

    #[inline(always)]
    pub(super) fn handle(self) -> Handle {
        Handle((self.bits >> 32) as u32)
    }

    #[inline(always)]
    pub(super) fn callee(self) -> Callee {
        let number = self.bits as u32;
        number
            .checked_sub(FIRST_BUILT_IN)
            .map_or(Callee::Code(ConstId(number)), |key| {
                Callee::BuiltIn(Key(key))
            })
    }

    pub(super) fn is_function(self) -> bool {
        matches!(self.tag, Tag::Function | Tag::Bound)
    }

    pub(super) fn integer(self) -> Option<i128> {
        match self.tag {
            Tag::Number(ty) if !ty.is_float() => Some(ty.integer(self.bits)),
            _ => None,
        }
    }

    /// Its type, if it is immutable.
    pub(super) fn built_in_type(self) -> Option<BuiltInType> {
        match self.tag {
            Tag::Bool => Some(BuiltInType::Bool),
            Tag::Char => Some(BuiltInType::Char),
            Tag::Number(ty) => Some(BuiltInType::Number(ty)),
            Tag::String => Some(BuiltInType::String),
            _ => None,
        }
    }

    #[inline]
    pub(super) fn trace(self, tracer: &mut Tracer) {
        if matches!(self.tag, Tag::String | Tag::Object | Tag::Bound) {
            tracer.mark(self.handle());
        }
    }
}

#[derive(Default)]
pub(super) struct Object {
    /// In the order of their keys.
    pub properties: Vec<(Key, Value)>,
    /// The templates whose constructors have run on it, in order.
    pub origins: SmallVec<[DeclId; 4]>,
    /// There if it is an array.
    pub elements: Option<Vec<Value>>,
}

impl Object {
    /// Where the property is, or else where it would go.
    #[inline]
    pub(super) fn find(&self, key: Key) -> Result<usize, usize> {
        self.properties.binary_search_by_key(&key, |&(own, _)| own)
    }

    #[inline]
    pub(super) fn get(&self, key: Key) -> Option<Value> {
        self.find(key).ok().map(|at| self.properties[at].1)
    }
}

pub(super) enum Cell {
    String(Box<[u16]>),
    Object(Object),
    /// The receiver of a bound function, when that is not on the heap by itself.
    Receiver(Value),
}

impl Cell {
    pub(super) const SIZE: usize = size_of::<Option<Cell>>();
}

impl Trace for Cell {
    fn trace(&self, tracer: &mut Tracer) {
        match self {
            Cell::String(_) => {}
            Cell::Receiver(value) => value.trace(tracer),
            Cell::Object(Object {
                properties,
                elements,
                ..
            }) => {
                properties.iter().for_each(|(_, value)| value.trace(tracer));
                elements
                    .iter()
                    .flatten()
                    .for_each(|value| value.trace(tracer));
            }
        }
    }

    fn size(&self) -> usize {
        let content = match self {
            Cell::String(units) => size_of_val(&**units),
            Cell::Receiver(_) => 0,
            Cell::Object(Object {
                properties,
                origins,
                elements,
            }) => {
                properties.capacity() * size_of::<(Key, Value)>()
                    + size_of_val(&**origins)
                    + elements.as_ref().map_or(0, Vec::capacity) * size_of::<Value>()
            }
        };
        Cell::SIZE + content
    }
}
