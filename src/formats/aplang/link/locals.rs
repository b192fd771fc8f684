//! Keeping `.local` names private. A file finds everything by name, so a local name that another
//! input also has gets a suffix, in its definition and in its unit's references to it.

use super::symbols::{kind_of, used_by};
use crate::collections::HashSet;
use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::module::{MAX_SHORT, Module, Sort};
use crate::index::Index;
use crate::link::{Linker, Symbols, Unit, Visibility};
use crate::source::Ident;

/// The definitions of one unit that are `.local`, by the unit's own numbers.
pub(super) type LocalItems = HashSet<Item>;

/// A definition or reference that has a local name.
struct LocalName<'a> {
    item: Item,
    /// This is empty if no other input has the name.
    suffix: &'a [u8],
}

/// Adds the suffixes to the names in unit `number`, and returns which of its entries are local.
pub(super) fn rename_locals(
    unit: &mut Unit<Module>,
    number: usize,
    linker: &Linker,
) -> Result<LocalItems> {
    // All names are looked up before any changes, since a method's symbol holds names of classes.
    let local_names = find_local_names(unit, number, linker);

    let mut items = LocalItems::default();
    for LocalName { item, suffix } in local_names {
        let name = name_mut(&mut unit.module, item);
        *name = Ident::new([name, suffix].concat());
        if name.len() > MAX_SHORT {
            let name = Ident::ticked(name);
            let message = format!("the local name {name} is too long to be made unique");
            return Err(RawDiagnostic::new(Code::Limit, message).at(item));
        }
        items.insert(item);
    }
    Ok(items)
}

fn find_local_names<'a>(
    unit: &Unit<Module>,
    number: usize,
    linker: &'a Linker,
) -> Vec<LocalName<'a>> {
    let module = &unit.module;
    let symbols = &unit.symbols;
    let mut found = Vec::new();

    // Most units have no local name, and need not spell out the name of every entry.
    if !has_local_definition(symbols) {
        return found;
    }

    let mut add_if_local = |item: Item, sort: Sort, symbol_name: &[u8]| {
        let kind = kind_of(sort);
        let definition = symbols.definition(kind, symbol_name);
        if definition.is_some_and(|own| own.visibility == Visibility::Local) {
            let symbol = symbols.find(kind, symbol_name);
            let suffix = symbol.and_then(|symbol| linker.suffix(number, symbol));
            let suffix = suffix.unwrap_or_default();
            found.push(LocalName { item, suffix });
        }
    };

    // Only top-level names have symbols. What is in a class is hidden along with that class.
    for (id, member) in module.members_of(None) {
        add_if_local(member.item(id), member.sort(), &module.member_name(member));
    }
    for (id, class) in module.numbered_classes() {
        if class.outer.is_none() {
            add_if_local(ItemKind::Class.item(id.index()), Sort::Class, &class.name);
        }
    }
    for (id, reference) in module.numbered_references() {
        if let Some(symbol_name) = used_by(module, id) {
            let item = ItemKind::Reference.item(id.index());
            add_if_local(item, reference.sort, &symbol_name);
        }
    }
    found
}

fn has_local_definition(symbols: &Symbols) -> bool {
    let mut definitions = symbols.iter().filter_map(|(.., symbol)| symbol.definition);
    definitions.any(|definition| definition.visibility == Visibility::Local)
}

fn name_mut(module: &mut Module, item: Item) -> &mut Ident {
    let index = item.index as usize;
    match item.kind {
        ItemKind::Class => &mut module.classes[index].name,
        ItemKind::Reference => &mut module.references[index].name,
        _ => &mut module.members[index].name,
    }
}
