//! Printing a class of a finished file, without what it inherits or what the assembler would derive.

use super::names::ModuleNames;
use crate::formats::wacc::module::{Class, Field, FieldLayout, Module};
use crate::index::Index;
use crate::print::Listing;
use crate::source::Ident;

pub(super) fn print_class(module: &Module, names: &ModuleNames, index: usize, out: &mut Listing) {
    let class = &module.classes[index];
    let own_names = &names.classes[index];
    let base = own_names
        .inherits
        .then(|| &module.classes[class.parent.index()]);
    let first_own_field = base.map_or(0, |base| base.fields.len());
    let own_fields = &class.fields[first_own_field..];

    out.open(".class").operand().name(&own_names.name);
    if class.parent.0 != 0 {
        names.write_class(class.parent.index(), out.attribute("parent"));
        if base.is_none() {
            out.flag("standalone");
        }
    }
    if derived_size(base, own_fields) != u32::from(class.size) {
        out.attribute("size").int(class.size);
    }

    print_fields(base, own_fields, &own_names.fields[first_own_field..], out);

    for (slot, (function, name)) in class.vtable.iter().zip(&own_names.methods).enumerate() {
        let is_inherited = base.and_then(|base| base.vtable.get(slot)) == Some(function);
        if !is_inherited {
            out.line(".method").operand().name(name);
            names.write_function(function.index(), out.operand());
        }
    }
    out.close();
}

/// The size that the assembler would give to a class with these fields.
fn derived_size(base: Option<&Class>, own_fields: &[Field]) -> u32 {
    let mut layout = FieldLayout::after(base);
    for &field in own_fields {
        layout.add(field);
    }
    layout.size()
}

fn print_fields(base: Option<&Class>, fields: &[Field], names: &[Ident], out: &mut Listing) {
    let mut layout = FieldLayout::after(base);
    for (&field, name) in fields.iter().zip(names) {
        out.line(".field").operand().name(name);
        if field.width != Field::DEFAULT_WIDTH {
            out.attribute("width").int(field.width);
        }
        if u32::from(field.offset) != layout.next_offset(field.width) {
            out.attribute("offset").int(field.offset);
        }
        layout.add(field);
    }
}
