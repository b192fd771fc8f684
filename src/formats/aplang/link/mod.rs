//! Linking. The units are first joined with their pools side by side, so that references can be
//! looked up across them. Then equal entries merge, and the code is renumbered once.

mod gc;
mod join;
mod merge;

use self::join::Joined;
use super::catalog::{Catalog, Target};
use super::module::{Module, RefId, Sort};
use super::symbols;
use crate::collections::HashSet;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::index::Index;
use crate::link::{Import, Linked, Linker, Unit};
use crate::source::Ident;

pub(super) fn link(units: Vec<Unit<Module>>, linker: &mut Linker) -> Result<Linked<Module>> {
    let open_classes = open_classes(&units, linker);
    let mut joined = Joined::new(units, linker)?;
    let catalog = Catalog::new(&joined.module);
    for (id, _) in joined.module.numbered_references() {
        if catalog.target(id) == Target::Missing && !linker.sink.is_full() {
            // A symbol of its own stands for what a built-in class lacks.
            let class =
                symbols::outermost_class(&joined.module, id).map(|class| joined.module.path(class));
            if class.is_some_and(|class| {
                open_classes
                    .as_ref()
                    .is_some_and(|open| !open.contains(&*class))
            }) {
                linker.sink.push(missing(&joined, &catalog, id, linker));
            }
        }
    }
    let found: Vec<_> = joined
        .untyped
        .iter()
        .map(|&id| (id, catalog.target(id)))
        .collect();
    joined.untyped.clear();
    for (id, target) in found {
        match target {
            Target::Member(member) => {
                let value = joined.module.members[member.index()].signature.value;
                joined.module.references[id.index()].signature.value = value;
            }
            Target::Import | Target::Missing => joined.untyped.push(id),
            _ => {}
        }
    }
    let live = linker.gc.then(|| gc::reachable(&joined, linker.partial));
    merge::merge(joined, live.as_ref(), linker)
}

/// The classes whose missing members may stay open; `None` if all may.
fn open_classes(units: &[Unit<Module>], linker: &Linker) -> Option<HashSet<Ident>> {
    match units {
        _ if linker.partial => None,
        [only] if only.is_binary => None,
        [only] => {
            let declared = only
                .symbols
                .iter()
                .filter(|(.., symbol)| symbol.import == Import::Declared);
            Some(declared.map(|(_, key, _)| key.1.clone()).collect())
        }
        _ => Some(HashSet::default()),
    }
}

/// The error for a member or nested class that its class does not have.
fn missing(joined: &Joined, catalog: &Catalog, id: RefId, linker: &Linker) -> RawDiagnostic {
    let (module, name) = (&joined.module, joined.module.reference_name(id));
    let reference = &module.references[id.index()];
    let (unit, item) = (
        joined.unit_of_reference(id),
        ItemKind::Reference.item(id.index()),
    );
    let Some(Target::Class(class)) = reference.parent.map(|parent| catalog.target(parent)) else {
        return RawDiagnostic::follow_on();
    };
    if joined
        .symbols
        .iter()
        .any(|symbols| symbols.is_excused(&reference.name))
    {
        return RawDiagnostic::follow_on();
    }
    let message = format!(
        "undefined {} {}",
        reference.sort.noun(),
        Ident::ticked(&name)
    );
    let error = RawDiagnostic::new(Code::Undefined, message);
    let mut error = joined.place(error, item, unit, linker);
    if reference.sort == Sort::Class {
        let nested = module
            .classes
            .iter()
            .filter(|nested| nested.outer == Some(class));
        return error.suggest(&reference.name, nested.map(|nested| &nested.name));
    }
    let order = catalog.hierarchy.ancestry(class).lookup_order;
    let members = || {
        order
            .iter()
            .flat_map(|&class| module.members_of(Some(class)))
    };
    let mut namesakes = members()
        .filter(|(_, member)| member.name == reference.name)
        .take(4)
        .peekable();
    if namesakes.peek().is_none() {
        let names = members().map(|(_, member)| &member.name);
        return error.suggest(&reference.name, names);
    }
    for (id, member) in namesakes {
        let words = format!(
            "there is {} {}",
            member.sort().noun(),
            Ident::ticked(&module.member_name(member))
        );
        error = match joined.debug.span(member.item(id)) {
            Some(span) => error.also(span, words),
            None => error.note(words),
        };
    }
    error
}
