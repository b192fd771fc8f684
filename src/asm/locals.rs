//! Names for the numbered slots of a frame.

use super::Context;
use crate::collections::IndexMap;
use crate::debug_info::LocalName;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Name, Operands};

/// Names take the numbers 0, 1, … in the order in which they are declared.
pub(crate) struct Locals {
    /// Such as "local" or "argument".
    noun: &'static str,
    limit: u32,
    names: IndexMap<Ident, Span>,
    count: u32,
}

impl Locals {
    /// There can be `limit` of them.
    pub(crate) fn new(noun: &'static str, limit: u32) -> Self {
        Locals {
            noun,
            limit,
            names: IndexMap::default(),
            count: 0,
        }
    }

    pub(crate) fn declare(&mut self, name: &Name) -> Result<u32> {
        if let Some(&first) = self.names.get(&**name) {
            return Err(RawDiagnostic::duplicate(self.noun, name, name.span, first));
        }
        let index = self.named();
        if index == self.limit {
            let message = format!("a function can have at most {} {}s", self.limit, self.noun);
            return Err(RawDiagnostic::new(Code::Limit, message).at(name.span));
        }
        self.names.insert(name.ident(), name.span);
        Ok(self.use_slot(index))
    }

    /// Declares each operand of a directive such as `.var a, b`.
    pub(crate) fn declare_all(&mut self, operands: &mut Operands) -> Result<()> {
        self.declare(&operands.name("a name")?)?;
        while let Some(operand) = operands.optional() {
            self.declare(&operand.expect_name("a name")?)?;
        }
        Ok(())
    }

    pub(crate) fn get(&self, name: &[u8]) -> Option<u32> {
        self.names.get_index_of(name).map(|index| index as u32)
    }

    /// The slot that an operand gives by name or by number.
    #[inline(always)]
    pub(crate) fn resolve(&mut self, expr: Expr, cx: &mut Context) -> Result<u32> {
        match expr
            .short_decimal()
            .filter(|&index| index < self.limit.into())
        {
            Some(index) => Ok(self.use_slot(index as u32)),
            None => self.look_up(expr, cx),
        }
    }

    #[inline]
    fn use_slot(&mut self, index: u32) -> u32 {
        self.count = self.count.max(index + 1);
        index
    }

    fn look_up(&mut self, expr: Expr, cx: &mut Context) -> Result<u32> {
        if let Some(name) = expr.name() {
            if let Some(index) = self.get(&name) {
                return Ok(index);
            }
            if cx.symbol_name(expr).is_some() {
                return Err(cx.undefined(self.noun, &name, self.names.keys()));
            }
        }
        Ok(self.use_slot(cx.int_in(expr, 0..=self.limit - 1, "a slot number")?))
    }

    /// How many have names.
    pub(crate) fn named(&self) -> u32 {
        self.names.len() as u32
    }

    /// The highest slot named or used, plus one.
    pub(crate) fn count(&self) -> u32 {
        self.count
    }

    /// For [`FunctionInfo::locals`](crate::debug_info::FunctionInfo::locals).
    pub(crate) fn into_names(self, is_argument: bool) -> impl Iterator<Item = LocalName> {
        self.names
            .into_keys()
            .zip(0..)
            .map(move |(name, index)| LocalName {
                is_argument,
                index,
                name,
            })
    }
}
