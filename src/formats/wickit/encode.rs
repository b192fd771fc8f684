//! A module to bytes.

use byteorder::{ByteOrder, LE};

use super::module::{
    ConstId, Constant, DeclKind, Declaration, MAGIC, Module, PARTIAL_MARK, Part, Signature, Term,
    TermTag,
};
use crate::binary::{Arrangement, Put};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::index::Index;

const INDEX_SIZE: usize = 2;
const LENGTH_SIZE: usize = 4;

/// The format gives one more byte to the length of the member table of a contract or template.
const LONG_LENGTH_SIZE: usize = 5;

pub(super) fn encode(module: &Module) -> Result<Vec<u8>> {
    let code_sizes: Vec<_> = module
        .functions()
        .map(|(id, code)| (Part(id), code.len()))
        .collect();
    let pool = Arrangement::new(0, &module.layout, &code_sizes)?;

    // The header ends with the lengths of the two tables, which are filled in below.
    let mut out = Vec::new();
    write_header(&mut out, module);
    let lengths_start = out.len();
    out.extend([0; 2 * LENGTH_SIZE]);

    let declarations_start = out.len();
    for (declaration, lengths) in module.declarations.iter().zip(inner_lengths(module)) {
        write_declaration(&mut out, declaration, lengths);
    }

    let constants_start = out.len();
    for (id, constant) in module.numbered_constants() {
        write_constant(&mut out, constant, || pool.offset(Part(id)));
    }

    let lengths = [
        checked_length(constants_start - declarations_start)?,
        checked_length(out.len() - constants_start)?,
    ];
    LE::write_u32_into(&lengths, &mut out[lengths_start..declarations_start]);

    // Offsets in the pool count from its own start, so it is written to a buffer of its own.
    checked_length(pool.size())?;
    let mut code = Vec::new();
    pool.write(&mut code, |Part(id), out| {
        out.extend(module.code(id).unwrap_or_default());
    })?;
    out.append(&mut code);
    Ok(out)
}

fn checked_length(size: usize) -> Result<u32> {
    let message = "each table of a Wickit file must stay under 4 GiB";
    u32::try_from(size).map_err(|_| RawDiagnostic::new(Code::Limit, message))
}

/// The bytes that a declaration takes, without its properties and members.
pub(super) fn declaration_size(declaration: &Declaration) -> usize {
    let mut bytes = Vec::new();
    write_declaration(&mut bytes, declaration, InnerLengths::default());
    bytes.len()
}

/// The bytes that a constant takes, together with its code if it is a function.
pub(super) fn constant_size(constant: &Constant) -> usize {
    let mut bytes = Vec::new();
    write_constant(&mut bytes, constant, || 0);

    match constant {
        Constant::Function(code) => bytes.len() + code.len(),
        _ => bytes.len(),
    }
}

/// The sizes in bytes of the tables that follow a declaration.
#[derive(Clone, Copy, Default)]
struct InnerLengths {
    properties: usize,
    members: usize,
}

fn inner_lengths(module: &Module) -> Vec<InnerLengths> {
    let mut lengths = vec![InnerLengths::default(); module.declarations.len()];

    // Members follow their parent, so going backwards finishes each before it is added to its own.
    for (index, declaration) in module.declarations.iter().enumerate().rev() {
        let Some(parent) = declaration.parent else {
            continue;
        };
        let inner = lengths[index];
        let size = declaration_size(declaration) + inner.properties + inner.members;

        let outer = &mut lengths[parent.index()];
        if declaration.kind.is_property() {
            outer.properties += size;
        } else {
            outer.members += size;
        }
    }
    lengths
}

/// Writes the header up to the lengths of the tables.
fn write_header(out: &mut Vec<u8>, module: &Module) {
    out.extend_from_slice(MAGIC);
    out.push(module.header.major);
    out.put_u16::<LE>(module.header.minor);
    out.put_u64::<LE>(module.header.time);
    out.put_u32::<LE>(module.header.checksum);
    write_index(out, module.initialiser);
}

