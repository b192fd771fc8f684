//! E#: a typed stack machine with calls by name, and no branch.
//!
//! This is the smallest format, and a good one to read first. Start with `isa/table.rs`, `types`
//! and `module`, which say what a file holds. `decode` and `encode` turn that into bytes and back,
//! and each method of the [`Format`] below leads to one further phase.
//!
//! One fact shapes every phase: a file refers to a class, a function or a value only by an index
//! into its table of constants. `reloc` finds those indices, and `intern` says which of them mean
//! the same.

mod assemble;
mod decode;
mod encode;
mod generate;
mod host;
mod intern;
mod isa;
mod link;
mod module;
mod print;
mod reloc;
mod types;
mod verify;
mod vm;
mod wording;

use self::module::Module;
use self::print::Describer;
use super::{Format, Verifier};
use crate::asm::InstructionInfo;
use crate::binary::Reader;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::Result;
use crate::generate::{Generated, Request};
use crate::link::{Linked, Linker, Symbols, Unit};
use crate::print::{Listing, PrintRequest};
use crate::settings::{FormatInfo, Profile, Settings};
use crate::source::Span;
use crate::vm::{Host, Termination};

pub(super) struct Esharp;

impl Format for Esharp {
    type Module = Module;
    type Assembler = assemble::Assembler;

    const INFO: FormatInfo = FormatInfo {
        profiles: &[Profile {
            name: "esharp",
            extension: "esbin",
        }],
        magic: module::MAGIC,
        refuses_labels: Some(isa::NO_BRANCH),
        judges_open_imports: true,
        prints_exactly: true,
        #[cfg(test)]
        has_fast_path: false,
        wording: |idea, _| wording::wording(idea),
        global_kind: Some(ItemKind::Global),
        built_in_names: host::built_in_names,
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
        encode::encode(module)
    }

    fn verify(module: &Module, verifier: &mut Verifier) {
        verify::verify(module, verifier);
    }

    fn print(module: &Module, request: &PrintRequest, out: &mut Listing) -> Result<()> {
        print::print(module, request, out);
        Ok(())
    }

    fn symbols(module: &Module, _: &Settings, whole_file: Span) -> Result<Symbols> {
        let mut symbols = Symbols::default();
        link::add_symbols(module, &mut symbols, |_| whole_file);
        Ok(symbols)
    }

    fn link(units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
        link::link(units, linker)
    }

    fn functions<'a>(
        module: &'a Module,
        _: &Settings,
    ) -> Vec<(FunctionId, Option<String>, &'a [u8])> {
        let describer = Describer::new(module);
        module
            .numbered_functions()
            .map(|(id, function)| (id, Some(describer.name(function.name)), &function.code[..]))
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

    fn generate(rng: &mut fastrand::Rng, request: Request, _: &Settings) -> Generated {
        generate::generate(rng, request)
    }
}
