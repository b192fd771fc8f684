//! Finding what each relocation names in the merged pool. The values follow from the layout.

use super::merge::{Merge, OpenImport};
use crate::diagnostic::Result;
use crate::formats::wibble::layout::{ChunkReloc, RelocTarget};
use crate::formats::wibble::module::Module;
use crate::formats::wibble::reloc::{RelocKind, stated_width};
use crate::link::{Linker, Reloc, SymbolId, Symbols, Unit};
use crate::source::Ident;

/// Gives every chunk its relocations, with their targets in the numbers of the merge.
pub(super) fn resolve(merge: &mut Merge, units: &[Unit<Module>], linker: &Linker) -> Result<()> {
    for (number, unit) in units.iter().enumerate() {
        if unit.is_binary {
            renumber_recovered(merge, number);
        }
        for reloc in &unit.symbols.relocs {
            add_reloc(merge, number, reloc, &unit.symbols, linker)
                .ok_or_else(|| linker.damaged(number))?;
        }
    }
    Ok(())
}

/// The relocations that were recovered from a finished file still hold that file's own numbers.
fn renumber_recovered(merge: &mut Merge, unit: usize) {
    for chunk in merge.chunks_of(unit) {
        let mut relocs = std::mem::take(&mut merge.chunks[chunk].relocs);
        for reloc in &mut relocs {
            reloc.target = match reloc.target {
                RelocTarget::Index(own) => index_target(merge, unit, own as i64),
                RelocTarget::Global(own) => global_target(merge, unit, own.into()),
                other => other,
            };
        }
        merge.chunks[chunk].relocs = relocs;
    }
}

/// Adds one of a unit's relocations to its chunk. Returns `None` if it does not fit the unit.
#[inline]
fn add_reloc(
    merge: &mut Merge,
    unit: usize,
    reloc: &Reloc,
    symbols: &Symbols,
    linker: &Linker,
) -> Option<()> {
    let kind = RelocKind::of(reloc)?;
    if matches!(
        kind,
        RelocKind::Define(_) | RelocKind::Entry | RelocKind::GlobalCount | RelocKind::Place
    ) {
        return Some(());
    }

    let chunk = merge.chunk(unit, reloc.item)?;
    let position = reloc.position;
    let held = merge.chunks[chunk].number_at(position, merge.dialect)?;

    let target = if kind == RelocKind::Jump {
        RelocTarget::Jump
    } else if reloc.symbol == SymbolId::NONE {
        target_of(merge, kind, unit, held)?
    } else if let Some(found) = linker.find(unit, reloc.symbol) {
        target_of(merge, kind, found.unit, found.index as i64)?
    } else {
        merge.open_imports.push(OpenImport {
            chunk,
            position,
            name: Ident::new(symbols.name(reloc.symbol)),
            span: reloc.span,
        });
        RelocTarget::OpenImport
    };

    merge.chunks[chunk].relocs.push(ChunkReloc {
        position,
        width: stated_width(reloc),
        target,
    });
    Some(())
}

/// The target of a relocation that names entry or global number `own` of `unit`.
#[inline]
fn target_of(merge: &Merge, kind: RelocKind, unit: usize, own: i64) -> Option<RelocTarget> {
    match kind {
        RelocKind::Global => Some(global_target(merge, unit, own)),
        RelocKind::Index => Some(index_target(merge, unit, own)),
        RelocKind::RawIndex => match merge.chunk_at(unit, own) {
            Some(chunk) => Some(RelocTarget::Index(chunk)),
            None => Some(index_target(merge, unit, own)),
        },
        _ => {
            let chunk = merge.chunk(unit, own)?;
            if merge.chunks[chunk].kind.is_function() {
                Some(RelocTarget::FunctionValue(chunk))
            } else {
                Some(RelocTarget::Reference(chunk))
            }
        }
    }
}

/// An index past the unit's pool moves like the others, and a negative one stays.
fn index_target(merge: &Merge, unit: usize, own: i64) -> RelocTarget {
    if own < 0 {
        return RelocTarget::Unchanged;
    }
    match merge.chunk(unit, own) {
        Some(chunk) => RelocTarget::Index(chunk),
        None => RelocTarget::OutOfPool(own.saturating_add(merge.chunks_of(unit).start as i64)),
    }
}

/// A number that no global can have stays, for the verifier to find.
fn global_target(merge: &Merge, unit: usize, own: i64) -> RelocTarget {
    match merge.global(unit, own) {
        Some(number) => RelocTarget::Global(number as u8),
        None => RelocTarget::Unchanged,
    }
}
