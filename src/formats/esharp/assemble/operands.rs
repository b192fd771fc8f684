//! Reading names, types and literals.

use smallvec::SmallVec;

use super::constants::{Constants, Literal, LiteralId, Reference};
use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::esharp::isa::Native;
use crate::formats::esharp::module::{Constant, ConstantId, ValueBytes, width};
use crate::formats::esharp::types::{Flags, MAX_ARRAY_LEVELS, Malformed, Shape, Type, TypeRef};
use crate::link::Import;
use crate::syntax::{Expr, Exprs, Form, Value};
use crate::vm::NumberType;

/// `bytes(0, 1): TYPE` gives a constant's value byte by byte.
pub(in crate::formats::esharp) const BYTES: &str = "bytes";
/// `modified(TYPE, BITS)` sets modifier bits that have no notation, since they are invalid.
pub(in crate::formats::esharp) const MODIFIED: &str = "modified";
pub(in crate::formats::esharp) const DEFAULT_INTEGER: NumberType = NumberType::I32;
pub(in crate::formats::esharp) const DEFAULT_FLOAT: NumberType = NumberType::F64;

/// A type whose constant index, if it has one, is still to be filled in.
pub(super) type OpenType = (Type, Option<Reference>);

fn exactly<'a, const N: usize>(mut items: Exprs<'a>) -> Option<[Expr<'a>; N]> {
    items
        .by_ref()
        .take(N + 1)
        .collect::<SmallVec<[_; 4]>>()
        .as_slice()
        .try_into()
        .ok()
}

impl Constants {
    /// What follows `#`: a number, or the name of a `.const`.
    pub(super) fn index(&mut self, expr: Expr, cx: &mut Context) -> Result<Reference> {
        Ok(match cx.symbol_name(expr) {
            Some(name) => Reference::Label(self.label(&name)),
            None => Reference::Raw(ConstantId(cx.int_in(
                expr,
                0..=u16::MAX,
                "a constant index",
            )?)),
        })
    }

    /// A name in place, or by index.
    #[inline]
    pub(super) fn any_name(
        &mut self,
        expr: Expr,
        what: &str,
        cx: &mut Context,
    ) -> Result<Reference> {
        match (expr.name(), expr.form()) {
            (Some(name), _) => self.name(&name),
            (_, Form::Index(index)) => self.index(index, cx),
            _ => Err(expr.expected(what)),
        }
    }

    /// A name in a type, or a parent's. The format does not ask for its definition.
    pub(super) fn mention(
        &mut self,
        expr: Expr,
        kind: ItemKind,
        cx: &mut Context,
    ) -> Result<Reference> {
        if let Some(name) = expr.name() {
            cx.symbols.import(kind, &name, name.span, Import::Optional);
        }
        self.any_name(
            expr,
            if kind == ItemKind::Class {
                "a class"
            } else {
                "a function"
            },
            cx,
        )
    }

    #[inline]
    pub(super) fn callee(&mut self, expr: Expr, cx: &mut Context) -> Result<Reference> {
        let Some(name) = expr.name() else {
            return self.any_name(expr, "a function", cx);
        };
        if Native::named(&name).is_none() {
            cx.refer(ItemKind::Function, &name);
        }
        self.name(&name)
    }

    pub(super) fn ty(&mut self, whole: Expr, cx: &mut Context) -> Result<OpenType> {
        let mut arrays = SmallVec::<[u8; 16]>::new();
        let (mut expr, mut modifiers) = (whole, 0);
        let (flags, name) = loop {
            if let Some(flags) = expr.word().and_then(Flags::of_word) {
                break (flags, None);
            }
            let wrong = move || expr.expected("a type");
            match expr.form() {
                Form::Name | Form::Index(_) => {
                    break (
                        Shape::Object.flags(),
                        Some(self.mention(expr, ItemKind::Class, cx)?),
                    );
                }
                Form::List(_) if arrays.len() == MAX_ARRAY_LEVELS => {
                    return Err(
                        RawDiagnostic::new(Code::Limit, Malformed::TooDeep.message())
                            .at(whole.span()),
                    );
                }
                Form::List(items) => {
                    [expr] = exactly(items).ok_or_else(wrong)?;
                    arrays.push(Shape::Array.flags().0 | std::mem::take(&mut modifiers));
                }
                Form::Call(word, items) if word.is_word(MODIFIED) => {
                    let [inner, bits] = exactly(items).ok_or_else(wrong)?;
                    modifiers |= cx.int_in(bits, 0..=u8::MAX, "modifier bits")?;
                    if modifiers & 0x0f != 0 {
                        return Err(bits.expected("a multiple of 0x10"));
                    }
                    expr = inner;
                }
                Form::Call(word, items) => {
                    let shape = [Shape::Data, Shape::Function]
                        .into_iter()
                        .find(|shape| word.is_word(shape.word()));
                    let (shape, [name]) = shape.zip(exactly(items)).ok_or_else(wrong)?;
                    let kind = shape.names().ok_or_else(wrong)?;
                    break (shape.flags(), Some(self.mention(name, kind, cx)?));
                }
                _ => return Err(wrong()),
            }
        };
        Ok((Type::new(&arrays, Flags(flags.0 | modifiers)), name))
    }

