//! Turning each instruction into an operation, and working out the size of each function's frame.

use super::load::{Member, Program};
use super::op::Op;
use super::value::{Callee, Tag, Value};
use crate::analysis::Boundaries;
use crate::debug_info::{CodePlace, DebugInfo, LocalName};
use crate::formats::wickit::isa::{Instruction, Opcode, OperandKind, valid_instructions};
use crate::formats::wickit::module::ConstId;
use crate::index::Index;

/// A frame has these slots besides one for each instruction that deepens the stack: one for the
/// result of a call, and one for a call of `toString`.
const SPARE_SLOTS: u32 = 2;

/// The code of a whole program.
#[derive(Default)]
pub(super) struct Translation {
    /// The operations of all functions, one function after another.
    pub ops: Vec<Op>,
    /// For each operation, the position of its instruction in its function.
    positions: Vec<u16>,
    /// This has an entry for every constant's index, though only those of functions are used.
    pub functions: Vec<Function>,
    /// The functions in the order of their operations.
    order: Vec<ConstId>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Function {
    /// The number of its first operation.
    pub start: u32,
    /// The highest local that it uses, plus one.
    pub locals: u32,
    /// The slots for its locals, and more than its operand stack can ever hold.
    pub frame_size: u32,
}

impl Translation {
    /// The instruction that operation number `op` was made from.
    pub(super) fn place(&self, op: u32) -> CodePlace {
        let started = self
            .order
            .partition_point(|id| self.functions[id.index()].start <= op);
        let function = self.order[started - 1].function();
        function.at(self.positions[op as usize].into())
    }
}

pub(super) fn translate(program: &Program, debug: Option<&DebugInfo>) -> Translation {
    let mut translator = Translator {
        program,
        out: Translation::default(),
        boundaries: Boundaries::default(),
        start: 0,
    };
    translator.out.functions = vec![Function::default(); program.module.slot_count()];

    for (id, code) in program.module.functions() {
        let named_locals = debug
            .map(|debug| debug.locals(id.function()))
            .unwrap_or_default();
        translator.add_function(id, code, named_locals);
    }
    translator.out
}

struct Translator<'a> {
    program: &'a Program<'a>,
    out: Translation,
    /// These two are about the current function: its instructions, and its first operation.
    boundaries: Boundaries,
    start: u32,
}

impl Translator<'_> {
    fn add_function(&mut self, id: ConstId, code: &[u8], named_locals: &[LocalName]) {
        self.start = self.out.ops.len() as u32;
        self.boundaries.reset(code);
        self.boundaries
            .extend(valid_instructions(code).map(|(position, _)| position));

        // Debug information is not verified, so its slots may be out of range.
        let named_slots = named_locals
            .iter()
            .map(|local| local.index.min(u16::MAX.into()));
        let mut locals = named_slots.max().map_or(0, |highest| highest + 1);

        // A loop that verifies cannot deepen the stack, so no instruction counts twice.
        let mut deepening = 0;
        for (position, instruction) in valid_instructions(code) {
            let row = instruction.row;
            if row.pushes > row.pops {
                deepening += 1;
            }
            if row.operand == OperandKind::Local {
                locals = locals.max(instruction.value as u32 + 1);
            }

            let op = self.translate_instruction(instruction);
            self.out.ops.push(op);
            self.out.positions.push(position as u16);
        }

        self.out.functions[id.index()] = Function {
            start: self.start,
            locals,
            frame_size: locals + deepening + SPARE_SLOTS,
        };
        self.out.order.push(id);
    }

    fn translate_instruction(&self, instruction: Instruction) -> Op {
        let Instruction { row, value } = instruction;
        let index = instruction.index();
        let target = || self.start + self.boundaries.instruction_from(value as u32) as u32;

        match row.opcode {
            Opcode::Nop => Op::Nop,
            Opcode::Null => push(Value::NULL),
            Opcode::True => push(Value::bool(true)),
            Opcode::False => push(Value::bool(false)),
            Opcode::Char => Op::Push(Tag::Char, value),
            Opcode::New => Op::New,
            Opcode::Store => Op::Store(value as u16),
            Opcode::Load => Op::Load(value as u16),
            Opcode::Const => self.translate_const(index),
            Opcode::Invoke => Op::Invoke,
            Opcode::GetProp => Op::Get(self.program.key(index)),
            Opcode::SetProp => Op::Set(self.program.key(index)),
            Opcode::InvokeCon => Op::Construct(index),
            Opcode::This => Op::This,
            Opcode::Satisfies => Op::Satisfies(index),
            Opcode::CheckType => Op::CheckType(index),
            Opcode::RefEqu => Op::Same { negated: false },
            Opcode::RefNeq => Op::Same { negated: true },
            Opcode::Goto => Op::Goto(target()),
            Opcode::GotoIf => Op::GotoIf(target()),
            Opcode::GotoIfTruthy => Op::GotoIfTruthy(target()),
            Opcode::GotoIfNull => Op::GotoIfNull {
                negated: false,
                target: target(),
            },
            Opcode::GotoIfNonNull => Op::GotoIfNull {
                negated: true,
                target: target(),
            },
            Opcode::Dup => Op::Dup,
            Opcode::Return => Op::Return,
            Opcode::VReturn => Op::ReturnValue,

            // What is left are `iconst` and its like, and the operators.
            opcode => match row.operand {
                OperandKind::Integer(ty) => Op::Push(Tag::Number(ty), value),
                _ if row.pops == 1 => Op::Unary(opcode),
                _ => Op::Binary(opcode),
            },
        }
    }

    fn translate_const(&self, id: ConstId) -> Op {
        let program = self.program;
        if program.module.code(id).is_some() {
            return push(Value::function(Callee::Code(id)));
        }

        let named = program.paths.get(id);
        match named.and_then(|named| program.member(named)) {
            Some(Member::Static(property)) => Op::Static(property),
            Some(Member::Fixed(value)) => push(value),
            None => Op::Literal(id),
        }
    }
}

/// Returns the operation that pushes `value`, whose bits must fit an `i32`.
fn push(value: Value) -> Op {
    Op::Push(value.tag, value.bits as i32)
}
