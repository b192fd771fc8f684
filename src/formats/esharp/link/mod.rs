//! Linking E# units. Tables are merged in input order and equal constants stay apart, so only
//! constant indices change. Calls go by name, and need no other patching.

mod declarations;
mod gc;
mod inputs;
mod map;
mod merge;
mod symbols;

use self::merge::Merge;
pub(super) use self::symbols::add_symbols;
use super::module::Module;
use crate::debug_info::ItemKind;
use crate::diagnostic::Result;
use crate::link::{Linked, Linker, Unit};

/// The tables that a link merges and renumbers.
const TABLES: [ItemKind; 4] = [
    ItemKind::Constant,
    ItemKind::Class,
    ItemKind::Function,
    ItemKind::Global,
];

pub(super) fn link(mut units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    let has_several_units = units.len() > 1;
    let keeps_layout = !has_several_units && !linker.gc;

    // An object may call anything. For a partial file, the verifier holds calls to the same rule.
    if !linker.partial {
        inputs::check_calls(&units, linker);
    }
    // A unit that stays as it is needs no check here, since the output is verified anyway.
    if linker.verifying && !keeps_layout {
        inputs::check_structures(&units, linker);
    }

    for (number, unit) in units.iter_mut().enumerate() {
        symbols::rename_locals(number, unit, linker);
    }

    let mut merge = Merge::new(&units, linker)?;
    if keeps_layout {
        merge.module.reserved = units[0].module.reserved;
        merge.module.layout = std::mem::take(&mut units[0].module.layout);
    }
    for (number, unit) in units.into_iter().enumerate() {
        merge.append(number, unit);
    }

    // This comes before the sort, while a function's number still tells which input it is from.
    if has_several_units {
        declarations::drop_redundant(&mut merge, linker);
    }
    merge.module.sort_functions(&mut merge.debug);

    // The map lists what is dropped too, so it is made before the sweep.
    let kept = gc::mark(&merge, linker);
    map::record(&merge, kept.as_ref(), linker);
    if let Some(kept) = &kept {
        gc::sweep(&mut merge, kept);
    }

    Ok(Linked {
        module: merge.module,
        debug: merge.debug,
    })
}
