//! Passing each line to a target's assembler, and carrying on well after errors.

use super::blocks::{self, Block, Blocks};
use super::{AnyAssembler, Assemblers};
use super::{Body, Context, DirectiveInfo, Opens, Vocabulary, Word};
use crate::diagnostic::{Code, RawDiagnostic, Result, nearest};
use crate::link::Unit;
use crate::source::{Ident, Pos, Span};
use crate::syntax::expand::{Expander, Keyword};
use crate::syntax::{Front, Line, Name, Operands};

pub(super) struct Statements {
    pub cx: Context,
    assemblers: &'static dyn Assemblers,
    assembler: Box<dyn AnyAssembler>,
    vocabulary: &'static Vocabulary,
    type_marks: bool,
    blocks: Blocks,
    /// The bodies of the functions that the current one is nested in.
    outer_bodies: Vec<Body>,
    /// Whether code outside a function has been reported since the last block began.
    reported_stray_code: bool,
    locals: Vec<(Ident, Span)>,
    imports: Vec<Ident>,
    warn_unreachable: bool,
}

impl Statements {
    pub(super) fn new(assemblers: &'static dyn Assemblers, mut cx: Context) -> Self {
        Statements {
            assemblers,
            assembler: assemblers.assembler(&cx.settings),
            vocabulary: assemblers.vocabulary(&cx.settings),
            type_marks: cx.settings.format().type_marks,
            warn_unreachable: cx.sink().wants(Code::Unreachable),
            cx,
            blocks: Blocks::default(),
            outer_bodies: Vec::new(),
            reported_stray_code: false,
            locals: Vec::new(),
            imports: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn label(&mut self, name: &Name) {
        let refusal = self.cx.settings.format().refuses_labels;
        let result = match (self.blocks.holds(), refusal) {
            _ if self.blocks.skipping() => Ok(()),
            (_, Some(why)) => {
                let message = format!("nothing can jump to the label {}", name.ticked());
                Err(RawDiagnostic::new(Code::Unsupported, message)
                    .at(name.span)
                    .note(why))
            }
            (Opens::Code, _) => return self.cx.body.define_label(name),
            _ => Err(self.stray_code("a label", name.span)),
        };
        self.cx.sink().check(result);
    }

    /// Assembles a line that the expander has passed over.
    #[inline]
    pub(super) fn statement(&mut self, line: &mut Line, expander: &Expander) {
        let parsed = line.parse(self.type_marks);
        let Some(head) = line.head() else {
            self.cx.sink().check(parsed);
            return;
        };
        let word = self.vocabulary.find(head.text);
        let result = match word {
            Some(Word::Instruction(row)) => parsed.and_then(|()| self.instruction(row, line)),
            Some(Word::Directive(row)) => self.directive(row, line, parsed),
            Some(Word::Keyword(Keyword::End)) => self
                .end(line.span())
                .and(parsed)
                .and_then(|()| Operands::new(line).finish()),
            Some(Word::Keyword(keyword)) => parsed.and_then(|()| self.keyword(keyword, line)),
            None => {
                // A no-break space or a curly quote explains more than "unknown" would.
                let unknown = self.unknown(line, expander);
                if head.text.is_ascii() {
                    Err(unknown)
                } else {
                    parsed.and(Err(unknown))
                }
            }
        };
        if let Err(error) = result {
            self.report(error, word, line);
        }
    }

    #[cold]
    fn report(&mut self, mut error: RawDiagnostic, word: Option<Word>, line: &Line) {
        if !matches!(word, Some(Word::Instruction(_))) {
            self.excuse_names(line);
        }
        if let (Code::Operand, Some(word)) = (error.code(), word) {
            error = error.note(format!("the form is `{}`", self.vocabulary.usage(word)));
        }
        self.cx.sink().push(error.or_at(line.span()));
    }

    /// Whatever a failed directive would have defined is not reported as undefined as well.
    fn excuse_names(&mut self, line: &Line) {
        if line.head().is_some_and(|head| head.text[0] == b'.') {
            for token in line
                .statement()
                .iter()
                .skip(1)
                .filter(|token| token.kind.is_name())
            {
                self.cx.symbols.excuse(&Name::of(token));
            }
        }
    }

    #[inline]
    fn instruction(&mut self, row: usize, line: &Line) -> Result<()> {
        match self.blocks.innermost() {
            Some(block) if block.skipped => return Ok(()),
            Some(block) if block.info.opens == Opens::Code => {}
            _ => return Err(self.stray_code("an instruction", line.span())),
        }
        if self.cx.body.take_flow_ended() && self.warn_unreachable {
            let error = RawDiagnostic::new(Code::Unreachable, "this code is unreachable");
            self.cx.sink().warn(
                error
                    .at(line.span())
                    .label("it follows a jump or return, and has no label"),
            );
        }
        self.cx.body.begin_statement(Pos(line.span().start));
        let mut operands = Operands::new(line);
        self.assembler
            .instruction(row, &mut operands, &mut self.cx)?;
        operands.finish()
    }

    fn stray_code(&mut self, what: &str, span: Span) -> RawDiagnostic {
        if std::mem::replace(&mut self.reported_stray_code, true) {
            return RawDiagnostic::follow_on();
        }
        let error =
            RawDiagnostic::new(Code::Misplaced, format!("{what} belongs in a function")).at(span);
        match self
            .vocabulary
            .directives
            .iter()
            .find(|directive| directive.opens == Opens::Code)
        {
            Some(opener) => error.help(format!("put it between `{}` and `.end`", opener.name)),
            None => error,
        }
    }

    fn directive(&mut self, row: usize, line: &Line, parsed: Result<()>) -> Result<()> {
        let info = self.vocabulary.directives[row];
        let mut operands = Operands::new(line);
        let placed = self.find_home(&info, line.span()).and(parsed);
        let runs = placed.is_ok() && !self.blocks.skipping();
        let result = if runs {
            self.assembler.directive(row, &mut operands, &mut self.cx)
        } else {
            placed
        };
        if info.opens != Opens::Nothing {
            self.open(info, line.span(), !runs || result.is_err());
        }
        if !runs {
            self.excuse_names(line);
        }
        result.and_then(|()| if runs { operands.finish() } else { Ok(()) })
    }

    /// Checks that the directive may stand here. One that opens a block first closes those whose
    /// `.end` was forgotten.
    fn find_home(&mut self, info: &DirectiveInfo, span: Span) -> Result<()> {
        match self.blocks.distance_to_home(info) {
            Some(0) => {}
            Some(unclosed) if info.opens != Opens::Nothing => {
                for _ in 0..unclosed {
                    self.close_unclosed(Some(span));
                }
            }
            _ if self.blocks.skipping() => {}
            _ => return Err(blocks::misplaced(info, span)),
        }
        let is_full = self.blocks.depth() == blocks::MAX_DEPTH && !self.blocks.skipping();
        if info.opens != Opens::Nothing && is_full {
            let message = format!("blocks nest more than {} deep", blocks::MAX_DEPTH);
            return Err(RawDiagnostic::new(Code::Limit, message).at(span));
        }
        Ok(())
    }

    fn open(&mut self, info: DirectiveInfo, opened: Span, skipped: bool) {
        if info.opens == Opens::Code && !skipped && self.blocks.holds() == Opens::Code {
            self.outer_bodies.push(std::mem::take(&mut self.cx.body));
        }
        self.blocks.push(Block {
            info,
            opened,
            skipped,
        });
        self.reported_stray_code = false;
    }

    fn end(&mut self, span: Span) -> Result<()> {
        let Some(block) = self.blocks.pop() else {
            // After stray code, this is the end of the function whose start was missing.
            if std::mem::take(&mut self.reported_stray_code) {
                return Ok(());
            }
            return Err(
                RawDiagnostic::new(Code::Misplaced, "`.end` has no block to close").at(span),
            );
        };
        if block.skipped {
            return Ok(());
        }
        let code = (block.info.opens == Opens::Code).then(|| {
            let finished = self.cx.body.finish(block.opened, &mut self.cx.front.sink);
            if self.blocks.holds() == Opens::Code {
                self.cx.body = self.outer_bodies.pop().unwrap_or_default();
            }
            finished
        });
        self.assembler
            .end(block.info.name, code, &mut self.cx)
            .map_err(|error| error.or_at(block.opened))
    }

    fn close_unclosed(&mut self, next: Option<Span>) {
        if let Some(block) = self.blocks.innermost().filter(|block| !block.skipped) {
            let error = next.iter().fold(block.unclosed(), |error, &next| {
                error.also(next, "expected before this")
            });
            self.cx.sink().push(error);
        }
        let result = self.end(Span::NONE);
        self.cx.sink().check(result);
    }

    fn keyword(&mut self, keyword: Keyword, line: &Line) -> Result<()> {
        let mut operands = Operands::new(line);
        match keyword {
            Keyword::Target => {
                return super::source::confirm_target(&mut operands, self.assemblers, &mut self.cx);
            }
            Keyword::Local | Keyword::Import => {
                let first = operands.next("a name")?;
                for operand in
                    std::iter::once(first).chain(std::iter::from_fn(|| operands.optional()))
                {
                    let name = operand.expect_name("a name")?;
                    match keyword {
                        Keyword::Local => self.locals.push((name.ident(), name.span)),
                        _ => self.imports.push(name.ident()),
                    }
                }
            }
            Keyword::Incbin => {
                let file = self.cx.front.read_data(operands.next("a file name")?)?;
                let size = file.len() as u64;
                let skip = operands.optional().map_or(Ok(0), |n| {
                    self.cx.int_in(n, 0..=size, "an offset in this file")
                })?;
                let rest = size - skip;
                let count = operands.optional().map_or(Ok(rest), |n| {
                    self.cx.int_in(n, 0..=rest, "what is left of this file")
                })?;
                self.data(&file[skip as usize..][..count as usize], line.span())?;
            }
            _ => {
                let mut bytes = Vec::new();
                self.cx
                    .append_bytes(operands.next("an integer or a string")?, &mut bytes)?;
                while let Some(operand) = operands.optional() {
                    self.cx.append_bytes(operand, &mut bytes)?;
                }
                self.data(&bytes, line.span())?;
            }
        }
        operands.finish()
    }

    fn data(&mut self, bytes: &[u8], span: Span) -> Result<()> {
        match self.blocks.holds() {
            _ if self.blocks.skipping() => {}
            Opens::Code => {
                self.cx.body.begin_statement(Pos(span.start));
                self.cx.body.bytes().extend_from_slice(bytes);
            }
            Opens::Data => self.assembler.data(bytes, &mut self.cx)?,
            Opens::Block | Opens::Nothing => {
                let holders = self
                    .vocabulary
                    .directives
                    .iter()
                    .filter(|d| matches!(d.opens, Opens::Code | Opens::Data));
                let holders: Vec<_> = holders
                    .map(|directive| format!("`{}`", directive.name))
                    .collect();
                let message = format!("raw bytes belong in {}", holders.join(" or "));
                return Err(RawDiagnostic::new(Code::Misplaced, message).at(span));
            }
        }
        Ok(())
    }

    #[cold]
    fn unknown(&mut self, line: &Line, expander: &Expander) -> RawDiagnostic {
        let Some(head) = line.head().filter(|_| !self.cx.sink().is_full()) else {
            return RawDiagnostic::follow_on();
        };
        let noun = if head.text[0] == b'.' {
            "directive"
        } else {
            "instruction"
        };
        let target = self.cx.settings.target;
        let error = RawDiagnostic::new(
            Code::UnknownMnemonic,
            format!("unknown {noun} {}", Ident::ticked(head.text)),
        );
        let error = error
            .at(head.span)
            .label(format!("{target} has no such {noun}"));
        if let Some(advice) = (target.format.advice)(&head.text.to_ascii_lowercase()) {
            return error.note(advice);
        }
        let words = self.vocabulary.entries().map(|(name, _)| name.as_bytes());
        let near = nearest(head.text, words.chain(expander.macro_names()));
        // Go on as if the slip were mended, so that the block's lines and `.end` make no noise.
        match near.and_then(|near| self.vocabulary.find(near)) {
            Some(Word::Directive(row))
                if self.vocabulary.directives[row].opens != Opens::Nothing =>
            {
                let info = self.vocabulary.directives[row];
                if self.blocks.distance_to_home(&info) == Some(0) {
                    self.open(info, line.span(), true);
                }
            }
            Some(Word::Keyword(Keyword::End)) if line.statement().len() == 1 => {
                drop(self.end(line.span()))
            }
            _ => {}
        }
        match near {
            None if line.tokens.len() == 1 && noun == "instruction" => {
                error.help("a label ends with `:`")
            }
            _ => error.suggest(head.text, near),
        }
    }

    /// `whole` is false if reading stopped early, when open blocks are no surprise.
    pub(super) fn finish(mut self, whole: bool) -> (Option<Unit>, Front) {
        if !whole {
            return (None, self.cx.front);
        }
        while self.blocks.depth() > 0 {
            self.close_unclosed(None);
        }
        let module = self.assembler.finish(&mut self.cx);
        let Context {
            settings,
            mut symbols,
            debug,
            mut front,
            ..
        } = self.cx;
        symbols.set_visibility(&self.locals, &self.imports, &mut front.sink);
        (
            Some(Unit {
                module,
                settings,
                symbols,
                debug,
                is_binary: false,
            }),
            front,
        )
    }
}
