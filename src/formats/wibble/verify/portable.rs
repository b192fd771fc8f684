//! `--portable`: what mwrt would run differently, or not at all.
//!
//! The default profile is held to the older mwrt. The `mwrt` profile is the newer one's already, so
//! only what depends on how mwrt is built applies to it.

use std::fmt::Display;

use crate::collections::HashMap;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result, plural};
use crate::formats::wibble::analysis::DecodedCode;
use crate::formats::wibble::dialect::{Dialect, MWRT_FRAME_LIMIT};
use crate::formats::wibble::isa::{Binary, Instruction, Opcode};
use crate::formats::wibble::module::{CodeObject, Module};

/// Checks the varints that stand outside code.
pub(super) fn check_portable_framing(module: &Module, sink: &mut DiagnosticSink) {
    if let Err(error) = check_varint(module.main_width, module.dialect) {
        sink.push(error.at(ItemKind::Header.item(0)));
    }

    for (number, entry) in module.entries.iter().enumerate() {
        if let Err(error) = check_varint(entry.length_width, module.dialect) {
            let is_function = module
                .declared
                .binary_search_by_key(&number, |id| id.index());
            let kind = match is_function {
                Ok(_) => ItemKind::Function,
                Err(_) => ItemKind::Constant,
            };
            sink.push(error.at(kind.item(number)));
        }
    }
}

pub(super) fn check_portable(function: CodeObject, code: &DecodedCode, sink: &mut DiagnosticSink) {
    for (what, count) in [
        ("local count", function.locals),
        ("stack size", function.max_stack),
    ] {
        if count > MWRT_FRAME_LIMIT {
            let why = format!("allows at most {MWRT_FRAME_LIMIT}");
            let error =
                not_portable(format!("a {what} of {count}"), why).help("split the function");
            sink.push(error.at(function.item()));
        }
    }

    let mut values = KnownValues::default();
    for (index, instruction) in code.instructions.iter().enumerate() {
        // Another path arrives here, with values of its own.
        if instruction.is_target {
            values = KnownValues::default();
        }

        let place = instruction.place_in(function.id);
        if let Err(error) = check_instruction(instruction, &values, code.dialect) {
            sink.push(error.at(place));
        }
        if let Some(warning) = doubtful_shift(instruction, &values, code.dialect) {
            sink.warn(warning.at(place));
        }

        values.apply(instruction);
        if code.is_conditional(index) {
            values.forget_effects_of(instruction);
        }
    }
}

fn not_portable(what: impl Display, why: impl Display) -> RawDiagnostic {
    let message = format!("{what} is not portable: the older mwrt {why}");
    RawDiagnostic::new(Code::Unsupported, message)
}

fn check_instruction(
    instruction: &Instruction,
    values: &KnownValues,
    dialect: Dialect,
) -> Result<()> {
    for width in instruction.widths {
        check_varint(width, dialect)?;
    }
    if dialect.is_mwrt {
        return Ok(());
    }

    let opcode = instruction.opcode;
    if let Some(advice) = opcode.advice_for_mwrt() {
        let what = format!("`{}`", opcode.mnemonic());
        return Err(not_portable(what, "lacks it").help(advice));
    }

    let operand = instruction.operand();
    match opcode {
        Opcode::Binary if operand == Binary::Ge as i64 => {
            let error = not_portable("`ge`", "reads it as `<=`");
            Err(error.help("write `binary lt` and then `unary not`"))
        }
        Opcode::Call => {
            let error = not_portable("`call`", "takes its two operands in the other order");
            Err(error.help("write `calln`"))
        }
        Opcode::Newnn if operand == 0 => Err(empty_object()),
        Opcode::New if values.peek(1) == Value::Number(0) => Err(empty_object()),
        Opcode::Size => check_size_of(values.peek(0), dialect),
        _ => check_immediate(operand, dialect),
    }
}

fn check_varint(width: u8, dialect: Dialect) -> Result<()> {
    let most = dialect.portable_varint_bytes();
    if width <= most {
        return Ok(());
    }

    let bits = dialect.word_bits();
    let message = format!(
        "a varint of {width} bytes is not portable: a {bits}-bit mwrt reads at most {most}"
    );
    let help = format!("pad it to `bytes={most}` or less");
    Err(RawDiagnostic::new(Code::Unsupported, message).help(help))
}

/// Returns a warning for a shift whose count is not known to be less than the width of a word.
fn doubtful_shift(
    instruction: &Instruction,
    values: &KnownValues,
    dialect: Dialect,
) -> Option<RawDiagnostic> {
    if !operator_of(instruction)?.is_shift() {
        return None;
    }

    let most = i64::from(dialect.word_bits()) - 1;
    let what = match values.peek(0) {
        count if count.upper_bound().is_some_and(|bound| bound <= most) => return None,
        Value::Number(count) => format!("a shift by {count} is not portable"),
        _ => format!("a shift is not portable unless its count is 0 to {most}"),
    };
    let message = format!("{what}: a debug build of mwrt panics");
    let help = format!("put `ld {most}` and `binary and` before it");
    Some(RawDiagnostic::new(Code::NotPortable, message).help(help))
}

