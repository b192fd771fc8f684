//! Translating one block: following its instructions, and keeping count of their steps.
//!
//! A block follows `goto`, and one side of each conditional jump. It ends at a call, at a return,
//! or where it meets code that is translated already.
//!
//! A checkpoint is a point at which the frame is as the plain interpreter would have it. An
//! operation that stops goes back to the last one. So between two checkpoints, only the last
//! operation may change a local, a static property or the heap.

use super::operands::Operand;
use super::{Translation, WindowLayout, lookahead};
use crate::formats::wickit::vm::action::Action;
use crate::formats::wickit::vm::load::Program;
use crate::formats::wickit::vm::op::{Op, OpId, Origin, ProgramPoint, Slot};
use crate::formats::wickit::vm::value::{Key, Value};
use crate::index::Index;

/// A block ends after about this many instructions, so little is translated that is never run.
const MAX_STEPS: u16 = 256;

/// A statement gets an entry if the last is this many instructions back. Code that is translated
/// after an operation has stopped then soon meets one, and does not repeat the whole block.
const STEPS_BETWEEN_ENTRIES: u16 = 24;

/// An instruction that has been translated this many times gets an entry in its next copy. Each
/// operation that stops in a long expression would otherwise have all the rest translated again,
/// until no room was left for the code that matters.
const MAX_COPIES_WITHOUT_ENTRY: u8 = 2;

/// Whether a block goes on after an instruction.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Flow {
    Continues,
    Ends,
}

#[derive(Clone, Copy, Default)]
struct Checkpoint {
    point: ProgramPoint,
    unwritten: Option<Slot>,
    /// How many instructions of the block come before it.
    step: u16,
}

/// Instructions that are paid for together. Nothing jumps into or out of the middle of them.
#[derive(Clone, Copy)]
struct Segment {
    fuel: OpId,
    first_step: u16,
}

/// What is known since the last entry. A jump to the next one must not find any of it assumed.
#[derive(Default)]
pub(super) struct SinceEntry {
    first_op: OpId,
    first_step: u16,
    /// The highest number of an instruction so far.
    pub furthest_pc: u32,
    /// Whether an operation has found that there is a `this`.
    pub has_this: bool,
    /// Whether code that has a translation was translated again.
    has_repeated: bool,
}

pub(super) struct Block<'a> {
    out: &'a mut Translation,
    pub program: &'a Program<'a>,
    pub layout: WindowLayout,
    /// The number of the next instruction.
    pub pc: u32,
    pub stack: Vec<Operand>,
    /// The property of the bottom operand that the coming `invoke` calls. It is not yet read.
    pub method: Option<Key>,
    pub since_entry: SinceEntry,
    /// How many instructions the block has passed.
    steps: u16,
    /// Until the block has passed this many, it goes through entries without joining them.
    repeats_until: u16,
    /// Whether the next point follows a conditional jump, as the body of a loop does.
    follows_branch: bool,
    checkpoint: Checkpoint,
    segment: Option<Segment>,
    /// The jumps, with the points that they go to.
    jumps: Vec<(OpId, ProgramPoint)>,
}

impl<'a> Block<'a> {
    /// Adds the operations and the entry for `start` to `out`.
    pub(super) fn translate(
        out: &'a mut Translation,
        program: &'a Program<'a>,
        layout: WindowLayout,
        start: ProgramPoint,
    ) {
        let positions = 0..start.depth as usize;
        let stack = positions.map(|position| Operand::Slot(layout.operand_slot(position)));
        let mut block = Block {
            out,
            program,
            layout,
            pc: start.pc,
            stack: stack.collect(),
            method: None,
            since_entry: SinceEntry::default(),
            steps: 0,
            repeats_until: 0,
            follows_branch: false,
            checkpoint: Checkpoint::default(),
            segment: None,
            jumps: Vec::new(),
        };

        block.add_entry();
        while block.advance() == Flow::Continues {}
        block.end_segment();
        block.link_jumps();
    }

