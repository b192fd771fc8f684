//! Reading the files of a program into an [`Index`].

mod line;

use std::path::PathBuf;
use std::sync::Arc;

use super::symbols::Viewpoint;
use super::{File, Index, Mark, Read, Role, ScopeId, SymbolKind, Symbols};
use crate::asm::{DirectiveInfo, Vocabulary};
use crate::collections::{HashMap, IndexSet};
use crate::diagnostic::DiagnosticSink;
use crate::driver::{Input, InputKind, Options};
use crate::formats::Target;
use crate::source::{Ident, SourceFile, Span};
use crate::syntax::token::Token;
use crate::syntax::token::statement_length;
use crate::syntax::{Constants, Front, Includes, Line, decode_source};
use crate::tools::formatter::{Dialect, lines};
use crate::tools::lsp::position::{Range, utf16_length};
use crate::tools::lsp::uri;

/// How deep includes are followed.
const MAX_INCLUDE_DEPTH: usize = 64;

/// Where the first file of a source map starts.
const FIRST_POSITION: u32 = 1;

/// A block, macro or repeat that is open.
struct Block {
    /// `None` for a macro or repeat.
    directive: Option<DirectiveInfo>,
    scope: ScopeId,
    /// Its file, and its place in that file's outline.
    heading: Option<(usize, usize)>,
}

/// A name that is looked up once every definition is known.
struct Pending {
    file: usize,
    range: Range,
    name: Ident,
    quoted: bool,
    is_head: bool,
    from: Viewpoint,
}

struct Scanner {
    includes: Includes,
    target: Target,
    vocabulary: &'static Vocabulary,
    stated_target: Option<Target>,
    files: Vec<File>,
    numbers: HashMap<PathBuf, usize>,
    symbols: Symbols,
    blocks: Vec<Block>,
    pending: Vec<Pending>,
    undefined: IndexSet<Ident>,
    unit: usize,
    include_depth: usize,
}

pub(super) fn scan(inputs: Vec<PathBuf>, options: &Options, read: Read) -> Index {
    let source = |path: &PathBuf| {
        let input = Input::new(path.to_string_lossy(), read(path).ok()?);
        let text = (input.kind(options.target) == InputKind::Source).then_some(input.bytes)?;
        Some((path.clone(), decode_source(text).ok()?))
    };
    let sources: Vec<_> = inputs.iter().filter_map(source).collect();
    let first = sources.first().map_or(&[][..], |(_, text)| text);
    let mut scanner = Scanner::run(&sources, Dialect::of(first, options.target).target, options);
    // The `.target` line may be in an included file.
    if let Some(stated) = scanner.stated_target
        && stated != scanner.target
    {
        scanner = Scanner::run(&sources, stated, options);
    }
    scanner.resolve();
    let Scanner {
        target,
        stated_target,
        files,
        symbols,
        ..
    } = scanner;
    Index {
        inputs,
        target,
        states_target: stated_target.is_some(),
        files,
        symbols,
    }
}

impl Scanner {
    fn run(sources: &[(PathBuf, Arc<Vec<u8>>)], target: Target, options: &Options) -> Self {
        let mut scanner = Scanner {
            includes: options.hints().includes,
            target,
            vocabulary: target.vocabulary(),
            stated_target: None,
            files: Vec::new(),
            numbers: HashMap::default(),
            symbols: Symbols::new(),
            blocks: Vec::new(),
            pending: Vec::new(),
            undefined: IndexSet::default(),
            unit: 0,
            include_depth: 0,
        };
        for (path, text) in sources {
            scanner.file(path.clone(), text.clone());
            scanner.blocks.clear();
            scanner.unit += 1;
        }
        scanner
    }

    /// Returns the file's number. One that several sources include is read once.
    fn file(&mut self, path: PathBuf, text: Arc<Vec<u8>>) -> usize {
        if let Some(&known) = self.numbers.get(&path) {
            self.symbols.share(known, self.unit);
            return known;
        }
        let file = self.files.len();
        let source = Arc::new(SourceFile::new(
            path.to_string_lossy().into(),
            text.clone(),
            statement_length,
        ));
        let (marks, scopes, outline) = Default::default();
        self.numbers.insert(path.clone(), file);
        self.files.push(File {
            path,
            source: source.clone(),
            unit: self.unit,
            marks,
            scopes,
            outline,
        });
        for (number, (line, comment)) in (0..).zip(lines(&text, FIRST_POSITION)) {
            let scope = self.scope();
            self.files[file].scopes.push(scope);
            let written = source.line_text(number as usize + 1).unwrap_or_default();
            let mut ranges = ranges(number, written, line.tokens.iter().chain(&comment));
            if let Some(range) = ranges.pop_if(|_| comment.is_some()) {
                self.mark(file, range, Role::Comment);
            }
            self.line(file, &line, &ranges);
        }
        let scope = self.scope();
        self.files[file].scopes.push(scope);
        file
    }

