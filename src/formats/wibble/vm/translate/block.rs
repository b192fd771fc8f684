//! Walking one run of stack code, and keeping track of where its values are.
//!
//! A push only notes where its value is, and the instruction that pops it reads it from there. At
//! joins, calls and allocations every value is written to its own place, so the machine can take
//! over and the collector sees the same roots.
//!
//! The last few instructions before a test or a return are translated again for each path that
//! leads to them. So a loop that tests at its top runs as one that tests at its bottom.

use super::{ProgramPoint, Translation};
use crate::formats::wibble::vm::load::{Action, InstructionId, LoadedInstruction, Loader};
use crate::formats::wibble::vm::op::{Move, Op, OpId, Origin, Payment, Slot, Value};
use crate::index::Index;

/// The most instructions that are translated again in place of a jump.
const MAX_COPIED: usize = 24;

/// Translates from a point up to a return, or to code that is translated already. Returns the first
/// operation.
pub(super) fn translate(out: &mut Translation, point: ProgramPoint, code: &Loader) -> OpId {
    let first = out.next_op();
    let mut translator = Translator {
        out,
        code,
        at: point.at,
        frame: vec![None; point.top.into()],
        block_start: first,
        fuel_op: None,
    };

    let mut continuation = Continuation::Join(point.at);
    while translator.advance(continuation) {
        continuation = match (continuation, translator.translate_current()) {
            // Both ways from an `if` end in a join, or else a loop would be copied for ever.
            (Continuation::Conditional, Continuation::Next) => {
                Continuation::Join(translator.at.plus(1))
            }
            (_, next) => next,
        };
    }
    first
}

/// Where translation goes on after an instruction.
#[derive(Clone, Copy)]
pub(super) enum Continuation {
    Next,
    /// The next instruction, which follows an `if` and is paid for with it.
    Conditional,
    /// The target of a jump, which may be copied.
    Jump(InstructionId),
    /// An instruction that other code can lead to as well, and that starts a block.
    Join(InstructionId),
    Done,
}

pub(super) struct Translator<'a, 'm> {
    pub out: &'a mut Translation,
    pub code: &'a Loader<'m>,
    /// The instruction that is being translated.
    pub at: InstructionId,
    /// For each word of the frame, where its value is if it has not been written yet.
    pub frame: Vec<Option<Value>>,
    /// Other code can jump to this operation, so those before it must stay as they are.
    block_start: OpId,
    /// The [`Op::Fuel`] that pays for the current instruction.
    fuel_op: Option<OpId>,
}

impl Translator<'_, '_> {
    /// Moves on to the next instruction to translate, and returns whether there is one.
    fn advance(&mut self, continuation: Continuation) -> bool {
        let next = self.at.plus(1);
        match continuation {
            Continuation::Done => false,
            Continuation::Join(at) => self.start_block(at),
            Continuation::Jump(at) => self.reach_join(at),
            Continuation::Next if self.code.instruction(next).is_join => self.reach_join(next),
            Continuation::Next => self.extend_block(next),
            Continuation::Conditional => {
                self.at = next;
                true
            }
        }
    }

    fn extend_block(&mut self, at: InstructionId) -> bool {
        self.at = at;
        self.charge_step();
        true
    }

    fn reach_join(&mut self, at: InstructionId) -> bool {
        if self.out.can_afford_copies(self.code) && self.is_near_branch(at) {
            self.extend_block(at)
        } else {
            self.start_block(at)
        }
    }

    /// Whether only a few instructions run from `at` up to an `if` or a return.
    fn is_near_branch(&self, mut at: InstructionId) -> bool {
        for _ in 0..MAX_COPIED {
            at = match self.code.instruction(at).action {
                Action::If | Action::Return(_) => return true,
                Action::Call(_) | Action::Break | Action::End => return false,
                Action::Jump(target) => target,
                _ => at.plus(1),
            };
        }
        false
    }

    /// Moves to a point that other code can jump to, and returns whether it needs translating.
    fn start_block(&mut self, at: InstructionId) -> bool {
        self.at = at;
        self.write_all();

        let point = self.point_at(at);
        if let Some(&to) = self.out.entries.get(&point) {
            self.emit(Op::Jump { to });
            return false;
        }
        if self.out.is_over_budget(self.code) {
            self.emit(Op::Yield);
            return false;
        }

        self.block_start = self.out.next_op();
        self.out.entries.insert(point, self.block_start);
        self.fuel_op = None;
        self.charge_step();
        true
    }

    fn translate_current(&mut self) -> Continuation {
        let instruction = *self.code.instruction(self.at);
        if self.fits(&instruction)
            && let Some(continuation) = self.select(&instruction)
        {
            return continuation;
        }
        self.hand_to_machine(&instruction)
    }

    /// Whether an instruction finds its operands and has room for its results, all in words that a
    /// [`Slot`] can name.
    fn fits(&self, instruction: &LoadedInstruction) -> bool {
        let top = self.frame.len();
        let pops = usize::from(instruction.pops);
        if top < usize::from(instruction.locals) + pops {
            return false;
        }

        let after = top - pops + usize::from(instruction.pushes);
        after <= instruction.frame_size() && top.max(after) <= Slot::MAX.into()
    }

