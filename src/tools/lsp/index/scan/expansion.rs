//! Assembles a unit, and keeps what the index needs of its expanded lines.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use super::{Scanner, Unit};
use crate::asm::{self, Defines, DirectiveInfo, Hints, LineObserver, Vocabulary, Word};
use crate::collections::HashMap;
use crate::diagnostic::DiagnosticSink;
use crate::source::{Ident, Location, SourceFile, SourceMap, Span};
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Line, Name};
use crate::tools::lsp::file_path::FilePath;
use crate::tools::lsp::index::SymbolKind;

/// Only so many defining lines of a source are looked at, so that an editor never waits long.
const MAX_LINES: usize = 50_000;

/// What assembling one unit shows.
pub(super) struct Expansion {
    pub sources: SourceMap,
    pub lines: Vec<SeenLine>,
    unit: Unit,
    /// The file that each path in `sources` names, if it names one.
    files: HashMap<PathBuf, FilePath>,
    /// The files that each `.include` has read, by its own file and line.
    inclusions: HashMap<(FilePath, u32), Vec<Arc<SourceFile>>>,
}

impl Scanner {
    /// Returns the expansion of the unit that is being read.
    pub(super) fn expansion(&mut self) -> Option<Rc<Expansion>> {
        let unit = self.units.front()?;
        let expansion = self
            .expansion
            .get_or_insert_with(|| Rc::new(Expansion::of(unit, &self.hints, self.vocabulary)));
        Some(expansion.clone())
    }
}

impl Expansion {
    fn of(unit: &Unit, hints: &Hints, vocabulary: &'static Vocabulary) -> Self {
        let mut recorder = Recorder {
            vocabulary,
            lines: Vec::new(),
            after_includes: Vec::new(),
            follows_include: false,
        };
        let source = unit.input.as_source();
        let sink = DiagnosticSink::default();
        let assembled = asm::assemble_observed(source, hints, &sink, &mut recorder);

        let included = assembled.includes.paths().map(PathBuf::as_path);
        let files = included
            .chain([source.path])
            .map(|path| (path.to_owned(), FilePath::new(path)));
        let mut expansion = Expansion {
            files: files.collect(),
            sources: assembled.sources,
            lines: recorder.lines,
            unit: unit.clone(),
            inclusions: HashMap::default(),
        };

        for span in recorder.after_includes {
            expansion.record_inclusions(span);
        }
        expansion
    }

    /// Records each step into another file on the way to `span`.
    fn record_inclusions(&mut self, span: Span) {
        let mut inner = span;
        for (outer, _) in self.sources.chain(span) {
            if !self.sources.is_expanded(inner)
                && let Some(included) = self.sources.locate(inner)
                && let Some(including) = self.sources.locate(outer)
                && let Some(line) = self.line_of(&including)
            {
                let known = self.inclusions.entry(line).or_default();
                if !known.iter().any(|file| Arc::ptr_eq(file, &included.file)) {
                    known.push(included.file);
                }
            }
            inner = outer;
        }
    }

    /// Returns the file of a location, and its line there from 0.
    pub(super) fn line_of(&self, location: &Location) -> Option<(FilePath, u32)> {
        let path = location.file.path();
        let first_line = if self.is_own(path) {
            self.unit.first_line
        } else {
            0
        };
        let line = first_line + location.line as u32 - 1;
        Some((self.files.get(path)?.clone(), line))
    }

    /// Whether `path` is that of the unit itself.
    fn is_own(&self, path: &Path) -> bool {
        path == self.unit.input.as_source().path
    }

    /// Returns the files that the `.include` on a line has read.
    pub(super) fn included_at(&self, file: &FilePath, line: u32) -> &[Arc<SourceFile>] {
        let found = self.inclusions.get(&(file.clone(), line));
        found.map_or(&[], Vec::as_slice)
    }

    /// Returns every source file that the unit has included.
    pub(super) fn included_files(&self) -> impl Iterator<Item = &Arc<SourceFile>> {
        let files = self.sources.files().iter();
        files.filter(|file| self.files.contains_key(file.path()) && !self.is_own(file.path()))
    }
}

/// What a line does that matters to the index.
pub(super) enum Action {
    Label,
    Keyword(Keyword),
    Directive(DirectiveInfo),
}

/// A name that a line defines.
pub(super) struct Defined {
    pub name: Ident,
    pub span: Span,
    /// Whether it came from an argument or was built, so that no line shows its definition.
    pub is_computed: bool,
}

pub(super) struct SeenLine {
    pub action: Action,
    pub span: Span,
    pub names: Vec<Defined>,
}

/// Keeps the lines that define names, or open or close blocks.
struct Recorder {
    vocabulary: &'static Vocabulary,
    lines: Vec<SeenLine>,
    /// The line after each `.include`, whose place tells which file was read.
    after_includes: Vec<Span>,
    follows_include: bool,
}

impl LineObserver for Recorder {
    fn begin_pass(&mut self) {
        self.lines.clear();
        self.after_includes.clear();
    }

    fn line(&mut self, line: &Line) {
        if self.follows_include && self.after_includes.len() < MAX_LINES {
            self.after_includes.push(line.span());
        }
        self.follows_include = Keyword::of(line) == Some(Keyword::Include);

        if line.label().is_some() && line.tokens[0].is_computed() {
            self.record(Action::Label, line, &line.tokens[..1]);
        }

        let operands = line.statement().get(1..).unwrap_or_default();
        let first = operands.get(..1).unwrap_or_default();
        match line.head().and_then(|head| self.vocabulary.find(head.text)) {
            Some(Word::Keyword(keyword))
                if keyword == Keyword::End || kind_of(keyword).is_some() =>
            {
                self.record(Action::Keyword(keyword), line, first);
            }
            Some(Word::Directive(row)) => {
                let info = self.vocabulary.directives[row];
                let names = match info.defines {
                    Defines::Nothing => Vec::new(),
                    Defines::FirstName => first.to_vec(),
                    Defines::EachName => operands
                        .split(|token| token.kind == Kind::Comma)
                        .filter_map(|operand| operand.first().copied())
                        .collect(),
                };
                self.record(Action::Directive(info), line, &names);
            }
            _ => {}
        }
    }
}

impl Recorder {
    fn record(&mut self, action: Action, line: &Line, tokens: &[Token]) {
        if self.lines.len() == MAX_LINES {
            return;
        }

        let names = tokens.iter().filter(|token| token.kind.is_name());
        let names = names.map(|token| Defined {
            name: Name::of(token).ident(),
            span: token.span,
            is_computed: token.is_computed(),
        });
        self.lines.push(SeenLine {
            action,
            span: line.span(),
            names: names.collect(),
        });
    }
}

/// Returns what a keyword defines by its first operand.
pub(super) fn kind_of(keyword: Keyword) -> Option<SymbolKind> {
    match keyword {
        Keyword::Equ => Some(SymbolKind::Constant),
        Keyword::Macro => Some(SymbolKind::Macro),
        Keyword::Alias => Some(SymbolKind::Variable),
        _ => None,
    }
}
