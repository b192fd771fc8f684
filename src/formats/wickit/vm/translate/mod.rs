//! Translating stack code to operations, one block at a time, as a run reaches it.
//!
//! A block is made for one depth of the stack, since only the run can tell whether a call returns a
//! value. At the start of a block, every operand is in its own slot.

mod block;
mod branches;
mod calls;
mod entries;
mod lookahead;
mod loops;
mod operands;
mod operators;
mod properties;

use self::block::Block;
use self::entries::Entries;
use super::load::Program;
use super::op::{Op, OpId, Origin, ProgramPoint, Slot, WINDOW_SLOTS, window_floor};
use super::value::{Tag, Value};
use crate::index::Index;
use crate::vm::Limits;

/// Translation stops once there are this many operations for each instruction, and the spare ones.
const OPS_PER_INSTRUCTION: usize = 6;
const SPARE_OPS: usize = 4096;

/// What an operation needs to call a function.
#[derive(Clone, Copy)]
pub(super) struct CallTarget {
    pub entry: OpId,
    pub locals: Slot,
    pub frame_size: u32,
}

impl CallTarget {
    /// No stack has room for its frame, so the machine makes the call.
    const UNTRANSLATED: CallTarget = CallTarget {
        entry: OpId::NONE,
        locals: 0,
        frame_size: u32::MAX,
    };
}

pub(super) struct Translation {
    pub ops: Vec<Op>,
    /// There is one for each of `ops`.
    pub origins: Vec<Origin>,
    pub entries: Entries,
    /// This has an entry for every constant's index, though only those of functions are used.
    pub call_targets: Vec<CallTarget>,
    /// How many times each instruction has been translated.
    copies: Vec<u8>,
    /// Whether there is a step limit, so that code must pay for itself.
    is_metered: bool,
    max_ops: usize,
}

impl Translation {
    pub(super) fn new(program: &Program, limits: &Limits) -> Self {
        let instructions = program.code.actions.len();
        let budget = instructions.saturating_mul(OPS_PER_INSTRUCTION);
        let mut translation = Translation {
            ops: Vec::new(),
            origins: Vec::new(),
            entries: Entries::new(instructions),
            call_targets: vec![CallTarget::UNTRANSLATED; program.module.slot_count()],
            copies: vec![0; instructions],
            is_metered: limits.steps.is_some(),
            max_ops: budget.min(Entries::MAX_OPS / 2) + SPARE_OPS,
        };

        // The first number is `OpId::NONE`, so no code may have it.
        translation.push(Op::Interpret, Origin::default());
        translation
    }

    /// Returns the first operation for a point, and translates it if it is new. With `None`, the
    /// machine must run the instruction.
    #[inline]
    pub(super) fn entry(&mut self, point: ProgramPoint, program: &Program) -> Option<OpId> {
        self.entries
            .get(point)
            .or_else(|| self.translate(point, program))
    }

    /// The target of a function of the program that has no receiver.
    #[inline(always)]
    pub(super) fn call_target(&self, function: Value) -> Option<&CallTarget> {
        if function.tag != Tag::Function {
            return None;
        }

        // Built-in functions are numbered after all constants.
        self.call_targets.get(function.bits as usize)
    }

    /// Makes `jump`, which leads to an [`Op::Untranslated`], go straight to the code for `target`.
    pub(super) fn link(&mut self, jump: OpId, target: ProgramPoint, program: &Program) {
        if let Some(entry) = self.entry(target, program) {
            self.set_target(jump, entry);
        }
    }

    fn translate(&mut self, point: ProgramPoint, program: &Program) -> Option<OpId> {
        if self.ops.len() > self.max_ops || !self.entries.has_room_for(point) {
            return None;
        }

        let id = program.code.function_at(point.pc);
        let function = program.code.functions[id.index()];
        let layout = WindowLayout::for_locals(function.locals);
        if !layout.has_room_above(point.depth as usize) {
            return None;
        }

        let entry = self.next_op();
        Block::translate(self, program, layout, point);

        // An operation sets up a frame through its window, which must hold all the locals.
        if point.pc == function.start && point.depth == 0 && layout.far_slots == 0 {
            self.call_targets[id.index()] = CallTarget {
                entry,
                locals: function.locals as Slot,
                frame_size: function.frame_size,
            };
        }
        Some(entry)
    }

    fn next_op(&self) -> OpId {
        OpId(self.ops.len() as u32)
    }

    fn push(&mut self, op: Op, origin: Origin) -> OpId {
        let id = self.next_op();
        self.ops.push(op);
        self.origins.push(origin);
        id
    }

    fn set_target(&mut self, jump: OpId, target: OpId) {
        if let Some(to) = self.ops[jump.index()].target_mut() {
            *to = target;
        }
    }
}

/// Where the slots of one function's frame are in its window.
#[derive(Clone, Copy)]
struct WindowLayout {
    /// How many of the frame's slots are below the window.
    far_slots: u32,
    /// The bottom of the operand stack.
    floor: usize,
}

impl WindowLayout {
    fn for_locals(locals: u32) -> Self {
        let floor = window_floor(locals);
        WindowLayout {
            far_slots: 1 + locals - u32::from(floor),
            floor: floor.into(),
        }
    }

    /// The slot that is `offset` above the frame's `this`, unless that is far.
    fn near_slot(self, offset: u32) -> Option<Slot> {
        Some(offset.checked_sub(self.far_slots)? as Slot)
    }

    /// The slot of the operand that has `position` others below it.
    fn operand_slot(self, position: usize) -> Slot {
        (self.floor + position) as Slot
    }

    /// Whether one more operand fits on a stack of this depth.
    fn has_room_above(self, depth: usize) -> bool {
        self.floor + depth < WINDOW_SLOTS
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::wickit::isa::Opcode;
    use crate::formats::wickit::module::{Constant, Module};

    /// A list of strings runs this way, since the first use of each stops its operation.
    #[test]
    fn resuming_after_every_instruction_takes_linear_room() {
        const PUSHES: u32 = 200;

        let push_string = [Opcode::Const as u8, 1];
        let mut code = push_string.repeat(PUSHES as usize);
        code.push(Opcode::Return as u8);
        let module = Module {
            constants: vec![Constant::String(Vec::new()), Constant::Function(code)],
            ..Module::default()
        };
        let program = Program::new(&module, None);

        let mut translation = Translation::new(&program, &Limits::default());
        for pc in 0..PUSHES {
            let point = ProgramPoint { pc, depth: pc };
            assert!(translation.entry(point, &program).is_some(), "at {pc}");
        }
        assert!(translation.ops.len() < 4 * PUSHES as usize);
    }
}
