//! An error or warning as a phase raises it, before its places are looked up.

use std::fmt::Display;

use super::fix::RawFix;
use super::{Code, Missing, Severity};
use crate::debug_info::{CodePlace, Item};
use crate::source::{Ident, SourcesTooLarge, Span};

pub(crate) type Result<T, E = RawDiagnostic> = std::result::Result<T, E>;

/// What a diagnostic points at. Code and items are shown as source lines when debug information has
/// them, and as byte offsets otherwise, so a verifier never needs to know where its module came
/// from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Place {
    Source(Span),
    /// An offset from the start of the binary being read.
    Byte(usize),
    Code(CodePlace),
    Item(Item),
}

impl From<Span> for Place {
    fn from(span: Span) -> Self {
        Place::Source(span)
    }
}

impl From<CodePlace> for Place {
    fn from(place: CodePlace) -> Self {
        Place::Code(place)
    }
}

impl From<Item> for Place {
    fn from(item: Item) -> Self {
        Place::Item(item)
    }
}

/// An error or warning whose places are not yet looked up. It is boxed, so that a `Result` on the
/// hot path stays small.
#[derive(Clone, Debug)]
pub(crate) struct RawDiagnostic(pub(super) Box<Details>);

/// The content of a [`RawDiagnostic`].
#[derive(Clone, Debug)]
pub(super) struct Details {
    pub severity: Severity,
    pub code: Code,
    pub message: String,
    pub place: Option<Place>,
    /// The words under the main place.
    pub label: String,
    /// Further places, each with the words under it.
    pub related: Vec<(Place, String)>,
    /// Lines to show at the end, each with its `note:` or `help:`.
    pub notes: Vec<String>,
    pub fixes: Vec<RawFix>,
    /// The name that was not found, if more may be said of it later.
    pub missing: Option<Missing>,
    /// The input that a place without source lies in.
    pub file: Option<String>,
    /// Whether this is only a consequence of another error.
    pub follow_on: bool,
}

impl RawDiagnostic {
    /// Makes an error with no place.
    #[cold]
    pub(crate) fn new(code: Code, message: impl Into<String>) -> Self {
        RawDiagnostic(Box::new(Details {
            severity: Severity::Error,
            code,
            message: message.into(),
            place: None,
            label: String::new(),
            related: Vec::new(),
            notes: Vec::new(),
            fixes: Vec::new(),
            missing: None,
            file: None,
            follow_on: false,
        }))
    }

    /// An error that is not shown, because its cause has a diagnostic of its own.
    pub(crate) fn follow_on() -> Self {
        let mut error =
            RawDiagnostic::new(Code::Undefined, "an earlier error has consequences here");
        error.0.follow_on = true;
        error
    }

    /// Makes the error "`name` is defined twice", which shows both places.
    pub(crate) fn duplicate(
        noun: &str,
        name: &[u8],
        again: impl Into<Place>,
        first: impl Into<Place>,
    ) -> Self {
        let message = format!("{noun} {} is defined twice", Ident::ticked(name));
        RawDiagnostic::new(Code::Duplicate, message)
            .at(again)
            .label("defined again here")
            .also(first, "first defined here")
    }

    /// Makes an error such as "undefined label `name`". Follow it with [`RawDiagnostic::suggest`].
    pub(crate) fn undefined(noun: &str, name: &[u8], place: impl Into<Place>) -> Self {
        let message = format!("undefined {noun} {}", Ident::ticked(name));
        RawDiagnostic::new(Code::Undefined, message).at(place)
    }

    /// Makes the error for an index past the `count` things called `noun` that `owner` has.
    #[cold]
    pub(crate) fn no_such(noun: &str, index: impl Display, owner: &str, count: usize) -> Self {
        let message = format!(
            "there is no {noun} {index}: {owner} has {}",
            plural(count, noun)
        );
        RawDiagnostic::new(Code::Invalid, message)
    }

    /// Makes the error for a table of the format that has no room for another entry.
    pub(crate) fn table_full(table: &str, limit: usize) -> Self {
        let message = format!("the {table} is full: it holds at most {limit} entries");
        RawDiagnostic::new(Code::Limit, message)
    }

    /// Makes the error for a failed stream of a running program.
    pub(crate) fn stream_failed(error: std::io::Error) -> Self {
        let message = format!("the program's input or output failed: {error}");
        RawDiagnostic::new(Code::Io, message)
    }

    /// Sets the main place.
    pub(crate) fn at(mut self, place: impl Into<Place>) -> Self {
        self.0.place = Some(place.into());
        self
    }

    /// Sets the place unless there is one.
    pub(crate) fn or_at(mut self, place: impl Into<Place>) -> Self {
        self.0.place.get_or_insert(place.into());
        self
    }

    /// Sets the words to put under the main place.
    pub(crate) fn label(mut self, label: impl Into<String>) -> Self {
        self.0.label = label.into();
        self
    }

    /// Adds a further place that explains the main one.
    pub(crate) fn also(mut self, place: impl Into<Place>, label: impl Into<String>) -> Self {
        self.0.related.push((place.into(), label.into()));
        self
    }

    /// Adds a fact that explains the diagnostic.
    pub(crate) fn note(mut self, note: impl AsRef<str>) -> Self {
        self.0.notes.push(format!("note: {}", note.as_ref()));
        self
    }

    /// Adds advice on what to change.
    pub(crate) fn help(mut self, help: impl AsRef<str>) -> Self {
        self.0.notes.push(format!("help: {}", help.as_ref()));
        self
    }

    /// Names the input, unless one is already named.
    pub(crate) fn in_file(mut self, name: &str) -> Self {
        self.0.file.get_or_insert_with(|| name.to_owned());
        self
    }

    pub(crate) fn is_follow_on(&self) -> bool {
        self.0.follow_on
    }

    pub(crate) fn code(&self) -> Code {
        self.0.code
    }

    pub(crate) fn message(&self) -> &str {
        &self.0.message
    }

    pub(crate) fn place(&self) -> Option<Place> {
        self.0.place
    }

    /// Returns the further places, each with the words under it.
    pub(crate) fn related(&self) -> &[(Place, String)] {
        &self.0.related
    }

    /// Whether this says the same as `other`, about the same place.
    pub(super) fn repeats(&self, other: &RawDiagnostic) -> bool {
        self.place() == other.place()
            && self.message() == other.message()
            && self.0.file == other.0.file
    }

    /// Moves source places as [`SourceMap::append`](crate::source::SourceMap::append) asks.
    pub(crate) fn shift(&mut self, by: u32) {
        let details = &mut *self.0;
        let related = details.related.iter_mut().map(|(place, _)| place);
        for place in details.place.iter_mut().chain(related) {
            if let Place::Source(span) = place {
                span.shift(by);
            }
        }
        for fix in &mut details.fixes {
            fix.shift(by);
        }
    }
}

impl From<SourcesTooLarge> for RawDiagnostic {
    fn from(_: SourcesTooLarge) -> Self {
        RawDiagnostic::new(
            Code::Limit,
            "the sources of one program may total at most 4 GiB",
        )
    }
}

/// Returns a count with its noun, such as "1 argument", "2 classes" or "3 entries".
pub(crate) fn plural(count: usize, noun: &str) -> String {
    if count == 1 {
        format!("1 {noun}")
    } else if noun.ends_with('s') {
        format!("{count} {noun}es")
    } else if let Some(stem) = noun.strip_suffix('y') {
        format!("{count} {stem}ies")
    } else {
        format!("{count} {noun}s")
    }
}
