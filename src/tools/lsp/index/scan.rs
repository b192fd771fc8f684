//! Reading the files of a program into an [`Index`].

mod expanded;
mod line;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{Position, Range};

use super::symbols::Viewpoint;
use super::{File, Index, Mark, Read, Role, ScopeId, SymbolId, SymbolKind, Symbols};
use crate::asm::{DirectiveInfo, Vocabulary};
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::diagnostic::DiagnosticSink;
use crate::driver::{Input, InputKind, Options};
use crate::formats::Target;
use crate::source::{Ident, SourceFile, Span};
use crate::syntax::token::{Token, statement_length};
use crate::syntax::{Constants, FrontEnd, Includes, Line, decode_source};
use crate::tools::formatter::{Dialect, lines};
use crate::tools::lsp::position::{range_on_line, utf16_length};
use crate::tools::lsp::uri;

/// How deep includes are followed.
const MAX_INCLUDE_DEPTH: usize = 64;

/// Where the first file of a source map starts.
const FIRST_POSITION: u32 = 1;

/// A block, macro or repeat that is open.
struct Block {
    /// The directive that opened it, or `None` for a macro or repeat.
    directive: Option<DirectiveInfo>,
    scope: ScopeId,
    heading: Option<HeadingId>,
}

/// An entry in the outline of some file.
#[derive(Clone, Copy)]
struct HeadingId {
    file: usize,
    index: usize,
}

/// A name that is looked up once every definition is known.
struct PendingName {
    file: usize,
    range: Range,
    name: Ident,
    is_quoted: bool,
    starts_statement: bool,
    from: Viewpoint,
}

/// An input that is a source, with its text in UTF-8.
struct Source {
    path: PathBuf,
    text: Arc<Vec<u8>>,
}

struct Scanner {
    includes: Includes,
    target: Target,
    vocabulary: &'static Vocabulary,
    /// What the first `.target` line says.
    stated_target: Option<Target>,
    files: Vec<File>,
    /// The place of each path in `files`.
    file_numbers: HashMap<PathBuf, usize>,
    symbols: Symbols,
    /// The open blocks, innermost last.
    blocks: Vec<Block>,
    pending: Vec<PendingName>,
    undefined: IndexSet<Ident>,
    /// The names on `.private` lines, each with the scope of its macro or repeat.
    private_names: HashSet<(ScopeId, Ident)>,
    /// Whether a macro, repeat or placeholder has been met, so that expanding may show more names.
    may_expand: bool,
    /// The names that expanding has defined, each with the file and position that stand for it.
    expanded_names: HashSet<((usize, Position), Ident)>,
    /// The arguments that are names which their macros define, by file and position.
    defining_arguments: HashMap<(usize, Position), SymbolId>,
    /// The number of the source that is being read.
    unit: usize,
    include_depth: usize,
}

/// Indexes the sources among `inputs`. Those that cannot be read are left out.
pub(super) fn scan(inputs: Vec<PathBuf>, options: &Options, read: Read) -> Index {
    let sources: Vec<Source> = inputs
        .iter()
        .filter_map(|path| Source::read(path, options, read))
        .collect();
    let first_text = sources.first().map_or(&[][..], |source| &source.text);
    let likely_target = Dialect::of(first_text, options.target).target;

    // The `.target` line may be in an included file, which only a scan can find.
    let mut scanner = Scanner::run(&sources, likely_target, options);
    if let Some(stated) = scanner.stated_target
        && stated != likely_target
    {
        scanner = Scanner::run(&sources, stated, options);
    }
    scanner.resolve();

    Index {
        inputs,
        target: scanner.target,
        states_target: scanner.stated_target.is_some(),
        files: scanner.files,
        symbols: scanner.symbols,
    }
}

impl Source {
    fn read(path: &Path, options: &Options, read: Read) -> Option<Source> {
        let input = Input::of_file(path, read(path).ok()?);
        if input.kind(options.target) != InputKind::Source {
            return None;
        }

        Some(Source {
            path: path.to_owned(),
            text: decode_source(input.bytes).ok()?,
        })
    }
}

impl Scanner {
    fn run(sources: &[Source], target: Target, options: &Options) -> Self {
        let mut scanner = Scanner {
            includes: options.hints().includes,
            target,
            vocabulary: target.vocabulary(),
            stated_target: None,
            files: Vec::new(),
            file_numbers: HashMap::default(),
            symbols: Symbols::new(),
            blocks: Vec::new(),
            pending: Vec::new(),
            undefined: IndexSet::default(),
            private_names: HashSet::default(),
            may_expand: false,
            expanded_names: HashSet::default(),
            defining_arguments: HashMap::default(),
            unit: 0,
            include_depth: 0,
        };

        for source in sources {
            scanner.file(source.path.clone(), source.text.clone());
            scanner.blocks.clear();
            if scanner.may_expand {
                scanner.expand(source, options);
            }
            scanner.unit += 1;
        }
        scanner
    }

    /// Scans a file and returns its number. One that several sources include is read once.
    fn file(&mut self, path: PathBuf, text: Arc<Vec<u8>>) -> usize {
        if let Some(&known) = self.file_numbers.get(&path) {
            self.symbols.share(known, self.unit);
            return known;
        }

        let file = self.files.len();
        let name = path.to_string_lossy().into_owned();
        let source = Arc::new(SourceFile::new(name, text.clone(), statement_length).at_path(&path));
        self.file_numbers.insert(path.clone(), file);
        self.files.push(File {
            path,
            source: source.clone(),
            unit: self.unit,
            marks: Vec::new(),
            scopes: Vec::new(),
            outline: Vec::new(),
        });

        for (number, (line, comment)) in lines(&text, FIRST_POSITION).enumerate() {
            self.record_scope(file);
            let written = source.line_text(number + 1).unwrap_or_default();
            let tokens = line.tokens.iter().chain(&comment);
            let mut ranges = token_ranges(number as u32, written, tokens);
            if comment.is_some()
                && let Some(range) = ranges.pop()
            {
                self.mark(file, range, Role::Comment);
            }
            self.line(file, &line, &ranges);
        }

        // The cursor can stand after the last line end.
        self.record_scope(file);
        file
    }

