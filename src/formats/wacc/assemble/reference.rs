//! Operands that give a function, class or string.

use crate::asm::Context;
use crate::debug_info::ItemKind;
use crate::diagnostic::Result;
use crate::link::SymbolId;
use crate::syntax::{Expr, Form};

/// A function, class or string: by name, or by its number in the finished file.
#[derive(Clone, Copy)]
pub(super) struct Reference {
    /// This is [`SymbolId::NONE`] if a number was given.
    pub symbol: SymbolId,
    /// This is a placeholder if a name was given.
    pub number: u32,
}

impl Reference {
    pub(super) fn by_name(symbol: SymbolId) -> Self {
        Reference { symbol, number: 0 }
    }

    pub(super) fn by_number(number: u32) -> Self {
        Reference {
            symbol: SymbolId::NONE,
            number,
        }
    }

    /// Reads a name, or a number of at most `last`.
    #[inline]
    pub(super) fn read(expr: Expr, kind: ItemKind, last: u32, cx: &mut Context) -> Result<Self> {
        if let Some(name) = expr.name() {
            return Ok(Reference::by_name(cx.refer(kind, &name)));
        }
        let number = raw_number(expr, last, &format!("a {}", kind.noun()), cx)?;
        Ok(Reference::by_number(number))
    }

    pub(super) fn is_named(self) -> bool {
        self.symbol != SymbolId::NONE
    }
}

/// Reads `#3` or `3` as a number of at most `last`.
pub(super) fn raw_number(expr: Expr, last: u32, what: &str, cx: &mut Context) -> Result<u32> {
    match expr.form() {
        Form::Index(number) => cx.int_in(number, 0..=last, what),
        _ => cx.int_in(expr, 0..=last, what),
    }
}
