//! What each token of a program is, and where each name is defined.
//!
//! It is read from the text and the target's vocabulary alone, so it still works while the program
//! has errors, and in macro bodies and skipped conditionals.

mod scan;
mod symbols;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Position, Range};

pub(super) use self::symbols::{ScopeId, Site, SymbolId, SymbolKind, Symbols};
use crate::asm::Word;
use crate::driver::Options;
use crate::formats::Target;
use crate::source::SourceFile;

pub(super) type Read<'a> = &'a dyn Fn(&Path) -> io::Result<Vec<u8>>;

pub(super) struct Index {
    /// The program's inputs, in link order.
    pub inputs: Vec<PathBuf>,
    pub target: Target,
    /// Whether any file has a `.target` line.
    pub states_target: bool,
    /// The sources among the inputs, and what they include.
    pub files: Vec<File>,
    pub symbols: Symbols,
}

pub(super) struct File {
    pub path: PathBuf,
    pub source: Arc<SourceFile>,
    /// The input that it is, or was first included from.
    pub unit: usize,
    /// Its tokens, in order of position.
    pub marks: Vec<Mark>,
    /// The scope in force at the start of each line.
    pub scopes: Vec<ScopeId>,
    /// Its definitions, in order of position.
    pub outline: Vec<Heading>,
}

/// A token, or one part of a dotted name.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub range: Range,
    pub role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Comment,
    Number,
    String,
    /// The name of an included file, with that file's place in [`Index::files`].
    Include(usize),
    Word(Word),
    Register,
    /// The key of an attribute, such as `args` in `args=1`.
    Key,
    Definition(SymbolId),
    Use(SymbolId),
    /// A name that no source defines, such as a built-in one. Equal names have equal numbers.
    Undefined(usize),
}

/// A definition as the outline shows it.
pub(super) struct Heading {
    pub symbol: SymbolId,
    pub name: Range,
    /// The defining statement, with its block if it has one.
    pub whole: Range,
}

impl Role {
    pub(super) fn symbol(self) -> Option<SymbolId> {
        match self {
            Role::Definition(symbol) | Role::Use(symbol) => Some(symbol),
            _ => None,
        }
    }
}

impl Index {
    pub(super) fn new(inputs: Vec<PathBuf>, options: &Options, read: Read) -> Index {
        scan::scan(inputs, options, read)
    }

    pub(super) fn file(&self, path: &Path) -> Option<&File> {
        self.files.iter().find(|file| file.path == path)
    }
}

impl File {
    /// Returns the token at `position`. A cursor just after a token counts as on it.
    pub(super) fn mark_at(&self, position: Position) -> Option<Mark> {
        let started = self
            .marks
            .partition_point(|mark| mark.range.start <= position);
        let mark = *self.marks[..started].last()?;
        (position <= mark.range.end).then_some(mark)
    }

    /// Returns the text of a line, counting from 0. A line past the end is empty.
    pub(super) fn line(&self, line: u32) -> String {
        let text = self.source.line_text(line as usize + 1).unwrap_or_default();
        String::from_utf8_lossy(text).into_owned()
    }
}
