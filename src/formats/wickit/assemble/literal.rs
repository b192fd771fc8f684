//! Reading names, paths, numbers and strings as operands.

use std::ops::RangeInclusive;

use super::Assembler;
use super::constants::too_long;
use super::initialiser::Push;
use super::types::split_annotation;
use crate::asm::Context;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wickit::host::{BuiltInType, number_name};
use crate::formats::wickit::isa::{Opcode, OperandKind};
use crate::formats::wickit::module::{CONSTANT_NUMBERS, ConstId, Constant, MAX_LENGTH};
use crate::formats::wickit::{keywords, utf16};
use crate::syntax::{Expr, Form, Value};
use crate::vm::NumberType;

const MAX_STRING_UNITS: usize = MAX_LENGTH / size_of::<u16>();

/// The words that can be an initial value, each with the instruction that pushes it.
const VALUE_WORDS: [(&str, Opcode); 3] = [
    ("null", Opcode::Null),
    ("true", Opcode::True),
    ("false", Opcode::False),
];

impl Assembler {
    /// Reads a name or path: bare, in backticks or double quotes, or `#` and a constant.
    #[inline]
    pub(super) fn read_name(
        &mut self,
        expr: Expr,
        what: &str,
        cx: &mut Context,
    ) -> Result<ConstId> {
        if let Some(name) = expr.name() {
            return self.constants.intern_name(&name, name.span);
        }

        match expr.form() {
            Form::Index(inner) => self.constants.read_reference(inner, cx),
            Form::Value => match cx.value(expr)? {
                Value::Str(name) => self.constants.intern_name(&name, expr.span()),
                _ => Err(expr.expected(what)),
            },
            _ => Err(expr.expected(what)),
        }
    }

    /// Reads what `const` can push: a path, a literal, or `#` and a constant.
    #[inline]
    pub(super) fn read_value(&mut self, expr: Expr, cx: &mut Context) -> Result<ConstId> {
        if let Some(name) = cx.symbol_name(expr) {
            let is_root = *name == *keywords::ROOT.as_bytes() && !name.is_quoted();
            let path: &[u8] = if is_root { b"" } else { &name };
            return self.constants.intern_name(path, name.span);
        }
        if let Form::Index(inner) = expr.form() {
            return self.constants.read_reference(inner, cx);
        }

        let constant = match split_annotation(expr) {
            (literal, Some(ty)) => read_number(read_constant_type(ty)?, literal, cx)?,
            (literal, None) => read_untyped_literal(literal, cx)?,
        };
        Ok(self.constants.intern(constant, expr.span()))
    }

    /// Reads what follows `=` in a `.global`. A number takes the declared type.
    pub(super) fn read_initial_value(
        &mut self,
        expr: Expr,
        declared: Option<Expr>,
        cx: &mut Context,
    ) -> Result<Push> {
        if let Some(&(_, opcode)) = VALUE_WORDS.iter().find(|(word, _)| expr.is_word(word)) {
            return Ok(Push::Immediate(opcode, 0));
        }

        let is_untyped_literal = cx.symbol_name(expr).is_none()
            && !matches!(expr.form(), Form::Index(_) | Form::Typed(..));
        if is_untyped_literal
            && let Some(declared) = declared
            && let Some(push) = self.read_as_declared(expr, declared, cx)?
        {
            return Ok(push);
        }

        let id = self.read_value(expr, cx)?;
        self.constants.use_as_path(id, expr.span());
        Ok(Push::Constant(id))
    }

    /// Reads a literal as a value of the `declared` type, if that is `Char` or a number type.
    fn read_as_declared(
        &mut self,
        literal: Expr,
        declared: Expr,
        cx: &mut Context,
    ) -> Result<Option<Push>> {
        let declared = match declared.form() {
            Form::Optional(inner) => inner,
            _ => declared,
        };

        let opcode = match number_type(declared) {
            Some(ty) if CONSTANT_NUMBERS.contains(&ty) => {
                let number = read_number(ty, literal, cx)?;
                let id = self.constants.intern(number, literal.span());
                return Ok(Some(Push::Constant(id)));
            }
            Some(ty) => Opcode::pushing(ty),
            None if declared.word() == Some(BuiltInType::Char.name().as_bytes()) => {
                Some(Opcode::Char)
            }
            None => None,
        };
        let Some(opcode) = opcode else {
            return Ok(None);
        };
        let operand = read_immediate(opcode, literal, cx)?;
        Ok(Some(Push::Immediate(opcode, operand)))
    }
}

