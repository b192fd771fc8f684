//! Writes a module as bytes. The assembler and the linker have checked that each count and name
//! fits.

use byteorder::BE;

use super::module::{
    Class, ClassId, Constant, Content, MAGIC, Member, Module, Number, Reference, Signature, Sort,
    Type,
};
use crate::binary::Put;
use crate::index::Index;

/// The R bit in the flags of a reference or method: it has a type or a result.
pub(super) const HAS_TYPE: u8 = 8;
/// The P bit in the flags of a reference: the index of its parent follows.
pub(super) const HAS_PARENT: u8 = 4;

// The forms of initialiser, which are the V bits in the flags of a field.
pub(super) const CODE_FORM: u8 = 0;
pub(super) const CONSTANT_FORM: u8 = 1;
pub(super) const VALUE_FORM: u8 = 2;

pub(super) fn encode(module: &Module) -> Vec<u8> {
    let mut out = MAGIC.to_vec();

    out.put_u16::<BE>(module.constants.len() as u16);
    for entry in &module.constants {
        write_constant(entry, &mut out);
    }

    out.put_u16::<BE>(module.references.len() as u16);
    for entry in &module.references {
        write_reference(entry, &mut out);
    }

    let mut top_level_count = 0;
    let mut nested_counts = vec![0; module.classes.len()];
    for entry in &module.classes {
        match entry.outer {
            Some(outer) => nested_counts[outer.index()] += 1,
            None => top_level_count += 1,
        }
    }

    // A class comes right before those nested in it, so one flat pass writes the whole tree.
    write_tables(module, None, top_level_count, &mut out);
    for (id, entry) in module.numbered_classes() {
        write_class(entry, &mut out);
        write_tables(module, Some(id), nested_counts[id.index()], &mut out);
    }
    out
}

/// How many bytes `write` makes.
pub(super) fn size<T>(entry: &T, write: fn(&T, &mut Vec<u8>)) -> usize {
    let mut bytes = Vec::new();
    write(entry, &mut bytes);
    bytes.len()
}

/// Writes the fields, the methods, and the count of the classes that follow.
fn write_tables(module: &Module, owner: Option<ClassId>, classes: usize, out: &mut Vec<u8>) {
    // A class's counts take one byte, and those of the top level take two.
    let width = if owner.is_some() { 1 } else { 2 };
    for sort in [Sort::Field, Sort::Method] {
        let table = module
            .members_of(owner)
            .filter(|(_, entry)| entry.sort() == sort);
        out.put_uint::<BE>(table.clone().count() as u64, width);
        for (_, entry) in table {
            write_member(entry, out);
        }
    }
    out.put_uint::<BE>(classes as u64, width);
}

fn write_name(name: &[u8], out: &mut Vec<u8>) {
    out.push(name.len() as u8);
    out.extend_from_slice(name);
}

/// Writes a string or code, after its length.
fn write_counted(bytes: &[u8], out: &mut Vec<u8>) {
    out.put_u32::<BE>(bytes.len() as u32);
    out.extend_from_slice(bytes);
}

fn write_number(number: Number, out: &mut Vec<u8>) {
    out.put_uint::<BE>(number.bits, number.kind.bytes());
}

/// Writes a pool index, or nothing if there is none.
fn write_index(id: Option<impl Index>, out: &mut Vec<u8>) {
    if let Some(id) = id {
        out.put_u16::<BE>(id.index() as u16);
    }
}

/// The type code in the high nibble.
fn type_code(signature: &Signature) -> u8 {
    signature.value.map_or(0, |ty| (ty.kind() as u8) << 4)
}

/// The R bit of a reference or method.
fn type_bit(signature: &Signature) -> u8 {
    if signature.value.is_some() {
        HAS_TYPE
    } else {
        0
    }
}

/// Writes what the flags cannot hold: the class of an object type, and a method's parameters.
fn write_types(signature: &Signature, sort: Sort, out: &mut Vec<u8>) {
    write_index(signature.value.and_then(Type::class), out);
    if sort == Sort::Method {
        out.push(signature.parameters.len() as u8);
        for parameter in &signature.parameters {
            out.push(parameter.kind() as u8);
            write_index(parameter.class(), out);
        }
    }
}

pub(super) fn write_constant(constant: &Constant, out: &mut Vec<u8>) {
    match constant {
        Constant::Number(value) => {
            // The tags are the type codes without that of objects.
            out.push(value.kind as u8 - 1);
            write_number(*value, out);
        }
        Constant::String(text) => {
            out.push(Constant::STRING_TAG);
            write_counted(text, out);
        }
    }
}

pub(super) fn write_reference(reference: &Reference, out: &mut Vec<u8>) {
    let Reference {
        sort,
        parent,
        signature,
        ..
    } = reference;
    let parent_bit = if parent.is_some() { HAS_PARENT } else { 0 };
    out.push(type_code(signature) | type_bit(signature) | parent_bit | *sort as u8);

    write_index(*parent, out);
    write_name(&reference.name, out);
    write_types(signature, *sort, out);
}

pub(super) fn write_member(member: &Member, out: &mut Vec<u8>) {
    let Member {
        signature,
        content,
        spare,
        ..
    } = member;

    // The low nibble is `Rggg` for a method and `ggVV` for a field, where `g` is a spare bit.
    let low = match content {
        Content::Method(_) => type_bit(signature) | spare,
        Content::Code(_) => spare << 2 | CODE_FORM,
        Content::Constant(_) => spare << 2 | CONSTANT_FORM,
        Content::Value(_) => spare << 2 | VALUE_FORM,
    };
    out.push(type_code(signature) | low);

    write_name(&member.name, out);
    write_types(signature, member.sort(), out);
    match content {
        Content::Method(code) | Content::Code(code) => write_counted(code, out),
        Content::Constant(id) => write_index(Some(*id), out),
        Content::Value(value) => write_number(*value, out),
    }
}

/// Writes a class's name and supers, which come before its tables.
pub(super) fn write_class(class: &Class, out: &mut Vec<u8>) {
    write_name(&class.name, out);
    out.push(class.supers.len() as u8);
    for &id in &class.supers {
        write_index(Some(id), out);
    }
}
