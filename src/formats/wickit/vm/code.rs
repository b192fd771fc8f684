//! Resolving the operand of each instruction, and working out the size of each function's frame.

use super::action::Action;
use super::load::{Member, Program};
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
pub(super) struct Code {
    /// The instructions of all functions, one function after another.
    pub actions: Vec<Action>,
    /// For each instruction, its position in its function.
    positions: Vec<u16>,
    /// For each instruction, whether a jump goes to it.
    pub is_target: Vec<bool>,
    /// For each built-in property, by its key, whether some `setprop` has its name.
    pub may_be_overridden: Vec<bool>,
    /// This has an entry for every constant's index, though only those of functions are used.
    pub functions: Vec<Function>,
    /// The functions in the order of their instructions.
    order: Vec<ConstId>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Function {
    /// The number of its first instruction.
    pub start: u32,
    /// The highest local that it uses, plus one.
    pub locals: u32,
    /// The slots for its locals, and more than its operand stack can ever hold.
    pub frame_size: u32,
}

impl Code {
    /// The function that holds instruction number `pc`.
    pub(super) fn function_at(&self, pc: u32) -> ConstId {
        let started = self
            .order
            .partition_point(|id| self.functions[id.index()].start <= pc);
        self.order[started - 1]
    }

    /// Where instruction number `pc` is in the file.
    pub(super) fn place(&self, pc: u32) -> CodePlace {
        let function = self.function_at(pc).function();
        function.at(self.positions[pc as usize].into())
    }
}

pub(super) fn resolve(program: &Program, debug: Option<&DebugInfo>) -> Code {
    let mut resolver = Resolver {
        program,
        out: Code::default(),
        boundaries: Boundaries::default(),
        start: 0,
    };
    resolver.out.functions = vec![Function::default(); program.module.slot_count()];
    resolver.out.may_be_overridden = vec![false; program.built_ins.len()];

    for (id, code) in program.module.functions() {
        let named_locals = debug
            .map(|debug| debug.locals(id.function()))
            .unwrap_or_default();
        resolver.add_function(id, code, named_locals);
    }
    resolver.out
}

struct Resolver<'a> {
    program: &'a Program<'a>,
    out: Code,
    /// These two are about the current function: its instructions, and the number of the first.
    boundaries: Boundaries,
    start: u32,
}

impl Resolver<'_> {
    fn add_function(&mut self, id: ConstId, code: &[u8], named_locals: &[LocalName]) {
        self.start = self.out.actions.len() as u32;
        self.boundaries.reset(code);
        self.boundaries
            .extend(valid_instructions(code).map(|(position, _)| position));

        let end = self.out.actions.len() + self.boundaries.count();
        self.out.is_target.resize(end, false);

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

            let action = self.resolve_instruction(instruction);
            self.note_references(action);
            self.out.actions.push(action);
            self.out.positions.push(position as u16);
        }

        self.out.functions[id.index()] = Function {
            start: self.start,
            locals,
            frame_size: locals + deepening + SPARE_SLOTS,
        };
        self.out.order.push(id);
    }

    /// Notes the instruction that `action` jumps to, or the built-in property that it may override.
    fn note_references(&mut self, action: Action) {
        match action {
            Action::Goto(target)
            | Action::GotoIf(target)
            | Action::GotoIfTruthy(target)
            | Action::GotoIfNull { target, .. } => self.out.is_target[target as usize] = true,
            Action::Set(key) if key.index() < self.out.may_be_overridden.len() => {
                self.out.may_be_overridden[key.index()] = true;
            }
            _ => {}
        }
    }

    fn resolve_instruction(&self, instruction: Instruction) -> Action {
        let Instruction { row, value } = instruction;
        let index = instruction.index();
        let target = || self.start + self.boundaries.instruction_from(value as u32) as u32;

        match row.opcode {
            Opcode::Nop => Action::Nop,
            Opcode::Null => push(Value::NULL),
            Opcode::True => push(Value::bool(true)),
            Opcode::False => push(Value::bool(false)),
            Opcode::Char => Action::Push(Tag::Char, value),
            Opcode::New => Action::New,
            Opcode::Store => Action::Store(value as u16),
            Opcode::Load => Action::Load(value as u16),
            Opcode::Const => self.resolve_const(index),
            Opcode::Invoke => Action::Invoke,
            Opcode::GetProp => Action::Get(self.program.key(index)),
            Opcode::SetProp => Action::Set(self.program.key(index)),
            Opcode::InvokeCon => Action::Construct(index),
            Opcode::This => Action::This,
            Opcode::Satisfies => Action::Satisfies(index),
            Opcode::CheckType => Action::CheckType(index),
            Opcode::RefEqu => Action::Same { negated: false },
            Opcode::RefNeq => Action::Same { negated: true },
            Opcode::Goto => Action::Goto(target()),
            Opcode::GotoIf => Action::GotoIf(target()),
            Opcode::GotoIfTruthy => Action::GotoIfTruthy(target()),
            Opcode::GotoIfNull => Action::GotoIfNull {
                negated: false,
                target: target(),
            },
            Opcode::GotoIfNonNull => Action::GotoIfNull {
                negated: true,
                target: target(),
            },
            Opcode::Dup => Action::Dup,
            Opcode::Return => Action::Return,
            Opcode::VReturn => Action::ReturnValue,

            // What is left are `iconst` and its like, and the operators.
            opcode => match row.operand {
                OperandKind::Integer(ty) => Action::Push(Tag::of_number(ty), value),
                _ if row.pops == 1 => Action::Unary(opcode),
                _ => Action::Binary(opcode),
            },
        }
    }

    fn resolve_const(&self, id: ConstId) -> Action {
        let program = self.program;
        if program.module.code(id).is_some() {
            return push(Value::function(Callee::Code(id)));
        }

        let named = program.paths.get(id);
        match named.and_then(|named| program.member(named)) {
            Some(Member::Static(property)) => Action::Static(property),
            Some(Member::Fixed(value)) => push(value),
            None => Action::Literal(id),
        }
    }
}

/// Returns the action that pushes `value`, whose bits must fit an `i32`.
fn push(value: Value) -> Action {
    Action::Push(value.tag, value.bits as i32)
}
