//! What a module defines and uses, and keeping `.local` names apart.

use crate::collections::{HashMap, HashSet};
use crate::debug_info::{Item, ItemKind};
use crate::formats::esharp::module::{Constant, ConstantId, Entry, Module, Role};
use crate::formats::esharp::names::{Callee, NameTable};
use crate::index::Index;
use crate::link::{Import, Linker, Symbols, Unit};
use crate::source::Span;

/// Adds the symbols that `symbols` lacks. Of two definitions the first counts: the verifier reports
/// the second. Any use may stay open here, since only calls need a target, and
/// [`check_calls`](super::inputs::check_calls) sees to those.
pub(in crate::formats::esharp) fn add_symbols(
    module: &Module,
    symbols: &mut Symbols,
    span_of: impl Fn(Item) -> Span,
) {
    let names = NameTable::new(module);
    // A long name is hashed once, however often it is used.
    let fresh = |seen: &mut HashSet<_>, kind, name| {
        names
            .get(name)
            .filter(|&id| seen.insert((kind, id)))
            .and_then(|_| module.text(name))
    };
    let (mut defined, mut used) = (HashSet::default(), HashSet::default());
    let mut mention = |symbols: &mut Symbols, item, kind, name| {
        let is_native =
            kind == ItemKind::Function && matches!(names.callee(name), Some(Callee::Native(_)));
        if let Some(text) = fresh(&mut used, kind, name).filter(|_| !is_native)
            && symbols.find(kind, text).is_none()
        {
            symbols.import(kind, text, span_of(item), Import::Optional);
        }
    };
    for (item, entry) in module.entries() {
        let defines = match entry {
            Entry::Field(_) => false,
            Entry::Function(function) => !function.is_import(),
            Entry::Class(_) | Entry::Global(_) => true,
        };
        if let Some(text) = defines
            .then(|| fresh(&mut defined, item.kind, entry.name()))
            .flatten()
        {
            let _ = symbols.define(item.kind, text, item.index as usize, span_of(item));
        }
        entry.indices(|name, role| {
            if let Role::Name(kind @ (ItemKind::Function | ItemKind::Class)) = role {
                mention(symbols, item, kind, name);
            }
        });
    }
    for (index, constant) in module.constants.iter().enumerate() {
        if let Some((name, kind)) = constant.ty.get().name() {
            mention(symbols, ItemKind::Constant.item(index), kind, name);
        }
    }
}

/// Gives a new name to each local that another unit knows a namesake of. It gets a constant of its
/// own, since the old one may also be a string or the name of something else.
pub(super) fn rename_locals(number: usize, unit: &mut Unit<Module>, linker: &Linker) {
    let suffixed = unit
        .symbols
        .iter()
        .filter_map(|(id, key, _)| Some((key, linker.suffix(number, id)?)));
    let suffixed: Vec<_> = suffixed
        .filter(|(key, _)| key.0 != ItemKind::Constant)
        .collect();
    if suffixed.is_empty() {
        return;
    }
    let module = &mut unit.module;
    let names = NameTable::new(module);
    let ids: Vec<_> = module
        .numbered_constants()
        .map(|(index, _)| names.get(index))
        .collect();
    let (mut renamed, mut added) = (HashMap::default(), Vec::new());
    for (key, suffix) in suffixed {
        let Some(old) = names.find(&key.1) else {
            continue;
        };
        // If there is no such index, the table is too long, and the link fails for that.
        let new = ConstantId::from_index(module.constants.len() + added.len());
        renamed.insert((key.0, old), new.unwrap_or_default());
        added.push(Constant::string(&[&key.1, suffix].concat()));
    }
    module.renumber(|index, role| match (role, ids.get(index.index())) {
        (Role::Name(kind), Some(&Some(name))) => {
            renamed.get(&(kind, name)).copied().unwrap_or(index)
        }
        _ => index,
    });
    module.constants.extend(added);
}
