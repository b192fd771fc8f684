//! Types, kept as the file spells them: a flags byte for each array level, one for the innermost
//! type, and then a constant index if that is an object or a function.

use byteorder::{BE, ByteOrder};
use smallvec::SmallVec;

use super::module::{ConstantId, INDEX_SIZE};
use crate::debug_info::ItemKind;
use crate::vm::NumberType::{self, *};

pub(super) const MAX_ARRAY_LEVELS: usize = 255;

/// A type's ID in the low four bits, and modifiers in the high four.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Flags(pub u8);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shape {
    Number(NumberType),
    Object,
    /// An object with the data-type modifier.
    Data,
    Function,
    Array,
    Dyn,
    Void,
}

/// Every valid flags byte.
const SHAPES: [(u8, Shape); 16] = [
    (0x02, Shape::Number(I32)),
    (0x03, Shape::Number(I64)),
    (0x00, Shape::Number(I8)),
    (0x01, Shape::Number(I16)),
    (0x04, Shape::Number(F32)),
    (0x05, Shape::Number(F64)),
    (0x20, Shape::Number(U8)),
    (0x21, Shape::Number(U16)),
    (0x22, Shape::Number(U32)),
    (0x23, Shape::Number(U64)),
    (0x09, Shape::Dyn),
    (0x0f, Shape::Void),
    (0x06, Shape::Object),
    (0x16, Shape::Data),
    (0x07, Shape::Function),
    (0x08, Shape::Array),
];

/// For each byte with a defined ID: the valid flags that account for most of its bits.
static NEAREST: [Option<(u8, Shape)>; 256] = {
    let mut table = [None; 256];
    let mut byte = 0;
    while byte < table.len() {
        let mut row = 0;
        while row < SHAPES.len() {
            let valid = SHAPES[row].0 as usize;
            if valid & 0x0f == byte & 0x0f && valid & byte == valid {
                table[byte] = Some(SHAPES[row]);
            }
            row += 1;
        }
        byte += 1;
    }
    table
};

impl Shape {
    pub(super) fn word(self) -> &'static str {
        match self {
            Shape::Number(number) => number.name(),
            Shape::Object => "object",
            Shape::Data => "data",
            Shape::Function => "function",
            Shape::Array => "array",
            Shape::Dyn => "dyn",
            Shape::Void => "void",
        }
    }

    /// The types that are one word in source.
    pub(super) fn simple() -> impl Iterator<Item = (Flags, Shape)> {
        let simple = |shape| matches!(shape, Shape::Number(_) | Shape::Dyn | Shape::Void);
        SHAPES
            .iter()
            .filter(move |row| simple(row.1))
            .map(|&(flags, shape)| (Flags(flags), shape))
    }

    pub(super) const fn flags(self) -> Flags {
        let mut row = 0;
        while !SHAPES[row].1.same_as(self) {
            row += 1;
        }
        Flags(SHAPES[row].0)
    }

    /// `==`, for constants.
    const fn same_as(self, other: Shape) -> bool {
        use Shape::*;
        match (self, other) {
            (Number(a), Number(b)) => a as u8 == b as u8,
            (Object, Object) | (Data, Data) | (Function, Function) => true,
            (Array, Array) | (Dyn, Dyn) | (Void, Void) => true,
            _ => false,
        }
    }

    /// What the constant index after the flags names, if there is one.
    #[inline]
    pub(super) fn names(self) -> Option<ItemKind> {
        match self {
            Shape::Object | Shape::Data => Some(ItemKind::Class),
            Shape::Function => Some(ItemKind::Function),
            _ => None,
        }
    }
}

impl Flags {
    /// The built-in type that `word` names, in any letter case.
    #[inline]
    pub(super) fn of_word(word: &[u8]) -> Option<Flags> {
        let found =
            Shape::simple().find(|(_, shape)| word.eq_ignore_ascii_case(shape.word().as_bytes()));
        found.map(|(flags, _)| flags)
    }

    /// `None` for an undefined ID.
    #[inline]
    pub(super) fn shape(self) -> Option<Shape> {
        NEAREST[usize::from(self.0)].map(|(_, shape)| shape)
    }

    /// The modifier bits that are not valid with this ID.
    #[inline]
    pub(super) fn stray_modifiers(self) -> u8 {
        NEAREST[usize::from(self.0)].map_or(0, |(valid, _)| self.0 ^ valid)
    }
}

/// Why bytes are no type.
#[derive(Clone, Copy)]
pub(super) enum Malformed {
    CutShort,
    UndefinedId(Flags),
    TooDeep,
}

