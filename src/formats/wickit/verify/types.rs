//! Checks on type constants, and on what declarations extend.

use super::{Checker, require};
use crate::analysis::post_order;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::formats::wickit::host::BuiltInType;
use crate::formats::wickit::module::{ConstId, DeclId, Kind, Term, Type};
use crate::formats::wickit::scopes::Named;
use crate::index::Index;

impl Checker<'_, '_> {
    /// Returns, by index, how many generic parameters each type needs to have in scope.
    pub(super) fn types(&mut self) -> Vec<usize> {
        let module = self.module;
        let order = module.types_inside_out(|id| {
            let error = RawDiagnostic::new(Code::Cycle, "this type contains itself");
            self.report(
                id.item(),
                Err(error.help("recursion must go through a declared name")),
            );
        });
        let mut needed = vec![0; module.slots()];
        for (id, ty) in order
            .into_iter()
            .filter_map(|id| Some((id, module.ty(id)?)))
        {
            if self.is_full() {
                break;
            }
            let whole = !ty.alternatives.is_empty() && !ty.alternatives.iter().any(Vec::is_empty);
            self.report(
                id.item(),
                require(whole, "a union or intersection cannot be empty"),
            );
            ty.references(|inner, sort| self.report(id.item(), self.index(inner, sort)));
            for term in ty.terms() {
                if let Term::Reference(path, arguments) = term {
                    self.report(id.item(), self.reference(*path, arguments.len()));
                }
            }
            needed[id.index()] = parameters_needed(ty, &needed);
        }
        needed
    }

    fn reference(&self, path: ConstId, arguments: usize) -> Result<()> {
        let parameters = |named| match named {
            Named::Type(ty) => Some(usize::from(ty == BuiltInType::Array)),
            Named::Declared(id) if self.is_type(id) => Some(self.module[id].generics.len()),
            _ => None,
        };
        self.path(path, "expected a type", |named| parameters(named).is_some())?;
        match self.paths.get(path).and_then(parameters) {
            Some(wanted) if wanted != arguments => {
                let (name, wanted) = (self.ticked(path), plural(wanted, "type argument"));
                let message = format!("{name} takes {wanted}, but is given {arguments}");
                Err(RawDiagnostic::new(Code::Mismatch, message))
            }
            _ => Ok(()),
        }
    }

    fn is_type(&self, id: DeclId) -> bool {
        let kind = self.module[id].kind;
        kind == Kind::Alias || kind.has_properties()
    }

    pub(super) fn extension_cycles(&mut self) {
        // Types are nodes too, after the declarations, so that one that many share is read once.
        let (module, count) = (self.module, self.module.declarations.len());
        let named_by = |ty: usize| {
            let paths = module
                .ty(ConstId(ty as u32))
                .into_iter()
                .flat_map(Type::paths);
            paths.filter_map(|path| match self.paths.get(path) {
                Some(Named::Declared(id)) if self.is_type(id) => Some(id.index()),
                _ => None,
            })
        };
        let successors = |node: usize, out: &mut Vec<usize>| match node.checked_sub(count) {
            Some(ty) => out.extend(named_by(ty)),
            None => out.push(count + module.declarations[node].ty.index()),
        };
        let types = || {
            module
                .numbered_declarations()
                .filter(|&(id, _)| self.is_type(id))
        };
        let mut on_cycle = vec![false; count + module.slots()];
        let roots = types().map(|(id, _)| id.index());
        post_order(on_cycle.len(), roots, successors, |node| {
            on_cycle[node] = true
        });
        let closes = |node: usize| on_cycle.get(node) == Some(&true);
        let cyclic =
            types().filter(|(id, own)| closes(id.index()) || closes(count + own.ty.index()));
        for (id, declaration) in cyclic.collect::<Vec<_>>() {
            let (noun, name) = (declaration.kind.noun(), self.ticked(declaration.name));
            let verb = if declaration.kind == Kind::Alias {
                "stands for"
            } else {
                "extends"
            };
            let message = format!("following what {noun} {name} {verb} goes round in a circle");
            self.report(id.item(), Err(RawDiagnostic::new(Code::Cycle, message)));
        }
    }
}

/// `known` has the answer for the types inside `ty`.
fn parameters_needed(ty: &Type, known: &[usize]) -> usize {
    let of = |id: ConstId| known.get(id.index()).copied().unwrap_or(0);
    let of_term = |term: &Term| match term {
        Term::Parameter(number) => Some((*number as usize).saturating_add(1)),
        Term::Contract(properties) => properties.iter().map(|&(_, ty)| of(ty)).max(),
        Term::Reference(_, arguments) => arguments.iter().copied().map(of).max(),
        Term::Function(_) | Term::Switch(_) => (term.signatures().iter())
            .flat_map(|own| {
                own.types()
                    .map(|ty| of(ty).saturating_sub(own.generics.len()))
            })
            .max(),
    };
    ty.terms().filter_map(of_term).max().unwrap_or(0)
}
