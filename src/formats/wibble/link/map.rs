//! The lines of the link map.

use super::merge::Merge;
use crate::debug_info::ItemKind;
use crate::formats::wibble::layout::Layout;
use crate::formats::wibble::module::Module;
use crate::link::{Linker, MapEntry, Renumbering, Unit};

/// Adds a line for every global and every chunk, kept or not.
pub(super) fn record(
    units: &[Unit<Module>],
    merge: &Merge,
    kept: &Renumbering,
    layout: &Layout,
    linker: &mut Linker,
) {
    if linker.map.is_none() {
        return;
    }

    for (number, unit) in units.iter().enumerate() {
        for (own, global) in merge.globals_of(number).enumerate() {
            let info = unit.debug.items.get(&ItemKind::Global.item(own));
            linker.record(|| MapEntry {
                kind: ItemKind::Global,
                name: info.map(|info| info.name.to_string()).unwrap_or_default(),
                index: Some(global),
                size: 0,
                unit: Some(number),
            });
        }

        for chunk in merge.chunks_of(number) {
            let bytes = layout.bytes(&merge.chunks, chunk);
            let kind = if merge.chunks[chunk].kind.is_function() {
                ItemKind::Function
            } else {
                ItemKind::Constant
            };
            linker.record(|| MapEntry {
                kind,
                name: name_of(unit, merge.own_number(chunk), bytes),
                index: kept.get(chunk).map(|_| layout.number(chunk)),
                size: bytes.len(),
                unit: Some(number),
            });
        }
    }
}

/// What to call a unit's entry number `own`, which holds `bytes`.
fn name_of(unit: &Unit<Module>, own: usize, bytes: &[u8]) -> String {
    if let Some(constant) = unit.debug.items.get(&ItemKind::Constant.item(own)) {
        return constant.name.to_string();
    }
    if let Some(function) = unit.debug.name(ItemKind::Function.item(own)) {
        return function.to_string();
    }

    // In an assembled unit, only literals have no name.
    if unit.is_binary {
        String::new()
    } else {
        MapEntry::literal(bytes)
    }
}
