//! The part of the language that decides which lines are assembled: includes, macros, repeats,
//! conditionals, and the directives that only concern them.
//!
//! The [`Expander`] keeps a stack of frames, one for each open file, macro call and repeat. The
//! assembler asks [`Expander::next_line`] for a line of the innermost frame, and offers it to
//! [`Expander::handle`], which may push another. Macros work on tokens, and their text is never
//! lexed again. A body goes through these steps:
//!
//! 1. `body` reads its lines, and `binding` makes a `template` of them.
//! 2. `replay` goes through the template once for each `round`, which puts in the `arguments` and
//!    gives the other tokens new [scopes](super::scopes).
//! 3. `resolve` fills in constants, and replaces `aliases` and `private` names by their
//!    `meaning`.

mod aliases;
mod argument_text;
mod arguments;
mod binding;
mod body;
mod budget;
mod conditions;
mod directives;
mod files;
mod function_types;
mod header;
mod keyword;
mod macros;
mod meaning;
mod names;
mod private;
mod renaming;
mod repeats;
mod replay;
mod resolve;
mod round;
mod template;

use std::ffi::OsString;
use std::rc::Rc;
use std::sync::Arc;

use self::aliases::{Alias, PassedAlias};
pub(crate) use self::arguments::count_type_brackets;
use self::conditions::Conditions;
use self::files::{LoadedFile, OpenFile};
pub(crate) use self::header::ELLIPSIS;
pub(crate) use self::keyword::Keyword;
use self::macros::Macro;
use self::meaning::Held;
use self::names::NameTable;
use self::repeats::RoundStart;
use self::replay::Replay;
use super::{FrontEnd, Line, Scope};
use crate::collections::HashMap;
use crate::diagnostic::{RawDiagnostic, Result};
use crate::source::{Origin, Span};

/// Keeps text alive while tokens point into it.
#[derive(Default)]
pub(crate) struct TextStore {
    files: typed_arena::Arena<Arc<Vec<u8>>>,
    /// The text of the tokens that expansion makes.
    made: typed_arena::Arena<u8>,
}

impl TextStore {
    fn keep(&self, text: &[u8]) -> &[u8] {
        // With the room reserved, the bytes are copied at once and not one by one.
        self.made.reserve_extend(text.len());
        self.made.alloc_extend(text.iter().copied())
    }
}

/// What the expander asks about the target, once a source has chosen one.
pub(crate) trait TargetFacts {
    /// Whether `word` is one of its mnemonics or directives.
    fn has_word(&self, word: &[u8]) -> bool;

    /// Whether `word` is a directive whose block `.end` closes.
    fn opens_block(&self, word: &[u8]) -> bool;

    /// Whether the first operand of the statement `word` may be a name with parameters: `f(a, b)`.
    fn takes_signature(&self, word: &[u8]) -> bool;

    /// Whether the first operand of the statement `word` is the name of a property.
    fn takes_property(&self, word: &[u8]) -> bool;

    /// Whether `word` is a directive that declares names among its operands.
    fn declares_names(&self, word: &[u8]) -> bool;

    /// Whether two linked files must not have the same name, even if both keep it to themselves.
    fn local_names_clash(&self) -> bool;
}

/// Where the lines of a frame come from.
enum Source<'a> {
    File(OpenFile<'a>),
    Replay(Replay<'a>),
}

/// An open file, macro call or repeat.
struct Frame<'a> {
    source: Source<'a>,
    /// The line that opened it.
    opened: Span,
    /// How many conditionals were open when the frame began.
    outer_conditions: usize,
    /// How many meanings were held when the frame began.
    outer_held: usize,
    /// How many aliases the frames round it had been passed.
    outer_passed: usize,
    /// For a repeat, the counts as its current round began.
    round_start: Option<RoundStart>,
}

