//! Choosing the constants that are printed as literals where they are used, and get no name.

use super::names::ModuleNames;
use crate::collections::HashSet;
use crate::formats::wibble::analysis::{EntryKind, PoolItem};
use crate::formats::wibble::layout::{Chunk, RelocTarget};
use crate::formats::wibble::module::Module;
use crate::formats::wibble::reloc::ChunkKind;
use crate::print::{LONG_LITERAL, PrintRequest};

/// Returns, for each item, whether it is a literal. `chunks` is the pool as it is printed.
pub(super) fn choose_literals(
    module: &Module,
    names: &ModuleNames,
    chunks: &[Chunk],
    keeps_place: &[bool],
    request: &PrintRequest,
) -> Vec<bool> {
    let items = &names.pool.items;
    let mut is_candidate = find_candidates(module, names, chunks, keeps_place);
    let mut is_literal = vec![false; items.len()];
    let mut literal_bytes = HashSet::default();

    // The assembler gives a literal the entry of an equal one, or else the next entry.
    let mut next_item = 0;
    for (index, chunk) in chunks.iter().enumerate() {
        next_item = next_item.max(index + 1);
        for used in chunk.relocs.iter().filter_map(|reloc| reloc.target.chunk()) {
            // The first use decides.
            if !is_candidate[used] {
                continue;
            }
            is_candidate[used] = false;

            // Equal items stay apart even in tidy text, since a program can compare references.
            let has_right_number = used == next_item || request.is_tidy;
            if has_right_number && literal_bytes.insert(items[used].bytes) {
                is_literal[used] = true;
                next_item += 1;
            }
        }
    }
    is_literal
}

/// Returns, for each item, whether all its uses can be one literal.
fn find_candidates(
    module: &Module,
    names: &ModuleNames,
    chunks: &[Chunk],
    keeps_place: &[bool],
) -> Vec<bool> {
    let items = &names.pool.items;
    let mut is_candidate = Vec::with_capacity(items.len());
    for (item, &states_place) in items.iter().zip(keeps_place) {
        // A literal has no room for overrides, and a bare flat pool does not show where one ends.
        let has_override = states_place || item.spacing > 0;
        let has_known_end = !module.dialect.is_mwrt || item.defined.is_some();
        let is_named = item.is_named_constant(names.debug);
        is_candidate.push(!has_override && has_known_end && !is_named && suits_literal(item));
    }

    if let Some(main) = module.main.and_then(|number| names.pool.find(number)) {
        is_candidate[main] = false;
    }

    // A slot takes a string for a reference, but `ld` and `.const` take only a name.
    for chunk in chunks {
        for reloc in &chunk.relocs {
            if let RelocTarget::Reference(used) = reloc.target {
                let item = &items[used];
                let is_short_text =
                    item.kind == EntryKind::Text && item.bytes.len() <= LONG_LITERAL;
                is_candidate[used] &= chunk.kind == ChunkKind::Frozen && is_short_text;
            }
        }
    }
    is_candidate
}

/// Whether every `ldc` or `ldk` of an item can be the same literal, and reads well so.
fn suits_literal(item: &PoolItem) -> bool {
    match item.kind {
        EntryKind::Text => {
            let is_brief = item.uses.ldc == 1 || item.bytes.len() <= LONG_LITERAL;
            item.uses.ldk == 0 && is_brief
        }
        EntryKind::Integer(_) => item.uses.ldc == 0,
        EntryKind::Code | EntryKind::Frozen | EntryKind::Bytes => false,
    }
}
