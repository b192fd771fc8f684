//! Listing the entries that the verifier has not checked, for `-W unchecked-entry`.

use crate::collections::IndexSet;
use crate::debug_info::FunctionId;
use crate::diagnostic::{Code, RawDiagnostic, plural};
use crate::formats::Verifier;
use crate::formats::wibble::analysis::{EntryKind, PoolClassification, PoolItem};
use crate::formats::wibble::module::Module;

/// Warns of the entries that are not `checked`, apart from those that are known to be data.
pub(super) fn warn_of_unchecked(
    module: &Module,
    checked: &IndexSet<FunctionId>,
    verifier: &mut Verifier,
) {
    let mut notes = Vec::new();
    for item in PoolClassification::of(module, verifier.debug).items {
        let look = match item.function(module) {
            Some(function) if checked.contains(&function.id) => continue,
            Some(_) => "looks like code",
            None if is_known_data(&item, module) => continue,
            None => "looks like data",
        };
        let name = verifier
            .debug
            .describe(item.kind.item_kind().item(item.number));
        notes.push(format!("{name} {look}"));
    }
    if notes.is_empty() {
        return;
    }

    // The count of warnings in a run is limited, so the entries are notes of a single one.
    let entries = plural(notes.len(), "entry");
    let message = format!("no literal call reaches {entries}, which went unchecked");
    let mut warning = RawDiagnostic::new(Code::UncheckedEntry, message);
    for note in notes {
        warning = warning.note(note);
    }
    verifier.sink.warn(warning);
}

fn is_known_data(item: &PoolItem, module: &Module) -> bool {
    if let Some(defined) = item.defined {
        return !defined.kind.is_function();
    }

    // In `mwrt`, `ldc` pushes functions too, so it is no sign of data there.
    let is_loaded = item.uses.ldc > 0 || item.uses.ldk > 0;
    is_loaded && item.kind != EntryKind::Code && !module.dialect.is_mwrt
}
