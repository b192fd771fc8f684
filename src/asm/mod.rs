//! What assemblers share. A target supplies an [`Assemble`] with its tables; blocks, labels, jump
//! sizing, line tables and raw bytes are handled here.

mod blocks;
mod body;
mod buffer;
mod context;
mod erased;
mod jump;
mod labels;
mod layout;
mod locals;
mod pool;
mod rewrite;
mod sizing;
mod slip;
mod source;
mod statement;
mod target;
mod vocabulary;

pub(crate) use body::{Body, FinishedFunction, LineTables};
pub(crate) use context::Context;
pub(crate) use erased::{AnyAssembler, Assemblers};
pub(crate) use jump::{JumpForm, JumpStyle};
pub(crate) use layout::LayoutBlock;
pub(crate) use locals::Locals;
pub(crate) use pool::Pool;
pub(crate) use rewrite::{Rewriter, Rewritten};
pub(crate) use slip::{Correction, Slip, bare_index, offer_raw_index, read_function_name};
pub(crate) use source::{Assembled, Hints, LineObserver, SourceInput, assemble, assemble_observed};
pub(crate) use vocabulary::{
    Defines, Directive, DirectiveInfo, IN_CODE, InstructionInfo, Opens, TOP, Vocabulary, Word,
};

use crate::diagnostic::{RawDiagnostic, Result};
use crate::settings::Settings;
use crate::syntax::Operands;

/// One target's assembler for one source. It sees only statements that parse, whose word is in its
/// tables, and that stand in a block that allows them. Operands it does not take are reported.
pub(crate) trait Assemble: Sized + 'static {
    type Module;

    /// The target's own directives, each with the function that assembles it.
    const DIRECTIVES: &'static [Directive<Self>];

    fn new(settings: &Settings) -> Self;

    /// Appends an instruction to `cx.body`. `row` is its place in
    /// [`Format::instructions`](crate::formats::Format::instructions).
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()>;

    /// Returns what to write for an instruction that has just failed with `error`, if its operands
    /// show what was meant.
    fn correct(
        &mut self,
        slip: &Slip,
        error: &RawDiagnostic,
        cx: &mut Context,
    ) -> Option<Correction>;

    /// Takes the bytes of `.byte` or `.incbin` in a block that [`Opens::Data`]. In code, bytes go
    /// to the body without asking.
    fn data(&mut self, bytes: &[u8], cx: &mut Context) -> Result<()>;

    /// Closes the block that the directive named `opener` opened without an error.
    /// `code` is there if it [`Opens::Code`].
    fn end(
        &mut self,
        opener: &'static str,
        code: Option<FinishedFunction>,
        cx: &mut Context,
    ) -> Result<()>;

    /// Called at the end of the source, after errors too, with every block closed.
    fn finish(self, cx: &mut Context) -> Self::Module;
}
