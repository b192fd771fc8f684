//! The functions that the VM supplies. A program calls them by name, without declaring them.

use super::types::TypeKind;
use crate::debug_info::ItemKind;
use crate::vm::NumberType;

/// A host function. Each takes one argument and returns nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Native {
    /// Writes a number in decimal, or the bytes of a string.
    Print,
    /// Writes what `Print` does, and then a line feed.
    Println,
    /// Writes one byte.
    Putc,
}

impl Native {
    pub(super) const ALL: [Native; 3] = [Native::Print, Native::Println, Native::Putc];

    pub(super) fn name(self) -> &'static str {
        match self {
            Native::Print => "host.print",
            Native::Println => "host.println",
            Native::Putc => "host.putc",
        }
    }

    pub(super) fn from_name(name: &[u8]) -> Option<Native> {
        Native::ALL
            .into_iter()
            .find(|native| native.name().as_bytes() == name)
    }

    /// The type of its one argument.
    pub(super) fn parameter(self) -> TypeKind {
        match self {
            Native::Print | Native::Println => TypeKind::Dyn,
            Native::Putc => TypeKind::Number(NumberType::U8),
        }
    }
}

/// The names that source can use without defining them, for editors and "did you mean".
pub(super) fn built_in_names() -> Vec<(ItemKind, String)> {
    Native::ALL
        .iter()
        .map(|native| (ItemKind::Function, native.name().to_owned()))
        .collect()
}
