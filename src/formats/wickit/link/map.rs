//! The lines of the link map.

use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::wickit::encode::{constant_size, declaration_size};
use crate::formats::wickit::module::{ConstId, Constant, DeclId, Module};
use crate::formats::wickit::print::{functions, summary};
use crate::index::Index;
use crate::link::{Linker, MapEntry};
use crate::source::Ident;

/// As in [`MapEntry`].
pub(super) struct Fate {
    pub index: Option<usize>,
    pub unit: Option<usize>,
}

/// Records the declarations and constants that are given a fate.
pub(super) fn record(
    module: &Module,
    debug: &DebugInfo,
    linker: &mut Linker,
    declared: impl Fn(DeclId) -> Option<Fate>,
    constant: impl Fn(ConstId) -> Option<Fate>,
) {
    let Some(map) = &mut linker.map else { return };
    for (id, declaration) in module.numbered_declarations() {
        let Some(Fate { index, unit }) = declared(id) else {
            continue;
        };
        let name = Ident::new(module.path(id)).to_string();
        map.push(MapEntry {
            kind: ItemKind::Declaration,
            name,
            index,
            size: declaration_size(declaration),
            unit,
        });
    }
    let mut stored_names = functions(module).into_iter().map(|(_, name, _)| name);
    for (id, own) in module.numbered_constants() {
        let (kind, name) = match own {
            Constant::Function(_) => {
                let stored = stored_names.next().flatten();
                let known = debug
                    .name(ItemKind::Function.item(id.index()))
                    .map(Ident::to_string);
                (ItemKind::Function, known.or(stored).unwrap_or_default())
            }
            Constant::String(_) => (ItemKind::String, summary(own)),
            _ => (ItemKind::Constant, summary(own)),
        };
        map.extend(constant(id).map(|Fate { index, unit }| MapEntry {
            kind,
            name,
            index,
            size: constant_size(own),
            unit,
        }));
    }
}
