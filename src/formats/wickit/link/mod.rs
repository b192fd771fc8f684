//! Merging Wickit units. Constants and declarations are joined in input order, namespaces of one
//! path become one, and code is encoded again for its new indices.

mod access;
mod gc;
mod map;
mod merge;
pub(super) mod symbols;

use self::map::Fate;
use self::merge::Joined;
use super::module::{Access, ConstId, MAX_CONSTANTS, Module};
use super::{decode, encode, verify};
use crate::binary::{Notes, Reader};
use crate::diagnostic::{Place, RawDiagnostic, Result};
use crate::formats::{Completeness, Verifier};
use crate::index::Index;
use crate::link::{Linked, Linker, Unit, Visibility};

pub(super) fn link(mut units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    for (number, unit) in units.iter_mut().enumerate() {
        make_locals_private(unit).ok_or_else(|| linker.damaged(number))?;
    }
    let is_lone = units.len() == 1;
    if let Some(Unit { module, debug, .. }) = units.pop_if(|_| is_lone && !linker.gc) {
        let stays = |index| {
            Some(Fate {
                index: Some(index),
                unit: Some(0),
            })
        };
        map::record(
            &module,
            &debug,
            linker,
            |id| stays(id.index()),
            |id| stays(id.index()),
        );
        return Ok(Linked { module, debug });
    }
    for (number, unit) in units.iter().enumerate() {
        if unit.is_binary && linker.verifying {
            verify_alone(number, unit, linker);
        }
    }
    if linker.sink.failed() {
        return Err(RawDiagnostic::follow_on());
    }
    let shares: Vec<_> = units
        .iter()
        .map(|unit| unit.module.constants.len())
        .collect();
    let mut joined = Joined::new(units, linker)?;
    access::check(&joined, linker);
    let order: Vec<ConstId> = match linker.gc {
        true => gc::collect(&mut joined, linker),
        false => joined
            .draft
            .module
            .numbered_constants()
            .map(|(id, _)| id)
            .collect(),
    };
    if order.len() > MAX_CONSTANTS {
        return Err(linker.overflow("constant table", MAX_CONSTANTS, order.len(), shares));
    }
    let Joined { draft, origins } = joined;
    let numbers = draft.numbering(&order);
    let linked = draft.finish(&order, &numbers, linker.sink);
    map::record(
        &linked.module,
        &linked.debug,
        linker,
        |id| {
            Some(Fate {
                index: Some(id.index()),
                unit: Some(origins.declarations[id.index()].unit),
            })
        },
        |id| {
            Some(Fate {
                index: Some(id.index()),
                unit: origins.unit_of(order[id.index() - 1]),
            })
        },
    );
    Ok(linked)
}

/// `None` if a symbol has no declaration.
fn make_locals_private(unit: &mut Unit<Module>) -> Option<()> {
    for definition in unit
        .symbols
        .iter()
        .filter_map(|(_, _, symbol)| symbol.definition)
    {
        let declaration = unit
            .module
            .declarations
            .get_mut(definition.index as usize)?;
        if definition.visibility == Visibility::Local {
            declaration.access = Access::Private;
        }
    }
    Some(())
}

/// Faults in a finished file are reported at its own offsets, which the merge would lose.
fn verify_alone(number: usize, unit: &Unit<Module>, linker: &mut Linker) {
    let mut sink = linker.sink.fork();
    let (settings, completeness, debug) = (linker.settings, Completeness::Open, &unit.debug);
    verify::verify(
        &unit.module,
        &mut Verifier {
            settings,
            completeness,
            debug,
            sink: &mut sink,
        },
    );
    if !sink.failed() {
        return;
    }
    let notes = Notes::default();
    // Without notes a problem only lacks its offset.
    let _ = encode::encode(&unit.module)
        .and_then(|bytes| decode::decode(&mut Reader::new(&bytes, Some(&notes))));
    let input = &linker.inputs[number];
    linker.sink.absorb(sink, |error| {
        let offset = match error.place() {
            Some(Place::Code(place)) => notes.offset_of_code(place),
            Some(Place::Item(item)) => notes.offset_of_item(item),
            _ => None,
        };
        Some(
            offset
                .into_iter()
                .fold(error.in_file(input), |error, at| error.at(Place::Byte(at))),
        )
    });
}
