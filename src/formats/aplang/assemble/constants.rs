//! Literals, and the constant pool that is built from them.

use crate::asm::{Context, Pool};
use crate::collections::IndexMap;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result, Sought};
use crate::formats::aplang::module::{Constant, ConstantId, Content, Kind, MAX_ENTRIES, Number};
use crate::formats::aplang::untyped::Untyped;
use crate::formats::aplang::wording::wording;
use crate::ideas::{Role, Wording, translate};
use crate::index::Index;
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Form, Name, Operands, Value};
use crate::vm::NumberType;

/// A value as it is written.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Written {
    Literal(Constant),
    Named(Ident),
    Raw(u16),
}

/// Where a value is first used, and its index once it has one.
struct Use {
    span: Span,
    index: Option<u16>,
}

/// A constant that `.const` has named.
struct Named {
    constant: Constant,
    span: Span,
    /// Its index, if it stands in `.pool`.
    pinned: Option<usize>,
}

/// The constants of a source. Until [`Constants::number`] has run, a [`ConstantId`] is a place in
/// `uses`.
pub(super) struct Constants {
    uses: IndexMap<Written, Use>,
    named: IndexMap<Ident, Named>,
    pool: Pool<Constant>,
}

impl Default for Constants {
    fn default() -> Self {
        Constants {
            uses: IndexMap::default(),
            named: IndexMap::default(),
            pool: Pool::new("constant pool", MAX_ENTRIES),
        }
    }
}

#[inline]
pub(super) fn expect_number_type(operand: Expr) -> Result<NumberType> {
    if let Some(ty) = operand.word().and_then(NumberType::from_name) {
        return Ok(ty);
    }
    Err(no_number_type(operand))
}

#[cold]
fn no_number_type(operand: Expr) -> RawDiagnostic {
    let word = operand.word().unwrap_or_default();
    let mut meanings = translate(word, &[Role::Type], wording);
    meanings.retain(|advice| match advice.wording {
        Wording::Word(own) => NumberType::from_name(own.as_bytes()).is_some(),
        _ => false,
    });

    let names = NumberType::ALL.map(NumberType::name).join(", ");
    let note = format!("the number types are {names}");
    operand
        .expected("a number type")
        .note(note)
        .translate(word, &meanings)
}

/// Reads a number of type `ty`. Stored integers have no sign, so a signed type takes either reading
/// of its bits.
#[inline]
fn read_number(value: Expr, ty: NumberType, cx: &mut Context) -> Result<Number> {
    let bits = match ty {
        NumberType::F32 => cx.f32_bits(value)?.into(),
        NumberType::F64 => cx.f64_bits(value)?,
        _ if ty.is_signed_integer() => cx.bits(value, ty.bits())?,
        _ => cx.int_in(value, 0..=ty.wrap(u64::MAX), ty.name())?,
    };
    Ok(Number::new(Kind::of(ty), bits))
}

/// Reads a literal. With no type it is an `i32`, an `f64` or a string, unless `kind` is a number's.
#[inline]
fn literal(operand: Expr, kind: Kind, cx: &mut Context) -> Result<Constant> {
    if let Form::Typed(value, ty) = operand.form() {
        return read_number(value, expect_number_type(ty)?, cx).map(Constant::Number);
    }
    if kind != Kind::Object {
        return read_number(operand, kind.number_type(), cx).map(Constant::Number);
    }

    let value = cx.value(operand)?;
    with_default_type(value, operand, cx)
}

/// Returns the `value` of `operand` as an `i32`, an `f64` or a string.
#[inline]
pub(super) fn with_default_type(value: Value, operand: Expr, cx: &mut Context) -> Result<Constant> {
    match value {
        Value::Int(value) => {
            let number = Untyped::Integer(value);
            number.check_default(operand.span())?;
            Ok(Constant::Number(number.by_default()))
        }
        Value::Float(_) => read_number(operand, NumberType::F64, cx).map(Constant::Number),
        Value::Str(text) if std::str::from_utf8(&text).is_ok() => Ok(Constant::String(text)),
        Value::Str(_) => Err(RawDiagnostic::new(Code::Range, "a string must be UTF-8")
            .at(operand.span())
            .help("`putByte(i32)` writes any byte")),
    }
}

impl Named {
    /// Returns its index, and adds it to `pool` if it is not there yet.
    fn index_in(&self, pool: &mut Pool<Constant>) -> Result<usize> {
        match self.pinned {
            Some(index) => Ok(index),
            None => pool.intern(self.constant.clone()),
        }
    }
}

