//! Why a run stops early.

use crate::formats::aplang::module::{ClassId, Module, RefId};
use crate::source::Ident;
use crate::vm::Exhausted;

/// What an object value turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Found {
    Null,
    String,
    Instance(ClassId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fault {
    /// No trap: the program called `exit`.
    Exit(u8),
    DivideByZero,
    NegativeExponent,
    Cast(RefId, Found),
    /// The object is no instance of the class that the field or method is in.
    Owner(RefId, Found),
    NotAString(Found),
    ByteIndex,
    StringTooLong,
    Exhausted(Exhausted),
}

impl From<Exhausted> for Fault {
    fn from(exhausted: Exhausted) -> Self {
        Fault::Exhausted(exhausted)
    }
}

impl Fault {
    pub(super) fn message(self, module: &Module) -> String {
        let name = |id| Ident::ticked(&module.reference_name(id));
        let describe = |found| match found {
            Found::Null => "null".to_owned(),
            Found::String => "a string".to_owned(),
            Found::Instance(class) => {
                format!(
                    "an instance of {}",
                    Ident::ticked(&module.class_name(class))
                )
            }
        };
        match self {
            Fault::Exit(status) => format!("the program exits with {status}"),
            Fault::DivideByZero => "integer division by zero".to_owned(),
            Fault::NegativeExponent => "negative integer exponent".to_owned(),
            Fault::Cast(class, found) => {
                format!("cannot cast {} to {}", describe(found), name(class))
            }
            Fault::Owner(member, found) => {
                format!("{} is used on {}", name(member), describe(found))
            }
            Fault::NotAString(found) => format!("expected a string, found {}", describe(found)),
            Fault::ByteIndex => "the index is outside the string".to_owned(),
            Fault::StringTooLong => "a string cannot be longer than 2^30 bytes".to_owned(),
            Fault::Exhausted(exhausted) => exhausted.message().to_owned(),
        }
    }
}
