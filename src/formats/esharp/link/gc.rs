//! `--gc` and the map. No call is computed or dispatched, so a function is needed only if something
//! that is kept names it.

use super::Merged;
use crate::analysis::Reachable;
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{Item, ItemKind};
use crate::formats::esharp::encode::{write_class, write_constant, write_field, write_function};
use crate::formats::esharp::module::{ClassId, ConstantId, Entry, Module, Role};
use crate::formats::esharp::names::{NameId, NameTable};
use crate::formats::esharp::print::Brief;
use crate::index::Index;
use crate::link::{Linker, MapEntry, Renumbering, Visibility};

const KINDS: [ItemKind; 4] = [
    ItemKind::Constant,
    ItemKind::Class,
    ItemKind::Function,
    ItemKind::Global,
];

/// The new numbers, for each of [`KINDS`].
struct Kept([Renumbering; 4]);

impl Kept {
    fn new(module: &Module, keep: impl Fn(Item) -> bool) -> Self {
        let counts = [
            module.constants.len(),
            module.classes.len(),
            module.functions.len(),
            module.globals.len(),
        ];
        Kept(std::array::from_fn(|column| {
            Renumbering::new(counts[column], |index| keep(KINDS[column].item(index)))
        }))
    }

    fn get(&self, kind: ItemKind, old: usize) -> Option<usize> {
        self.0[KINDS.iter().position(|&other| other == kind)?].get(old)
    }
}

pub(super) fn finish(merged: &mut Merged, linker: &mut Linker) {
    if !linker.gc && linker.map.is_none() {
        return;
    }
    let reached = linker.gc.then(|| reach(merged, linker));
    let kept = Kept::new(&merged.module, |item| {
        reached.as_ref().is_none_or(|all| all.contains(&item))
    });
    record(merged, &kept, linker);
    if linker.gc {
        sweep(merged, &kept);
    }
}

/// A program needs only its entry point. A library needs all that it exports.
fn roots(merged: &Merged, names: &NameTable, linker: &Linker) -> Vec<Item> {
    if let Some(main) = merged.module.entry_point().filter(|_| !linker.partial) {
        return vec![ItemKind::Function.item(main.index())];
    }
    let mut locals = HashSet::default();
    for (unit, symbols) in merged.symbols.iter().enumerate() {
        for (id, key, symbol) in symbols.iter() {
            if symbol
                .definition
                .is_some_and(|definition| definition.visibility == Visibility::Local)
            {
                let name = [&key.1, linker.suffix(unit, id).unwrap_or_default()].concat();
                locals.insert((key.0, names.find(&name)));
            }
        }
    }
    let exported = merged
        .module
        .entries()
        .filter(|&(item, entry)| match entry {
            Entry::Field(_) => false,
            Entry::Function(function) if function.is_import() => false,
            _ => !locals.contains(&(item.kind, names.get(entry.name()))),
        });
    let main = merged
        .module
        .entry_point()
        .map(|main| ItemKind::Function.item(main.index()));
    exported.map(|(item, _)| item).chain(main).collect()
}

fn reach(merged: &Merged, linker: &Linker) -> Reachable<Item> {
    let module = &merged.module;
    let names = NameTable::new(module);
    let mut holders: HashMap<(ItemKind, NameId), Item> = HashMap::default();
    for (item, entry) in module.entries().filter(|(item, _)| item.owner.is_none()) {
        if let Some(name) = names.get(entry.name()) {
            holders.entry((item.kind, name)).or_insert(item);
        }
    }
    let mut reached = Reachable::new();
    roots(merged, &names, linker)
        .into_iter()
        .for_each(|root| reached.mark(root));
    while let Some(item) = reached.take() {
        let index = item.index as usize;
        let mut follow = |constant: ConstantId, role| {
            if constant.index() < module.constants.len() {
                reached.mark(ItemKind::Constant.item(constant.index()));
            }
            if let (Role::Name(kind), Some(name)) = (role, names.get(constant))
                && let Some(&holder) = holders.get(&(kind, name))
            {
                reached.mark(holder);
            }
        };
        match item.kind {
            ItemKind::Constant => {
                if let Some((name, kind)) = module.constants[index].ty.get().name() {
                    follow(name, Role::Name(kind));
                }
            }
            ItemKind::Class => {
                let class = &module.classes[index];
                Entry::Class(class).indices(&mut follow);
                class
                    .fields
                    .iter()
                    .for_each(|field| Entry::Field(field).indices(&mut follow));
            }
            ItemKind::Function => {
                let function = &module.functions[index];
                Entry::Function(function).indices(follow);
                if let Some(owner) = function.owner {
                    reached.mark(ItemKind::Class.item(owner.index()));
                }
            }
            _ => Entry::Global(&module.globals[index]).indices(follow),
        }
    }
    reached
}

/// A class's size leaves out its methods, which have lines of their own.
fn record(merged: &Merged, kept: &Kept, linker: &mut Linker) {
    let module = &merged.module;
    let brief = Brief(&module.constants);
    let line = |item: Item, name: String, from: ConstantId, size| MapEntry {
        kind: item.kind,
        name,
        index: kept.get(item.kind, item.index as usize),
        size,
        unit: Some(merged.unit_of(from)),
    };
    for (index, constant) in module.numbered_constants() {
        linker.record(|| {
            let size = entry_size(|out| write_constant(constant, out));
            line(
                ItemKind::Constant.item(index.index()),
                brief.constant_text(constant),
                index,
                size,
            )
        });
    }
    let function_size = |function| entry_size(|out| write_function(function, out));
    for (item, entry) in module.entries().filter(|(item, _)| item.owner.is_none()) {
        linker.record(|| {
            let size = match entry {
                Entry::Class(_) => {
                    let id = ClassId(item.index);
                    let methods = module.functions[module.functions_of(Some(id))].iter();
                    entry_size(|out| write_class(module, id, out))
                        - methods.map(function_size).sum::<usize>()
                }
                Entry::Field(field) | Entry::Global(field) => {
                    entry_size(|out| write_field(field, out))
                }
                Entry::Function(function) => function_size(function),
            };
            line(item, brief.name_text(entry.name()), entry.name(), size)
        });
    }
}

/// The bytes of an entry and of the word that follows it.
fn entry_size(write: impl FnOnce(&mut Vec<u8>)) -> usize {
    let mut bytes = Vec::new();
    write(&mut bytes);
    bytes.len() + 2
}

fn sweep(Merged { module, debug, .. }: &mut Merged, kept: &Kept) {
    let Kept([constants, classes, functions, globals]) = kept;
    constants.retain(&mut module.constants);
    classes.retain(&mut module.classes);
    functions.retain(&mut module.functions);
    functions.retain(&mut debug.functions);
    globals.retain(&mut module.globals);
    module.renumber(|old, _| {
        constants
            .get(old.index())
            .and_then(ConstantId::from_index)
            .unwrap_or(old)
    });
    for function in &mut module.functions {
        function.owner = function
            .owner
            .and_then(|owner| ClassId::from_index(classes.get(owner.index())?));
    }
    let items = std::mem::take(&mut debug.items)
        .into_iter()
        .filter_map(|(item, info)| {
            let index = item.index as usize;
            let item = match item.owner {
                Some(owner) => item.kind.member(classes.get(owner as usize)?, index),
                None => item.kind.item(kept.get(item.kind, index)?),
            };
            Some((item, info))
        });
    debug.items = items.collect();
}
