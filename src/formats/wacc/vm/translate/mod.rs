//! Translating instructions to the operations of the fast loop.
//!
//! Compilers emit long chains of loads, constants and stores. `simplify` removes most of them,
//! `select` chooses an operation for what is left, and this file lays the operations out.

mod node;
mod select;
mod simplify;

use self::select::Selector;
use self::simplify::Body;
use super::machine::Machine;
use super::op::{Callee, Op, OpIndex, Slot};
use crate::debug_info::FunctionId;
use crate::formats::wacc::isa::Opcode;

/// The instruction that an operation stands for, or the first of several.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    pub function: FunctionId,
    /// Its number in the function.
    pub instruction: u32,
    /// How many later instructions of its block are paid for already.
    pub prepaid_steps: u32,
}

/// A whole program, as operations.
pub(super) struct Translation {
    pub ops: Vec<Op>,
    /// The origin of each operation.
    pub origins: Vec<Origin>,
    pub functions: Vec<Callee>,
    /// The slots that calls pass, one call after another.
    argument_slots: Vec<Slot>,
}

impl Translation {
    pub(super) fn new(machine: &Machine) -> Self {
        let mut translation = Translation {
            ops: vec![Op::Halt],
            origins: vec![Origin::default()],
            functions: Vec::new(),
            argument_slots: Vec::new(),
        };

        let counts_steps = machine.host.limits.steps.is_some();
        for (id, function) in machine.module.numbered_functions() {
            let body = Body::new(function, counts_steps);
            translation.add_function(id, &body, machine);
        }

        // Calls held function numbers, since a callee may come after its caller.
        for callee in translation.ops.iter_mut().filter_map(Op::callee_mut) {
            *callee = translation.functions[callee.start as usize];
        }
        translation
    }

    /// The slots that one call passes.
    #[inline(always)]
    pub(super) fn arguments(&self, first: u32, count: u8) -> &[Slot] {
        &self.argument_slots[first as usize..][..count.into()]
    }

    fn emit(&mut self, op: Op, function: FunctionId, instruction: usize) {
        self.ops.push(op);
        self.origins.push(Origin {
            function,
            instruction: instruction as u32,
            prepaid_steps: 0,
        });
    }

    fn add_function(&mut self, id: FunctionId, body: &Body, machine: &Machine) {
        let first_op = self.ops.len();
        self.functions.push(Callee {
            start: first_op as OpIndex,
            frame_size: body.layout.size as u16,
        });

        let steps = body.layout.clearing_steps() as u32;
        if body.counts_steps && steps > 0 {
            self.emit(Op::ChargeFrame { steps }, id, 0);
        }
        if body.needs_zeros() {
            let start = body.layout.first_variable as Slot;
            let end = body.layout.size as Slot;
            self.emit(Op::Clear { start, end }, id, 0);
        }
        let op_of_instruction = self.emit_body(id, body, machine);

        // Jumps held instruction numbers, since a target may come after its jump.
        let ops = &mut self.ops[first_op..];
        for target in ops.iter_mut().filter_map(Op::target_mut) {
            *target = op_of_instruction[*target as usize];
        }

        for index in 1..ops.len() {
            if let Some(fused) = ops[index - 1].fused_with_loop_test(ops[index]) {
                ops[index - 1] = fused;
            }
        }
    }

    /// Returns the operation at which each instruction starts, and then that for the code's end.
    fn emit_body(&mut self, id: FunctionId, body: &Body, machine: &Machine) -> Vec<OpIndex> {
        let nodes = &body.nodes;
        let selector = Selector {
            module: machine.module,
            body,
            unsigned: machine.unsigned,
        };

        let mut op_of_instruction = Vec::with_capacity(nodes.len() + 1);
        // An operation can stand for several instructions. This is the first that has none yet.
        let mut untranslated = 0;
        let mut paid_until = 0;
        for (index, node) in nodes.iter().enumerate() {
            op_of_instruction.push(self.ops.len() as OpIndex);
            if body.counts_steps && node.starts_block {
                let steps = body.block_length(index) as u32;
                self.emit(Op::Charge { steps }, id, index);
                paid_until = index + steps as usize;
            }
            if node.is_removed || index < untranslated {
                continue;
            }

            let (mut op, mut last) = match selector.select_pair(index) {
                Some(fused) => fused,
                None => (selector.select(node, &mut self.argument_slots), index),
            };
            if let Some(inverted) = invert_jump_over_jump(body, op, last) {
                op = inverted;
                last += 1;
            }
            self.emit(op, id, index);
            if let Some(origin) = self.origins.last_mut() {
                origin.prepaid_steps = paid_until.saturating_sub(index + 1) as u32;
            }
            untranslated = last + 1;
        }

        op_of_instruction.push(self.ops.len() as OpIndex);
        self.emit(Op::EndOfCode, id, nodes.len());
        op_of_instruction
    }
}

/// Returns one jump for `jnz over; jmp away; over:`, where `op` stands for the `jnz` at `index`.
fn invert_jump_over_jump(body: &Body, op: Op, index: usize) -> Option<Op> {
    let next = body.nodes.get(index + 1)?;
    let jumps_over_next = body.nodes[index].target() == Some(index + 2);

    // The `jmp` must stay if another jump goes to it, or if its step has to be counted.
    let next_can_go = next.opcode == Opcode::Jmp && !next.is_jump_target && !body.counts_steps;
    if !jumps_over_next || !next_can_go {
        return None;
    }
    op.inverted(next.target()? as OpIndex)
}
