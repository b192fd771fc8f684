//! What a WACC unit leaves to the linker. A finished file has no names, so everything that depends
//! on one is a relocation, class layouts included.

use super::module::PartKind;
use crate::debug_info::{Item, ItemKind};
use crate::link::{Reloc, SymbolId};
use crate::settings::{EntryRule, StoredKind};
use crate::source::{Ident, Span};

/// The meaning of a [`Reloc`] and of its fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RelocKind {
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
    /// Field `position` of class `item` is called `member`, and has its offset already.
    FixedField,
    /// Field `position` of class `item` is called `member`, and its offset is to be chosen.
    Field,
    /// Entry `position` in the vtable of class `item` is called `member`, and holds `symbol` if
    /// there is one. It overrides an inherited entry of that name.
    Method,
    /// Next in the layout come the bytes in `member`.
    Gap,
    /// Next in the layout comes the part that belongs to `symbol`, or else has the number `item`,
    /// with an overlap of `position`.
    Place(PartKind),
}

/// Tells the shared linker which relocations stand for `.entry`.
pub(super) const ENTRY_RULE: EntryRule = EntryRule::StatedOnce(StoredKind {
    number: RelocKind::Entry.number(),
    mask: u8::MAX,
});

/// The item under which debug information has an `.entry` that names an open import.
pub(super) const STATED_ENTRY: Item = Item {
    kind: ItemKind::Header,
    owner: None,
    index: 0,
};

/// [`RelocKind::Place`] is stored as this number plus that of its [`PartKind`].
const FIRST_PLACE: u8 = 32;

/// Objects store these numbers, so they never change.
impl RelocKind {
    #[inline]
    const fn number(self) -> u8 {
        match self {
            RelocKind::Operand => 0,
            RelocKind::Entry => 1,
            RelocKind::NoPlaceholder => 2,
            RelocKind::Inherit => 3,
            RelocKind::Parent => 4,
            RelocKind::DeriveSize => 5,
            RelocKind::FixedField => 6,
            RelocKind::Field => 7,
            RelocKind::Method => 8,
            RelocKind::Gap => 9,
            RelocKind::Place(part) => FIRST_PLACE + part as u8,
        }
    }

    /// Returns `None` for a number that only a damaged object can hold.
    #[inline]
    pub(super) fn of(reloc: &Reloc) -> Option<RelocKind> {
        Some(match reloc.kind {
            0 => RelocKind::Operand,
            1 => RelocKind::Entry,
            2 => RelocKind::NoPlaceholder,
            3 => RelocKind::Inherit,
            4 => RelocKind::Parent,
            5 => RelocKind::DeriveSize,
            6 => RelocKind::FixedField,
            7 => RelocKind::Field,
            8 => RelocKind::Method,
            9 => RelocKind::Gap,
            number => {
                let part = usize::from(number.checked_sub(FIRST_PLACE)?);
                RelocKind::Place(*PartKind::ALL.get(part)?)
            }
        })
    }
}

impl RelocKind {
    #[inline]
    pub(super) fn reloc(self, symbol: SymbolId, span: Span) -> Reloc {
        Reloc::new(self.number(), symbol, span)
    }

    pub(super) fn reloc_with_member(self, symbol: SymbolId, member: &[u8], span: Span) -> Reloc {
        Reloc {
            member: Some(Box::new(Ident::new(member))),
            ..self.reloc(symbol, span)
        }
    }
}
