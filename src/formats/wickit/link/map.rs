//! The lines of the link map.

use super::gc::Liveness;
use super::merge::Merge;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::wickit::encode::{constant_size, declaration_size};
use crate::formats::wickit::module::{ConstId, Constant, DeclId, Module};
use crate::formats::wickit::print::{functions, summary};
use crate::link::{Linker, MapEntry};
use crate::source::Ident;

/// What the link did with one declaration or constant.
pub(super) struct Outcome {
    /// Its index in the output, or `None` if it was dropped.
    index: Option<usize>,
    /// The unit that it came from, or `None` if the linker made it.
    unit: Option<usize>,
}

impl Outcome {
    pub(super) fn kept(index: usize, unit: Option<usize>) -> Self {
        Outcome {
            index: Some(index),
            unit,
        }
    }

    fn dropped(unit: Option<usize>) -> Self {
        Outcome { index: None, unit }
    }
}

/// Adds a line for everything that `--gc` is about to drop.
pub(super) fn record_dropped(merge: &Merge, liveness: &Liveness, linker: &mut Linker) {
    let Merge { output, origins } = merge;
    let declaration_outcome = |id| {
        let unit = origins.declaration(id).unit;
        (!liveness.keeps_declaration(id)).then_some(Outcome::dropped(Some(unit)))
    };
    let constant_outcome = |id| {
        let unit = origins.unit_of(id);
        (!liveness.keeps_constant(id)).then_some(Outcome::dropped(unit))
    };
    record(
        &output.module,
        &output.debug,
        linker,
        declaration_outcome,
        constant_outcome,
    );
}

/// Adds a line for each declaration and constant that is given an outcome.
pub(super) fn record(
    module: &Module,
    debug: &DebugInfo,
    linker: &mut Linker,
    declaration_outcome: impl Fn(DeclId) -> Option<Outcome>,
    constant_outcome: impl Fn(ConstId) -> Option<Outcome>,
) {
    let Some(map) = &mut linker.map else { return };

    for (id, declaration) in module.numbered_declarations() {
        if let Some(outcome) = declaration_outcome(id) {
            map.push(MapEntry {
                kind: ItemKind::Declaration,
                name: Ident::new(module.path(id)).to_string(),
                index: outcome.index,
                size: declaration_size(declaration),
                unit: outcome.unit,
            });
        }
    }

    // This has an entry for every function, in the order of their constants.
    let mut stored_names = functions(module).into_iter().map(|(_, name, _)| name);
    for (id, constant) in module.numbered_constants() {
        let (kind, name) = match constant {
            Constant::Function(_) => {
                let stored_name = stored_names.next().flatten();
                let source_name = debug.name(id.function_item()).map(Ident::to_string);
                (
                    ItemKind::Function,
                    source_name.or(stored_name).unwrap_or_default(),
                )
            }
            Constant::String(_) => (ItemKind::String, summary(constant)),
            _ => (ItemKind::Constant, summary(constant)),
        };

        if let Some(outcome) = constant_outcome(id) {
            map.push(MapEntry {
                kind,
                name,
                index: outcome.index,
                size: constant_size(constant),
                unit: outcome.unit,
            });
        }
    }
}
