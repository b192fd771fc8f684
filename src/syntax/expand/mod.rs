//! The part of the language that decides which lines are assembled: includes, macros, repeats,
//! conditionals, and the directives that only concern them.

mod body;
mod conditions;
mod directives;
mod keyword;

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use self::body::{Body, Macro, Replay};
use self::conditions::Conditions;
pub(crate) use self::keyword::Keyword;
use super::read_ahead::ReadAhead;
use super::token::{Kind, Scope, Token};
use super::{Front, Line, Operands, decode_source};
use crate::collections::HashMap;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::source::{Ident, Origin, SourceFile, Span};
use crate::syntax::token::statement_length;

/// How deep includes, macro calls and repeats may nest.
const MAX_DEPTH: usize = 256;

/// Files nested deeper than this get no thread to read ahead.
const MAX_READERS: usize = 3;

/// The budget for all expansion in one source: bytes of text, with a little added for each token.
const MAX_EXPANSION: usize = 256 << 20;

/// Keeps text alive while tokens point into it.
#[derive(Default)]
pub(crate) struct TextStore {
    files: typed_arena::Arena<Arc<Vec<u8>>>,
    counters: typed_arena::Arena<u8>,
}

enum Source<'a> {
    File { lines: ReadAhead<'a>, path: PathBuf },
    Replay(Replay<'a>),
}

struct Frame<'a> {
    source: Source<'a>,
    /// How many conditionals were open when the frame began.
    outer_conditions: usize,
    /// For a repeat: `spent` and `equates` as its current round began.
    round_began: Option<(usize, usize)>,
}

