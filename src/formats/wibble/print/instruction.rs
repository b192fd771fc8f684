//! Writing one instruction: for a listing, a trace or a dump.

use std::cell::RefCell;

use super::names::{FunctionNames, ModuleNames};
use crate::collections::HashMap;
use crate::debug_info::{CodePlace, DebugInfo, FunctionId};
use crate::formats::wibble::analysis::{DecodedCode, EntryKind, PoolItem};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::isa::{Instruction, Opcode, OperandKind, UNPADDED};
use crate::formats::wibble::module::{
    CodeObject, MAX_COUNT, MAX_LOCALS, MAX_SLOTS, Module, global_number,
};
use crate::print::Listing;
use crate::source::Ident;

/// A trace shows a string of up to this many bytes in place.
const MAX_TRACED_TEXT: usize = 60;

/// How `ldc` and `ldk` show their constant.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum ConstantStyle {
    Literal,
    Name,
}

/// Writes instruction `index` with names for its operands, but without their widths.
#[inline]
pub(super) fn write_instruction(
    code: &DecodedCode,
    index: usize,
    names: &ModuleNames,
    locals: &FunctionNames,
    style: ConstantStyle,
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
        Opcode::Ld if !code.dialect.is_mwrt && code.literal_callee(index + 1).is_some() => {
            function_name(names, number)
        }
        Opcode::Ldc | Opcode::Ldk => match names.pool.find(operand) {
            Some(item) if style == ConstantStyle::Literal => {
                write_literal(&names.pool.items[item], out);
                return;
            }
            Some(item) => Some(&names.items[item]),
            None => None,
        },
        _ => None,
    };

    if let Some(name) = name {
        out.operand().name(name);
    } else {
        write_numbers(instruction, code.dialect, out);
    }
}

/// The name of an entry that is shown as a function. For any other, `ld` of the name would push a
/// constant reference instead of the index.
fn function_name<'a>(names: &'a ModuleNames, number: usize) -> Option<&'a Ident> {
    let is_function = names.pool.items.get(number)?.kind == EntryKind::Code;
    is_function.then(|| &names.items[number])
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
        let style = style_in_trace(&self.code.instructions[index], module_names);
        Listing::fragment(|out| {
            write_instruction(&self.code, index, module_names, &self.names, style, out)
        })
    }
}

/// Returns a function that gives any instruction of `module` as one line of source.
pub(crate) fn describer<'a>(
    module: &'a Module,
    debug: &'a DebugInfo,
) -> impl Fn(CodePlace) -> String + 'a {
    let names = ModuleNames::new(module, debug);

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
fn style_in_trace(instruction: &Instruction, names: &ModuleNames) -> ConstantStyle {
    let Some(index) = names.pool.find(instruction.operand()) else {
        return ConstantStyle::Name;
    };

    let item = &names.pool.items[index];
    let has_literal = matches!(
        (instruction.opcode, item.kind),
        (Opcode::Ldc, EntryKind::Text) | (Opcode::Ldk, EntryKind::Integer(_))
    );
    if has_literal && !item.is_named_constant(names.debug) && item.bytes.len() <= MAX_TRACED_TEXT {
        ConstantStyle::Literal
    } else {
        ConstantStyle::Name
    }
}
