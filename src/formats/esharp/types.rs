//! Types, kept as the bytes that the file has for them.
//!
//! A type is a flags byte for each array level, then one for the innermost type, and then a
//! constant index if that is an object or a function. So `08 06 00 05` is an array of objects of
//! the class that constant 5 names.

use byteorder::{BE, ByteOrder};
use smallvec::SmallVec;

use super::module::{ConstantId, INDEX_SIZE};
use crate::debug_info::ItemKind;
use crate::vm::NumberType;

pub(super) const MAX_ARRAY_LEVELS: usize = 255;

/// The bits of a flags byte that hold the type's ID. The others are modifiers.
pub(super) const ID_BITS: u8 = 0x0f;

/// What one flags byte stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum TypeKind {
    Number(NumberType),
    Object,
    /// An object with the data-type modifier, which makes it a different type and nothing more.
    Data,
    Function,
    Array,
    /// Any value.
    Dyn,
    Void,
}

/// A flags byte with no stray modifier, and its meaning.
#[derive(Clone, Copy)]
struct ValidFlags {
    byte: u8,
    kind: TypeKind,
}

const fn valid(byte: u8, kind: TypeKind) -> ValidFlags {
    ValidFlags { byte, kind }
}

/// Every valid flags byte. The modifier `0x20` means unsigned, and `0x10` a data type.
///
/// Words are looked up from the top, so the commonest come first. An ID with a modifier must come
/// after the same ID without it, for [`NEAREST_VALID`].
const VALID_FLAGS: [ValidFlags; 16] = [
    valid(0x02, TypeKind::Number(NumberType::I32)),
    valid(0x03, TypeKind::Number(NumberType::I64)),
    valid(0x00, TypeKind::Number(NumberType::I8)),
    valid(0x01, TypeKind::Number(NumberType::I16)),
    valid(0x04, TypeKind::Number(NumberType::F32)),
    valid(0x05, TypeKind::Number(NumberType::F64)),
    valid(0x20, TypeKind::Number(NumberType::U8)),
    valid(0x21, TypeKind::Number(NumberType::U16)),
    valid(0x22, TypeKind::Number(NumberType::U32)),
    valid(0x23, TypeKind::Number(NumberType::U64)),
    valid(0x09, TypeKind::Dyn),
    valid(0x0f, TypeKind::Void),
    valid(0x06, TypeKind::Object),
    valid(0x16, TypeKind::Data),
    valid(0x07, TypeKind::Function),
    valid(0x08, TypeKind::Array),
];

/// For each byte with a defined ID, the valid flags that account for most of its bits.
///
/// A file with stray modifiers must still decode and print. Only the verifier refuses it.
static NEAREST_VALID: [Option<ValidFlags>; 256] = {
    let mut table = [None; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = find_nearest_valid(byte as u8);
        byte += 1;
    }
    table
};

const fn find_nearest_valid(byte: u8) -> Option<ValidFlags> {
    let mut nearest = None;
    let mut row = 0;
    while row < VALID_FLAGS.len() {
        let candidate = VALID_FLAGS[row];
        let has_same_id = candidate.byte & ID_BITS == byte & ID_BITS;
        let has_its_modifiers = candidate.byte & byte == candidate.byte;
        if has_same_id && has_its_modifiers {
            nearest = Some(candidate);
        }
        row += 1;
    }
    nearest
}

