//! micro-wibble: a stack machine on untyped words, with a collected heap and a pool of untyped
//! entries. The `mwrt` profile is the same machine with a flat pool.

mod analysis;
mod assemble;
mod decode;
mod dialect;
mod encode;
mod generate;
mod host;
mod isa;
mod layout;
mod link;
mod module;
mod print;
mod reloc;
mod varint;
mod verify;
mod vm;
mod wording;

use self::analysis::PoolClassification;
use self::dialect::Dialect;
use self::module::Module;
use super::{Format, Verifier};
use crate::asm::InstructionInfo;
use crate::binary::Reader;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::generate::{Generated, Request};
use crate::link::{Linked, Linker, Symbols, Unit};
use crate::print::{Listing, PrintRequest};
use crate::settings::{EntrySymbol, FormatInfo, FormatOption, Profile, Settings};
use crate::source::Span;
use crate::vm::{Host, Termination};

pub(super) struct Wibble;

impl Format for Wibble {
    type Module = Module;
    type Assembler = assemble::Assembler;

    const INFO: FormatInfo = FormatInfo {
        profiles: &[
            Profile {
                name: "wibble",
                extension: "mw",
            },
            dialect::MWRT,
        ],
        magic: module::MAGIC,
        entry: EntrySymbol {
            kind: ItemKind::Name,
            name: "main",
        },
        options: &[FormatOption::WORD_SIZE, FormatOption::PORTABLE],
        prints_exactly: true,
        entry_rule: reloc::ENTRY_RULE,
        wording: wording::wording,
        global_kind: Some(ItemKind::Global),
        ..FormatInfo::DEFAULT
    };

    #[cfg(test)]
    const NEUTRAL_EDITS: crate::generate::NeutralEdits = generate::edits::EDITS;

    fn instructions() -> Vec<InstructionInfo> {
        isa::TABLE.iter().map(isa::Row::info).collect()
    }

    fn unnamed_function(module: &Module, function: FunctionId) -> String {
        if module.is_main(function) {
            Self::INFO.entry.name.to_owned()
        } else {
            format!("f{}", function.0)
        }
    }

    fn decode(reader: &mut Reader, settings: &Settings) -> Result<Module> {
        decode::decode(reader, Dialect::of(settings))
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

    fn symbols(module: &Module, _: &Settings, _: Span) -> Result<Symbols> {
        if module.dialect.is_mwrt {
            let message =
                "a finished `mwrt` file does not show where its items are, so it cannot be linked";
            return Err(RawDiagnostic::new(Code::Unsupported, message)
                .help("use `-c` to assemble its source to an object, and link that"));
        }
        Ok(Symbols::default())
    }

    fn link(units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
        link::link(units, linker)
    }

    fn functions<'a>(
        module: &'a Module,
        _: &Settings,
    ) -> Vec<(FunctionId, Option<String>, &'a [u8])> {
        let debug = DebugInfo::default();
        let pool = PoolClassification::of(module, &debug);
        pool.items
            .iter()
            .filter_map(|item| item.function(module))
            .map(|function| (function.id, None, function.code))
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
        generate::generate(rng, request, settings)
    }
}
