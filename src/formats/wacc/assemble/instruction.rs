//! Encoding one instruction by its row in the table.

use byteorder::LE;

use super::{Assembler, Reference, raw_number};
use crate::asm::Context;
use crate::binary::Put;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wacc::isa::{JUMP, Kind, MAX_SIZE, Row, join_field};
use crate::formats::wacc::reloc::{Task, member};
use crate::link::{Reloc, SymbolId};
use crate::syntax::{Expr, Form, Name, Operands, Value};

const LAST_SHORT: u32 = u16::MAX as u32;

impl Assembler {
    #[inline]
    pub(super) fn encode(
        &mut self,
        row: &Row,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let mut bytes = [0; MAX_SIZE];
        bytes[0] = row.op as u8;
        if row.op.ends_flow() {
            cx.body.end_flow();
        }
        for operand in row.operands {
            let expr = operands.next(operand.kind.wanted())?;
            let value = match operand.kind {
                Kind::Dest | Kind::Source => self.register(expr, cx)?,
                Kind::Target => {
                    cx.body.bytes().extend_from_slice(&bytes[..operand.at]);
                    return cx.jump(expr, &JUMP, 0);
                }
                kind => self.operand(kind, expr, operands, cx)?,
            };
            operand.write(&mut bytes, value);
        }
        if row.op.is_call() {
            let too_many =
                |_| RawDiagnostic::new(Code::Limit, "a call can pass at most 255 arguments");
            bytes[1] = u8::try_from(operands.remaining()).map_err(too_many)?;
        }
        // Copying a fixed size and cutting it back is faster than copying a variable one.
        let code = cx.body.bytes();
        code.extend_from_slice(&bytes);
        code.truncate(code.len() - (MAX_SIZE - row.size));
        while let Some(argument) = row.op.is_call().then(|| operands.optional()).flatten() {
            let register = self.register(argument, cx)?;
            cx.body.bytes().put_u16::<LE>(register as u16);
        }
        Ok(())
    }

    #[inline(always)]
    fn register(&mut self, expr: Expr, cx: &Context) -> Result<u32> {
        let number = cx.register(expr, LAST_SHORT)?;
        self.function.registers = self.function.registers.max(number + 1);
        Ok(number)
    }

    /// Any operand but a register or a label.
    #[inline]
    fn operand(
        &mut self,
        kind: Kind,
        expr: Expr,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<u32> {
        match kind {
            Kind::Value => cx.bits(expr, 32).map(|bits| bits as u32),
            Kind::Variable => self.function.variables.resolve(expr, cx),
            Kind::Argument => self.function.arguments.resolve(expr, cx),
            Kind::Function => reference(expr, ItemKind::Function, u32::MAX, cx),
            Kind::Class => reference(expr, ItemKind::Class, LAST_SHORT, cx),
            Kind::String => self.string_operand(expr, cx),
            Kind::Width => cx.int_in(expr, 0..=u8::MAX.into(), kind.wanted()),
            Kind::Slot => match expr.name() {
                Some(name) => Ok(class_member(&name, cx)),
                None => raw_number(expr, LAST_SHORT, kind.wanted(), cx),
            },
            Kind::Field => match (operands.optional(), expr.name()) {
                (Some(number), _) => {
                    let class = reference(expr, ItemKind::Class, LAST_SHORT, cx)?;
                    Ok(join_field(
                        class as usize,
                        raw_number(number, LAST_SHORT, "a field's number", cx)? as usize,
                    ))
                }
                (None, Some(name)) if name.segments().len() > 1 => Ok(class_member(&name, cx)),
                (None, _) => Err(expr.expected(kind.wanted())),
            },
            _ => cx.int_in(expr, 0..=u32::MAX, kind.wanted()),
        }
    }

    /// Each literal gets an entry of its own, as from the original compiler.
    fn string_operand(&mut self, expr: Expr, cx: &mut Context) -> Result<u32> {
        if matches!(expr.form(), Form::Index(_)) || cx.symbol_name(expr).is_some() {
            return reference(expr, ItemKind::String, u32::MAX, cx);
        }
        let Value::Str(text) = cx.value(expr)? else {
            return cx.int_in(expr, 0..=u32::MAX, "a string");
        };
        self.module.strings.push(text.to_vec());
        cx.body
            .add_reloc(Task::Operand.reloc(SymbolId::NONE, expr.span()));
        Ok(self.module.strings.len() as u32 - 1)
    }
}

#[inline]
fn reference(expr: Expr, kind: ItemKind, last: u32, cx: &mut Context) -> Result<u32> {
    let Reference { symbol, number } = Reference::read(expr, kind, last, cx)?;
    if symbol != SymbolId::NONE {
        cx.body.add_reloc(Task::Operand.reloc(symbol, expr.span()));
    }
    Ok(number)
}

/// `Class.member`, or a bare `member`. Returns the placeholder.
fn class_member(name: &Name, cx: &mut Context) -> u32 {
    let last = name.segments().pop().unwrap_or_default();
    let class = name
        .len()
        .checked_sub(last.len() + 1)
        .map(|end| cx.symbols.refer(ItemKind::Class, &name[..end], name.span));
    cx.body.add_reloc(Reloc {
        member: member(&last),
        ..Task::Operand.reloc(class.unwrap_or(SymbolId::NONE), name.span)
    });
    0
}
