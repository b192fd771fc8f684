//! Writing one instruction, type or literal: for a listing, a trace or a message.

use byteorder::{BE, ByteOrder};

use crate::formats::esharp::assemble::{BYTES, DEFAULT_FLOAT, DEFAULT_INTEGER, MODIFIED};
use crate::formats::esharp::isa::{Instruction, Opcode, OperandKind};
use crate::formats::esharp::module::{Constant, ConstantId, number_size};
use crate::formats::esharp::types::{TypeFlags, TypeKind, TypeRef};
use crate::print::Listing;
use crate::source::Ident;
use crate::vm::NumberType;

/// Opaque bytes are listed one by one up to this many. More are written as a string.
const MAX_LISTED_BYTES: usize = 32;

/// A way to show constant indices. A listing needs an exact one, and a message a short one.
pub(super) trait IndexWriter {
    /// Writes a constant that is used as a name.
    fn write_name(&mut self, index: ConstantId, out: &mut Listing);

    /// Writes the operand of `ldc`.
    fn write_value(&mut self, index: ConstantId, out: &mut Listing);
}

/// Writes a name, in backticks if it would otherwise read as a type or as `incbin`.
pub(super) fn write_identifier(name: &[u8], out: &mut Listing) {
    if TypeFlags::from_word(name).is_some() || name.eq_ignore_ascii_case(b"incbin") {
        out.quoted_name(name);
    } else {
        out.name(name);
    }
}

/// Writes a line. `local_name` is for the local that a `push` reads or a `pop` makes.
#[inline]
pub(super) fn write_instruction(
    instruction: Instruction,
    local_name: Option<&Ident>,
    indices: &mut impl IndexWriter,
    out: &mut Listing,
) {
    out.line(instruction.row.mnemonic);

    // Types come first, so an operand that is a type has the same number among them.
    for (kind, ty) in instruction.row.operands.iter().zip(instruction.types) {
        out.operand();
        match kind {
            OperandKind::Type(_) => write_type(ty, indices, out),
            OperandKind::Local => {
                match local_name {
                    Some(name) => out.name(name),
                    None => out.int(instruction.local()),
                };
            }
            OperandKind::Function => indices.write_name(instruction.constant(), out),
            OperandKind::Constant => indices.write_value(instruction.constant(), out),
        }
    }

    if instruction.opcode() == Opcode::Pop
        && let Some(name) = local_name
    {
        out.operand().name(name);
    }
}

pub(super) fn write_type(ty: TypeRef, indices: &mut impl IndexWriter, out: &mut Listing) {
    let stray = ty.flags().stray_modifiers();
    if stray != 0 {
        out.raw(MODIFIED).raw("(");
    }

    if let Some(element) = ty.element() {
        // The limit on array levels bounds this recursion.
        out.raw("[");
        write_type(element, indices, out);
        out.raw("]");
    } else {
        write_innermost_type(ty, indices, out);
    }

    if stray != 0 {
        out.show(format_args!(", {stray:#x})"));
    }
}

#[inline]
fn write_innermost_type(ty: TypeRef, indices: &mut impl IndexWriter, out: &mut Listing) {
    match ty.name() {
        Some((name, _)) if ty.kind() == TypeKind::Object => indices.write_name(name, out),
        Some((name, _)) => {
            out.raw(ty.kind().word()).raw("(");
            indices.write_name(name, out);
            out.raw(")");
        }
        None => {
            out.raw(ty.kind().word());
        }
    }
}

/// Writes a constant's value, and its type unless the assembler would give it that anyway.
pub(super) fn write_literal(
    constant: &Constant,
    indices: &mut impl IndexWriter,
    out: &mut Listing,
) {
    let ty = constant.ty.view();
    let has_default_type = match constant.number() {
        Some((number, bits)) => {
            write_number(number, bits, out);
            number == DEFAULT_INTEGER || number == DEFAULT_FLOAT
        }
        None => {
            write_sequence(ty, &constant.value, out);
            ty == TypeRef::STRING
        }
    };

    if !has_default_type {
        out.raw(": ");
        write_type(ty, indices, out);
    }
}

fn write_number(number: NumberType, bits: u64, out: &mut Listing) {
    match number {
        NumberType::F32 => out.f32(bits as u32),
        NumberType::F64 => out.f64(bits),
        _ => out.int(number.integer(bits)),
    };
}

/// Writes any value but a number: as a string, as a list of numbers, or failing those as bytes.
fn write_sequence(ty: TypeRef, value: &[u8], out: &mut Listing) {
    if ty.is_text() {
        out.string(value);
        return;
    }

    if let Some(element) = ty.number_element()
        && value.len().is_multiple_of(number_size(element))
    {
        out.raw("[");
        out.list(value.chunks(number_size(element)), |out, bytes| {
            write_number(element, BE::read_uint(bytes, bytes.len()), out);
        });
        out.raw("]");
        return;
    }

    out.raw(BYTES).raw("(");
    if value.len() > MAX_LISTED_BYTES {
        out.string(value);
    } else {
        out.list(value, |out, byte| {
            out.show(format_args!("{byte:#04x}"));
        });
    }
    out.raw(")");
}