pub(crate) struct Expander<'a> {
    store: &'a TextStore,
    frames: Vec<Frame<'a>>,
    macros: HashMap<&'a [u8], Rc<Macro<'a>>>,
    conditions: Conditions,
    spent: usize,
    /// How many `.equ` lines have been read.
    equates: usize,
    last_scope: Scope,
    origin: Option<Origin>,
    /// Whether the source map needs to hear of `origin` again.
    origin_moved: bool,
    any_origin: bool,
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
            origin_moved: false,
            any_origin: false,
            abandoned: false,
        }
    }

    /// Reads `raw` next, before the rest of what is open.
    pub(crate) fn push_file(
        &mut self,
        name: &str,
        raw: Arc<Vec<u8>>,
        at: Span,
        front: &mut Front,
    ) -> Result<()> {
        let text = decode_source(raw).map_err(|error| error.in_file(name))?;
        let base = front.sources.add_file(
            Arc::new(SourceFile::new(
                name.to_owned(),
                text.clone(),
                statement_length,
            )),
            at,
        )?;
        let text: &Arc<_> = self.store.files.alloc(text);
        let lines = ReadAhead::new(text, base);
        if self.frames.len() < MAX_READERS {
            lines.seek_help();
        }
        self.push(
            Source::File {
                lines,
                path: name.into(),
            },
            at,
        )
    }

    pub(crate) fn is_abandoned(&self) -> bool {
        self.abandoned
    }

    pub(crate) fn macro_names(&self) -> impl Iterator<Item = &[u8]> {
        self.macros.keys().copied()
    }

    /// Fills `line` with the next line that conditionals let through. False at the end.
    #[inline(always)]
    pub(crate) fn next_line(&mut self, line: &mut Line<'a>, front: &mut Front) -> bool {
        let is_plain = !(self.abandoned || self.any_origin || self.conditions.skipping());
        is_plain && self.read_file_line(line) || self.seek_line(line, front)
    }

    #[inline(never)]
    fn seek_line(&mut self, line: &mut Line<'a>, front: &mut Front) -> bool {
        while !self.abandoned && !self.frames.is_empty() {
            if !self.read_line(line) {
                self.pop(front);
            } else if let Some(first) = line.tokens.first() {
                if self.origin_moved && self.any_origin {
                    front
                        .sources
                        .set_origin(first.span.start, self.origin.clone());
                    self.origin_moved = false;
                }
                if !self.conditions.skipping() {
                    return true;
                }
                if let Some(keyword) = Keyword::of(line).filter(|keyword| keyword.is_conditional())
                {
                    let result = self.conditional(keyword, line, front);
                    front.sink.check(result);
                }
            }
        }
        front.sources.sort_origins();
        false
    }

    /// The next line of the innermost frame, if that is a file.
    #[inline(always)]
    fn read_file_line(&mut self, line: &mut Line<'a>) -> bool {
        line.tokens.clear();
        line.is_parsed = false;
        match self.frames.last_mut().map(|frame| &mut frame.source) {
            Some(Source::File { lines, .. }) => lines.read_line(line),
            _ => false,
        }
    }

    /// The next line of the innermost frame.
    fn read_line(&mut self, line: &mut Line<'a>) -> bool {
        let Some(Frame {
            source: Source::Replay(replay),
            ..
        }) = self.frames.last_mut()
        else {
            return self.read_file_line(line);
        };
        line.tokens.clear();
        line.is_parsed = false;
        let read = replay.read_line(&mut line.tokens, &mut self.last_scope, self.store);
        if read && replay.on_first_line() {
            let rounds_left = replay.equal_rounds_left();
            self.begin_round(rounds_left);
        }
        read
    }

    /// A round that defined no constant is followed by rounds that cost the same. If those would
    /// pass the budget, it is spent now, so that the refusal comes before the work.
    fn begin_round(&mut self, equal_rounds_left: Option<usize>) {
        self.origin_moved = true;
        let last = self
            .frames
            .last_mut()
            .and_then(|frame| frame.round_began.replace((self.spent, self.equates)));
        if let Some(((spent, equates), rounds)) = last.zip(equal_rounds_left)
            && equates == self.equates
            && (self.spent - spent).saturating_mul(rounds) > MAX_EXPANSION
        {
            self.spent = MAX_EXPANSION;
        }
    }

    fn push(&mut self, source: Source<'a>, at: Span) -> Result<()> {
        if self.frames.len() > MAX_DEPTH {
            let message = format!("macros, repeats and includes nest more than {MAX_DEPTH} deep");
            return Err(self.abandon(RawDiagnostic::new(Code::Limit, message).at(at)));
        }
        self.frames.push(Frame {
            source,
            outer_conditions: self.conditions.depth(),
            round_began: None,
        });
        self.origin_moved = true;
        Ok(())
    }

    fn pop(&mut self, front: &mut Front) {
        if let Some(frame) = self.frames.pop() {
            front
                .sink
                .check(self.conditions.close_down_to(frame.outer_conditions));
        }
        self.origin_moved = true;
    }

    fn abandon(&mut self, error: RawDiagnostic) -> RawDiagnostic {
        self.abandoned = true;
        error
    }

    fn spend(&mut self, cost: usize, at: Span) -> Result<()> {
        self.spent = self.spent.saturating_add(cost);
        if self.spent > MAX_EXPANSION {
            let message = "macros, repeats and includes expand to more than 256 MiB of text";
            return Err(self.abandon(RawDiagnostic::new(Code::Limit, message).at(at)));
        }
        Ok(())
    }

    /// Refuses to enter a frame that is already open with no conditional in between to end it.
    fn check_progress(
        &mut self,
        what: String,
        at: Span,
        same: impl Fn(&Source) -> bool,
    ) -> Result<()> {
        let depth = self.conditions.depth();
        let mut unguarded = self
            .frames
            .iter()
            .rev()
            .take_while(|frame| frame.outer_conditions == depth);
        if unguarded.any(|frame| same(&frame.source)) {
            let error =
                RawDiagnostic::new(Code::Cycle, format!("{what} reaches itself without end"));
            return Err(self.abandon(error.at(at).help("recursion needs an `.if` to stop it")));
        }
        Ok(())
    }

    /// Carries out the statement if it is a macro call or one of the [`Keyword`]s handled here.
    #[inline(always)]
    pub(crate) fn handle(&mut self, line: &mut Line<'a>, front: &mut Front) -> bool {
        let may_be_ours = |head: &Token| head.text[0] == b'.' || !self.macros.is_empty();
        line.head().is_some_and(may_be_ours) && self.carry_out(line, front)
    }

    #[inline(never)]
    fn carry_out(&mut self, line: &mut Line<'a>, front: &mut Front) -> bool {
        let Some(head) = line.head() else {
            return false;
        };
        let result = match (Keyword::of(line), self.macros.get(head.text)) {
            (Some(keyword), _) if keyword.concerns_target() => return false,
            (Some(keyword), _) => self.directive(keyword, line, front),
            (None, Some(called)) => self.call(called.clone(), line, front),
            (None, None) => return false,
        };
        front.sink.check(result);
        true
    }

    fn directive(
        &mut self,
        keyword: Keyword,
        line: &mut Line<'a>,
        front: &mut Front,
    ) -> Result<()> {
        match keyword {
            _ if keyword.is_conditional() => return self.conditional(keyword, line, front),
            Keyword::Macro => return self.define_macro(line),
            Keyword::Rept => return self.repeat(line, front),
            Keyword::Equ => {
                self.equates += 1;
                return directives::equate(line, front);
            }
            _ => line.parse(false)?,
        }
        let mut operands = Operands::new(line);
        let at = line.span();
        match keyword {
            Keyword::Include => {
                // Without the file, most of what follows would be undefined.
                let found = operands
                    .next("a file name")
                    .and_then(|path| front.find_file(path));
                let (path, raw) =
                    found.inspect_err(|error| self.abandoned = error.code() == Code::Io)?;
                let same = |source: &Source| matches!(source, Source::File { path: open, .. } if *open == path);
                self.check_progress(format!("`{}`", path.display()), at, same)?;
                self.spend(raw.len() + body::COST_OF_EXPANSION, at)?;
                self.push_file(&path.to_string_lossy(), raw, at, front)?;
            }
            Keyword::Assert => directives::assert(&mut operands, front)?,
            Keyword::Error => directives::error(&mut operands, front)?,
            Keyword::Loc => {
                self.origin = directives::origin(&mut operands, self.origin.as_ref(), front)?;
                (self.any_origin, self.origin_moved) = (true, true);
            }
            _ => {
                let opener = if keyword == Keyword::Endm {
                    Keyword::Macro
                } else {
                    Keyword::Rept
                };
                let message = format!("`{}` without `{}`", keyword.name(), opener.name());
                return Err(RawDiagnostic::new(Code::Misplaced, message).at(at));
            }
        }
        operands.finish()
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

    /// Reads up to the directive that closes `opener`, within the innermost frame.
    fn capture(&mut self, opener: Keyword, at: Span) -> Result<Body<'a>> {
        let closer = if opener == Keyword::Macro {
            Keyword::Endm
        } else {
            Keyword::Endr
        };
        let mut line = Line::default();
        let mut tokens = Vec::new();
        let mut depth = 0usize;
        while self.read_line(&mut line) {
            let keyword = Keyword::of(&line);
            let last = keyword == Some(closer) && depth == 0;
            if last {
                line.tokens
                    .truncate(line.tokens.len() - line.statement().len());
            }
            depth = depth + usize::from(keyword == Some(opener))
                - usize::from(keyword == Some(closer) && !last);
            if let Some(&end) = line.tokens.last() {
                // Held tokens take several times the room of their text.
                self.spend(line.tokens.len() * size_of::<Token>(), at)?;
                tokens.append(&mut line.tokens);
                tokens.push(Token {
                    kind: Kind::Newline,
                    ..end
                });
            }
            if last {
                return Ok(Body::new(tokens));
            }
        }
        let message = format!("`{}` has no `{}`", opener.name(), closer.name());
        Err(self.abandon(RawDiagnostic::new(Code::Misplaced, message).at(at)))
    }

    fn define_macro(&mut self, line: &Line<'a>) -> Result<()> {
        let body = self.capture(Keyword::Macro, line.span())?;
        let defined = Macro::new(line, body)?;
        let name = defined.name;
        if Keyword::named(name.text).is_some() {
            let message = format!(
                "{} is a directive and cannot be a macro",
                Ident::ticked(name.text)
            );
            return Err(RawDiagnostic::new(Code::Duplicate, message).at(name.span));
        }
        if let Some(first) = self.macros.get(name.text) {
            return Err(RawDiagnostic::duplicate(
                "macro",
                name.text,
                name.span,
                first.name.span,
            ));
        }
        self.macros.insert(name.text, Rc::new(defined));
        Ok(())
    }

    fn call(&mut self, called: Rc<Macro<'a>>, line: &Line<'a>, front: &mut Front) -> Result<()> {
        let at = line.span();
        let arguments = body::arguments(&line.statement()[1..]);
        let name = Ident::new(called.name.text);
        if arguments.len() != called.parameter_count() {
            let wanted = plural(called.parameter_count(), "argument");
            let message = format!(
                "macro {} takes {wanted}, but has {}",
                Ident::ticked(&name),
                arguments.len()
            );
            return Err(RawDiagnostic::new(Code::Operand, message)
                .at(at)
                .also(called.name.span, "defined here"));
        }
        let same =
            |source: &Source| matches!(source, Source::Replay(open) if open.is_of(&called.body));
        if self.frames.iter().any(|frame| same(&frame.source)) {
            self.check_progress(format!("macro {}", Ident::ticked(&name)), at, same)?;
        }
        self.spend(called.body.cost(&arguments), at)?;
        let start = front
            .sources
            .add_expansion(called.body.span(), at, Some(name))?;
        self.push(
            Source::Replay(Replay::call(called.body.clone(), start, arguments)),
            at,
        )
    }

    fn repeat(&mut self, line: &mut Line<'a>, front: &mut Front) -> Result<()> {
        let at = line.span();
        let mut body = self.capture(Keyword::Rept, at)?;
        line.parse(false)?;
        let mut operands = Operands::new(line);
        let count = operands.next("a count")?;
        let counter = operands
            .optional()
            .map(|name| name.word().ok_or_else(|| name.expected("a name")));
        body.bind(counter.transpose()?.as_slice());
        operands.finish()?;
        let times = front.integer(count)?;
        if times < 0 {
            return Err(
                RawDiagnostic::new(Code::Range, format!("cannot repeat {times} times"))
                    .at(count.span()),
            );
        }
        let times = usize::try_from(times).unwrap_or(usize::MAX);
        if times == 0 || body.is_empty() {
            return Ok(());
        }
        self.spend(body.cost_of_repeats(times), at)?;
        let start = front.sources.add_expansion(body.span(), at, None)?;
        self.push(
            Source::Replay(Replay::repeat(Rc::new(body), start, times)),
            at,
        )
    }
}
