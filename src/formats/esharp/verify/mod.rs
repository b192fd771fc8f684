//! The verifier. What it accepts, the VM runs without checking an index, a stack depth or a static
//! type.

mod structure;
mod typing;

pub(super) use self::structure::check_structure;
use super::isa::{Native, calls};
use super::module::{ConstantId, ENTRY_POINT, Module};
use super::names::{Callee, NameTable};
use super::print::Brief;
use super::types::TypeRef;
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result, nearest};
use crate::formats::{Completeness, Verifier};
use crate::source::Ident;

pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    let names = NameTable::new(module);
    let mut found = verifier.sink.fork();
    check_structure(module, &names, &mut found);
    let calls_may_be_open = verifier.completeness == Completeness::Part;
    typing::check_types(module, &names, calls_may_be_open, &mut found);
    if verifier.completeness == Completeness::Runnable {
        found.check(check_entry_point(module));
        for error in calls_to_declarations(module, &names) {
            found.push(error);
            if found.is_full() {
                break;
            }
        }
    }
    // Without debug information, a place is only a function's number.
    verifier.sink.absorb(found, |error| match error.place() {
        Some(Place::Code(place)) if verifier.debug.span_at(place).is_none() => {
            Some(in_function(error, module, place.function))
        }
        _ => Some(error),
    });
}

pub(super) fn in_function(error: RawDiagnostic, module: &Module, id: FunctionId) -> RawDiagnostic {
    let name = module.functions[id.index()].name;
    error.note(format!(
        "the function is {}",
        Brief(&module.constants).ticked_name(name)
    ))
}

/// The error for a `call` whose name is none of `known`, nor a host function's.
pub(super) fn undefined_function<'a>(
    name: &[u8],
    place: Place,
    known: impl Iterator<Item = &'a [u8]>,
) -> RawDiagnostic {
    let natives = Native::ALL.map(|native| native.name().as_bytes());
    let error = RawDiagnostic::undefined("function", name, place);
    match nearest(name, known.chain(natives)) {
        Some(near) => error.suggest(name, [near]),
        None => error.help(
            "add the file that defines it, or give its signature with `.declare` to leave it open",
        ),
    }
}

fn function_names(module: &Module) -> impl Iterator<Item = &[u8]> {
    module
        .functions
        .iter()
        .filter_map(|function| module.text(function.name))
}

fn check_entry_point(module: &Module) -> Result<()> {
    let Some(id) = module.entry_point() else {
        let error = RawDiagnostic::new(
            Code::Entry,
            "the program has no top-level `main` to start at",
        );
        return Err(match nearest(ENTRY_POINT, function_names(module)) {
            Some(near) => error.note(format!(
                "there is {}, but names are exact and case-sensitive",
                Ident::ticked(near)
            )),
            None => error,
        });
    };
    let main = &module.functions[id.index()];
    let result = main.result.get();
    let fault = if main.code.is_empty() {
        "`main` is declared, but has no code"
    } else if !main.parameters.is_empty() {
        "`main` must take no arguments"
    } else if result != TypeRef::VOID && result.number().is_none_or(|number| number.is_float()) {
        "`main` must return nothing or an integer"
    } else {
        return Ok(());
    };
    Err(RawDiagnostic::new(Code::Entry, fault).at(ItemKind::Function.item(id.index())))
}

fn calls_to_declarations(
    module: &Module,
    names: &NameTable,
) -> impl Iterator<Item = RawDiagnostic> {
    let declaration = move |name: ConstantId| match names.callee(name)? {
        Callee::Function(id) => module.functions[id.index()].code.is_empty().then_some(id),
        Callee::Native(_) => None,
    };
    module.numbered_functions().flat_map(move |(id, function)| {
        calls(&function.code).filter_map(move |(position, name)| {
            let declared = ItemKind::Function.item(declaration(name)?.index());
            let name = Brief(&module.constants).ticked_name(name);
            let error = RawDiagnostic::new(
                Code::Undefined,
                format!("function {name} is declared, but has no code"),
            );
            Some(
                error
                    .at(id.at(position))
                    .also(declared, "declared here")
                    .help("link with the file that defines it"),
            )
        })
    })
}
