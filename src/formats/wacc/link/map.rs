//! The lines of the link map.

use super::TABLES;
use super::merge::Merge;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::wacc::module::{
    CLASS_ENTRY_SIZE, FUNCTION_ENTRY_SIZE, Module, PartKind, WORD_SIZE,
};
use crate::link::{MapEntry, Renumberings};

/// Adds a line for every function, class and string. `kept` is what `--gc` decided, if it ran.
pub(super) fn record(merge: &mut Merge, kept: Option<&Renumberings>) {
    if merge.linker.map.is_none() {
        return;
    }

    for kind in TABLES {
        for index in 0..merge.tables.total(kind) {
            let number = merge.after_entry_moves(kind, index);
            let entry = MapEntry {
                kind,
                name: name_of(&merge.module, &merge.debug, kind, number),
                index: kept.map_or(Some(number), |kept| kept.get(kind, number)),
                size: size_of(&merge.module, kind, number),
                unit: merge.tables.unit_of(kind, index),
            };
            merge.linker.record(|| entry);
        }
    }
}

fn name_of(module: &Module, debug: &DebugInfo, kind: ItemKind, number: usize) -> String {
    match debug.name(kind.item(number)) {
        Some(name) => name.to_string(),
        None if kind == ItemKind::String => MapEntry::literal(&module.strings[number]),
        None => String::new(),
    }
}

/// The bytes of a table entry, together with the parts that it points to.
fn size_of(module: &Module, kind: ItemKind, number: usize) -> usize {
    let part = |part_kind: PartKind| module.size_of(part_kind.part(number));
    match kind {
        ItemKind::Function => FUNCTION_ENTRY_SIZE + part(PartKind::Code),
        ItemKind::Class => CLASS_ENTRY_SIZE + part(PartKind::Fields) + part(PartKind::Vtable),
        _ => WORD_SIZE + part(PartKind::String),
    }
}
