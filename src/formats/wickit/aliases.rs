//! Finding the numbers that are stored under an alias for another type than their own.

use super::host::{BuiltInType, number_name};
use super::module::{ConstId, Constant, DeclId, DeclKind, Module, Term};
use super::scopes::{Named, Scopes};
use crate::diagnostic::{Code, RawDiagnostic};

/// How many aliases in a row are followed. A cycle of them is left to the verifier.
const MAX_ALIASES: usize = 64;

/// A static property whose value has another type than its alias means.
pub(super) struct Mismatch {
    property: DeclId,
    actual: &'static str,
    wanted: &'static str,
    /// The aliases that lead from the declared type to the built-in one.
    pub aliases: Vec<DeclId>,
}

impl Mismatch {
    pub(super) fn warning(&self, module: &Module) -> RawDiagnostic {
        let Mismatch { actual, wanted, .. } = self;
        let path = module.ticked_path(self.property);
        let message =
            format!("the value of {path} has type `{actual}`, but its alias means `{wanted}`");
        let help = format!("declare it as `{wanted}`, which a number does follow");
        RawDiagnostic::new(Code::InitialValue, message).help(help)
    }
}

pub(super) struct AliasCheck<'m> {
    module: &'m Module,
    /// They are made when first needed, since few modules have a number under an alias.
    scopes: Option<Scopes<'m>>,
}

impl<'m> AliasCheck<'m> {
    pub(super) fn new(module: &'m Module) -> Self {
        let scopes = None;
        AliasCheck { module, scopes }
    }

    /// Compares the constant `value` with the type of `property`, through the module's aliases.
    pub(super) fn find_mismatch(&mut self, property: DeclId, value: ConstId) -> Option<Mismatch> {
        let module = self.module;
        let &Constant::Number(actual, _) = module.constant(value)? else {
            return None;
        };
        let mut path = only_path(module, module[property].ty)?;
        if BuiltInType::named(path).is_some() {
            return None;
        }

        let scopes = self.scopes.get_or_insert_with(|| Scopes::new(module));
        let mut aliases = Vec::new();
        let wanted = loop {
            match scopes.resolve(path)? {
                Named::Type(BuiltInType::Number(wanted)) if wanted != actual => {
                    break number_name(wanted);
                }
                Named::Type(BuiltInType::Char) => break BuiltInType::Char.name(),
                Named::Declared(id)
                    if module[id].kind == DeclKind::Alias && aliases.len() < MAX_ALIASES =>
                {
                    aliases.push(id);
                    path = only_path(module, module[id].ty)?;
                }
                _ => return None,
            }
        };

        Some(Mismatch {
            property,
            actual: number_name(actual),
            wanted,
            aliases,
        })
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
