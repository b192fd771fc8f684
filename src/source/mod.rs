//! Source text as data: files, positions in them, names, and showing users' text safely.

mod escape;
mod file;
mod ident;
mod map;
mod span;
mod substitution;

pub(crate) use escape::{Escaped, EscapedJson, Excerpt, char_start, is_unsafe, write_quoted};
pub(crate) use file::{Location, SourceFile};
pub(crate) use ident::Ident;
pub(crate) use map::{FileId, MacroUse, Origin, Repetition, SourceMap, SourcesTooLarge};
pub(crate) use span::{Pos, Span};
pub(crate) use substitution::{Substitute, Substitution};
