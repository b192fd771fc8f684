//! Laying out the operations of one function.
//!
//! A jump to a nearby test or return is replaced by a copy of the code up to there. So a loop that
//! tests at its top runs as one that tests at its bottom.

use super::condition::Condition;
use super::fuse::{self, Fusion};
use super::select::Selector;
use super::simplify::Body;
use super::{Origin, Translation};
use crate::debug_info::FunctionId;
use crate::formats::wacc::isa::Opcode;
use crate::formats::wacc::vm::op::{Op, OpIndex, Slot};

/// The most instructions that are copied in place of one jump.
const MAX_COPIED: usize = 24;

pub(super) struct Emitter<'a> {
    out: &'a mut Translation,
    function: FunctionId,
    body: &'a Body,
    selector: Selector<'a>,
    /// Jumps can go to this operation, so it cannot be joined with those before it.
    block_start: usize,
    /// How many more instructions may be copied, which keeps the function under twice its size.
    copy_budget: usize,
    /// Under a step limit, the first instruction that the blocks so far have not paid for.
    paid_until: usize,
}

impl<'a> Emitter<'a> {
    pub(super) fn new(
        out: &'a mut Translation,
        function: FunctionId,
        selector: Selector<'a>,
    ) -> Self {
        let body = selector.body;
        Emitter {
            block_start: out.ops.len(),
            // A copy would have to pay for its own blocks.
            copy_budget: if body.counts_steps {
                0
            } else {
                body.nodes.len()
            },
            paid_until: 0,
            out,
            function,
            body,
            selector,
        }
    }

    pub(super) fn emit_function(mut self) {
        let first_op = self.out.ops.len();
        self.emit_prologue();
        let op_of_instruction = self.emit_body();

        // Jumps held instruction numbers, since a target may come after its jump.
        let ops = &mut self.out.ops[first_op..];
        for target in ops.iter_mut().filter_map(Op::target_mut) {
            *target = op_of_instruction[*target as usize];
        }

        for index in 1..ops.len() {
            if let Some(fused) = fuse::loop_end(ops[index - 1], ops[index]) {
                ops[index - 1] = fused;
            }
        }
    }

    fn emit_prologue(&mut self) {
        let layout = self.body.layout;
        let steps = layout.clearing_steps() as u32;
        if self.body.counts_steps && steps > 0 {
            self.emit(Op::ChargeFrame { steps }, 0);
        }
        if self.body.needs_zeros() {
            let start = layout.first_variable as Slot;
            let end = layout.size as Slot;
            self.emit(Op::Clear { start, end }, 0);
        }
    }

    /// Returns the operation at which each block starts, by the number of its first instruction.
    /// The end of the code counts as a block.
    fn emit_body(&mut self) -> Vec<OpIndex> {
        let nodes = &self.body.nodes;
        let mut op_of_instruction = vec![0; nodes.len() + 1];
        for (index, node) in nodes.iter().enumerate() {
            if node.starts_block {
                self.block_start = self.out.ops.len();
                op_of_instruction[index] = self.block_start as OpIndex;
                if self.body.counts_steps {
                    let steps = self.body.block_length(index) as u32;
                    self.emit(Op::Charge { steps }, index);
                    self.paid_until = index + steps as usize;
                }
            }

            match node.opcode {
                Opcode::Jmp if self.is_second_way_of_branch(index) => {}
                Opcode::Jmp => self.emit_jump(index),
                Opcode::Jnz if self.is_second_way_of_branch(index + 1) => {
                    self.emit_branch(index, index + 2);
                }
                Opcode::Jnz => self.emit_branch(index, index + 1),
                _ => self.emit_instruction(index),
            }
        }

        op_of_instruction[nodes.len()] = self.out.ops.len() as OpIndex;
        self.emit(Op::EndOfCode, nodes.len());
        op_of_instruction
    }

    /// Whether instruction `index` is a `jmp` that only the `jnz` before it leads to. The two are
    /// translated as one, unless the step of the `jmp` has to be counted.
    fn is_second_way_of_branch(&self, index: usize) -> bool {
        let Some([.., branch, jump]) = self.body.nodes.get(..=index) else {
            return false;
        };
        let is_pair = branch.opcode == Opcode::Jnz && jump.opcode == Opcode::Jmp;
        is_pair && !jump.is_jump_target && !self.body.counts_steps
    }

