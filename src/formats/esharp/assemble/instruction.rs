//! Encoding one instruction by its row in the table.

use super::Assembler;
use super::constants::Reference;
use super::relocate::CodeReloc;
use crate::asm::Context;
use crate::diagnostic::Result;
use crate::formats::esharp::isa::{Opcode, OperandKind, Row};
use crate::formats::esharp::module::INDEX_SIZE;
use crate::formats::esharp::types::TypeFlags;
use crate::syntax::{Expr, Operands};

impl Assembler {
    #[inline]
    pub(super) fn encode_instruction(
        &mut self,
        row: &Row,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        cx.body.bytes().push(row.opcode as u8);

        for kind in row.operands {
            match kind {
                OperandKind::Type(_) => self.encode_type(operands.next("a type")?, cx)?,
                OperandKind::Local => {
                    let local = self.frame.resolve(operands.next("a local")?, cx)?;
                    cx.body.bytes().push(local);
                }
                OperandKind::Function => {
                    let expr = operands.next("a function")?;
                    let name = self.constants.read_callee(expr, cx)?;
                    self.encode_index(name, cx);
                }
                OperandKind::Constant => {
                    let value = self.constants.read_value(operands.next("a value")?, cx)?;
                    self.encode_index(value, cx);
                }
            }
        }

        if row.opcode == Opcode::Pop {
            self.frame.add_local(operands.optional())?;
        } else if row.opcode.is_return() {
            cx.body.end_flow();
        }
        Ok(())
    }

    #[inline]
    fn encode_type(&mut self, expr: Expr, cx: &mut Context) -> Result<()> {
        // Nearly every type in code is one word, and so one byte.
        if let Some(flags) = expr.word().and_then(TypeFlags::from_word) {
            cx.body.bytes().push(flags.0);
            return Ok(());
        }

        let pending = self.constants.read_type(expr, cx)?;
        cx.body.bytes().extend_from_slice(pending.ty.view().bytes());
        if let Some(name) = pending.name {
            self.add_code_reloc(name, cx);
        }
        Ok(())
    }

    #[inline]
    fn encode_index(&mut self, reference: Reference, cx: &mut Context) {
        cx.body.bytes().extend_from_slice(&[0; INDEX_SIZE]);
        self.add_code_reloc(reference, cx);
    }

    /// Notes that the code so far ends in a placeholder for the index of `reference`.
    #[inline]
    fn add_code_reloc(&mut self, reference: Reference, cx: &mut Context) {
        // There are no jumps whose size could change, so a position in the buffer is final.
        let position = cx.body.bytes().len() - INDEX_SIZE;
        self.code_relocs.push(CodeReloc {
            position: position as u32,
            reference,
        });
    }
}
