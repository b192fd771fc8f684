//! Keeping `.local` names private. A file finds everything by name, so a local name that another
//! input also has gets a suffix, in its definition and in its unit's references to it.

use crate::collections::{HashMap, HashSet};
use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::module::{ClassId, MAX_SHORT, MemberId, Module};
use crate::formats::aplang::resolver::{Resolver, Target};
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
    // All names are looked up before any changes, since references find definitions by name.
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
    let mut found = Vec::new();
    let suffixes = local_suffixes(&unit.symbols, number, linker);
    if suffixes.is_empty() {
        return found;
    }

    let resolver = Resolver::new(module);
    let member_item = |id: MemberId| module.members[id.index()].item(id);
    let class_item = |id: ClassId| ItemKind::Class.item(id.index());
    let mut add_if_local = |item: Item, definition: Item| {
        if let Some(&suffix) = suffixes.get(&definition) {
            found.push(LocalName { item, suffix });
        }
    };

    // A second definition is renamed like the first, so that the verifier still finds both.
    for (id, member) in module.members_of(None) {
        let first = resolver.earlier_member(id).unwrap_or(id);
        add_if_local(member.item(id), member_item(first));
    }
    for (id, _) in module.numbered_classes() {
        let first = resolver.earlier_class(id).unwrap_or(id);
        add_if_local(class_item(id), class_item(first));
    }

    for (id, _) in module.numbered_references() {
        let item = ItemKind::Reference.item(id.index());
        match resolver.target(id) {
            Target::Member(member) => add_if_local(item, member_item(member)),
            Target::Class(class) => add_if_local(item, class_item(class)),
            _ => {}
        }
    }
    found
}

/// Returns the suffix for each local definition. Only top-level names have symbols: what is in a
/// class is hidden along with that class.
fn local_suffixes<'a>(
    symbols: &Symbols,
    number: usize,
    linker: &'a Linker,
) -> HashMap<Item, &'a [u8]> {
    let mut suffixes = HashMap::default();
    for (id, key, symbol) in symbols.iter() {
        if let Some(definition) = symbol.definition
            && definition.visibility == Visibility::Local
        {
            let kind = match key.kind() {
                ItemKind::Method => ItemKind::Function,
                other => other,
            };
            let suffix = linker.suffix(number, id).unwrap_or_default();
            suffixes.insert(kind.item(definition.index as usize), suffix);
        }
    }
    suffixes
}

fn name_mut(module: &mut Module, item: Item) -> &mut Ident {
    let index = item.index as usize;
    match item.kind {
        ItemKind::Class => &mut module.classes[index].name,
        ItemKind::Reference => &mut module.references[index].name,
        _ => &mut module.members[index].name,
    }
}
