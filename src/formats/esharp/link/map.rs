//! The lines of the link map.

use super::merge::Merge;
use crate::debug_info::{Item, ItemKind};
use crate::formats::esharp::encode::{write_class, write_constant, write_field, write_function};
use crate::formats::esharp::module::{ClassId, END_WORD_SIZE, Entry, Function, Module};
use crate::formats::esharp::print::Describer;
use crate::index::Index;
use crate::link::{Linker, MapEntry, Renumberings};

/// Adds a line for every constant, class, function and global. `kept` is what `--gc` decided, if it
/// ran.
pub(super) fn record(merge: &Merge, kept: Option<&Renumberings>, linker: &mut Linker) {
    if linker.map.is_none() {
        return;
    }

    let module = &merge.module;
    let describer = Describer::new(module);
    let final_index = |kind: ItemKind, index: usize| match kept {
        Some(kept) => kept.get(kind, index),
        None => Some(index),
    };

    for (id, constant) in module.numbered_constants() {
        linker.record(|| MapEntry {
            kind: ItemKind::Constant,
            name: describer.constant(constant),
            index: final_index(ItemKind::Constant, id.index()),
            size: encoded_size(|out| write_constant(constant, out)),
            unit: merge.unit_of(id),
        });
    }

    for (item, entry) in module.entries() {
        // A field counts as part of its class.
        if item.kind == ItemKind::Field {
            continue;
        }
        linker.record(|| MapEntry {
            kind: item.kind,
            name: describer.name(entry.name()),
            index: final_index(item.kind, item.index as usize),
            size: entry_size(module, item, entry),
            unit: merge.unit_of(entry.name()),
        });
    }
}

fn entry_size(module: &Module, item: Item, entry: Entry) -> usize {
    match entry {
        Entry::Class(_) => {
            // Methods have lines of their own, so their bytes are left out here.
            let id = ClassId(item.index);
            let methods = &module.functions[module.functions_of(Some(id))];
            let methods_size: usize = methods.iter().map(function_size).sum();
            encoded_size(|out| write_class(module, id, out)) - methods_size
        }
        Entry::Field(field) | Entry::Global(field) => encoded_size(|out| write_field(field, out)),
        Entry::Function(function) => function_size(function),
    }
}

fn function_size(function: &Function) -> usize {
    encoded_size(|out| write_function(function, out))
}

/// The bytes of the entry that `write` encodes, and of the word that follows it.
fn encoded_size(write: impl FnOnce(&mut Vec<u8>)) -> usize {
    let mut bytes = Vec::new();
    write(&mut bytes);
    bytes.len() + END_WORD_SIZE
}
