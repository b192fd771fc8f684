//! Literals, and the constant pool that is built from them.

use crate::asm::{Context, Pool};
use crate::collections::IndexMap;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::module::{Constant, ConstantId, Content, Kind, MAX_ENTRIES, Number};
use crate::index::Index;
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Form, Operands, Value};
use crate::vm::NumberType;

/// A value as it is written.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Written {
    Literal(Constant),
    Named(Ident),
    Raw(u16),
}

struct Named {
    constant: Constant,
    span: Span,
    /// Its index, if it stands in `.pool`.
    pinned: Option<usize>,
}

/// Until [`Constants::number`] has run, a [`ConstantId`] is a place in `uses`.
pub(super) struct Constants {
    uses: IndexMap<Written, (Span, Option<u16>)>,
    named: IndexMap<Ident, Named>,
    pool: Pool<Constant>,
}

impl Default for Constants {
    fn default() -> Self {
        let (uses, named) = Default::default();
        Constants {
            uses,
            named,
            pool: Pool::new("constant pool", MAX_ENTRIES),
        }
    }
}

#[inline]
pub(super) fn expect_number_type(operand: Expr) -> Result<NumberType> {
    operand
        .word()
        .and_then(NumberType::from_name)
        .ok_or_else(|| {
            let names = NumberType::ALL.map(NumberType::name).join(", ");
            operand
                .expected("a number type")
                .note(format!("the number types are {names}"))
        })
}

/// Integers have no sign, so a signed type takes either reading of its bits.
#[inline]
fn number(value: Expr, ty: NumberType, cx: &mut Context) -> Result<Number> {
    let bits = match ty {
        NumberType::F32 => cx.f32_bits(value)?.into(),
        NumberType::F64 => cx.f64_bits(value)?,
        _ if ty.is_signed_integer() => cx.bits(value, ty.bits())?,
        _ => cx.int_in(value, 0..=ty.wrap(u64::MAX), ty.name())?,
    };
    Ok(Number::new(Kind::of(ty), bits))
}

/// A literal with no type is an `i32`, an `f64` or a string, unless `kind` asks for a number.
#[inline]
fn literal(operand: Expr, kind: Kind, cx: &mut Context) -> Result<Constant> {
    if let Form::Typed(value, ty) = operand.form() {
        return number(value, expect_number_type(ty)?, cx).map(Constant::Number);
    }
    if kind != Kind::Object {
        return number(operand, kind.number_type(), cx).map(Constant::Number);
    }
    match cx.value(operand)? {
        Value::Int(value) => match i32::try_from(value) {
            Ok(value) => Ok(Constant::Number(Number::new(Kind::I32, value as u64))),
            Err(_) => Err(RawDiagnostic::new(
                Code::Range,
                format!("{value} is out of range for i32"),
            )
            .at(operand.span())
            .help(format!("give it a type, as in `{value}: i64`"))),
        },
        Value::Float(_) => number(operand, NumberType::F64, cx).map(Constant::Number),
        Value::Str(text) if std::str::from_utf8(&text).is_ok() => Ok(Constant::String(text)),
        Value::Str(_) => Err(RawDiagnostic::new(Code::Range, "a string must be UTF-8")
            .at(operand.span())
            .help("`putByte(i32)` writes any byte")),
    }
}

impl Written {
    #[inline]
    pub(super) fn read(operand: Expr, kind: Kind, cx: &mut Context) -> Result<Written> {
        if operand.register().is_some() {
            return Err(operand
                .expected("a value")
                .help("`load` and `store` copy registers"));
        }
        match (cx.symbol_name(operand), operand.form()) {
            (Some(name), _) => Ok(Written::Named(name.ident())),
            (_, Form::Index(raw)) => cx.int_in(raw, 0..=u16::MAX, "an index").map(Written::Raw),
            _ => literal(operand, kind, cx).map(Written::Literal),
        }
    }
}

impl Constants {
    pub(super) fn add_use(&mut self, written: Written, span: Span) -> ConstantId {
        let entry = self.uses.entry(written);
        let id = ConstantId(entry.index() as u32);
        entry.or_insert((span, None));
        id
    }

    /// The initialiser for `= value` on a field of `kind`.
    pub(super) fn initial(
        &mut self,
        value: Expr,
        kind: Kind,
        pooled: bool,
        cx: &mut Context,
    ) -> Result<Content> {
        Ok(match Written::read(value, kind, cx)? {
            Written::Literal(Constant::Number(number)) if !pooled => {
                if number.kind != kind {
                    let message = format!("expected {}, found {}", kind.name(), number.kind.name());
                    return Err(RawDiagnostic::new(Code::Type, message).at(value.span()));
                }
                Content::Value(number)
            }
            written => Content::Constant(self.add_use(written, value.span())),
        })
    }

    /// `.const`
    pub(super) fn declare(
        &mut self,
        operands: &mut Operands,
        in_pool: bool,
        cx: &mut Context,
    ) -> Result<()> {
        let name = (!in_pool || operands.remaining() > 1)
            .then(|| operands.name("a name"))
            .transpose()?;
        let constant = literal(operands.next("a value")?, Kind::Object, cx)?;
        let pinned = in_pool
            .then(|| self.pool.append(constant.clone()))
            .transpose()?;
        let Some(name) = name else { return Ok(()) };
        if let Some(first) = self.named.get(&*name) {
            return Err(RawDiagnostic::duplicate(
                "constant", &name, name.span, first.span,
            ));
        }
        self.named.insert(
            name.ident(),
            Named {
                constant,
                span: name.span,
                pinned,
            },
        );
        Ok(())
    }

    /// The index for a use. Entries are added in the order in which they are asked for.
    pub(super) fn number(&mut self, id: ConstantId, cx: &mut Context) -> u16 {
        let Some((written, (span, known))) = self.uses.get_index_mut(id.index()) else {
            return 0;
        };
        *known.get_or_insert_with(|| {
            let index = match written {
                Written::Raw(index) => Ok((*index).into()),
                Written::Literal(constant) => self.pool.intern(constant.clone()),
                Written::Named(name) => match self.named.get(name) {
                    Some(named) => named
                        .pinned
                        .map_or_else(|| self.pool.intern(named.constant.clone()), Ok),
                    None if cx.symbols.is_excused(name) || cx.sink().is_full() => {
                        Err(RawDiagnostic::follow_on())
                    }
                    None => Err(RawDiagnostic::undefined("constant", name, *span)
                        .suggest(name, self.named.keys())),
                },
            };
            cx.sink()
                .check(index.map_err(|error| error.or_at(*span)))
                .unwrap_or(0) as u16
        })
    }

    /// The pool, with the named constants that nothing uses at its end.
    pub(super) fn finish(mut self, cx: &mut Context) -> Vec<Constant> {
        for (
            name,
            Named {
                constant,
                span,
                pinned,
            },
        ) in self.named
        {
            let index = pinned.map_or_else(|| self.pool.intern(constant), Ok);
            if let Some(index) = cx.sink().check(index.map_err(|error| error.at(span))) {
                cx.debug
                    .set_item(ItemKind::Constant.item(index), &name, span);
            }
        }
        self.pool.into_entries()
    }
}
