//! Explaining the errors that a macro, an alias or a second include has caused.

use super::{Code, Place, RawDiagnostic, Severity};
use crate::source::{Escaped, Repetition, SourceMap, Span};

impl RawDiagnostic {
    /// Adds a note if the place holds a name that was replaced, since the line that is shown is
    /// then not the one that was assembled.
    pub(super) fn explain_substitution(self, sources: &SourceMap) -> Self {
        let Some(Place::Source(span)) = self.place() else {
            return self;
        };
        let is_about_whole_line = matches!(
            self.code(),
            Code::Misplaced | Code::Cycle | Code::Limit | Code::User
        );
        if is_about_whole_line || self.0.severity == Severity::Warning {
            return self;
        }

        // The parser may notice only later that an argument was empty, or left a bracket open.
        let mut found = sources.substitution_in(span);
        if found.is_none() && (self.code() == Code::Syntax || span.start == span.end) {
            found = sources.substitution_on_line(span);
        }
        match found {
            Some(substitution) => self.note(substitution.to_string()),
            None => self,
        }
    }

    /// Returns why one line defines a name twice, if this error says that it does.
    pub(super) fn repetition<'a>(&self, sources: &'a SourceMap) -> Option<Repetition<'a>> {
        let (Some(Place::Source(again)), [(Place::Source(first), _), ..]) =
            (self.place(), &self.0.related[..])
        else {
            return None;
        };
        if self.code() != Code::Duplicate {
            return None;
        }

        match sources.repetition(*first, again)? {
            // The name is then the caller's choice, and the caller gave it twice.
            Repetition::Expanded if sources.substitution_in(again).is_some() => None,
            repetition => Some(repetition),
        }
    }

    /// Rewrites the error for a name that one line defines twice, so that it gives the cause.
    pub(super) fn explain_repetition(mut self, repetition: &Repetition) -> Self {
        self.0.related.clear();
        self.0.notes.clear();

        let &Repetition::Included { file, first, again } = repetition else {
            return self
                .label("each expansion defines it")
                .help("`.private NAME` gives each expansion its own");
        };
        self.0.message += &format!(", because `{}` is included twice", Escaped(file));
        self.help("guard the file with `.ifndef NAME`, `.equ NAME, 1` and a last `.endif`")
            .first_included(first, again)
    }

    fn first_included(self, first: Span, again: Span) -> Self {
        // A repeat includes a file twice from the very same place.
        if first == again {
            return self;
        }
        self.also(first, "first included here")
    }
}