/// Reads the operand of `iconst` and its like.
#[inline]
pub(super) fn read_immediate(opcode: Opcode, expr: Expr, cx: &mut Context) -> Result<i32> {
    let kind = opcode.row().operand;
    cx.int_in(expr, immediate_range(kind), kind.description())
        .map_err(|error| suggest_constant(error, kind))
}

/// The values that the widest form of an operand holds.
#[inline]
fn immediate_range(kind: OperandKind) -> RangeInclusive<i32> {
    match (kind.is_signed(), kind.can_be_wide()) {
        (true, true) => i16::MIN.into()..=i16::MAX.into(),
        (true, false) => i8::MIN.into()..=i8::MAX.into(),
        (false, true) => 0..=u16::MAX.into(),
        (false, false) => 0..=u8::MAX.into(),
    }
}

/// Adds help to the error for a number that is too large for its instruction.
#[cold]
fn suggest_constant(error: RawDiagnostic, kind: OperandKind) -> RawDiagnostic {
    match kind {
        OperandKind::Integer(ty)
            if error.code() == Code::Range && CONSTANT_NUMBERS.contains(&ty) =>
        {
            let name = number_name(ty);
            error.help(format!("`const N: {name}` pushes any `{name}`"))
        }
        _ => error,
    }
}

/// The number type that `expr` names, either as in `Long` or as in `i64`.
fn number_type(expr: Expr) -> Option<NumberType> {
    let is_named = |ty: &NumberType| {
        expr.word() == Some(number_name(*ty).as_bytes()) || expr.is_word(ty.name())
    };
    NumberType::ALL.into_iter().find(is_named)
}

/// Reads the type in `5: Long`, which must be one that a constant can have.
fn read_constant_type(expr: Expr) -> Result<NumberType> {
    let Some(ty) = number_type(expr) else {
        let word = expr.word().unwrap_or_default();
        let names = CONSTANT_NUMBERS.iter().map(|&ty| number_name(ty));
        return Err(expr.expected("a number type").suggest(word, names));
    };

    if !CONSTANT_NUMBERS.contains(&ty)
        && let Some(opcode) = Opcode::pushing(ty)
    {
        let message = format!("a constant cannot be a {}", expr.ticked());
        return Err(RawDiagnostic::new(Code::Unsupported, message)
            .at(expr.span())
            .help(format!("`{}` pushes one", opcode.mnemonic())));
    }
    Ok(ty)
}

/// Reads an `Int`, a `Double` or a string.
fn read_untyped_literal(expr: Expr, cx: &mut Context) -> Result<Constant> {
    match cx.value(expr)? {
        Value::Int(_) => read_number(NumberType::I32, expr, cx).map_err(|error| {
            error
                .help("give it a type, as in `5000000000: Long`")
                .fix(expr.span().after(), ": Long")
        }),
        Value::Float(_) => read_number(NumberType::F64, expr, cx),
        Value::Str(bytes) => string_constant(&bytes, expr),
    }
}

fn read_number(ty: NumberType, expr: Expr, cx: &mut Context) -> Result<Constant> {
    let bits = match ty {
        NumberType::F32 => cx.f32_bits(expr)?.into(),
        NumberType::F64 => cx.f64_bits(expr)?,
        NumberType::I32 => cx.int_in(expr, ty.range(), "an `Int`")? as u64,
        _ => cx.int_in(expr, ty.range(), "this type")? as u64,
    };
    Ok(Constant::Number(ty, bits))
}

fn string_constant(bytes: &[u8], expr: Expr) -> Result<Constant> {
    let Some(units) = utf16::to_units(bytes) else {
        let message = "a Wickit string is text, but these bytes are not UTF-8";
        return Err(RawDiagnostic::new(Code::Range, message)
            .at(expr.span())
            .help("write a character beyond ASCII as itself, or as in `\\u{e9}`"));
    };

    if units.len() > MAX_STRING_UNITS {
        return Err(too_long(
            "a string",
            MAX_STRING_UNITS,
            "UTF-16 units",
            expr.span(),
        ));
    }
    Ok(Constant::String(units))
}
