//! Errors and warnings. A [`RawDiagnostic`] is what a phase raises, with cheap places; a [`Diagnostic`]
//! is the same with files and lines looked up, ready to show.

mod code;
mod excerpts;
mod raw;
mod render;
mod report;
mod sink;
mod suggest;

pub(crate) use code::Code;
pub(crate) use raw::{Place, RawDiagnostic, Result, plural};
pub(crate) use render::MessageFormat;
pub use report::{Diagnostic, Diagnostics, Severity};
pub(crate) use report::{Locate, Located, NoBinary};
pub(crate) use sink::{DiagnosticSink, WarningLevels};
pub(crate) use suggest::nearest;
