//! Linking Wickit units. Constants and declarations are merged in input order, namespaces of one
//! path become one, and code is encoded again for its new indices.
//!
//! Code refers to declarations by path, so nothing is filled in from the symbols.

mod access;
mod gc;
mod init;
mod initial_values;
mod map;
mod merge;
mod origins;
pub(super) mod prologue;
pub(super) mod properties;
pub(super) mod symbols;
mod values;

use self::map::Outcome;
use self::merge::Merge;
use super::module::{Access, ConstId, DeclId, MAX_CONSTANTS, Module};
use super::relocatable::ConstantOrder;
use super::verify::verify;
use crate::debug_info::DebugInfo;
use crate::diagnostic::{RawDiagnostic, Result};
use crate::formats::{Completeness, Verifier};
use crate::index::Index;
use crate::link::{Linked, Linker, Unit, Visibility};

pub(super) fn link(mut units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    for (number, unit) in units.iter_mut().enumerate() {
        make_locals_private(number, unit, linker)?;
    }

    // A lone unit is a finished module already, and keeps its layout and its widths.
    if units.len() == 1 && !linker.gc {
        init::check_alone(&units[0], linker);
        return Ok(pass_through(units.remove(0), linker));
    }

    for (number, unit) in units.iter().enumerate() {
        if unit.is_binary && linker.verifying {
            verify_binary(number, unit, linker);
        }
    }
    if linker.sink.failed() {
        return Err(RawDiagnostic::follow_on());
    }

    let shares: Vec<_> = units
        .iter()
        .map(|unit| unit.module.constants.len())
        .collect();
    let mut merge = Merge::new(units, linker)?;
    access::check(&merge, linker);

    let kept = if linker.gc {
        // The map lists what is dropped too, so that is recorded before the sweep.
        let liveness = gc::mark(&merge.output, linker);
        map::record_dropped(&merge, &liveness, linker);
        gc::sweep(&mut merge, liveness)
    } else {
        merge.output.module.constant_ids().collect()
    };
    if kept.len() > MAX_CONSTANTS {
        return Err(linker.overflow("constant table", MAX_CONSTANTS, kept.len(), shares));
    }

    Ok(finish(merge, kept, linker))
}

/// Wickit has no local symbols, so `.local` makes a declaration private.
fn make_locals_private(number: usize, unit: &mut Unit<Module>, linker: &Linker) -> Result<()> {
    let definitions = unit
        .symbols
        .iter()
        .filter_map(|(_, _, symbol)| symbol.definition);
    for definition in definitions {
        let Some(declaration) = unit.module.declarations.get_mut(definition.index as usize) else {
            return Err(linker.damaged(number));
        };
        if definition.visibility == Visibility::Local {
            declaration.access = Access::Private;
        }
    }
    Ok(())
}

fn pass_through(unit: Unit<Module>, linker: &mut Linker) -> Linked<Module> {
    map::record(
        &unit.module,
        &unit.debug,
        linker,
        |id| Some(Outcome::kept(id.index(), Some(0))),
        |id| Some(Outcome::kept(id.index(), Some(0))),
    );
    Linked {
        module: unit.module,
        debug: unit.debug,
    }
}

/// Verifies a finished file by itself, so that its errors get offsets that the merge would lose.
fn verify_binary(number: usize, unit: &Unit<Module>, linker: &mut Linker) {
    let mut found = linker.sink.fork();
    let mut verifier = Verifier {
        settings: linker.settings,
        completeness: Completeness::Open,
        entry: None,
        debug: &unit.debug,
        sink: &mut found,
    };
    verify(&unit.module, &mut verifier);
    if !found.failed() {
        return;
    }

    // Placing an error borrows the whole linker, so its own sink cannot take them directly.
    let mut placed = linker.sink.fork();
    placed.absorb(found, |error| {
        Some(linker.place_in_input(number, &DebugInfo::default(), error))
    });
    linker.sink.absorb(placed, Some);
}

/// Numbers the constants that are `kept`, encodes the code to match, and completes the map.
fn finish(merge: Merge, kept: Vec<ConstId>, linker: &mut Linker) -> Linked<Module> {
    let Merge { output, origins } = merge;
    let order = ConstantOrder::new(&output.module, kept);

    let linked = output.finish(&order, |function, mut error| {
        if error.place().is_none()
            && let Some(origin) = origins.constant(function)
            && origins.is_binary(origin.unit)
        {
            let own_place = origin.own.function_item().into();
            error = origins.place(error, origin.unit, own_place, None, linker);
        }
        linker.sink.push(error);
    });

    let declaration_outcome = |id: DeclId| {
        let unit = origins.declaration(id).unit;
        Some(Outcome::kept(id.index(), Some(unit)))
    };
    let constant_outcome = |id: ConstId| {
        let unit = origins.unit_of(order.kept[id.position()]);
        Some(Outcome::kept(id.index(), unit))
    };
    map::record(
        &linked.module,
        &linked.debug,
        linker,
        declaration_outcome,
        constant_outcome,
    );
    linked
}
