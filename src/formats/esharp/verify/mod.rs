//! The verifier. What it accepts, the VM runs without checking an index, a stack depth or a static
//! type.
//!
//! It has three passes. `tables` and `code` check the structure, which a file must get right by
//! itself. `typing` checks calls and the stack, which may depend on other files. `program` checks
//! what only a run needs.

mod code;
mod program;
mod stack;
mod tables;
mod typing;

use super::host::Native;
use super::intern::{NameId, NameTable};
use super::module::{ConstantId, Module};
use super::print::Describer;
use super::types::{TypeKind, TypeRef};
use crate::debug_info::{CodePlace, DebugInfo};
use crate::diagnostic::{Code, DiagnosticSink, Place, RawDiagnostic, Result, nearest};
use crate::formats::{Completeness, Verifier};
use crate::index::Index;

pub(super) fn verify(module: &Module, verifier: &mut Verifier) {
    let names = NameTable::new(module);
    let rules = Rules {
        module,
        names: &names,
    };

    let mut errors = verifier.sink.fork();
    tables::verify_tables(rules, &mut errors);
    typing::verify_types(rules, verifier.completeness, &mut errors);
    if verifier.completeness == Completeness::Runnable {
        program::verify_runnable(rules, &mut errors);
    }

    let explain = |error| Some(name_function(error, module, verifier.debug));
    verifier.sink.absorb(errors, explain);
}

/// Checks only the rules that a file must meet by itself, before it is linked.
pub(super) fn verify_structure(module: &Module, sink: &mut DiagnosticSink) {
    let names = &NameTable::new(module);
    tables::verify_tables(Rules { module, names }, sink);
}

/// Adds the function's name to an error in code that has no source line, since its place would
/// otherwise show only the function's number.
pub(super) fn name_function(
    error: RawDiagnostic,
    module: &Module,
    debug: &DebugInfo,
) -> RawDiagnostic {
    match error.place() {
        Some(Place::Code(place)) if debug.span_at(place).is_none() => {
            let function = &module.functions[place.function.index()];
            let name = Describer::new(module).ticked_name(function.name);
            error.note(format!("the function is {name}"))
        }
        _ => error,
    }
}

/// The error for a `call` whose name is none of `known`, nor that of a host function.
pub(super) fn undefined_function<'a>(
    name: &[u8],
    place: CodePlace,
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

#[cold]
fn invalid(message: impl Into<String>) -> RawDiagnostic {
    RawDiagnostic::new(Code::Invalid, message)
}

/// A module with its names, and the checks that every pass needs. Their errors have no place yet.
#[derive(Clone, Copy)]
struct Rules<'a> {
    module: &'a Module,
    names: &'a NameTable<'a>,
}

impl<'a> Rules<'a> {
    fn describer(self) -> Describer<'a> {
        Describer::new(self.module)
    }

    #[inline]
    fn check_index(self, index: ConstantId) -> Result<()> {
        let count = self.module.constants.len();
        if index.index() < count {
            return Ok(());
        }

        Err(RawDiagnostic::no_such("constant", index, "the file", count))
    }

    #[inline]
    fn check_name(self, index: ConstantId) -> Result<NameId> {
        let name = self.names.get(index);
        name.ok_or_else(|| self.explain_bad_name(index))
    }

    #[cold]
    fn explain_bad_name(self, index: ConstantId) -> RawDiagnostic {
        if let Err(error) = self.check_index(index) {
            return error;
        }

        invalid(match self.module.text(index) {
            Some([]) => "a name cannot be empty".to_owned(),
            Some(_) => "a name must be valid UTF-8".to_owned(),
            None => format!("constant {index} is used as a name, but is not a string"),
        })
    }

    /// Checks a type that a value can have, which is any valid one but `void`.
    #[inline]
    fn check_value_type(self, ty: TypeRef) -> Result<()> {
        // Nearly every type in code is a number, so only that case is inlined.
        if ty.number().is_some() {
            return Ok(());
        }
        self.check_each_level(ty)
    }

    fn check_each_level(self, ty: TypeRef) -> Result<()> {
        for level in ty.levels() {
            let stray = level.flags().stray_modifiers();
            if stray != 0 {
                let word = level.kind().word();
                let message = format!("modifier {stray:#x} is not valid on `{word}`");
                return Err(invalid(message));
            }
            if level.kind() == TypeKind::Void {
                return Err(invalid("`void` can only be a function's result type"));
            }
        }

        // The name must be a valid one, but nothing need define it.
        if let Some((name, _)) = ty.name() {
            self.check_name(name)?;
        }
        Ok(())
    }
}
