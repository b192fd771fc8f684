//! Linking WACC units. Functions, classes and strings are merged in input order, behind one class
//! 0, with the entry point moved to the end. No operand changes size.

mod classes;
mod gc;
mod map;
mod merge;
mod relocate;
mod symbols;

use self::classes::ClassLayouts;
use self::merge::Merge;
use super::module::Module;
use crate::debug_info::ItemKind;
use crate::diagnostic::Result;
use crate::link::{Linked, Linker, Unit};

/// The tables that a link merges and renumbers.
const TABLES: [ItemKind; 3] = [ItemKind::Function, ItemKind::Class, ItemKind::String];

pub(super) fn link(mut units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    // Later steps borrow names from the symbols, after the units themselves are merged away.
    let symbols: Vec<_> = units
        .iter_mut()
        .map(|unit| std::mem::take(&mut unit.symbols))
        .collect();

    let mut merge = Merge::new(units, &symbols, linker)?;
    let classes = ClassLayouts::complete(&mut merge)?;
    relocate::apply(&mut merge, &classes);

    // The map lists what is dropped too, so it is made before the sweep.
    let kept = gc::mark(&merge);
    map::record(&mut merge, kept.as_ref());
    if let Some(kept) = &kept {
        gc::sweep(&mut merge, kept);
    }

    Ok(Linked {
        module: merge.module,
        debug: merge.debug,
    })
}