impl Malformed {
    pub(super) fn message(self) -> String {
        match self {
            Malformed::CutShort => "a type is cut short".to_owned(),
            Malformed::UndefinedId(flags) => {
                format!("there is no type with ID {:#x}", flags.0 & 0x0f)
            }
            Malformed::TooDeep => {
                format!("a type can have at most {MAX_ARRAY_LEVELS} array levels")
            }
        }
    }
}

/// One whole type, whose IDs are all defined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct TypeRef<'a>(&'a [u8]);

impl<'a> TypeRef<'a> {
    /// The type of strings and names.
    pub(super) const STRING: TypeRef<'static> =
        TypeRef(&[Shape::Array.flags().0, Shape::Number(I8).flags().0]);
    pub(super) const VOID: TypeRef<'static> = TypeRef(&[Shape::Void.flags().0]);

    /// The type that `bytes` start with.
    #[inline]
    pub(super) fn read(bytes: &'a [u8]) -> Result<Self, Malformed> {
        match bytes.first().and_then(|&byte| Flags(byte).shape()) {
            Some(Shape::Number(_)) => Ok(TypeRef(&bytes[..1])),
            _ => TypeRef::read_any(bytes),
        }
    }

    fn read_any(bytes: &'a [u8]) -> Result<Self, Malformed> {
        for (level, &byte) in bytes.iter().enumerate() {
            match Flags(byte)
                .shape()
                .ok_or(Malformed::UndefinedId(Flags(byte)))?
            {
                Shape::Array if level == MAX_ARRAY_LEVELS => return Err(Malformed::TooDeep),
                Shape::Array => {}
                shape => {
                    let size = level + 1 + shape.names().map_or(0, |_| INDEX_SIZE);
                    return bytes.get(..size).map(TypeRef).ok_or(Malformed::CutShort);
                }
            }
        }
        Err(Malformed::CutShort)
    }

    #[inline]
    pub(super) fn bytes(self) -> &'a [u8] {
        self.0
    }

    /// The outermost flags.
    #[inline]
    pub(super) fn flags(self) -> Flags {
        Flags(self.0[0])
    }

    #[inline]
    pub(super) fn shape(self) -> Shape {
        self.flags().shape().unwrap_or(Shape::Void)
    }

    #[inline]
    pub(super) fn element(self) -> Option<TypeRef<'a>> {
        (self.shape() == Shape::Array).then(|| TypeRef(&self.0[1..]))
    }

    /// This type, its element type, and so on.
    #[inline]
    pub(super) fn levels(self) -> impl Iterator<Item = TypeRef<'a>> {
        std::iter::successors(Some(self), |ty| ty.element())
    }

    #[inline]
    pub(super) fn number(self) -> Option<NumberType> {
        match self.shape() {
            Shape::Number(number) if self.flags().stray_modifiers() == 0 => Some(number),
            _ => None,
        }
    }

    /// The element type of an array of numbers.
    pub(super) fn packed(self) -> Option<NumberType> {
        self.element()
            .filter(|_| self.flags().stray_modifiers() == 0)?
            .number()
    }

    /// Whether this is `[i8]` or `[u8]`.
    pub(super) fn is_text(self) -> bool {
        matches!(self.packed(), Some(I8 | U8))
    }

    /// The class or function that the innermost type names. Its index ends the type.
    #[inline]
    pub(super) fn name(self) -> Option<(ConstantId, ItemKind)> {
        let kind = self.levels().last()?.shape().names()?;
        Some((
            ConstantId(BE::read_u16(&self.0[self.0.len() - INDEX_SIZE..])),
            kind,
        ))
    }

    pub(super) fn to_owned(self) -> Type {
        Type(SmallVec::from_slice(self.0))
    }
}

/// An owned [`TypeRef`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Type(SmallVec<[u8; 16]>);

impl Type {
    /// Arrays with the flags `arrays` round `innermost`, which is no array. An index starts as 0.
    #[inline]
    pub(super) fn new(arrays: &[u8], innermost: Flags) -> Type {
        let mut bytes = SmallVec::from_slice(arrays);
        bytes.push(innermost.0);
        if innermost.shape().and_then(Shape::names).is_some() {
            bytes.extend([0; INDEX_SIZE]);
        }
        Type(bytes)
    }

    #[inline]
    pub(super) fn get(&self) -> TypeRef<'_> {
        TypeRef(&self.0)
    }

    /// Replaces the constant index, if there is one.
    pub(super) fn rename(&mut self, new: impl FnOnce(ConstantId, ItemKind) -> ConstantId) {
        if let Some((old, kind)) = self.get().name() {
            let at = self.0.len() - INDEX_SIZE;
            BE::write_u16(&mut self.0[at..], new(old, kind).0);
        }
    }
}
