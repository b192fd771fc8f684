//! Operands that give a function, class or string.

use crate::asm::{Context, bare_index, offer_raw_index};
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
        let what = format!("a {}", kind.noun());
        let number = raw_number(expr, last, &what, cx)?;
        if !matches!(expr.form(), Form::Index(_)) {
            warn_of_bare_index(expr, &what, cx);
        }
        Ok(Reference::by_number(number))
    }

    pub(super) fn is_named(self) -> bool {
        self.symbol != SymbolId::NONE
    }
}

/// Warns of a plain number in the place of a name. `what` is such as "a function".
#[cold]
pub(super) fn warn_of_bare_index(number: Expr, what: &str, cx: &mut Context) {
    let warning =
        bare_index(number, what).note("an index is not moved by the linker, as a name is");
    cx.sink().warn(offer_raw_index(warning, number));
}

/// Reads `#3` or `3` as a number of at most `last`.
pub(super) fn raw_number(expr: Expr, last: u32, what: &str, cx: &mut Context) -> Result<u32> {
    match expr.form() {
        Form::Index(number) => cx.int_in(number, 0..=last, what),
        _ => cx.int_in(expr, 0..=last, what),
    }
}
