//! Encoding one instruction, as far as that can be done before constants have their indices.

use super::Assembler;
use super::literal::read_immediate;
use crate::asm::{Context, JumpForm, JumpStyle};
use crate::diagnostic::Result;
use crate::formats::wickit::isa::{Opcode, OperandKind, Row, Width};
use crate::formats::wickit::module::ConstId;
use crate::formats::wickit::reloc::{Reloc, RelocKind};
use crate::syntax::{Expr, Form, Operands};

const TARGET_SIZE: u8 = 4;

/// No jump can be sized before the constants have their indices. Until then each holds the position
/// of its label in [`TARGET_SIZE`] bytes.
static PROVISIONAL_JUMP: JumpStyle = JumpStyle {
    relative: false,
    forms: &[JumpForm {
        bytes: TARGET_SIZE,
        min: 0,
        max: u32::MAX as i64,
    }],
    write: |out, position, _| out.extend((position as u32).to_le_bytes()),
};

/// The relocations of a function that is still being read.
#[derive(Default)]
pub(super) struct CodeRelocs {
    list: Vec<Reloc>,
    jump_count: u32,
}

impl CodeRelocs {
    /// Where the next instruction will be once the function has ended.
    #[inline]
    fn next_position(&self, cx: &mut Context) -> u32 {
        // The body's bytes lack the operands of jumps until its labels are resolved.
        cx.body.bytes().len() as u32 + self.jump_count * u32::from(TARGET_SIZE)
    }

    /// Appends an instruction whose operand is a constant. Only its opcode takes room for now.
    #[inline]
    pub(super) fn emit_with_constant(
        &mut self,
        opcode: Opcode,
        id: ConstId,
        min_width: Width,
        cx: &mut Context,
    ) {
        self.list.push(Reloc {
            position: self.next_position(cx),
            length: 1,
            min_width,
            kind: RelocKind::Constant(opcode, id),
        });
        cx.body.bytes().push(opcode as u8);
    }

    #[inline]
    fn emit_jump(
        &mut self,
        opcode: Opcode,
        label: Expr,
        min_width: Width,
        cx: &mut Context,
    ) -> Result<()> {
        let position = self.next_position(cx);
        cx.body.bytes().push(opcode as u8);
        cx.jump(label, &PROVISIONAL_JUMP, 0)?;

        self.list.push(Reloc {
            position,
            length: 1 + TARGET_SIZE,
            min_width,
            kind: RelocKind::Jump(opcode, 0),
        });
        self.jump_count += 1;
        Ok(())
    }

    /// Reads the target of each jump back from the function's `code`, and returns the relocations.
    pub(super) fn finish(mut self, code: &[u8]) -> Vec<Reloc> {
        for reloc in &mut self.list {
            if let RelocKind::Jump(_, target) = &mut reloc.kind {
                let operand = code[reloc.position as usize + 1..].first_chunk();
                *target = operand.map_or(0, |&bytes| u32::from_le_bytes(bytes));
            }
        }
        self.list
    }
}

impl Assembler {
    #[inline]
    pub(super) fn encode_instruction(
        &mut self,
        row: &Row,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let opcode = row.opcode;
        if opcode.ends_flow() {
            cx.body.end_flow();
        }
        if row.operand == OperandKind::None {
            cx.body.bytes().push(opcode as u8);
            return Ok(());
        }

        let expr = operands.next(row.operand.description())?;
        let has_wide_flag = row.operand.can_be_wide() && operands.flag("wide");
        let min_width = if has_wide_flag {
            Width::Wide
        } else {
            row.width
        };

        let value = match row.operand {
            OperandKind::Local => self.function().read_local(expr, cx)? as i32,
            OperandKind::Integer(_) | OperandKind::Character => read_immediate(opcode, expr, cx)?,
            OperandKind::Target => match expr.form() {
                Form::Index(raw) => cx.int_in(raw, 0..=u16::MAX.into(), "a jump's operand")?,
                _ => {
                    return self
                        .function()
                        .relocs
                        .emit_jump(opcode, expr, min_width, cx);
                }
            },
            kind => {
                let id = self.read_constant_operand(kind, expr, operands, cx)?;
                self.function()
                    .relocs
                    .emit_with_constant(opcode, id, min_width, cx);
                return Ok(());
            }
        };
        opcode.write(value, min_width, cx.body.bytes());
        Ok(())
    }

    #[inline]
    fn read_constant_operand(
        &mut self,
        kind: OperandKind,
        expr: Expr,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<ConstId> {
        let first = match kind {
            OperandKind::Type => return self.read_type(expr, cx),
            OperandKind::Value => self.read_value(expr, cx)?,
            _ => self.read_name(expr, kind.description(), cx)?,
        };
        let mut id = self
            .constants
            .choose_copy(first, operands.attribute("copy"), cx)?;

        // Only a bare word can mean a named constant. In backticks, it is always a path.
        if kind == OperandKind::Value && expr.word().is_none() && expr.name().is_some() {
            id = self.constants.force_path(id, expr.span());
        }
        if kind.takes_path() {
            self.constants.use_as_path(id, expr.span());
        }
        Ok(id)
    }
}
