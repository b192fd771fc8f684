//! Reading a literal from source, as the type and the bytes of a constant.

use super::constants::{Constants, Literal, LiteralId};
use crate::asm::Context;
use crate::diagnostic::Result;
use crate::formats::esharp::module::{Constant, ValueBytes, number_size};
use crate::formats::esharp::types::{Type, TypeKind, TypeRef};
use crate::syntax::{Expr, Form, Value};
use crate::vm::NumberType;

/// `bytes(0, 1): TYPE` gives a constant's value byte by byte.
pub(crate) const BYTES: &str = "bytes";

/// The type of an integer that is written without one.
pub(crate) const DEFAULT_INTEGER: NumberType = NumberType::I32;

/// The type of a float that is written without one.
pub(crate) const DEFAULT_FLOAT: NumberType = NumberType::F64;

impl Constants {
    /// Reads `VALUE` or `VALUE: TYPE`.
    #[inline]
    pub(super) fn read_literal(&mut self, expr: Expr, cx: &mut Context) -> Result<LiteralId> {
        let literal = match expr.form() {
            Form::Typed(value_expr, type_expr) => {
                let pending = self.read_type(type_expr, cx)?;
                let constant = Constant {
                    value: read_typed_value(value_expr, pending.ty.view(), cx)?,
                    ty: pending.ty,
                };
                Literal {
                    constant,
                    type_name: pending.name,
                }
            }
            Form::List(_) | Form::Call(..) if !expr.is_length() => {
                let error = expr.expected("a value with its type");
                return Err(error.help("write it as in `[1, 2]: [i16]`"));
            }
            _ => Literal {
                constant: read_untyped(expr, cx)?,
                type_name: None,
            },
        };
        self.intern(literal, expr.span())
    }
}

/// Reads a string or a number, which takes its default type.
#[inline]
fn read_untyped(expr: Expr, cx: &mut Context) -> Result<Constant> {
    let mut value = ValueBytes::new();
    let flags = match cx.value(expr)? {
        Value::Str(text) => return Ok(Constant::string(&text)),
        Value::Int(integer) => {
            match i32::try_from(integer) {
                Ok(fitted) => value.extend_from_slice(&fitted.to_be_bytes()),
                // Reading it again gives the usual error for a number that is out of range.
                Err(_) => append_number(expr, DEFAULT_INTEGER, &mut value, cx)
                    .map_err(|error| error.help("give the literal a wider type, as in `5: i64`"))?,
            }
            const { TypeKind::Number(DEFAULT_INTEGER).flags() }
        }
        Value::Float(_) => {
            append_number(expr, DEFAULT_FLOAT, &mut value, cx)?;
            const { TypeKind::Number(DEFAULT_FLOAT).flags() }
        }
    };

    let ty = Type::new(&[], flags);
    Ok(Constant { ty, value })
}

fn read_typed_value(expr: Expr, ty: TypeRef, cx: &mut Context) -> Result<ValueBytes> {
    // Raw bytes go with any type. The verifier judges their length.
    if let Form::Call(word, items) = expr.form()
        && word.is_word(BYTES)
    {
        let mut bytes = Vec::new();
        for item in items {
            cx.append_bytes(item, &mut bytes)?;
        }
        return Ok(bytes.into());
    }

    let mut value = ValueBytes::new();
    if let Some(number) = ty.number() {
        append_number(expr, number, &mut value, cx)?;
        return Ok(value);
    }

    let Some(element) = ty.number_element() else {
        let note = "only numbers and arrays of numbers have literals; \
                    any other word is taken for a class";
        return Err(expr.expected(&format!("`{BYTES}(...)`")).note(note));
    };
    match expr.form() {
        Form::List(items) => {
            for item in items {
                append_number(item, element, &mut value, cx)?;
            }
        }
        _ if ty.is_text() => value.extend_from_slice(&cx.string(expr)?),
        _ => return Err(expr.expected("a list of numbers in `[]`")),
    }
    Ok(value)
}

/// Reads a number, which must be in the range of its type, and appends its big-endian bytes.
#[inline]
fn append_number(
    expr: Expr,
    number: NumberType,
    out: &mut ValueBytes,
    cx: &mut Context,
) -> Result<()> {
    let bits: u64 = match number {
        NumberType::F32 => cx.f32_bits(expr)?.into(),
        NumberType::F64 => cx.f64_bits(expr)?,
        _ => cx.int_in(expr, number.range(), description(number))? as u64,
    };

    let bytes = bits.to_be_bytes();
    out.extend_from_slice(&bytes[bytes.len() - number_size(number)..]);
    Ok(())
}

/// Words for a number of this type, to follow "expected" in an error.
fn description(number: NumberType) -> &'static str {
    match number {
        NumberType::U8 => "a `u8`",
        NumberType::U16 => "a `u16`",
        NumberType::U32 => "a `u32`",
        NumberType::U64 => "a `u64`",
        NumberType::I8 => "an `i8`",
        NumberType::I16 => "an `i16`",
        NumberType::I32 => "an `i32`",
        NumberType::I64 => "an `i64`",
        NumberType::F32 => "an `f32`",
        NumberType::F64 => "an `f64`",
    }
}
