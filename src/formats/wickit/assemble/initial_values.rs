//! Warnings for static properties that do not start with the value that their source suggests.

use super::Assembler;
use super::initialiser::{Push, StaticValue};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::formats::wickit::aliases::AliasCheck;
use crate::formats::wickit::module::ConstId;
use crate::formats::wickit::reloc::Reloc;
use crate::source::Span;

impl Assembler {
    /// Warns of each number whose declared type is an alias for another type than its own. A
    /// literal is read before the aliases are known, so it cannot take their type.
    pub(super) fn check_aliased_numbers(&self, sink: &mut DiagnosticSink) {
        let module = self.module();
        let mut aliases = AliasCheck::new(module);

        for &StaticValue { property, value } in &self.initial_values {
            if let Push::Constant(value) = value
                && let Some(mismatch) = aliases.find_mismatch(property, value)
            {
                let span = self.constants.output.debug.span(property.item());
                sink.warn(mismatch.warning(module).at(span.unwrap_or(Span::NONE)));
            }
        }
    }

    /// Warns if `.header init=` leaves out the initialiser that the assembler has written, and
    /// nothing else calls that. `stated` is the operand of `init=`.
    pub(super) fn check_displaced_initialiser(&self, stated: ConstId, sink: &mut DiagnosticSink) {
        let constants = &self.constants;
        let displaced = self.module().initialiser;
        let is_function = self.module().code(constants.resolve(stated)).is_some();
        if !displaced.is_given() || !is_function {
            return;
        }

        let functions = self.module().constant_ids();
        let relocs = functions.flat_map(|id| constants.output.relocs(id));
        let mut uses = relocs.filter_map(Reloc::constant).chain([stated]);
        if uses.any(|id| constants.resolve(id) == displaced) {
            return;
        }

        let message = "with this initialiser, no `.func` or `.global` gets its value";
        sink.warn(
            RawDiagnostic::new(Code::InitialValue, message)
                .at(constants.span(stated))
                .help("make it an `.init` block, or have it run `const #.init` and `invoke`"),
        );
    }
}
