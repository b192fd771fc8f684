//! Operands that stand for a constant: a name, an index, or the operand of `call` or `ldc`.

use super::constants::{Constants, Reference};
use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::diagnostic::Result;
use crate::formats::esharp::host::Native;
use crate::formats::esharp::module::ConstantId;
use crate::link::Import;
use crate::syntax::{Expr, Form};

impl Constants {
    /// Reads what follows `#`: a number, or the name of a `.const`.
    pub(super) fn read_index(&mut self, expr: Expr, cx: &mut Context) -> Result<Reference> {
        if let Some(name) = cx.symbol_name(expr) {
            return Ok(Reference::Label(self.refer_to_label(&name)));
        }
        let index = cx.int_in(expr, 0..=u16::MAX, "a constant index")?;
        Ok(Reference::Number(ConstantId(index)))
    }

    /// Reads a name, or `#` and the constant that holds one. `what` follows "expected" in an error.
    #[inline]
    pub(super) fn read_name(
        &mut self,
        expr: Expr,
        what: &str,
        cx: &mut Context,
    ) -> Result<Reference> {
        if let Some(name) = expr.name() {
            return self.intern_name(&name);
        }
        match expr.form() {
            Form::Index(index) => self.read_index(index, cx),
            _ => Err(expr.expected(what)),
        }
    }

    /// Reads a name that need not be defined anywhere: one in a type, or that of a parent.
    pub(super) fn read_weak_name(
        &mut self,
        expr: Expr,
        kind: ItemKind,
        cx: &mut Context,
    ) -> Result<Reference> {
        if let Some(name) = expr.name() {
            cx.symbols.import(kind, &name, name.span, Import::Optional);
        }

        let what = match kind {
            ItemKind::Class => "a class",
            _ => "a function",
        };
        self.read_name(expr, what, cx)
    }

    /// Reads the operand of `call`.
    #[inline]
    pub(super) fn read_callee(&mut self, expr: Expr, cx: &mut Context) -> Result<Reference> {
        let Some(name) = expr.name() else {
            return self.read_name(expr, "a function", cx);
        };

        // No input defines a host function, so the linker must not look for one.
        if Native::from_name(&name).is_none() {
            cx.refer(ItemKind::Function, &name);
        }
        self.intern_name(&name)
    }

    /// Reads the operand of `ldc`: a literal, an index, or the name of a `.const`.
    #[inline]
    pub(super) fn read_value(&mut self, expr: Expr, cx: &mut Context) -> Result<Reference> {
        match expr.form() {
            Form::Index(index) => self.read_index(index, cx),
            Form::Name if cx.symbol_name(expr).is_some() => self.read_index(expr, cx),
            _ => self.read_literal(expr, cx).map(Reference::Literal),
        }
    }
}
