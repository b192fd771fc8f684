//! Checks on each declaration: its indices, its name, and the rules of its kind.

use super::{ModuleVerifier, invalid};
use crate::collections::HashMap;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::wickit::module::{DeclId, DeclKind};
use crate::formats::wickit::scopes::Named;
use crate::index::Index;

/// The first property with each name, among those of one contract or template.
type PropertyNames<'a> = HashMap<&'a str, DeclId>;

/// How much room the table of property names keeps from one owner to the next.
const KEPT_CAPACITY: usize = 64;

impl<'a> ModuleVerifier<'a, '_> {
    /// `parameters_needed` has, for each type, how many generic parameters must be in scope.
    pub(super) fn verify_declarations(&mut self, parameters_needed: &[usize]) {
        let module = self.module;
        let parameter_counts = module.parameter_counts();
        let mut properties = PropertyNames::default();

        for (id, declaration) in module.numbered_declarations() {
            if self.is_full() {
                return;
            }

            // Properties follow their owner directly, so anything else ends a list of them.
            if !declaration.kind.is_property() {
                properties.clear();
                // Emptying a large table costs as much each time, however few properties follow.
                properties.shrink_to(KEPT_CAPACITY);
            }

            let in_scope = parameter_counts[id.index()];
            declaration.visit_indices(|constant, kind| {
                let checked = self
                    .check_index(constant, kind)
                    .and_then(|()| check_parameters(parameters_needed[constant.index()], in_scope));
                self.report_if_failed(id.item(), checked);
            });
            self.report_if_failed(id.item(), self.check_name(id, &mut properties));
            self.report_if_failed(id.item(), self.check_rules_of_kind(id));
        }
    }

    fn check_name(&self, id: DeclId, properties: &mut PropertyNames<'a>) -> Result<()> {
        if self.module.is_nameless(id) {
            return self.check_nameless(id);
        }

        // An index that is no name is reported already.
        let declaration = &self.module[id];
        let Some(name) = self.module.name(declaration.name) else {
            return Ok(());
        };
        if name.is_empty() {
            return Err(invalid("a name cannot be empty"));
        }

        let first = if declaration.kind.is_property() {
            *properties.entry(name).or_insert(id)
        } else {
            self.check_usable_in_path(id, name)?;
            self.scopes.duplicate_of(id).unwrap_or(id)
        };
        if first != id {
            let noun = declaration.kind.noun();
            return Err(RawDiagnostic::duplicate(
                noun,
                name.as_bytes(),
                id.item(),
                first.item(),
            ));
        }
        Ok(())
    }

    fn check_usable_in_path(&self, id: DeclId, name: &str) -> Result<()> {
        let declaration = &self.module[id];
        if name.contains('.') {
            let name = self.ticked(declaration.name);
            return Err(invalid(format!("the declared name {name} has a dot")));
        }

        if declaration.parent.is_none() && Named::built_in(name).is_some() {
            let name = self.ticked(declaration.name);
            let message = format!("{name} is built in, and cannot be declared at the root");
            return Err(RawDiagnostic::new(Code::Duplicate, message));
        }
        Ok(())
    }

    /// Checks that a constructor without a name is the only such one in a template.
    fn check_nameless(&self, id: DeclId) -> Result<()> {
        let declaration = &self.module[id];
        let template = declaration
            .parent
            .filter(|&parent| self.module[parent].kind.is_template());

        match template.and_then(|template| self.scopes.constructor_of(template)) {
            Some(first) if first == id => Ok(()),
            Some(first) => {
                let message = "a template can have only one constructor without a name";
                Err(RawDiagnostic::new(Code::Duplicate, message)
                    .also(first.item(), "the first")
                    .help("make them cases of a `.switch`"))
            }
            None => {
                let noun = declaration.kind.noun();
                Err(invalid(format!("a {noun} outside a template needs a name")))
            }
        }
    }

    fn check_rules_of_kind(&self, id: DeclId) -> Result<()> {
        let declaration = &self.module[id];
        let kind = declaration.kind;
        if kind == DeclKind::Switch && self.module.entries(id).next().is_none() {
            return Err(invalid("a switch constructor needs a case"));
        }

        let Some(ty) = self.module.ty(declaration.ty) else {
            return Ok(());
        };
        if kind.has_body() && self.module.signature(declaration.ty).is_none() {
            let message =
                "the type of a constructor must be that of one function, and not optional";
            return Err(invalid(message));
        }
        if kind == DeclKind::Alias && ty.optional {
            let error = invalid("an alias cannot stand for an optional type");
            return Err(error.help("put the `?` where the alias is used"));
        }
        if kind.has_properties() && ty.optional {
            return Err(invalid("an optional type cannot be extended"));
        }
        Ok(())
    }
}

/// Checks that a type which needs some number of generic parameters has that many in scope.
fn check_parameters(needed: usize, in_scope: usize) -> Result<()> {
    if needed <= in_scope {
        return Ok(());
    }

    let highest = needed - 1;
    let count = plural(in_scope, "generic parameter");
    Err(invalid(format!(
        "a type uses `generic({highest})`, with only {count} in scope"
    )))
}
