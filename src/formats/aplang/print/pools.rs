//! The named constants, and a `.pool` block if the assembler would not make the same pools itself.

use super::instruction::write_constant;
use super::names::{ModuleNames, type_separator, write_first_segment};
use super::write_definition_name;
use crate::collections::HashSet;
use crate::formats::aplang::module::{Reference, Sort, Type};
use crate::index::Index;
use crate::print::Listing;

pub(super) fn print_pools(names: &ModuleNames, out: &mut Listing) {
    if !names.pins_constants {
        print_constants(names, out);
    }

    if names.pins_constants || names.pins_references {
        out.open(".pool");
        if names.pins_constants {
            print_constants(names, out);
        }
        if names.pins_references {
            print_references(names, out);
        }
        out.close();
    }
}

/// Prints all constants if they are pinned, and otherwise those that have names.
fn print_constants(names: &ModuleNames, out: &mut Listing) {
    for (constant, name) in names.module.constants.iter().zip(&names.constant_names) {
        if name.is_none() && !names.pins_constants {
            continue;
        }

        out.line(".const");
        if let Some(name) = name {
            write_definition_name(name, out.operand());
        }
        write_constant(constant, out.operand());
    }
}

fn print_references(names: &ModuleNames, out: &mut Listing) {
    // An entry without a text gives its parts by number.
    let mut numbered_parts = HashSet::default();
    for (reference, text) in names.module.references.iter().zip(&names.reference_texts) {
        if text.is_none() {
            numbered_parts.extend(reference.parts());
        }
    }

    // A `.ref` would fix the type of an import that is still to get one from the linker. Source
    // cannot have listed that import or any later entry, so their first uses number them again.
    let references = names.module.numbered_references();
    for (id, reference) in references.take_while(|&(id, _)| !names.awaits_type(id)) {
        out.line(".ref").operand().raw(reference.sort.noun());
        out.operand();
        if let Some(text) = &names.reference_texts[id.index()] {
            out.raw(text);
            if let Some(ty) = reference.signature.value {
                names.write_type(ty, out.raw(type_separator(reference.sort)));
            }
        } else {
            write_with_numbered_parts(reference, out);
        }

        // With its index stated, an edit that moves the entry is an error, not another program.
        if names.used_by_number.contains(&id) || numbered_parts.contains(&id) {
            out.attribute("index").int(id.0);
        }
    }
}

fn write_with_numbered_parts(reference: &Reference, out: &mut Listing) {
    let signature = &reference.signature;
    write_first_segment(&reference.name, out);
    if reference.sort == Sort::Method {
        out.raw("(");
        out.list(&signature.parameters, write_numbered_type);
        out.raw(")");
    }
    if let Some(ty) = &signature.value {
        write_numbered_type(out.raw(type_separator(reference.sort)), ty);
    }
    if let Some(parent) = reference.parent {
        out.attribute("parent").index(parent.0);
    }
}

fn write_numbered_type(out: &mut Listing, ty: &Type) {
    match *ty {
        Type::Number(kind) => out.raw(kind.name()),
        Type::Object(class) => out.index(class.0),
    };
}