/// Yields the lines of a source that are to be assembled.
pub(crate) struct Expander<'a> {
    store: &'a TextStore,
    target: Option<&'a dyn TargetFacts>,
    /// The open frames, innermost last.
    frames: Vec<Frame<'a>>,
    /// Each file that has been read, by its path.
    files: HashMap<OsString, LoadedFile<'a>>,
    macros: HashMap<&'a [u8], Rc<Macro<'a>>>,
    /// The places at which each word has been reported as unknown.
    unknown_heads: HashMap<&'a [u8], Vec<Span>>,
    aliases: NameTable<Alias<'a>>,
    /// How many aliases have been defined, with those that have ended.
    alias_count: usize,
    /// The aliases in the arguments of the open frames.
    passed: NameTable<PassedAlias<'a>>,
    /// The suffix of each private name that a body has written out.
    privates: NameTable<&'a [u8]>,
    /// The meanings that end with the rounds that are open.
    held: NameTable<Held<'a>>,
    /// The texts that no line included, and their checksum once it is needed.
    outermost_texts: Vec<&'a [u8]>,
    source_checksum: Option<u32>,
    conditions: Conditions,
    /// How much of the budget for expansion is used.
    spent: usize,
    /// How many `.equ` lines have been read.
    equates: usize,
    /// The `.loc` in force.
    origin: Option<Origin>,
    /// Whether the source map must be told `origin` again. Its entries hold only within one region,
    /// so this is set whenever reading jumps.
    origin_is_stale: bool,
    /// Whether any `.loc` has been read. Until then, origins cost nothing.
    has_origins: bool,
    /// Set by an error after which reading on would only make noise.
    abandoned: bool,
    /// Whether an ordinary line of a file can go to the assembler as it is. Only a directive can
    /// end that, so this is worked out again after each, and ordinary lines test nothing else.
    is_plain: bool,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(store: &'a TextStore) -> Self {
        Expander {
            store,
            target: None,
            frames: Vec::new(),
            files: HashMap::default(),
            macros: HashMap::default(),
            unknown_heads: HashMap::default(),
            aliases: NameTable::default(),
            alias_count: 0,
            passed: NameTable::default(),
            privates: NameTable::default(),
            held: NameTable::default(),
            outermost_texts: Vec::new(),
            source_checksum: None,
            conditions: Conditions::default(),
            spent: 0,
            equates: 0,
            origin: None,
            origin_is_stale: false,
            has_origins: false,
            abandoned: false,
            is_plain: false,
        }
    }

    pub(crate) fn set_target(&mut self, target: &'a dyn TargetFacts) {
        self.target = Some(target);
    }

    /// Whether an error ended reading before the end of the source.
    pub(crate) fn is_abandoned(&self) -> bool {
        self.abandoned
    }

    /// Returns the names of the macros defined so far, in no order.
    pub(crate) fn macro_names(&self) -> impl Iterator<Item = &[u8]> {
        self.macros.keys().copied()
    }

    /// Fills `line` with the next line that conditionals let through. Returns false at the end.
    #[inline(always)]
    pub(crate) fn next_line(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) -> bool {
        // Nearly every line comes straight from a file, and only that case is inlined.
        if self.is_plain && self.read_file_line(line) {
            // A line with a string or a quoted name is never parsed ahead.
            return line.is_parsed || self.resolve_file_line(line, front);
        }
        self.seek_line(line, front)
    }

    /// Fills the placeholders of a line that needs nothing else. Returns false if reading ends.
    #[inline(never)]
    fn resolve_file_line(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) -> bool {
        if line.tokens.iter().any(|token| token.has_placeholder()) {
            self.resolve_line(line, front);
        }
        !self.abandoned
    }

    /// Does the work of [`Expander::next_line`] in every case.
    #[inline(never)]
    fn seek_line(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) -> bool {
        while !self.abandoned && !self.frames.is_empty() {
            if !self.read_line(line, front) {
                self.pop_frame(front);
                continue;
            }
            let Some(first) = line.tokens.first() else {
                continue;
            };

            self.record_origin(first.span, front);
            if self.conditions.is_skipping() {
                self.skip_line(line, front);
                continue;
            }

            // A line that was parsed ahead comes from a file and has no placeholder.
            if !line.is_parsed || self.has_names() {
                self.resolve_line(line, front);
            }
            if !self.abandoned {
                self.update_is_plain();
                return true;
            }
        }

        front.sources.sort_origins();
        false
    }

    /// Among skipped lines, only conditionals count: they decide where the skipping ends.
    fn skip_line(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) {
        let Some(keyword) = Keyword::of(line).filter(|keyword| keyword.is_conditional()) else {
            return;
        };
        if keyword == Keyword::Elif {
            self.resolve_line(line, front);
        }
        let result = self.conditional(keyword, line, front);
        front.sink.check(result);
    }

    fn update_is_plain(&mut self) {
        let innermost = self.frames.last().map(|frame| &frame.source);
        let is_outside_expansions =
            matches!(innermost, Some(Source::File(file)) if file.scope == Scope::TOP);
        let needs_care = self.abandoned
            || self.has_origins
            || self.conditions.is_skipping()
            || !self.aliases.is_empty();
        self.is_plain = is_outside_expansions && !needs_care;
    }

    /// Tells the source map which `.loc` is in force from `start` on, unless it knows.
    fn record_origin(&mut self, start: Span, front: &mut FrontEnd) {
        if self.origin_is_stale && self.has_origins {
            front.sources.set_origin(start.start, self.origin.clone());
            self.origin_is_stale = false;
        }
    }

    /// Reads the next line of the innermost frame, if that is a file and has one.
    #[inline(always)]
    fn read_file_line(&mut self, line: &mut Line<'a>) -> bool {
        line.clear();
        match self.frames.last_mut().map(|frame| &mut frame.source) {
            Some(Source::File(file)) => file.lines.read_line(line),
            _ => false,
        }
    }

    /// Reads the next line of the innermost frame. Returns false at the end of that frame.
    fn read_line(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) -> bool {
        line.clear();
        loop {
            match self.frames.last_mut().map(|frame| &mut frame.source) {
                Some(Source::File(file)) => {
                    let has_line = file.lines.read_line(line);
                    if file.scope != Scope::TOP {
                        for token in &mut line.tokens {
                            token.scope = file.scope;
                        }
                    }
                    return has_line;
                }
                Some(Source::Replay(replay)) => {
                    if replay.read_line(&mut front.scopes, &mut line.tokens) {
                        return true;
                    }
                }
                None => return false,
            }

            if !self.begin_round(front) {
                return false;
            }
        }
    }

    /// Makes `source` the innermost frame. `at` is the line that opens it.
    fn push_frame(&mut self, source: Source<'a>, at: Span) -> Result<()> {
        self.check_depth(at)?;
        self.frames.push(Frame {
            source,
            opened: at,
            outer_conditions: self.conditions.depth(),
            outer_held: self.held.temporary_count(),
            outer_passed: self.passed.temporary_count(),
            round_start: None,
        });
        self.origin_is_stale = true;
        Ok(())
    }

    fn pop_frame(&mut self, front: &mut FrontEnd) {
        if let Some(frame) = self.frames.pop() {
            let closed = self.conditions.close_down_to(frame.outer_conditions);
            front.sink.check(closed);
            self.passed.forget_down_to(frame.outer_passed);
        }
        self.origin_is_stale = true;
    }

    /// Ends reading because of `error`, and returns it.
    fn abandon(&mut self, error: RawDiagnostic) -> RawDiagnostic {
        // Whatever else fails on the same line has the same cause.
        if self.abandoned {
            return RawDiagnostic::follow_on();
        }
        self.abandoned = true;
        error
    }

    /// Returns the keyword that starts the statement on `line`, unless a macro hides it.
    fn keyword(&self, line: &Line) -> Option<Keyword> {
        self.keyword_named(line.head()?.text)
    }

    fn keyword_named(&self, word: &[u8]) -> Option<Keyword> {
        let keyword = Keyword::named(word)?;
        let is_hidden = keyword.yields_to_macro() && self.macros.contains_key(word);
        (!is_hidden).then_some(keyword)
    }

    /// Carries out the statement if it is a macro call or one of the [`Keyword`]s handled here.
    /// Returns false if it is left to the assembler.
    #[inline(always)]
    pub(crate) fn handle(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) -> bool {
        let Some(head) = line.head() else {
            return false;
        };

        // In a source without macros, an instruction costs only this test.
        let may_be_ours = head.text[0] == b'.' || !self.macros.is_empty();
        may_be_ours && self.carry_out(line, front)
    }

    #[inline(never)]
    fn carry_out(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) -> bool {
        let Some(head) = line.head() else {
            return false;
        };
        let result = match (self.keyword(line), self.macros.get(head.text)) {
            (Some(keyword), _) if keyword.concerns_target() => return false,
            (Some(keyword), _) => self.directive(keyword, line, front),
            (None, Some(called)) => self.call_macro(called.clone(), line, front),
            (None, None) => return false,
        };
        front.sink.check(result);
        self.update_is_plain();
        true
    }

    fn conditional(
        &mut self,
        keyword: Keyword,
        line: &mut Line<'a>,
        front: &mut FrontEnd,
    ) -> Result<()> {
        let outer = self.frames.last().map_or(0, |frame| frame.outer_conditions);
        self.conditions.apply(keyword, line, outer, front)
    }
}
