//! Checks on type constants, and on what declarations extend.

use super::{ModuleVerifier, invalid};
use crate::analysis::post_order;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::module::{ConstId, DeclId, DeclKind, Signature, Term, Type};
use crate::formats::wickit::scopes::Named;
use crate::index::Index;

impl ModuleVerifier<'_, '_> {
    /// Checks every type. Returns, by index, how many generic parameters each needs in scope.
    pub(super) fn verify_types(&mut self) -> Vec<usize> {
        let module = self.module;
        let inside_out = module.types_inside_out(|id| {
            let error = RawDiagnostic::new(Code::Cycle, "this type contains itself")
                .help("recursion must go through a declared name");
            self.report(id.item(), error);
        });

        let mut needed = vec![0; module.slot_count()];
        for id in inside_out {
            if self.is_full() {
                break;
            }
            if let Some(ty) = module.ty(id) {
                self.verify_type(id, ty);
                needed[id.index()] = ParametersNeeded(&needed).by_type(ty);
            }
        }
        needed
    }

    fn verify_type(&mut self, id: ConstId, ty: &Type) {
        if ty.alternatives.is_empty() || ty.alternatives.iter().any(Vec::is_empty) {
            self.report(
                id.item(),
                invalid("a union or intersection cannot be empty"),
            );
        }

        ty.visit_indices(|inner, kind| {
            self.report_if_failed(id.item(), self.check_index(inner, kind));
        });

        for term in ty.terms() {
            if let Term::Reference(path, arguments) = term {
                self.report_if_failed(id.item(), self.check_reference(*path, arguments.len()));
            }
        }
    }

    /// Checks that `path` names a type that takes `given` type arguments.
    fn check_reference(&self, path: ConstId, given: usize) -> Result<()> {
        self.check_path(path, "expected a type", |named| {
            self.parameter_count(named).is_some()
        })?;

        if let Some(named) = self.paths.get(path)
            && let Some(wanted) = self.parameter_count(named)
            && wanted != given
        {
            let wanted = plural(wanted, "type argument");
            let message = format!("{} takes {wanted}, but is given {given}", self.ticked(path));
            return Err(RawDiagnostic::new(Code::Mismatch, message));
        }
        Ok(())
    }

    /// How many generic parameters `named` has of its own, or `None` if it is no type.
    fn parameter_count(&self, named: Named) -> Option<usize> {
        match named {
            Named::Type(BuiltInType::Array) => Some(1),
            Named::Type(_) => Some(0),
            Named::Declared(id) if self.is_type(id) => Some(self.module[id].generics.len()),
            _ => None,
        }
    }

    fn is_type(&self, id: DeclId) -> bool {
        self.module[id].kind.is_type()
    }

    /// Reports declared types that extend themselves, or stand for themselves.
    pub(super) fn verify_extensions(&mut self) {
        for id in self.find_cyclic_types() {
            let declaration = &self.module[id];
            let noun = declaration.kind.noun();
            let name = self.ticked(declaration.name);
            let verb = match declaration.kind {
                DeclKind::Alias => "stands for",
                _ => "extends",
            };

            let message = format!("following what {noun} {name} {verb} goes round in a circle");
            self.report(id.item(), RawDiagnostic::new(Code::Cycle, message));
        }
    }

    /// Returns the declared types at which a cycle closes.
    ///
    /// In the graph, a declaration leads to the type constant that it extends, and that leads to
    /// the declarations that it names. So a constant that many share is read only once.
    fn find_cyclic_types(&self) -> Vec<DeclId> {
        let module = self.module;

        // The nodes of constants come after those of declarations.
        let first_constant = module.declarations.len();
        let node_count = first_constant + module.slot_count();
        let extended_by =
            |declaration: usize| first_constant + module.declarations[declaration].ty.index();
        let successors = |node: usize, out: &mut Vec<usize>| match node.checked_sub(first_constant)
        {
            Some(constant) => self.list_named_types(ConstId(constant as u32), out),
            None => out.push(extended_by(node)),
        };

        let declarations = module.numbered_declarations().map(|(id, _)| id);
        let mut types: Vec<_> = declarations.filter(|&id| self.is_type(id)).collect();
        let mut closes_cycle = vec![false; node_count];
        let roots = types.iter().map(|id| id.index());
        post_order(node_count, roots, successors, |node| {
            closes_cycle[node] = true
        });

        // The index of an extended type may be out of range.
        let closes = |node: usize| closes_cycle.get(node) == Some(&true);
        types.retain(|id| closes(id.index()) || closes(extended_by(id.index())));
        types
    }

    /// Appends the declared types that the constant `id` names outside any inner type.
    fn list_named_types(&self, id: ConstId, out: &mut Vec<usize>) {
        let Some(ty) = self.module.ty(id) else { return };
        let named = ty.paths().filter_map(|path| self.paths.declaration(path));
        out.extend(named.filter(|&id| self.is_type(id)).map(DeclId::index));
    }
}

/// Works out how many generic parameters a type needs in scope, from the answers by index for the
/// types inside it.
struct ParametersNeeded<'a>(&'a [usize]);

impl ParametersNeeded<'_> {
    fn by_type(&self, ty: &Type) -> usize {
        highest(ty.terms().map(|term| self.by_term(term)))
    }

    fn by_term(&self, term: &Term) -> usize {
        match term {
            Term::Parameter(number) => (*number as usize).saturating_add(1),
            Term::Contract(properties) => {
                highest(properties.iter().map(|property| self.by_inner(property.ty)))
            }
            Term::Reference(_, arguments) => highest(arguments.iter().map(|&id| self.by_inner(id))),
            Term::Function(signature) => self.by_signature(signature),
            Term::Switch(cases) => highest(cases.iter().map(|case| self.by_signature(case))),
        }
    }

    fn by_signature(&self, signature: &Signature) -> usize {
        // A signature brings its own parameters into scope.
        let needed_inside = highest(signature.types().map(|id| self.by_inner(id)));
        needed_inside.saturating_sub(signature.generics.len())
    }

    fn by_inner(&self, id: ConstId) -> usize {
        self.0.get(id.index()).copied().unwrap_or(0)
    }
}

fn highest(counts: impl Iterator<Item = usize>) -> usize {
    counts.max().unwrap_or(0)
}
