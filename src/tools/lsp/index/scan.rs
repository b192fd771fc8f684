//! Reading the files of a program into an [`Index`].

mod expanded;
mod expansion;
mod include;
mod line;
mod resolve;
mod statement;

use std::collections::VecDeque;
use std::rc::Rc;
use std::sync::Arc;

use lsp_types::{Position, Range};

use self::expansion::Expansion;
use super::symbols::Viewpoint;
use super::{File, Index, Mark, Member, Role, ScopeId, SymbolId, Symbols};
use crate::asm::{DirectiveInfo, Hints, Vocabulary};
use crate::collections::{HashMap, HashSet, IndexSet};
use crate::driver::{self, Input, InputKind, Options};
use crate::formats::Target;
use crate::source::{Ident, SourceFile};
use crate::syntax::expand::ELLIPSIS;
use crate::syntax::token::{Kind, Token, statement_length};
use crate::syntax::{Name, decode_source};
use crate::tools::formatter::{Dialect, lines};
use crate::tools::lsp::file_path::FilePath;
use crate::tools::lsp::position::{range_on_line, utf16_length};
use crate::tools::lsp::workspace::Files;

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
    /// The text as it is written, if it has backticks or stands in a placeholder.
    quoted: Option<Ident>,
    sort: Sort,
    from: Viewpoint,
}

/// What the place of a name in its statement says about it.
#[derive(Clone, Copy)]
enum Sort {
    Head,
    /// The name of a property, which is looked up as the code runs.
    Property,
    Operand,
}

/// An input that is a source, with its text in UTF-8.
struct Source {
    path: FilePath,
    text: Arc<Vec<u8>>,
    units: VecDeque<Unit>,
}

/// What is assembled by itself: a source, or one member in the text of an archive.
#[derive(Clone)]
struct Unit {
    input: Input,
    /// The line of its file at which it starts, from 0. Only a member starts after the first.
    first_line: u32,
}

struct Scanner {
    hints: Hints,
    target: Target,
    vocabulary: &'static Vocabulary,
    /// What the first `.target` line says.
    stated_target: Option<Target>,
    files: Vec<File>,
    /// The place of each path in `files`.
    file_numbers: HashMap<FilePath, usize>,
    members: Vec<Member>,
    symbols: Symbols,
    /// The open blocks, innermost last.
    blocks: Vec<Block>,
    pending: Vec<PendingName>,
    undefined: IndexSet<Ident>,
    imports: IndexSet<Ident>,
    /// The names on `.private` lines, each with the scope of its macro or repeat.
    private_names: HashSet<(ScopeId, Ident)>,
    /// Whether a macro, repeat or placeholder has been met, so that expanding may show more names.
    may_expand: bool,
    /// The names that expanding has defined, each with the file and position that stand for it.
    expanded_names: HashSet<((usize, Position), Ident)>,
    /// The arguments that are names which their macros define, by file and position.
    defining_arguments: HashMap<(usize, Position), SymbolId>,
    /// The number of the unit that is being read.
    unit: usize,
    /// That unit, and those that follow it in the same file.
    units: VecDeque<Unit>,
    /// What expanding that unit shows, once it has been needed.
    expansion: Option<Rc<Expansion>>,
    include_depth: usize,
}

/// Indexes the sources among `inputs`. Those that cannot be read are left out.
pub(super) fn scan(inputs: Vec<FilePath>, files: &Files, options: &Options) -> Index {
    let sources: Vec<Source> = inputs
        .iter()
        .filter_map(|path| Source::read(path, files, options))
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
        file_numbers: scanner.file_numbers,
        members: scanner.members,
        symbols: scanner.symbols,
        undefined: scanner.undefined,
        imports: scanner.imports,
    }
}

