//! [`Format`] with its types hidden, so that the driver and the tools are compiled only once.

use std::any::Any;
use std::marker::PhantomData;

use super::{Format, Verifier};
use crate::asm::{AnyAssembler, Assemble, Vocabulary};
use crate::binary::Reader;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::diagnostic::{Missing, RawDiagnostic, Result};
use crate::generate::{Generated, Request};
use crate::link::{AnyModule, Key, Linked, Linker, Symbols, Unit, UnitRef};
use crate::print::{Listing, PrintRequest};
use crate::settings::{FormatInfo, Settings};
use crate::source::Span;
use crate::threads::Threads;
use crate::vm::{Host, Termination};

/// Any format. The methods are those of [`Format`], and each `module` must come from the same
/// backend.
pub(crate) trait Backend: Sync {
    fn info(&self) -> &'static FormatInfo;
    #[cfg(test)]
    fn neutral_edits(&self) -> crate::generate::NeutralEdits;
    fn vocabulary(&self) -> Vocabulary;
    fn unnamed_function(&self, module: &dyn Any, function: FunctionId) -> String;
    fn assembler(&self, settings: &Settings) -> Box<dyn AnyAssembler>;
    fn decode(&self, reader: &mut Reader, settings: &Settings) -> Result<AnyModule>;
    fn encode(&self, module: &dyn Any) -> Result<Vec<u8>>;
    fn verify(&self, module: &dyn Any, verifier: &mut Verifier);
    fn print(&self, module: &dyn Any, request: &PrintRequest, out: &mut Listing) -> Result<()>;
    fn symbols(&self, module: &dyn Any, settings: &Settings, whole: Span) -> Result<Symbols>;
    fn exact_symbols(&self, units: &[&Unit]) -> Option<Vec<Symbols>>;
    fn explain_undefined(
        &self,
        error: RawDiagnostic,
        missing: &Missing,
        used: Span,
        units: &[Unit],
    ) -> RawDiagnostic;
    fn looked_up_names(&self, module: &dyn Any) -> Vec<Key>;
    fn link(&self, units: Vec<Unit>, linker: &mut Linker) -> Result<Linked<AnyModule>>;
    fn functions<'a>(
        &self,
        module: &'a dyn Any,
        settings: &Settings,
    ) -> Vec<(FunctionId, Option<String>, &'a [u8])>;
    fn describer<'a>(
        &self,
        module: &'a dyn Any,
        settings: &Settings,
        debug: &'a DebugInfo,
    ) -> Box<dyn Fn(CodePlace) -> String + 'a>;
    fn run(&self, module: &dyn Any, host: &mut Host) -> Termination;
    fn generate(&self, rng: &mut fastrand::Rng, request: Request, settings: &Settings)
    -> Generated;
}

/// The [`Backend`] of the format `F`.
pub(super) struct Erased<F>(PhantomData<fn() -> F>);

/// Why a module always has the type that its backend expects.
const OWN_MODULE: &str = "the driver never mixes targets";

impl<F: Format> Erased<F> {
    pub(super) const NEW: Self = Erased(PhantomData);

    /// Gives a module its type back.
    fn own(module: &dyn Any) -> &F::Module {
        module.downcast_ref().expect(OWN_MODULE)
    }

    /// Borrows a unit with the type of its module.
    fn own_parts(unit: &Unit) -> UnitRef<'_, F::Module> {
        UnitRef {
            module: Self::own(&*unit.module),
            symbols: &unit.symbols,
            debug: &unit.debug,
        }
    }

    /// Gives a unit's module its type back.
    fn own_unit(unit: Unit) -> Unit<F::Module> {
        Unit {
            module: *unit.module.downcast().expect(OWN_MODULE),
            settings: unit.settings,
            symbols: unit.symbols,
            debug: unit.debug,
            is_binary: unit.is_binary,
        }
    }
}

impl<F: Format> Backend for Erased<F> {
    fn info(&self) -> &'static FormatInfo {
        &F::INFO
    }

    #[cfg(test)]
    fn neutral_edits(&self) -> crate::generate::NeutralEdits {
        F::NEUTRAL_EDITS
    }

    fn vocabulary(&self) -> Vocabulary {
        let directives = F::Assembler::DIRECTIVES.iter().map(|row| row.info);
        Vocabulary::new(F::instructions(), directives.collect())
    }

    fn unnamed_function(&self, module: &dyn Any, function: FunctionId) -> String {
        F::unnamed_function(Self::own(module), function)
    }

    fn assembler(&self, settings: &Settings) -> Box<dyn AnyAssembler> {
        Box::new(F::Assembler::new(settings))
    }

    fn decode(&self, reader: &mut Reader, settings: &Settings) -> Result<AnyModule> {
        // A file is decoded again for its offsets, long after the job that could forbid threads.
        let _threads = Threads::Banned.enter();
        Ok(Box::new(F::decode(reader, settings)?))
    }

    fn encode(&self, module: &dyn Any) -> Result<Vec<u8>> {
        F::encode(Self::own(module))
    }

    fn verify(&self, module: &dyn Any, verifier: &mut Verifier) {
        F::verify(Self::own(module), verifier);
    }

    fn print(&self, module: &dyn Any, request: &PrintRequest, out: &mut Listing) -> Result<()> {
        F::print(Self::own(module), request, out)
    }

    fn symbols(&self, module: &dyn Any, settings: &Settings, whole: Span) -> Result<Symbols> {
        F::symbols(Self::own(module), settings, whole)
    }

    fn exact_symbols(&self, units: &[&Unit]) -> Option<Vec<Symbols>> {
        let units: Vec<_> = units.iter().copied().map(Self::own_parts).collect();
        F::exact_symbols(&units)
    }

    fn explain_undefined(
        &self,
        error: RawDiagnostic,
        missing: &Missing,
        used: Span,
        units: &[Unit],
    ) -> RawDiagnostic {
        let units: Vec<_> = units.iter().map(Self::own_parts).collect();
        F::explain_undefined(error, missing, used, &units)
    }

    fn looked_up_names(&self, module: &dyn Any) -> Vec<Key> {
        F::looked_up_names(Self::own(module))
    }

    fn link(&self, units: Vec<Unit>, linker: &mut Linker) -> Result<Linked<AnyModule>> {
        let units = units.into_iter().map(Self::own_unit).collect();
        let Linked { module, debug } = F::link(units, linker)?;
        Ok(Linked {
            module: Box::new(module),
            debug,
        })
    }

    fn functions<'a>(
        &self,
        module: &'a dyn Any,
        settings: &Settings,
    ) -> Vec<(FunctionId, Option<String>, &'a [u8])> {
        F::functions(Self::own(module), settings)
    }

    fn describer<'a>(
        &self,
        module: &'a dyn Any,
        settings: &Settings,
        debug: &'a DebugInfo,
    ) -> Box<dyn Fn(CodePlace) -> String + 'a> {
        F::describer(Self::own(module), settings, debug)
    }

    fn run(&self, module: &dyn Any, host: &mut Host) -> Termination {
        F::run(Self::own(module), host)
    }

    fn generate(
        &self,
        rng: &mut fastrand::Rng,
        request: Request,
        settings: &Settings,
    ) -> Generated {
        F::generate(rng, request, settings)
    }
}
