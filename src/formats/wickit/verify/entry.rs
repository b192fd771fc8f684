//! The warning for a program that is about to run, and has nothing to do.

use super::ModuleVerifier;
use crate::diagnostic::{Code, RawDiagnostic, nearest};
use crate::formats::Completeness;
use crate::formats::wickit::ENTRY;
use crate::formats::wickit::link::prologue::only_stores_literals;
use crate::formats::wickit::module::DeclKind;
use crate::formats::wickit::scopes::Named;
use crate::source::Ident;

impl ModuleVerifier<'_, '_> {
    /// Warns if there is no `main`, and the initialiser only stores functions and initial values.
    pub(super) fn warn_if_nothing_runs(&mut self) {
        let verifier = &*self.verifier;
        let starts_at_main =
            verifier.completeness == Completeness::Runnable && verifier.entry.is_none();
        if !starts_at_main || verifier.sink.failed() {
            return;
        }

        let has_main = match self.scopes.resolve(ENTRY) {
            Some(Named::Declared(id)) => self.module[id].kind == DeclKind::Static,
            _ => false,
        };
        if has_main || !only_stores_literals(self.module) {
            return;
        }

        let declared = self.scopes.declared_paths().map(|(_, path)| path);
        let message = format!("nothing will run: there is no `{ENTRY}`, and no code in `.init`");
        let mut warning = RawDiagnostic::new(Code::NothingToRun, message);
        if let Some(near) = nearest(ENTRY.as_bytes(), declared) {
            warning = warning.note(format!("there is {}", Ident::ticked(near.as_bytes())));
        }
        let help = format!("define `{ENTRY}` at the top level, or name a function with `--entry`");
        self.verifier.sink.warn(warning.help(help));
    }
}
