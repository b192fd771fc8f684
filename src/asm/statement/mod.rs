//! Passing each line to a target's assembler, inside the blocks that are open.

mod foreign;
mod keywords;
mod recovery;

use super::blocks::{self, Block, Blocks};
use super::{
    AnyAssembler, Assemblers, Body, Context, DirectiveInfo, FinishedFunction, Hints, LineTables,
    Opens, Vocabulary, Word,
};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::link::Unit;
use crate::source::{Ident, Pos, Span};
use crate::syntax::expand::{Expander, Keyword};
use crate::syntax::{FrontEnd, Line, Name, OpenBlocks, Operands};

/// Assembles the statements of one source, once its target is known.
pub(super) struct Statements {
    pub cx: Context,
    assemblers: &'static dyn Assemblers,
    assembler: Box<dyn AnyAssembler>,
    vocabulary: &'static Vocabulary,
    /// Whether the target's operands may have type marks, which the parser must know.
    type_marks: bool,
    blocks: Blocks,
    /// The bodies of the functions that the current one is nested in.
    outer_bodies: Vec<Body>,
    /// Whether code outside a function has been reported since the last block began.
    reported_stray_code: bool,
    /// The names on `.local` lines. They apply at the end, when every symbol is known.
    locals: Vec<(Ident, Span)>,
    /// The names on `.import` lines.
    imports: Vec<Ident>,
    warn_unreachable: bool,
    line_tables: LineTables,
}

impl Statements {
    pub(super) fn new(hints: &Hints, mut cx: Context) -> Self {
        let assemblers = hints.assemblers;
        Statements {
            assemblers,
            assembler: assemblers.assembler(&cx.settings),
            vocabulary: assemblers.vocabulary(&cx.settings),
            type_marks: cx.settings.format().type_marks,
            warn_unreachable: cx.sink().wants(Code::Unreachable),
            line_tables: hints.line_tables,
            cx,
            blocks: Blocks::default(),
            outer_bodies: Vec::new(),
            reported_stray_code: false,
            locals: Vec::new(),
            imports: Vec::new(),
        }
    }

    /// Defines a label, or reports why there can be none here.
    #[inline]
    pub(super) fn label(&mut self, name: &Name) {
        if self.blocks.skipping() {
            return;
        }

        if let Some(reason) = self.cx.settings.format().refuses_labels {
            let message = format!("nothing can jump to the label {}", name.ticked());
            let error = RawDiagnostic::new(Code::Unsupported, message);
            self.cx.sink().push(error.at(name.span).note(reason));
        } else if self.blocks.holds() == Opens::Code {
            self.cx.body.define_label(name);
        } else {
            let error = self.stray_code("a label", name.span);
            self.cx.sink().push(error);
        }
    }

    /// Assembles a line that the expander has passed over.
    #[inline]
    pub(super) fn statement<'a>(&mut self, line: &mut Line<'a>, expander: &mut Expander<'a>) {
        let parsed = line.parse(self.type_marks);
        let Some(head) = line.head() else {
            self.cx.sink().check(parsed);
            return;
        };