    /// Records the scope in force at the start of the file's next line.
    fn record_scope(&mut self, file: usize) {
        let scope = self.scope();
        self.files[file].scopes.push(scope);
    }

    /// Scans the file that an `.include` names, and returns its number. The file is found as the
    /// assembler would find it, if its name is a literal.
    fn include(&mut self, from: usize, statement: &[Token]) -> Option<usize> {
        if self.include_depth == MAX_INCLUDE_DEPTH {
            return None;
        }

        // The front end must know the including file, since it searches that file's folder.
        let mut front = FrontEnd::new(
            Constants::default(),
            self.includes.clone(),
            DiagnosticSink::default(),
        );
        let including = self.files[from].source.clone();
        front.sources.add_file(including, Span::NONE).ok()?;

        let mut line = Line::default();
        line.tokens.extend(statement);
        line.parse(false).ok()?;
        let raw = front.read_data(line.operand(0)?.0).ok()?;
        let found_at = front.includes.paths().last()?;
        let path = uri::normalize(&std::path::absolute(found_at).ok()?);
        let text = decode_source(raw).ok()?;

        self.include_depth += 1;
        let file = self.file(path, text);
        self.include_depth -= 1;
        Some(file)
    }

    /// Returns the scope of the innermost open block.
    fn scope(&self) -> ScopeId {
        let innermost = self.blocks.last();
        innermost.map(|block| block.scope).unwrap_or_default()
    }

    fn mark(&mut self, file: usize, range: Range, role: Role) {
        self.files[file].marks.push(Mark { range, role });
    }

    /// Gives each pending name its role.
    fn resolve(&mut self) {
        for pending in std::mem::take(&mut self.pending) {
            let place = (pending.file, pending.range.start);
            if let Some(&symbol) = self.defining_arguments.get(&place) {
                self.mark(pending.file, pending.range, Role::Definition(symbol));
            } else if pending.starts_statement {
                self.resolve_head(&pending);
            } else {
                self.resolve_operand(&pending);
            }
        }

        for file in &mut self.files {
            file.marks.sort_by_key(|mark| mark.range.start);
            file.outline.sort_by_key(|heading| heading.name.start);
        }
    }

    /// Resolves the first word of a statement. A macro hides a mnemonic. A parameter does so only
    /// for an argument that is one, which is rare.
    fn resolve_head(&mut self, head: &PendingName) {
        let word = self.vocabulary.find(&head.name);
        let is_meant = |&symbol: &SymbolId| match self.symbols[symbol].kind {
            SymbolKind::Parameter => word.is_none(),
            kind => kind == SymbolKind::Macro,
        };

        if let Some(symbol) = self.symbols.find(&head.name, head.from).filter(is_meant) {
            self.mark(head.file, head.range, Role::Use(symbol));
        } else if let Some(word) = word {
            self.mark(head.file, head.range, Role::Word(word));
        }
    }

    /// Resolves a name in an operand. In `Point.x`, each part is a use of its own symbol.
    fn resolve_operand(&mut self, operand: &PendingName) {
        let file = operand.file;
        let mut name = &operand.name[..];
        let mut range = operand.range;

        let may_be_register = !operand.is_quoted && is_register(name);
        if may_be_register && self.symbols.find(name, operand.from).is_none() {
            self.mark(file, range, Role::Register);
            return;
        }

        // Each round marks the last part of the name, and goes on with its owner.
        while let Some(symbol) = self.symbols.find_or_guess(name, operand.from) {
            let owner = name
                .strip_suffix(&self.symbols[symbol].name[..])
                .and_then(|owner| owner.strip_suffix(b"."));

            // The columns of a quoted name do not follow its bytes, so it is not split.
            let Some(owner) = owner.filter(|_| !operand.is_quoted) else {
                self.mark(file, range, Role::Use(symbol));
                return;
            };

            let dot_column = range.start.character + utf16_length(owner);
            let mut member_range = range;
            member_range.start.character = dot_column + 1;
            self.mark(file, member_range, Role::Use(symbol));

            name = owner;
            range.end.character = dot_column;
        }

        let (number, _) = self.undefined.insert_full(Ident::new(name));
        self.mark(file, range, Role::Undefined(number));
    }
}

fn is_register(word: &[u8]) -> bool {
    let [b'r' | b'R', digits @ ..] = word else {
        return false;
    };
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}

/// Returns the place of each token, in one pass. The tokens' texts are slices of `written`.
fn token_ranges<'t>(
    line: u32,
    written: &[u8],
    tokens: impl Iterator<Item = &'t Token<'t>>,
) -> Vec<Range> {
    let mut ranges = Vec::new();
    let mut column = 0;
    let mut previous_end = written.as_ptr().addr();

    for token in tokens {
        // Only ASCII spaces lie between tokens, so there a byte is a column.
        let addresses = token.text.as_ptr_range();
        let start = column + (addresses.start.addr() - previous_end) as u32;
        column = start + utf16_length(token.text);
        previous_end = addresses.end.addr();
        ranges.push(range_on_line(line, start, column));
    }
    ranges
}
