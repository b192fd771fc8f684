//! Names for the numbered slots of a frame.

use super::Context;
use crate::collections::IndexMap;
use crate::debug_info::LocalName;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Ident, Span};
use crate::syntax::{Expr, Name, Operands};

/// The slots of one kind in a frame. Names take the numbers 0, 1, … in the order in which they are
/// declared.
pub(crate) struct Locals {
    /// What messages call a slot, such as "local" or "argument".
    noun: &'static str,
    limit: u32,
    names: IndexMap<Ident, Span>,
    count: u32,
}

impl Locals {
    /// Starts with no slots, and allows `limit` of them.
    pub(crate) fn new(noun: &'static str, limit: u32) -> Self {
        Locals {
            noun,
            limit,
            names: IndexMap::default(),
            count: 0,
        }
    }

    /// Gives `name` the next number, and returns it.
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
        operands.each_name(|name| self.declare(name).map(drop))
    }

    /// Returns the slot with this name.
    pub(crate) fn get(&self, name: &[u8]) -> Option<u32> {
        self.names.get_index_of(name).map(|index| index as u32)
    }

    /// Returns the slot that an operand gives by name or by number.
    #[inline(always)]
    pub(crate) fn resolve(&mut self, expr: Expr, cx: &mut Context) -> Result<u32> {
        // A plain number is the usual operand in compiled code, so it skips the lookup.
        match expr.short_decimal() {
            Some(index) if index < self.limit.into() => Ok(self.use_slot(index as u32)),
            _ => self.look_up(expr, cx),
        }
    }

    /// Makes sure that the frame has room for slot `index`, and returns it.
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
            // The name of a constant may stand for a slot number.
            if cx.symbol_name(expr).is_some() {
                return Err(cx.undefined_local(self.noun, &name, self.names.keys()));
            }
        }

        let index = cx.int_in(expr, 0..=self.limit - 1, "a slot number")?;
        Ok(self.use_slot(index))
    }

    /// Returns how many slots have names.
    pub(crate) fn named(&self) -> u32 {
        self.names.len() as u32
    }

    /// Returns how many slots the frame needs: the highest one named or used, plus one.
    pub(crate) fn count(&self) -> u32 {
        self.count
    }

    /// Returns the names, for [`FunctionInfo::locals`](crate::debug_info::FunctionInfo::locals).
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
