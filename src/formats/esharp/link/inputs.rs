//! Checks on each unit before it is merged, while errors can still point into its own file.

use std::cell::OnceCell;

use crate::binary::{Notes, Reader};
use crate::collections::HashSet;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Place, RawDiagnostic};
use crate::formats::esharp::decode::decode;
use crate::formats::esharp::encode::encode;
use crate::formats::esharp::isa::{Native, calls};
use crate::formats::esharp::module::Module;
use crate::formats::esharp::names::NameTable;
use crate::formats::esharp::verify::{check_structure, in_function, undefined_function};
use crate::link::{Import, Linker, Unit};

/// Turns places in one unit into source lines, or else into offsets in its file.
struct Locator<'a> {
    unit: &'a Unit<Module>,
    file: &'a str,
    notes: OnceCell<Notes>,
}

impl<'a> Locator<'a> {
    fn new(unit: &'a Unit<Module>, file: &'a str) -> Self {
        Locator {
            unit,
            file,
            notes: OnceCell::new(),
        }
    }

    fn locate(&self, error: RawDiagnostic) -> RawDiagnostic {
        let Unit { module, debug, .. } = self.unit;
        let span = match error.place() {
            Some(Place::Code(place)) => debug.span_at(place),
            Some(Place::Item(item)) => debug.span(item),
            _ => None,
        };
        if let Some(span) = span {
            return error.at(span);
        }
        let notes = self.notes.get_or_init(|| {
            let notes = Notes::default();
            let _ = encode(module).and_then(|bytes| decode(&mut Reader::new(&bytes, Some(&notes))));
            notes
        });
        let (offset, error) = match error.place() {
            Some(Place::Code(place)) => (
                notes.offset_of_code(place),
                in_function(error, module, place.function),
            ),
            Some(Place::Item(item)) => (notes.offset_of_item(item), error),
            _ => (None, error),
        };
        error
            .at(Place::Byte(offset.unwrap_or(0)))
            .in_file(self.file)
    }
}

/// Merging could hide these faults: a bad index might come to name another unit's constant.
pub(super) fn check_structures(units: &[Unit<Module>], linker: &mut Linker) {
    for (unit, file) in units.iter().zip(linker.inputs) {
        if linker.sink.is_full() {
            return;
        }
        let mut found = linker.sink.fork();
        check_structure(&unit.module, &NameTable::new(&unit.module), &mut found);
        let locator = Locator::new(unit, file);
        linker
            .sink
            .absorb(found, |error| Some(locator.locate(error)));
    }
}

/// Reports calls to names that resolution left open, unless some unit declares them.
pub(super) fn check_calls(units: &[Unit<Module>], linker: &mut Linker) {
    let functions = || {
        let modules = units.iter().map(|unit| &unit.module);
        modules.flat_map(|module| {
            module
                .functions
                .iter()
                .map(move |function| (module, function))
        })
    };
    let mut declared = HashSet::default();
    for Unit { module, .. } in units {
        let declarations = module
            .functions
            .iter()
            .filter(|function| function.is_import());
        let indices: HashSet<_> = declarations.map(|function| function.name).collect();
        declared.extend(indices.into_iter().filter_map(|name| module.text(name)));
    }
    for (number, (unit, file)) in units.iter().zip(linker.inputs).enumerate() {
        let open = unit.symbols.iter().filter(|&(id, key, symbol)| {
            key.0 == ItemKind::Function
                && symbol.import == Import::Optional
                && linker.find(number, id).is_none()
                && !declared.contains(&*key.1)
                && Native::named(&key.1).is_none()
                && !unit.symbols.is_excused(&key.1)
        });
        let open: Vec<_> = open.map(|(_, key, _)| &key.1).collect();
        if open.is_empty() {
            continue;
        }
        let names = NameTable::new(&unit.module);
        let mut open: HashSet<_> = open
            .into_iter()
            .filter_map(|name| names.find(name))
            .collect();
        let locator = Locator::new(unit, file);
        for (id, function) in unit.module.numbered_functions() {
            for (position, name) in calls(&function.code) {
                if names.get(name).is_some_and(|name| open.remove(&name)) && !linker.sink.is_full()
                {
                    let text = unit.module.text(name).unwrap_or_default();
                    let known =
                        functions().filter_map(|(module, function)| module.text(function.name));
                    let error = undefined_function(text, id.at(position).into(), known);
                    linker.sink.push(locator.locate(error));
                }
            }
        }
    }
}
