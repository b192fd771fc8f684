//! Linking APLang units. Their pools are first put end to end, so that references can be looked up
//! across units. Then equal entries become one, and the code is renumbered once.

pub(super) mod advice;
mod dispatch;
mod gc;
pub(super) mod identity;
mod init;
mod locals;
mod map;
mod members;
mod merge;
mod numbering;
mod numbers;
pub(super) mod overloads;
mod relocate;
pub(super) mod symbols;
mod validate;

use self::members::OpenNames;
use self::merge::Merge;
use self::numbering::Numbering;
use super::module::Module;
use crate::diagnostic::Result;
use crate::link::{Linked, Linker, Unit};

pub(super) fn link(units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    // A unit that is linked alone keeps its indices, even bad ones, unless `--gc` closes gaps.
    let renumbers = units.len() > 1 || linker.gc;
    let open_names = OpenNames::of(&units, linker);

    let mut units = units;
    let mut locals = Vec::with_capacity(units.len());
    for (number, unit) in units.iter_mut().enumerate() {
        let in_input = |error, unit: &Unit<Module>| {
            let error = linker.place_in_input(number, &unit.debug, error);
            error.in_file(&linker.inputs[number])
        };
        if renumbers {
            validate::check_indices(&unit.module).map_err(|error| in_input(error, unit))?;
        }
        let renamed = locals::rename_locals(unit, number, linker);
        locals.push(renamed.map_err(|error| in_input(error, unit))?);
        if !validate::has_sound_relocs(unit) {
            return Err(linker.damaged(number));
        }
    }

    let mut merge = Merge::new(units, &locals);
    overloads::complete(&mut merge, linker);
    members::resolve(&mut merge, &open_names, linker);
    numbers::retype(&mut merge, linker);
    init::order_globals(&mut merge, linker);

    let live = linker.gc.then(|| gc::mark(&merge, linker));
    let numbering = Numbering::new(&merge, live.as_ref());
    numbering.check_limits(&merge, linker)?;

    // The map lists what is dropped too, so it is made before the tables shrink.
    map::record(&merge, &numbering, linker);
    relocate::record_untyped(&mut merge, &numbering);
    if renumbers {
        relocate::apply(&mut merge, &numbering, linker);
    }

    Ok(Linked {
        module: merge.module,
        debug: merge.debug,
    })
}
