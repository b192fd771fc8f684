//! Writing one instruction: for a listing, a trace or a dump.

use std::cell::RefCell;

use super::names::{FunctionNames, ModuleNames};
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::formats::wibble::analysis::{DecodedCode, EntryKind, PoolItem};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::host::Native;
use crate::formats::wibble::isa::{Instruction, Opcode, OperandKind, UNPADDED};
use crate::formats::wibble::module::{
    CodeObject, MAX_COUNT, MAX_LOCALS, MAX_SLOTS, Module, global_number,
};
use crate::print::{Listing, PrintRequest};

/// A trace shows a string of up to this many bytes in place.
const MAX_TRACED_TEXT: usize = 60;

/// Writes instruction `index` with names for its operands, but without their widths. `is_literal`
/// says which items are written out in place of a name.
#[inline]
pub(super) fn write_instruction(
    code: &DecodedCode,
    index: usize,
    names: &ModuleNames,
    locals: &FunctionNames,
    is_literal: impl Fn(usize) -> bool,
    out: &mut Listing,
) {
    let instruction = &code.instructions[index];
    out.line(instruction.opcode.mnemonic());

    let place = instruction.place_in(locals.function.id);
    if let Some(import) = names.debug.open_code.get(&place) {
        out.operand().name(import);
        return;
    }

    let operand = instruction.operand();
    let number = usize::try_from(operand).unwrap_or(usize::MAX);
    let name = match instruction.opcode {
        Opcode::Jump => {
            locals.labels.refer(operand, operand, out.operand());
            return;
        }
        // A plain number would make the assembler raise the count of locals.
        Opcode::Ldl | Opcode::Stl if number >= locals.function.locals.into() => {
            out.operand().index(operand);
            return;
        }
        Opcode::Ldl | Opcode::Stl => locals.locals.get(number),
        Opcode::Ldg | Opcode::Stg => names.globals.get(number),
        Opcode::Ld | Opcode::Ldc | Opcode::Ldk => {
            match names.operand_item(locals.function, code, index) {
                Some(item) if is_literal(item) => {
                    write_literal(&names.pool.items[item], out);
                    return;
                }
                // The assembler would warn of a function's name here.
                Some(item)
                    if names.pool.items[item].kind == EntryKind::Code
                        && loads_callee(code, index, Opcode::Ldc) =>
                {
                    out.operand().index(operand);
                    return;
                }
                Some(item) => Some(&names.items[item]),
                None => None,
            }
        }
        _ => None,
    };

    if let Some(name) = name {
        out.operand().name(name);
    } else if loads_callee(code, index, Opcode::Ld) {
        // The assembler would warn of a plain number here.
        out.operand().index(operand);
    } else if let Some(character) = printed_character(code, index) {
        let mut buffer = [0; 4];
        let text = character.encode_utf8(&mut buffer);
        out.operand().quoted(text.as_bytes(), b'\'');
    } else {
        write_numbers(instruction, code.dialect, out);
    }
}

/// Whether instruction `index` is a `loader` just before a call, outside `mwrt`.
#[inline]
fn loads_callee(code: &DecodedCode, index: usize, loader: Opcode) -> bool {
    code.instructions[index].opcode == loader
        && !code.dialect.is_mwrt
        && code
            .instructions
            .get(index + 1)
            .is_some_and(|next| next.opcode.is_call())
}

/// The character that instruction `index` pushes, if it is an `ld` whose number the next
/// instruction takes as one.
#[inline]
fn printed_character(code: &DecodedCode, index: usize) -> Option<char> {
    let instruction = &code.instructions[index];
    if instruction.opcode != Opcode::Ld {
        return None;
    }

    let native = code.instructions.get(index + 1)?.native()?;
    let character = char::from_u32(u32::try_from(instruction.operand()).ok()?)?;
    let is_text = match native {
        // Any other byte is only a part of a character.
        Native::WriteByte => character.is_ascii(),
        Native::StringFromChar => true,
        _ => false,
    };
    let is_printable = !character.is_control() || matches!(character, '\t' | '\n' | '\r');
    (is_text && is_printable).then_some(character)
}

fn write_literal(item: &PoolItem, out: &mut Listing) {
    match item.kind {
        EntryKind::Integer(value) => out.operand().int(value),
        _ => out.operand().string(item.bytes),
    };
}