impl TypeKind {
    /// Its word in source and in messages.
    pub(super) fn word(self) -> &'static str {
        match self {
            TypeKind::Number(number) => number.name(),
            TypeKind::Object => "object",
            TypeKind::Data => "data",
            TypeKind::Function => "function",
            TypeKind::Array => "array",
            TypeKind::Dyn => "dyn",
            TypeKind::Void => "void",
        }
    }

    /// Whether its word alone is a whole type.
    fn is_built_in(self) -> bool {
        matches!(self, TypeKind::Number(_) | TypeKind::Dyn | TypeKind::Void)
    }

    /// The words of the types that need no operand.
    pub(super) fn built_in_words() -> impl Iterator<Item = &'static str> {
        let kinds = VALID_FLAGS.iter().map(|valid| valid.kind);
        kinds.filter(|kind| kind.is_built_in()).map(TypeKind::word)
    }

    pub(super) const fn flags(self) -> TypeFlags {
        let mut row = 0;
        while !VALID_FLAGS[row].kind.equals(self) {
            row += 1;
        }
        TypeFlags(VALID_FLAGS[row].byte)
    }

    /// The same as `==`, which a `const fn` cannot call.
    const fn equals(self, other: TypeKind) -> bool {
        match (self, other) {
            (TypeKind::Number(left), TypeKind::Number(right)) => left as u8 == right as u8,
            (TypeKind::Object, TypeKind::Object)
            | (TypeKind::Data, TypeKind::Data)
            | (TypeKind::Function, TypeKind::Function)
            | (TypeKind::Array, TypeKind::Array)
            | (TypeKind::Dyn, TypeKind::Dyn)
            | (TypeKind::Void, TypeKind::Void) => true,
            _ => false,
        }
    }

    /// What the constant index after the flags byte names, if this kind has one.
    #[inline]
    pub(super) fn named_item(self) -> Option<ItemKind> {
        match self {
            TypeKind::Object | TypeKind::Data => Some(ItemKind::Class),
            TypeKind::Function => Some(ItemKind::Function),
            _ => None,
        }
    }
}

/// A flags byte: a type's ID in the low four bits, and modifiers in the high four.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TypeFlags(pub u8);

impl TypeFlags {
    /// The built-in type that `word` names, in any letter case.
    #[inline]
    pub(super) fn from_word(word: &[u8]) -> Option<TypeFlags> {
        let found = VALID_FLAGS.iter().find(|valid| {
            valid.kind.is_built_in() && word.eq_ignore_ascii_case(valid.kind.word().as_bytes())
        })?;
        Some(TypeFlags(found.byte))
    }

    pub(super) fn id(self) -> u8 {
        self.0 & ID_BITS
    }

    /// Returns `None` for an ID that the format does not define.
    #[inline]
    pub(super) fn kind(self) -> Option<TypeKind> {
        NEAREST_VALID[usize::from(self.0)].map(|valid| valid.kind)
    }

    /// The modifier bits that are set, but not valid with this ID.
    #[inline]
    pub(super) fn stray_modifiers(self) -> u8 {
        NEAREST_VALID[usize::from(self.0)].map_or(0, |valid| self.0 ^ valid.byte)
    }
}

/// Why some bytes are no type.
#[derive(Clone, Copy)]
pub(crate) enum MalformedType {
    CutShort,
    UndefinedId(TypeFlags),
    TooDeep,
}

impl MalformedType {
    pub(super) fn message(self) -> String {
        match self {
            Self::CutShort => "a type is cut short".to_owned(),
            Self::UndefinedId(flags) => format!("there is no type with ID {:#x}", flags.id()),
            Self::TooDeep => format!("a type can have at most {MAX_ARRAY_LEVELS} array levels"),
        }
    }
}

/// The bytes of one whole type, whose IDs are all defined.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct TypeRef<'a>(&'a [u8]);