    fn hand_to_machine(&mut self, instruction: &LoadedInstruction) -> Continuation {
        self.write_all();

        // Only for these is it certain what comes next, and with how deep a stack.
        let is_straight = matches!(instruction.action, Action::Native(_));
        let continues = is_straight && self.fits(instruction);
        self.emit(Op::Execute { continues });
        if !continues {
            return Continuation::Done;
        }

        let first = self.frame.len() - usize::from(instruction.pops);
        self.replace_with_results(first, instruction.pushes);

        // A native function spends fuel of its own, so what follows is paid for afterwards.
        self.fuel_op = None;
        Continuation::Next
    }

    /// Under a step limit, adds one step to what the current block pays.
    pub(super) fn charge_step(&mut self) {
        if !self.out.is_metered || self.code.instruction(self.at).action == Action::End {
            return;
        }

        let fuel_op = match self.fuel_op {
            Some(fuel_op) => fuel_op,
            None => self.emit(Op::Fuel(0)),
        };
        self.fuel_op = Some(fuel_op);
        if let Op::Fuel(steps) = &mut self.out.ops[fuel_op.index()] {
            *steps += 1;
        }
    }

    /// Instruction `at`, with the stack as deep as it is.
    pub(super) fn point_at(&self, at: InstructionId) -> ProgramPoint {
        let top = self.frame.len() as u16;
        ProgramPoint { at, top }
    }

    /// The slot that the next push takes.
    pub(super) fn free_slot(&self) -> Slot {
        self.frame.len() as Slot
    }

    pub(super) fn emit(&mut self, op: Op) -> OpId {
        let id = self.out.next_op();
        self.out.ops.push(op);
        self.out.origins.push(Origin {
            at: self.at,
            top: self.frame.len() as u16,
            unwritten: self.frame.last().copied().flatten(),
            payment: self.fuel_op.map(|fuel_op| Payment {
                fuel_op,
                steps_due: self.out.steps_of(fuel_op),
            }),
        });
        id
    }

    /// Emits a jump or a call, and leaves its target to be translated later.
    pub(super) fn emit_jump(&mut self, op: Op, target: ProgramPoint) {
        let id = self.emit(op);
        self.out.pending.push((id, target));
    }

    /// Emits the operation that `op` makes for a destination, and pushes its result.
    pub(super) fn emit_with_result(&mut self, op: impl FnOnce(Slot) -> Op) {
        self.emit(op(self.free_slot()));
        self.frame.push(None);
    }

    pub(super) fn emit_move(&mut self, dest: Slot, value: Value) {
        self.emit(match value {
            Value::Slot(a) => Op::Copy { dest, a },
            Value::Const(value) => Op::Set { dest, value },
        });
    }

    /// Takes back the last operation.
    pub(super) fn retract(&mut self) {
        self.out.ops.pop();
        self.out.origins.pop();
    }

    /// Writes the unwritten values that `wanted` picks, by their word and by where they are.
    pub(super) fn write_where(&mut self, wanted: impl Fn(usize, Value) -> bool) {
        for word in 0..self.frame.len() {
            if let Some(value) = self.frame[word]
                && wanted(word, value)
            {
                self.frame[word] = None;
                self.emit_move(word as Slot, value);
            }
        }
    }

    pub(super) fn write_all(&mut self) {
        self.write_where(|_, _| true);
    }

    /// Replaces the values from word `first` on with `count` that are in their own places.
    pub(super) fn replace_with_results(&mut self, first: usize, count: u8) {
        self.frame.truncate(first);
        self.frame.resize(first + usize::from(count), None);
    }

    /// Pushes a value without writing it.
    pub(super) fn push(&mut self, value: Value) {
        self.frame.push(Some(value));
    }

    /// The value `depth` places below the top.
    pub(super) fn peek(&self, depth: usize) -> Value {
        let word = self.frame.len() - 1 - depth;
        self.frame[word].unwrap_or(Value::Slot(word as Slot))
    }

    pub(super) fn pop(&mut self) -> Value {
        let value = self.peek(0);
        self.frame.pop();
        value
    }

    /// Pops a value that must be in some slot. A constant is first written to its own.
    pub(super) fn pop_slot(&mut self) -> Slot {
        match self.pop() {
            Value::Slot(slot) => slot,
            constant @ Value::Const(_) => {
                let slot = self.free_slot();
                self.emit_move(slot, constant);
                slot
            }
        }
    }

    /// The operations since the last one that other code can jump to. They may still be changed.
    pub(super) fn block(&mut self) -> &mut [Op] {
        &mut self.out.ops[self.block_start.index()..]
    }

    /// The last operation, if it wrote the value in `slot` and that value has been popped. Only the
    /// current instruction needs its result, so it may take the operation back and do its work.
    pub(super) fn producer_of(&mut self, slot: Slot) -> Option<Op> {
        let mut last = *self.block().last()?;
        let is_popped = slot >= self.free_slot();
        (is_popped && *last.dest_mut()? == slot).then_some(last)
    }

    /// Takes back up to `N` moves, for the next operation to make. Returns them in order, with
    /// [`Move::NONE`] for those that are lacking.
    pub(super) fn take_moves<const N: usize>(&mut self) -> [Move; N] {
        let mut moves = [Move::NONE; N];
        for place in moves.iter_mut().rev() {
            if let Some(last) = self.block().last().and_then(|op| op.as_move()) {
                *place = last;
                self.retract();
            }
        }
        moves
    }
}
