//! APLang: a typed machine with a stack and registers, classes with several supers, and pools that
//! refer to everything by name.

mod assemble;
mod decode;
mod encode;
mod generate;
mod host;
mod isa;
mod keywords;
mod link;
mod module;
mod paths;
mod print;
mod reloc;
mod resolver;
mod untyped;
mod verify;
mod vm;
mod wording;

use self::link::symbols;
use self::module::Module;
use super::{Format, Verifier};
use crate::asm::InstructionInfo;
use crate::binary::Reader;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{Missing, RawDiagnostic, Result};
use crate::generate::{Generated, Request};
use crate::link::{Import, Linked, Linker, Symbols, Unit, UnitRef};
use crate::print::{Listing, PrintRequest};
use crate::settings::{EntrySymbol, FormatInfo, Profile, Settings};
use crate::source::{Escaped, Span};
use crate::vm::{Host, Termination};

pub(super) struct Aplang;

impl Format for Aplang {
    type Module = Module;
    type Assembler = assemble::Assembler;

    const INFO: FormatInfo = FormatInfo {
        profiles: &[Profile {
            name: "aplang",
            extension: "apvm",
        }],
        magic: module::MAGIC,
        entry: EntrySymbol {
            kind: ItemKind::Method,
            name: "main()",
        },
        libraries_first: true,
        wording: |idea, _| wording::wording(idea),
        global_kind: Some(ItemKind::Field),
        version_2_relocs: &[reloc::WITHOUT_PARAMETERS],
        built_in_names: symbols::built_in_names,
        ..FormatInfo::DEFAULT
    };

    #[cfg(test)]
    const NEUTRAL_EDITS: crate::generate::NeutralEdits = generate::edits::EDITS;

    fn instructions() -> Vec<InstructionInfo> {
        isa::TABLE.iter().map(isa::Row::info).collect()
    }

    fn decode(reader: &mut Reader, _: &Settings) -> Result<Module> {
        decode::decode(reader)
    }

    fn encode(module: &Module) -> Result<Vec<u8>> {
        Ok(encode::encode(module))
    }

    fn verify(module: &Module, verifier: &mut Verifier) {
        verify::verify(module, verifier);
    }

    fn print(module: &Module, request: &PrintRequest, out: &mut Listing) -> Result<()> {
        print::print(module, request, out);
        Ok(())
    }

    fn symbols(module: &Module, _: &Settings, whole: Span) -> Result<Symbols> {
        let mut symbols = Symbols::default();
        symbols::collect(
            module,
            &DebugInfo::default(),
            whole,
            Import::Declared,
            &mut symbols,
        );
        Ok(symbols)
    }

    fn exact_symbols(units: &[UnitRef<Module>]) -> Option<Vec<Symbols>> {
        link::identity::exact_symbols(units)
    }

    fn explain_undefined(
        error: RawDiagnostic,
        missing: &Missing,
        used: Span,
        units: &[UnitRef<Module>],
    ) -> RawDiagnostic {
        link::advice::explain_undefined(error, missing, used, units)
    }

    fn link(units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
        link::link(units, linker)
    }

    fn functions<'a>(
        module: &'a Module,
        _: &Settings,
    ) -> Vec<(FunctionId, Option<String>, &'a [u8])> {
        let bodies = module.numbered_members().filter_map(|(id, member)| {
            let code = member.code()?;
            let name = Escaped(module.member_name(member)).to_string();
            Some((id, Some(name), code))
        });
        bodies.collect()
    }

    fn describer<'a>(
        module: &'a Module,
        _: &Settings,
        debug: &'a DebugInfo,
    ) -> Box<dyn Fn(CodePlace) -> String + 'a> {
        Box::new(print::describer(module, debug))
    }

    fn run(module: &Module, host: &mut Host) -> Termination {
        vm::run(module, host)
    }

    fn generate(rng: &mut fastrand::Rng, request: Request, _: &Settings) -> Generated {
        generate::generate(rng, request)
    }
}
