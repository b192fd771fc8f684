//! Encoding one instruction by its row in the table. An operand written as `#n` may be any number;
//! any other is held to what makes sense for it.

use super::warnings::warn_of_bare_constant;
use super::{Assembler, read_width};
use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result, Sought, is_qualified};
use crate::formats::wibble::host::Native;
use crate::formats::wibble::isa::{JUMP, Opcode, OperandKind, Row, UNPADDED};
use crate::formats::wibble::module::{MAX_COUNT, MAX_GLOBALS, MAX_SLOTS};
use crate::formats::wibble::reloc::RelocKind;
use crate::formats::wibble::varint;
use crate::ideas::{Role, Wording};
use crate::link::SymbolId;
use crate::source::Span;
use crate::syntax::{Expr, Form, Name, Operands, Value};

/// An operand's number, and what the linker must do about it.
struct Immediate {
    value: i64,
    reloc: Option<OperandReloc>,
}

/// A relocation that still lacks its width, which comes after the operands.
struct OperandReloc {
    kind: RelocKind,
    symbol: SymbolId,
    span: Span,
}

impl Immediate {
    #[inline]
    fn fixed(value: i64) -> Self {
        Immediate { value, reloc: None }
    }

    #[inline]
    fn relocated(value: i64, kind: RelocKind, symbol: SymbolId, expr: Expr) -> Self {
        let span = expr.span();
        let reloc = Some(OperandReloc { kind, symbol, span });
        Immediate { value, reloc }
    }
}

impl Assembler {
    #[inline]
    pub(super) fn write_instruction(
        &mut self,
        row: &Row,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        if self.dialect().is_mwrt
            && let Some(advice) = row.opcode.advice_for_mwrt()
        {
            let message = format!("`mwrt` has no `{}` instruction", row.mnemonic);
            return Err(RawDiagnostic::new(Code::Unsupported, message).help(advice));
        }
        if row.opcode.ends_flow() {
            cx.body.end_flow();
        }

        match row.operands {
            [] => cx.body.bytes().push(row.opcode as u8),
            [OperandKind::Target] => write_jump(operands, cx)?,
            _ => self.write_with_operands(row, operands, cx)?,
        }

        // In the faulty `call f`, what comes before is an argument and not the function.
        if row.opcode.is_call() && operands.peek().is_none() {
            self.check_callee(cx);
        }
        Ok(())
    }

    #[inline]
    fn write_with_operands(
        &mut self,
        row: &Row,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let first_kind = row.operands[0];
        let first = match first_kind {
            OperandKind::Ignored => operands.optional(),
            _ => Some(operands.next(first_kind.description())?),
        };

        let mut values = [0; 2];
        let mut reloc = None;
        match first {
            // One name stands for both numbers of a native function.
            Some(name) if row.opcode == Opcode::Sys && operands.peek().is_none() => {
                values = find_native(name, cx)?.operands();
            }
            Some(first) => {
                let immediate = self.read_immediate(first_kind, first, cx)?;
                values[0] = immediate.value;
                reloc = immediate.reloc;

                if let Some(&kind) = row.operands.get(1) {
                    let second = operands.next(kind.description())?;
                    values[1] = self.read_immediate(kind, second, cx)?.value;
                }
            }
            None => {}
        }

        let widths = read_widths(row.operands.len(), operands, cx)?;
        if let Some(OperandReloc { kind, symbol, span }) = reloc {
            cx.body.add_reloc(kind.reloc(widths[0], symbol, span));
            self.last_symbol = Some(symbol);
        }

        let code = cx.body.bytes();
        code.push(row.opcode as u8);
        varint::write_signed(code, values[0], widths[0]);
        if row.operands.len() > 1 {
            varint::write_signed(code, values[1], widths[1]);
        }
        Ok(())
    }