impl Source {
    fn read(path: &FilePath, files: &Files, options: &Options) -> Option<Source> {
        let input = Input::of_file(path, files.read(path).ok()?);
        if input.kind(options.target) != InputKind::Source {
            return None;
        }
        let text = decode_source(input.bytes.clone()).ok()?;

        let members = driver::archive_members(&input, options).into_iter();
        let mut units: VecDeque<Unit> = members
            .map(|member| Unit {
                input: member.source(&input),
                first_line: member.heading_line,
            })
            .collect();
        if units.is_empty() {
            units.push_back(Unit {
                input,
                first_line: 0,
            });
        }

        Some(Source {
            path: path.clone(),
            text,
            units,
        })
    }
}

impl Scanner {
    fn run(sources: &[Source], target: Target, options: &Options) -> Self {
        let mut scanner = Scanner {
            hints: Hints {
                fallback: Some(target.info()),
                ..options.hints()
            },
            target,
            vocabulary: target.vocabulary(),
            stated_target: None,
            files: Vec::new(),
            file_numbers: HashMap::default(),
            members: Vec::new(),
            symbols: Symbols::new(),
            blocks: Vec::new(),
            pending: Vec::new(),
            undefined: IndexSet::default(),
            imports: IndexSet::default(),
            private_names: HashSet::default(),
            may_expand: false,
            expanded_names: HashSet::default(),
            defining_arguments: HashMap::default(),
            unit: 0,
            units: VecDeque::new(),
            expansion: None,
            include_depth: 0,
        };

        for source in sources {
            scanner.units.clone_from(&source.units);
            let file = scanner.file(source.path.clone(), source.text.clone());
            scanner.end_unit();

            let members = source.units.iter().filter(|unit| unit.first_line > 0);
            scanner.members.extend(members.map(|unit| Member {
                name: unit.input.name.clone(),
                file,
                first_line: unit.first_line,
            }));
        }
        scanner
    }

    /// Ends the unit that is being read, with what only its expansion shows.
    fn end_unit(&mut self) {
        self.scan_missed_includes();
        self.blocks.clear();
        if self.may_expand {
            self.define_expanded_names();
        }

        self.units.pop_front();
        self.expansion = None;
        self.unit += 1;
    }

    /// Goes on to the next member of an archive's text, if `line` of `file` is its heading.
    fn follow_members(&mut self, file: usize, line: u32) {
        let next = self.units.get(1);
        if self.include_depth == 0 && next.is_some_and(|unit| unit.first_line == line + 1) {
            self.end_unit();
            self.files[file].unit_starts.push(line);
        }
    }

    /// Scans a file and returns its number. One that several sources include is read once.
    fn file(&mut self, path: FilePath, text: Arc<Vec<u8>>) -> usize {
        if let Some(&known) = self.file_numbers.get(&path) {
            self.share(known);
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
            unit_starts: Vec::new(),
            included: Vec::new(),
            marks: Vec::new(),
            scopes: Vec::new(),
            outline: Vec::new(),
        });

        for (number, (line, comment)) in lines(&text, FIRST_POSITION).enumerate() {
            self.record_scope(file);
            self.follow_members(file, number as u32);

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

    /// Returns the scope of the innermost open block.
    fn scope(&self) -> ScopeId {
        let innermost = self.blocks.last();
        innermost.map(|block| block.scope).unwrap_or_default()
    }

    fn mark(&mut self, file: usize, range: Range, role: Role) {
        self.files[file].marks.push(Mark { range, role });
    }
}

/// Returns the name that a name token spells.
fn name_of(token: &Token) -> Ident {
    match token.kind {
        Kind::Quoted => Name::of(token).ident(),
        _ => Ident::new(without_ellipsis(token.text)),
    }
}

/// The lexer takes the dots of `rest...` for a part of the word, but the name is `rest`.
fn without_ellipsis(word: &[u8]) -> &[u8] {
    match word.strip_suffix(ELLIPSIS) {
        Some(name) if !name.is_empty() => name,
        _ => word,
    }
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

        let shown = match token.kind {
            Kind::Word | Kind::Foreign => without_ellipsis(token.text),
            _ => token.text,
        };
        let dots = (token.text.len() - shown.len()) as u32;
        ranges.push(range_on_line(line, start, column - dots));
    }
    ranges
}
