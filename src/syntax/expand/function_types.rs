//! Function types that take the place of a name.
//!
//! `->` binds more loosely than `?`, `|` and `&`. So with `T` as `(A) -> B`, the `?` of `T?` joins
//! `B` and not the whole type. An alias is put in parentheses there. An argument is not, since
//! sources may rely on how it reads, and gets a warning.

use super::arguments::{self, BeforeParenthesis, outer_tokens};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::source::Excerpt;
use crate::syntax::token::{Flag, Kind, Token};
use crate::syntax::{FrontEnd, Line};

/// Whether `tokens` end in a function type whose result the `next` token would join.
fn is_split_by(tokens: &[Token], next: &Token) -> bool {
    if !matches!(next.kind, Kind::Question | Kind::Pipe | Kind::Ampersand) {
        return false;
    }

    let items = arguments::split(tokens, BeforeParenthesis::Signature);
    let last = items.last().copied().unwrap_or_default();
    outer_tokens(last, BeforeParenthesis::Signature).any(|(_, token)| token.kind == Kind::Arrow)
}

/// Returns the `operand` of an alias in parentheses, if the `next` token makes it need them.
pub(super) fn grouped<'a>(operand: &[Token<'a>], next: Option<&Token>) -> Option<Vec<Token<'a>>> {
    if !is_split_by(operand, next?) {
        return None;
    }

    let open = Token::added(Kind::OpenParen, b"(");
    let close = Token::added(Kind::CloseParen, b")").with(Flag::Joined);
    Some([&[open], operand, &[close]].concat())
}

/// Warns of each argument on `line` that is a function type, and is split by what follows it.
pub(super) fn warn_of_split_arguments(line: &Line, front: &mut FrontEnd) {
    let is_handed_arrow = |token: &Token| token.kind == Kind::Arrow && token.has(Flag::Substituted);
    if !line.tokens.iter().any(is_handed_arrow) {
        return;
    }

    // The tokens of an argument all have the span of their parameter.
    let mut end = 0;
    for argument in line.tokens.chunk_by(|left, right| left.span == right.span) {
        end += argument.len();
        if let Some(next) = line.tokens.get(end)
            && is_split_by(argument, next)
        {
            let mark = Excerpt(next.text);
            let message = format!("`{mark}` applies only to the result of this function type");
            let warning = RawDiagnostic::new(Code::Precedence, message)
                .at(argument[0].span)
                .help("for the whole type, put the parameter in parentheses");
            front.sink.warn(warning);
        }
    }
}
