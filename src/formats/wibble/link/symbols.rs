//! What the units' symbols and relocations say about their pools, their globals and the entry
//! point.

use super::merge::Merge;
use crate::debug_info::ItemKind;
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::layout::Chunk;
use crate::formats::wibble::module::{FLAT_UNIT, Module, global_number};
use crate::formats::wibble::reloc::{RelocKind, stated_width};
use crate::link::{Entry, Linker, ResolvedSymbol, SymbolId, Symbols, Unit};
use crate::source::Span;

/// Cuts the pool of an assembled unit into chunks. Returns `None` if its relocations do not
/// describe that pool.
pub(super) fn split_pool(module: Module, symbols: &Symbols) -> Option<Vec<Chunk>> {
    let dialect = module.dialect;
    let mut entries = module.entries.into_iter().map(|entry| entry.bytes);

    // A unit's flat pool has no padding yet.
    let flat_pool = if dialect.is_mwrt {
        entries.next()?
    } else {
        Vec::new()
    };
    let mut rest = &flat_pool[..];

    let mut chunks = Vec::new();
    for reloc in &symbols.relocs {
        let Some(RelocKind::Define(kind)) = RelocKind::of(reloc) else {
            continue;
        };
        let spacing = stated_width(reloc);
        let bytes = if dialect.is_mwrt {
            rest.split_off(..reloc.position as usize)?.to_vec()
        } else {
            entries.next()?
        };

        // Later steps take it that a function has a header, and a place that a number can name.
        let has_header = bytes.len() >= dialect.code_header_bytes();
        let is_aligned = !dialect.is_mwrt || usize::from(spacing).is_multiple_of(FLAT_UNIT);
        if kind.is_function() && !(has_header && is_aligned) {
            return None;
        }

        chunks.push(Chunk {
            kind,
            spacing,
            expected_place: None,
            bytes,
            relocs: Vec::new(),
        });
    }

    for reloc in &symbols.relocs {
        if RelocKind::of(reloc) == Some(RelocKind::Place) {
            chunks.get_mut(reloc.item as usize)?.expected_place = Some(reloc.position);
        }
    }
    Some(chunks)
}

/// The highest global that an assembled unit defines or uses by number, plus one.
pub(super) fn count_globals(chunks: &[Chunk], symbols: &Symbols, dialect: Dialect) -> usize {
    let defined = symbols
        .iter()
        .filter(|(_, key, _)| key.kind() == ItemKind::Global)
        .filter_map(|(_, _, symbol)| Some(i64::from(symbol.definition?.index)));

    let numbered = symbols
        .relocs
        .iter()
        .filter(|reloc| reloc.symbol == SymbolId::NONE)
        .filter(|reloc| RelocKind::of(reloc) == Some(RelocKind::Global))
        .filter_map(|reloc| {
            chunks
                .get(reloc.item as usize)?
                .number_at(reloc.position, dialect)
        });

    let highest = defined.chain(numbered).filter_map(global_number).max();
    highest.map_or(0, |highest| highest + 1)
}

/// Where the program starts.
#[derive(Clone, Copy)]
pub(super) struct EntryPoint {
    pub target: EntryTarget,
    /// The least width of its number in the header.
    pub width: u8,
    /// Where source chose it.
    pub span: Span,
}

impl EntryPoint {
    /// The chunk that it names, if it names one.
    pub(super) fn chunk(self) -> Option<usize> {
        match self.target {
            EntryTarget::Chunk(chunk) => Some(chunk),
            EntryTarget::Number(_) => None,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) enum EntryTarget {
    Chunk(usize),
    /// A number that names no chunk, and goes into the header as it is.
    Number(u64),
}

/// Finds the program's entry point in the merged pool.
pub(super) fn find_entry(
    units: &[Unit<Module>],
    merge: &Merge,
    linker: &mut Linker,
) -> Option<EntryPoint> {
    let chunk_of =
        |found: ResolvedSymbol| merge.chunk(found.unit, found.index).map(EntryTarget::Chunk);

    let entry = linker.require_entry(units.iter().map(|unit| &unit.symbols))?;
    Some(match entry {
        Entry::Named(main) => EntryPoint {
            target: chunk_of(main)?,
            width: 0,
            span: main.span,
        },
        Entry::Stated { unit, reloc } => EntryPoint {
            target: match reloc.symbol {
                SymbolId::NONE => numbered_entry(merge, unit),
                symbol => chunk_of(linker.find(unit, symbol)?)?,
            },
            width: stated_width(&reloc),
            span: reloc.span,
        },
        Entry::InHeader { unit } => EntryPoint {
            target: numbered_entry(merge, unit),
            width: merge.headers[unit].main_width,
            span: Span::NONE,
        },
    })
}

/// What the number in a unit's header comes to name.
fn numbered_entry(merge: &Merge, unit: usize) -> EntryTarget {
    let own = merge.headers[unit].main;

    // A number in a flat pool is a place in the finished file, which the linker cannot follow.
    if merge.dialect.is_mwrt {
        return EntryTarget::Number(own);
    }

    match merge.chunk_at(unit, own) {
        Some(chunk) => EntryTarget::Chunk(chunk),
        None => EntryTarget::Number(own.saturating_add(merge.chunks_of(unit).start as u64)),
    }
}