impl<'a> TypeRef<'a> {
    /// `[i8]`, which the assembler gives to strings and names.
    pub(super) const STRING: TypeRef<'static> = TypeRef(&[
        TypeKind::Array.flags().0,
        TypeKind::Number(NumberType::I8).flags().0,
    ]);

    pub(super) const VOID: TypeRef<'static> = TypeRef(&[TypeKind::Void.flags().0]);

    /// Reads the type that `bytes` start with.
    #[inline]
    pub(super) fn read(bytes: &'a [u8]) -> Result<Self, MalformedType> {
        // Nearly every type in code is a number, so only that case is inlined.
        match bytes.first().and_then(|&byte| TypeFlags(byte).kind()) {
            Some(TypeKind::Number(_)) => Ok(TypeRef(&bytes[..1])),
            _ => TypeRef::read_any(bytes),
        }
    }

    fn read_any(bytes: &'a [u8]) -> Result<Self, MalformedType> {
        for (level, &byte) in bytes.iter().enumerate() {
            let flags = TypeFlags(byte);
            let kind = flags.kind().ok_or(MalformedType::UndefinedId(flags))?;
            if kind == TypeKind::Array {
                if level == MAX_ARRAY_LEVELS {
                    return Err(MalformedType::TooDeep);
                }
                continue;
            }

            let mut size = level + 1;
            if kind.named_item().is_some() {
                size += INDEX_SIZE;
            }
            let whole = bytes.get(..size).ok_or(MalformedType::CutShort)?;
            return Ok(TypeRef(whole));
        }
        Err(MalformedType::CutShort)
    }

    #[inline]
    pub(super) fn bytes(self) -> &'a [u8] {
        self.0
    }

    /// The flags of the outermost level.
    #[inline]
    pub(super) fn flags(self) -> TypeFlags {
        TypeFlags(self.0[0])
    }

    /// The kind of the outermost level.
    #[inline]
    pub(super) fn kind(self) -> TypeKind {
        self.flags().kind().expect("a type's IDs are all defined")
    }

    /// The type of the elements, if this is an array.
    #[inline]
    pub(super) fn element(self) -> Option<TypeRef<'a>> {
        (self.kind() == TypeKind::Array).then(|| TypeRef(&self.0[1..]))
    }

    /// This type, its element type, and so on to the innermost.
    #[inline]
    pub(super) fn levels(self) -> impl Iterator<Item = TypeRef<'a>> {
        std::iter::successors(Some(self), |ty| ty.element())
    }

    /// The number type that this is, if it is a valid one.
    #[inline]
    pub(super) fn number(self) -> Option<NumberType> {
        match self.kind() {
            TypeKind::Number(number) if self.flags().stray_modifiers() == 0 => Some(number),
            _ => None,
        }
    }

    /// The type of the elements, if this is a valid array of numbers.
    pub(super) fn number_element(self) -> Option<NumberType> {
        if self.flags().stray_modifiers() != 0 {
            return None;
        }
        self.element()?.number()
    }

    /// Whether this is `[i8]` or `[u8]`.
    pub(super) fn is_text(self) -> bool {
        matches!(self.number_element(), Some(NumberType::I8 | NumberType::U8))
    }

    /// The constant that the innermost type names, and whether it names a class or a function.
    #[inline]
    pub(super) fn name(self) -> Option<(ConstantId, ItemKind)> {
        let innermost = self.levels().last()?;
        let item_kind = innermost.kind().named_item()?;
        let index = BE::read_u16(&self.0[self.0.len() - INDEX_SIZE..]);
        Some((ConstantId(index), item_kind))
    }

    pub(super) fn to_owned(self) -> Type {
        Type(SmallVec::from_slice(self.0))
    }
}

/// An owned [`TypeRef`].
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Type(SmallVec<[u8; 16]>);

impl Type {
    /// Makes a type from the flags of its array levels and of the innermost type, which is no
    /// array. A constant index, if it needs one, is 0 until [`Type::set_name`] gives it.
    #[inline]
    pub(super) fn new(array_levels: &[u8], innermost: TypeFlags) -> Type {
        let mut bytes = SmallVec::from_slice(array_levels);
        bytes.push(innermost.0);
        if innermost.kind().and_then(TypeKind::named_item).is_some() {
            bytes.extend([0; INDEX_SIZE]);
        }
        Type(bytes)
    }

    #[inline]
    pub(super) fn view(&self) -> TypeRef<'_> {
        TypeRef(&self.0)
    }

    /// Replaces the constant index of a type that has one.
    pub(super) fn set_name(&mut self, name: ConstantId) {
        debug_assert!(self.view().name().is_some());
        let offset = self.0.len() - INDEX_SIZE;
        BE::write_u16(&mut self.0[offset..], name.0);
    }
}
