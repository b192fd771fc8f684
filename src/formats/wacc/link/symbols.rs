//! What the units' symbols and relocations say about the whole program.

use crate::debug_info::DebugInfo;
use crate::formats::wacc::reloc::{RelocKind, STATED_ENTRY};
use crate::link::{Entry, Linker, Reloc, ResolvedSymbol, Symbols};
use crate::source::Ident;

/// A relocation, with its meaning and the unit that it is in.
#[derive(Clone, Copy)]
pub(super) struct UnitReloc<'a> {
    pub unit: usize,
    pub kind: RelocKind,
    pub reloc: &'a Reloc,
}

/// The relocations of all units, in input order.
pub(super) fn relocs(symbols: &[Symbols]) -> impl Iterator<Item = UnitReloc<'_>> {
    symbols.iter().enumerate().flat_map(|(unit, symbols)| {
        symbols.relocs.iter().filter_map(move |reloc| {
            let kind = RelocKind::of(reloc)?;
            Some(UnitReloc { unit, kind, reloc })
        })
    })
}

/// Whether the linker is to add class 0, which it does unless some unit says `.noplaceholder`.
pub(super) fn wants_placeholder(symbols: &[Symbols]) -> bool {
    !relocs(symbols).any(|found| found.kind == RelocKind::NoPlaceholder)
}

/// Returns the function that the program starts at. If that is an open import, it notes so in
/// `debug`, since the last function would otherwise pass for the entry point.
pub(super) fn find_entry(
    symbols: &[Symbols],
    debug: &mut DebugInfo,
    linker: &mut Linker,
) -> Option<ResolvedSymbol> {
    match linker.require_entry(symbols) {
        Some(Entry::Named(found)) => Some(found),
        Some(Entry::Stated { unit, reloc }) => {
            let found = linker.find(unit, reloc.symbol);
            if found.is_none() {
                let name = Ident::new(symbols[unit].name(reloc.symbol));
                debug.set_item(STATED_ENTRY, b"", reloc.span);
                debug.open_items.insert(STATED_ENTRY, name);
            }
            found
        }
        Some(Entry::InHeader { .. }) | None => None,
    }
}
