//! Filling in the operands that source gave by name, and the layout.

use super::classes::{ClassLayouts, Lookup};
use super::merge::Merge;
use super::symbols::{UnitReloc, relocs};
use crate::binary::Placement;
use crate::debug_info::{FunctionId, ItemKind};
use crate::formats::wacc::isa::{FieldRef, Instruction, Operand, OperandKind};
use crate::formats::wacc::module::PartKind;
use crate::formats::wacc::reloc::RelocKind;
use crate::link::{Reloc, SymbolId};

pub(super) fn apply(merge: &mut Merge, classes: &ClassLayouts) {
    // Where parts lie means nothing once others join them, or some are dropped.
    let keeps_layout = merge.symbols.len() == 1 && !merge.linker.gc;

    for UnitReloc { unit, kind, reloc } in relocs(merge.symbols) {
        match kind {
            RelocKind::Operand => relocate_operand(merge, classes, unit, reloc),
            RelocKind::Gap if keeps_layout => place_gap(merge, reloc),
            RelocKind::Place(part) if keeps_layout => place_part(merge, unit, part, reloc),
            _ => {}
        }
    }
}

/// The operand that a relocation points at, in the merged module.
struct Site {
    function: FunctionId,
    operand: Operand,
    /// What the assembler left there.
    old_value: u32,
}

fn relocate_operand(merge: &mut Merge, classes: &ClassLayouts, unit: usize, reloc: &Reloc) {
    let Some(site) = find_site(merge, unit, reloc) else {
        // An instruction with an error may have left its relocation and no bytes. The link goes on
        // to find other undefined names, and the driver then drops this error.
        let error = merge.linker.damaged(unit);
        merge.linker.sink.push(error);
        return;
    };

    let position = reloc.position as usize;
    match operand_value(merge, classes, unit, reloc, &site) {
        Lookup::Found(value) => {
            let code = &mut merge.module.functions[site.function.index()].code;
            site.operand.write(&mut code[position..], value as u32);
        }
        Lookup::Open => {
            let name = merge.written_name(unit, reloc);
            merge
                .debug
                .open_code
                .insert(site.function.at(position), name);
        }
        Lookup::Missing(error) => merge.linker.sink.push(error),
    }
}

/// Returns `None` if the relocation points at no instruction with an operand that takes a name.
fn find_site(merge: &Merge, unit: usize, reloc: &Reloc) -> Option<Site> {
    let function = merge.number(ItemKind::Function, unit, reloc.item as usize)?;
    let code = &merge.module.functions[function].code;
    let instruction = Instruction::at(code, reloc.position as usize)?;

    // No instruction has two such operands, so a relocation need not say which it means.
    let mut operands = instruction.row.operands.iter();
    let operand = *operands.find(|operand| operand.kind.is_relocatable())?;
    Some(Site {
        function: FunctionId(function as u32),
        operand,
        old_value: operand.read(instruction.bytes),
    })
}

fn operand_value(
    merge: &Merge,
    classes: &ClassLayouts,
    unit: usize,
    reloc: &Reloc,
    site: &Site,
) -> Lookup {
    let has_symbol = reloc.symbol != SymbolId::NONE;
    let resolve = |kind| Lookup::from(merge.resolve(kind, unit, reloc.symbol));
    let member_of = |class, kind, name| classes.find_member(merge, class, kind, name, reloc.span);
    let field_operand =
        |class, field| Lookup::Found(FieldRef { class, field }.to_operand() as usize);

    match (site.operand.kind, reloc.member.as_deref()) {
        (OperandKind::Function, _) => resolve(ItemKind::Function),
        (OperandKind::String, _) if has_symbol => resolve(ItemKind::String),
        (OperandKind::String, _) => {
            // A literal: the operand holds its number among the unit's own strings.
            let own = site.old_value as usize;
            Lookup::from(merge.number(ItemKind::String, unit, own))
        }
        (OperandKind::Slot, Some(name)) if has_symbol => {
            resolve(ItemKind::Class).and_then(|class| member_of(class, ItemKind::Method, name))
        }
        (OperandKind::Slot, Some(name)) => {
            classes.find_method_of_any_class(merge, name, reloc.span)
        }
        (OperandKind::Field, Some(name)) => resolve(ItemKind::Class).and_then(|class| {
            member_of(class, ItemKind::Field, name).and_then(|field| field_operand(class, field))
        }),
        (OperandKind::Field, None) => {
            // Only the class has a name. The field's number is in the operand already.
            let field = FieldRef::from_operand(site.old_value).field;
            resolve(ItemKind::Class).and_then(|class| field_operand(class, field))
        }
        _ => resolve(ItemKind::Class),
    }
}

fn place_gap(merge: &mut Merge, reloc: &Reloc) {
    let bytes = reloc.member.as_ref().map(|bytes| bytes.to_vec());
    merge
        .module
        .layout
        .push(Placement::Gap(bytes.unwrap_or_default()));
}

fn place_part(merge: &mut Merge, unit: usize, kind: PartKind, reloc: &Reloc) {
    let index = match kind.owner() {
        Some(owner) if reloc.symbol != SymbolId::NONE => merge.resolve(owner, unit, reloc.symbol),
        _ => Some(reloc.item as usize),
    };

    // A name that is open has no part in this file.
    if let Some(index) = index {
        merge.module.layout.push(Placement::Part {
            part: kind.part(index),
            overlap: reloc.position as usize,
        });
    }
}