    fn advance(&mut self) -> Flow {
        if self.steps >= MAX_STEPS && self.method.is_none() {
            self.flush();
            return self.jump_to_next();
        }
        if self.is_flushed_below(0) && self.arrive() == Flow::Ends {
            return Flow::Ends;
        }

        let action = self.take_action();
        let depth = self.stack.len();
        if depth < action.pops() || !self.layout.has_room_above(depth) {
            return self.interpret();
        }
        self.translate_action(action)
    }

    fn translate_action(&mut self, action: Action) -> Flow {
        match action {
            Action::Nop => {}
            Action::Push(tag, bits) => self.push_constant(Value::new(tag, bits as u64)),
            Action::Literal(id) => self.push_literal(id),
            Action::Static(id) => self.stack.push(Operand::Static(id)),
            Action::This => self.push_this(),
            Action::Dup => self.stack.extend_from_within(self.stack.len() - 1..),
            Action::Load(local) => self.load(local),
            Action::Store(local) => self.store(local),

            Action::Unary(operator) => self.unary(operator),
            Action::Binary(operator) => self.binary(operator),
            Action::Same { negated } => self.same(negated),

            Action::New => self.new_object(),
            Action::Get(key) => self.get_property(key),
            Action::Set(key) => self.set_property(key),
            Action::Satisfies(ty) => self.satisfies(ty),
            Action::CheckType(ty) => self.check_type(ty),

            Action::Goto(target) => self.pc = target,
            Action::GotoIf(target) => self.branch_on_top(Op::JumpBool, target, false),
            Action::GotoIfTruthy(target) => self.branch_on_top(Op::JumpTruthy, target, false),
            Action::GotoIfNull { negated, target } => {
                self.branch_on_top(Op::JumpNull, target, negated);
            }

            Action::Invoke => return self.invoke(),
            Action::Construct(path) => return self.construct(path),
            Action::Return => return self.return_nothing(),
            Action::ReturnValue => return self.return_value(),
        }
        Flow::Continues
    }

    /// Deals with a point at which every operand is in its slot, so that code can meet there.
    fn arrive(&mut self) -> Flow {
        let skipped = lookahead::skip_constant_code(self.program, self.pc);
        self.pc = skipped.pc;
        self.steps += skipped.steps;
        self.set_checkpoint(None);

        let is_at_own_entry = self.steps == self.since_entry.first_step;
        if is_at_own_entry || self.steps < self.repeats_until {
            return Flow::Continues;
        }
        if self.out.entries.get(self.point()).is_some() {
            return self.repeat_or_join();
        }

        let distance = self.steps - self.since_entry.first_step;
        let is_due = self.stack.is_empty() && distance >= STEPS_BETWEEN_ENTRIES;
        let is_wanted = self.follows_branch || self.program.code.is_target[self.pc as usize];
        let is_often_copied = self.out.copies[self.pc as usize] >= MAX_COPIES_WITHOUT_ENTRY;
        if (is_due || is_wanted || is_often_copied) && self.out.entries.has_room_for(self.point()) {
            self.add_entry();
        }
        Flow::Continues
    }

    /// Goes on into code that has a translation. If that soon branches, it is translated again,
    /// which saves the jump to it. A loop with its test at the top gets one at the bottom this way.
    fn repeat_or_join(&mut self) -> Flow {
        if !self.since_entry.has_repeated
            && let Some(steps) = lookahead::steps_to_branch(self.program, self.pc)
        {
            self.since_entry.has_repeated = true;
            self.repeats_until = self.steps + steps;
            return Flow::Continues;
        }
        self.jump_to_next()
    }

    fn add_entry(&mut self) {
        let first_op = self.begin_segment();
        self.out.entries.insert(self.point(), first_op);
        self.follows_branch = false;
        self.since_entry = SinceEntry {
            first_op,
            first_step: self.steps,
            ..SinceEntry::default()
        };
    }

    /// Goes on at `pc`, after a conditional jump that is not taken.
    pub(super) fn continue_after_branch(&mut self, pc: u32) {
        self.pc = pc;
        self.repeats_until = 0;
        self.follows_branch = true;
        self.begin_segment();
    }

