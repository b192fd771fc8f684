//! Warnings for static properties that do not start with the value that their source suggests.

use super::Assembler;
use super::initialiser::{Push, StaticValue};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::formats::wickit::host::{BuiltInType, number_name};
use crate::formats::wickit::module::{ConstId, Constant, DeclKind, Module, Term};
use crate::formats::wickit::reloc::Reloc;
use crate::formats::wickit::scopes::{Named, Scopes};
use crate::source::Span;

/// How many aliases in a row are followed. A cycle of them is left to the verifier.
const MAX_ALIASES: usize = 64;

impl Assembler {
    /// Warns of each number whose declared type is an alias for another type than its own. A
    /// literal is read before the aliases are known, so it cannot take their type.
    pub(super) fn check_aliased_numbers(&self, sink: &mut DiagnosticSink) {
        let module = self.module();
        let mut scopes = None;

        for &StaticValue { property, value } in &self.initial_values {
            let Push::Constant(id) = value else { continue };
            let Some(&Constant::Number(actual, _)) = module.constant(id) else {
                continue;
            };
            let ty = module[property].ty;
            if only_path(module, ty).is_none_or(|path| BuiltInType::named(path).is_some()) {
                continue;
            }

            let scopes = scopes.get_or_insert_with(|| Scopes::new(module));
            let wanted = match built_in_behind(module, scopes, ty) {
                Some(BuiltInType::Number(wanted)) if wanted != actual => number_name(wanted),
                Some(BuiltInType::Char) => BuiltInType::Char.name(),
                _ => continue,
            };

            let path = module.ticked_path(property);
            let actual = number_name(actual);
            let message =
                format!("the value of {path} has type `{actual}`, but its alias means `{wanted}`");
            let span = self.constants.output.debug.span(property.item());
            sink.warn(
                RawDiagnostic::new(Code::InitialValue, message)
                    .at(span.unwrap_or(Span::NONE))
                    .help(format!(
                        "declare it as `{wanted}`, which a number does follow"
                    )),
            );
        }
    }

    /// Warns if `.header init=` leaves out the initialiser that the assembler has written, and
    /// nothing else calls that. `stated` is the operand of `init=`.
    pub(super) fn check_displaced_initialiser(&self, stated: ConstId, sink: &mut DiagnosticSink) {
        let constants = &self.constants;
        let displaced = self.module().initialiser;
        let is_function = self.module().code(constants.resolve(stated)).is_some();
        if !displaced.is_given() || !is_function {
            return;
        }

        let functions = self.module().constant_ids();
        let relocs = functions.flat_map(|id| constants.output.relocs(id));
        let mut uses = relocs.filter_map(Reloc::constant).chain([stated]);
        if uses.any(|id| constants.resolve(id) == displaced) {
            return;
        }

        let message = "with this initialiser, no `.func` or `.global` gets its value";
        sink.warn(
            RawDiagnostic::new(Code::InitialValue, message)
                .at(constants.span(stated))
                .help("make it an `.init` block, or have it run `const #.init` and `invoke`"),
        );
    }
}

/// Returns the path of a type that is one reference, whether or not it is optional.
fn only_path(module: &Module, ty: ConstId) -> Option<&str> {
    let [terms] = &module.ty(ty)?.alternatives[..] else {
        return None;
    };
    match terms[..] {
        [Term::Reference(path, _)] => module.name(path),
        _ => None,
    }
}

/// Returns the built-in type that `ty` stands for, through the aliases of this module.
fn built_in_behind(module: &Module, scopes: &Scopes, mut ty: ConstId) -> Option<BuiltInType> {
    for _ in 0..MAX_ALIASES {
        match scopes.resolve(only_path(module, ty)?)? {
            Named::Type(built_in) => return Some(built_in),
            Named::Declared(id) if module[id].kind == DeclKind::Alias => ty = module[id].ty,
            _ => return None,
        }
    }
    None
}
