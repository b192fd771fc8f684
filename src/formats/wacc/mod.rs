//! WACC: a register machine with 32-bit words and a heap that programs free themselves.

mod assemble;
mod decode;
mod encode;
mod generate;
mod isa;
mod link;
mod module;
mod print;
mod reloc;
mod verify;
mod vm;
mod wording;

use self::module::Module;
use super::{Format, Verifier};
use crate::asm::InstructionInfo;
use crate::binary::Reader;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::generate::{Generated, Request};
use crate::link::{Linked, Linker, Symbols, Unit};
use crate::print::{Listing, PrintRequest};
use crate::settings::{FormatInfo, FormatOption, Profile, Settings};
use crate::source::Span;
use crate::vm::{Host, Termination};

pub(super) struct Wacc;

impl Format for Wacc {
    type Module = Module;
    type Assembler = assemble::Assembler;

    const INFO: FormatInfo = FormatInfo {
        profiles: &[Profile {
            name: "wacc",
            extension: "waccc",
        }],
        magic: module::MAGIC,
        options: &[FormatOption::PORTABLE, vm::UNSIGNED],
        trap_status: 255,
        entry_rule: reloc::ENTRY_RULE,
        prints_exactly: true,
        prints_objects_unlinked: true,
        wording: |idea, _| wording::wording(idea),
        ..FormatInfo::DEFAULT
    };

    #[cfg(test)]
    const NEUTRAL_EDITS: crate::generate::NeutralEdits = generate::edits::EDITS;

    fn instructions() -> Vec<InstructionInfo> {
        isa::TABLE.iter().map(isa::Row::info).collect()
    }

    fn unnamed_function(module: &Module, function: FunctionId) -> String {
        if module.entry_point() == Some(function) {
            Self::INFO.entry.name.to_owned()
        } else {
            format!("f{}", function.0)
        }
    }

    fn decode(reader: &mut Reader, _: &Settings) -> Result<Module> {
        decode::decode(reader)
    }

    fn encode(module: &Module) -> Result<Vec<u8>> {
        encode::encode(module)
    }

    fn verify(module: &Module, verifier: &mut Verifier) {
        verify::verify(module, verifier);
    }

    fn print(module: &Module, request: &PrintRequest, out: &mut Listing) -> Result<()> {
        print::print(module, request, out);
        Ok(())
    }

    fn symbols(_: &Module, _: &Settings, _: Span) -> Result<Symbols> {
        let message = "a finished WACC file has no symbols, so it cannot be linked";
        Err(RawDiagnostic::new(Code::Unsupported, message)
            .help("use `-c` to assemble its source to an object, and link that"))
    }

    fn link(units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
        link::link(units, linker)
    }

    fn functions<'a>(
        module: &'a Module,
        _: &Settings,
    ) -> Vec<(FunctionId, Option<String>, &'a [u8])> {
        module
            .numbered_functions()
            .map(|(id, function)| (id, None, &function.code[..]))
            .collect()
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

    fn generate(rng: &mut fastrand::Rng, request: Request, settings: &Settings) -> Generated {
        generate::generate(rng, request, settings.portable)
    }
}
