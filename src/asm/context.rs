//! What a target's assembler works with: values, symbols, the current body and debug information.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Body, FinishedFunction, JumpStyle};
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result, Sought};
use crate::link::{SymbolId, Symbols};
use crate::settings::Settings;
use crate::source::{Ident, SourceMap};
use crate::syntax::{Expr, Form, FrontEnd, Name, Value};

/// The state of one source's assembly that does not depend on its format.
pub(crate) struct Context {
    pub settings: Settings,
    /// The innermost block of code.
    pub body: Body,
    pub symbols: Symbols,
    pub debug: DebugInfo,
    pub(super) front: FrontEnd,
    pub(super) raw_source: Arc<Vec<u8>>,
}

impl Context {
    pub(crate) fn sink(&mut self) -> &mut DiagnosticSink {
        &mut self.front.sink
    }

    pub(crate) fn sources(&self) -> &SourceMap {
        &self.front.sources
    }

    /// The file being assembled, exactly as it was read.
    pub(crate) fn raw_source(&self) -> &[u8] {
        &self.raw_source
    }

    /// Evaluates an operand.
    #[inline]
    pub(crate) fn value(&mut self, expr: Expr) -> Result<Value> {
        self.front.evaluate(expr)
    }

    /// Returns the name, if `expr` is one and no `.equ` has it. This is for an operand that may be
    /// either a value or the name of something else.
    pub(crate) fn symbol_name<'a>(&mut self, expr: Expr<'a>) -> Option<Name<'a>> {
        let name = expr.name()?;
        let is_symbol = matches!(expr.form(), Form::Name) && !self.front.constants.contains(&name);
        is_symbol.then_some(name)
    }

    /// Evaluates an integer that must be in `range`. `what` is such as "a variable number".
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
        let min = (*range.start()).into();
        let max = (*range.end()).into();
        match T::try_from(value) {
            Ok(fitted) if (min..=max).contains(&value) => Ok(fitted),
            _ => Err(out_of_range(expr, value, min..=max, what)),
        }
    }

    /// Evaluates an integer that must fit `width` bits, signed or unsigned, and returns those bits.
    #[inline]
    pub(crate) fn bits(&mut self, expr: Expr, width: u32) -> Result<u64> {
        let value = self.integer(expr, "an integer")?;
        let signed_min = -(1i128 << (width - 1));
        let unsigned_max = (1i128 << width) - 1;
        let range = signed_min..=unsigned_max;
        if !range.contains(&value) {
            let what = format!("a value of {width} bits");
            return Err(out_of_range(expr, value, range, &what));
        }

        // The mask turns a negative value into its two's complement of this width.
        Ok((value & unsigned_max) as u64)
    }

    #[inline]
    fn integer(&mut self, expr: Expr, what: &str) -> Result<i128> {
        // Most operands are plain small numbers, which need no evaluator.
        match expr.short_decimal() {
            Some(value) => Ok(value.into()),
            None => self.computed_integer(expr, what),
        }
    }

    #[inline(never)]
    fn computed_integer(&mut self, expr: Expr, what: &str) -> Result<i128> {
        match self.front.evaluate(expr) {
            Ok(Value::Int(value)) => Ok(value),
            // A register is an operand of the wrong sort, rather than an undefined constant.
            Err(error) if expr.register().is_none() => Err(error),
            _ => Err(expr.expected(what)),
        }
    }

    /// Evaluates a number, and returns its bits as an `f32`. An integer is rounded to one.
    pub(crate) fn f32_bits(&mut self, expr: Expr) -> Result<u32> {
        match self.value(expr)? {
            Value::Int(value) => Ok((value as f32).to_bits()),
            Value::Float(float) => float.single_bits.ok_or_else(|| float_range(expr, 32)),
            Value::Str(_) => Err(expr.expected("a number")),
        }
    }

    /// Evaluates a number, and returns its bits as an `f64`. An integer is rounded to one.
    pub(crate) fn f64_bits(&mut self, expr: Expr) -> Result<u64> {
        match self.value(expr)? {
            Value::Int(value) => Ok((value as f64).to_bits()),
            Value::Float(float) => float.double_bits.ok_or_else(|| float_range(expr, 64)),
            Value::Str(_) => Err(expr.expected("a number")),
        }
    }

    /// Evaluates an operand that must be a string.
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

    /// Returns the number of a register such as `r3`, which may be at most `last`.
    #[inline(always)]
    pub(crate) fn register(&self, expr: Expr, last: u32) -> Result<u32> {
        match expr.register() {
            Some(number) if number <= last => Ok(number),
            _ => Err(bad_register(expr, last)),
        }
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

        // A raw operand does not depend on where anything ends up, so it is written at once.
        let widest_form = style.forms.len() - 1;
        let widest = style.forms[widest_form];
        let value = self.int_in(raw, widest.min..=widest.max, "a jump's operand")?;
        let form = style.form_for(value, shortest_form).unwrap_or(widest_form);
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
        match self.sink().check(defined) {
            Some(id) => id,
            None => self.refer(kind, name),
        }
    }

    /// Records a function's lines, labels and relocations under its number, and returns its code.
    pub(crate) fn add_function(
        &mut self,
        id: FunctionId,
        name: Ident,
        finished: FinishedFunction,
    ) -> Vec<u8> {
        let FinishedFunction {
            code,
            mut info,
            mut relocs,
        } = finished;

        for reloc in &mut relocs {
            reloc.item = id.0;
        }
        self.symbols.relocs.append(&mut relocs);

        info.name = name;
        self.debug.set_function(id, info);
        code
    }

    /// Returns the error "undefined `noun` `name`" for a slot of the frame, with the nearest
    /// spelling among `known`. It is silent if the line that would have defined the name had an
    /// error.
    pub(super) fn undefined_local<T: AsRef<[u8]>>(
        &self,
        noun: &str,
        name: &Name,
        known: impl IntoIterator<Item = T>,
    ) -> RawDiagnostic {
        if self.symbols.is_excused(name) || self.front.sink.is_full() {
            return RawDiagnostic::follow_on();
        }
        RawDiagnostic::undefined(noun, name, name.span)
            .sought(Sought::Local, name)
            .suggest(name, known)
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
    let message = format!("{} does not fit an f{width}", expr.ticked());
    RawDiagnostic::new(Code::Range, message).at(expr.span())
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