fn write_index(out: &mut Vec<u8>, id: ConstId) {
    out.put_u16::<LE>(id.0 as u16);
}

fn write_indices(out: &mut Vec<u8>, ids: &[ConstId]) {
    for &id in ids {
        write_index(out, id);
    }
}

fn write_length(out: &mut Vec<u8>, length: usize) {
    out.put_u32::<LE>(length as u32);
}

/// Writes `entries`, with their length in bytes in front.
fn write_sized_list<T>(
    out: &mut Vec<u8>,
    entries: &[T],
    mut write_entry: impl FnMut(&mut Vec<u8>, &T),
) {
    write_length(out, 0);
    let start = out.len();
    for entry in entries {
        write_entry(out, entry);
    }

    let length = (out.len() - start) as u32;
    LE::write_u32(&mut out[start - LENGTH_SIZE..start], length);
}

/// Writes a declaration up to its properties and members, which are the next in the module's list.
fn write_declaration(out: &mut Vec<u8>, declaration: &Declaration, inner: InnerLengths) {
    let kind = declaration.kind;
    match kind {
        DeclKind::Case | DeclKind::Property => {}
        DeclKind::PartialProperty => out.push(PARTIAL_MARK),
        _ => out.push(kind as u8),
    }

    out.push(declaration.access as u8);
    write_index(out, declaration.name);
    if kind.has_type() {
        write_index(out, declaration.ty);
    }
    if kind.has_body() {
        write_index(out, declaration.body);
    }

    if kind.has_generics() {
        write_length(out, INDEX_SIZE * declaration.generics.len());
    }
    if kind.has_properties() {
        write_length(out, inner.properties);
        out.put_uint::<LE>(inner.members as u64, LONG_LENGTH_SIZE);
    } else if kind.has_members() {
        write_length(out, inner.members);
    }
    write_indices(out, &declaration.generics);
}

/// Writes an entry of the constant table. Only a function asks for `code_offset`.
fn write_constant(out: &mut Vec<u8>, constant: &Constant, code_offset: impl FnOnce() -> usize) {
    out.push(constant.tag().byte());
    match constant {
        Constant::Name(name) => {
            out.put_u16::<LE>(name.len() as u16);
            out.extend_from_slice(name.as_bytes());
        }
        Constant::Type(ty) => write_sized_list(out, &ty.alternatives, |out, terms| {
            write_sized_list(out, terms, write_term);
        }),
        Constant::Function(code) => {
            write_length(out, code_offset());
            out.put_u16::<LE>(code.len() as u16);
        }
        Constant::Number(ty, bits) => out.put_uint::<LE>(*bits, ty.bits() as usize / 8),
        Constant::String(units) => {
            out.put_u16::<LE>(size_of_val(units.as_slice()) as u16);
            for &unit in units {
                out.put_u16::<LE>(unit);
            }
        }
    }
}

fn write_term(out: &mut Vec<u8>, term: &Term) {
    match term {
        Term::Contract(properties) => {
            out.push(TermTag::Contract as u8);
            write_sized_list(out, properties, |out, property| {
                write_indices(out, &[property.name, property.ty]);
            });
        }
        Term::Function(signature) => {
            out.push(TermTag::Function as u8);
            write_signature(out, signature);
        }
        Term::Switch(cases) => {
            out.push(TermTag::Switch as u8);
            write_sized_list(out, cases, write_signature);
        }
        Term::Reference(path, arguments) => {
            out.push(TermTag::Reference as u8);
            write_index(out, *path);
            write_sized_list(out, arguments, |out, &id| write_index(out, id));
        }
        Term::Parameter(number) => {
            out.push(TermTag::Parameter as u8);
            out.put_u32::<LE>(*number);
        }
    }
}

fn write_signature(out: &mut Vec<u8>, signature: &Signature) {
    write_index(out, signature.result);
    write_length(out, INDEX_SIZE * signature.arguments.len());
    write_length(out, INDEX_SIZE * signature.generics.len());
    write_indices(out, &signature.arguments);
    write_indices(out, &signature.generics);
}
