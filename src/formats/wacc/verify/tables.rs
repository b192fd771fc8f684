//! Checks on the class table.

use super::{check_item, check_width};
use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::Verifier;
use crate::formats::wacc::module::{Class, Field, Module};
use crate::index::Index;

pub(super) fn verify_classes(module: &Module, verifier: &mut Verifier) {
    for (index, class) in module.classes.iter().enumerate() {
        let checked = check_item(module, ItemKind::Class, class.parent.index());
        report(ItemKind::Class.item(index), checked, verifier);

        for (number, &field) in class.fields.iter().enumerate() {
            let checked = check_field(class, field);
            report(ItemKind::Field.member(index, number), checked, verifier);
        }

        for (slot, function) in class.vtable.iter().enumerate() {
            let checked = check_item(module, ItemKind::Function, function.index());
            report(ItemKind::Method.member(index, slot), checked, verifier);
        }
    }
}

fn check_field(class: &Class, field: Field) -> Result<()> {
    check_width(field.width.into())?;
    if field.end() > class.size.into() {
        let message = format!(
            "this field ends at byte {}, but its class has size {}",
            field.end(),
            class.size
        );
        return Err(RawDiagnostic::new(Code::Invalid, message));
    }
    Ok(())
}

fn report(item: Item, checked: Result<()>, verifier: &mut Verifier) {
    // An entry that waits for an import holds only a placeholder.
    if let Err(error) = checked
        && !verifier.debug.open_items.contains_key(&item)
    {
        verifier.sink.push(error.at(item));
    }
}
