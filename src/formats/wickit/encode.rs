//! A module to bytes.

use byteorder::{ByteOrder, LE};

use super::module::*;
use crate::binary::{Arrangement, Put};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::index::Index;

pub(super) fn encode(module: &Module) -> Result<Vec<u8>> {
    let sizes: Vec<_> = module
        .functions()
        .map(|(id, code)| (Part(id), code.len()))
        .collect();
    let pool = Arrangement::new(0, &module.layout, &sizes)?;
    let Header {
        major,
        minor,
        time,
        checksum,
    } = module.header;
    let mut out = MAGIC.to_vec();
    out.push(major);
    out.put_u16::<LE>(minor);
    out.put_u64::<LE>(time);
    out.put_u32::<LE>(checksum);
    put_index(&mut out, module.initialiser);
    let lengths = out.len();
    out.extend([0; 8]);
    let start = out.len();
    for (declaration, inner) in module.declarations.iter().zip(inner_lengths(module)) {
        put_declaration(&mut out, declaration, inner);
    }
    let middle = out.len();
    for (id, constant) in module.numbered_constants() {
        put_constant(&mut out, constant, || pool.offset(Part(id)));
    }
    let tables = [middle - start, out.len() - middle];
    if tables
        .into_iter()
        .chain([pool.size()])
        .any(|size| u32::try_from(size).is_err())
    {
        return Err(RawDiagnostic::new(
            Code::Limit,
            "each table of a Wickit file must stay under 4 GiB",
        ));
    }
    LE::write_u32_into(&tables.map(|size| size as u32), &mut out[lengths..start]);
    let mut code = Vec::new();
    pool.write(&mut code, |Part(id), out| {
        out.extend(module.code(id).unwrap_or_default())
    })?;
    out.append(&mut code);
    Ok(out)
}

/// The bytes that a declaration takes, without its properties and members.
pub(super) fn declaration_size(declaration: &Declaration) -> usize {
    let mut bytes = Vec::new();
    put_declaration(&mut bytes, declaration, Inner::default());
    bytes.len()
}

/// The bytes that a constant takes, with a function's code.
pub(super) fn constant_size(constant: &Constant) -> usize {
    let mut bytes = Vec::new();
    put_constant(&mut bytes, constant, || 0);
    bytes.len()
        + if let Constant::Function(code) = constant {
            code.len()
        } else {
            0
        }
}

/// The lengths of a declaration's tables.
#[derive(Clone, Copy, Default)]
struct Inner {
    properties: usize,
    members: usize,
}

fn inner_lengths(module: &Module) -> Vec<Inner> {
    let mut lengths = vec![Inner::default(); module.declarations.len()];
    for (index, declaration) in module.declarations.iter().enumerate().rev() {
        let Some(parent) = declaration.parent else {
            continue;
        };
        let Inner {
            properties,
            members,
        } = lengths[index];
        let outer = &mut lengths[parent.index()];
        let table = if declaration.kind.is_property() {
            &mut outer.properties
        } else {
            &mut outer.members
        };
        *table += declaration_size(declaration) + properties + members;
    }
    lengths
}

fn put_index(out: &mut Vec<u8>, id: ConstId) {
    out.put_u16::<LE>(id.0 as u16);
}

fn put_indices(out: &mut Vec<u8>, ids: &[ConstId]) {
    ids.iter().for_each(|&id| put_index(out, id));
}

fn put_length(out: &mut Vec<u8>, length: usize) {
    out.put_u32::<LE>(length as u32);
}

/// Writes each entry, with their length in bytes in front.
fn put_counted<T>(out: &mut Vec<u8>, entries: &[T], mut put: impl FnMut(&mut Vec<u8>, &T)) {
    put_length(out, 0);
    let start = out.len();
    entries.iter().for_each(|entry| put(out, entry));
    let length = (out.len() - start) as u32;
    LE::write_u32(&mut out[start - 4..start], length);
}

fn put_declaration(out: &mut Vec<u8>, declaration: &Declaration, inner: Inner) {
    let kind = declaration.kind;
    match kind {
        Kind::Case | Kind::Property => {}
        Kind::PartialProperty => out.push(PARTIAL_MARK),
        _ => out.push(kind as u8),
    }
    out.push(declaration.access as u8);
    put_index(out, declaration.name);
    if kind.has_type() {
        put_index(out, declaration.ty);
    }
    if kind.has_body() {
        put_index(out, declaration.body);
    }
    if kind.has_generics() {
        put_length(out, 2 * declaration.generics.len());
    }
    if kind.has_properties() {
        put_length(out, inner.properties);
        out.put_uint::<LE>(inner.members as u64, 5);
    } else if kind.has_members() {
        put_length(out, inner.members);
    }
    put_indices(out, &declaration.generics);
}

fn put_constant(out: &mut Vec<u8>, constant: &Constant, offset: impl FnOnce() -> usize) {
    match constant {
        Constant::Name(name) => {
            out.push(tag::NAME);
            out.put_u16::<LE>(name.len() as u16);
            out.extend_from_slice(name.as_bytes());
        }
        Constant::Type(Type {
            optional,
            alternatives,
        }) => {
            out.push(if *optional {
                tag::OPTIONAL_TYPE
            } else {
                tag::TYPE
            });
            put_counted(out, alternatives, |out, terms| {
                put_counted(out, terms, put_term)
            });
        }
        Constant::Function(code) => {
            out.push(tag::FUNCTION);
            put_length(out, offset());
            out.put_u16::<LE>(code.len() as u16);
        }
        Constant::Number(ty, bits) => {
            let before = CONSTANT_NUMBERS
                .iter()
                .take_while(|&other| other != ty)
                .count();
            out.push(tag::FIRST_NUMBER + before as u8);
            out.put_uint::<LE>(*bits, ty.bits() as usize / 8);
        }
        Constant::String(units) => {
            out.push(tag::STRING);
            out.put_u16::<LE>(2 * units.len() as u16);
            units.iter().for_each(|&unit| out.put_u16::<LE>(unit));
        }
    }
}

fn put_term(out: &mut Vec<u8>, term: &Term) {
    match term {
        Term::Contract(properties) => {
            out.push(0);
            put_counted(out, properties, |out, &(name, ty)| {
                put_indices(out, &[name, ty])
            });
        }
        Term::Function(signature) => {
            out.push(1);
            put_signature(out, signature);
        }
        Term::Switch(cases) => {
            out.push(2);
            put_counted(out, cases, put_signature);
        }
        Term::Reference(path, arguments) => {
            out.push(3);
            put_index(out, *path);
            put_counted(out, arguments, |out, &id| put_index(out, id));
        }
        Term::Parameter(number) => {
            out.push(4);
            out.put_u32::<LE>(*number);
        }
    }
}

fn put_signature(out: &mut Vec<u8>, signature: &Signature) {
    put_index(out, signature.result);
    put_length(out, 2 * signature.arguments.len());
    put_length(out, 2 * signature.generics.len());
    put_indices(out, &signature.arguments);
    put_indices(out, &signature.generics);
}
