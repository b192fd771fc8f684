//! Wickit: a stack machine of objects with named properties, whose files declare structural types.

mod aliases;
mod assemble;
mod decode;
mod encode;
mod generate;
mod host;
mod isa;
mod keywords;
mod link;
mod module;
mod print;
mod reloc;
mod relocatable;
mod scopes;
mod utf16;
mod verify;
mod vm;
mod wording;

use self::module::Module;
use super::{Format, Verifier};
use crate::asm::InstructionInfo;
use crate::binary::Reader;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::Result;
use crate::generate::{Generated, Request};
use crate::link::{Key, Linked, Linker, Symbols, Unit};
use crate::print::{Listing, PrintRequest};
use crate::settings::{EntrySymbol, FormatInfo, FormatOption, Profile, Settings};
use crate::source::Span;
use crate::vm::{Host, Termination};

/// The static property that is called after the initialiser, unless another is asked for.
const ENTRY: &str = "main";

pub(super) struct Wickit;

impl Format for Wickit {
    type Module = Module;
    type Assembler = assemble::Assembler;

    const INFO: FormatInfo = FormatInfo {
        profiles: &[Profile {
            name: "wickit",
            extension: "opp",
        }],
        magic: module::MAGIC,
        entry: EntrySymbol {
            kind: ItemKind::Name,
            name: ENTRY,
        },
        options: &[FormatOption::ENTRY],
        type_marks: true,
        local_names_clash: true,
        libraries_first: true,
        wording: |idea, _| wording::wording(idea),
        global_kind: Some(ItemKind::Name),
        built_in_names: host::built_in_names,
        is_built_in_property: |name| vm::BuiltIn::all().any(|own| own.name().as_bytes() == name),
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

    fn symbols(module: &Module, _: &Settings, whole: Span) -> Result<Symbols> {
        Ok(link::symbols::of_binary(module, whole))
    }

    fn looked_up_names(module: &Module) -> Vec<Key> {
        link::properties::reached_paths(module)
    }

    fn link(units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
        link::link(units, linker)
    }

    fn functions<'a>(
        module: &'a Module,
        _: &Settings,
    ) -> Vec<(FunctionId, Option<String>, &'a [u8])> {
        print::functions(module)
    }

    fn unnamed_function(_: &Module, function: FunctionId) -> String {
        format!("f{}", function.0)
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
