//! Writing what an instruction pushes as the initial value of a `.global`.

use super::constants::{is_default_number, write_bare_number, write_character};
use super::usage::ConstantUsage;
use crate::formats::wickit::host::{BuiltInType, number_name};
use crate::formats::wickit::isa::{Instruction, Opcode, OperandKind};
use crate::formats::wickit::module::{CONSTANT_NUMBERS, ConstId, Constant, Module, Term};
use crate::print::Listing;
use crate::vm::NumberType;

/// How the assembler reads a literal with no type, which depends on the type of its `.global`.
#[derive(Clone, Copy, PartialEq)]
enum Reading {
    Number(NumberType),
    Character,
    /// As `const` reads it.
    Plain,
}

impl Reading {
    fn for_type(module: &Module, ty: ConstId) -> Reading {
        let Some(name) = plain_type_name(module, ty) else {
            return Reading::Plain;
        };

        let is_named =
            |ty: &NumberType| name == number_name(*ty) || name.eq_ignore_ascii_case(ty.name());
        match NumberType::ALL.into_iter().find(is_named) {
            Some(ty) => Reading::Number(ty),
            None if name == BuiltInType::Char.name() => Reading::Character,
            None => Reading::Plain,
        }
    }
}

/// Returns the name of a type that is written as that name alone, or with a `?`.
fn plain_type_name(module: &Module, ty: ConstId) -> Option<&str> {
    let [terms] = &module.ty(ty)?.alternatives[..] else {
        return None;
    };
    match &terms[..] {
        [Term::Reference(path, arguments)] if arguments.is_empty() => module.name(*path),
        _ => None,
    }
}

/// Returns the text that makes a `.global` of the type `declared` start with what `push` pushes.
/// There is none for a path, whose value depends on when it is read.
pub(super) fn initial_value_text(
    push: Instruction,
    declared: ConstId,
    constants: &ConstantUsage,
) -> Option<String> {
    let reading = Reading::for_type(constants.module, declared);
    if let OperandKind::Integer(ty) = push.row.operand {
        return number_text(ty, ty.wrap(push.value as u64), reading);
    }

    match push.opcode() {
        Opcode::Null => Some("null".to_owned()),
        Opcode::True => Some("true".to_owned()),
        Opcode::False => Some("false".to_owned()),
        Opcode::Char if reading == Reading::Character => {
            Some(Listing::fragment(|out| write_character(push.value, out)))
        }
        Opcode::Const => constant_text(push.index(), reading, constants),
        _ => None,
    }
}

fn constant_text(id: ConstId, reading: Reading, constants: &ConstantUsage) -> Option<String> {
    match constants.module.constant(id)? {
        &Constant::Number(ty, bits) => number_text(ty, bits, reading),
        Constant::String(_) if reading == Reading::Plain && !constants.of(id).always_by_name => {
            Some(Listing::fragment(|out| constants.write_value(id, out)))
        }
        _ => None,
    }
}

fn number_text(ty: NumberType, bits: u64, reading: Reading) -> Option<String> {
    if reading == Reading::Number(ty) {
        return Some(Listing::fragment(|out| write_bare_number(ty, bits, out)));
    }

    // A literal cannot state one of the smaller types.
    if !CONSTANT_NUMBERS.contains(&ty) {
        return None;
    }
    Some(Listing::fragment(|out| {
        if reading == Reading::Plain && is_default_number(ty) {
            write_bare_number(ty, bits, out);
        } else {
            // A `.global` has one `:` already, so a second needs parentheses.
            write_bare_number(ty, bits, out.raw("("));
            out.raw(": ").raw(number_name(ty)).raw(")");
        }
    }))
}
