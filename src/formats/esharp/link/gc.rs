//! Garbage collection for `--gc`. No call is computed or dispatched, so an entry is needed only if
//! something that is kept names it.

use super::TABLES;
use super::merge::Merge;
use crate::analysis::Reachable;
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{Item, ItemKind};
use crate::formats::esharp::intern::{NameId, NameTable};
use crate::formats::esharp::module::{ClassId, ConstantId, Entry, Module};
use crate::formats::esharp::reloc::Role;
use crate::index::Index;
use crate::link::{Linker, Renumberings, Visibility};

/// Decides what stays, and its new numbers. Returns `None` if everything stays as it is.
pub(super) fn mark(merge: &Merge, linker: &Linker) -> Option<Renumberings> {
    if !linker.gc {
        return None;
    }

    let module = &merge.module;
    let names = NameTable::new(module);
    let mut marker = Marker::new(module, &names);
    for root in roots(merge, &names, linker) {
        marker.reachable.mark(root);
    }
    while let Some(item) = marker.reachable.take() {
        marker.mark_needs_of(item);
    }

    let tables = TABLES.map(|kind| (kind, module.count(kind)));
    let is_kept = |item| marker.reachable.contains(&item);
    Some(Renumberings::new(tables, is_kept))
}

/// A program needs only its entry point. A library needs all that it exports as well.
fn roots(merge: &Merge, names: &NameTable, linker: &Linker) -> Vec<Item> {
    let mut roots = Vec::new();
    if let Some(main) = merge.module.entry_point() {
        roots.push(ItemKind::Function.item(main.index()));

        // A `main` that is only declared is in another file, which may call any export of this one.
        let is_program = !merge.module.functions[main.index()].is_declaration();
        if is_program && !linker.partial {
            return roots;
        }
    }

    let locals = local_names(merge, names, linker);
    for (item, entry) in merge.module.entries() {
        let is_local = locals.contains(&(item.kind, names.get(entry.name())));
        if entry.defines_symbol() && !is_local {
            roots.push(item);
        }
    }
    roots
}

/// The names that units mark as `.local`, as they are in the merged module.
fn local_names(
    merge: &Merge,
    names: &NameTable,
    linker: &Linker,
) -> HashSet<(ItemKind, Option<NameId>)> {
    let mut locals = HashSet::default();
    for (unit, symbols) in merge.symbols.iter().enumerate() {
        for (id, key, symbol) in symbols.iter() {
            if let Some(definition) = symbol.definition
                && definition.visibility == Visibility::Local
            {
                let suffix = linker.suffix(unit, id).unwrap_or_default();
                let name = [key.name(), suffix].concat();
                locals.insert((key.kind(), names.find(&name)));
            }
        }
    }
    locals
}

struct Marker<'a> {
    module: &'a Module,
    names: &'a NameTable<'a>,
    /// The first class, function or global that has each name.
    definitions: HashMap<(ItemKind, NameId), Item>,
    reachable: Reachable<Item>,
}

impl<'a> Marker<'a> {
    fn new(module: &'a Module, names: &'a NameTable) -> Self {
        let mut definitions = HashMap::default();
        for (item, entry) in module.entries() {
            if item.kind != ItemKind::Field
                && let Some(name) = names.get(entry.name())
            {
                definitions.entry((item.kind, name)).or_insert(item);
            }
        }

        Marker {
            module,
            names,
            definitions,
            reachable: Reachable::new(),
        }
    }

    fn mark_needs_of(&mut self, item: Item) {
        let module = self.module;
        let index = item.index as usize;
        match item.kind {
            ItemKind::Constant => {
                let ty = module.constants[index].ty.view();
                ty.visit_index(|constant, role| self.mark_constant(constant, role));
            }
            ItemKind::Class => {
                // A class keeps all its fields, but only those methods that something names.
                let class = &module.classes[index];
                self.mark_constants_of(Entry::Class(class));
                for field in &class.fields {
                    self.mark_constants_of(Entry::Field(field));
                }
            }
            ItemKind::Function => {
                let function = &module.functions[index];
                self.mark_constants_of(Entry::Function(function));

                // A method is stored inside its class.
                if let Some(class) = function.owner {
                    self.reachable.mark(ItemKind::Class.item(class.index()));
                }
            }
            _ => self.mark_constants_of(Entry::Global(&module.globals[index])),
        }
    }

    fn mark_constants_of(&mut self, entry: Entry) {
        entry.visit_indices(|constant, role| self.mark_constant(constant, role));
    }

    /// Marks a constant, and whatever it names in this role.
    fn mark_constant(&mut self, constant: ConstantId, role: Role) {
        // The module may not have verified, so an index may be out of range.
        let index = constant.index();
        if index < self.module.constants.len() {
            self.reachable.mark(ItemKind::Constant.item(index));
        }

        if let Role::Name(kind) = role
            && let Some(name) = self.names.get(constant)
            && let Some(&definition) = self.definitions.get(&(kind, name))
        {
            self.reachable.mark(definition);
        }
    }
}

/// Drops what is not `kept`, and gives the rest its new numbers.
pub(super) fn sweep(merge: &mut Merge, kept: &Renumberings) {
    let module = &mut merge.module;
    kept.of(ItemKind::Constant).retain(&mut module.constants);
    kept.of(ItemKind::Class).retain(&mut module.classes);
    kept.of(ItemKind::Function).retain(&mut module.functions);
    kept.of(ItemKind::Global).retain(&mut module.globals);
    kept.apply_to_debug(&mut merge.debug);

    // An index that was out of range stays so.
    module.renumber(|old, _| {
        let new = kept.get(ItemKind::Constant, old.index());
        new.and_then(ConstantId::from_index).unwrap_or(old)
    });

    for function in &mut module.functions {
        if let Some(old) = function.owner {
            let new = kept.get(ItemKind::Class, old.index());
            function.owner = new.and_then(ClassId::from_index);
        }
    }
}
