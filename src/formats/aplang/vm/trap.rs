//! Why a run stops early.

use crate::debug_info::CodePlace;
use crate::formats::aplang::module::{ClassId, Module, RefId};
use crate::source::{Escaped, Ident};
use crate::vm::{self, Cause, FormatError, TrapKind, Wording, trap_report};

pub(super) type Trap = vm::Trap<RunError>;

/// What an object value turned out to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Found {
    Null,
    String,
    Instance(ClassId),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RunError {
    DivideByZero,
    NegativeExponent,
    /// The object is no instance of the class that `cast` names.
    Cast(RefId, Found),
    /// The object is no instance of the class that the field or method is in.
    Owner(RefId, Found),
    NotAString(Found),
    ByteIndex,
    StringTooLong,
    /// `repeat` would make too long a string, because it is given this count.
    NegativeCount(i64),
}

impl FormatError for RunError {
    fn kind(&self) -> TrapKind {
        match self {
            RunError::DivideByZero => TrapKind::DivisionByZero,
            RunError::NegativeExponent => TrapKind::Arithmetic,
            RunError::Owner(_, Found::Null) | RunError::NotAString(Found::Null) => {
                TrapKind::NullReference
            }
            RunError::Cast(..) | RunError::Owner(..) | RunError::NotAString(_) => {
                TrapKind::TypeMismatch
            }
            RunError::ByteIndex => TrapKind::OutOfBounds,
            RunError::StringTooLong => TrapKind::FixedLimit,
            RunError::NegativeCount(_) => TrapKind::InvalidArgument,
        }
    }
}

impl Found {
    fn describe(self, module: &Module) -> String {
        match self {
            Found::Null => "null".to_owned(),
            Found::String => "a string".to_owned(),
            Found::Instance(class) => {
                let class = Ident::ticked(&module.class_name(class));
                format!("an instance of {class}")
            }
        }
    }
}

impl RunError {
    fn message(self, module: &Module) -> String {
        let name = |id| Ident::ticked(&module.reference_name(id));
        match self {
            RunError::DivideByZero => "integer division by zero".to_owned(),
            RunError::NegativeExponent => "negative integer exponent".to_owned(),
            RunError::Cast(class, found) => {
                format!("cannot cast {} to {}", found.describe(module), name(class))
            }
            RunError::Owner(member, found) => {
                format!("{} is used on {}", name(member), found.describe(module))
            }
            RunError::NotAString(found) => {
                format!("expected a string, found {}", found.describe(module))
            }
            RunError::ByteIndex => "the index is outside the string".to_owned(),
            RunError::StringTooLong => "a string cannot be longer than 2^30 bytes".to_owned(),
            RunError::NegativeCount(count) => format!(
                "`repeat` reads the count {count} as unsigned, and a string cannot be longer than \
                 2^30 bytes"
            ),
        }
    }
}

/// Returns the text for a trap at `place`.
pub(super) fn report(cause: Cause<RunError>, place: CodePlace, module: &Module) -> Wording {
    let message = match cause {
        Cause::Exhausted(limit) => limit.message().to_owned(),
        Cause::Error(error) => error.message(module),
    };
    let member = &module.members[place.function.index()];
    trap_report(message, Escaped(module.member_name(member)), place.position)
}
