//! Splitting tokens into the arguments of a macro.

use super::budget::COST_OF_TOKEN;
use crate::syntax::token::{Flag, Kind, Token};

/// The tokens that take the place of one parameter.
#[derive(Default)]
pub(super) struct Argument<'a> {
    pub tokens: Vec<Token<'a>>,
    /// How many arguments these are. It is 1 unless the parameter takes all that remain.
    pub count: usize,
    /// What the budget is charged for each use.
    pub cost: usize,
}

/// How to read `a<b, c>(d)`, which is either one argument or two.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum BeforeParenthesis {
    Signature,
    Comparison,
}

/// Splits tokens at the commas that no brackets enclose.
pub(super) fn split<'t, 'a>(
    tokens: &'t [Token<'a>],
    reading: BeforeParenthesis,
) -> Vec<&'t [Token<'a>]> {
    if tokens.is_empty() {
        return Vec::new();
    }

    let mut pieces = Vec::new();
    let mut start = 0;
    for (index, token) in outer_tokens(tokens, reading) {
        if token.kind == Kind::Comma {
            pieces.push(&tokens[start..index]);
            start = index + 1;
        }
    }
    pieces.push(&tokens[start..]);
    pieces
}

/// Returns the tokens, with their indices, that are neither inside brackets nor inside the `<…>`
/// of a type. Closing brackets are left out too.
pub(super) fn outer_tokens<'t, 'a>(
    tokens: &'t [Token<'a>],
    reading: BeforeParenthesis,
) -> impl Iterator<Item = (usize, &'t Token<'a>)> {
    let angle_ends = match_angles(tokens, reading);
    let mut open_brackets = 0usize;
    let mut enclosed_until = 0;

    tokens.iter().enumerate().filter(move |&(index, token)| {
        let is_outer = open_brackets == 0 && index >= enclosed_until;
        if token.kind.opens() {
            open_brackets += 1;
        } else if token.kind.closes() {
            open_brackets = open_brackets.saturating_sub(1);
        } else if let Some(&end) = angle_ends.get(index) {
            enclosed_until = enclosed_until.max(end);
        }
        is_outer
    })
}

/// Returns for each `<` that starts the arguments of a type the index after its `>`, and 0 for any
/// other token. The list is empty if there is no `<`.
pub(super) fn match_angles(tokens: &[Token], reading: BeforeParenthesis) -> Vec<usize> {
    if !tokens.iter().any(|token| token.text == b"<") {
        return Vec::new();
    }

    let mut ends = vec![0; tokens.len()];
    let mut open_angles = Vec::new();
    let mut outer_angles = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        let previous = tokens[..index].last();
        let touches_name = previous.is_some_and(|name| name.kind.is_name() && name.touches(token));
        match token.text {
            // Angle brackets pair up only within the same pair of other brackets.
            _ if token.kind.opens() => outer_angles.push(std::mem::take(&mut open_angles)),
            _ if token.kind.closes() => open_angles = outer_angles.pop().unwrap_or_default(),
            b"<" if touches_name => open_angles.push(index),
            b">" | b">>" if can_end_type(tokens, index, reading) => {
                let kept = open_angles.len().saturating_sub(token.text.len());
                for start in open_angles.drain(kept..) {
                    ends[start] = index + 1;
                }
            }
            _ => {}
        }
    }
    ends
}

/// Returns how many `<` among `tokens` a macro may take for the start of a type's arguments.
pub(crate) fn count_type_brackets(tokens: &[Token]) -> usize {
    let ends = match_angles(tokens, BeforeParenthesis::Signature);
    ends.iter().filter(|&&end| end > 0).count()
}

/// Whether the `>` at `index` can end a type. It is an operator if a value follows it, as in
/// `a<b, c>d`, or if it stands by itself.
fn can_end_type(tokens: &[Token], index: usize, reading: BeforeParenthesis) -> bool {
    let follows_type = tokens[..index]
        .last()
        .is_some_and(|last| last.kind.ends_value() || matches!(last.text, b"?" | b">" | b">>"));
    let precedes_value = tokens.get(index + 1).is_some_and(|next| match next.kind {
        Kind::OpenParen => reading == BeforeParenthesis::Comparison,
        Kind::Literal | Kind::Text | Kind::Sign | Kind::Not | Kind::Hash => true,
        kind => kind.is_name(),
    });
    follows_type && !precedes_value
}

