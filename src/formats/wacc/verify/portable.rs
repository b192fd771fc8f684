//! `--portable`: what the original VM may run differently.
//!
//! Every difference depends on values, so each is a warning. It is left out where straight-line
//! code shows that the values are harmless.

use crate::collections::{HashMap, HashSet};
use crate::debug_info::FunctionId;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::formats::wacc::isa::{Instruction, Opcode, OperandKind, instructions};
use crate::formats::wacc::module::Function;

pub(super) fn check_portable(id: FunctionId, function: &Function, sink: &mut DiagnosticSink) {
    let code = &function.code[..];
    let targets: HashSet<u32> = instructions(code)
        .filter_map(|scanned| scanned.instruction?.target())
        .collect();

    let mut values = KnownValues::all(Value::Number(0));
    for scanned in instructions(code) {
        let Some(instruction) = scanned.instruction else {
            return;
        };

        // Another path arrives here, with values of its own.
        if targets.contains(&(scanned.position as u32)) {
            values = KnownValues::all(Value::Unknown);
        }

        let next = Instruction::at(code, scanned.position + instruction.bytes.len());
        if let Some(difference) = find_difference(instruction, next, &values) {
            let warning = difference.warning(instruction.opcode());
            sink.warn(warning.at(id.at(scanned.position)));
        }
        values.apply(instruction);
    }
}

/// A way in which the original VM differs from the format as bcasm runs it.
#[derive(Clone, Copy)]
enum Difference {
    Unsigned,
    ExitStatus,
    TrapStatus,
    Address,
    EndOfInput,
    Unterminated,
    NotAPair,
    ArraySize,
}

impl Difference {
    fn warning(self, opcode: Opcode) -> RawDiagnostic {
        let (condition, behaviour) = match self {
            Self::Unsigned => ("if an operand is negative", "takes both as unsigned"),
            Self::ExitStatus => ("unless its status is 0", "always exits with 0"),
            Self::TrapStatus => ("where it traps, as here", "then exits with 0"),
            Self::Address => ("unless the reference is null", "prints a host address"),
            Self::EndOfInput => ("once the input has ended", "gives an uninitialised value"),
            Self::Unterminated => ("unless the array has a 0 byte", "prints past its end"),
            Self::NotAPair => ("on a block that is no pair", "uses other memory"),
            Self::ArraySize => ("for 4 GiB or more", "lets the size overflow"),
        };
        let message = format!(
            "`{}` is not portable {condition}: the original VM {behaviour}",
            opcode.mnemonic()
        );
        RawDiagnostic::new(Code::NotPortable, message)
    }
}

fn find_difference(
    instruction: Instruction,
    next: Option<Instruction>,
    values: &KnownValues,
) -> Option<Difference> {
    let opcode = instruction.opcode();
    let [first, second] = values.sources(instruction);
    if is_certain_trap(opcode, first, second) {
        return Some(Difference::TrapStatus);
    }

    let (difference, is_possible) = match opcode {
        _ if opcode.depends_on_sign() => (
            Difference::Unsigned,
            first.may_be_negative() || second.may_be_negative(),
        ),
        Opcode::Exit => (
            Difference::ExitStatus,
            !matches!(first, Value::Number(status) if status as u8 == 0),
        ),
        Opcode::PrintRef | Opcode::PrintlnRef => (Difference::Address, first != Value::Number(0)),
        Opcode::ReadInt | Opcode::ReadChar => {
            (Difference::EndOfInput, !is_discarded(instruction, next))
        }
        Opcode::PrintString | Opcode::PrintlnString => {
            (Difference::Unterminated, first != Value::Literal)
        }
        Opcode::Getfst | Opcode::Getsnd | Opcode::Setfst | Opcode::Setsnd => (
            Difference::NotAPair,
            matches!(first, Value::Literal | Value::ArrayOrObject),
        ),
        Opcode::Newarray => {
            let length = instruction.operand(OperandKind::Length)?;
            let width = instruction.operand(OperandKind::Width)?;
            (Difference::ArraySize, length.checked_mul(width).is_none())
        }
        _ => return None,
    };
    is_possible.then_some(difference)
}

