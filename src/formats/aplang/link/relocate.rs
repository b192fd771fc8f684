//! Giving the code, the tables and the debug information the indices of the output.

use super::merge::Merge;
use super::numbering::Numbering;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::formats::aplang::isa::{PoolKind, instructions};
use crate::formats::aplang::module::{ClassId, Content, Module, RefId};
use crate::formats::aplang::reloc::CodePatcher;
use crate::index::Index;
use crate::link::Linker;
use crate::source::Ident;

/// Notes the references that still lack a type, so that the verifier does not trust theirs. A
/// method that lacks its parameters goes by its bare name.
pub(super) fn record_untyped(merge: &mut Merge, numbering: &Numbering) {
    let mut record = |id: RefId, name: Vec<u8>| {
        if let Some(index) = numbering.references.indices[id.index()] {
            let item = ItemKind::Reference.item(index as usize);
            merge.debug.open_items.insert(item, Ident::new(name));
        }
    };

    for &id in &merge.untyped {
        record(id, merge.module.reference_name(id));
    }
    for &id in &merge.without_parameters {
        record(id, merge.module.path(id));
    }
}

pub(super) fn apply(merge: &mut Merge, numbering: &Numbering, linker: &mut Linker) {
    // Code comes first, since its errors name members by their merged numbers.
    let mut patcher = CodePatcher::default();
    for member in 0..merge.module.members.len() {
        if numbering.members.get(member).is_some() {
            renumber_code(merge, member, numbering, &mut patcher, linker);
        }
    }

    renumber_tables(&mut merge.module, numbering);
    renumber_debug(&mut merge.debug, numbering);
}

fn renumber_code(
    merge: &mut Merge,
    member: usize,
    numbering: &Numbering,
    patcher: &mut CodePatcher,
    linker: &mut Linker,
) {
    let unit = merge.member_origins[member].unit;
    let first_reference = merge.first(ItemKind::Reference, unit) as usize;
    let first_constant = merge.first(ItemKind::Constant, unit) as usize;
    let Some(code) = merge.module.members[member].code_mut() else {
        return;
    };

    for scanned in instructions(code) {
        let Some(old) = scanned.instruction else {
            continue;
        };
        let mut new = old;
        if let Some(operand) = new.action.operand_mut(PoolKind::References) {
            let merged = first_reference + usize::from(operand.index);
            operand.set(numbering.references.index_of_live(merged) as u16);
        }
        if let Some(operand) = new.action.operand_mut(PoolKind::Constants) {
            let merged = first_constant + usize::from(operand.index);
            operand.set(numbering.constants.index_of_live(merged) as u16);
        }
        if new != old {
            patcher.replace(scanned.position, scanned.end, new);
        }
    }

    if let Err(error) = patcher.apply(code, &mut merge.debug.functions[member]) {
        let name = Ident::ticked(&merge.module.member_name(&merge.module.members[member]));
        let error = error.note(format!("linking has widened operands in {name}"));
        let error = merge.place_at_member(error, member, linker);
        linker.sink.push(error);
    }
}

fn renumber_tables(module: &mut Module, numbering: &Numbering) {
    numbering.references.kept.retain(&mut module.references);
    numbering.constants.kept.retain(&mut module.constants);
    numbering.members.retain(&mut module.members);
    numbering.classes.retain(&mut module.classes);

    for reference in &mut module.references {
        for part in reference.parts_mut() {
            part.0 = numbering.references.index_of_live(part.index());
        }
    }
    for class in module.declared_classes_mut() {
        class.0 = numbering.references.index_of_live(class.index());
    }

    let new_class = |old: ClassId| ClassId::from_index(numbering.classes.get(old.index())?);
    for class in &mut module.classes {
        class.outer = class.outer.and_then(new_class);
    }
    for member in &mut module.members {
        member.owner = member.owner.and_then(new_class);
        if let Content::Constant(id) = &mut member.content {
            id.0 = numbering.constants.index_of_live(id.index());
        }
    }
}

fn renumber_debug(debug: &mut DebugInfo, numbering: &Numbering) {
    numbering.members.retain(&mut debug.functions);
    debug.renumber_items(|kind, old| match kind {
        ItemKind::Reference => numbering.references.kept.get(old),
        ItemKind::Constant => numbering.constants.kept.get(old),
        ItemKind::Class => numbering.classes.get(old),
        _ => numbering.members.get(old),
    });
}
