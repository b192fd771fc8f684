//! Finds the names that only expanding a source shows: those that macros and repeats define.
//!
//! Such a name is taken to be defined where its text is written, which is usually an argument.

use super::{Block, FIRST_POSITION, Scanner, Source};
use crate::asm::{
    self, Defines, DirectiveInfo, Hints, LineObserver, Opens, SourceInput, Vocabulary, Word,
};
use crate::diagnostic::DiagnosticSink;
use crate::driver::Options;
use crate::source::{Ident, SourceMap, Span};
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Kind, Lexer, Token};
use crate::syntax::{Line, Name, PRIVATE_MARK};
use crate::tools::lsp::index::symbols::Viewpoint;
use crate::tools::lsp::index::{Heading, ScopeId, Site, SymbolKind};
use crate::tools::lsp::position::{range_on_line, utf16_length};
use crate::tools::lsp::uri;

/// Only so many defining lines of a source are looked at, so that an editor never waits long.
const MAX_LINES: usize = 50_000;

/// The text of a name is looked for only this far into a line.
const MAX_COLUMN: usize = 1000;

/// What a line does that matters to the index.
enum Action {
    Label,
    Keyword(Keyword),
    Directive(DirectiveInfo),
}

/// A name that a line defines.
struct Defined {
    name: Ident,
    span: Span,
    /// Whether it came from an argument or was built, so that no line shows its definition.
    is_computed: bool,
}

struct SeenLine {
    action: Action,
    span: Span,
    names: Vec<Defined>,
}

/// Keeps the lines that define names, or open or close blocks.
struct Recorder {
    vocabulary: &'static Vocabulary,
    lines: Vec<SeenLine>,
}

impl LineObserver for Recorder {
    fn begin_pass(&mut self) {
        self.lines.clear();
    }

