//! Reading the lines of a macro or repeat, up to the line that ends it.

use super::{Expander, Keyword};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Span;
use crate::syntax::token::{Kind, Token};
use crate::syntax::{FrontEnd, Line};

/// The tokens between `.macro` and `.endm`, or between `.rept` or `.for` and `.endr`. Every line
/// ends in a `Newline`.
pub(super) type BodyTokens<'a> = Vec<Token<'a>>;

/// A body whose end has not been reached.
#[derive(Default)]
struct Reading<'a> {
    /// The `.private` lines that every expansion reaches. They go first, so that their names are
    /// private above them too.
    hoisted: BodyTokens<'a>,
    others: BodyTokens<'a>,
    /// How many macros, repeats and conditionals are open inside the body.
    depth: usize,
}

impl<'a> Reading<'a> {
    fn add(&mut self, line: &mut Line<'a>, keyword: Option<Keyword>) {
        match keyword.and_then(Keyword::closer) {
            Some(_) => self.depth += 1,
            None if keyword.is_some_and(Keyword::is_closer) => {
                self.depth = self.depth.saturating_sub(1);
            }
            None => {}
        }

        let is_hoisted = keyword == Some(Keyword::Private) && self.depth == 0 && !line.has_label();
        let tokens = if is_hoisted {
            &mut self.hoisted
        } else {
            &mut self.others
        };
        if let Some(&last) = line.tokens.last() {
            tokens.append(&mut line.tokens);
            tokens.push(Token {
                kind: Kind::Newline,
                ..last
            });
        }
    }

    fn finish(mut self) -> BodyTokens<'a> {
        self.others.splice(0..0, self.hoisted);
        self.others
    }
}

impl<'a> Expander<'a> {
    /// Reads a body up to the line that closes the `opener` at `at`, within the innermost frame.
    pub(super) fn read_body(
        &mut self,
        opener: Keyword,
        at: Span,
        front: &mut FrontEnd,
    ) -> Result<BodyTokens<'a>> {
        let closer = opener.closer();
        let mut body = Reading::default();
        let mut line = Line::default();
        let mut open_bodies = 1usize;
        while self.read_line(&mut line, front) {
            let keyword = self.keyword(&line);
            if keyword.and_then(Keyword::closer) == closer {
                open_bodies += 1;
            } else if keyword == closer {
                open_bodies -= 1;
            }

            // Of the closing line, only a label belongs to the body.
            let is_last = open_bodies == 0;
            if is_last {
                warn_of_operands(&line, front);
                let label_length = line.tokens.len() - line.statement().len();
                line.tokens.truncate(label_length);
            }

            // Held tokens take several times the room of their text.
            self.spend(line.tokens.len() * size_of::<Token>(), at)?;
            body.add(&mut line, keyword);
            if is_last {
                return Ok(body.finish());
            }
        }

        let error = self.unclosed(opener, &body.others, front).at(at);
        Err(self.abandon(error))
    }

    /// Makes the error for a body that runs on to the end of its file or expansion.
    fn unclosed(&self, opener: Keyword, tokens: &[Token], front: &FrontEnd) -> RawDiagnostic {
        let closer = opener.closer().map_or("", Keyword::name);
        let opener = opener.name();

        // The blocks that were open before the body have their `.end` lines in it too.
        let ends = self.unmatched_ends(tokens);
        if ends.len() <= front.blocks.depth {
            let message = format!("`{opener}` has no `{closer}`");
            return RawDiagnostic::new(Code::Misplaced, message);
        }

        let message = format!("`{opener}` is closed by `.end`, but needs `{closer}`");
        RawDiagnostic::new(Code::Misplaced, message).also(ends[0], format!("write `{closer}` here"))
    }

    /// Returns the `.end` lines among `tokens` that close no block which began there.
    fn unmatched_ends(&self, tokens: &[Token]) -> Vec<Span> {
        let mut ends = Vec::new();
        let mut open_blocks = 0usize;
        for line in tokens.split(|token| token.kind == Kind::Newline) {
            let Some(head) = Line::without_label(line).first() else {
                continue;
            };

            if self.target.is_some_and(|t| t.opens_block(head.text)) {
                open_blocks += 1;
            } else if Keyword::named(head.text) == Some(Keyword::End) {
                match open_blocks.checked_sub(1) {
                    Some(outer) => open_blocks = outer,
                    None => ends.push(head.span),
                }
            }
        }
        ends
    }
}

/// Warns of whatever follows the `.endm` or `.endr` on `line`.
fn warn_of_operands(line: &Line, front: &mut FrontEnd) {
    if let ([_, first, ..], Some(closer)) = (line.statement(), Keyword::of(line)) {
        let message = format!("`{}` takes no operands", closer.name());
        let warning = RawDiagnostic::new(Code::Ignored, message)
            .at(first.span.to(line.span()))
            .label("this is ignored");
        front.sink.warn(warning);
    }
}