/// Whether an instruction with these first two sources divides by zero or goes through null.
fn is_certain_trap(opcode: Opcode, first: Value, second: Value) -> bool {
    use Opcode::{
        Aload, Astore, Div, Getfield, Getfst, Getsnd, Len, Mod, PrintString, PrintlnString,
        Setfield, Setfst, Setsnd,
    };

    let must_not_be_zero = match opcode {
        Div | Mod | Astore | Setfield => second,
        Aload | Getfield | Len | PrintString | PrintlnString => first,
        Getfst | Getsnd | Setfst | Setsnd => first,
        _ => return false,
    };
    must_not_be_zero == Value::Number(0)
}

/// Whether the next instruction puts a constant in place of this one's result.
fn is_discarded(instruction: Instruction, next: Option<Instruction>) -> bool {
    let destination = instruction.operand(OperandKind::Dest);
    next.is_some_and(|next| {
        next.opcode() == Opcode::Const && next.operand(OperandKind::Dest) == destination
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Value {
    Unknown,
    Number(i32),
    NotNegative,
    /// A string from `ldstr`.
    Literal,
    ArrayOrObject,
}

impl Value {
    fn may_be_negative(self) -> bool {
        match self {
            Value::Number(number) => number < 0,
            Value::Unknown => true,
            // A handle is a small positive number.
            Value::NotNegative | Value::Literal | Value::ArrayOrObject => false,
        }
    }
}

/// What straight-line code shows of the registers and the variables. A call changes neither, apart
/// from its result.
struct KnownValues {
    registers: HashMap<u32, Value>,
    variables: HashMap<u32, Value>,
    /// The value of those that this code has not written.
    others: Value,
}

impl KnownValues {
    fn all(value: Value) -> Self {
        KnownValues {
            registers: HashMap::default(),
            variables: HashMap::default(),
            others: value,
        }
    }

    /// The values of the first two registers that an instruction reads, in the order of the source.
    fn sources(&self, instruction: Instruction) -> [Value; 2] {
        let mut values = instruction
            .operands()
            .filter(|&(kind, _)| kind == OperandKind::Source)
            .map(|(_, register)| *self.registers.get(&register).unwrap_or(&self.others));
        std::array::from_fn(|_| values.next().unwrap_or(Value::Unknown))
    }

    /// The value that an instruction writes to its destination, if that is known.
    fn result_of(&self, instruction: Instruction) -> Option<Value> {
        use Opcode::*;

        let sources = self.sources(instruction);
        let value = match (instruction.opcode(), sources) {
            (Const, _) => Value::Number(instruction.operand(OperandKind::Value)? as i32),
            (Mov, [source, _]) => source,
            (Ldvar, _) => {
                let variable = instruction.operand(OperandKind::Variable)?;
                *self.variables.get(&variable).unwrap_or(&self.others)
            }
            (Ldstr, _) => Value::Literal,
            (Newarray | Newobj, _) => Value::ArrayOrObject,

            (Add, [Value::Number(a), Value::Number(b)]) => Value::Number(a.wrapping_add(b)),
            (Sub, [Value::Number(a), Value::Number(b)]) => Value::Number(a.wrapping_sub(b)),
            (Mul, [Value::Number(a), Value::Number(b)]) => Value::Number(a.wrapping_mul(b)),
            (Div | Mod, [a, b]) if !a.may_be_negative() && !b.may_be_negative() => {
                Value::NotNegative
            }
            (Eq | Ne | Gt | Lt | Ge | Le | And | Or | Not | Ord | Chr | Len, _) => {
                Value::NotNegative
            }
            (Aload, _) if instruction.operand(OperandKind::Width) == Some(1) => Value::NotNegative,
            _ => return None,
        };
        Some(value)
    }

    fn apply(&mut self, instruction: Instruction) {
        if let Some(register) = instruction.operand(OperandKind::Dest) {
            let result = self.result_of(instruction).unwrap_or(Value::Unknown);
            self.registers.insert(register, result);
        } else if let Some(variable) = instruction.operand(OperandKind::Variable) {
            let [stored, _] = self.sources(instruction);
            self.variables.insert(variable, stored);
        }
    }
}