/// Writes operands with no names but the format's own.
#[inline]
fn write_numbers(instruction: &Instruction, dialect: Dialect, out: &mut Listing) {
    if let Some(native) = instruction.native() {
        out.operand().raw(native.name());
        return;
    }

    let kinds = instruction.opcode.row().operands;
    for (&kind, value) in kinds.iter().zip(instruction.operands) {
        let is_default = kind == OperandKind::Ignored && value == 0 && instruction.widths[0] == 1;
        if is_default {
            continue;
        }

        let is_operator = matches!(
            kind,
            OperandKind::UnaryOperator | OperandKind::BinaryOperator
        );
        if is_operator && let Some(name) = kind.operator_name(value, dialect) {
            out.operand().raw(name);
        } else if is_plain_number(kind, value, dialect) {
            out.operand().int(value);
        } else {
            out.operand().index(value);
        }
    }
}

/// Whether the assembler takes `value` for such an operand as it is, without a `#`.
#[inline]
fn is_plain_number(kind: OperandKind, value: i64, dialect: Dialect) -> bool {
    let is_word = || dialect.fits(value) && !dialect.misreads(value);
    match kind {
        OperandKind::Value | OperandKind::Ignored => is_word(),
        OperandKind::Slot => is_word() && value >= 0,
        OperandKind::Local => (0..i64::from(MAX_LOCALS)).contains(&value),
        OperandKind::Global => global_number(value).is_some(),
        OperandKind::Count | OperandKind::NativeModule | OperandKind::NativeFunction => {
            (0..=MAX_COUNT).contains(&value)
        }
        OperandKind::Size => (0..=MAX_SLOTS).contains(&value),
        OperandKind::Constant
        | OperandKind::Integer
        | OperandKind::Target
        | OperandKind::UnaryOperator
        | OperandKind::BinaryOperator => false,
    }
}

/// Writes `bytes=`, unless both widths are 1.
#[inline]
pub(super) fn write_widths(widths: [u8; 2], out: &mut Listing) {
    match widths {
        UNPADDED => {}
        [first, 1] => {
            out.attribute("bytes").int(first);
        }
        [first, second] => {
            out.attribute("bytes")
                .show(format_args!("[{first}, {second}]"));
        }
    }
}

/// An instruction with numbers for names, which is all that can be said of it by itself.
pub(crate) fn raw_instruction(instruction: &Instruction, dialect: Dialect) -> String {
    Listing::fragment(|out| {
        out.line(instruction.opcode.mnemonic());
        write_numbers(instruction, dialect, out);
    })
}

/// What [`describer`] keeps of a function from its first use on.
struct DescribedFunction<'a> {
    code: DecodedCode,
    names: FunctionNames<'a>,
}

impl<'a> DescribedFunction<'a> {
    fn new(function: CodeObject<'a>, dialect: Dialect, debug: &DebugInfo) -> Self {
        let mut code = DecodedCode::new(dialect);
        code.read_past_bad_bytes(function.code);
        let names = FunctionNames::new(function, &code, debug);
        DescribedFunction { code, names }
    }

    fn describe(&self, position: u32, module_names: &ModuleNames) -> String {
        let Some(index) = self.code.index_at(position) else {
            return String::new();
        };
        let opcode = self.code.instructions[index].opcode;
        let is_literal = |item| is_literal_in_trace(opcode, item, module_names);
        Listing::fragment(|out| {
            write_instruction(
                &self.code,
                index,
                module_names,
                &self.names,
                is_literal,
                out,
            )
        })
    }
}

/// Returns a function that gives any instruction of `module` as one line of source.
pub(crate) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    let names = ModuleNames::new(module, &PrintRequest::exact(debug));

    // Any entry may be called, so functions are read as they are asked about.
    let functions = RefCell::new(HashMap::<FunctionId, DescribedFunction>::default());
    move |place| {
        let Some(function) = module.function(place.function) else {
            return String::new();
        };
        functions
            .borrow_mut()
            .entry(function.id)
            .or_insert_with(|| DescribedFunction::new(function, module.dialect, debug))
            .describe(place.position, &names)
    }
}

/// A trace is never assembled, so it shows any short constant without a name as a literal.
fn is_literal_in_trace(opcode: Opcode, index: usize, names: &ModuleNames) -> bool {
    let item = &names.pool.items[index];
    let has_literal = matches!(
        (opcode, item.kind),
        (Opcode::Ldc, EntryKind::Text) | (Opcode::Ldk, EntryKind::Integer(_))
    );
    has_literal && !item.is_named_constant(names.debug) && item.bytes.len() <= MAX_TRACED_TEXT
}
