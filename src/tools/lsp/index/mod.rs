//! What each token of a program is, and where each name is defined.
//!
//! It is read from the text and the target's vocabulary alone, so it still works while the program
//! has errors, and in macro bodies and skipped conditionals.

mod scan;
mod symbols;

use std::sync::Arc;

use lsp_types::{Position, Range};

pub(super) use self::symbols::{ScopeId, Site, Symbol, SymbolId, SymbolKind, Symbols};
use super::file_path::FilePath;
use super::position::offset_of;
use super::workspace::Files;
use crate::asm::Word;
use crate::collections::{HashMap, IndexSet};
use crate::driver::Options;
use crate::formats::Target;
use crate::link::portable_name;
use crate::source::{Ident, Location, SourceFile};
use crate::syntax::Name;
use crate::syntax::token::Lexer;

pub(super) struct Index {
    /// The program's inputs, in link order.
    pub inputs: Vec<FilePath>,
    pub target: Target,
    /// Whether any file has a `.target` line.
    pub states_target: bool,
    /// The sources among the inputs, and what they include.
    pub files: Vec<File>,
    /// The place of each path in `files`.
    file_numbers: HashMap<FilePath, usize>,
    /// The members of those inputs that are the text of an archive.
    members: Vec<Member>,
    pub symbols: Symbols,
    /// The names that no source defines, by the numbers of [`Role::Undefined`].
    pub undefined: IndexSet<Ident>,
    /// The names that some source says are defined elsewhere.
    pub imports: IndexSet<Ident>,
}

/// What follows one `.member` line. A build takes it for a source of its own.
pub(super) struct Member {
    /// What a build calls that source.
    name: String,
    pub file: usize,
    /// The line of the file at which it starts, from 0.
    pub first_line: u32,
}

pub(super) struct File {
    pub path: FilePath,
    pub source: Arc<SourceFile>,
    /// The unit that it is, or was first included from. The text of an archive has one for each
    /// member, and this is the first.
    unit: usize,
    /// The lines at which each further unit starts.
    unit_starts: Vec<u32>,
    /// The files that it includes, by their places in [`Index::files`].
    included: Vec<usize>,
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
    pub(super) fn new(inputs: Vec<FilePath>, files: &Files, options: &Options) -> Index {
        scan::scan(inputs, files, &files.serve(options))
    }

    pub(super) fn file(&self, path: &FilePath) -> Option<&File> {
        Some(&self.files[*self.file_numbers.get(path)?])
    }

    /// Returns the member that a location of a build lies in, if it lies in one.
    pub(super) fn member_at(&self, location: &Location) -> Option<&Member> {
        // The linker knows a member only as an object, which stores a shorter name.
        let name = &location.file.name;
        let has_name =
            |member: &&Member| member.name == *name || portable_name(&member.name) == *name;
        let mut namesakes = self.members.iter().filter(has_name);
        let first = namesakes.clone().next()?;

        // Members may share a name, and then only the text of the line tells them apart.
        let has_line = |member: &&Member| {
            let line = member.first_line as usize + location.line;
            self.files[member.file].source.line_text(line) == location.file.line_text(location.line)
        };
        Some(namesakes.find(has_line).unwrap_or(first))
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

    /// Returns the unit that a line belongs to.
    pub(super) fn unit_at(&self, line: u32) -> usize {
        self.unit + self.unit_starts.partition_point(|&start| start <= line)
    }

    /// Returns the text of a range that lies within one line.
    pub(super) fn text_at(&self, range: Range) -> String {
        let line = self.line(range.start.line);
        let offset = |character| offset_of(Position { line: 0, character }, &line);
        line[offset(range.start.character)..offset(range.end.character)].to_owned()
    }

    /// Returns the text of a line, counting from 0. A line past the end is empty.
    pub(super) fn line(&self, line: u32) -> String {
        let text = self.source.line_text(line as usize + 1).unwrap_or_default();
        String::from_utf8_lossy(text).into_owned()
    }
}

/// Returns the name that `text` spells, if it is exactly one name, bare or with backticks.
pub(super) fn spelled_name(text: &[u8]) -> Option<Ident> {
    let token = Lexer::new(text, 0).next()?;
    let is_name = token.kind.is_name() && token.text == text && !token.has_placeholder();
    is_name.then(|| Name::of(&token).ident())
}
