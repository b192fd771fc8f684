//! Measuring how deep the parser will recurse on a line, before it does.

use super::Line;
use super::token::Kind;
use crate::diagnostic::{Code, RawDiagnostic, Result};

/// How deep a line may nest, counting open brackets and the operators that wait on them. The parser
/// recurses this far and no further, and so may code that walks an [`Expr`](super::Expr).
pub(super) const MAX_NESTING: usize = 600;

/// How many precedence levels the grammar has. Infix operators group to the left, so within one
/// pair of brackets at most one of each level waits for its right side.
const PRECEDENCE_LEVELS: usize = 10;

/// Returns how deep the parser will go on `line`, or an error if that passes [`MAX_NESTING`].
pub(super) fn measure(line: &Line) -> Result<usize> {
    let mut nesting = Nesting::default();
    let mut deepest = 0;
    for token in line.statement().iter().skip(1) {
        nesting.advance(token.kind);
        deepest = deepest.max(nesting.depth());
        if deepest > MAX_NESTING {
            let message = format!("this line nests more than {MAX_NESTING} levels deep");
            return Err(RawDiagnostic::new(Code::Limit, message).at(token.span));
        }
    }
    Ok(deepest)
}

/// The constructs that are unfinished at one point of a line.
#[derive(Default)]
struct Nesting {
    brackets: Vec<OpenBracket>,
    /// The depth just inside the innermost bracket, plus the `->` and `?` of the current item.
    /// Those group to the right, so each stays open to the item's end.
    base: usize,
    /// The infix operators of the current item that may still wait for their right side.
    infix: usize,
    /// The prefix operators that wait for a value.
    prefix: usize,
    is_after_value: bool,
}

#[derive(Default)]
struct OpenBracket {
    /// The counts to go back to when it closes.
    outer_base: usize,
    outer_infix: usize,
    /// The depth at which each of its items starts.
    inner_base: usize,
}

impl Nesting {
    fn depth(&self) -> usize {
        self.base + self.infix + self.prefix
    }

    fn advance(&mut self, kind: Kind) {
        match kind {
            _ if kind.opens() => self.open_bracket(),
            _ if kind.closes() => self.close_bracket(),
            Kind::Comma => self.start_item(),
            Kind::Arrow | Kind::Question => self.base += 1,
            Kind::Word | Kind::Quoted | Kind::Literal | Kind::OptionalMark => self.prefix = 0,
            _ if self.is_after_value => self.infix = (self.infix + 1).min(PRECEDENCE_LEVELS),
            _ => self.prefix += 1,
        }
        self.is_after_value = kind.ends_value();
    }

    fn open_bracket(&mut self) {
        self.brackets.push(OpenBracket {
            outer_base: self.base,
            outer_infix: self.infix,
            inner_base: self.depth() + 1,
        });
        self.prefix = 0;
        self.start_item();
    }

    fn close_bracket(&mut self) {
        // A bracket that closes nothing is left for the parser to report.
        let bracket = self.brackets.pop().unwrap_or_default();
        self.base = bracket.outer_base;
        self.infix = bracket.outer_infix;
    }

    fn start_item(&mut self) {
        self.base = self.brackets.last().map_or(0, |bracket| bracket.inner_base);
        self.infix = 0;
    }
}