        // A line that opens or closes a block does so even if it does not parse, so that the blocks
        // after it still pair up.
        let word = self.vocabulary.find(head.text);
        let result = match word {
            Some(Word::Instruction(row)) => parsed.and_then(|()| self.instruction(row, line)),
            Some(Word::Directive(row)) => self.directive(row, line, parsed),
            Some(Word::Keyword(Keyword::End)) => self.end_statement(line, parsed),
            Some(Word::Keyword(keyword)) => parsed.and_then(|()| self.keyword(keyword, line)),
            None => Err(self.unknown_word(line, parsed, expander)),
        };
        if let Err(error) = result {
            self.report(error, word, line);
        }
    }

    #[inline]
    fn instruction(&mut self, row: usize, line: &Line) -> Result<()> {
        match self.blocks.innermost() {
            Some(block) if block.skipped => return Ok(()),
            Some(block) if block.info.opens == Opens::Code => {}
            _ => return Err(self.stray_code("an instruction", line.span())),
        }

        let is_unreachable = self.cx.body.take_flow_ended();
        if is_unreachable && self.warn_unreachable {
            let warning = RawDiagnostic::new(Code::Unreachable, "this code is unreachable")
                .at(line.span())
                .label("it follows a jump or return, and has no label");
            self.cx.sink().warn(warning);
        }

        self.cx.body.begin_statement(Pos(line.span().start));
        let mut operands = Operands::new(line);
        self.assembler
            .instruction(row, &mut operands, &mut self.cx)?;
        operands.finish()
    }

    /// Assembles one of the target's own directives. `parsed` is the result of parsing the line.
    fn directive(&mut self, row: usize, line: &Line, parsed: Result<()>) -> Result<()> {
        let info = self.vocabulary.directives[row];
        let checked = self.find_home(&info, line.span()).and(parsed);
        if checked.is_err() || self.blocks.skipping() {
            self.open_skipped(info, line.span());
            self.excuse_names(line);
            return checked;
        }

        let mut operands = Operands::new(line);
        if let Err(error) = self.assembler.directive(row, &mut operands, &mut self.cx) {
            self.open_skipped(info, line.span());
            return Err(error);
        }

        // The target has accepted the block, so it is open even if operands are left over.
        self.open(info, line.span());
        operands.finish()
    }

    /// Checks that the directive may stand here. One that opens a block first closes those whose
    /// `.end` was forgotten.
    fn find_home(&mut self, info: &DirectiveInfo, span: Span) -> Result<()> {
        let opens_block = info.opens != Opens::Nothing;
        match self.blocks.distance_to_home(info) {
            Some(0) => {}
            Some(unclosed) if opens_block => {
                for _ in 0..unclosed {
                    self.close_unclosed(Some(span));
                }
            }
            _ if self.blocks.skipping() => {}
            _ => return Err(blocks::misplaced(info, span)),
        }

        let is_full = self.blocks.depth() == blocks::MAX_DEPTH && !self.blocks.skipping();
        if opens_block && is_full {
            let message = format!("blocks nest more than {} deep", blocks::MAX_DEPTH);
            return Err(RawDiagnostic::new(Code::Limit, message).at(span));
        }
        Ok(())
    }

    /// Opens the block of a directive that the target has accepted, if it has one.
    fn open(&mut self, info: DirectiveInfo, opened: Span) {
        let is_nested_function = info.opens == Opens::Code && self.blocks.holds() == Opens::Code;
        if is_nested_function {
            self.outer_bodies.push(std::mem::take(&mut self.cx.body));
        }
        self.push_block(Block {
            info,
            opened,
            skipped: false,
        });
    }

    /// Opens the block of a directive that failed, if it has one, only so that its `.end` pairs up.
    fn open_skipped(&mut self, info: DirectiveInfo, opened: Span) {
        self.push_block(Block {
            info,
            opened,
            skipped: true,
        });
    }

    fn push_block(&mut self, block: Block) {
        if block.info.opens != Opens::Nothing {
            self.blocks.push(block);
            self.reported_stray_code = false;
            self.share_blocks();
        }
    }

    /// Tells the expander which blocks are open, since an alias ends with its block.
    fn share_blocks(&mut self) {
        self.cx.front.blocks = OpenBlocks {
            depth: self.blocks.depth(),
            is_code: self.blocks.holds() == Opens::Code,
        };
    }

    fn end_statement(&mut self, line: &Line, parsed: Result<()>) -> Result<()> {
        self.close(line.span())?;
        parsed?;
        Operands::new(line).finish()
    }

    /// Closes the innermost block, for an `.end` at `span`.
    fn close(&mut self, span: Span) -> Result<()> {
        let Some(block) = self.blocks.pop() else {
            // After stray code, this is the end of the function whose start was missing.
            if self.reported_stray_code {
                self.reported_stray_code = false;
                return Ok(());
            }
            let message = "`.end` has no block to close";
            return Err(RawDiagnostic::new(Code::Misplaced, message).at(span));
        };
        self.share_blocks();
        if block.skipped {
            return Ok(());
        }

        let is_function = block.info.opens == Opens::Code;
        let code = is_function.then(|| self.finish_function(block.opened));
        let ended = self.assembler.end(block.info.name, code, &mut self.cx);
        ended.map_err(|error| error.or_at(block.opened))
    }

    /// Takes the code of the function just closed, and goes back to the one it was nested in.
    fn finish_function(&mut self, opened: Span) -> FinishedFunction {
        let front = &mut self.cx.front;
        let finished = self.cx.body.finish(opened, self.line_tables, front);
        if self.blocks.holds() == Opens::Code {
            self.cx.body = self.outer_bodies.pop().unwrap_or_default();
        }
        finished
    }

    /// Ends a source that was read to its end, and gives back the front end that read it.
    pub(super) fn finish(mut self) -> (Unit, FrontEnd) {
        while self.blocks.depth() > 0 {
            self.close_unclosed(None);
        }
        let module = self.assembler.finish(&mut self.cx);

        let mut cx = self.cx;
        cx.symbols
            .set_visibility(&self.locals, &self.imports, &mut cx.front.sink);
        let private_names = &cx.front.private_names;
        if !private_names.is_empty() {
            cx.symbols.make_local(|name| private_names.covers(name));
        }

        let unit = Unit {
            module,
            settings: cx.settings,
            symbols: cx.symbols,
            debug: cx.debug,
            is_binary: false,
        };
        (unit, cx.front)
    }
}