impl Written {
    #[inline]
    pub(super) fn read(operand: Expr, kind: Kind, cx: &mut Context) -> Result<Written> {
        match Written::read_unless_untyped(operand, cx)? {
            Some(written) => Ok(written),
            None => literal(operand, kind, cx).map(Written::Literal),
        }
    }

    /// Returns `None` for a literal with no type, which is left for the caller to evaluate.
    #[inline]
    pub(super) fn read_unless_untyped(operand: Expr, cx: &mut Context) -> Result<Option<Written>> {
        if operand.register().is_some() {
            return Err(operand
                .expected("a value")
                .help("`load` and `store` copy registers"));
        }
        if let Some(name) = cx.symbol_name(operand) {
            return Ok(Some(Written::Named(name.ident())));
        }

        Ok(match operand.form() {
            Form::Index(raw) => Some(Written::Raw(cx.int_in(raw, 0..=u16::MAX, "an index")?)),
            Form::Typed(..) => Some(Written::Literal(literal(operand, Kind::Object, cx)?)),
            _ => None,
        })
    }
}

impl Constants {
    pub(super) fn add_use(&mut self, written: Written, span: Span) -> ConstantId {
        let entry = self.uses.entry(written);
        let id = ConstantId(entry.index() as u32);
        entry.or_insert(Use { span, index: None });
        id
    }

    /// Reads the initialiser for `= value [pooled]` on a field of `kind`.
    pub(super) fn read_initialiser(
        &mut self,
        value: Expr,
        kind: Kind,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<Content> {
        let is_pooled = operands.flag("pooled");
        match Written::read(value, kind, cx)? {
            Written::Literal(Constant::Number(number)) if !is_pooled => {
                // A direct value is stored without a type of its own.
                if number.kind != kind {
                    let message = format!("expected {}, found {}", kind.name(), number.kind.name());
                    return Err(RawDiagnostic::new(Code::Type, message).at(value.span()));
                }
                Ok(Content::Value(number))
            }
            written => Ok(Content::Constant(self.add_use(written, value.span()))),
        }
    }

    /// Reads a `.const` at the top level, which gets its index when it is first used.
    pub(super) fn declare(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let constant = literal(operands.next("a value")?, Kind::Object, cx)?;
        self.add_name(&name, constant, None)
    }

    /// Reads a `.const` in `.pool`, which takes the next index and needs no name.
    pub(super) fn pin(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = if operands.remaining() > 1 {
            Some(operands.name("a name")?)
        } else {
            None
        };
        let constant = literal(operands.next("a value")?, Kind::Object, cx)?;
        let index = self.pool.append(constant.clone())?;

        match name {
            Some(name) => self.add_name(&name, constant, Some(index)),
            None => Ok(()),
        }
    }

    fn add_name(&mut self, name: &Name, constant: Constant, pinned: Option<usize>) -> Result<()> {
        let span = name.span;
        if let Some(first) = self.named.get(&**name) {
            return Err(RawDiagnostic::duplicate("constant", name, span, first.span));
        }
        let named = Named {
            constant,
            span,
            pinned,
        };
        self.named.insert(name.ident(), named);
        Ok(())
    }

    /// Returns the index for a use. Entries are added in the order in which they are asked for.
    pub(super) fn number(&mut self, id: ConstantId, cx: &mut Context) -> u16 {
        let Some((written, usage)) = self.uses.get_index_mut(id.index()) else {
            return 0;
        };
        if let Some(index) = usage.index {
            return index;
        }

        let index = match written {
            Written::Raw(index) => Ok((*index).into()),
            Written::Literal(constant) => self.pool.intern(constant.clone()),
            Written::Named(name) => match self.named.get(name) {
                Some(named) => named.index_in(&mut self.pool),
                None if cx.symbols.is_excused(name) || cx.sink().is_full() => {
                    Err(RawDiagnostic::follow_on())
                }
                None => Err(RawDiagnostic::undefined("constant", name, usage.span)
                    .sought(Sought::Constant, name)
                    .suggest(name, self.named.keys())),
            },
        };

        // A use that fails gets an index too, so that it is reported only once.
        let index = index.map_err(|error| error.or_at(usage.span));
        let index = cx.sink().check(index).unwrap_or(0) as u16;
        usage.index = Some(index);
        index
    }

    /// Returns the pool, with the named constants that nothing uses at its end.
    pub(super) fn finish(mut self, cx: &mut Context) -> Vec<Constant> {
        for (name, named) in &self.named {
            let index = named
                .index_in(&mut self.pool)
                .map_err(|error| error.at(named.span));
            if let Some(index) = cx.sink().check(index) {
                let item = ItemKind::Constant.item(index);
                cx.debug.set_item(item, name, named.span);
            }
        }
        self.pool.into_entries()
    }
}
