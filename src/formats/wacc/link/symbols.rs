//! What the units' symbols and relocations say about the whole program.

use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::wacc::reloc::RelocKind;
use crate::link::{Found, Linker, Reloc, Symbols};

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

/// Finds the function that `.entry` names, or else `main`.
pub(super) fn find_entry(symbols: &[Symbols], linker: &mut Linker) -> Option<Found> {
    let mut stated = relocs(symbols).filter(|found| found.kind == RelocKind::Entry);
    if let Some(first) = stated.next() {
        for again in stated {
            let error = RawDiagnostic::new(Code::Duplicate, "the entry point is given twice")
                .at(again.reloc.span)
                .also(first.reloc.span, "first given here");
            linker.sink.push(error);
        }
        return linker.find(first.unit, first.reloc.symbol);
    }

    let main = linker.find_entry(symbols);
    if main.is_none() && !linker.partial && linker.verifying {
        let error = linker
            .no_entry(symbols)
            .help("define it, name another with `.entry`, or make an object with `-c`");
        linker.sink.push(error);
    }
    main
}
