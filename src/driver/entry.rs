//! Where a program starts, and what `--entry` changes about that.

use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::Target;
use crate::settings::{EntrySymbol, FormatInfo, FormatOption};

/// The function that a program starts at: the format's usual one, unless `--entry` names another.
pub(super) struct EntryPoint {
    requested: Option<String>,
}

impl EntryPoint {
    pub(super) fn new(requested: Option<String>) -> Self {
        EntryPoint { requested }
    }

    /// Returns the name that `--entry` gave, for the format's linker and VM to look up.
    pub(super) fn requested(&self) -> Option<&str> {
        self.requested.as_deref()
    }

    /// Returns the symbol to start at, which an archive must supply if no other input defines it.
    pub(super) fn symbol(&self, format: &FormatInfo) -> EntrySymbol<'_> {
        if !format.takes(FormatOption::ENTRY) {
            return format.entry;
        }
        EntrySymbol {
            kind: format.entry.kind,
            name: self.requested().unwrap_or(format.entry.name),
        }
    }

    /// Fails if `--entry` was given for a target whose programs cannot start elsewhere.
    pub(super) fn check_supported(&self, target: Target) -> Result<()> {
        if self.requested.is_none() || target.format().takes(FormatOption::ENTRY) {
            return Ok(());
        }
        let message =
            format!("`--entry` does not apply: a {target} file fixes its own entry point");
        Err(RawDiagnostic::new(Code::Unsupported, message))
    }
}