    #[inline]
    fn read_immediate(
        &mut self,
        kind: OperandKind,
        expr: Expr,
        cx: &mut Context,
    ) -> Result<Immediate> {
        let takes_symbol = matches!(
            kind,
            OperandKind::Value | OperandKind::Constant | OperandKind::Integer | OperandKind::Global
        );
        let value = match expr.form() {
            Form::Index(raw) => {
                self.last_raw_operand = cx.body.statement_start();
                cx.int_in(raw, i64::MIN..=i64::MAX, "an operand")?
            }
            Form::Name if takes_symbol && cx.symbol_name(expr).is_some() => {
                return self.read_symbol(kind, expr, cx);
            }
            _ => {
                if kind == OperandKind::Constant
                    && let Value::Str(text) = cx.value(expr)?
                {
                    let number = self.add_literal(&text, expr.span())?;
                    return Ok(Immediate::relocated(
                        number,
                        RelocKind::Index,
                        SymbolId::NONE,
                        expr,
                    ));
                }
                self.read_number(kind, expr, cx)?
            }
        };

        let is_literal = kind == OperandKind::Integer && !matches!(expr.form(), Form::Index(_));
        let reloc_kind = match kind {
            _ if is_literal => RelocKind::Index,
            // A number in a flat pool is a place in the finished file, which no link can follow.
            OperandKind::Constant | OperandKind::Integer if !self.dialect().is_mwrt => {
                self.places.has_raw_index = true;
                RelocKind::RawIndex
            }
            OperandKind::Global => RelocKind::Global,
            _ => return Ok(Immediate::fixed(value)),
        };
        Ok(Immediate::relocated(
            value,
            reloc_kind,
            SymbolId::NONE,
            expr,
        ))
    }

    /// Evaluates an operand that is no symbol, no string and no `#n`.
    #[inline]
    fn read_number(&mut self, kind: OperandKind, expr: Expr, cx: &mut Context) -> Result<i64> {
        let what = kind.description();
        match kind {
            OperandKind::Constant => {
                let index = cx.int_in(expr, 0..=i32::MAX.into(), what)?;
                warn_of_bare_constant(expr, cx);
                Ok(index)
            }
            OperandKind::Integer => {
                let word = self.read_word(expr, cx)?;
                self.add_literal(&varint::integer_entry(word), expr.span())
            }
            OperandKind::Value | OperandKind::Ignored => {
                let word = self.read_word(expr, cx)?;
                self.check_readable(word, expr)?;
                Ok(word)
            }
            OperandKind::Slot => {
                let largest_word = i64::MAX >> (i64::BITS - self.dialect().word_bits());
                let slot = cx.int_in(expr, 0..=largest_word, what)?;
                self.check_readable(slot, expr)?;
                Ok(slot)
            }
            OperandKind::Local => self.frame.resolve_local(expr, cx),
            OperandKind::Global => cx.int_in(expr, 0..=MAX_GLOBALS as i64 - 1, what),
            OperandKind::UnaryOperator | OperandKind::BinaryOperator => {
                self.read_operator(kind, expr, cx)
            }
            OperandKind::Size => cx.int_in(expr, 0..=MAX_SLOTS, what),
            _ => cx.int_in(expr, 0..=MAX_COUNT, what),
        }
    }

    /// Reads a name whose number only the linker knows.
    fn read_symbol(&self, kind: OperandKind, expr: Expr, cx: &mut Context) -> Result<Immediate> {
        let name = expr.expect_name("a name")?;
        let (reloc_kind, namespace) = match kind {
            // There, functions and constants are addresses, which only a running VM knows.
            OperandKind::Value if self.dialect().is_mwrt => {
                let message = format!(
                    "in `mwrt`, `ld` takes a number, and {} is none",
                    name.ticked()
                );
                return Err(RawDiagnostic::new(Code::Unsupported, message).at(name.span));
            }
            OperandKind::Value => (RelocKind::Value, ItemKind::Name),
            OperandKind::Global => (RelocKind::Global, ItemKind::Global),
            _ => (RelocKind::Index, ItemKind::Name),
        };

        let symbol = cx.refer(namespace, &name);
        Ok(Immediate::relocated(0, reloc_kind, symbol, expr))
    }

    /// Refuses an immediate that the profile's own VM would misread.
    #[inline]
    fn check_readable(&self, value: i64, expr: Expr) -> Result<()> {
        if !self.dialect().misreads(value) {
            return Ok(());
        }

        let range = self.dialect().portable_range();
        let message = format!("mwrt would read {value} with the wrong sign");
        Err(RawDiagnostic::new(Code::Range, message)
            .at(expr.span())
            .label(format!("must be {} to {}", range.start(), range.end())))
    }

