//! What a format must supply.

use std::ops::ControlFlow;

use crate::asm::{Assemble, InstructionInfo};
use crate::binary::Reader;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::diagnostic::{DiagnosticSink, Missing, RawDiagnostic, Result};
use crate::generate::{Generated, Request};
use crate::link::{Key, Linked, Linker, Symbols, Unit, UnitRef};
use crate::print::{Listing, PrintRequest};
use crate::settings::{FormatInfo, Settings};
use crate::source::Span;
use crate::threads;
use crate::vm::{Host, Termination};

/// How much of a program a module must be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Completeness {
    /// An object, or a source looked at alone: imports may be open, and anything missing.
    Part,
    /// A whole file, whose imports may be open.
    Open,
    /// Every import is resolved, but there need be no entry point.
    Closed,
    /// It is about to run.
    Runnable,
}

/// What a format is given to verify a module with.
pub(crate) struct Verifier<'a> {
    pub settings: Settings,
    pub completeness: Completeness,
    /// The function that the program is asked to start at, if that is not the usual one.
    pub entry: Option<&'a str>,
    /// For names in messages, and to skip open imports. It is empty for a bare binary.
    pub debug: &'a DebugInfo,
    /// Report every independent fault, at a [`CodePlace`] or an [`Item`](crate::debug_info::Item),
    /// and stop once it [is full](DiagnosticSink::is_full).
    pub sink: &'a mut DiagnosticSink,
}

impl Verifier<'_> {
    /// Does as `check(items, self)` would, on several cores. `bytes` is the size of the items' code.
    /// What `check` reports of one item must not depend on the others, and it must start on no item
    /// once the sink is full.
    pub(crate) fn check_in_batches<Item: Sync>(
        &mut self,
        items: &[Item],
        bytes: usize,
        check: impl Fn(&[Item], &mut Verifier) + Sync,
    ) {
        if !threads::worth_sharing(bytes) {
            return check(items, self);
        }

        let Verifier {
            settings,
            completeness,
            entry,
            debug,
            ..
        } = *self;
        let empty_sink = self.sink.fork();
        let if_faulty = |(): &mut (), batch| {
            let sink = &mut empty_sink.fork();
            let mut trial = Verifier {
                settings,
                completeness,
                entry,
                debug,
                sink,
            };
            check(batch, &mut trial);
            (!sink.is_empty()).then_some(batch)
        };

        // What a sink keeps depends on what it holds, so a batch that has something to report is
        // checked again in its turn.
        threads::for_each_batch(items, bytes, &mut (), if_faulty, |faulty| {
            if let Some(batch) = faulty {
                check(batch, self);
                if self.sink.is_full() {
                    return ControlFlow::Break(());
                }
            }
            ControlFlow::Continue(())
        });
    }
}

/// One bytecode format: its file, its assembler, its linker and its VM.
pub(crate) trait Format: 'static {
    /// Everything that a file holds, so that `encode(decode(bytes))` is `bytes`. Decoding accepts
    /// whatever this can hold, and leaves the rest to the verifier.
    type Module: Send + Sync + 'static;
    type Assembler: Assemble<Module = Self::Module>;

    /// The facts about the format that shared code needs.
    const INFO: FormatInfo;

    /// Edits that change nothing that a generated program does.
    #[cfg(test)]
    const NEUTRAL_EDITS: crate::generate::NeutralEdits;

    /// The instruction table in words. A row's place here is its number for the assembler.
    fn instructions() -> Vec<InstructionInfo>;

    /// What `dis` calls a function that has no name, so that other tools can call it the same.
    fn unnamed_function(_module: &Self::Module, function: FunctionId) -> String {
        format!("#{}", function.0)
    }

    /// Reads a whole file. An error gives the offset of the byte at fault.
    fn decode(reader: &mut Reader, settings: &Settings) -> Result<Self::Module>;

    /// Returns the file for a module.
    fn encode(module: &Self::Module) -> Result<Vec<u8>>;

    /// Reports each rule of the format that the module breaks.
    fn verify(module: &Self::Module, verifier: &mut Verifier);

    /// Writes the source that follows the `.target` line: for the same bytes, unless the request is
    /// for tidy text. It must cope with any module that decodes, and with debug information or
    /// symbols that do not fit the module.
    fn print(module: &Self::Module, request: &PrintRequest, out: &mut Listing) -> Result<()>;

    /// What a finished binary defines and imports, when it is linked with other inputs. Give every
    /// symbol the span `whole`.
    fn symbols(module: &Self::Module, settings: &Settings, whole: Span) -> Result<Symbols>;

    /// Returns the symbols by which each unit of a link is matched with the others, if their own
    /// names do not tell all definitions apart. It is asked before archive members are chosen.
    fn exact_symbols(_units: &[UnitRef<Self::Module>]) -> Option<Vec<Symbols>> {
        None
    }

    /// Adds to the error for an undefined name what only the format can tell from its modules.
    fn explain_undefined(
        error: RawDiagnostic,
        _missing: &Missing,
        _used: Span,
        _units: &[UnitRef<Self::Module>],
    ) -> RawDiagnostic {
        error
    }

    /// Names that a module's code looks up as it runs, and that have no symbols. An archive is
    /// searched for them too, but they need not be found.
    fn looked_up_names(_module: &Self::Module) -> Vec<Key> {
        Vec::new()
    }

    /// Merges units, of which there is at least one; a lone one stays as it is, `--gc` aside. This
    /// is called after errors too, to find more undefined names, and must not trust its input.
    fn link(units: Vec<Unit<Self::Module>>, linker: &mut Linker) -> Result<Linked<Self::Module>>;

    /// The code of every function, with its name if the file holds one.
    fn functions<'a>(
        module: &'a Self::Module,
        settings: &Settings,
    ) -> Vec<(FunctionId, Option<String>, &'a [u8])>;

    /// Makes a function that gives any instruction of `module` as one line of source, for traces.
    fn describer<'a>(
        module: &'a Self::Module,
        settings: &Settings,
        debug: &'a DebugInfo,
    ) -> Box<dyn Fn(CodePlace) -> String + 'a>;

    /// Runs a module that has verified as [`Completeness::Runnable`].
    fn run(module: &Self::Module, host: &mut Host) -> Termination;

    /// A program that verifies, reads no more than empty input gives, and prints what it computes.
    /// It ends in a trap only if `request` asks for one.
    fn generate(rng: &mut fastrand::Rng, request: Request, settings: &Settings) -> Generated;
}