    /// Returns the next instruction, and moves past it.
    pub(super) fn take_action(&mut self) -> Action {
        let action = self.program.code.actions[self.pc as usize];
        let copies = &mut self.out.copies[self.pc as usize];
        *copies = copies.saturating_add(1);

        self.since_entry.furthest_pc = self.since_entry.furthest_pc.max(self.pc);
        self.pc += 1;
        self.steps += 1;
        action
    }

    fn point(&self) -> ProgramPoint {
        ProgramPoint {
            pc: self.pc,
            depth: self.stack.len() as u32,
        }
    }

    /// Makes the next instruction a checkpoint. Every operand must be in its own slot, except that
    /// the top one may be in `unwritten`.
    pub(super) fn set_checkpoint(&mut self, unwritten: Option<Slot>) {
        self.checkpoint = Checkpoint {
            point: self.point(),
            unwritten,
            step: self.steps,
        };
    }

    pub(super) fn is_metered(&self) -> bool {
        self.out.is_metered
    }

    /// Starts paying anew, and returns the first operation of what follows.
    fn begin_segment(&mut self) -> OpId {
        self.set_checkpoint(None);
        if !self.is_metered() {
            return self.out.next_op();
        }
        if let Some(segment) = self.segment
            && segment.first_step == self.steps
        {
            return segment.fuel;
        }

        self.end_segment();
        let fuel = self.emit(Op::Fuel(0));
        self.segment = Some(Segment {
            fuel,
            first_step: self.steps,
        });
        fuel
    }

    /// Fills in the price of the current segment, and what each of its operations must give back.
    fn end_segment(&mut self) {
        let Some(Segment { fuel, first_step }) = self.segment.take() else {
            return;
        };
        self.out.ops[fuel.index()] = Op::Fuel((self.steps - first_step).into());
        for origin in &mut self.out.origins[fuel.index() + 1..] {
            origin.prepaid = self.steps - origin.step;
        }
    }

    pub(super) fn emit(&mut self, op: Op) -> OpId {
        let origin = Origin {
            point: self.checkpoint.point,
            unwritten: self.checkpoint.unwritten,
            step: self.checkpoint.step,
            steps_to_run: self.steps - self.checkpoint.step,
            prepaid: 0,
        };
        self.out.push(op, origin)
    }

    /// The last operation, if it is sure to run just before the next, so that it may be changed.
    pub(super) fn last_op(&mut self) -> Option<&mut Op> {
        self.out.ops[self.since_entry.first_op.index()..].last_mut()
    }

    /// Leaves the current instruction to the machine.
    pub(super) fn interpret(&mut self) -> Flow {
        self.emit(Op::Interpret);
        Flow::Ends
    }

    /// Emits `jump`, whose target is to be instruction `pc`. Every operand must be in its slot.
    pub(super) fn emit_jump(&mut self, jump: Op, pc: u32) {
        let id = self.emit(jump);
        self.jumps.push((id, ProgramPoint { pc, ..self.point() }));
    }

    /// Like [`Self::emit_jump`], but it goes before the last operation.
    pub(super) fn insert_jump(&mut self, jump: Op, pc: u32) {
        let last = self.out.ops.len() - 1;
        let id = self.emit(jump);
        self.out.ops.swap(last, id.index());
        self.out.origins.swap(last, id.index());
        self.jumps
            .push((OpId(last as u32), ProgramPoint { pc, ..self.point() }));
    }

    fn jump_to_next(&mut self) -> Flow {
        self.emit_jump(Op::Jump(OpId::NONE), self.pc);
        Flow::Ends
    }

    fn link_jumps(self) {
        for (jump, point) in self.jumps {
            let target = self.out.entries.get(point).unwrap_or_else(|| {
                let origin = Origin {
                    point,
                    ..Origin::default()
                };
                self.out.push(Op::Untranslated { jump }, origin)
            });
            self.out.set_target(jump, target);
        }
    }
}
