//! Finding the options that were given for a format which none of the inputs has.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::Options;
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic};
use crate::formats::Target;
use crate::settings::FormatOption;

/// The targets of the inputs that a command has met. Copies share one record, since a command may
/// do many jobs, on many threads.
#[derive(Clone, Default)]
pub(crate) struct TargetsSeen(Arc<Mutex<Record>>);

#[derive(Default)]
struct Record {
    targets: Vec<Target>,
    /// Whether an input failed before it showed its target.
    is_incomplete: bool,
}

impl TargetsSeen {
    pub(crate) fn add(&self, target: Target) {
        let mut record = self.record();
        if !record.targets.contains(&target) {
            record.targets.push(target);
        }
    }

    pub(super) fn add_unknown(&self) {
        self.record().is_incomplete = true;
    }

    fn record(&self) -> MutexGuard<'_, Record> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Options {
    /// Warns of each option that only some formats take, if none of the inputs that these options
    /// or their copies have met is in such a format. It fails if that warning is set to be an error.
    pub fn check_used(&self) -> Result<Diagnostics, Diagnostics> {
        self.warnings.apply(self.unused_format_options())
    }

    fn unused_format_options(&self) -> Vec<RawDiagnostic> {
        let seen = self.targets_seen.record();
        if seen.is_incomplete || seen.targets.is_empty() {
            return Vec::new();
        }

        let mut warnings = Vec::new();
        for option in self.format_options() {
            let applies = |target: &Target| target.format().takes(option);
            if !seen.targets.iter().any(applies) {
                let message = format!("`--{}` applies to none of the inputs", option.name);
                let warning = RawDiagnostic::new(Code::UnusedOption, message);
                warnings.push(warning.note(format!("it is for {}", Target::taking(option))));
            }
        }
        warnings
    }

    /// Returns the format options that were given.
    fn format_options(&self) -> Vec<FormatOption> {
        let mut given = Vec::new();
        if self.word_size.is_some() {
            given.push(FormatOption::WORD_SIZE);
        }
        if self.portable {
            given.push(FormatOption::PORTABLE);
        }
        if self.entry.is_some() {
            given.push(FormatOption::ENTRY);
        }
        given.extend(&self.switches);
        given
    }
}
