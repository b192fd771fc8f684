//! What a unit leaves to the linker. A file has neither names nor types, so both are relocations.

pub(super) use crate::debug_info::PoolEntryKind as ChunkKind;
use crate::link::{Reloc, SymbolId, Symbols};
use crate::settings::{EntryRule, StoredKind};
use crate::source::Span;

/// The meaning of a [`Reloc`] and of its fields.
///
/// `Jump`, `Index`, `RawIndex`, `Value` and `Global` apply to the instruction, slot or integer at
/// `position` of entry `item`. With no `symbol`, that place holds a number of the unit's own.
/// A unit numbers its entries in the order of its source.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RelocKind {
    /// The unit's next entry is of this kind, and is `position` bytes long.
    Define(ChunkKind),
    /// The place holds the position of another instruction.
    Jump,
    /// The place holds the number of an entry.
    Index,
    /// The place holds a function value or a constant reference, whichever suits the entry.
    Value,
    /// The place holds the number of a global.
    Global,
    /// `symbol`, or else the module's `main`, is the entry point.
    Entry,
    /// The module's count of globals is as the source stated it.
    GlobalCount,
    /// The source states that entry `item` is at the index or offset `position`.
    Place,
    /// The place holds the index that an entry has once the unit's stated places are met.
    RawIndex,
}

/// A stored kind has its number in the low four bits, and a width in the high four.
const WIDTH_SHIFT: u8 = 4;
const NUMBER_MASK: u8 = (1 << WIDTH_SHIFT) - 1;

/// Tells the shared linker which relocations stand for `.entry`.
pub(super) const ENTRY_RULE: EntryRule = EntryRule::FirstInput(StoredKind {
    number: RelocKind::Entry.number(),
    mask: NUMBER_MASK,
});

/// Objects store these numbers, so they never change.
impl RelocKind {
    #[inline]
    const fn number(self) -> u8 {
        match self {
            RelocKind::Define(ChunkKind::Function) => 0,
            RelocKind::Define(ChunkKind::UnsizedFunction) => 1,
            RelocKind::Define(ChunkKind::Frozen) => 2,
            RelocKind::Define(ChunkKind::Integer) => 3,
            RelocKind::Define(ChunkKind::Bytes) => 4,
            RelocKind::Jump => 5,
            RelocKind::Index => 6,
            RelocKind::Value => 7,
            RelocKind::Global => 8,
            RelocKind::Entry => 9,
            RelocKind::GlobalCount => 10,
            RelocKind::Place => 11,
            RelocKind::RawIndex => 12,
        }
    }

    /// Returns `None` for a number that only a damaged object can hold.
    #[inline]
    pub(super) fn of(reloc: &Reloc) -> Option<RelocKind> {
        Some(match reloc.kind & NUMBER_MASK {
            0 => RelocKind::Define(ChunkKind::Function),
            1 => RelocKind::Define(ChunkKind::UnsizedFunction),
            2 => RelocKind::Define(ChunkKind::Frozen),
            3 => RelocKind::Define(ChunkKind::Integer),
            4 => RelocKind::Define(ChunkKind::Bytes),
            5 => RelocKind::Jump,
            6 => RelocKind::Index,
            7 => RelocKind::Value,
            8 => RelocKind::Global,
            9 => RelocKind::Entry,
            10 => RelocKind::GlobalCount,
            11 => RelocKind::Place,
            12 => RelocKind::RawIndex,
            _ => return None,
        })
    }

    /// Makes a relocation. `width` is its line's `bytes=` or `align=`.
    #[inline]
    pub(super) fn reloc(self, width: u8, symbol: SymbolId, span: Span) -> Reloc {
        Reloc::new(self.number() | (width << WIDTH_SHIFT), symbol, span)
    }
}

/// The width that [`RelocKind::reloc`] was given.
#[inline]
pub(super) fn stated_width(reloc: &Reloc) -> u8 {
    reloc.kind >> WIDTH_SHIFT
}

/// A unit's first relocation of the given kind.
pub(super) fn find_reloc(symbols: &Symbols, kind: RelocKind) -> Option<&Reloc> {
    let mut relocs = symbols.relocs.iter();
    relocs.find(|reloc| RelocKind::of(reloc) == Some(kind))
}
