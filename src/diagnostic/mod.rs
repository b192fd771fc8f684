//! Errors and warnings.
//!
//! A phase raises a [`RawDiagnostic`], whose places are cheap numbers, and a [`DiagnosticSink`]
//! collects them. When the job ends, each becomes a [`Diagnostic`]: the same with files and lines
//! looked up, ready to show.

mod code;
mod excerpts;
mod expansion;
mod fix;
mod raw;
mod render;
mod report;
mod resolve;
mod sink;
mod suggest;
mod warnings;

pub(crate) use code::Code;
pub use fix::Fix;
pub(crate) use raw::{Place, RawDiagnostic, Result, plural};
pub use render::MessageFormat;
pub use report::{Diagnostic, Diagnostics, Label, Severity};
pub(crate) use resolve::{Locate, Located, NoBinary};
pub(crate) use sink::DiagnosticSink;
pub(crate) use suggest::{Missing, Sought, is_qualified, nearest};
pub use warnings::WarningLevel;
pub(crate) use warnings::WarningLevels;
