//! The verifier. It checks the code that literal calls lead to, and whatever a source defined as a
//! function. The VM uses the same [`FunctionVerifier`] on code that only a computed call reaches.

mod code;
mod depth;
mod operands;
mod portable;
mod unchecked;

pub(super) use self::code::{FunctionVerifier, code_too_long};
use self::portable::{check_portable, check_portable_framing};
use super::module::{CodeObject, Module};
use crate::collections::IndexSet;
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, plural};
use crate::formats::{Completeness, Verifier};
use crate::threads;

pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    check_entry(module, verifier);
    if verifier.settings.portable {
        check_portable_framing(module, verifier.sink);
    }

    // The set is its own queue, and starts with the functions that sources declared.
    let mut known: IndexSet<_> = module.roots().collect();
    let mut functions = FunctionVerifier::new(module, verifier.debug);
    let is_faultless = find_faultless(&known, &mut functions, verifier);
    let mut done = 0;
    while let Some(function) = known.get_index(done).and_then(|&id| module.function(id)) {
        // A full sink still takes warnings, which must not depend on what is passed over.
        if verifier.sink.is_full() {
            return;
        }
        if is_faultless.get(done) == Some(&true) {
            done += 1;
            continue;
        }

        let falls_off_end = functions.verify(function, verifier.sink);

        // Past the budget, every further function would fail in the same way.
        let has_given_up = functions.calls.is_over_budget() && verifier.sink.failed();
        if verifier.sink.is_full() || has_given_up {
            return;
        }

        if verifier.settings.portable {
            check_portable(function, &functions.code, verifier.sink);
        }

        // The end of the code ends the program, which is what the end of main should do.
        let is_declared = done < module.declared.len();
        if falls_off_end && is_declared && !module.is_main(function.id) {
            warn_of_missing_return(function, verifier);
        }

        known.extend(functions.callees(function.id));
        done += 1;
    }

    if verifier.sink.wants(Code::UncheckedEntry) && !verifier.sink.failed() {
        unchecked::warn_of_unchecked(module, &known, verifier);
    }
}

/// Tries the `roots` of a large module on several cores. Returns for each whether it can be passed
/// over, since it gives nothing to report and calls only other roots.
fn find_faultless(
    roots: &IndexSet<FunctionId>,
    functions: &mut FunctionVerifier,
    verifier: &Verifier,
) -> Vec<bool> {
    let module = functions.calls.module;
    if !threads::worth_sharing(module.shareable(module.pool_bytes())) {
        return Vec::new();
    }

    let bodies: Vec<_> = roots.iter().map_while(|&id| module.function(id)).collect();
    let empty_sink = verifier.sink.fork();
    let is_portable = verifier.settings.portable;
    functions.map(&bodies, |functions, function| {
        let mut sink = empty_sink.fork();
        let falls_off_end = functions.verify(function, &mut sink);
        if is_portable {
            check_portable(function, &functions.code, &mut sink);
        }

        let mut callees = functions.callees(function.id);
        sink.is_empty() && !falls_off_end && callees.all(|callee| roots.contains(&callee))
    })
}

fn check_entry(module: &Module, verifier: &mut Verifier) {
    let error = match module.main {
        None if verifier.completeness > Completeness::Part => {
            RawDiagnostic::new(Code::Entry, "the file has no function to start at")
                .help("define `main`, name another with `.entry`, or make an object with `-c`")
        }
        Some(number) if module.main_function().is_none() => {
            let reason = why_no_function(module, number.into(), verifier.debug);
            RawDiagnostic::new(Code::Entry, format!("the program cannot start: {reason}"))
        }
        _ => return,
    };
    verifier.sink.push(error.at(ItemKind::Header.item(0)));
}

fn warn_of_missing_return(function: CodeObject, verifier: &mut Verifier) {
    let message = format!(
        "{} can run past its last instruction, which ends the whole program",
        verifier.debug.describe(function.item())
    );
    let warning = RawDiagnostic::new(Code::FallsOffEnd, message)
        .at(function.item())
        .help("to return, end it with `retn 0`");
    verifier.sink.warn(warning);
}

/// Says why a number names nothing in the pool. It is an unsigned main or a signed operand.
fn why_no_entry(module: &Module, number: i128) -> String {
    let size = if module.dialect.is_mwrt {
        plural(module.pool_bytes(), "byte")
    } else {
        plural(module.entries.len(), "entry")
    };
    format!("there is no constant {number}: the pool has {size}")
}

/// Says why [`Module::code_object`] finds nothing at a number.
fn why_no_function(module: &Module, number: i128, debug: &DebugInfo) -> String {
    let is_in_pool = i64::try_from(number).is_ok_and(|number| module.entry(number).is_some());
    if !is_in_pool {
        return why_no_entry(module, number);
    }

    let entry = debug.describe(ItemKind::Constant.item(number as usize));
    format!("{entry} is too short to be a function")
}
