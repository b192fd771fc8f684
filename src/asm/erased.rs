//! [`Assemble`] with its types hidden, so that shared code is compiled once and not per format.

use super::{Assemble, Context, Correction, FinishedFunction, Slip, Vocabulary};
use crate::diagnostic::{RawDiagnostic, Result};
use crate::link::AnyModule;
use crate::settings::{Settings, TargetInfo};
use crate::syntax::Operands;

/// The assemblers that a source may choose from with `.target`.
pub(crate) trait Assemblers: Sync {
    fn targets(&self) -> Vec<TargetInfo>;
    fn vocabulary(&self, settings: &Settings) -> &'static Vocabulary;
    fn assembler(&self, settings: &Settings) -> Box<dyn AnyAssembler>;
}

/// The assembler of any format. Its methods are those of [`Assemble`], and `directive` runs a row
/// of [`Assemble::DIRECTIVES`].
pub(crate) trait AnyAssembler {
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()>;
    fn directive(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()>;
    fn correct(
        &mut self,
        slip: &Slip,
        error: &RawDiagnostic,
        cx: &mut Context,
    ) -> Option<Correction>;
    fn data(&mut self, bytes: &[u8], cx: &mut Context) -> Result<()>;
    fn end(
        &mut self,
        opener: &'static str,
        code: Option<FinishedFunction>,
        cx: &mut Context,
    ) -> Result<()>;
    fn finish(self: Box<Self>, cx: &mut Context) -> AnyModule;
}

impl<A: Assemble<Module: Send + Sync + 'static>> AnyAssembler for A {
    fn instruction(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        Assemble::instruction(self, row, operands, cx)
    }

    fn directive(&mut self, row: usize, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        (A::DIRECTIVES[row].run)(self, operands, cx)
    }

    fn correct(
        &mut self,
        slip: &Slip,
        error: &RawDiagnostic,
        cx: &mut Context,
    ) -> Option<Correction> {
        Assemble::correct(self, slip, error, cx)
    }

    fn data(&mut self, bytes: &[u8], cx: &mut Context) -> Result<()> {
        Assemble::data(self, bytes, cx)
    }

    fn end(
        &mut self,
        opener: &'static str,
        code: Option<FinishedFunction>,
        cx: &mut Context,
    ) -> Result<()> {
        Assemble::end(self, opener, code, cx)
    }

    fn finish(self: Box<Self>, cx: &mut Context) -> AnyModule {
        Box::new(Assemble::finish(*self, cx))
    }
}
