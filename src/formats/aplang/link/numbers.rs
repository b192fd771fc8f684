//! Giving a number with no type that of the field of another file that it is stored in.

use std::cell::LazyCell;

use super::merge::Merge;
use crate::collections::HashMap;
use crate::debug_info::ItemKind;
use crate::formats::aplang::isa::{Action, Destination, Instruction, PoolIndex, instructions};
use crate::formats::aplang::module::{Kind, RefId, Sort, Type};
use crate::formats::aplang::reloc::{CodePatcher, TYPES_NUMBERS, UNTYPED};
use crate::formats::aplang::untyped::{Untyped, find_reachable};
use crate::link::Linker;

/// The types of the fields whose numbers may change, by one unit's own references.
type FieldKinds = HashMap<RefId, Kind>;

/// Changes the numbers of all code. One that does not fit its field stays as it is, for the
/// verifier to report.
pub(super) fn retype(merge: &mut Merge, linker: &mut Linker) {
    let units = 0..merge.symbols.len();
    let fields_by_unit: Vec<_> = units.map(|unit| linked_fields(merge, unit)).collect();

    let mut patcher = CodePatcher::default();
    for member in 0..merge.module.members.len() {
        let fields = &fields_by_unit[merge.member_origins[member].unit];
        if fields.is_empty() {
            continue;
        }
        let Some(code) = merge.module.members[member].code_mut() else {
            continue;
        };

        find_changes(code, fields, &mut patcher);
        if let Err(error) = patcher.apply(code, &mut merge.debug.functions[member]) {
            let error = merge.place_at_member(error, member, linker);
            linker.sink.push(error);
        }
    }
}

/// Returns the fields that have just got their types from another unit, if numbers may change for
/// them.
fn linked_fields(merge: &Merge, unit: usize) -> FieldKinds {
    let first_reference = merge.first(ItemKind::Reference, unit);

    let mut fields = FieldKinds::default();
    for reloc in &merge.symbols[unit].relocs {
        if reloc.kind != UNTYPED || reloc.position != TYPES_NUMBERS {
            continue;
        }

        // An integer is an `i32` already, and a float never becomes one.
        let reference = &merge.module.references[(first_reference + reloc.item) as usize];
        if reference.sort == Sort::Field
            && let Some(kind) = reference.signature.value.map(Type::kind)
            && !matches!(kind, Kind::I32 | Kind::Object)
        {
            fields.insert(RefId(reloc.item), kind);
        }
    }
    fields
}

/// Notes in `patcher` each number of `code` that takes the type of one of `fields`.
fn find_changes(code: &[u8], fields: &FieldKinds, patcher: &mut CodePatcher) {
    let reachable = LazyCell::new(|| find_reachable(code));
    for scanned in instructions(code) {
        let Some(mut instruction) = scanned.instruction else {
            continue;
        };
        let Action::Number { d, number } = &mut instruction.action else {
            continue;
        };

        if let Some(field) = receiving_field(*d, code, scanned.end)
            && let Some(&kind) = fields.get(&field.reference())
            && kind != number.kind
            && let Some(value) = Untyped::of_default(*number)
            && value.can_be(kind)
            && let Some(converted) = value.convert(kind)
            && reachable.contains(&scanned.position)
        {
            *number = converted;
            patcher.replace(scanned.position, scanned.end, instruction);
        }
    }
}

/// Returns the field that takes the value of the `const` which goes to `d` and ends at `end`.
fn receiving_field(d: Destination, code: &[u8], end: usize) -> Option<PoolIndex> {
    match d {
        Destination::Field(field) => Some(field),
        Destination::Register(_) => None,
        Destination::Stack => match Instruction::at(code, end)?.0.action {
            Action::Put {
                field,
                a: None,
                swapped: false,
            } => Some(field),
            _ => None,
        },
    }
}
