//! The part of the language that decides which lines are assembled: includes, macros, repeats,
//! conditionals, and the directives that only concern them.
//!
//! The [`Expander`] keeps a stack of frames, one for each open file, macro call and repeat. The
//! assembler asks [`Expander::next_line`] for a line of the innermost frame, and offers it to
//! [`Expander::handle`], which may push another. Macros work on tokens, and their text is never
//! lexed again.

mod body;
mod budget;
mod conditions;
mod directives;
mod files;
mod keyword;
mod macros;
mod repeats;
mod replay;

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use self::conditions::Conditions;
pub(crate) use self::keyword::Keyword;
use self::macros::Macro;
use self::repeats::RoundStart;
use self::replay::Replay;
use super::read_ahead::ReadAhead;
use super::token::Scope;
use super::{Front, Line};
use crate::collections::HashMap;
use crate::diagnostic::{RawDiagnostic, Result};
use crate::source::{Origin, Span};

/// Keeps text alive while tokens point into it.
#[derive(Default)]
pub(crate) struct TextStore {
    files: typed_arena::Arena<Arc<Vec<u8>>>,
    /// The digits that stand for the counters of repeats.
    counters: typed_arena::Arena<u8>,
}

/// Where the lines of a frame come from.
enum Source<'a> {
    File { lines: ReadAhead<'a>, path: PathBuf },
    Replay(Replay<'a>),
}

/// An open file, macro call or repeat.
struct Frame<'a> {
    source: Source<'a>,
    /// How many conditionals were open when the frame began.
    outer_conditions: usize,
    /// For a repeat, the counts as its current round began.
    round_start: Option<RoundStart>,
}

/// Yields the lines of a source that are to be assembled.
pub(crate) struct Expander<'a> {
    store: &'a TextStore,
    /// The open frames, innermost last.
    frames: Vec<Frame<'a>>,
    macros: HashMap<&'a [u8], Rc<Macro<'a>>>,
    conditions: Conditions,
    /// How much of the budget for expansion is used.
    spent: usize,
    /// How many `.equ` lines have been read.
    equates: usize,
    /// The scope that the latest expansion gave to its labels.
    last_scope: Scope,
    /// The `.loc` in force.
    origin: Option<Origin>,
    /// Whether the source map must be told `origin` again. Its entries hold only within one region,
    /// so this is set whenever reading jumps.
    origin_is_stale: bool,
    /// Whether any `.loc` has been read. Until then, origins cost nothing.
    has_origins: bool,
    /// Set by an error after which reading on would only make noise.
    abandoned: bool,
}

impl<'a> Expander<'a> {
    pub(crate) fn new(store: &'a TextStore) -> Self {
        Expander {
            store,
            frames: Vec::new(),
            macros: HashMap::default(),
            conditions: Conditions::default(),
            spent: 0,
            equates: 0,
            last_scope: 0,
            origin: None,
            origin_is_stale: false,
            has_origins: false,
            abandoned: false,
        }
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
    pub(crate) fn next_line(&mut self, line: &mut Line<'a>, front: &mut Front) -> bool {
        // Nearly every line comes straight from a file, and only that case is inlined.
        let needs_care = self.abandoned || self.has_origins || self.conditions.is_skipping();
        if !needs_care && self.read_file_line(line) {
            return true;
        }
        self.seek_line(line, front)
    }

    /// Does the work of [`Expander::next_line`] in every case.
    #[inline(never)]
    fn seek_line(&mut self, line: &mut Line<'a>, front: &mut Front) -> bool {
        while !self.abandoned && !self.frames.is_empty() {
            if !self.read_line(line) {
                self.pop_frame(front);
                continue;
            }
            let Some(first) = line.tokens.first() else {
                continue;
            };

            self.record_origin(first.span, front);
            if !self.conditions.is_skipping() {
                return true;
            }

            // Among skipped lines, only conditionals count: they decide where the skipping ends.
            if let Some(keyword) = Keyword::of(line)
                && keyword.is_conditional()
            {
                let result = self.conditional(keyword, line, front);
                front.sink.check(result);
            }
        }

        front.sources.sort_origins();
        false
    }

    /// Tells the source map which `.loc` is in force from `start` on, unless it knows.
    fn record_origin(&mut self, start: Span, front: &mut Front) {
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
            Some(Source::File { lines, .. }) => lines.read_line(line),
            _ => false,
        }
    }

    /// Reads the next line of the innermost frame. Returns false at the end of that frame.
    fn read_line(&mut self, line: &mut Line<'a>) -> bool {
        let source = self.frames.last_mut().map(|frame| &mut frame.source);
        let Some(Source::Replay(replay)) = source else {
            return self.read_file_line(line);
        };

        line.clear();
        if !replay.read_line(&mut line.tokens, &mut self.last_scope, self.store) {
            return false;
        }
        if replay.is_on_first_line() {
            let equal_rounds_left = replay.equal_rounds_left();
            self.begin_round(equal_rounds_left);
        }
        true
    }

    /// Makes `source` the innermost frame. `at` is the line that opens it.
    fn push_frame(&mut self, source: Source<'a>, at: Span) -> Result<()> {
        self.check_depth(at)?;
        self.frames.push(Frame {
            source,
            outer_conditions: self.conditions.depth(),
            round_start: None,
        });
        self.origin_is_stale = true;
        Ok(())
    }

    fn pop_frame(&mut self, front: &mut Front) {
        if let Some(frame) = self.frames.pop() {
            let closed = self.conditions.close_down_to(frame.outer_conditions);
            front.sink.check(closed);
        }
        self.origin_is_stale = true;
    }

    /// Ends reading because of `error`, and returns it.
    fn abandon(&mut self, error: RawDiagnostic) -> RawDiagnostic {
        self.abandoned = true;
        error
    }

    /// Carries out the statement if it is a macro call or one of the [`Keyword`]s handled here.
    /// Returns false if it is left to the assembler.
    #[inline(always)]
    pub(crate) fn handle(&mut self, line: &mut Line<'a>, front: &mut Front) -> bool {
        let Some(head) = line.head() else {
            return false;
        };

        // In a source without macros, an instruction costs only this test.
        let may_be_ours = head.text[0] == b'.' || !self.macros.is_empty();
        may_be_ours && self.carry_out(line, front)
    }

    #[inline(never)]
    fn carry_out(&mut self, line: &mut Line<'a>, front: &mut Front) -> bool {
        let Some(head) = line.head() else {
            return false;
        };
        let result = match (Keyword::of(line), self.macros.get(head.text)) {
            (Some(keyword), _) if keyword.concerns_target() => return false,
            (Some(keyword), _) => self.directive(keyword, line, front),
            (None, Some(called)) => self.call_macro(called.clone(), line, front),
            (None, None) => return false,
        };
        front.sink.check(result);
        true
    }

    fn conditional(
        &mut self,
        keyword: Keyword,
        line: &mut Line<'a>,
        front: &mut Front,
    ) -> Result<()> {
        let outer = self.frames.last().map_or(0, |frame| frame.outer_conditions);
        self.conditions.apply(keyword, line, outer, front)
    }
}
