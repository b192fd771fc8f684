//! The checks on one unit that must pass before it is merged. Errors use the unit's own numbers.

use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::isa::{Instruction, PoolKind, instructions};
use crate::formats::aplang::module::{Content, Member, MemberId, Module, RefId, Sort};
use crate::formats::aplang::reloc::{UNTYPED, WITHOUT_PARAMETERS};
use crate::index::Index;
use crate::link::Unit;
use crate::source::Ident;

/// Checks that all code is whole and every index is in range, since nothing else can be renumbered.
pub(super) fn check_indices(module: &Module) -> Result<()> {
    if let Some(item) = find_bad_reference(module) {
        return Err(cannot_link("a reference does not exist or is part of itself").at(item));
    }
    for (id, member) in module.numbered_members() {
        check_member(module, id, member)?;
    }
    Ok(())
}

/// Whether every relocation is of a kind that objects hold, and names a reference that suits it.
pub(super) fn has_sound_relocs(unit: &Unit<Module>) -> bool {
    unit.symbols.relocs.iter().all(|reloc| {
        let reference = unit.module.references.get(reloc.item as usize);
        reference.is_some_and(|reference| match reloc.kind {
            UNTYPED => reference.sort.is_member(),
            WITHOUT_PARAMETERS => reference.sort == Sort::Method,
            _ => false,
        })
    })
}

/// Finds the first entry that leads to a missing reference, or into a cycle of references.
fn find_bad_reference(module: &Module) -> Option<Item> {
    let count = module.references.len();
    let mut is_sound = vec![false; count];
    for id in module.dependency_order() {
        is_sound[id.index()] = true;
    }
    if let Some(index) = is_sound.iter().position(|&is_sound| !is_sound) {
        return Some(ItemKind::Reference.item(index));
    }

    let is_missing = |id: RefId| id.index() >= count;
    for (id, member) in module.numbered_members() {
        if member.signature.classes().any(is_missing) {
            return Some(member.item(id));
        }
    }
    for (id, class) in module.numbered_classes() {
        if class.supers.iter().copied().any(is_missing) {
            return Some(ItemKind::Class.item(id.index()));
        }
    }
    None
}

fn check_member(module: &Module, id: MemberId, member: &Member) -> Result<()> {
    let name = || Ident::ticked(&module.member_name(member));
    if let Content::Constant(constant) = member.content
        && constant.index() >= module.constants.len()
    {
        let reason = format!("the constant of {} does not exist", name());
        return Err(cannot_link(&reason).at(member.item(id)));
    }

    for scanned in instructions(member.code().unwrap_or_default()) {
        let position = scanned.position;
        if !scanned
            .instruction
            .is_some_and(|found| is_in_range(module, found))
        {
            let name = name();
            let reason = format!("{name} has a bad instruction or index at position {position}");
            return Err(cannot_link(&reason).at(id.at(position)));
        }
    }
    Ok(())
}

fn is_in_range(module: &Module, instruction: Instruction) -> bool {
    let fits = |pool, count| {
        let operand = instruction.action.operand(pool);
        operand.is_none_or(|operand| usize::from(operand.index) < count)
    };
    fits(PoolKind::References, module.references.len())
        && fits(PoolKind::Constants, module.constants.len())
}

fn cannot_link(reason: &str) -> RawDiagnostic {
    RawDiagnostic::new(Code::Invalid, format!("this cannot be linked: {reason}"))
        .help("`bcasm verify` on this input says more")
}
