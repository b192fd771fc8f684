//! Paths that lead to or through something private to another file. Shared resolution has already
//! refused those that name a private declaration outright.

use super::merge::Joined;
use crate::collections::HashSet;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::wickit::isa::Op;
use crate::formats::wickit::module::{Access, ConstId, DeclId, Kind};
use crate::formats::wickit::scopes::{Named, Scopes};
use crate::index::Index;
use crate::link::Linker;
use crate::source::Ident;

pub(super) fn check(joined: &Joined, linker: &mut Linker) {
    let Joined { draft, origins } = joined;
    let module = &draft.module;
    if module
        .declarations
        .iter()
        .all(|own| own.access != Access::Private)
    {
        return;
    }
    let (scopes, mut checked) = (Scopes::new(module), HashSet::default());
    let paths = scopes.resolve_all();
    let mut check_use = |path: ConstId, constructs: bool, span: &dyn Fn() -> Option<_>| {
        let (Some(Named::Declared(id)), Some(unit)) = (paths.get(path), origins.unit_of(path))
        else {
            return;
        };
        if !checked.insert((path, constructs)) {
            return;
        }
        let is_hidden = |id: &DeclId| {
            let origin = &origins.declarations[id.index()];
            module[*id].access == Access::Private
                && origin.unit != unit
                && !origin.others.contains(&unit)
        };
        let constructor = constructs.then(|| scopes.constructor_of(id).unwrap_or(id));
        let switch = constructor.filter(|&id| module[id].kind == Kind::Switch);
        let cases = switch
            .into_iter()
            .flat_map(|switch| module.entries(switch).map(|(case, _)| case));
        let Some(hidden) = module
            .lineage(id)
            .chain(constructor)
            .chain(cases)
            .find(is_hidden)
        else {
            return;
        };
        let ticked = |id| Ident::ticked(module.path(id).as_bytes());
        let message = match module[hidden].kind.noun() {
            _ if hidden == id => format!("{} is private to another file", ticked(id)),
            noun => format!(
                "{} needs the {noun} {}, which is private to another file",
                ticked(id),
                ticked(hidden)
            ),
        };
        let error =
            RawDiagnostic::new(Code::Private, message).at(span().unwrap_or(origins.wholes[unit]));
        let error = error.also(
            origins.declarations[hidden.index()].span,
            "declared here, as private",
        );
        linker.sink.push(error.in_file(&linker.inputs[unit]));
    };
    for (id, _) in module.numbered_constants() {
        for path in module.ty(id).into_iter().flat_map(|ty| ty.paths()) {
            check_use(path, false, &|| draft.debug.span(id.item()));
        }
        for hole in draft.holes(id) {
            if let Some((op, path)) = hole
                .constant()
                .filter(|(op, _)| op.row().operand.takes_path())
            {
                let place = id.function().at(hole.position as usize);
                check_use(path, op == Op::InvokeCon, &|| draft.debug.span_at(place));
            }
        }
    }
}
