//! The verifier. What it accepts, the VM runs without checking any index.

mod code;
mod declarations;
mod entry;
mod stack;
mod types;

use super::host::built_in_paths;
use super::module::{ConstId, IndexKind, Module};
use super::scopes::{Named, ResolvedPaths, Scopes};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, Place, RawDiagnostic, Result, plural};
use crate::formats::{Completeness, Verifier};
use crate::source::Ident;

pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    let scopes = Scopes::new(module);
    let mut module_verifier = ModuleVerifier {
        module,
        paths: scopes.resolve_all(),
        scopes,
        verifier,
    };

    module_verifier.verify_header();
    let parameters_needed = module_verifier.verify_types();
    module_verifier.verify_declarations(&parameters_needed);
    module_verifier.verify_extensions();
    module_verifier.verify_functions();
    module_verifier.warn_if_nothing_runs();
}

/// Its `verify_` methods report all that they find. Its `check_` methods return the first error,
/// without a place.
struct ModuleVerifier<'a, 'v> {
    module: &'a Module,
    scopes: Scopes<'a>,
    paths: ResolvedPaths,
    verifier: &'a mut Verifier<'v>,
}

fn invalid(message: impl Into<String>) -> RawDiagnostic {
    RawDiagnostic::new(Code::Invalid, message)
}

impl ModuleVerifier<'_, '_> {
    fn report(&mut self, place: impl Into<Place>, error: RawDiagnostic) {
        self.verifier.sink.push(error.at(place));
    }

    #[inline]
    fn report_if_failed(&mut self, place: impl Into<Place>, checked: Result<()>) {
        if let Err(error) = checked {
            self.report(place, error);
        }
    }

    /// Whether so many errors are found that more would not be shown.
    fn is_full(&self) -> bool {
        self.verifier.sink.is_full()
    }

    /// The text of a name constant, in backticks.
    fn ticked(&self, name: ConstId) -> String {
        Ident::ticked(self.module.name(name).unwrap_or_default().as_bytes())
    }

    fn verify_header(&mut self) {
        let initialiser = self.module.initialiser;
        if initialiser.is_given()
            && let Err(error) = self.check_index(initialiser, IndexKind::Function)
        {
            let error = error.note("the header gives it as the initialiser");
            self.report(ItemKind::Header.item(0), error);
        }
    }

    /// Checks that `id` is a constant that an index of this kind may point at.
    #[inline]
    fn check_index(&self, id: ConstId, kind: IndexKind) -> Result<()> {
        match self.module.constant(id) {
            Some(constant) if constant.fits(kind) => Ok(()),
            _ => Err(self.wrong_index(id, kind)),
        }
    }

    #[cold]
    fn wrong_index(&self, id: ConstId, kind: IndexKind) -> RawDiagnostic {
        let found = match self.module.constant(id) {
            Some(constant) => format!("constant {id} is {}", constant.noun()),
            None if id.is_given() => {
                let count = plural(self.module.constants.len(), "constant");
                format!("there is no constant {id}: the file has {count}")
            }
            None => "the index is 0: constants count from 1".to_owned(),
        };
        invalid(format!("expected {}, but {found}", kind.noun()))
    }

    /// Checks that a path names something that `fits`. `expectation` says in words what would fit.
    /// A constant that is no name passes.
    #[inline]
    fn check_path(
        &self,
        id: ConstId,
        expectation: &str,
        fits: impl Fn(Named) -> bool,
    ) -> Result<()> {
        let Some(path) = self.module.name(id) else {
            return Ok(());
        };

        match self.paths.get(id) {
            Some(named) if fits(named) => Ok(()),
            Some(named) => {
                let found = named.describe(self.module);
                let message = format!("{expectation}, but {} is {found}", self.ticked(id));
                Err(RawDiagnostic::new(Code::Mismatch, message))
            }
            // Another file may yet declare it.
            None if self.verifier.completeness < Completeness::Closed => Ok(()),
            // A suggestion costs a pass over all declarations, and would not be shown.
            None if self.is_full() => Ok(()),
            None => Err(self.undefined_path(path)),
        }
    }

    #[cold]
    fn undefined_path(&self, path: &str) -> RawDiagnostic {
        let declared = self.scopes.declared_paths().map(|(_, path)| path);
        let message = format!("undefined name {}", Ident::ticked(path.as_bytes()));
        RawDiagnostic::new(Code::Undefined, message)
            .suggest(path.as_bytes(), declared.chain(built_in_paths()))
            .help("link the file that declares it")
    }
}
