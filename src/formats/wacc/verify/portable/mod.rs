//! `--portable`: what the original VM may run differently.
//!
//! Every difference depends on values, so each is a warning. It is left out where an interval
//! analysis of the function shows that the values are harmless on every path.

mod flow;
mod range;
mod values;

use self::flow::FunctionValues;
use self::range::Range;
use self::values::{Referent, Value};
use crate::debug_info::FunctionId;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::formats::Completeness;
use crate::formats::wacc::isa::{Instruction, Opcode, OperandKind, instructions};
use crate::formats::wacc::module::{Function, Module};

/// An array of this many bytes is past our default limit on memory, its length may read as
/// negative, and at twice as many its size overflows in the original VM.
const HUGE_ARRAY_BYTES: u64 = 1 << 31;

pub(super) struct PortabilityCheck {
    /// Whether a callee may free a block, and so give its handle to another.
    calls_may_free: bool,
}

impl PortabilityCheck {
    pub(super) fn new(module: &Module, completeness: Completeness) -> Self {
        let has_free = module
            .functions
            .iter()
            .flat_map(|function| instructions(&function.code))
            .filter_map(|scanned| scanned.instruction)
            .any(|instruction| instruction.opcode() == Opcode::Free);
        let has_unseen_code = completeness == Completeness::Part;
        PortabilityCheck {
            calls_may_free: has_free || has_unseen_code,
        }
    }

    pub(super) fn check(&self, id: FunctionId, function: &Function, sink: &mut DiagnosticSink) {
        let code = &function.code[..];
        let analysed = FunctionValues::analyse(code, self.calls_may_free);
        for (block, mut values) in analysed.reachable_blocks() {
            for &(position, instruction) in block {
                let next = Instruction::at(code, position + instruction.bytes.len());
                let sources = values.sources(instruction);
                if let Some(difference) = find_difference(instruction, next, sources) {
                    let warning = difference.warning(instruction.opcode());
                    sink.warn(warning.at(id.at(position)));
                }
                values.apply(instruction);
            }
        }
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
            Self::ArraySize => ("for 2 GiB or more", "does not check the size"),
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
    [first, second]: [Value; 2],
) -> Option<Difference> {
    let opcode = instruction.opcode();
    if is_certain_trap(opcode, first, second) {
        return Some(Difference::TrapStatus);
    }

    let (difference, is_possible) = match opcode {
        _ if opcode.depends_on_sign() => (
            Difference::Unsigned,
            first.range.may_be_negative() || second.range.may_be_negative(),
        ),
        Opcode::Exit => (
            Difference::ExitStatus,
            first
                .range
                .constant()
                .is_none_or(|status| status as u8 != 0),
        ),
        Opcode::PrintRef | Opcode::PrintlnRef => (Difference::Address, first.range != Range::ZERO),
        Opcode::ReadInt | Opcode::ReadChar => {
            (Difference::EndOfInput, !is_discarded(instruction, next))
        }
        Opcode::PrintString | Opcode::PrintlnString => (
            Difference::Unterminated,
            first.referent != Referent::Literal,
        ),
        Opcode::Getfst | Opcode::Getsnd | Opcode::Setfst | Opcode::Setsnd => {
            (Difference::NotAPair, first.referent != Referent::Unknown)
        }
        Opcode::Newarray => {
            let length = instruction.operand(OperandKind::Length)?;
            let width = instruction.operand(OperandKind::Width)?;
            let bytes = u64::from(length) * u64::from(width);
            (Difference::ArraySize, bytes >= HUGE_ARRAY_BYTES)
        }
        _ => return None,
    };
    is_possible.then_some(difference)
}

/// Whether an instruction with these first two sources divides by zero or goes through null.
fn is_certain_trap(opcode: Opcode, first: Value, second: Value) -> bool {
    use Opcode::{
        Aload, Astore, Div, Getfield, Getfst, Getsnd, Len, Mod, PrintString, PrintlnString,
        Setfield, Setfst, Setsnd, Vcall,
    };

    let must_not_be_zero = match opcode {
        Div | Mod | Astore | Setfield => second,
        Aload | Getfield | Len | PrintString | PrintlnString | Vcall => first,
        Getfst | Getsnd | Setfst | Setsnd => first,
        _ => return false,
    };
    must_not_be_zero.range == Range::ZERO
}

/// Whether the next instruction puts a constant in place of this one's result.
fn is_discarded(instruction: Instruction, next: Option<Instruction>) -> bool {
    let destination = instruction.operand(OperandKind::Dest);
    next.is_some_and(|next| {
        next.opcode() == Opcode::Const && next.operand(OperandKind::Dest) == destination
    })
}
