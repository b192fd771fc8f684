//! Finding the names that a `.macro`, `.rept` or `.for` line declares for its body.
//!
//! These lines are read from their tokens and not parsed: the commas of `.macro` are optional, and
//! an argument need not be an operand.

use std::ops::Range;

use super::Keyword;
use super::arguments::{BeforeParenthesis, outer_tokens};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Excerpt;
use crate::syntax::spacing::ends_operand;
use crate::syntax::token::{Kind, Token};

/// What ends the name of a parameter that takes the remaining arguments.
pub(crate) const ELLIPSIS: &[u8] = b"...";

/// A parameter or counter, by its place among the tokens of its statement.
pub(crate) struct Declared {
    pub name: usize,
    /// The tokens after `=`.
    pub default: Option<Range<usize>>,
}

impl Declared {
    fn plain(name: usize) -> Self {
        Declared {
            name,
            default: None,
        }
    }
}

impl Keyword {
    /// Returns what a `statement` that starts with this keyword declares for its body. The tokens
    /// stand where names belong, but may be anything.
    pub(crate) fn declared(self, statement: &[Token]) -> Vec<Declared> {
        match (self, statement) {
            (Keyword::Macro, _) => macro_parameters(statement),
            (Keyword::For, [_, _, ..]) => vec![Declared::plain(1)],
            (Keyword::Rept, [_, _, .., comma, _]) if comma.kind == Kind::Comma => {
                vec![Declared::plain(statement.len() - 1)]
            }
            _ => Vec::new(),
        }
    }
}

/// Returns the place of the macro's name in a `.macro` statement.
pub(super) fn macro_name(statement: &[Token]) -> Option<usize> {
    (1..statement.len()).find(|&index| statement[index].kind != Kind::Comma)
}

fn macro_parameters(statement: &[Token]) -> Vec<Declared> {
    // Commas are optional, but a default such as `ldl n` has a name after a space too. So without a
    // comma, only `name=` and `name...` start another parameter.
    let ends_default = |&(index, token): &(usize, &Token)| {
        let previous = statement[..index].last();
        let follows_value = previous.is_some_and(|previous| ends_operand(previous.kind));
        let next = statement.get(index + 1);
        let has_default = next.is_some_and(|next| next.kind == Kind::Equals);
        let is_parameter = token.kind.is_name() && (has_default || token.text.ends_with(ELLIPSIS));
        token.kind == Kind::Comma || (follows_value && is_parameter)
    };
    let mut default_ends = outer_tokens(statement, BeforeParenthesis::Signature)
        .filter(ends_default)
        .map(|(index, _)| index);

    let mut parameters = Vec::new();
    let mut next = macro_name(statement).map_or(statement.len(), |name| name + 1);
    while let Some(token) = statement.get(next) {
        let name = next;
        next += 1;
        if token.kind == Kind::Comma {
            continue;
        }

        let mut default = None;
        if statement.get(next).is_some_and(|t| t.kind == Kind::Equals) {
            let start = next + 1;
            next = default_ends
                .find(|&end| end >= start)
                .unwrap_or(statement.len());
            default = Some(start..next);
        }
        parameters.push(Declared { name, default });
    }
    parameters
}

/// Fails unless the token is a name without backticks.
pub(super) fn check_bare_name(token: &Token) -> Result<()> {
    match token.kind {
        Kind::Word | Kind::Foreign => Ok(()),
        _ => Err(not_a_name(token)),
    }
}

pub(super) fn not_a_name(token: &Token) -> RawDiagnostic {
    if token.kind == Kind::Unfilled {
        return RawDiagnostic::follow_on();
    }
    let message = format!("expected a name, found `{}`", Excerpt(token.text));
    RawDiagnostic::new(Code::Syntax, message).at(token.span)
}

/// Splits the tokens after the `keyword` of a `.for` or `.alias` statement into the first, which
/// stands where a name belongs, and those after its comma.
pub(super) fn name_and_rest<'t, 'a>(
    keyword: Keyword,
    statement: &'t [Token<'a>],
) -> Result<(&'t Token<'a>, &'t [Token<'a>])> {
    match statement {
        [_, name] => Ok((name, &[])),
        [_, name, comma, rest @ ..] if comma.kind == Kind::Comma => Ok((name, rest)),
        [_, name, other, ..] if name.kind.is_name() => {
            let message = format!("expected `,` before `{}`", Excerpt(other.text));
            Err(keyword.misused(message).at(other.span))
        }
        [_, other, ..] => Err(not_a_name(other)),
        _ => Err(keyword.needs("a name", statement)),
    }
}

impl Keyword {
    /// Makes the error for a `statement` that ends where `what` should follow.
    pub(super) fn needs(self, what: &str, statement: &[Token]) -> RawDiagnostic {
        let end = statement.last().map(|last| last.span.after());
        self.misused(format!("`{}` needs {what}", self.name()))
            .at(end.unwrap_or_default())
    }

    /// Makes an error about the keyword's operands, with a note on what they should be.
    pub(super) fn misused(self, message: String) -> RawDiagnostic {
        let form = format!("the form is `{} {}`", self.name(), self.operands());
        RawDiagnostic::new(Code::Operand, message).note(form)
    }
}
