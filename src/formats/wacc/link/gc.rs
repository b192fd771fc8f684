//! Garbage collection for `--gc`: dropping what the entry point cannot reach.

use super::TABLES;
use super::merge::Merge;
use crate::analysis::Reachable;
use crate::debug_info::{FunctionId, Item, ItemKind};
use crate::formats::wacc::isa::{FieldRef, Instruction, Operand, OperandKind, instructions};
use crate::formats::wacc::module::{ClassId, Module};
use crate::index::Index;
use crate::link::Renumberings;

/// Decides what stays, and its new numbers. Returns `None` if everything stays as it is.
pub(super) fn mark(merge: &Merge) -> Option<Renumberings> {
    // Open imports are noted by their places, which a sweep would move.
    let has_open_imports = !merge.debug.open_code.is_empty() || !merge.debug.open_items.is_empty();
    if !merge.linker.gc || has_open_imports {
        return None;
    }

    let reachable = reachable(&merge.module);
    let tables = TABLES.map(|kind| (kind, merge.module.count(kind)));
    Some(Renumberings::new(tables, |item| reachable.contains(&item)))
}

fn reachable(module: &Module) -> Reachable<Item> {
    let mut reachable = Reachable::new();

    // A parent of 0 means none, so no other class may take that number.
    reachable.mark(ItemKind::Class.item(0));
    if let Some(entry) = module.entry_point() {
        reachable.mark(ItemKind::Function.item(entry.index()));
    }

    // The module is not verified yet, so an item may be out of range.
    while let Some(item) = reachable.take() {
        let index = item.index as usize;
        if item.kind == ItemKind::Function
            && let Some(function) = module.functions.get(index)
        {
            for reference in references(&function.code) {
                reachable.mark(reference.item);
            }
        }

        if item.kind == ItemKind::Class
            && let Some(class) = module.classes.get(index)
        {
            reachable.mark(ItemKind::Class.item(class.parent.index()));
            // A class keeps its whole vtable, since a virtual call can reach any entry.
            for function in &class.vtable {
                reachable.mark(ItemKind::Function.item(function.index()));
            }
        }
    }
    reachable
}

/// Drops what is not `kept`, and gives the rest its new numbers.
pub(super) fn sweep(merge: &mut Merge, kept: &Renumberings) {
    let module = &mut merge.module;
    kept.of(ItemKind::Function).retain(&mut module.functions);
    kept.of(ItemKind::Class).retain(&mut module.classes);
    kept.of(ItemKind::String).retain(&mut module.strings);
    kept.apply_to_debug(&mut merge.debug);

    // A number that was out of range stays so, for the verifier to find.
    let new_number = |kind: ItemKind, old: usize| kept.get(kind, old).unwrap_or(old);

    for function in &mut module.functions {
        let found: Vec<_> = references(&function.code).collect();
        for reference in found {
            let number = new_number(reference.item.kind, reference.item.index as usize);
            reference.set_number(&mut function.code, number);
        }
    }

    for class in &mut module.classes {
        class.parent = ClassId(new_number(ItemKind::Class, class.parent.index()) as u16);
        for function in &mut class.vtable {
            *function = FunctionId(new_number(ItemKind::Function, function.index()) as u32);
        }
    }
}

/// An operand that names a function, class or string.
struct CodeReference {
    /// The position of its instruction.
    position: usize,
    operand: Operand,
    item: Item,
}

impl CodeReference {
    fn in_instruction(instruction: Instruction, position: usize) -> Option<Self> {
        instruction.row.operands.iter().find_map(|&operand| {
            let value = operand.read(instruction.bytes);
            let item = match operand.kind {
                OperandKind::Function => ItemKind::Function.item(value as usize),
                OperandKind::String => ItemKind::String.item(value as usize),
                OperandKind::Class => ItemKind::Class.item(value as usize),
                OperandKind::Field => ItemKind::Class.item(FieldRef::from_operand(value).class),
                _ => return None,
            };
            Some(CodeReference {
                position,
                operand,
                item,
            })
        })
    }

    fn set_number(&self, code: &mut [u8], number: usize) {
        let instruction = &mut code[self.position..];
        let value = if self.operand.kind == OperandKind::Field {
            let mut field = FieldRef::from_operand(self.operand.read(instruction));
            field.class = number;
            field.to_operand()
        } else {
            number as u32
        };
        self.operand.write(instruction, value);
    }
}

fn references(code: &[u8]) -> impl Iterator<Item = CodeReference> {
    instructions(code)
        .filter_map(|scanned| CodeReference::in_instruction(scanned.instruction?, scanned.position))
}
