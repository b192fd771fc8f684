//! Which target's words a text uses, found without assembling it.

use std::cmp::Reverse;

use crate::asm::{Opens, Word};
use crate::formats::Target;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Lexer, Token};

pub(crate) struct Dialect {
    pub target: Target,
    /// Whether `<` and `?` can be type marks. `None` if the text could be read either way.
    pub type_marks: Option<bool>,
}

/// Returns every line, empty ones included, with its comment. `base` is the position of the first
/// byte.
pub(crate) fn lines(text: &[u8], base: u32) -> impl Iterator<Item = (Line<'_>, Option<Token<'_>>)> {
    let mut lexer = Lexer::new(text, base);
    std::iter::from_fn(move || {
        let mut line = Line::default();
        let mut comment = None;
        let has_line = lexer.read_line(&mut line.tokens, &mut comment);
        has_line.then_some((line, comment))
    })
}

impl Dialect {
    /// Finds a text's dialect. `known` is the target, if something besides the text has chosen it.
    pub(crate) fn of(text: &[u8], known: Option<Target>) -> Dialect {
        let stated = stated_targets(text);
        let target = known
            .or(stated.first().copied())
            .unwrap_or_else(|| likeliest_target(text));

        // Conditionals may choose among targets, and a file with none may be included anywhere.
        let type_marks = target.format().type_marks;
        let agrees = |other: &Target| other.format().type_marks == type_marks;
        let is_certain = !stated.is_empty() && stated.iter().all(agrees);
        Dialect {
            target,
            type_marks: is_certain.then_some(type_marks),
        }
    }
}

/// Returns the target of each `.target` line. Only the lines that have that word are lexed.
fn stated_targets(text: &[u8]) -> Vec<Target> {
    let keyword = Keyword::Target.name().as_bytes();
    let mut targets = Vec::new();
    let mut last_line_end = 0;

    for dot in memchr::memchr_iter(b'.', text) {
        let word = text[dot..].get(..keyword.len()).unwrap_or_default();
        if dot < last_line_end || !word.eq_ignore_ascii_case(keyword) {
            continue;
        }

        let start = memchr::memrchr2(b'\n', b'\r', &text[..dot]).map_or(0, |end| end + 1);
        let rest = memchr::memchr2(b'\n', b'\r', &text[dot..]);
        last_line_end = rest.map_or(text.len(), |length| dot + length);
        if let Some((line, _)) = lines(&text[start..], 0).next()
            && let Some(target) = stated_target(&line)
        {
            targets.push(target);
        }
    }
    targets
}

/// Returns the target that a `.target` line names.
fn stated_target(line: &Line) -> Option<Target> {
    if Keyword::of(line) != Some(Keyword::Target) {
        return None;
    }
    let name = line.statement().get(1)?.text;
    Target::from_name(std::str::from_utf8(name).ok()?)
}

/// How well a text fits one target.
struct Fit {
    target: Target,
    known_words: usize,
    /// The blocks opened less the blocks ended.
    open_blocks: isize,
}

impl Fit {
    /// Counts a statement that starts with `head`.
    fn count(&mut self, head: &[u8]) {
        let vocabulary = self.target.vocabulary();
        let Some(word) = vocabulary.find(head) else {
            return;
        };

        self.known_words += 1;
        match word {
            Word::Directive(row) if vocabulary.directives[row].opens != Opens::Nothing => {
                self.open_blocks += 1;
            }
            Word::Keyword(Keyword::End) => self.open_blocks -= 1,
            _ => {}
        }
    }
}

/// Returns the format that knows most of the text's words and, among equals, pairs its blocks best.
fn likeliest_target(text: &[u8]) -> Target {
    let mut fits: Vec<Fit> = Target::formats()
        .map(|target| Fit {
            target,
            known_words: 0,
            open_blocks: 0,
        })
        .collect();

    let mut lexer = Lexer::new(text, 0);
    let mut line = Line::default();
    while lexer.read_line(&mut line.tokens, &mut None) {
        let Some(head) = line.head() else { continue };
        for fit in &mut fits {
            fit.count(head.text);
        }
    }

    fits.sort_by_key(|fit| (Reverse(fit.known_words), fit.open_blocks.abs()));
    fits[0].target
}
