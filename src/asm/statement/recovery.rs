//! Reporting a statement that failed, and carrying on so that one slip gives one error.

use super::{Statements, foreign};
use crate::asm::{Opens, Slip, Word};
use crate::diagnostic::{Code, RawDiagnostic, Result, nearest};
use crate::ideas::Wording;
use crate::settings::{Settings, TargetInfo};
use crate::source::{Ident, Span};
use crate::syntax::expand::{Expander, Keyword};
use crate::syntax::{Line, Name};

impl Statements {
    /// Reports the error of a line whose first word is `word`, if that is known.
    #[cold]
    pub(super) fn report(&mut self, mut error: RawDiagnostic, word: Option<Word>, line: &Line) {
        if !matches!(word, Some(Word::Instruction(_))) {
            self.excuse_names(line);
        }

        if error.code() == Code::Operand
            && let Some(word) = word
        {
            error = error.note(format!("the form is `{}`", self.vocabulary.usage(word)));
        }
        error = error.or_at(line.span());

        if let Some(Word::Instruction(row)) = word {
            error = self.add_correction(error, row, line);
        }
        self.cx.sink().push(error);
    }

    /// Asks the target what was meant by an instruction whose operands it has refused.
    fn add_correction(&mut self, error: RawDiagnostic, row: usize, line: &Line) -> RawDiagnostic {
        // These errors come only from a line that has parsed, and that stands in a function.
        let is_about_operands = matches!(
            error.code(),
            Code::Operand | Code::Undefined | Code::Unsupported
        );
        if !is_about_operands || error.is_follow_on() || self.cx.sink().is_full() {
            return error;
        }
        let Some(slip) = Slip::of(row, line) else {
            return error;
        };

        match self.assembler.correct(&slip, &error, &mut self.cx) {
            Some(correction) => correction.add_to(error, slip.statement),
            None => error,
        }
    }

    /// Keeps whatever a failed directive would have defined from being reported as undefined too.
    pub(super) fn excuse_names(&mut self, line: &Line) {
        if !line.head().is_some_and(|head| is_directive(head.text)) {
            return;
        }
        for token in line.statement().iter().skip(1) {
            if token.kind.is_name() {
                self.cx.symbols.excuse(&Name::of(token));
            }
        }
    }

    /// Returns the error for code outside a function. Only the first of a run of such lines shows.
    pub(super) fn stray_code(&mut self, what: &str, span: Span) -> RawDiagnostic {
        if self.reported_stray_code {
            return RawDiagnostic::follow_on();
        }
        self.reported_stray_code = true;

        let message = format!("{what} belongs in a function");
        let error = RawDiagnostic::new(Code::Misplaced, message).at(span);
        let mut directives = self.vocabulary.directives.iter();
        match directives.find(|directive| directive.opens == Opens::Code) {
            Some(opener) => error.help(format!("put it between `{}` and `.end`", opener.name)),
            None => error,
        }
    }

    /// Reports that the innermost block has no `.end`, and closes it. `next` is the line that the
    /// `.end` should have come before, or `None` at the end of the source.
    pub(super) fn close_unclosed(&mut self, next: Option<Span>) {
        if let Some(block) = self.blocks.innermost()
            && !block.skipped
        {
            let mut error = block.unclosed();
            if let Some(next) = next {
                error = error.also(next, "expected before this");
            }
            self.cx.sink().push(error);
        }

        let closed = self.close(Span::NONE);
        self.cx.sink().check(closed);
    }

    /// Returns the error for a line whose first word the target does not have. `parsed` is the
    /// result of parsing the line.
    #[cold]
    pub(super) fn unknown_word<'a>(
        &mut self,
        line: &Line<'a>,
        parsed: Result<()>,
        expander: &mut Expander<'a>,
    ) -> RawDiagnostic {
        if let Some(head) = line.head()
            && !self.cx.sink().is_full()
        {
            expander.note_unknown(head);
        }
        let unknown = self.explain_unknown_word(line, expander);

        // A no-break space or a curly quote explains more than "unknown" would.
        let is_ascii = line.head().is_none_or(|head| head.text.is_ascii());
        match parsed {
            Err(syntax_error) if !is_ascii => syntax_error,
            _ => unknown,
        }
    }

    fn explain_unknown_word(&mut self, line: &Line, expander: &Expander) -> RawDiagnostic {
        let Some(head) = line.head() else {
            return RawDiagnostic::follow_on();
        };
        if self.cx.sink().is_full() {
            return RawDiagnostic::follow_on();
        }

        let target = self.cx.settings.target;
        let noun = if is_directive(head.text) {
            "directive"
        } else {
            "instruction"
        };
        let message = format!("unknown {noun} {}", Ident::ticked(head.text));
        let error = RawDiagnostic::new(Code::UnknownMnemonic, message)
            .at(head.span)
            .label(format!("{target} has no such {noun}"));

        // A word that means something elsewhere is no misspelling of one with another meaning.
        let meanings = foreign::meanings(head.text, line, target);
        if let Some(first) = meanings.first() {
            if let Wording::Word(own) = first.wording
                && let Some(meant) = self.vocabulary.find(own.as_bytes())
            {
                self.follow_block_structure(meant, line);
            }

            let mut error = foreign::advise(error, head.text, line, &meanings, self.vocabulary);
            if foreign::is_jump_without_target(head.text, line, first) {
                error = offer_label(error, head.span);
            }
            return error.suggest(head.text, expander.macro_names());
        }
        if let Some(other) = self.target_with(head.text) {
            let error = error.note(format!("it is a word of the target `{other}`"));
            return error.suggest(head.text, expander.macro_names());
        }

        let words = self.vocabulary.entries().map(|(name, _)| name.as_bytes());
        let near = nearest(head.text, words.chain(expander.macro_names()));
        if let Some(meant) = near.and_then(|near| self.vocabulary.find(near)) {
            self.follow_block_structure(meant, line);
        }

        // A word with a dot is likelier a directive, or a function such as `io.write`.
        let may_be_label = line.tokens.len() == 1 && !head.text.contains(&b'.');
        if near.is_none() && may_be_label {
            return offer_label(error, head.span);
        }
        error.suggest(head.text, near)
    }

    /// Returns the first target that has `word`.
    fn target_with(&self, word: &[u8]) -> Option<TargetInfo> {
        self.assemblers.targets().into_iter().find(|&target| {
            let vocabulary = self.assemblers.vocabulary(&Settings::new(target));
            vocabulary.find(word).is_some()
        })
    }

    /// Opens or closes a block as a misspelt line would if its word were `meant`, so that the
    /// block's other lines cause no further errors.
    fn follow_block_structure(&mut self, meant: Word, line: &Line) {
        match meant {
            Word::Directive(row) => {
                let info = self.vocabulary.directives[row];
                if self.blocks.distance_to_home(&info) == Some(0) {
                    self.open_skipped(info, line.span());
                }
            }
            Word::Keyword(Keyword::End) if line.statement().len() == 1 => {
                // The misspelling is this line's one error.
                let _ = self.close(line.span());
            }
            _ => {}
        }
    }
}

/// Adds that the lone word at `word` may be a label without its colon.
fn offer_label(error: RawDiagnostic, word: Span) -> RawDiagnostic {
    error.help("a label ends with `:`").fix(word.after(), ":")
}

fn is_directive(word: &[u8]) -> bool {
    word.starts_with(b".")
}
