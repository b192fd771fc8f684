//! Which target's words a text uses, found without assembling it.

use std::cmp::Reverse;

use crate::asm::{Opens, Word};
use crate::formats::Target;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Kind, Lexer, Token};

pub(crate) struct Dialect {
    pub target: Target,
    /// Whether `<` and `?` can be type marks. `None` if the text could be read either way.
    pub type_marks: Option<bool>,
}

/// Every line, empty ones included, with its comment. `base` is the position of the first byte.
pub(crate) fn lines(text: &[u8], base: u32) -> impl Iterator<Item = (Line<'_>, Option<Token<'_>>)> {
    let mut tokens = Lexer::new(text, base).peekable();
    std::iter::from_fn(move || {
        tokens.peek()?;
        let (mut line, mut comment) = (Line::default(), None);
        for token in tokens
            .by_ref()
            .take_while(|token| token.kind != Kind::Newline)
        {
            match token.kind {
                Kind::Comment => comment = Some(token),
                _ => line.tokens.push(token),
            }
        }
        Some((line, comment))
    })
}

impl Dialect {
    /// `known` is the target, if something besides the text has chosen it.
    pub(crate) fn of(text: &[u8], known: Option<Target>) -> Dialect {
        let stated = |line: Line| {
            let name = line
                .statement()
                .get(1)
                .filter(|_| Keyword::of(&line) == Some(Keyword::Target));
            Target::from_name(std::str::from_utf8(name?.text).ok()?)
        };
        let stated: Vec<_> = lines(text, 0)
            .filter_map(|(line, _)| stated(line))
            .collect();
        let target = known
            .or(stated.first().copied())
            .unwrap_or_else(|| likeliest(text));
        let has_marks = |target: &Target| target.format().type_marks;
        // Conditionals may choose among targets, and a file with none may be included anywhere.
        let certain =
            !stated.is_empty() && stated.iter().all(|t| has_marks(t) == has_marks(&target));
        Dialect {
            target,
            type_marks: certain.then(|| has_marks(&target)),
        }
    }
}

/// The format that knows most of the text's words and, among equals, pairs its blocks best.
fn likeliest(text: &[u8]) -> Target {
    let mut scores: Vec<_> = Target::formats()
        .map(|target| (target, 0usize, 0isize))
        .collect();
    for (line, _) in lines(text, 0) {
        let Some(head) = line.head() else { continue };
        for (target, known, open) in &mut scores {
            let vocabulary = target.vocabulary();
            let word = vocabulary.find(head.text);
            *known += usize::from(word.is_some());
            *open += match word {
                Some(Word::Directive(row)) => {
                    (vocabulary.directives[row].opens != Opens::Nothing).into()
                }
                Some(Word::Keyword(Keyword::End)) => -1,
                _ => 0,
            };
        }
    }
    scores.sort_by_key(|&(_, known, open)| (Reverse(known), open.abs()));
    scores[0].0
}