    /// The operand of `ldc`.
    #[inline]
    pub(super) fn value(&mut self, expr: Expr, cx: &mut Context) -> Result<Reference> {
        match expr.form() {
            Form::Index(index) => self.index(index, cx),
            Form::Name if cx.symbol_name(expr).is_some() => self.index(expr, cx),
            _ => self.literal(expr, cx).map(Reference::Literal),
        }
    }

    #[inline]
    pub(super) fn literal(&mut self, expr: Expr, cx: &mut Context) -> Result<LiteralId> {
        let literal = match expr.form() {
            Form::Typed(value, ty) => {
                let (ty, type_name) = self.ty(ty, cx)?;
                Literal {
                    constant: Constant {
                        value: typed_value(value, ty.get(), cx)?,
                        ty,
                    },
                    type_name,
                }
            }
            Form::List(_) | Form::Call(..) => {
                return Err(expr
                    .expected("a value with its type")
                    .help("write it as in `[1, 2]: [i16]`"));
            }
            _ => Literal {
                constant: plain_constant(expr, cx)?,
                type_name: None,
            },
        };
        self.intern(literal, expr.span())
    }
}

#[inline]
fn plain_constant(expr: Expr, cx: &mut Context) -> Result<Constant> {
    let mut value = ValueBytes::new();
    let flags = match cx.value(expr)? {
        Value::Str(text) => return Ok(Constant::string(&text)),
        Value::Int(integer) => {
            match i32::try_from(integer) {
                Ok(fitted) => value.extend_from_slice(&fitted.to_be_bytes()),
                Err(_) => append_number(expr, DEFAULT_INTEGER, &mut value, cx)
                    .map_err(|error| error.help("give the literal a wider type, as in `5: i64`"))?,
            }
            const { Shape::Number(DEFAULT_INTEGER).flags() }
        }
        Value::Float(_) => {
            append_number(expr, DEFAULT_FLOAT, &mut value, cx)?;
            const { Shape::Number(DEFAULT_FLOAT).flags() }
        }
    };
    Ok(Constant {
        ty: Type::new(&[], flags),
        value,
    })
}

fn typed_value(expr: Expr, ty: TypeRef, cx: &mut Context) -> Result<ValueBytes> {
    let mut value = ValueBytes::new();
    match (expr.form(), ty.number(), ty.packed()) {
        (Form::Call(word, mut items), ..) if word.is_word(BYTES) => {
            let mut bytes = Vec::new();
            items.try_for_each(|item| cx.append_bytes(item, &mut bytes))?;
            value = bytes.into();
        }
        (_, Some(number), _) => append_number(expr, number, &mut value, cx)?,
        (Form::List(mut items), _, Some(element)) => {
            items.try_for_each(|item| append_number(item, element, &mut value, cx))?;
        }
        _ if ty.is_text() => value.extend_from_slice(&cx.string(expr)?),
        (_, _, Some(_)) => return Err(expr.expected("a list of numbers in `[]`")),
        _ => {
            let error = expr.expected(&format!("`{BYTES}(...)`"));
            return Err(error.note("only numbers and arrays of numbers have literals; any other word is taken for a class"));
        }
    }
    Ok(value)
}

#[inline]
fn append_number(
    expr: Expr,
    number: NumberType,
    out: &mut ValueBytes,
    cx: &mut Context,
) -> Result<()> {
    let bits = match number {
        NumberType::F32 => cx.f32_bits(expr)?.into(),
        NumberType::F64 => cx.f64_bits(expr)?,
        _ => cx.int_in(expr, number.range(), describe(number))? as u64,
    };
    out.extend_from_slice(&bits.to_be_bytes()[8 - width(number)..]);
    Ok(())
}

fn describe(integer: NumberType) -> &'static str {
    use NumberType::*;
    match integer {
        U8 => "a `u8`",
        U16 => "a `u16`",
        U32 => "a `u32`",
        U64 => "a `u64`",
        I8 => "an `i8`",
        I16 => "an `i16`",
        I32 => "an `i32`",
        _ => "an `i64`",
    }
}
