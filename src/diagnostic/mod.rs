//! Errors and warnings. A [`Problem`] is what a phase raises, with cheap places; a [`Diagnostic`]
//! is the same with files and lines looked up, ready to show.

mod code;
mod collect;
mod escape;
mod excerpts;
mod problem;
mod render;
mod report;
mod suggest;

pub(crate) use code::Code;
pub(crate) use collect::{Problems, WarningLevels};
pub(crate) use escape::{Escaped, Excerpt, is_unsafe};
pub(crate) use problem::{Place, Problem, Result, plural};
pub(crate) use render::MessageFormat;
pub use report::{Diagnostic, Diagnostics, Severity};
pub(crate) use report::{Locate, Located, NoBinary};
pub(crate) use suggest::nearest;
