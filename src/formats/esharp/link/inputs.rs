//! Checks on each unit before it is merged, while errors can still point into its own file.

use crate::collections::HashSet;
use crate::debug_info::ItemKind;
use crate::diagnostic::RawDiagnostic;
use crate::formats::esharp::host::Native;
use crate::formats::esharp::intern::NameTable;
use crate::formats::esharp::isa::calls;
use crate::formats::esharp::module::Module;
use crate::formats::esharp::verify::{name_function, undefined_function, verify_structure};
use crate::index::Index;
use crate::link::{Import, Linker, Unit};
use crate::source::Ident;

/// Verifies each unit by itself, since merging could hide a fault: an index that is out of range
/// might come to name another unit's constant.
pub(super) fn check_structures(units: &[Unit<Module>], linker: &mut Linker) {
    for (number, unit) in units.iter().enumerate() {
        if linker.sink.is_full() {
            return;
        }

        let mut errors = linker.sink.fork();
        verify_structure(&unit.module, &mut errors);

        let mut placed = linker.sink.fork();
        placed.absorb(errors, |error| Some(place(error, number, unit, linker)));
        linker.sink.absorb(placed, Some);
    }
}

/// Reports the calls that may not stay open. A call may if any unit declares its function, since
/// the output then holds a signature to verify it by.
pub(super) fn check_calls(units: &[Unit<Module>], linker: &mut Linker) {
    let declared = declared_names(units);
    for (number, unit) in units.iter().enumerate() {
        let mut perhaps_called = Vec::new();
        for (id, key, symbol) in unit.symbols.iter() {
            let name = key.name();
            let is_open = key.kind() == ItemKind::Function && linker.find(number, id).is_none();
            if !is_open || declared.contains(name) || Native::from_name(name).is_some() {
                continue;
            }

            // Only a `call` in source implies an import. Any other name may stand in a type alone,
            // where it needs no definition, so the code must tell.
            if symbol.import == Import::Implied {
                if !linker.sink.is_full() {
                    let error = linker.undefined(units, key, symbol);
                    linker.sink.push(suggest_bare_method(error, name, units));
                }
            } else if !unit.symbols.is_excused(name) {
                perhaps_called.push(name);
            }
        }

        if linker.verifying && !perhaps_called.is_empty() {
            report_first_calls(units, number, &perhaps_called, linker);
        }
    }
}

/// The names of the top-level declarations of all units.
fn declared_names(units: &[Unit<Module>]) -> HashSet<&[u8]> {
    let mut declared = HashSet::default();
    for Unit { module, .. } in units {
        // Indices are collected first, so that a long name is hashed once however often it is used.
        let indices: HashSet<_> = module
            .functions
            .iter()
            .filter(|function| function.is_import())
            .map(|function| function.name)
            .collect();
        declared.extend(indices.into_iter().filter_map(|name| module.text(name)));
    }
    declared
}

/// Reports the first call that unit `number` makes to each of `missing`.
fn report_first_calls(
    units: &[Unit<Module>],
    number: usize,
    missing: &[&[u8]],
    linker: &mut Linker,
) {
    let unit = &units[number];
    let names = NameTable::new(&unit.module);
    let mut unreported: HashSet<_> = missing.iter().filter_map(|name| names.find(name)).collect();

    for (id, function) in unit.module.numbered_functions() {
        for (position, callee) in calls(&function.code) {
            let Some(name) = names.get(callee) else {
                continue;
            };
            let is_first_call = unreported.remove(&name);
            if !is_first_call || linker.sink.is_full() {
                continue;
            }

            let text = unit.module.text(callee).unwrap_or_default();
            let known = units.iter().flat_map(|unit| unit.module.function_names());
            let error = undefined_function(text, id.at(position), known);
            let error = place(error, number, unit, linker);
            linker.sink.push(error);
        }
    }
}

/// Places an error at its source line, or else at its offset in the unit's file.
fn place(
    error: RawDiagnostic,
    number: usize,
    unit: &Unit<Module>,
    linker: &Linker,
) -> RawDiagnostic {
    let error = name_function(error, &unit.module, &unit.debug);
    linker.place_in_input(number, &unit.debug, error)
}

/// Adds advice if `name` is `Class.method` or `Class#method`, and that class has a method which is
/// named plain `method`.
fn suggest_bare_method(error: RawDiagnostic, name: &[u8], units: &[Unit<Module>]) -> RawDiagnostic {
    let Some(separator) = memchr::memrchr2(b'.', b'#', name) else {
        return error;
    };
    let class = &name[..separator];
    let method = &name[separator + 1..];

    let has_method = |module: &Module| {
        module.functions.iter().any(|function| {
            let owner = function.owner.and_then(|id| module.classes.get(id.index()));
            owner.is_some_and(|owner| module.text(owner.name) == Some(class))
                && module.text(function.name) == Some(method)
        })
    };
    if !units.iter().any(|unit| has_method(&unit.module)) {
        return error;
    }

    error.help(format!(
        "a class adds nothing to a method's name: call {}, or write {} on its `.func` line",
        Ident::ticked(method),
        Ident::ticked(name)
    ))
}
