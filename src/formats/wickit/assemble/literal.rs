//! Names, paths, numbers and strings as operands.

use super::Assembler;
use super::constants::too_long;
use super::types::annotated;
use crate::asm::Context;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::isa::{Op, Operand};
use crate::formats::wickit::module::{CONSTANT_NUMBERS, ConstId, Constant, MAX_LENGTH};
use crate::formats::wickit::{keywords, utf16};
use crate::syntax::{Expr, Form, Value};
use crate::vm::NumberType;

/// The instruction that pushes a value.
#[derive(Clone, Copy)]
pub(super) enum Push {
    Constant(ConstId),
    Immediate(Op, i32),
}

/// `Long` or `i64`.
fn number_type(expr: Expr) -> Option<NumberType> {
    let is_named = |ty| expr.word() == Some(BuiltInType::Number(ty).name().as_bytes());
    NumberType::ALL
        .into_iter()
        .find(|&ty| is_named(ty) || expr.is_word(ty.name()))
}

/// The operand of `iconst` and its like.
#[inline]
pub(super) fn immediate(op: Op, expr: Expr, cx: &mut Context) -> Result<i32> {
    let row = op.row();
    let range = match (row.operand.is_signed(), row.operand.can_be_wide()) {
        (true, true) => i16::MIN.into()..=i16::MAX.into(),
        (true, false) => i8::MIN.into()..=i8::MAX.into(),
        (false, true) => 0..=u16::MAX.into(),
        (false, false) => 0..=u8::MAX.into(),
    };
    cx.int_in(expr, range, row.operand.wanted())
        .map_err(|error| match row.operand {
            Operand::Integer(ty)
                if error.code() == Code::Range && CONSTANT_NUMBERS.contains(&ty) =>
            {
                let name = BuiltInType::Number(ty).name();
                error.help(format!("`const N: {name}` pushes any `{name}`"))
            }
            _ => error,
        })
}

impl Assembler {
    /// A name or path: bare, in backticks or double quotes, or `#` and a constant.
    #[inline]
    pub(super) fn name(&mut self, expr: Expr, what: &str, cx: &mut Context) -> Result<ConstId> {
        if let Some(name) = expr.name() {
            return self.constants.name(&name, name.span);
        }
        match expr.form() {
            Form::Index(inner) => self.constants.reference(inner, cx),
            Form::Value => match cx.value(expr)? {
                Value::Str(name) => self.constants.name(&name, expr.span()),
                _ => Err(expr.expected(what)),
            },
            _ => Err(expr.expected(what)),
        }
    }

    /// A path, a literal, or `#` and a constant.
    #[inline]
    pub(super) fn value(&mut self, expr: Expr, cx: &mut Context) -> Result<ConstId> {
        if let Some(name) = cx.symbol_name(expr) {
            let is_root = *name == *keywords::ROOT.as_bytes() && !name.is_quoted();
            return self
                .constants
                .name(if is_root { b"" } else { &name }, name.span);
        }
        if let Form::Index(inner) = expr.form() {
            return self.constants.reference(inner, cx);
        }
        let (literal, stated) = annotated(expr);
        let constant = match stated {
            Some(stated) => {
                let ty = number_type(stated).ok_or_else(|| stated.expected("a number type"))?;
                if let Some(op) = Op::pushing(ty).filter(|_| !CONSTANT_NUMBERS.contains(&ty)) {
                    let message = format!("a constant cannot be a {}", stated.ticked());
                    let help = format!("`{}` pushes one", op.row().mnemonic);
                    return Err(RawDiagnostic::new(Code::Unsupported, message)
                        .at(stated.span())
                        .help(help));
                }
                number(ty, literal, cx)?
            }
            None => match cx.value(literal)? {
                Value::Int(_) => number(NumberType::I32, literal, cx)
                    .map_err(|error| error.help("give it a type, as in `5000000000: Long`"))?,
                Value::Float(_) => number(NumberType::F64, literal, cx)?,
                Value::Str(bytes) => string(&bytes, literal)?,
            },
        };
        Ok(self.constants.intern(constant, expr.span()))
    }

    /// What follows `=` in `.global`. A number takes the declared type.
    pub(super) fn initial_value(
        &mut self,
        expr: Expr,
        declared: Option<Expr>,
        cx: &mut Context,
    ) -> Result<Push> {
        let keywords = [("null", Op::Null), ("true", Op::True), ("false", Op::False)];
        if let Some((_, op)) = keywords.into_iter().find(|(word, _)| expr.is_word(word)) {
            return Ok(Push::Immediate(op, 0));
        }
        let declared = declared.map(|ty| {
            if let Form::Optional(inner) = ty.form() {
                inner
            } else {
                ty
            }
        });
        let is_literal = cx.symbol_name(expr).is_none()
            && !matches!(expr.form(), Form::Index(_) | Form::Typed(..));
        let declared = declared.filter(|_| is_literal);
        let is_char = declared.and_then(Expr::word) == Some(BuiltInType::Char.name().as_bytes());
        let op = match declared.and_then(number_type) {
            Some(ty) if CONSTANT_NUMBERS.contains(&ty) => {
                return Ok(Push::Constant(
                    self.constants.intern(number(ty, expr, cx)?, expr.span()),
                ));
            }
            Some(ty) => Op::pushing(ty),
            None => is_char.then_some(Op::Char),
        };
        match op {
            Some(op) => Ok(Push::Immediate(op, immediate(op, expr, cx)?)),
            None => {
                let id = self.value(expr, cx)?;
                self.constants.use_as_path(id, expr.span());
                Ok(Push::Constant(id))
            }
        }
    }
}

fn number(ty: NumberType, expr: Expr, cx: &mut Context) -> Result<Constant> {
    let bits = match ty {
        NumberType::F32 => cx.f32_bits(expr)?.into(),
        NumberType::F64 => cx.f64_bits(expr)?,
        NumberType::I32 => cx.int_in(expr, ty.range(), "an `Int`")? as u64,
        _ => cx.int_in(expr, ty.range(), "this type")? as u64,
    };
    Ok(Constant::Number(ty, bits))
}

fn string(bytes: &[u8], expr: Expr) -> Result<Constant> {
    let units = utf16::to_units(bytes).ok_or_else(|| {
        RawDiagnostic::new(
            Code::Range,
            "a Wickit string is text, but these bytes are not UTF-8",
        )
        .at(expr.span())
        .help("write a character beyond ASCII as itself, or as in `\\u{e9}`")
    })?;
    if units.len() > MAX_LENGTH / 2 {
        return Err(too_long(
            "a string",
            MAX_LENGTH / 2,
            "UTF-16 units",
            expr.span(),
        ));
    }
    Ok(Constant::String(units))
}
