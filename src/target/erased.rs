//! [`Format`] with its types hidden, so that the driver and tools are compiled once, not per format.

use std::any::Any;
use std::marker::PhantomData;

use super::{Format, Generated, Settings, Traits, Verifier};
use crate::asm::{Assemble, Context, Finished, Vocabulary};
use crate::binary::Reader;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::Result;
use crate::link::{Linked, Linker, Symbols, Unit};
use crate::print::Listing;
use crate::syntax::{Operands, Span};
use crate::vm::{Ending, Host};

/// The [`Format::Module`] of some format.
pub(crate) type AnyModule = Box<dyn Any + Send + Sync>;

/// The methods are those of [`Format`]. Each `module` must come from the same backend.
pub(crate) trait Backend: Sync {
    fn traits(&self) -> &'static Traits;
    fn vocabulary(&self) -> Vocabulary;
    fn advice(&self, word: &[u8]) -> Option<&'static str>;
    fn built_in_names(&self) -> Vec<(ItemKind, String)>;
    fn unnamed_function(&self, module: &dyn Any, function: FunctionId) -> String;
    fn assembler(&self, settings: &Settings) -> Box<dyn AnyAssembler>;
    fn decode(&self, reader: &mut Reader, settings: &Settings) -> Result<AnyModule>;
    fn encode(&self, module: &dyn Any) -> Result<Vec<u8>>;
    fn verify(&self, module: &dyn Any, verifier: &mut Verifier);
    fn print(
        &self,
        module: &dyn Any,
        settings: &Settings,
        debug: &DebugInfo,
        out: &mut Listing,
    ) -> Result<()>;
    fn symbols(&self, module: &dyn Any, settings: &Settings, whole: Span) -> Result<Symbols>;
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
    fn run(&self, module: &dyn Any, host: &mut Host) -> Ending;
    fn generate(&self, rng: &mut fastrand::Rng, size: usize, settings: &Settings) -> Generated;
}

/// The methods are those of [`Assemble`].
pub(crate) trait AnyAssembler {
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()>;
    fn directive(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()>;
    fn data(&mut self, bytes: &[u8], cx: &mut Context) -> Result<()>;
    fn end(&mut self, opener: &'static str, code: Option<Finished>, cx: &mut Context)
    -> Result<()>;
    fn finish(self: Box<Self>, cx: &mut Context) -> AnyModule;
}

pub(super) struct Erased<F>(PhantomData<fn() -> F>);

const OWN_MODULE: &str = "the driver never mixes targets";

impl<F: Format> Erased<F> {
    pub(super) const NEW: Self = Erased(PhantomData);

    fn own(module: &dyn Any) -> &F::Module {
        module.downcast_ref().expect(OWN_MODULE)
    }
}

impl<F: Format> Backend for Erased<F> {
    fn traits(&self) -> &'static Traits {
        &F::TRAITS
    }

    fn vocabulary(&self) -> Vocabulary {
        Vocabulary::new(
            F::instructions(),
            F::Assembler::DIRECTIVES
                .iter()
                .map(|directive| directive.info)
                .collect(),
        )
    }

    fn advice(&self, word: &[u8]) -> Option<&'static str> {
        F::advice(word)
    }

    fn built_in_names(&self) -> Vec<(ItemKind, String)> {
        F::built_in_names()
    }

    fn unnamed_function(&self, module: &dyn Any, function: FunctionId) -> String {
        F::unnamed_function(Self::own(module), function)
    }

    fn assembler(&self, settings: &Settings) -> Box<dyn AnyAssembler> {
        Box::new(F::Assembler::new(settings))
    }

    fn decode(&self, reader: &mut Reader, settings: &Settings) -> Result<AnyModule> {
        Ok(Box::new(F::decode(reader, settings)?))
    }

    fn encode(&self, module: &dyn Any) -> Result<Vec<u8>> {
        F::encode(Self::own(module))
    }

    fn verify(&self, module: &dyn Any, verifier: &mut Verifier) {
        F::verify(Self::own(module), verifier);
    }

    fn print(
        &self,
        module: &dyn Any,
        settings: &Settings,
        debug: &DebugInfo,
        out: &mut Listing,
    ) -> Result<()> {
        F::print(Self::own(module), settings, debug, out)
    }

    fn symbols(&self, module: &dyn Any, settings: &Settings, whole: Span) -> Result<Symbols> {
        F::symbols(Self::own(module), settings, whole)
    }

    fn link(&self, units: Vec<Unit>, linker: &mut Linker) -> Result<Linked<AnyModule>> {
        let typed = |Unit {
                         module,
                         settings,
                         symbols,
                         debug,
                         is_binary,
                     }: Unit| Unit {
            module: *module.downcast::<F::Module>().expect(OWN_MODULE),
            settings,
            symbols,
            debug,
            is_binary,
        };
        let Linked { module, debug } = F::link(units.into_iter().map(typed).collect(), linker)?;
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

    fn run(&self, module: &dyn Any, host: &mut Host) -> Ending {
        F::run(Self::own(module), host)
    }

    fn generate(&self, rng: &mut fastrand::Rng, size: usize, settings: &Settings) -> Generated {
        F::generate(rng, size, settings)
    }
}

impl<A: Assemble<Module: Send + Sync + 'static>> AnyAssembler for A {
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        Assemble::instruction(self, row, operands, cx)
    }

    fn directive(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        (A::DIRECTIVES[row].run)(self, operands, cx)
    }

    fn data(&mut self, bytes: &[u8], cx: &mut Context) -> Result<()> {
        Assemble::data(self, bytes, cx)
    }

    fn end(
        &mut self,
        opener: &'static str,
        code: Option<Finished>,
        cx: &mut Context,
    ) -> Result<()> {
        Assemble::end(self, opener, code, cx)
    }

    fn finish(self: Box<Self>, cx: &mut Context) -> AnyModule {
        Box::new(Assemble::finish(*self, cx))
    }
}
