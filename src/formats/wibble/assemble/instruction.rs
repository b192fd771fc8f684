//! Encoding one instruction by its row in the table. An operand written as `#n` may be any number;
//! any other is held to what makes sense for it.

use super::{Assembler, integer_entry, width};
use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wibble::isa::{JUMP, Kind, Op, Row};
use crate::formats::wibble::module::{MAX_GLOBALS, MAX_SLOTS};
use crate::formats::wibble::natives::Native;
use crate::formats::wibble::reloc::Task;
use crate::formats::wibble::varint;
use crate::link::SymbolId;
use crate::syntax::{Expr, Form, Operands, Value};

/// An operand's number, and what the linker must do about it.
type Immediate = (i64, Option<(Task, SymbolId)>);

impl Assembler {
    #[inline]
    pub(super) fn encode(
        &mut self,
        row: &Row,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        if let Some(advice) = row.op.advice_for_mwrt().filter(|_| self.dialect().mwrt) {
            let message = format!("`mwrt` has no `{}` instruction", row.mnemonic);
            return Err(RawDiagnostic::new(Code::Unsupported, message).help(advice));
        }
        if row.op.ends_flow() {
            cx.body.end_flow();
        }
        let Some(&kind) = row.operands.first() else {
            cx.body.bytes().push(row.op as u8);
            return Ok(());
        };
        let expr = match kind {
            Kind::Ignored => operands.optional(),
            _ => Some(operands.next(kind.words().1)?),
        };
        let (mut values, mut mark) = ([0; 2], None);
        match expr {
            Some(label) if kind == Kind::Target => return jump(label, operands, cx),
            Some(name) if row.op == Op::Sys && operands.peek().is_none() => values = native(name)?,
            Some(first) => {
                (values[0], mark) = self.immediate(kind, first, cx)?;
                if let Some(&kind) = row.operands.get(1) {
                    values[1] = self.immediate(kind, operands.next(kind.words().1)?, cx)?.0;
                }
            }
            None => {}
        }
        let widths = widths(row.operands.len(), operands, cx)?;
        if let Some(((task, symbol), expr)) = mark.zip(expr) {
            cx.body
                .add_reloc(task.reloc(widths[0], symbol, expr.span()));
        }
        let code = cx.body.bytes();
        code.push(row.op as u8);
        varint::write_signed(code, values[0], widths[0]);
        if row.operands.len() > 1 {
            varint::write_signed(code, values[1], widths[1]);
        }
        Ok(())
    }

    #[inline]
    fn immediate(&mut self, kind: Kind, expr: Expr, cx: &mut Context) -> Result<Immediate> {
        let what = kind.words().1;
        let number = match (kind, expr.form()) {
            (_, Form::Index(raw)) => cx.int_in(raw, i64::MIN..=i64::MAX, "an operand")?,
            (Kind::Value | Kind::Constant | Kind::Integer | Kind::Global, Form::Name)
                if cx.symbol_name(expr).is_some() =>
            {
                return self.symbol(kind, expr, cx);
            }
            (Kind::Constant, _) => match cx.value(expr)? {
                Value::Str(text) => {
                    let index = self.literal(&text, expr.span())?;
                    return Ok((index, Some((Task::Index, SymbolId::NONE))));
                }
                _ => cx.int_in(expr, 0..=i32::MAX.into(), what)?,
            },
            (Kind::Integer, _) => {
                self.literal(&integer_entry(self.word(expr, cx)?), expr.span())?
            }
            (Kind::Value | Kind::Ignored, _) => self.readable(self.word(expr, cx)?, expr)?,
            (Kind::Slot, _) => {
                let last = i64::MAX >> (64 - self.dialect().word_bits());
                self.readable(cx.int_in(expr, 0..=last, what)?, expr)?
            }
            (Kind::Local, _) => self.frame.resolve(expr, cx)?,
            (Kind::Global, _) => cx.int_in(expr, 0..=MAX_GLOBALS as i64 - 1, what)?,
            (Kind::UnaryOperator | Kind::BinaryOperator, _) => self.operator(kind, expr, cx)?,
            (Kind::Size, _) => cx.int_in(expr, 0..=MAX_SLOTS, what)?,
            _ => cx.int_in(expr, 0..=255, what)?,
        };
        // A number in a flat pool is a place in the finished file, which the linker cannot follow.
        let task = match kind {
            Kind::Constant | Kind::Integer if !self.dialect().mwrt => Some(Task::Index),
            Kind::Global => Some(Task::Global),
            _ => None,
        };
        Ok((number, task.map(|task| (task, SymbolId::NONE))))
    }

