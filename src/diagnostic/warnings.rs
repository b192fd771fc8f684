//! Turning warnings on, off or into errors.

use super::{Code, Diagnostics, RawDiagnostic, Severity};

/// What becomes of a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum WarningLevel {
    /// It is not reported.
    Off,
    /// It is reported, and the job goes on.
    Warn,
    /// It is reported as an error, and the job fails.
    Error,
}

/// Which warnings are on, and which count as errors.
#[derive(Clone, Debug, Default)]
pub(crate) struct WarningLevels {
    /// The levels that the user chose, in order. `None` turns a warning off.
    chosen: Vec<(Code, Option<Severity>)>,
    /// Whether every warning that is on counts as an error.
    pub all_are_errors: bool,
}

impl WarningLevels {
    /// Sets the level of the warning called `name`, which may be `all`.
    pub(crate) fn set(&mut self, name: &str, level: WarningLevel) -> Result<(), RawDiagnostic> {
        let level = match level {
            WarningLevel::Off => None,
            WarningLevel::Warn => Some(Severity::Warning),
            WarningLevel::Error => Some(Severity::Error),
        };

        let named: Vec<Code> = all_warnings()
            .filter(|code| name == "all" || name == code.name())
            .collect();
        if named.is_empty() {
            let names: Vec<_> = all_warnings().map(Code::name).collect();
            let message = format!("the warnings are {} and all", names.join(", "));
            return Err(RawDiagnostic::new(Code::Unsupported, message));
        }

        for code in named {
            let is_spared = name == "all" && level.is_some() && is_error_only_by_name(code);
            let level = if is_spared {
                Some(Severity::Warning)
            } else {
                level
            };
            self.chosen.push((code, level));
        }
        Ok(())
    }

    /// Returns the severity with which a warning is reported, or `None` if it is off.
    pub(super) fn severity(&self, warning: Code) -> Option<Severity> {
        let is_on_by_default = Code::WARNINGS.contains(&(warning, true));
        let last_choice = self.chosen.iter().rfind(|(code, _)| *code == warning);
        let level = match last_choice {
            Some(&(_, level)) => level?,
            None if is_on_by_default => Severity::Warning,
            None => return None,
        };

        if self.all_are_errors && !is_error_only_by_name(warning) {
            Some(Severity::Error)
        } else {
            Some(level)
        }
    }

    /// Gives warnings that have no place their levels. It fails if any of them is an error.
    pub(crate) fn apply(&self, warnings: Vec<RawDiagnostic>) -> Result<Diagnostics, Diagnostics> {
        let mut all = Diagnostics::default();
        let mut has_error = false;
        for mut warning in warnings {
            if let Some(severity) = self.severity(warning.code()) {
                warning.0.severity = severity;
                has_error |= severity == Severity::Error;
                all.0.extend(Diagnostics::from(warning).0);
            }
        }

        if has_error { Err(all) } else { Ok(all) }
    }
}

/// `-W error` is for faults in sources. These warnings are about how the build runs the command.
fn is_error_only_by_name(warning: Code) -> bool {
    matches!(warning, Code::UnusedOption | Code::DepfileName)
}

fn all_warnings() -> impl Iterator<Item = Code> {
    Code::WARNINGS.iter().map(|&(code, _)| code)
}
