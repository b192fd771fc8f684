//! Changes to the source that would mend a diagnostic, as facts that an editor can apply.

use std::ops::Range;

use serde_json::json;

use super::RawDiagnostic;
use crate::source::{Ident, Location, SourceMap, Span};

/// One way to mend a diagnostic: put `replacement` in the stead of the text at `location`.
///
/// The fixes of one diagnostic are alternatives. An empty location inserts, and an empty
/// replacement deletes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    pub(crate) location: Location,
    pub(crate) replacement: String,
}

impl Fix {
    /// The text to replace.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// Source text. It may have several lines, each ended by a line feed but the last.
    pub fn replacement(&self) -> &str {
        &self.replacement
    }

    pub(super) fn to_json(&self) -> serde_json::Value {
        json!({
            "file": self.location.file.name,
            "line": self.location.line,
            "column": self.location.column(),
            "end_column": self.location.end_column(),
            "replacement": self.replacement,
        })
    }
}

/// A [`Fix`] whose place is not yet looked up.
#[derive(Clone, Debug)]
pub(super) struct RawFix {
    replaced: Replaced,
    replacement: String,
}

/// The text that a fix replaces.
#[derive(Clone, Debug)]
enum Replaced {
    Span(Span),
    /// A word within the diagnostic's main place. A verifier knows no place finer than a statement.
    Word(Ident),
    /// The word that ends a statement.
    LastWord(Ident, Span),
    /// The word that starts a statement.
    FirstWord(Ident, Span),
}

impl RawDiagnostic {
    /// Offers to put `replacement` at `span`. Say the same in a help, which is what people read.
    pub(crate) fn fix(self, span: Span, replacement: impl Into<String>) -> Self {
        self.add_fix(Replaced::Span(span), replacement.into())
    }

    /// Offers to put `replacement` in the stead of `word`, if the main place has that word once.
    pub(crate) fn fix_word(self, word: &[u8], replacement: impl Into<String>) -> Self {
        self.add_fix(Replaced::Word(Ident::new(word)), replacement.into())
    }

    /// Offers to change the mnemonic of `statement`, if that is written as `word`.
    pub(crate) fn fix_first_word(self, statement: Span, word: &str, replacement: &str) -> Self {
        let replaced = Replaced::FirstWord(Ident::new(word), statement);
        self.add_fix(replaced, replacement.to_owned())
    }

    /// Offers to change the end of `statement`, if that is written as `word`.
    pub(crate) fn fix_last_word(self, statement: Span, word: &str, replacement: &str) -> Self {
        let replaced = Replaced::LastWord(Ident::new(word), statement);
        self.add_fix(replaced, replacement.to_owned())
    }

    /// Offers to change the name `wrong` into `right`. Either may end in a signature, which stays
    /// as it is written.
    pub(crate) fn fix_name(self, wrong: &[u8], right: &[u8]) -> Self {
        let (wrong, wrong_signature) = split_signature(wrong);
        let (right, right_signature) = split_signature(right);

        // Only its target knows how a name with other characters is written.
        let is_bare = Ident::is_plain(right) || is_word_beyond_ascii(right);
        if !is_bare || wrong_signature != right_signature {
            return self;
        }
        self.fix_word(wrong, String::from_utf8_lossy(right))
    }

    fn add_fix(mut self, replaced: Replaced, replacement: String) -> Self {
        self.0.fixes.push(RawFix {
            replaced,
            replacement,
        });
        self
    }
}

impl RawFix {
    /// Moves the place as [`SourceMap::append`] asks.
    pub(super) fn shift(&mut self, by: u32) {
        match &mut self.replaced {
            Replaced::Span(span) | Replaced::FirstWord(_, span) | Replaced::LastWord(_, span) => {
                span.shift(by)
            }
            Replaced::Word(_) => {}
        }
    }

    /// Looks up the place, given the diagnostic's `main` one. Returns `None` unless the text that
    /// was assembled is what the file has there.
    pub(super) fn resolve(self, main: Option<Span>, sources: &SourceMap) -> Option<Fix> {
        let span = match &self.replaced {
            Replaced::Span(span) => *span,
            Replaced::Word(word) => find_word(word, main?, sources, |_, _| true)?,
            Replaced::FirstWord(word, statement) => {
                find_word(word, *statement, sources, |bytes, _| bytes.start == 0)?
            }
            Replaced::LastWord(word, statement) => {
                find_word(word, *statement, sources, |bytes, text| {
                    bytes.end == text.len()
                })?
            }
        };

        // A macro's body serves other uses too, and an alias is not the operand that it stands for.
        if sources.is_expanded(span) || sources.substitution_in(span).is_some() {
            return None;
        }

        let location = sources.locate(span)?;
        let line = location.file.line_text(location.line)?;
        let replacement = indent_like(&self.replacement, line);
        Some(Fix {
            location,
            replacement,
        })
    }
}

/// Returns where `word` is written within `place`, if `accepts` takes exactly one of those ranges
/// of the place's text.
fn find_word(
    word: &[u8],
    place: Span,
    sources: &SourceMap,
    accepts: impl Fn(&Range<usize>, &[u8]) -> bool,
) -> Option<Span> {
    let location = sources.locate(place)?;
    let text = location.text_bytes()?;

    let starts = memchr::memmem::find_iter(text, word);
    let mut found = starts
        .map(|start| start..start + word.len())
        .filter(|bytes| is_whole_word(text, bytes) && accepts(bytes, text));
    let only = found.next()?;
    if found.next().is_some() {
        return None;
    }

    Some(Span {
        start: place.start + only.start as u32,
        end: place.start + only.end as u32,
    })
}

/// Whether `bytes` of `text` are a whole name, or whole parts of a dotted one.
fn is_whole_word(text: &[u8], bytes: &Range<usize>) -> bool {
    let is_in_name =
        |byte: &u8| byte.is_ascii_alphanumeric() || b"_$#".contains(byte) || !byte.is_ascii();
    let before = text[..bytes.start].last();
    let after = text.get(bytes.end);
    !before.is_some_and(is_in_name) && !after.is_some_and(is_in_name)
}

/// Whether `name` has letters beyond ASCII, and needs no backticks all the same.
fn is_word_beyond_ascii(name: &[u8]) -> bool {
    let Ok(name) = std::str::from_utf8(name) else {
        return false;
    };
    let is_word = name.starts_with(char::is_alphabetic)
        && name.chars().all(|c| c.is_alphanumeric() || c == '_');
    is_word && !name.is_ascii()
}

/// Splits `f(i32)` into `f` and `(i32)`.
fn split_signature(name: &[u8]) -> (&[u8], &[u8]) {
    name.split_at(memchr::memchr(b'(', name).unwrap_or(name.len()))
}

/// Gives each further line of `replacement` the indentation of `line`.
fn indent_like(replacement: &str, line: &[u8]) -> String {
    let indentation = &line[..line.len() - line.trim_ascii_start().len()];
    let line_break = format!("\n{}", String::from_utf8_lossy(indentation));
    replacement.replace('\n', &line_break)
}
