//! What a target's assembler works with: values, symbols, the current body and debug information.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Body, Finished, JumpStyle};
use crate::debug_info::{DebugInfo, FunctionId, FunctionInfo, ItemKind};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result};
use crate::link::{Reloc, SymbolId, Symbols};
use crate::settings::Settings;
use crate::source::Ident;
use crate::syntax::{Expr, Form, Front, Name, Value};

pub(crate) struct Context {
    pub settings: Settings,
    /// The innermost block of code.
    pub body: Body,
    pub symbols: Symbols,
    pub debug: DebugInfo,
    pub(super) front: Front,
    pub(super) raw_source: Arc<Vec<u8>>,
}

impl Context {
    pub(crate) fn sink(&mut self) -> &mut DiagnosticSink {
        &mut self.front.sink
    }

    /// The file being assembled, exactly as it was read.
    pub(crate) fn raw_source(&self) -> &[u8] {
        &self.raw_source
    }

    #[inline]
    pub(crate) fn value(&mut self, expr: Expr) -> Result<Value> {
        self.front.evaluate(expr)
    }

    /// The name, if `expr` is one and no `.equ` has it: for an operand that takes a value or a name.
    pub(crate) fn symbol_name<'a>(&mut self, expr: Expr<'a>) -> Option<Name<'a>> {
        let name = expr.name().filter(|_| matches!(expr.form(), Form::Name))?;
        (!self.front.constants.contains(&name)).then_some(name)
    }

    /// An integer in `range`. `what` is such as "a variable number".
    #[inline]
    pub(crate) fn int_in<T>(
        &mut self,
        expr: Expr,
        range: RangeInclusive<T>,
        what: &str,
    ) -> Result<T>
    where
        T: Copy + Into<i128> + TryFrom<i128>,
    {
        let value = self.integer(expr, what)?;
        let (min, max) = ((*range.start()).into(), (*range.end()).into());
        let fitted = T::try_from(value)
            .ok()
            .filter(|_| (min..=max).contains(&value));
        fitted.ok_or_else(|| out_of_range(expr, value, min..=max, what))
    }

    /// An integer that fits `width` bits, signed or unsigned, as those bits.
    #[inline]
    pub(crate) fn bits(&mut self, expr: Expr, width: u32) -> Result<u64> {
        let value = self.integer(expr, "an integer")?;
        let range = -(1i128 << (width - 1))..=(1i128 << width) - 1;
        if !range.contains(&value) {
            return Err(out_of_range(
                expr,
                value,
                range,
                &format!("a value of {width} bits"),
            ));
        }
        Ok((value & range.end()) as u64)
    }

    #[inline]
    fn integer(&mut self, expr: Expr, what: &str) -> Result<i128> {
        expr.short_decimal().map_or_else(
            || self.computed_integer(expr, what),
            |value| Ok(value.into()),
        )
    }

    #[inline(never)]
    fn computed_integer(&mut self, expr: Expr, what: &str) -> Result<i128> {
        match self.front.evaluate(expr) {
            Ok(Value::Int(value)) => Ok(value),
            Err(error) if expr.register().is_none() => Err(error),
            _ => Err(expr.expected(what)),
        }
    }

    /// The bits of an `f32`. An integer is rounded to one.
    pub(crate) fn f32_bits(&mut self, expr: Expr) -> Result<u32> {
        match self.value(expr)? {
            Value::Int(value) => Ok((value as f32).to_bits()),
            Value::Float(float) => float.single_bits.ok_or_else(|| float_range(expr, 32)),
            Value::Str(_) => Err(expr.expected("a number")),
        }
    }

    /// The bits of an `f64`. An integer is rounded to one.
    pub(crate) fn f64_bits(&mut self, expr: Expr) -> Result<u64> {
        match self.value(expr)? {
            Value::Int(value) => Ok((value as f64).to_bits()),
            Value::Float(float) => float.double_bits.ok_or_else(|| float_range(expr, 64)),
            Value::Str(_) => Err(expr.expected("a number")),
        }
    }

    pub(crate) fn string(&mut self, expr: Expr) -> Result<Arc<[u8]>> {
        self.front.string(expr)
    }

    /// Appends a string's bytes, or an integer as one byte.
    pub(crate) fn append_bytes(&mut self, expr: Expr, out: &mut Vec<u8>) -> Result<()> {
        match self.value(expr)? {
            Value::Str(text) => out.extend_from_slice(&text),
            Value::Int(value @ -128..=255) => out.push(value as u8),
            Value::Int(value) => return Err(out_of_range(expr, value, -128..=255, "a byte")),
            Value::Float(_) => return Err(expr.expected("an integer or a string")),
        }
        Ok(())
    }

    /// The number in `r3`, which may be at most `last`.
    #[inline(always)]
    pub(crate) fn register(&self, expr: Expr, last: u32) -> Result<u32> {
        expr.register()
            .filter(|&number| number <= last)
            .ok_or_else(|| bad_register(expr, last))
    }

    /// Ends the current instruction with a jump to a label, or with the raw operand `#n`.
    #[inline]
    pub(crate) fn jump(
        &mut self,
        target: Expr,
        style: &'static JumpStyle,
        shortest_form: usize,
    ) -> Result<()> {
        if let Some(label) = target.name() {
            self.body.jump_to(&label, style, shortest_form);
            return Ok(());
        }
        let Form::Index(raw) = target.form() else {
            return Err(target.expected("a label"));
        };
        let widest = style.forms[style.forms.len() - 1];
        let value = self.int_in(raw, widest.min..=widest.max, "a jump's operand")?;
        let form = style
            .form_for(value, shortest_form)
            .unwrap_or(style.forms.len() - 1);
        (style.write)(self.body.bytes(), value, form);
        Ok(())
    }

    /// Notes a use of a top-level name, which this file or another must define.
    #[inline]
    pub(crate) fn refer(&mut self, kind: ItemKind, name: &Name) -> SymbolId {
        self.symbols.refer(kind, name, name.span)
    }

    /// Defines a top-level name. A duplicate is reported here, so that its block is still checked.
    pub(crate) fn define(&mut self, kind: ItemKind, name: &Name, index: usize) -> SymbolId {
        let defined = self.symbols.define(kind, name, index, name.span);
        self.sink()
            .check(defined)
            .unwrap_or_else(|| self.refer(kind, name))
    }

    /// Files a function's lines, labels and fixups under its number, and returns its code.
    pub(crate) fn add_function(
        &mut self,
        id: FunctionId,
        name: Ident,
        finished: Finished,
    ) -> Vec<u8> {
        self.symbols
            .relocs
            .extend(finished.relocs.into_iter().map(|reloc| Reloc {
                item: id.0,
                ..reloc
            }));
        self.debug.set_function(
            id,
            FunctionInfo {
                name,
                ..finished.info
            },
        );
        finished.code
    }

    /// "undefined `noun` `name`" with a near spelling; silent if the line that would have defined
    /// the name had an error.
    pub(crate) fn undefined<T: AsRef<[u8]>>(
        &self,
        noun: &str,
        name: &Name,
        known: impl IntoIterator<Item = T>,
    ) -> RawDiagnostic {
        if self.symbols.is_excused(name) || self.front.sink.is_full() {
            return RawDiagnostic::follow_on();
        }
        RawDiagnostic::undefined(noun, name, name.span).suggest(name, known)
    }
}

#[cold]
fn out_of_range(expr: Expr, value: i128, range: RangeInclusive<i128>, what: &str) -> RawDiagnostic {
    let label = format!("must be {} to {}", range.start(), range.end());
    RawDiagnostic::new(Code::Range, format!("{value} is out of range for {what}"))
        .at(expr.span())
        .label(label)
}

fn float_range(expr: Expr, width: u32) -> RawDiagnostic {
    RawDiagnostic::new(
        Code::Range,
        format!("{} does not fit an f{width}", expr.ticked()),
    )
    .at(expr.span())
}

#[cold]
fn bad_register(expr: Expr, last: u32) -> RawDiagnostic {
    if expr.register().is_none() {
        return expr.expected("a register");
    }
    let message = format!(
        "there is no register {}: the last is `r{last}`",
        expr.ticked()
    );
    RawDiagnostic::new(Code::Range, message).at(expr.span())
}