impl<'a> Argument<'a> {
    /// Makes the argument of an ordinary parameter.
    pub(super) fn one(written: &[Token<'a>]) -> Self {
        Argument::list(&[written])
    }

    /// Makes the argument of a parameter that takes all of `pieces`, with commas between them.
    pub(super) fn list(pieces: &[&[Token<'a>]]) -> Self {
        let mut tokens = Vec::new();
        for (index, piece) in pieces.iter().enumerate() {
            if index > 0 {
                tokens.push(Token::added(Kind::Comma, b",").with(Flag::Joined));
            }
            push_piece(piece, &mut tokens);
        }

        // An argument is held whole in the line that it is put in, so it is charged for that room.
        let cost_of = |token: &Token| size_of::<Token>() / 2 + token.text.len();
        let cost = tokens.iter().map(cost_of).sum::<usize>();
        Argument {
            tokens,
            count: pieces.len(),
            cost: cost.max(COST_OF_TOKEN),
        }
    }

    /// Returns the token, if the argument is a name and nothing more.
    pub(super) fn name(&self) -> Option<&Token<'a>> {
        match &self.tokens[..] {
            [only] if only.kind.is_name() => Some(only),
            _ => None,
        }
    }
}

/// Appends one argument. Arithmetic gets parentheses, so that `n * 2` with `1 + 2` is 6.
fn push_piece<'a>(piece: &[Token<'a>], out: &mut Vec<Token<'a>>) {
    let is_grouped = needs_parentheses(piece);
    if is_grouped {
        out.push(Token::added(Kind::OpenParen, b"("));
    }

    // The tokens will all take the span of their parameter, so their spacing is recorded now.
    for (index, token) in piece.iter().enumerate() {
        let is_joined = match piece[..index].last() {
            Some(previous) => previous.touches(token),
            None => is_grouped,
        };
        out.push(token.with_if(Flag::Joined, is_joined));
    }

    if is_grouped {
        out.push(Token::added(Kind::CloseParen, b")").with(Flag::Joined));
    }
}

/// Whether an argument has an infix operator outside brackets. One such as `name: type`,
/// `key=value`, `(a) -> b` or `f<T>(a: T)` must stay as it is.
fn needs_parentheses(piece: &[Token]) -> bool {
    let mut has_operator = false;

    // An operator at the very start is a prefix, which binds tightly enough by itself.
    for (index, token) in outer_tokens(piece, BeforeParenthesis::Comparison).skip(1) {
        match token.kind {
            // A comma that did not end the argument is that of `f<A, B>(A, B)`.
            Kind::Equals | Kind::Arrow | Kind::Comma => return false,
            Kind::OpenParen if starts_generic_parameters(piece, index) => return false,
            // After an operator, a colon is taken for that of `test ? yes : no`.
            Kind::Colon if !has_operator => return false,
            Kind::Pipe
            | Kind::Caret
            | Kind::Ampersand
            | Kind::OrOr
            | Kind::AndAnd
            | Kind::Equality
            | Kind::Ordering
            | Kind::Shift
            | Kind::Sign
            | Kind::Product
            | Kind::Question => has_operator = true,
            _ => {}
        }
    }
    has_operator
}

/// Whether the `(` at `index` is that of `f<T>()` or `f<T>(a: T)`, which cannot be comparisons.
fn starts_generic_parameters(piece: &[Token], index: usize) -> bool {
    let follows_angle = matches!(piece[index - 1].text, b">" | b">>");
    let kind_after = |distance: usize| Some(piece.get(index + distance)?.kind);
    let is_empty = kind_after(1) == Some(Kind::CloseParen);
    follows_angle && (is_empty || kind_after(2) == Some(Kind::Colon))
}
