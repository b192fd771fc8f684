//! Traps, and the words for them.

use std::fmt;

use crate::debug_info::ItemKind;
use crate::diagnostic::plural;
use crate::formats::wickit::isa::WHOLE_STACK;
use crate::vm::{self, Cause, FormatError, Inspect, TrapKind, Wording, trap_report};

/// The error is boxed to keep every [`Result`] small.
pub(super) type Trap = vm::Trap<Box<RunError>>;

pub(super) type Result<T> = std::result::Result<T, Trap>;

/// The errors of a Wickit program. Text in a field is escaped and ready to show: `found` and
/// `owner` describe a value, as in "an `Int`", and paths and properties are in backticks.
pub(super) enum RunError {
    NoEntry {
        path: String,
    },
    EntryNotCallable {
        path: String,
        found: String,
    },
    /// The program called `host.fail` with this text.
    Failed(String),
    StackUnderflow {
        needed: usize,
        depth: usize,
    },
    NoThis,
    DivisionByZero,

    NoProperty {
        owner: String,
        property: String,
    },
    NoStaticProperty {
        owner: String,
        property: String,
    },
    CannotSetProperty {
        owner: String,
        property: String,
    },

    NotCallable {
        found: String,
        hint: StackHint,
    },
    PropertyNotCallable {
        property: String,
        found: String,
    },
    ArgumentCount {
        callee: String,
        wanted: usize,
        given: usize,
        hint: StackHint,
    },
    /// `operation` is a built-in function or an instruction, without backticks.
    WrongArgument {
        operation: String,
        wanted: String,
        found: String,
    },
    OperatorReturnedNothing,
    /// A method that the VM itself calls has not returned a value of the type that it must.
    WrongResult {
        method: &'static str,
        wanted: &'static str,
        found: String,
    },

    NotAnObject {
        found: String,
        hint: StackHint,
    },
    NoFittingCase {
        switch: String,
    },
    MissingPartialProperty {
        template: String,
        property: String,
    },

    TypeMismatch {
        found: String,
        ty: String,
    },
    TypeCheckTooDeep {
        limit: usize,
    },

    IndexNotInteger {
        found: String,
    },
    IndexOutOfRange {
        index: i128,
        length: usize,
    },
    SubstringOutOfRange {
        from: i128,
        to: i128,
        length: usize,
    },
    PopFromEmptyArray,
}

/// Whether a value that was left below a call would explain an error.
#[derive(Clone, Copy)]
pub(super) struct StackHint {
    pub applies: bool,
}

impl fmt::Display for StackHint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.applies {
            write!(f, " ({WHOLE_STACK})")?;
        }
        Ok(())
    }
}

impl From<RunError> for Trap {
    #[cold]
    fn from(error: RunError) -> Trap {
        Trap::Error(Box::new(error))
    }
}

impl FormatError for Box<RunError> {
    fn kind(&self) -> TrapKind {
        match **self {
            RunError::NoEntry { .. }
            | RunError::NoProperty { .. }
            | RunError::NoStaticProperty { .. }
            | RunError::CannotSetProperty { .. }
            | RunError::MissingPartialProperty { .. } => TrapKind::MissingMember,
            RunError::EntryNotCallable { .. }
            | RunError::NotCallable { .. }
            | RunError::PropertyNotCallable { .. }
            | RunError::ArgumentCount { .. }
            | RunError::NoFittingCase { .. }
            | RunError::NoThis => TrapKind::InvalidCall,
            RunError::Failed(_) => TrapKind::Failure,
            RunError::StackUnderflow { .. } => TrapKind::OperandStack,
            RunError::DivisionByZero => TrapKind::DivisionByZero,
            RunError::WrongArgument { .. } => TrapKind::InvalidArgument,
            RunError::OperatorReturnedNothing
            | RunError::WrongResult { .. }
            | RunError::NotAnObject { .. }
            | RunError::TypeMismatch { .. }
            | RunError::IndexNotInteger { .. } => TrapKind::TypeMismatch,
            RunError::TypeCheckTooDeep { .. } => TrapKind::FixedLimit,
            RunError::IndexOutOfRange { .. }
            | RunError::SubstringOutOfRange { .. }
            | RunError::PopFromEmptyArray => TrapKind::OutOfBounds,
        }
    }
}

impl RunError {
    fn message(self) -> String {
        match self {
            Self::NoEntry { path } => format!("there is no static property {path} to start at"),
            Self::EntryNotCallable { path, found } => {
                format!("cannot start at {path}, which is {found}")
            }
            Self::Failed(text) => text,
            Self::StackUnderflow { needed, depth } => format!(
                "this instruction needs {}, but the stack has {depth}: a call returned nothing",
                plural(needed, "value")
            ),
            Self::NoThis => "there is no `this`: the function is not bound to an object".to_owned(),
            Self::DivisionByZero => "division by zero".to_owned(),

            Self::NoProperty { owner, property } => format!("{owner} has no property {property}"),
            Self::NoStaticProperty { owner, property } => {
                format!("{owner} declares no static property {property}")
            }
            Self::CannotSetProperty { owner, property } => {
                format!("cannot set the property {property} of {owner}")
            }

            Self::NotCallable { found, hint } => format!("cannot call {found}{hint}"),
            Self::PropertyNotCallable { property, found } => {
                format!("cannot call {property}, which is {found}")
            }
            Self::ArgumentCount {
                callee,
                wanted,
                given,
                hint,
            } => {
                let wanted = plural(wanted, "argument");
                format!("{callee} takes {wanted}, but is given {given}{hint}")
            }
            Self::WrongArgument {
                operation,
                wanted,
                found,
            } => format!("`{operation}` needs {wanted}, not {found}"),
            Self::OperatorReturnedNothing => {
                "an operator must return a value, but returned nothing".to_owned()
            }
            Self::WrongResult {
                method,
                wanted,
                found,
            } => format!("`{method}` must return a `{wanted}`, but returned {found}"),

            Self::NotAnObject { found, hint } => {
                format!("`invokecon` needs an object, not {found}{hint}")
            }
            Self::NoFittingCase { switch } => format!("no case of {switch} fits these arguments"),
            Self::MissingPartialProperty { template, property } => format!(
                "the partial template {template} cannot be constructed on an object without \
                 {property}"
            ),

            Self::TypeMismatch { found, ty } => format!("{found} does not satisfy `{ty}`"),
            Self::TypeCheckTooDeep { limit } => {
                format!("a type check nests more than {limit} levels deep")
            }

            Self::IndexNotInteger { found } => format!("an index must be an integer, not {found}"),
            Self::IndexOutOfRange { index, length } => {
                format!("index {index} is out of range for a length of {length}")
            }
            Self::SubstringOutOfRange { from, to, length } => {
                format!("substring({from}, {to}) is out of range for a length of {length}")
            }
            Self::PopFromEmptyArray => "cannot `pop` an empty array".to_owned(),
        }
    }
}

/// Returns what goes to standard error when `machine` has trapped.
pub(super) fn report(cause: Cause<Box<RunError>>, machine: &dyn Inspect) -> Wording {
    let message = match cause {
        Cause::Exhausted(limit) => limit.message().to_owned(),
        Cause::Error(error) => error.message(),
    };

    // No function is running when the entry point turns out to be wrong.
    if machine.depth() == 0 {
        return Wording::without_place(message);
    }
    let place = machine.place(0);
    let function = ItemKind::Function.item(place.function.index());
    trap_report(message, function, place.position)
}
