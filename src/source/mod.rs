//! Source text as data: files, positions in them, names, and showing users' text safely.

mod compiled_from;
mod escape;
mod file;
mod ident;
mod map;
mod span;
mod substitution;

pub use compiled_from::CompiledFrom;
pub(crate) use escape::{Escaped, EscapedJson, Excerpt, char_start, is_unsafe, write_quoted};
pub use file::Location;
pub(crate) use file::SourceFile;
pub(crate) use ident::Ident;
pub(crate) use map::{FileId, MacroUse, Origin, Repetition, SourceMap, SourcesTooLarge};
pub(crate) use span::{Pos, Span};
pub(crate) use substitution::{Substitute, Substitution};
