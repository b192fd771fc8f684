//! Looking up the places of raw diagnostics, and putting them in the order of the source.

use super::report::Label;
use super::sink::MAX_REPORTED;
use super::{
    Diagnostic, DiagnosticSink, Diagnostics, MessageFormat, Place, RawDiagnostic, Severity,
};
use crate::collections::HashSet;
use crate::source::{Escaped, Repetition, SourceMap, Span};

/// How many expansions are shown at each end of a longer chain.
const CHAIN_ENDS: usize = 4;

/// What is known of a place in a module.
#[derive(Default)]
pub(crate) struct Located {
    pub span: Option<Span>,
    /// The byte offset in the binary.
    pub offset: Option<usize>,
    /// The place in words, such as "function 2, position 14".
    pub words: Option<String>,
}

impl Located {
    /// Puts a place that has no source line into words, if anything is known of it.
    fn describe(self, sources: &SourceMap) -> Option<String> {
        let file = self.span.and_then(|span| sources.binary_at(span));
        let file = file.map(|name| Escaped(name).to_string());
        let offset = self.offset.map(|offset| format!("byte offset {offset}"));
        join_known([file, self.words, offset])
    }
}

/// Joins the known parts of a place with commas. Returns `None` if no part is known.
pub(super) fn join_known(parts: impl IntoIterator<Item = Option<String>>) -> Option<String> {
    let known: Vec<String> = parts.into_iter().flatten().collect();
    (!known.is_empty()).then(|| known.join(", "))
}

/// A module in which [`Place::Code`] and [`Place::Item`] can be looked up.
pub(crate) trait Locate {
    fn locate(&self, place: Place) -> Located;
}

/// Stands in for the module when diagnostics arise before there is one.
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

/// Looks up any place, asking `binary` only about those that need a module.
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
        Place::Code(_) | Place::Item(_) => binary.locate(place),
    }
}

impl Place {
    /// Returns the source position of this place, if it has one.
    pub(crate) fn span(self, binary: &dyn Locate) -> Option<Span> {
        locate(self, binary).span
    }
}

impl Diagnostics {
    /// Looks up everything that `sink` collected.
    pub(crate) fn resolve(sink: DiagnosticSink, sources: &SourceMap, binary: &dyn Locate) -> Self {
        let is_cut_short = sink.is_full();
        let mut raw = sink.list;

        // A consequence is shown only if its cause is not, so that a failure always has a message.
        let has_error = raw.iter().any(|raw| raw.0.severity == Severity::Error);
        if !has_error && let Some(follow_on) = sink.follow_on {
            raw.push(follow_on);
        }

        raw.sort_by_cached_key(|raw| sort_key(raw, sources, binary));

        // A macro that is called in a repeat has new positions each time round, so its diagnostics
        // prove equal only once they are looked up.
        let mut seen = HashSet::default();
        let mut second_includes = HashSet::default();
        let mut list = Vec::new();
        for mut raw in raw {
            if let Some(repetition) = raw.repetition(sources) {
                // One error stands for all that a second include defines again.
                if let Repetition::Included { again, .. } = repetition
                    && !second_includes.insert(again.start)
                {
                    continue;
                }
                raw = raw.explain_repetition(&repetition);
            }

            let raw = raw.explain_substitution(sources);
            let diagnostic = Diagnostic::resolve(raw, sources, binary);
            if seen.insert(diagnostic.render(MessageFormat::Json, false)) {
                list.push(diagnostic);
            }
        }

        let shown_errors = list.iter().filter(|d| d.severity == Severity::Error);
        let note = if shown_errors.count() >= MAX_REPORTED {
            "note: too many errors; there may be more"
        } else {
            "note: an error recurs so often that others may have been missed"
        };
        if is_cut_short && let Some(last) = list.last_mut() {
            last.notes.push(note.to_owned());
        }
        Diagnostics(list)
    }

    /// Returns these diagnostics, followed by those of `others` that are not among them.
    pub(crate) fn union(mut self, others: Diagnostics) -> Self {
        let mut seen = HashSet::default();
        self.0.extend(others.0);
        self.0
            .retain(|diagnostic| seen.insert(diagnostic.render(MessageFormat::Json, false)));
        self
    }
}

/// Orders diagnostics as their lines were assembled. Those with no line come last.
fn sort_key(raw: &RawDiagnostic, sources: &SourceMap, binary: &dyn Locate) -> Vec<u32> {
    match raw.place().and_then(|place| place.span(binary)) {
        Some(span) => sources.reading_order(span),
        None => vec![u32::MAX],
    }
}

impl From<RawDiagnostic> for Diagnostics {
    fn from(error: RawDiagnostic) -> Self {
        Diagnostics::resolve(error.into(), &SourceMap::default(), &NoBinary)
    }
}

impl Diagnostic {
    fn resolve(raw: RawDiagnostic, sources: &SourceMap, binary: &dyn Locate) -> Self {
        let details = *raw.0;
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
            fixes: Vec::new(),
        };

        let main = details.place.map(|place| locate(place, binary));
        let main_span = main.as_ref().and_then(|main| main.span);
        let fixes = details.fixes.into_iter();
        diagnostic.fixes = fixes
            .filter_map(|fix| fix.resolve(main_span, sources))
            .collect();

        if let Some(main) = main {
            diagnostic.set_main_place(main, details.label, sources);
        }
        for (place, message) in details.related {
            diagnostic.add_related_place(locate(place, binary), message, sources);
        }
        diagnostic.notes.extend(details.notes);
        diagnostic
    }

    /// Points at a source line if `place` has one, and into the binary otherwise.
    fn set_main_place(&mut self, place: Located, message: String, sources: &SourceMap) {
        if let Some(span) = place.span
            && let Some(location) = sources.locate(span)
        {
            self.labels.push(Label {
                location,
                message,
                primary: true,
            });
            self.origin = sources.origin(span).cloned();
            self.add_chain(span, sources);
            return;
        }

        self.offset = place.offset;
        self.within = place.words;
        if let Some(name) = place.span.and_then(|span| sources.binary_at(span)) {
            self.file = Some(name.to_owned());
        }
    }

    /// Adds a label if `place` has a source line, and a note otherwise.
    fn add_related_place(&mut self, place: Located, message: String, sources: &SourceMap) {
        if let Some(location) = place.span.and_then(|span| sources.locate(span)) {
            self.labels.push(Label {
                location,
                message,
                primary: false,
            });
        } else if let Some(words) = place.describe(sources) {
            self.notes.push(format!("note: {message}: {words}"));
        }
    }

    /// Shows the macro calls, repeats and includes that led to `span`.
    fn add_chain(&mut self, span: Span, sources: &SourceMap) {
        let mut chain = sources.chain(span);
        let hidden = chain.len().saturating_sub(2 * CHAIN_ENDS);
        if hidden > 0 {
            chain.drain(CHAIN_ENDS..CHAIN_ENDS + hidden);
            let note = format!("note: {hidden} more expansions lie between those shown");
            self.notes.push(note);
        }

        for (call, message) in chain {
            let Some(location) = sources.locate(call) else {
                continue;
            };
            // A recursive macro passes through the same call many times.
            let is_same = |label: &Label| label.location == location && label.message == message;
            if !self.labels.iter().any(is_same) {
                self.labels.push(Label {
                    location,
                    message,
                    primary: false,
                });
            }
        }
    }
}
