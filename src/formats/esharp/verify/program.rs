//! Checks that only a run needs. A file that fails them is still a valid library.

use super::Rules;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result, nearest};
use crate::formats::esharp::intern::Callee;
use crate::formats::esharp::isa::calls;
use crate::formats::esharp::module::{ENTRY_POINT, Module};
use crate::source::Ident;

pub(super) fn verify_runnable(rules: Rules, sink: &mut DiagnosticSink) {
    sink.check(check_entry_point(rules.module));
    report_calls_to_declarations(rules, sink);
}

fn check_entry_point(module: &Module) -> Result<()> {
    let Some(id) = module.entry_point() else {
        return Err(missing_entry_point(module));
    };

    let main = &module.functions[id.index()];
    let result = main.result.view().number();
    let returns_integer = result.is_some_and(|number| !number.is_float());

    let message = if main.is_declaration() {
        "`main` is declared, but has no code"
    } else if !main.parameters.is_empty() {
        "`main` must take no arguments"
    } else if !main.returns_nothing() && !returns_integer {
        "`main` must return nothing or an integer"
    } else {
        return Ok(());
    };
    Err(RawDiagnostic::new(Code::Entry, message).at(ItemKind::Function.item(id.index())))
}

fn missing_entry_point(module: &Module) -> RawDiagnostic {
    let message = "the program has no top-level `main` to start at";
    let error = RawDiagnostic::new(Code::Entry, message);
    match nearest(ENTRY_POINT, module.function_names()) {
        Some(near) => error.note(format!(
            "there is {}, but names are exact and case-sensitive",
            Ident::ticked(near)
        )),
        None => error,
    }
}

/// Reports every call to a function that has no code, even one that would never run.
fn report_calls_to_declarations(rules: Rules, sink: &mut DiagnosticSink) {
    for (id, function) in rules.module.numbered_functions() {
        for (position, name) in calls(&function.code) {
            let Some(Callee::Function(callee)) = rules.names.callee(name) else {
                continue;
            };
            if !rules.module.functions[callee.index()].is_declaration() {
                continue;
            }

            let name = rules.describer().ticked_name(name);
            let message = format!("function {name} is declared, but has no code");
            let error = RawDiagnostic::new(Code::Undefined, message)
                .at(id.at(position))
                .also(ItemKind::Function.item(callee.index()), "declared here")
                .help("link with the file that defines it");
            sink.push(error);
            if sink.is_full() {
                return;
            }
        }
    }
}
