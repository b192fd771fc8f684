//! The last step of a link: dropping what the entry point cannot reach, and writing the map.

use super::{KINDS, Merge, column};
use crate::analysis::Reachable;
use crate::debug_info::{FunctionId, Item, ItemKind};
use crate::formats::wacc::isa::{Kind, Operand, instructions, join_field, split_field};
use crate::formats::wacc::module::{
    CLASS_ENTRY_SIZE, ClassId, FUNCTION_ENTRY_SIZE, Module, PartKind, WORD_SIZE,
};
use crate::index::Index;
use crate::link::{MapEntry, Renumbering};
use crate::source::Ident;

pub(super) fn finish(merge: &mut Merge) {
    let has_placeholders = !merge.debug.open_code.is_empty() || !merge.debug.open_items.is_empty();
    let reachable = (merge.linker.gc && !has_placeholders).then(|| reachable(&merge.module));
    let keep = |kind: ItemKind| {
        Renumbering::new(merge.numbering.total(kind), |index| {
            reachable
                .as_ref()
                .is_none_or(|set| set.contains(&kind.item(index)))
        })
    };
    let kept = KINDS.map(keep);
    if merge.linker.map.is_some() {
        record(merge, &kept);
    }
    if reachable.is_some() {
        renumber(merge, &kept);
    }
}

/// Every operand that names a function, class or string, with its instruction's position.
fn references(code: &[u8]) -> impl Iterator<Item = (usize, Operand, Item)> {
    instructions(code).filter_map(|(position, instruction)| {
        let instruction = instruction?;
        instruction.row.operands.iter().find_map(|&operand| {
            let value = operand.read(instruction.bytes);
            let item = match operand.kind {
                Kind::Function => ItemKind::Function.item(value as usize),
                Kind::String => ItemKind::String.item(value as usize),
                Kind::Class | Kind::Field => ItemKind::Class.item(split_field(value).0),
                _ => return None,
            };
            Some((position, operand, item))
        })
    })
}

/// A class keeps its whole vtable, since a virtual call can reach any entry.
fn reachable(module: &Module) -> Reachable<Item> {
    let mut reachable = Reachable::new();
    reachable.mark(ItemKind::Class.item(0));
    reachable.mark(ItemKind::Function.item(module.functions.len().saturating_sub(1)));
    while let Some(Item { kind, index, .. }) = reachable.take() {
        if let Some(function) = module
            .functions
            .get(index as usize)
            .filter(|_| kind == ItemKind::Function)
        {
            references(&function.code).for_each(|(_, _, item)| reachable.mark(item));
        }
        if let Some(class) = module
            .classes
            .get(index as usize)
            .filter(|_| kind == ItemKind::Class)
        {
            reachable.mark(ItemKind::Class.item(class.parent.index()));
            class
                .vtable
                .iter()
                .for_each(|function| reachable.mark(ItemKind::Function.item(function.index())));
        }
    }
    reachable
}

fn renumber(merge: &mut Merge, kept: &[Renumbering; 3]) {
    let Merge { module, debug, .. } = merge;
    // A number that was out of range stays so, for the verifier to find.
    let new = |kind: ItemKind, old: usize| kept[column(kind)].get(old).unwrap_or(old);
    let [functions, classes, strings] = kept;
    functions.retain(&mut module.functions);
    functions.retain(&mut debug.functions);
    classes.retain(&mut module.classes);
    strings.retain(&mut module.strings);
    for function in &mut module.functions {
        for (position, operand, item) in references(&function.code).collect::<Vec<_>>() {
            let (instruction, number) = (
                &mut function.code[position..],
                new(item.kind, item.index as usize),
            );
            let field = split_field(operand.read(instruction)).1;
            operand.write(
                instruction,
                if operand.kind == Kind::Field {
                    join_field(number, field)
                } else {
                    number as u32
                },
            );
        }
    }
    for class in &mut module.classes {
        class.parent = ClassId(new(ItemKind::Class, class.parent.index()) as u16);
        class
            .vtable
            .iter_mut()
            .for_each(|entry| *entry = FunctionId(new(ItemKind::Function, entry.index()) as u32));
    }
    let moved = |item: Item| match item.owner {
        Some(class) => Some(
            item.kind
                .member(classes.get(class as usize)?, item.index as usize),
        ),
        None => Some(
            item.kind
                .item(kept[column(item.kind)].get(item.index as usize)?),
        ),
    };
    debug.items = std::mem::take(&mut debug.items)
        .into_iter()
        .filter_map(|(item, info)| Some((moved(item)?, info)))
        .collect();
}

fn record(merge: &mut Merge, kept: &[Renumbering; 3]) {
    let Merge {
        module,
        debug,
        numbering,
        linker,
        ..
    } = merge;
    let mut record = |kind: ItemKind, index: usize, unit| {
        let size_of = |part: PartKind| module.size_of(part.part(index));
        let size = match kind {
            ItemKind::Function => FUNCTION_ENTRY_SIZE + size_of(PartKind::Code),
            ItemKind::Class => {
                CLASS_ENTRY_SIZE + size_of(PartKind::Fields) + size_of(PartKind::Vtable)
            }
            _ => WORD_SIZE + size_of(PartKind::String),
        };
        let literal =
            || (kind == ItemKind::String).then(|| MapEntry::literal(&module.strings[index]));
        let name = debug
            .name(kind.item(index))
            .map(Ident::to_string)
            .or_else(literal)
            .unwrap_or_default();
        linker.record(|| MapEntry {
            kind,
            name,
            index: kept[column(kind)].get(index),
            size,
            unit,
        });
    };
    (0..numbering.firsts[0][column(ItemKind::Class)])
        .for_each(|placeholder| record(ItemKind::Class, placeholder, None));
    for unit in 0..numbering.firsts.len() - 1 {
        for kind in KINDS {
            (0..)
                .map_while(|own| numbering.number(kind, unit, own))
                .for_each(|index| record(kind, index, Some(unit)));
        }
    }
}