    /// The instruction that a jump goes to.
    fn target_of(&self, index: usize) -> usize {
        self.body.nodes[index]
            .target()
            .expect("a jump has a target")
    }

    /// Emits the `jmp` at `index`, or a copy of the code that it leads to.
    fn emit_jump(&mut self, index: usize) {
        let target = self.target_of(index);
        let Some(path) = self.path_to_branch(target) else {
            let to = target as OpIndex;
            return self.emit(Op::Jump { to }, index);
        };

        self.copy_budget -= path.len();
        for copied in path {
            match self.body.nodes[copied].opcode {
                Opcode::Jmp => {}
                Opcode::Jnz => self.emit_branch(copied, index + 1),
                _ => self.emit_instruction(copied),
            }
        }
    }

    /// The instructions that run from `first` up to a `jnz` or a return, if there are few enough.
    fn path_to_branch(&self, first: usize) -> Option<Vec<usize>> {
        let mut path = Vec::new();
        let mut index = first;
        while path.len() < MAX_COPIED.min(self.copy_budget) {
            path.push(index);
            index = match self.body.nodes.get(index)?.opcode {
                Opcode::Jnz | Opcode::Ret | Opcode::Exit => return Some(path),
                Opcode::Jmp => self.target_of(index),
                _ => index + 1,
            };
        }
        None
    }

    /// Emits the `jnz` at `index`, in a place where the code of instruction `next` will follow.
    fn emit_branch(&mut self, index: usize, next: usize) {
        let mut condition = self.take_condition(index);
        let mut taken = self.target_of(index);
        let mut otherwise = index + 1;
        if self.is_second_way_of_branch(otherwise) {
            otherwise = self.target_of(otherwise);
        }

        // Where neither way follows, the likely one gets the first jump. A jump forward is more
        // often the way out of a loop than the way round it.
        let is_forward = taken > index;
        if otherwise != next && (taken == next || is_forward) {
            condition = condition.negated();
            std::mem::swap(&mut taken, &mut otherwise);
        }

        self.emit(condition.jump(taken as OpIndex), index);
        if otherwise != next {
            let to = otherwise as OpIndex;
            self.emit(Op::Jump { to }, index);
        }
    }

    /// Returns what the `jnz` at `index` tests, and takes back the operations that computed it.
    fn take_condition(&mut self, index: usize) -> Condition {
        let mut condition = Condition::not_zero(self.body.nodes[index].source_slot(0));
        while let Some(producer) = self.last_in_block()
            && let Some((unwritten, absorbed)) = condition.absorb(producer)
            && self.body.is_dead_after(index, unwritten)
        {
            self.retract();
            condition = absorbed;
        }
        condition
    }

    /// Emits an instruction that is no jump, joined with the operations before it if it can be.
    fn emit_instruction(&mut self, index: usize) {
        let node = &self.body.nodes[index];
        if node.is_removed {
            return;
        }
        for op in self.selector.pass_extra_arguments(node) {
            self.emit_in_sequence(op, index);
        }

        let mut op = self.selector.select(node);
        while let Some(producer) = self.last_in_block()
            && let Some(Fusion {
                op: fused,
                unwritten,
            }) = fuse::absorb(producer, op)
            && (node.dest == Some(unwritten) || self.body.is_dead_after(index, unwritten))
        {
            self.retract();
            op = fused;
        }
        self.emit_in_sequence(op, index);
    }

    fn emit_in_sequence(&mut self, mut op: Op, index: usize) {
        if let Some(last) = self.last_in_block()
            && let Some(both) = fuse::in_sequence(last, op)
        {
            self.retract();
            op = both;
        }
        self.emit(op, index);
    }

    fn emit(&mut self, op: Op, instruction: usize) {
        self.out.ops.push(op);
        self.out.origins.push(Origin {
            function: self.function,
            instruction: instruction as u32,
            prepaid_steps: self.paid_until.saturating_sub(instruction + 1) as u32,
        });
    }

    fn last_in_block(&self) -> Option<Op> {
        self.out.ops[self.block_start..].last().copied()
    }

    /// Takes back the last operation.
    fn retract(&mut self) {
        self.out.ops.pop();
        self.out.origins.pop();
    }
}
