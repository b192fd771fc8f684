//! Chooses the spaces within one statement.

use super::Dialect;
use crate::collections::HashSet;
use crate::diagnostic::Result;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Kind, Lexer, Token};

/// Whether tokens that touch may be parted, and the reverse.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Gaps {
    Free,
    /// Only the spaces round commas may change, since the operands may end up in a string.
    Kept,
}

/// Returns the statement with regular spacing, or `None` if it must stay as it is written. It
/// fails if the line does not parse.
pub(super) fn respace(line: &mut Line, dialect: &Dialect, gaps: Gaps) -> Result<Option<Vec<u8>>> {
    // The expander reads its own directives, which hold types only to pass them on.
    let keyword = Keyword::of(line);
    let has_type_marks =
        dialect.type_marks != Some(false) && keyword.is_none_or(Keyword::takes_arguments);

    // Parsing changes the tokens, so a second try needs a copy of them.
    let may_try_again = has_type_marks && dialect.type_marks.is_none();
    let written = may_try_again.then(|| line.tokens.clone());
    if let Err(error) = line.parse(has_type_marks) {
        line.tokens = written.ok_or(error)?;
        line.parse(false)?;
        return Ok(None);
    }

    let tokens = line.statement();
    let vocabulary = dialect.target.vocabulary();
    let word = tokens.first().and_then(|head| vocabulary.find(head.text));
    let keys = word.map(|word| vocabulary.keys(word)).unwrap_or_default();
    let mut keys: Vec<&[u8]> = keys.iter().map(|key| key.as_bytes()).collect();

    // The default of a parameter is written as an attribute is.
    let parameters = keyword.map(|keyword| keyword.declared(tokens));
    let with_default = parameters.iter().flatten().filter(|p| p.default.is_some());
    keys.extend(with_default.map(|parameter| tokens[parameter.name].text));
    keys.sort_unstable();
    let text = match gaps {
        Gaps::Free => join(tokens, &keys),
        Gaps::Kept => join_with_written_gaps(tokens),
    };

    // A change of spacing can join two tokens, or make an operator of a type mark.
    let mut respaced = Line::default();
    respaced.tokens.extend(Lexer::new(&text, 1));
    if has_type_marks {
        respaced.mark_types();
    }
    let reads_the_same = are_same_tokens(&respaced.tokens, tokens);
    drop(respaced);
    Ok(reads_the_same.then_some(text))
}

/// Whether two statements have the same tokens, with the same ones taken for type marks.
fn are_same_tokens(left: &[Token], right: &[Token]) -> bool {
    let is_same = |(left, right): (&Token, &Token)| {
        left.text == right.text && is_type_mark(left.kind) == is_type_mark(right.kind)
    };
    left.len() == right.len() && left.iter().zip(right).all(is_same)
}

/// Writes the tokens of a statement so that those touch which did, except round commas and round
/// the `=` of a default.
fn join_with_written_gaps(tokens: &[Token]) -> Vec<u8> {
    let keyword = tokens.first().and_then(|head| Keyword::named(head.text));
    let parameters = keyword.map(|keyword| keyword.declared(tokens));
    let defaults = parameters
        .iter()
        .flatten()
        .filter_map(|p| p.default.as_ref());
    let default_starts: HashSet<usize> = defaults.map(|default| default.start).collect();

    let mut text = Vec::new();
    for (at, token) in tokens.iter().enumerate() {
        let is_spaced = match tokens[..at].last() {
            None => false,
            Some(_) if token.kind == Kind::Comma => at == 1,
            Some(_) if default_starts.contains(&at) || default_starts.contains(&(at + 1)) => false,
            Some(last) => at == 1 || last.kind == Kind::Comma || !last.touches(token),
        };
        if is_spaced {
            text.push(b' ');
        }
        text.extend_from_slice(token.text);
    }
    text
}

fn is_type_mark(kind: Kind) -> bool {
    matches!(
        kind,
        Kind::OpenAngle | Kind::CloseAngle | Kind::OptionalMark
    )
}

/// The sides on which a token allows a space. Two tokens get one if both allow it.
#[derive(Clone, Copy)]
enum Space {
    Neither,
    Before,
    After,
    Both,
}

/// The brackets and the `?` operators that are open at some point of a statement.
#[derive(Default)]
struct Nesting {
    /// How many `?` wait for their `:` within the innermost brackets.
    conditionals: usize,
    /// The same count for each outer level.
    outer_conditionals: Vec<usize>,
}

impl Nesting {
    fn is_outermost(&self) -> bool {
        self.outer_conditionals.is_empty()
    }

    fn step_over(&mut self, kind: Kind) {
        match kind {
            Kind::Question => self.conditionals += 1,
            Kind::Colon => self.conditionals = self.conditionals.saturating_sub(1),
            kind if kind.opens() => {
                self.outer_conditionals.push(self.conditionals);
                self.conditionals = 0;
            }
            kind if kind.closes() => self.conditionals = self.outer_conditionals.pop().unwrap_or(0),
            _ => {}
        }
    }
}

/// Writes the tokens of a statement whose attributes have the given `keys`, which are sorted.
fn join(tokens: &[Token], keys: &[&[u8]]) -> Vec<u8> {
    let mut text = Vec::new();
    let mut nesting = Nesting::default();
    let mut previous_allows_space = false;

    for (at, token) in tokens.iter().enumerate() {
        // The first token is the mnemonic or directive, which is no value.
        let follows_value = at > 1 && ends_value(tokens[at - 1].kind);
        let keys_here = if nesting.is_outermost() { keys } else { &[] };
        let space = match token.kind {
            Kind::Comma | Kind::OptionalMark => Space::After,
            Kind::Colon if nesting.conditionals == 0 => Space::After,
            Kind::Equals if is_attribute(tokens, at, keys_here) => Space::Neither,
            Kind::Hash | Kind::Not => Space::Before,
            Kind::Sign if !follows_value => Space::Before,
            kind if kind.opens() && follows_value => Space::Neither,
            kind if kind.opens() => Space::Before,
            kind if kind.closes() => Space::After,
            _ => Space::Both,
        };
        nesting.step_over(token.kind);

        if previous_allows_space && matches!(space, Space::Before | Space::Both) {
            text.push(b' ');
        }
        text.extend_from_slice(token.text);
        previous_allows_space = matches!(space, Space::After | Space::Both);
    }
    text
}

fn ends_value(kind: Kind) -> bool {
    kind.is_name() || kind.closes() || matches!(kind, Kind::Literal | Kind::OptionalMark)
}

/// Whether the `=` at `at` is that of `key=value`, and not of an initial value.
fn is_attribute(tokens: &[Token], at: usize, known_keys: &[&[u8]]) -> bool {
    let [.., before, key] = &tokens[..at] else {
        return false;
    };
    if key.kind != Kind::Word {
        return false;
    }

    // Only an attribute can follow a value with no comma between them.
    if at > 2 && ends_value(before.kind) {
        return true;
    }

    // `a=1` and `a = 1` parse alike, so where the key is not a known one, the author decides.
    let starts_operand = at == 2 || before.kind == Kind::Comma || before.kind.opens();
    let touches_key = key.span.end == tokens[at].span.start;
    let is_known = known_keys.binary_search(&key.text).is_ok();
    starts_operand && (touches_key || is_known)
}
