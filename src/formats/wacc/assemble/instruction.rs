//! Encoding one instruction by its row in the table.

use byteorder::LE;

use super::Assembler;
use super::reference::{Reference, raw_number, warn_of_bare_index};
use crate::asm::Context;
use crate::binary::Put;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wacc::isa::{
    ARGUMENT_COUNT_OFFSET, FieldRef, JUMP, MAX_SIZE, OperandKind, Row,
};
use crate::formats::wacc::reloc::RelocKind;
use crate::link::SymbolId;
use crate::syntax::{Expr, Form, Name, Operands, Value};

/// The highest number of a register, class, field or vtable slot.
const LAST_U16: u32 = u16::MAX as u32;

/// What an operand holds until the linker fills it in.
const PLACEHOLDER: u32 = 0;

impl Assembler {
    #[inline]
    pub(super) fn encode_instruction(
        &mut self,
        row: &Row,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        if row.opcode.ends_flow() {
            cx.body.end_flow();
        }

        let mut bytes = [0; MAX_SIZE];
        bytes[0] = row.opcode as u8;
        for operand in row.operands {
            let expr = operands.next(operand.kind.description())?;
            let value = match operand.kind {
                OperandKind::Dest | OperandKind::Source => self.register(expr, cx)?,
                OperandKind::Target => {
                    // A label is always last, and the body writes it once its position is known.
                    cx.body.bytes().extend_from_slice(&bytes[..operand.offset]);
                    return cx.jump(expr, &JUMP, 0);
                }
                kind => self.other_operand(kind, expr, operands, cx)?,
            };
            operand.write(&mut bytes, value);
        }

        if row.opcode.is_call() {
            let Ok(count) = u8::try_from(operands.remaining()) else {
                let message = "a call can pass at most 255 arguments";
                return Err(RawDiagnostic::new(Code::Limit, message));
            };
            bytes[ARGUMENT_COUNT_OFFSET] = count;
        }

        // Copying a fixed size and cutting it back is faster than copying a variable one.
        let code = cx.body.bytes();
        let end = code.len() + row.size;
        code.extend_from_slice(&bytes);
        code.truncate(end);

        if row.opcode.is_call() {
            while let Some(argument) = operands.optional() {
                let register = self.register(argument, cx)?;
                cx.body.bytes().put_u16::<LE>(register as u16);
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn register(&mut self, expr: Expr, cx: &Context) -> Result<u32> {
        let number = cx.register(expr, LAST_U16)?;
        self.function.register_count = self.function.register_count.max(number + 1);
        Ok(number)
    }

    /// Returns the value of any operand but a register or a label.
    #[inline]
    fn other_operand(
        &mut self,
        kind: OperandKind,
        expr: Expr,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<u32> {
        match kind {
            OperandKind::Value => Ok(cx.bits(expr, 32)? as u32),
            OperandKind::Variable => self.function.variables.resolve(expr, cx),
            OperandKind::Argument => self.function.arguments.resolve(expr, cx),
            OperandKind::Function => reference_operand(expr, ItemKind::Function, u32::MAX, cx),
            OperandKind::Class => reference_operand(expr, ItemKind::Class, LAST_U16, cx),
            OperandKind::String => self.string_operand(expr, cx),
            OperandKind::Field => field_operand(expr, operands.optional(), cx),
            OperandKind::Slot => match expr.name() {
                Some(name) => Ok(member_operand(&name, cx)),
                None => raw_number(expr, LAST_U16, kind.description(), cx),
            },
            // Any byte can be written, and the verifier refuses all but 1 and 4.
            OperandKind::Width => cx.int_in(expr, 0..=u8::MAX.into(), kind.description()),
            _ => cx.int_in(expr, 0..=u32::MAX, kind.description()),
        }
    }

    fn string_operand(&mut self, expr: Expr, cx: &mut Context) -> Result<u32> {
        let is_reference = matches!(expr.form(), Form::Index(_)) || cx.symbol_name(expr).is_some();
        if is_reference {
            return reference_operand(expr, ItemKind::String, u32::MAX, cx);
        }
        let Value::Str(text) = cx.value(expr)? else {
            let index = cx.int_in(expr, 0..=u32::MAX, "a string")?;
            warn_of_bare_index(expr, "a string", cx);
            return Ok(index);
        };

        // Each literal gets an entry of its own, as it does from the original compiler.
        let index = self.module.strings.len() as u32;
        self.module.strings.push(text.to_vec());
        cx.body
            .add_reloc(RelocKind::Operand.reloc(SymbolId::NONE, expr.span()));
        Ok(index)
    }
}

#[inline]
fn reference_operand(expr: Expr, kind: ItemKind, last: u32, cx: &mut Context) -> Result<u32> {
    let reference = Reference::read(expr, kind, last, cx)?;
    if reference.is_named() {
        cx.body
            .add_reloc(RelocKind::Operand.reloc(reference.symbol, expr.span()));
    }
    Ok(reference.number)
}

/// A field is written as `Class.field`, or as two operands: a class and the field's number.
fn field_operand(first: Expr, second: Option<Expr>, cx: &mut Context) -> Result<u32> {
    if let Some(number) = second {
        let field = FieldRef {
            class: reference_operand(first, ItemKind::Class, LAST_U16, cx)? as usize,
            field: raw_number(number, LAST_U16, "a field's number", cx)? as usize,
        };
        return Ok(field.to_operand());
    }

    match first.name() {
        Some(name) if name.segments().len() > 1 => Ok(member_operand(&name, cx)),
        _ => Err(first.expected(OperandKind::Field.description())),
    }
}

/// Leaves `Class.member`, or a bare `member`, to the linker.
fn member_operand(name: &Name, cx: &mut Context) -> u32 {
    let member = name.segments().pop().unwrap_or_default();
    let class = match name.len().checked_sub(member.len() + 1) {
        Some(dot) => cx.symbols.refer(ItemKind::Class, &name[..dot], name.span),
        None => SymbolId::NONE,
    };

    cx.body
        .add_reloc(RelocKind::Operand.reloc_with_member(class, &member, name.span));
    PLACEHOLDER
}
