//! Problems with their places looked up: the form in which callers receive them.

use std::fmt;

use super::{Code, DiagnosticSink, MessageFormat, Place, RawDiagnostic};
use crate::collections::HashSet;
use crate::source::Escaped;
use crate::source::{Location, Origin, SourceMap, Span};

/// Expansions shown at each end of a longer chain.
const CHAIN_ENDS: usize = 4;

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
    pub(crate) origin: Option<Origin>,
    pub(crate) notes: Vec<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct Label {
    pub location: Location,
    pub message: String,
    pub primary: bool,
}

impl Diagnostic {
    /// Error or warning.
    pub fn severity(&self) -> Severity {
        self.severity
    }

    /// A stable name for the kind of problem, such as `undefined`.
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

    pub(crate) fn location(&self) -> Option<&Location> {
        self.labels
            .iter()
            .find(|label| label.primary)
            .map(|label| &label.location)
    }

    fn resolve(error: RawDiagnostic, sources: &SourceMap, binary: &dyn Locate) -> Self {
        let details = *error.0;
        let mut diagnostic = Diagnostic {
            severity: details.severity,
            code: details.code,
            message: details.message,
            file: details.file,
            offset: None,
            within: None,
            labels: Vec::new(),
            origin: None,
            notes: Vec::new(),
        };
        let locate = |place| locate(place, binary);
        let main = details.place.map(locate).unwrap_or_default();
        match main
            .span
            .and_then(|span| Some((span, sources.locate(span)?)))
        {
            Some((span, location)) => {
                diagnostic.labels.push(Label {
                    location,
                    message: details.label,
                    primary: true,
                });
                diagnostic.origin = sources.origin(span).cloned();
                diagnostic.add_chain(span, sources);
            }
            None => {
                diagnostic.offset = main.offset;
                diagnostic.within = main.words;
            }
        }
        for (place, message) in details.related {
            let related = locate(place);
            if let Some(location) = related.span.and_then(|span| sources.locate(span)) {
                diagnostic.labels.push(Label {
                    location,
                    message,
                    primary: false,
                });
            } else if let Some(words) = related.describe(sources) {
                diagnostic.notes.push(format!("note: {message}: {words}"));
            }
        }
        if let Some(name) = main.span.and_then(|span| sources.binary_at(span)) {
            diagnostic.file = Some(name.to_owned());
        }
        diagnostic.notes.extend(details.notes);
        diagnostic
    }

    /// Shows the macro calls, repeats and includes that led to `span`.
    fn add_chain(&mut self, span: Span, sources: &SourceMap) {
        let chain = sources.chain(span);
        let hidden = chain.len().saturating_sub(2 * CHAIN_ENDS);
        for (step, (call, message)) in chain.into_iter().enumerate() {
            if (CHAIN_ENDS..CHAIN_ENDS + hidden).contains(&step) {
                continue;
            }
            let Some(location) = sources.locate(call) else {
                continue;
            };
            let shown = |label: &Label| label.location == location && label.message == message;
            if !self.labels.iter().any(shown) {
                self.labels.push(Label {
                    location,
                    message,
                    primary: false,
                });
            }
        }
        if hidden > 0 {
            self.notes.push(format!(
                "note: {hidden} more expansions lie between those shown"
            ));
        }
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.render(MessageFormat::Human, false))
    }
}

/// What is known of a place in a module.
#[derive(Default)]
pub(crate) struct Located {
    pub span: Option<Span>,
    pub offset: Option<usize>,
    /// Such as "function 2, position 14".
    pub words: Option<String>,
}

impl Located {
    fn describe(self, sources: &SourceMap) -> Option<String> {
        let file = self.span.and_then(|span| sources.binary_at(span));
        let file = file.map(|name| Escaped(name).to_string());
        let offset = self.offset.map(|offset| format!("byte offset {offset}"));
        let parts: Vec<_> = [file, self.words, offset].into_iter().flatten().collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }
}

/// Looks up [`Place::Code`] and [`Place::Item`].
pub(crate) trait Locate {
    fn locate(&self, place: Place) -> Located;
}

fn locate(place: Place, binary: &dyn Locate) -> Located {
    match place {
        Place::Source(span) => Located {
            span: Some(span),
            ..Located::default()
        },
        Place::Byte(offset) => Located {
            offset: Some(offset),
            ..Located::default()
        },
        _ => binary.locate(place),
    }
}

/// For problems found before there is a module.
pub(crate) struct NoBinary;

impl Locate for NoBinary {
    fn locate(&self, place: Place) -> Located {
        let words = match place {
            Place::Code(place) => Some(place.to_string()),
            Place::Item(item) => Some(item.to_string()),
            Place::Source(_) | Place::Byte(_) => None,
        };
        Located {
            words,
            ..Located::default()
        }
    }
}

/// The errors and warnings of one job, in the order of the source.
#[derive(Clone, Debug, Default)]
pub struct Diagnostics(pub(crate) Vec<Diagnostic>);

impl Diagnostics {
    /// Each diagnostic in turn.
    pub fn iter(&self) -> std::slice::Iter<'_, Diagnostic> {
        self.0.iter()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(crate) fn resolve(sink: DiagnosticSink, sources: &SourceMap, binary: &dyn Locate) -> Self {
        let full = sink.is_full();
        let mut list = sink.list;
        if !list.iter().any(|error| error.0.severity == Severity::Error) {
            list.extend(sink.follow_on);
        }
        list.sort_by_cached_key(|error| {
            let span = error.place().and_then(|place| locate(place, binary).span);
            span.map_or(vec![u32::MAX], |span| sources.reading_order(span))
        });
        let resolve = |error| Diagnostic::resolve(error, sources, binary);
        let mut list: Vec<_> = list.into_iter().map(resolve).collect();
        // A macro that is called in a repeat says the same thing each time round.
        let mut seen = HashSet::default();
        list.retain(|diagnostic| seen.insert(diagnostic.render(MessageFormat::Json, false)));
        if let Some(last) = list.last_mut().filter(|_| full) {
            last.notes
                .push("note: too many errors; there may be more".to_owned());
        }
        Diagnostics(list)
    }
}

impl From<RawDiagnostic> for Diagnostics {
    fn from(error: RawDiagnostic) -> Self {
        Diagnostics::resolve(error.into(), &SourceMap::default(), &NoBinary)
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
