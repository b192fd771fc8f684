//! Diagnostics with their places looked up: the form in which callers receive them.

use std::fmt;

use super::{Code, Fix, MessageFormat};
use crate::source::{CompiledFrom, Location, Origin};

/// Whether a [`Diagnostic`] stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Severity {
    /// The input is refused.
    Error,
    /// The input is accepted, but probably wrong.
    Warning,
}

/// One error or warning. `Display` shows it as the command line does, without colour.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub(crate) severity: Severity,
    pub(crate) code: Code,
    pub(crate) message: String,
    /// The input, for a diagnostic with no source location.
    pub(crate) file: Option<String>,
    pub(crate) offset: Option<usize>,
    /// The function or table entry, in words, for a place in a binary.
    pub(crate) within: Option<String>,
    pub(crate) labels: Vec<Label>,
    /// The place in a compiler's own source, if a `.loc` is in force.
    pub(crate) origin: Option<Origin>,
    pub(crate) notes: Vec<String>,
    pub(crate) fixes: Vec<Fix>,
}

/// A part of a source line that a diagnostic underlines, with the words under it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Label {
    pub(crate) location: Location,
    pub(crate) message: String,
    pub(crate) primary: bool,
}

impl Label {
    /// What is underlined.
    pub fn location(&self) -> &Location {
        &self.location
    }

    /// The words under it, which may be empty.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// Whether this is the main place, and not one that explains it.
    pub fn is_primary(&self) -> bool {
        self.primary
    }
}

impl Diagnostic {
    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// A stable name for the kind of error or warning, such as `undefined`.
    pub fn code(&self) -> &'static str {
        self.code.name()
    }

    /// One sentence for people. Its wording may change between releases.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The name of the input or included file.
    pub fn file(&self) -> Option<&str> {
        self.location()
            .map(|location| location.file.name.as_str())
            .or(self.file.as_deref())
    }

    /// The line in a source file, from 1.
    pub fn line(&self) -> Option<usize> {
        self.location().map(|location| location.line)
    }

    /// The column in a source file, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.location().map(Location::column)
    }

    /// The byte offset in a binary file.
    pub fn offset(&self) -> Option<usize> {
        self.offset
    }

    /// The function or table entry, in words, for a place in a binary file.
    pub fn within(&self) -> Option<&str> {
        self.within.as_deref()
    }

    /// Every range of source that it underlines.
    pub fn labels(&self) -> &[Label] {
        &self.labels
    }

    /// The lines below the source, such as `help: did you mean …`. Their wording may change.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// Changes to the source that would mend it. They are alternatives: apply at most one.
    pub fn fixes(&self) -> &[Fix] {
        &self.fixes
    }

    /// The place in a compiler's own source, if a `.loc` is in force.
    pub fn compiled_from(&self) -> Option<CompiledFrom> {
        self.origin.clone().map(CompiledFrom)
    }

    /// The main place, if it is in source text.
    pub fn location(&self) -> Option<&Location> {
        self.labels
            .iter()
            .find(|label| label.primary)
            .map(|label| &label.location)
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(MessageFormat::Human, false))
    }
}

impl std::error::Error for Diagnostic {}

/// The errors and warnings of one job, in the order of the source.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(pub(crate) Vec<Diagnostic>);

impl Diagnostics {
    /// Each diagnostic in turn.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.0.iter()
    }

    /// Adds those of another job at the end.
    pub fn append(&mut self, other: Diagnostics) {
        self.0.extend(other.0);
    }

    /// How many there are.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// Returns all of them as the command writes them. Only the human format heeds `color`.
    pub fn render(&self, format: MessageFormat, color: bool) -> String {
        self.iter().map(|one| one.render(format, color)).collect()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl<'a> IntoIterator for &'a Diagnostics {
    type Item = &'a Diagnostic;
    type IntoIter = std::slice::Iter<'a, Diagnostic>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl fmt::Display for Diagnostics {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.iter().try_for_each(|diagnostic| diagnostic.fmt(f))
    }
}

impl std::error::Error for Diagnostics {}