    fn line(&mut self, line: &Line) {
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
fn kind_of(keyword: Keyword) -> Option<SymbolKind> {
    match keyword {
        Keyword::Equ => Some(SymbolKind::Constant),
        Keyword::Macro => Some(SymbolKind::Macro),
        Keyword::Alias => Some(SymbolKind::Variable),
        _ => None,
    }
}

/// A token of a line that led to a definition.
struct Written {
    site: Site,
    /// The name, or the content of the string, that it spells.
    text: Ident,
}

impl Scanner {
    /// Expands the source that has just been scanned, and defines the names that this shows.
    pub(super) fn expand(&mut self, source: &Source, options: &Options) {
        let hints = Hints {
            fallback: Some(self.target.info()),
            ..options.hints()
        };
        let input = SourceInput {
            name: &source.path.to_string_lossy(),
            path: &source.path,
            raw: &source.text,
        };
        let mut recorder = Recorder {
            vocabulary: self.vocabulary,
            lines: Vec::new(),
        };
        let sink = DiagnosticSink::default();
        let sources = asm::assemble_observed(input, &hints, &sink, &mut recorder).sources;

        for line in &recorder.lines {
            self.expanded_line(line, &sources);
        }
        self.blocks.clear();
    }

    fn expanded_line(&mut self, line: &SeenLine, sources: &SourceMap) {
        let (kind, scope) = match line.action {
            Action::Keyword(Keyword::End) => {
                self.blocks.pop();
                return;
            }
            // A label or an alias belongs to the scope in which its name is written.
            Action::Label => (SymbolKind::Label, None),
            Action::Keyword(keyword) => match kind_of(keyword) {
                Some(kind @ SymbolKind::Variable) => (kind, None),
                Some(kind) => (kind, Some(ScopeId::default())),
                None => return,
            },
            Action::Directive(info) => {
                let (kind, scope) = self.classify_definition(&info);
                (kind, Some(scope))
            }
        };

        let is_expanded = sources.is_expanded(line.span);
        for defined in &line.names {
            if defined.is_computed || (is_expanded && scope.is_some()) {
                self.define_expanded(defined, kind, scope, sources);
            }
        }

        if let Action::Directive(info) = line.action
            && info.opens != Opens::Nothing
        {
            // The block of a line that is written out already has its scope: that of the next line.
            let written = self.sites(line.span, sources).into_iter().next();
            let scope = match written.filter(|_| !is_expanded) {
                Some(Written { site, .. }) => {
                    self.files[site.file].scopes[site.range.start.line as usize + 1]
                }
                None => {
                    let name = line.names.first().map(|defined| defined.name.clone());
                    self.open_scope_of(&info, name, scope.unwrap_or_default())
                }
            };
            self.open(Block {
                directive: Some(info),
                scope,
                heading: None,
            });
        }
    }

    /// Defines a name in `scope`, or else in the scope where it is written.
    fn define_expanded(
        &mut self,
        defined: &Defined,
        kind: SymbolKind,
        scope: Option<ScopeId>,
        sources: &SourceMap,
    ) {
        // Nothing outside its body can name a private name.
        let name = &defined.name;
        if name.contains(&(PRIVATE_MARK as u8)) {
            return;
        }
        let Some(written) = self.find_written(defined, sources) else {
            return;
        };

        let site = written.site;
        let start = site.range.start;
        let scope = scope.unwrap_or(self.files[site.file].scopes[start.line as usize]);
        let scope = self.symbols.home(scope, name);

        // A name that a body spells out is already known, unless its scope depends on the use.
        let from = Viewpoint {
            scope,
            unit: self.unit,
            wants_label: false,
        };
        let is_known = !defined.is_computed && self.symbols.find(name, from).is_some();
        let place = (site.file, start);
        if is_known || !self.expanded_names.insert((place, name.clone())) {
            return;
        }

        let symbol = self
            .symbols
            .define(name.clone(), kind, scope, self.unit, site);
        if !defined.is_computed {
            return;
        }
        if written.text == *name {
            self.defining_arguments.entry(place).or_insert(symbol);
        }
        if kind != SymbolKind::Variable {
            self.files[site.file].outline.push(Heading {
                symbol,
                name: site.range,
                whole: site.range,
            });
        }
    }

    /// Returns the token that stands for a definition: the argument that is the name, or else one
    /// that is part of it, or else the name in the defining line.
    fn find_written(&self, defined: &Defined, sources: &SourceMap) -> Option<Written> {
        let mut arguments = Vec::new();
        let uses = sources.macro_uses(defined.span);
        let mut inner = defined.span;
        for (outer, _) in sources.chain(defined.span) {
            if defined.is_computed && sources.is_expanded(inner) {
                arguments.push((outer, uses.iter().any(|used| used.call == outer)));
            }
            inner = outer;
        }

        // The outermost use is the one that the user wrote.
        let mut candidates: Vec<Written> = Vec::new();
        for &(span, is_call) in arguments.iter().rev() {
            let name_of_macro = usize::from(is_call);
            candidates.extend(self.sites(span, sources).into_iter().skip(name_of_macro));
        }

        let is_whole = |written: &Written| written.text == defined.name;
        let is_part = |written: &Written| {
            !written.text.is_empty() && memchr::memmem::find(&defined.name, &written.text).is_some()
        };
        let whole = candidates.iter().position(is_whole);
        match whole.or_else(|| candidates.iter().position(is_part)) {
            Some(index) => Some(candidates.swap_remove(index)),
            None => self.sites(defined.span, sources).into_iter().next(),
        }
    }

    /// Returns the names and literals that are written at `span`.
    fn sites(&self, span: Span, sources: &SourceMap) -> Vec<Written> {
        let Some(location) = sources.locate(span) else {
            return Vec::new();
        };
        let path = location.file.path();
        let absolute = || uri::normalize(&std::path::absolute(path).unwrap_or_default());
        let number = self.file_numbers.get(path);
        let Some(&file) = number.or_else(|| self.file_numbers.get(&absolute())) else {
            return Vec::new();
        };

        // A file that has changed since it was scanned may have more lines.
        if location.line >= self.files[file].scopes.len() {
            return Vec::new();
        }

        let line = location.file.line_text(location.line).unwrap_or_default();
        let line = &line[..line.len().min(MAX_COLUMN)];
        let mut found = Vec::new();
        for token in Lexer::new(line, FIRST_POSITION) {
            let bytes = token.span.offsets_from(FIRST_POSITION);
            let text = match token.kind {
                _ if !location.bytes.contains(&bytes.start) => continue,
                Kind::Text => Ident::new(&token.text[1..token.text.len() - 1]),
                Kind::Literal => Ident::new(token.text),
                kind if kind.is_name() => Name::of(&token).ident(),
                _ => continue,
            };

            let column = |offset: usize| utf16_length(&line[..offset]);
            let range = range_on_line(
                location.line as u32 - 1,
                column(bytes.start),
                column(bytes.end),
            );
            let site = Site { file, range };
            found.push(Written { site, text });
        }
        found
    }
}