/// The operator of a `binary` instruction.
fn operator_of(instruction: &Instruction) -> Option<Binary> {
    if instruction.opcode != Opcode::Binary {
        return None;
    }
    Binary::from_number(instruction.operand())
}

fn empty_object() -> RawDiagnostic {
    not_portable("an object of 0 slots", "gives it no address of its own").help("give it a slot")
}

fn check_size_of(value: Value, dialect: Dialect) -> Result<()> {
    let block = dialect.slots_per_block();
    if let Value::Object { slots } = value
        && !slots.is_multiple_of(block)
    {
        let what = format!("the `size` of an object of {}", plural(slots, "slot"));
        let why = format!("rounds it up to a multiple of {block}");
        let help = "add slots up to that, or keep the size in a slot";
        return Err(not_portable(what, why).help(help));
    }
    Ok(())
}

fn check_immediate(value: i64, dialect: Dialect) -> Result<()> {
    let range = dialect.portable_range();
    if range.contains(&value) {
        return Ok(());
    }
    let why = format!(
        "reads only immediates from {} to {}",
        range.start(),
        range.end()
    );
    Err(not_portable(value, why).help("compute it from smaller numbers"))
}

#[derive(Clone, Copy, Default, PartialEq)]
enum Value {
    #[default]
    Unknown,
    Number(i64),
    /// A number from 0 to this one.
    AtMost(i64),
    /// A reference to a heap object.
    Object {
        slots: usize,
    },
}

impl Value {
    /// The most that it can be, if it is known not to be negative.
    fn upper_bound(self) -> Option<i64> {
        match self {
            Value::Number(most) | Value::AtMost(most) if most >= 0 => Some(most),
            _ => None,
        }
    }
}

/// What straight-line code shows of the top of the stack, the locals and the globals.
#[derive(Default)]
struct KnownValues {
    stack: Vec<Value>,
    locals: HashMap<i64, Value>,
    globals: HashMap<i64, Value>,
}

impl KnownValues {
    /// The value `depth` places below the top of the stack.
    fn peek(&self, depth: usize) -> Value {
        let value = self.stack.iter().rev().nth(depth);
        value.copied().unwrap_or_default()
    }

    /// The value that an instruction pushes, if it pushes any.
    fn result_of(&self, instruction: &Instruction) -> Value {
        let operand = instruction.operand();
        let object = |slots: i64| Value::Object {
            slots: slots as usize,
        };
        match instruction.opcode {
            Opcode::Ld => Value::Number(operand),
            Opcode::Binary if operand == Binary::And as i64 => {
                let masks = (0..2).filter_map(|depth| self.peek(depth).upper_bound());
                masks.min().map_or(Value::Unknown, Value::AtMost)
            }
            Opcode::Dup => self.peek(0),
            Opcode::Ldl => self.locals.get(&operand).copied().unwrap_or_default(),
            Opcode::Ldg => self.globals.get(&operand).copied().unwrap_or_default(),
            Opcode::Newn | Opcode::Newnn => object(operand),
            Opcode::New => match self.peek(1) {
                Value::Number(slots) => object(slots),
                _ => Value::Unknown,
            },
            _ => Value::Unknown,
        }
    }

    fn apply(&mut self, instruction: &Instruction) {
        let result = self.result_of(instruction);
        match instruction.opcode {
            Opcode::Stl => {
                self.locals.insert(instruction.operand(), self.peek(0));
            }
            Opcode::Stg => {
                self.globals.insert(instruction.operand(), self.peek(0));
            }
            // A callee can return any number of values, and change any global.
            Opcode::Call | Opcode::Calln => {
                self.stack.clear();
                self.globals = HashMap::default();
            }
            // These pop a number of values that is itself on the stack.
            Opcode::New | Opcode::Newn => self.stack.clear(),
            _ => {}
        }

        let effect = instruction.effect();
        let left = self.stack.len().saturating_sub(effect.pops as usize);
        self.stack.truncate(left);
        self.stack.resize(left + effect.pushes as usize, result);
    }

    /// Forgets what depends on an instruction that an `if` may have skipped.
    fn forget_effects_of(&mut self, instruction: &Instruction) {
        self.stack.clear();
        if instruction.opcode == Opcode::Stl {
            self.locals.remove(&instruction.operand());
        } else if instruction.opcode == Opcode::Stg {
            self.globals.remove(&instruction.operand());
        }
    }
}