    /// Reads an operator's name or number.
    #[inline]
    fn read_operator(&self, kind: OperandKind, expr: Expr, cx: &mut Context) -> Result<i64> {
        let names = || kind.operator_names(self.dialect());
        let word = expr.word().unwrap_or_default();
        if let Some(number) = names().position(|name| word.eq_ignore_ascii_case(name.as_bytes())) {
            return Ok(number as i64);
        }
        let Some(name) = cx.symbol_name(expr) else {
            let last = names().count() as i64 - 1;
            return cx.int_in(expr, 0..=last, "an operator");
        };

        let error = RawDiagnostic::undefined("operator", &name, name.span);
        let all: Vec<_> = names().collect();
        let error = error.note(format!("the operators are {}", all.join(", ")));

        // A word with a meaning of its own is answered by that, and not by its spelling.
        if cx
            .settings
            .target
            .translate(&name, &[Role::Statement])
            .is_empty()
        {
            return Err(error.suggest(&name, names()));
        }
        Err(error.sought(Sought::Operator, &name))
    }
}

#[inline]
fn write_jump(operands: &mut Operands, cx: &mut Context) -> Result<()> {
    let label = operands.next(OperandKind::Target.description())?;
    let [width, _] = read_widths(1, operands, cx)?;

    // The linker may lengthen other operands, and a jump must then follow its label.
    if label.name().is_some() {
        cx.body
            .add_reloc(RelocKind::Jump.reloc(width, SymbolId::NONE, label.span()));
    }

    cx.body.bytes().push(Opcode::Jump as u8);
    let least_form = usize::from(width) - 1;
    cx.jump(label, &JUMP, least_form)
}

/// Looks up a name such as `io.write`.
fn find_native(expr: Expr, cx: &Context) -> Result<Native> {
    let name = expr.expect_name(OperandKind::NativeModule.description())?;
    for &native in Native::ALL {
        if name.eq_ignore_ascii_case(native.name().as_bytes()) {
            return Ok(native);
        }
    }
    Err(unknown_native(&name, cx))
}

#[cold]
fn unknown_native(name: &Name, cx: &Context) -> RawDiagnostic {
    let names = || Native::ALL.iter().map(|native| native.name());
    let mut error = RawDiagnostic::undefined("native function", name, name.span);

    let (module, function) = match memchr::memrchr(b'.', name) {
        Some(dot) => name.split_at(dot + 1),
        None => (&[][..], &name[..]),
    };
    let meanings = cx.settings.target.translate(function, &[Role::Service]);
    let mut namesakes = names().filter(|whole| is_qualified(whole.as_bytes(), function));
    if let Some(whole) = namesakes.next()
        && namesakes.next().is_none()
    {
        // Only the module is wrong or missing.
        error = error
            .help(format!("did you mean `{whole}`?"))
            .fix(name.span, whole);
    } else if meanings.is_empty() {
        error = error.suggest(name, names());
    } else {
        for advice in meanings {
            error = error.advise(advice);
            if let Wording::Word(statement) = advice.wording {
                error = error.fix(cx.body.statement_start().into(), statement);
            }
        }
    }

    let siblings: Vec<_> = names()
        .filter(|whole| whole.as_bytes().starts_with(module))
        .collect();
    if module.is_empty() || siblings.is_empty() {
        return error;
    }
    error.note(format!("that module has {}", siblings.join(", ")))
}

/// Reads the least width of each of `count` operands: `bytes=2`, or `bytes=[1, 2]` for two.
#[inline]
fn read_widths(count: usize, operands: &mut Operands, cx: &mut Context) -> Result<[u8; 2]> {
    let Some(stated) = operands.attribute("bytes") else {
        return Ok(UNPADDED);
    };
    read_stated_widths(stated, count, cx)
}

fn read_stated_widths(stated: Expr, count: usize, cx: &mut Context) -> Result<[u8; 2]> {
    let Form::List(items) = stated.form() else {
        return Ok([read_width(stated, cx)?, 1]);
    };

    let items: Vec<_> = items.collect();
    match items[..] {
        [first, second] if count == 2 => Ok([read_width(first, cx)?, read_width(second, cx)?]),
        _ => Err(stated.expected("a width for each operand")),
    }
}
