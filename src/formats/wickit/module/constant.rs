//! The entries of the constant table, and indices into it.

use super::Type;
use crate::debug_info::{FunctionId, Item, ItemKind};
use crate::formats::wickit::host::number_name;
use crate::formats::wickit::isa::instructions;
use crate::index::{Index, index_type};
use crate::vm::NumberType::{self, F32, F64, I32, I64, U32, U64};

/// The numbers that a constant can hold. Smaller types are pushed by instructions of their own.
pub(crate) const CONSTANT_NUMBERS: [NumberType; 6] = [U32, I32, U64, I64, F32, F64];

index_type! {
    /// An entry of the constant table, from 1. It has room for more than a file can hold, since
    /// the assembler and the linker drop some entries before they number the rest.
    pub(crate) struct ConstId(u32);
}

impl ConstId {
    pub(crate) const NONE: ConstId = ConstId(0);

    /// Whether it is anything but the 0 that stands for "none".
    #[inline]
    pub(crate) fn is_given(self) -> bool {
        self != ConstId::NONE
    }

    /// Its place in a list of constants. That of [`ConstId::NONE`] is past the end of any list.
    #[inline]
    pub(crate) fn position(self) -> usize {
        self.index().wrapping_sub(1)
    }

    /// A function goes by the index of its constant.
    pub(crate) fn function(self) -> FunctionId {
        FunctionId(self.0)
    }

    pub(crate) fn function_item(self) -> Item {
        ItemKind::Function.item(self.index())
    }

    pub(crate) fn item(self) -> Item {
        ItemKind::Constant.item(self.index())
    }
}

/// What an index must point at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum IndexKind {
    Name,
    Type,
    Function,
    /// Anything but a type.
    Value,
}

impl IndexKind {
    pub(crate) fn noun(self) -> &'static str {
        match self {
            IndexKind::Name => "a name",
            IndexKind::Type => "a type",
            IndexKind::Function => "a function",
            IndexKind::Value => "a literal, function or path",
        }
    }
}

/// What the first byte of a constant says.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ConstantTag {
    Name,
    Type,
    OptionalType,
    Function,
    Number(NumberType),
    String,
}

impl ConstantTag {
    /// The tags in the order of their bytes.
    pub(crate) const ALL: [ConstantTag; 11] = [
        Self::Name,
        Self::Type,
        Self::OptionalType,
        Self::Function,
        Self::Number(U32),
        Self::Number(I32),
        Self::Number(U64),
        Self::Number(I64),
        Self::Number(F32),
        Self::Number(F64),
        Self::String,
    ];

    pub(crate) fn byte(self) -> u8 {
        let byte = Self::ALL.iter().position(|&tag| tag == self);
        byte.expect("no constant holds a number of a smaller type") as u8
    }

    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::Name => "name",
            Self::Type => "type",
            Self::OptionalType => "optional type",
            Self::Function => "function",
            Self::Number(ty) => number_name(ty),
            Self::String => "string",
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Constant {
    /// A name, or a path of names joined by dots.
    Name(Box<str>),
    Type(Type),
    Function(Vec<u8>),
    /// One of [`CONSTANT_NUMBERS`], with its bits extended to 64.
    Number(NumberType, u64),
    /// UTF-16, in which surrogates need not be paired.
    String(Vec<u16>),
}

impl Constant {
    /// Holds the place of a function whose code comes later.
    pub(crate) const EMPTY_FUNCTION: Constant = Constant::Function(Vec::new());

    pub(crate) fn tag(&self) -> ConstantTag {
        match self {
            Constant::Name(_) => ConstantTag::Name,
            Constant::Type(ty) if ty.optional => ConstantTag::OptionalType,
            Constant::Type(_) => ConstantTag::Type,
            Constant::Function(_) => ConstantTag::Function,
            Constant::Number(ty, _) => ConstantTag::Number(*ty),
            Constant::String(_) => ConstantTag::String,
        }
    }

    /// Whether an index of the given kind may point at it.
    #[inline]
    pub(crate) fn fits(&self, kind: IndexKind) -> bool {
        match self {
            Constant::Type(_) => kind == IndexKind::Type,
            Constant::Name(_) => matches!(kind, IndexKind::Name | IndexKind::Value),
            Constant::Function(_) => matches!(kind, IndexKind::Function | IndexKind::Value),
            Constant::Number(..) | Constant::String(_) => kind == IndexKind::Value,
        }
    }

    pub(crate) fn noun(&self) -> &'static str {
        match self {
            Constant::Name(_) => IndexKind::Name.noun(),
            Constant::Type(_) => IndexKind::Type.noun(),
            Constant::Function(_) => IndexKind::Function.noun(),
            Constant::Number(..) => "a number",
            Constant::String(_) => "a string",
        }
    }

    /// Visits each index in a type, or in a function's code.
    pub(crate) fn visit_indices(&self, mut visit: impl FnMut(ConstId, IndexKind)) {
        match self {
            Constant::Type(ty) => ty.visit_indices(visit),
            Constant::Function(code) => {
                for scanned in instructions(code) {
                    if let Some(instruction) = scanned.instruction
                        && let Some((id, kind)) = instruction.constant()
                    {
                        visit(id, kind);
                    }
                }
            }
            Constant::Name(_) | Constant::Number(..) | Constant::String(_) => {}
        }
    }
}
