//! The spaces within one statement.

use super::Dialect;
use crate::diagnostic::Result;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Kind, Lexer, Token};

/// The statement with regular spacing, or `None` if it must stay as it is written. It fails if the
/// line does not parse.
pub(super) fn respace(line: &mut Line, dialect: &Dialect) -> Result<Option<Vec<u8>>> {
    let keyword = Keyword::of(line);
    // The expander reads its own directives, which hold no types.
    let marks = dialect.type_marks != Some(false) && keyword.is_none();
    let written = (marks && dialect.type_marks.is_none()).then(|| line.tokens.clone());
    if let Err(error) = line.parse(marks) {
        line.tokens = written.ok_or(error)?;
        return line.parse(false).map(|()| None);
    }
    let tokens = line.statement();
    let word = tokens
        .first()
        .and_then(|head| dialect.target.vocabulary().find(head.text));
    let usage = || {
        word.map(|word| dialect.target.vocabulary().usage(word))
            .unwrap_or_default()
    };
    let text = join(tokens, usage);
    Ok(reads_as(&text, tokens, marks).then_some(text))
}

/// Whether `text` has the same tokens, with the same ones taken for type marks.
fn reads_as(text: &[u8], tokens: &[Token], marks: bool) -> bool {
    let mut again = Line::default();
    again.tokens.extend(Lexer::new(text, 1));
    if marks {
        again.mark_types();
    }
    let is_mark = |kind| {
        matches!(
            kind,
            Kind::OpenAngle | Kind::CloseAngle | Kind::OptionalMark
        )
    };
    let same = |(a, b): (&Token, &Token)| a.text == b.text && is_mark(a.kind) == is_mark(b.kind);
    again.tokens.len() == tokens.len() && again.tokens.iter().zip(tokens).all(same)
}

fn join(tokens: &[Token], usage: impl Fn() -> String) -> Vec<u8> {
    let mut text = Vec::new();
    // The `?`s that wait for their `:`, within the innermost brackets and within each outer pair.
    let (mut choices, mut outer_choices) = (0usize, Vec::new());
    let mut allows_space = false;
    for (at, token) in tokens.iter().enumerate() {
        let after_value = at > 1 && ends_value(tokens[at - 1].kind);
        let (before, after) = match token.kind {
            Kind::Comma => (false, true),
            Kind::Colon if choices == 0 => (false, true),
            Kind::Equals if is_attribute(tokens, at, outer_choices.is_empty(), &usage) => {
                (false, false)
            }
            Kind::Hash | Kind::Not => (true, false),
            Kind::Sign => (true, after_value),
            Kind::OptionalMark => (false, true),
            kind if kind.opens() => (!after_value, false),
            kind if kind.closes() => (false, true),
            _ => (true, true),
        };
        match token.kind {
            Kind::Question => choices += 1,
            Kind::Colon => choices = choices.saturating_sub(1),
            kind if kind.opens() => outer_choices.push(std::mem::take(&mut choices)),
            kind if kind.closes() => choices = outer_choices.pop().unwrap_or(0),
            _ => {}
        }
        text.extend((allows_space && before).then_some(b' '));
        text.extend_from_slice(token.text);
        allows_space = after;
    }
    text
}

fn ends_value(kind: Kind) -> bool {
    kind.is_name() || kind.closes() || matches!(kind, Kind::Literal | Kind::OptionalMark)
}

/// Whether the `=` at `at` is that of `key=value`, and not of an initial value.
fn is_attribute(tokens: &[Token], at: usize, outermost: bool, usage: impl Fn() -> String) -> bool {
    let [.., before, key] = &tokens[..at] else {
        return false;
    };
    if key.kind != Kind::Word {
        return false;
    }
    if at > 2 && ends_value(before.kind) {
        return true;
    }
    let starts_operand = at == 2 || before.kind == Kind::Comma || before.kind.opens();
    let is_listed = || {
        let usage = usage();
        let mut words = usage.split_inclusive(|c: char| !c.is_ascii_alphanumeric() && c != '_');
        words.any(|word| {
            word.strip_suffix('=')
                .is_some_and(|word| word.as_bytes() == key.text)
        })
    };
    // `a=1` and `a = 1` parse alike, so where the usage does not tell, the author decides.
    starts_operand && (key.span.end == tokens[at].span.start || outermost && is_listed())
}
