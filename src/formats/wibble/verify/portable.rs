//! `--portable`: what the older mwrt would run differently, or not at all.

use std::fmt::Display;

use crate::collections::HashMap;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, Result, plural};
use crate::formats::wibble::analysis::DecodedCode;
use crate::formats::wibble::dialect::{Dialect, MWRT_FRAME_LIMIT};
use crate::formats::wibble::isa::{Binary, Instruction, Opcode};
use crate::formats::wibble::module::CodeObject;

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
        if let Err(error) = check_instruction(instruction, &values, code.dialect) {
            sink.push(error.at(instruction.place_in(function.id)));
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
    /// A reference to a heap object.
    Object {
        slots: usize,
    },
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
