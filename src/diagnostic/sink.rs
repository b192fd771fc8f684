//! Collecting the errors and warnings of one run.

use super::{Code, RawDiagnostic, Result, Severity, WarningLevels};

/// How many errors, and how many warnings, one run reports.
pub(super) const MAX_REPORTED: usize = 50;

/// A run also stops once this many errors were repeats of others.
const MAX_REPEATS: usize = 1000;

/// The errors and warnings found so far, up to a cap.
#[derive(Clone, Debug, Default)]
pub(crate) struct DiagnosticSink {
    pub(super) list: Vec<RawDiagnostic>,
    levels: WarningLevels,
    errors: usize,
    warnings: usize,
    /// How many errors were dropped because the same one was already in the list.
    repeats: usize,
    /// The last error that is only a consequence of another. It is shown if no other error is, so
    /// that a failure never goes without a word.
    pub(super) follow_on: Option<RawDiagnostic>,
}

impl DiagnosticSink {
    pub(crate) fn new(levels: WarningLevels) -> Self {
        DiagnosticSink {
            levels,
            ..DiagnosticSink::default()
        }
    }

    /// Returns an empty sink with the same warning levels.
    pub(crate) fn fork(&self) -> Self {
        DiagnosticSink::new(self.levels.clone())
    }

    /// Records a diagnostic, unless it repeats another or the cap is reached.
    pub(crate) fn push(&mut self, diagnostic: RawDiagnostic) {
        if diagnostic.0.follow_on {
            self.follow_on = Some(diagnostic);
            return;
        }

        let severity = diagnostic.0.severity;
        let count = match severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        if *count == MAX_REPORTED {
            return;
        }

        // A repeated body would say the same thing each time round.
        let is_repeat = self.list.iter().any(|known| diagnostic.repeats(known));
        if !is_repeat {
            *count += 1;
            self.list.push(diagnostic);
        } else if severity == Severity::Error {
            self.repeats += 1;
        }
    }

    /// Puts `better` in the stead of the diagnostic that has the same code and place.
    pub(crate) fn replace(&mut self, better: RawDiagnostic) {
        let is_same = |known: &&mut RawDiagnostic| {
            known.code() == better.code() && known.place() == better.place()
        };
        if let Some(known) = self.list.iter_mut().find(is_same) {
            *known = better;
        }
    }

    /// Passes each diagnostic through `amend`, which may add to it.
    pub(crate) fn amend(&mut self, amend: impl FnMut(RawDiagnostic) -> RawDiagnostic) {
        self.list = std::mem::take(&mut self.list)
            .into_iter()
            .map(amend)
            .collect();
    }

    /// Returns how many errors have been recorded, those that repeat another included.
    pub(crate) fn errors_raised(&self) -> usize {
        self.errors + self.repeats
    }

    /// Returns the value of `result`, or records its error so that the caller can go on.
    pub(crate) fn check<T>(&mut self, result: Result<T>) -> Option<T> {
        match result {
            Ok(value) => Some(value),
            Err(error) => {
                self.push(error);
                None
            }
        }
    }

    /// Whether a warning is on, for those that take work to find.
    pub(crate) fn wants(&self, warning: Code) -> bool {
        self.levels.severity(warning).is_some()
    }

    /// Records a warning at the level that the user chose for its code.
    pub(crate) fn warn(&mut self, mut warning: RawDiagnostic) {
        let Some(severity) = self.levels.severity(warning.code()) else {
            return;
        };
        warning.0.severity = severity;
        let hint = format!("`-W no-{}` silences this", warning.code().name());
        self.push(warning.note(hint));
    }

    /// Whether there has been no error and no warning.
    pub(crate) fn is_empty(&self) -> bool {
        self.list.is_empty() && self.follow_on.is_none()
    }

    /// Whether any error has been recorded.
    pub(crate) fn failed(&self) -> bool {
        self.errors > 0 || self.follow_on.is_some()
    }

    /// True once further errors are dropped. Loops that look for near spellings stop on it.
    pub(crate) fn is_full(&self) -> bool {
        self.errors >= MAX_REPORTED || self.repeats >= MAX_REPEATS
    }

    /// Puts every diagnostic that has no file yet in the file `name`, if there is one.
    pub(crate) fn in_file(self, name: Option<&str>) -> Self {
        let mut named = self.fork();
        named.absorb(self, |diagnostic| match name {
            Some(name) => Some(diagnostic.in_file(name)),
            None => Some(diagnostic),
        });
        named
    }

    /// Takes over the diagnostics of another sink. Each passes through `adopt`, which may change or
    /// drop it.
    pub(crate) fn absorb(
        &mut self,
        other: DiagnosticSink,
        adopt: impl FnMut(RawDiagnostic) -> Option<RawDiagnostic>,
    ) {
        self.repeats += other.repeats;
        let diagnostics = other.list.into_iter().chain(other.follow_on);
        for diagnostic in diagnostics.filter_map(adopt) {
            self.push(diagnostic);
        }
    }
}

impl From<RawDiagnostic> for DiagnosticSink {
    fn from(error: RawDiagnostic) -> Self {
        let mut sink = DiagnosticSink::default();
        sink.push(error);
        sink
    }
}
