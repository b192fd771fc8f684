//! Calls that name another file's method without its parameter types. Such a call means the only
//! overload that there is.
//!
//! Its symbol is the bare name, until [`name_symbols`] has chosen the overload. That is done before
//! archive members are, so an overload in any input counts.

use super::merge::Merge;
use crate::collections::{HashMap, IndexSet};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::aplang::module::{MemberId, Module, RefId};
use crate::formats::aplang::reloc::without_parameters;
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::Index;
use crate::link::{Linker, Symbols, UnitRef, Visibility, without_signature};
use crate::source::Ident;

/// The most overloads that an error lists.
const SHOWN_OVERLOADS: usize = 10;

/// The symbols of the top-level methods that other files can call, by their bare names.
type Exported = HashMap<Ident, IndexSet<Ident>>;

fn exported_methods<'a>(tables: impl Iterator<Item = &'a Symbols>) -> Exported {
    let mut exported = Exported::default();
    for (_, key, symbol) in tables.flat_map(Symbols::iter) {
        let visibility = symbol.definition.map(|definition| definition.visibility);
        if key.kind() == ItemKind::Method && visibility == Some(Visibility::Exported) {
            let bare = Ident::new(without_signature(key.name()));
            exported.entry(bare).or_default().insert(key.1.clone());
        }
    }
    exported
}

/// Adds to each unit's table the symbols of its top-level calls without parameter types. One with
/// no overload keeps its bare name, which nothing defines.
pub(super) fn name_symbols(units: &[UnitRef<Module>], tables: &mut [Symbols]) {
    let exported = exported_methods(tables.iter());
    for (unit, table) in units.iter().zip(tables) {
        for id in without_parameters(unit.symbols) {
            let bare = unit.module.path(id);
            let reference = unit.module.references.get(id.index());
            let is_top_level = reference.is_some_and(|found| !unit.module.is_in_class(found));
            if !is_top_level {
                continue;
            }
            let Some(own) = unit.symbols.get(ItemKind::Method, &bare) else {
                continue;
            };

            let Some(overloads) = exported.get(&bare[..]) else {
                table.import(ItemKind::Method, &bare, own.first_use, own.import);
                continue;
            };
            // Of several, two are linked, so that the merge finds the call ambiguous.
            for overload in overloads.iter().take(2) {
                table.import(ItemKind::Method, overload, own.first_use, own.import);
            }
        }
    }
}

/// Gives each such reference of the merged module the parameters of its overload. Those that find
/// none stay in the list.
pub(super) fn complete(merge: &mut Merge, linker: &mut Linker) {
    if merge.without_parameters.is_empty() {
        return;
    }

    let mut resolver = Resolver::new(&merge.module);
    let mut chosen = Vec::new();
    let mut open = Vec::new();
    for &id in &merge.without_parameters {
        let overloads = visible_overloads(merge, &mut resolver, id);
        let Some(&first) = overloads.first() else {
            open.push(id);
            continue;
        };

        if overloads.len() > 1 && !linker.sink.is_full() {
            let module = &merge.module;
            let names = overloads
                .iter()
                .map(|member| module.member_name(&module.members[member.index()]));
            let error = merge.place_at_reference(ambiguous(&module.path(id), names), id, linker);
            linker.sink.push(error);
        }
        // An ambiguous reference gets parameters too, so that it causes no further error.
        chosen.push((id, first));
    }

    for (id, member) in chosen {
        let parameters = merge.module.members[member.index()]
            .signature
            .parameters
            .clone();
        merge.module.references[id.index()].signature.parameters = parameters;
    }
    merge.without_parameters = open;
}

/// Returns the methods that a reference may mean. Its own unit has none of them, or the assembler
/// would have chosen, so each that is `.local` is hidden from it.
fn visible_overloads(merge: &Merge, resolver: &mut Resolver, id: RefId) -> Vec<MemberId> {
    let mut visible = Vec::new();
    for target in resolver.overloads(id) {
        if let Target::Member(member) = target
            && !merge.member_origins[member.index()].is_local
        {
            visible.push(member);
        }
    }
    visible
}

/// Returns the error for a call of `name` that could mean any of `overloads`.
pub(crate) fn ambiguous<T: AsRef<[u8]>>(
    name: &[u8],
    overloads: impl IntoIterator<Item = T>,
) -> RawDiagnostic {
    let shown = overloads.into_iter().take(SHOWN_OVERLOADS);
    let shown: Vec<_> = shown
        .map(|overload| Ident::ticked(overload.as_ref()))
        .collect();

    let name = Ident::ticked(name);
    let message = format!("{name} is overloaded, so it needs its parameter types");
    RawDiagnostic::new(Code::Mismatch, message).note(format!("there are {}", shown.join(", ")))
}
