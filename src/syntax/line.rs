//! One line of source: its label, its head and its operands.

use super::token::{Kind, Token};
use super::tree::{Separator, Tree};
use super::{Expr, Name};
use crate::source::Span;

/// A label is a name and a colon.
pub(super) const LABEL_TOKENS: usize = 2;

/// The tokens of a line and, once parsed, its operands. One `Line` is reused for a whole file.
#[derive(Default)]
pub(crate) struct Line<'a> {
    pub tokens: Vec<Token<'a>>,
    pub(super) tree: Tree,
    /// Whether `tree` was parsed ahead for these tokens, so that [`Line::parse`] has nothing to do.
    pub(super) is_parsed: bool,
    /// The parser's input, kept for its buffer.
    pub(super) kinds: Vec<Kind>,
}

impl<'a> Line<'a> {
    /// Empties the line for the next, and keeps its buffers.
    #[inline(always)]
    pub(super) fn clear(&mut self) {
        self.tokens.clear();
        self.is_parsed = false;
    }

    #[inline]
    pub(super) fn has_label(&self) -> bool {
        starts_with_label(&self.tokens)
    }

    /// Returns the statement among the `tokens` of a line.
    #[inline]
    pub(super) fn without_label<'t>(tokens: &'t [Token<'a>]) -> &'t [Token<'a>] {
        let start = if starts_with_label(tokens) {
            LABEL_TOKENS
        } else {
            0
        };
        &tokens[start..]
    }

    /// Returns the label that the line defines.
    #[inline]
    pub(crate) fn label(&self) -> Option<Name<'a>> {
        self.has_label().then(|| Name::of(&self.tokens[0]))
    }

    /// Returns the tokens after the label.
    #[inline]
    pub(crate) fn statement(&self) -> &[Token<'a>] {
        Line::without_label(&self.tokens)
    }

    /// Returns the mnemonic, directive or macro name.
    #[inline]
    pub(crate) fn head(&self) -> Option<&Token<'a>> {
        let first = self.statement().first()?;
        matches!(first.kind, Kind::Word | Kind::Foreign).then_some(first)
    }

    /// Returns the span from the head to the last operand, or that of a label that stands alone.
    #[inline]
    pub(crate) fn span(&self) -> Span {
        let first = self.statement().first().or(self.tokens.first());
        match (first, self.tokens.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => Span::NONE,
        }
    }

    /// Returns how many operands the parsed line has, attributes and flags included.
    #[inline]
    pub(crate) fn operand_count(&self) -> usize {
        self.tree.operand_count()
    }

    /// Returns an operand of the parsed line, and what stands before it.
    #[inline]
    pub(crate) fn operand(&self, index: usize) -> Option<(Expr<'_>, Separator)> {
        let root = self.tree.operand(index)?;
        Some((Expr::new(self, root.id), root.separator))
    }
}

#[inline]
fn starts_with_label(tokens: &[Token]) -> bool {
    match tokens {
        [name, colon, ..] => colon.kind == Kind::Colon && name.kind.is_name(),
        _ => false,
    }
}
