//! Writing one instruction: for a listing, a trace or a dump.

use super::names::{FunctionNames, ModuleNames};
use crate::debug_info::{CodePlace, DebugInfo};
use crate::formats::wacc::isa::{FieldRef, Instruction, OperandKind, instructions};
use crate::formats::wacc::module::Module;
use crate::print::{Listing, PrintRequest};
use crate::source::Ident;

/// How `ldstr` shows its string.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum StringStyle {
    Literal,
    Name,
}

/// Writes an instruction with names for its operands.
#[inline]
pub(super) fn write_instruction(
    instruction: Instruction,
    place: CodePlace,
    names: &ModuleNames,
    locals: &FunctionNames,
    strings: StringStyle,
    out: &mut Listing,
) {
    write_line(instruction, out, |kind, value, out| match kind {
        OperandKind::Target => locals.labels.refer(value.into(), value.into(), out),
        OperandKind::Variable => write_slot(&locals.variables, value, out),
        OperandKind::Argument => write_slot(&locals.arguments, value, out),
        OperandKind::String if strings == StringStyle::Literal && names.object.is_some() => {
            names.write_string_literal(value as usize, out);
        }
        _ => {
            if let Some(object) = &names.object {
                object.write_operand(kind, value, place, out);
            } else if let Some(import) = names.open_import(place) {
                out.name(import);
            } else {
                write_reference(kind, value, names, strings, out);
            }
        }
    });
}

/// Writes a `const` whose value is printed as a character.
pub(super) fn write_character_constant(instruction: Instruction, out: &mut Listing) {
    out.line(instruction.row.mnemonic);
    for (kind, value) in instruction.operands() {
        match kind {
            OperandKind::Value => out.operand().character(value as i32),
            _ => out.operand().register(value),
        };
    }
}

fn write_slot(names: &[Ident], number: u32, out: &mut Listing) {
    match names.get(number as usize) {
        Some(name) => out.name(name),
        None => out.int(number),
    };
}

/// Writes an operand that refers to one of the module's tables.
#[inline]
fn write_reference(
    kind: OperandKind,
    value: u32,
    names: &ModuleNames,
    strings: StringStyle,
    out: &mut Listing,
) {
    let number = value as usize;
    match (kind, strings) {
        (OperandKind::Function, _) => names.write_function(number, out),
        (OperandKind::Class, _) => names.write_class(number, out),
        (OperandKind::Slot, _) => names.write_method(number, out),
        (OperandKind::Field, _) => names.write_field(FieldRef::from_operand(value), out),
        (_, StringStyle::Literal) => names.write_string_literal(number, out),
        (_, StringStyle::Name) => names.write_string_name(number, out),
    }
}

/// Writes the line, and leaves each operand that can have a name to `write_named`.
#[inline]
fn write_line(
    instruction: Instruction,
    out: &mut Listing,
    mut write_named: impl FnMut(OperandKind, u32, &mut Listing),
) {
    out.line(instruction.row.mnemonic);
    for (kind, value) in instruction.operands() {
        out.operand();
        match kind {
            OperandKind::Dest | OperandKind::Source => {
                out.register(value);
            }
            OperandKind::Value => {
                out.int(value as i32);
            }
            OperandKind::Width | OperandKind::Length => {
                out.int(value);
            }
            _ => write_named(kind, value, out),
        }
    }
    for register in instruction.arguments() {
        out.operand().register(register.into());
    }
}

/// An instruction with numbers for names, which is all that can be said of it by itself.
pub(crate) fn raw_instruction(instruction: Instruction) -> String {
    Listing::fragment(|out| write_line(instruction, out, write_number))
}

fn write_number(kind: OperandKind, value: u32, out: &mut Listing) {
    match kind {
        OperandKind::Variable | OperandKind::Argument => out.int(value),
        OperandKind::Field => {
            let FieldRef { class, field } = FieldRef::from_operand(value);
            out.index(class).operand().index(field)
        }
        _ => out.index(value),
    };
}

/// Returns a function that gives any instruction of `module` as one line of source.
pub(crate) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    let names = ModuleNames::new(module, &PrintRequest::exact(debug));
    let mut function_names = Vec::new();
    for (id, function) in module.numbered_functions() {
        let targets = instructions(&function.code)
            .filter_map(|scanned| scanned.instruction?.target())
            .collect();
        function_names.push(FunctionNames::new(id, function, targets, debug));
    }

    move |place| {
        let index = place.function.index();
        let instruction = module
            .functions
            .get(index)
            .and_then(|function| Instruction::at(&function.code, place.position as usize));
        let Some(instruction) = instruction else {
            return "(no instruction)".to_owned();
        };

        let locals = &function_names[index];
        Listing::fragment(|out| {
            write_instruction(
                instruction,
                place,
                &names,
                locals,
                StringStyle::Literal,
                out,
            );
        })
    }
}
