//! What a WACC unit leaves to the linker. A finished file has no names, so everything that depends
//! on one is a fixup, class layouts included.

use super::module::PartKind;
use crate::link::{Reloc, SymbolId};
use crate::source::{Ident, Span};

/// The meaning of a [`Reloc`]. Stored in objects: only add at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Task {
    /// The instruction at `position` of function `item` names `symbol`, or its `member`. With no
    /// symbol it names one of the unit's own strings, or a method of any class.
    Operand,
    /// `symbol` is the entry point.
    Entry,
    /// The file has no class 0 of the linker's making.
    NoPlaceholder,
    /// Class `item` extends `symbol`, and takes over its fields and methods.
    Inherit,
    /// Class `item` names `symbol` as its parent, but takes nothing from it.
    Parent,
    /// The size of class `item` follows from its fields.
    DeriveSize,
    /// Field `position` of class `item` is called `member`, and has its offset.
    FixedField,
    /// The same, but its offset is to be chosen.
    Field,
    /// Entry `position` in the vtable of class `item` is called `member`, and holds `symbol` if
    /// there is one. It overrides an inherited entry of that name.
    Method,
    /// In the layout, the bytes in `member`.
    Gap,
    /// In the layout, the part that belongs to `symbol` or else has the number `item`, with an
    /// overlap of `position`.
    Place(PartKind),
}

impl Task {
    const PLAIN: [Task; 10] = {
        use Task::*;
        [
            Operand,
            Entry,
            NoPlaceholder,
            Inherit,
            Parent,
            DeriveSize,
            FixedField,
            Field,
            Method,
            Gap,
        ]
    };
    const FIRST_PLACE: u8 = 32;

    #[inline]
    pub(super) fn reloc(self, symbol: SymbolId, span: Span) -> Reloc {
        let kind = match self {
            Task::Place(part) => Task::FIRST_PLACE + part as u8,
            plain => Task::PLAIN
                .iter()
                .take_while(|&&task| task != plain)
                .count() as u8,
        };
        Reloc::new(kind, symbol, span)
    }

    #[inline]
    pub(super) fn of(reloc: &Reloc) -> Option<Task> {
        match reloc.kind.checked_sub(Task::FIRST_PLACE) {
            Some(part) => PartKind::ALL
                .get(usize::from(part))
                .copied()
                .map(Task::Place),
            None => Task::PLAIN.get(usize::from(reloc.kind)).copied(),
        }
    }
}

pub(super) fn member(name: &[u8]) -> Option<Box<Ident>> {
    Some(Box::new(Ident::new(name)))
}