    /// Finds the file as the assembler would, if its name is a literal.
    fn include(&mut self, from: usize, statement: &[Token]) -> Option<usize> {
        if self.include_depth == MAX_INCLUDE_DEPTH {
            return None;
        }
        let mut front = Front::new(
            Constants::default(),
            self.includes.clone(),
            DiagnosticSink::default(),
        );
        front
            .sources
            .add_file(self.files[from].source.clone(), Span::NONE)
            .ok()?;
        let mut line = Line::default();
        line.tokens.extend(statement);
        line.parse(false).ok()?;
        let raw = front.read_data(line.operand(0)?.0).ok()?;
        let path = uri::normalize(&std::path::absolute(front.includes.paths().last()?).ok()?);
        self.include_depth += 1;
        let file = decode_source(raw).ok().map(|text| self.file(path, text));
        self.include_depth -= 1;
        file
    }

    fn scope(&self) -> ScopeId {
        self.blocks
            .last()
            .map(|block| block.scope)
            .unwrap_or_default()
    }

    fn mark(&mut self, file: usize, range: Range, role: Role) {
        self.files[file].marks.push(Mark { range, role });
    }

    fn resolve(&mut self) {
        for pending in std::mem::take(&mut self.pending) {
            self.resolve_name(pending);
        }
        for file in &mut self.files {
            file.marks.sort_by_key(|mark| mark.range.start);
        }
    }

    /// In `Point.x`, each part is a use of its own symbol.
    fn resolve_name(
        &mut self,
        Pending {
            file,
            mut range,
            name,
            quoted,
            is_head,
            from,
        }: Pending,
    ) {
        if is_head {
            let found = self.symbols.find(&name, from);
            let is_macro = |kind| matches!(kind, SymbolKind::Macro | SymbolKind::Parameter);
            let called = found
                .filter(|&symbol| is_macro(self.symbols[symbol].kind))
                .map(Role::Use);
            if let Some(role) = called.or(self.vocabulary.find(&name).map(Role::Word)) {
                self.mark(file, range, role);
            }
            return;
        }
        if !quoted && is_register(&name) && self.symbols.find(&name, from).is_none() {
            return self.mark(file, range, Role::Register);
        }
        let mut rest = &name[..];
        while let Some(symbol) = self.symbols.find_or_guess(rest, from) {
            let own = &self.symbols[symbol].name;
            let owner = rest
                .strip_suffix(&own[..])
                .and_then(|owner| owner.strip_suffix(b"."));
            let Some(owner) = owner.filter(|_| !quoted) else {
                return self.mark(file, range, Role::Use(symbol));
            };
            let mut part = range;
            range.end.character = range.start.character + utf16_length(owner);
            part.start.character = range.end.character + 1;
            self.mark(file, part, Role::Use(symbol));
            rest = owner;
        }
        let (number, _) = self.undefined.insert_full(Ident::new(rest));
        self.mark(file, range, Role::Undefined(number));
    }
}

fn is_register(word: &[u8]) -> bool {
    matches!(word, [b'r' | b'R', digits @ ..] if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit))
}

/// The place of each token of the line `written`, in one pass over it.
fn ranges<'t>(
    line: u32,
    written: &[u8],
    tokens: impl Iterator<Item = &'t Token<'t>>,
) -> Vec<Range> {
    let (mut column, mut reached) = (0, written.as_ptr().addr());
    let place = |token: &Token| {
        // Only ASCII spaces lie between tokens.
        let start = column + (token.text.as_ptr().addr() - reached) as u32;
        (column, reached) = (
            start + utf16_length(token.text),
            token.text.as_ptr_range().end.addr(),
        );
        Range::on_line(line, start, column)
    };
    tokens.map(place).collect()
}
