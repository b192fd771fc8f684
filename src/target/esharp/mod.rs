//! An empty frame for this format: every job is refused.

use super::*;
use crate::asm::*;
use crate::binary::Reader;
use crate::debug_info::*;
use crate::diagnostic::*;
use crate::link::*;
use crate::print::Listing;
use crate::syntax::*;
use crate::vm::*;

pub(super) struct Esharp;

fn missing<T>() -> Result<T> {
    Err(Problem::new(Code::Unsupported, "this format is not written yet"))
}

impl Assemble for Esharp {
    type Module = ();
    const DIRECTIVES: &'static [Directive<Self>] = &[];
    fn new(_: &Settings) -> Self {
        Self
    }
    fn instruction(&mut self, _: usize, _: &mut Operands, _: &mut Context) -> Result<()> {
        missing()
    }
    fn data(&mut self, _: &[u8], _: &mut Context) -> Result<()> {
        missing()
    }
    fn end(&mut self, _: &'static str, _: Option<Finished>, _: &mut Context) -> Result<()> {
        missing()
    }
    fn finish(self, _: &mut Context) {}
}

impl Format for Esharp {
    type Module = ();
    type Assembler = Self;
    const TRAITS: Traits = Traits {
        profiles: &[Profile { name: "esharp", extension: "esbin" }],
        magic: b"\xe5\x00\xc0\xde",
        ..Traits::DEFAULT
    };
    fn instructions() -> Vec<InstructionInfo> {
        Vec::new()
    }
    fn decode(_: &mut Reader, _: &Settings) -> Result<()> {
        missing()
    }
    fn encode(_: &()) -> Result<Vec<u8>> {
        missing()
    }
    fn verify(_: &(), _: &mut Verifier) {}
    fn print(_: &(), _: &Settings, _: &DebugInfo, _: &mut Listing) -> Result<()> {
        missing()
    }
    fn symbols(_: &(), _: &Settings, _: Span) -> Result<Symbols> {
        missing()
    }
    fn link(_: Vec<Unit<()>>, _: &mut Linker) -> Result<Linked<()>> {
        missing()
    }
    fn functions<'a>(_: &'a (), _: &Settings) -> Vec<(FunctionId, Option<String>, &'a [u8])> {
        Vec::new()
    }
    fn describer<'a>(
        _: &'a (),
        _: &Settings,
        _: &'a DebugInfo,
    ) -> Box<dyn Fn(CodePlace) -> String + 'a> {
        Box::new(|_| String::new())
    }
    fn run(_: &(), _: &mut Host) -> Ending {
        Ending::Exit(70)
    }
    fn generate(_: &mut fastrand::Rng, _: usize, _: &Settings) -> Generated {
        Generated { items: Vec::new() }
    }
}
