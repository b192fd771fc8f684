//! The text that `\{NAME}` gives for an argument.
//!
//! It does not depend on how the argument is spaced. Otherwise `fmt`, which may not see the macro,
//! could change a program.

use super::arguments::{Argument, BeforeParenthesis, match_angles, split};
use crate::syntax::spacing::{self, SpacingHints};
use crate::syntax::token::{Flag, Kind, Token};
use crate::syntax::{Name, literal};

impl Argument<'_> {
    /// Returns what `\{NAME}` stands for. The items of a list have commas between them.
    pub(super) fn text(&self) -> Vec<u8> {
        if self.count == 1 {
            return text_of_item(&self.tokens);
        }
        let items = split(&self.tokens, BeforeParenthesis::Signature);
        let texts: Vec<_> = items.into_iter().map(text_of_item).collect();
        texts.join(&b", "[..])
    }

    /// Returns the text as it is written inside `host`, a string or a quoted name. A default may
    /// still have placeholders, which become the host's.
    pub(super) fn text_within(&self, host: &Token) -> Vec<u8> {
        if !self.tokens.iter().any(Token::has_placeholder) {
            return host.escaped(&self.text());
        }

        match &self.tokens[..] {
            [only] if only.is_string() => {
                let inner = &only.text[1..only.text.len() - 1];
                host.escaped_around_placeholders(inner, unescaped)
            }
            [only] => literal::name_runs(only.text)
                .flat_map(|run| host.escaped_around_placeholders(run.text, unescaped))
                .collect(),
            _ => host.escaped_around_placeholders(&self.text(), <[u8]>::to_vec),
        }
    }
}

/// Returns the content of a string or a quoted name, and any other tokens with regular spacing.
fn text_of_item(item: &[Token]) -> Vec<u8> {
    match item {
        [only] if only.kind.is_name() => Name::of(only).to_vec(),
        [only] if only.is_string() => unescaped(&only.text[1..only.text.len() - 1]),
        _ => {
            let tokens = without_added_parentheses(&with_type_marks(item));
            let first_colon = tokens.iter().position(|token| token.kind == Kind::Colon);
            spacing::join(&tokens, &ItemHints { first_colon })
        }
    }
}

/// Resolves the escapes of quoted text. Text with a wrong one stays as it is written.
fn unescaped(text: &[u8]) -> Vec<u8> {
    literal::unescape(text).map_or(text.to_vec(), Vec::from)
}

/// What an argument's tokens tell about its spacing, with no knowledge of the target.
struct ItemHints {
    first_colon: Option<usize>,
}

impl SpacingHints for ItemHints {
    fn is_head(&self, _: usize) -> bool {
        false
    }

    fn is_attribute(&self, at: usize, _: usize) -> bool {
        // After a colon, it is the `=` of `name: type = value`.
        self.first_colon.is_none_or(|colon| at < colon)
    }
}

/// Returns a copy of `item` in which the `<`, `>` and `?` of types have their own kinds.
fn with_type_marks<'a>(item: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut tokens = item.to_vec();
    let angle_ends = match_angles(item, BeforeParenthesis::Signature);
    for (start, &end) in angle_ends.iter().enumerate() {
        if end > 0 {
            tokens[start].kind = Kind::OpenAngle;
            tokens[end - 1].kind = Kind::CloseAngle;
        }
    }

    // The `?` of `test ? yes : no` has a value after it.
    for index in 0..tokens.len() {
        let precedes_value = tokens.get(index + 1).is_some_and(starts_value);
        if tokens[index].kind == Kind::Question && !precedes_value {
            tokens[index].kind = Kind::OptionalMark;
        }
    }
    tokens
}

fn starts_value(token: &Token) -> bool {
    match token.kind {
        Kind::Literal | Kind::Text | Kind::Sign | Kind::Not | Kind::Hash => true,
        kind => kind.is_name() || kind.opens(),
    }
}

/// Leaves out the parentheses that were added round a whole argument or item.
fn without_added_parentheses<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let is_boundary = |token: Option<&Token>, is_bracket: fn(Kind) -> bool| {
        token.is_none_or(|token| token.kind == Kind::Comma || is_bracket(token.kind))
    };

    let mut shown = vec![true; tokens.len()];
    let mut open = Vec::new();
    for (index, token) in tokens.iter().enumerate() {
        if !token.has(Flag::Added) {
            continue;
        }
        if token.kind == Kind::OpenParen {
            open.push(index);
        } else if token.kind == Kind::CloseParen
            && let Some(start) = open.pop()
            && is_boundary(tokens[..start].last(), Kind::opens)
            && is_boundary(tokens.get(index + 1), Kind::closes)
        {
            shown[start] = false;
            shown[index] = false;
        }
    }

    let kept = tokens.iter().zip(shown).filter(|&(_, is_shown)| is_shown);
    kept.map(|(&token, _)| token).collect()
}
