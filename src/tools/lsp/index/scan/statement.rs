//! The tokens of one statement, as far as they can be read without parsing it.

use lsp_types::Range;

use super::name_of;
use crate::source::Ident;
use crate::syntax::token::{Kind, Token};

/// The place of the first operand among the tokens of a statement.
pub(super) const FIRST_OPERAND: usize = 1;

/// A run of tokens, and which of them have been given a role.
pub(super) struct Statement<'a> {
    pub file: usize,
    pub tokens: &'a [Token<'a>],
    /// The place of each token.
    pub ranges: &'a [Range],
    /// The place of all of them together.
    pub extent: Range,
    pub marked: Vec<bool>,
}

impl<'a> Statement<'a> {
    /// Returns `None` if there are no tokens.
    pub(super) fn new(file: usize, tokens: &'a [Token<'a>], ranges: &'a [Range]) -> Option<Self> {
        let extent = Range {
            start: ranges.first()?.start,
            end: ranges.last()?.end,
        };
        Some(Statement {
            file,
            tokens,
            ranges,
            extent,
            marked: vec![false; tokens.len()],
        })
    }

    pub(super) fn name(&self, at: usize) -> Option<Ident> {
        let token = self.tokens.get(at)?;
        let is_complete_name = token.kind.is_name() && !token.has_placeholder();
        is_complete_name.then(|| name_of(token))
    }

    pub(super) fn kind(&self, at: usize) -> Option<Kind> {
        self.tokens.get(at).map(|token| token.kind)
    }

    /// Whether the token at `at` is the key of an attribute, such as `args` in `args=1`.
    pub(super) fn is_key(&self, at: usize) -> bool {
        let [key, next, ..] = &self.tokens[at..] else {
            return false;
        };
        let touches_equals = next.kind == Kind::Equals && next.span.start == key.span.end;
        at >= FIRST_OPERAND && key.kind == Kind::Word && touches_equals
    }

    /// Returns the place of each token of the operands, with the number of brackets open after it.
    pub(super) fn depths(&self) -> Vec<(usize, usize)> {
        let mut depths = Vec::new();
        let mut depth = 0usize;
        for (at, token) in self.tokens.iter().enumerate().skip(FIRST_OPERAND) {
            // The line is not parsed, so angle brackets are still operators, and `>>` is two.
            let leading = |mark| token.text.iter().take_while(|&&byte| byte == mark).count();
            depth = match token.kind {
                Kind::Ordering | Kind::Shift => {
                    (depth + leading(b'<')).saturating_sub(leading(b'>'))
                }
                kind if kind.opens() => depth + 1,
                kind if kind.closes() => depth.saturating_sub(1),
                _ => depth,
            };
            depths.push((at, depth));
        }
        depths
    }
}