    fn symbol(&self, kind: Kind, expr: Expr, cx: &mut Context) -> Result<Immediate> {
        let name = expr.expect_name("a name")?;
        let (task, space) = match kind {
            Kind::Value if self.dialect().mwrt => {
                let message = format!(
                    "in `mwrt`, `ld` takes a number, and {} is none",
                    name.ticked()
                );
                let error = RawDiagnostic::new(Code::Unsupported, message).at(name.span);
                return Err(error.help("push a function or a constant with `ldc`"));
            }
            Kind::Value => (Task::Value, ItemKind::Name),
            Kind::Global => (Task::Global, ItemKind::Global),
            _ => (Task::Index, ItemKind::Name),
        };
        Ok((0, Some((task, cx.refer(space, &name)))))
    }

    /// Refuses an immediate that the profile's own VM would misread.
    #[inline]
    fn readable(&self, value: i64, expr: Expr) -> Result<i64> {
        let range = self.dialect().portable_range();
        if !self.dialect().mwrt || range.contains(&value) {
            return Ok(value);
        }
        Err(RawDiagnostic::new(
            Code::Range,
            format!("mwrt would read {value} with the wrong sign"),
        )
        .at(expr.span())
        .label(format!("must be {} to {}", range.start(), range.end())))
    }

    #[inline]
    fn operator(&self, kind: Kind, expr: Expr, cx: &mut Context) -> Result<i64> {
        let names = || kind.operators(self.dialect());
        let word = expr.word().unwrap_or_default();
        if let Some(number) = names().position(|name| word.eq_ignore_ascii_case(name.as_bytes())) {
            return Ok(number as i64);
        }
        let Some(name) = cx.symbol_name(expr) else {
            return cx.int_in(expr, 0..=names().count() as i64 - 1, "an operator");
        };
        let error = RawDiagnostic::undefined("operator", &name, name.span);
        let error = match (kind, &name.to_ascii_lowercase()[..]) {
            (Kind::BinaryOperator, b"ge") => error.help("write `binary lt` and then `unary not`"),
            (Kind::BinaryOperator, b"le" | b"gt") => {
                error.help("swap the two operands, and compare the other way")
            }
            (Kind::BinaryOperator, b"ne") => error.help("write `binary eq` and then `unary not`"),
            _ => error.suggest(&name, names()),
        };
        Err(error.note(format!(
            "the operators are {}",
            names().collect::<Vec<_>>().join(", ")
        )))
    }
}

#[inline]
fn jump(label: Expr, operands: &mut Operands, cx: &mut Context) -> Result<()> {
    let [width, _] = widths(1, operands, cx)?;
    if label.name().is_some() {
        cx.body
            .add_reloc(Task::Jump.reloc(width, SymbolId::NONE, label.span()));
    }
    cx.body.bytes().push(Op::Jump as u8);
    cx.jump(label, &JUMP, usize::from(width) - 1)
}

fn native(expr: Expr) -> Result<[i64; 2]> {
    let name = expr.expect_name(Kind::NativeModule.words().1)?;
    let names = || Native::ALL.iter().map(|native| native.name());
    if let Some(index) = names().position(|known| name.eq_ignore_ascii_case(known.as_bytes())) {
        return Ok(Native::ALL[index].numbers());
    }
    let error = RawDiagnostic::undefined("native function", &name, name.span);
    let lacks_module = |known: &&str| {
        known
            .split('.')
            .nth(1)
            .is_some_and(|it| it.as_bytes() == &*name)
    };
    Err(match names().find(lacks_module) {
        Some(whole) => error.help(format!("name its module too, as in `{whole}`")),
        None => error.suggest(&name, names()),
    })
}

/// The least width of each operand: `bytes=2`, or `bytes=[1, 2]` where there are two.
#[inline]
fn widths(count: usize, operands: &mut Operands, cx: &mut Context) -> Result<[u8; 2]> {
    let Some(stated) = operands.attribute("bytes") else {
        return Ok([1, 1]);
    };
    let Form::List(mut items) = stated.form() else {
        return Ok([width(stated, cx)?, 1]);
    };
    match (items.next(), items.next(), items.next()) {
        (Some(first), Some(second), None) if count == 2 => {
            Ok([width(first, cx)?, width(second, cx)?])
        }
        _ => Err(stated.expected("a width for each operand")),
    }
}
