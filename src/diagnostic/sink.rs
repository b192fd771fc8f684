//! Gathering the problems of one run.

use super::{Code, RawDiagnostic, Result, Severity};

/// How many errors, and how many warnings, one run reports.
const MAX_REPORTED: usize = 50;

/// A run also stops once this many errors were repeats of others.
const MAX_REPEATS: usize = 1000;

/// Which warnings are on, and which count as errors.
#[derive(Clone, Debug, Default)]
pub(crate) struct WarningLevels {
    chosen: Vec<(Code, Option<Severity>)>,
    all_are_errors: bool,
}

impl WarningLevels {
    /// Applies `NAME`, `no-NAME`, `error=NAME` or `error`, where `NAME` may be `all`.
    pub(crate) fn set(&mut self, switch: &str) -> Result<(), String> {
        if switch == "error" {
            self.all_are_errors = true;
            return Ok(());
        }
        let (name, level) = match (switch.strip_prefix("no-"), switch.strip_prefix("error=")) {
            (Some(name), _) => (name, None),
            (_, Some(name)) => (name, Some(Severity::Error)),
            _ => (switch, Some(Severity::Warning)),
        };
        let codes = || Code::WARNINGS.iter().map(|&(code, _)| code);
        let before = self.chosen.len();
        let named = codes().filter(|code| name == "all" || name == code.name());
        self.chosen.extend(named.map(|code| (code, level)));
        if self.chosen.len() == before {
            let names: Vec<_> = codes().map(Code::name).collect();
            return Err(format!("the warnings are {} and all", names.join(", ")));
        }
        Ok(())
    }

    fn of(&self, code: Code) -> Option<Severity> {
        let level = match self.chosen.iter().rfind(|(chosen, _)| *chosen == code) {
            Some(&(_, level)) => level,
            None => Code::WARNINGS
                .contains(&(code, true))
                .then_some(Severity::Warning),
        };
        level.map(|level| {
            if self.all_are_errors {
                Severity::Error
            } else {
                level
            }
        })
    }
}

/// The problems found so far, up to a cap.
#[derive(Clone, Debug, Default)]
pub(crate) struct DiagnosticSink {
    pub(super) list: Vec<RawDiagnostic>,
    levels: WarningLevels,
    errors: usize,
    warnings: usize,
    repeats: usize,
    /// Kept so that a failure never goes without a word.
    pub(super) follow_on: Option<RawDiagnostic>,
}

impl DiagnosticSink {
    pub(crate) fn new(levels: WarningLevels) -> Self {
        DiagnosticSink {
            levels,
            ..DiagnosticSink::default()
        }
    }

    /// An empty list with the same warning levels.
    pub(crate) fn fork(&self) -> Self {
        DiagnosticSink::new(self.levels.clone())
    }

    pub(crate) fn push(&mut self, error: RawDiagnostic) {
        if error.0.follow_on {
            self.follow_on = Some(error);
            return;
        }
        // A repeated body would say the same thing each time round.
        let same = |other: &RawDiagnostic| {
            (other.place(), other.message(), &other.0.file)
                == (error.place(), error.message(), &error.0.file)
        };
        let count = match error.0.severity {
            Severity::Error => &mut self.errors,
            Severity::Warning => &mut self.warnings,
        };
        if *count == MAX_REPORTED {
            return;
        }
        if self.list.iter().any(same) {
            self.repeats += usize::from(error.0.severity == Severity::Error);
        } else {
            *count += 1;
            self.list.push(error);
        }
    }

    /// Records the error, if there is one, and goes on.
    pub(crate) fn check<T>(&mut self, result: Result<T>) -> Option<T> {
        result.map_err(|error| self.push(error)).ok()
    }

    /// Whether a warning is on, for those that take work to find.
    pub(crate) fn wants(&self, warning: Code) -> bool {
        self.levels.of(warning).is_some()
    }

    /// Records a problem whose code is a warning's, at the level the user chose.
    pub(crate) fn warn(&mut self, mut error: RawDiagnostic) {
        if let Some(severity) = self.levels.of(error.code()) {
            error.0.severity = severity;
            let hint = format!("`-W no-{}` silences this", error.code().name());
            self.push(error.note(hint));
        }
    }

    pub(crate) fn failed(&self) -> bool {
        self.errors > 0 || self.follow_on.is_some()
    }

    /// True once further errors are dropped. Loops that look for near spellings stop on it.
    pub(crate) fn is_full(&self) -> bool {
        self.errors >= MAX_REPORTED || self.repeats >= MAX_REPEATS
    }

    /// Puts every problem that has no file yet in `name`, if there is one.
    pub(crate) fn in_file(self, name: Option<&str>) -> Self {
        let mut named = self.fork();
        named.absorb(self, |error| {
            Some(name.into_iter().fold(error, RawDiagnostic::in_file))
        });
        named
    }

    /// Takes over another list, passing each problem through `adopt`.
    pub(crate) fn absorb(
        &mut self,
        other: DiagnosticSink,
        adopt: impl FnMut(RawDiagnostic) -> Option<RawDiagnostic>,
    ) {
        self.repeats += other.repeats;
        for error in other
            .list
            .into_iter()
            .chain(other.follow_on)
            .filter_map(adopt)
        {
            self.push(error);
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
