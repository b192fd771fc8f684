//! Removing moves and constants from a function, by copy propagation and dead-store elimination.
//!
//! Under a step limit, the plain interpreter may take over at the start of any block. Nothing is
//! then carried from one block into the next, so every slot that it needs holds the right value.

use super::copies::propagate_copies;
use super::node::{Node, Value};
use crate::formats::wacc::isa::Opcode;
use crate::formats::wacc::module::Function;
use crate::formats::wacc::vm::load::{FrameLayout, LINK_WORDS, load};
use crate::formats::wacc::vm::op::Slot;

/// Liveness analysis gives up after this many passes, and takes everything as live.
const MAX_PASSES: usize = 16;

/// A set of slots, as bits. The low half is for the first registers, and the high half for the
/// first arguments and variables. Slots beyond those have no bit, and count as always live.
type SlotSet = u64;
const SLOTS_PER_HALF: usize = 32;

/// One function, simplified.
pub(super) struct Body {
    pub nodes: Vec<Node>,
    pub layout: FrameLayout,
    /// Whether there is a step limit, so that each block must pay for its steps.
    pub counts_steps: bool,
    /// For each node, the slots whose values are needed after it.
    live_after: Vec<SlotSet>,
    live_at_entry: SlotSet,
}

impl Body {
    pub(super) fn new(function: &Function, counts_steps: bool) -> Self {
        let layout = FrameLayout::of(function);
        let nodes: Vec<_> = load(function)
            .iter()
            .map(|instruction| Node::new(instruction, layout))
            .collect();
        let mut body = Body {
            live_after: vec![0; nodes.len()],
            live_at_entry: 0,
            nodes,
            layout,
            counts_steps,
        };

        body.find_blocks();
        body.find_live_slots();
        body.write_results_in_place();
        if !counts_steps {
            body.propagate_fixed_slots();
        }
        propagate_copies(&mut body.nodes, counts_steps);

        // Most copies have lost their readers by now.
        body.find_live_slots();
        body.remove_dead_moves();
        body
    }

    /// The number of instructions in the block that starts at `first`.
    pub(super) fn block_length(&self, first: usize) -> usize {
        let rest = self.nodes[first + 1..].iter();
        1 + rest.take_while(|node| !node.starts_block).count()
    }

    /// Whether nothing reads the value that `slot` has after node `index`.
    pub(super) fn is_dead_after(&self, index: usize, slot: Slot) -> bool {
        self.is_absent(slot, self.live_after[index])
    }

    /// Whether a variable or register may be read before it is written.
    pub(super) fn needs_zeros(&self) -> bool {
        let mut slots = self.layout.first_variable..self.layout.size;
        slots.any(|slot| !self.is_absent(slot as Slot, self.live_at_entry))
    }

    /// The bit of a slot in a [`SlotSet`], or 0 if it has none.
    fn bit(&self, slot: Slot) -> SlotSet {
        let slot = usize::from(slot);
        let (first_bit, number) = match slot.checked_sub(self.layout.first_register) {
            Some(register) => (0, register),
            None => (SLOTS_PER_HALF, slot - LINK_WORDS),
        };
        if number < SLOTS_PER_HALF {
            1 << (first_bit + number)
        } else {
            0
        }
    }

    /// Whether `slot` is known not to be in `set`, which is never so for one that has no bit.
    fn is_absent(&self, slot: Slot, set: SlotSet) -> bool {
        self.bit(slot) & !set != 0
    }

    fn find_blocks(&mut self) {
        let mut after_block_end = true;
        for index in 0..self.nodes.len() {
            let node = &mut self.nodes[index];
            node.starts_block |= after_block_end;
            after_block_end = node.opcode.ends_flow()
                || node.opcode == Opcode::Jnz
                || (self.counts_steps && node.has_variable_cost());

            // A jump to the end of the code has no node to mark.
            if let Some(number) = node.target()
                && let Some(target) = self.nodes.get_mut(number)
            {
                target.starts_block = true;
                target.is_jump_target = true;
                target.starts_loop |= number <= index;
            }
        }
    }

    fn is_dead_move(&self, index: usize) -> bool {
        let node = &self.nodes[index];
        match (node.opcode, node.dest) {
            (Opcode::Mov, Some(dest)) => {
                self.is_dead_after(index, dest) || node.sources[0] == Value::Slot(dest)
            }
            _ => false,
        }
    }

    /// Goes backward over the code until the sets of live slots stop growing.
    fn find_live_slots(&mut self) {
        // The last entry is for the end of the code, where nothing is live.
        let mut live_before = vec![0; self.nodes.len() + 1];
        for _ in 0..MAX_PASSES {
            let mut changed = false;
            for index in (0..self.nodes.len()).rev() {
                let node = &self.nodes[index];
                let mut live = 0;
                if !node.opcode.ends_flow() {
                    live |= live_before[index + 1];
                }
                if let Some(target) = node.target() {
                    live |= live_before[target];
                }
                self.live_after[index] = live;

                let live = self.live_before(index);
                changed |= live_before[index] != live;
                live_before[index] = live;
            }

            if !changed {
                self.live_at_entry = live_before[0];
                return;
            }
        }

        self.live_at_entry = SlotSet::MAX;
        self.live_after.fill(SlotSet::MAX);
    }

    /// The slots that are live before a node, given those that are live after it.
    fn live_before(&self, index: usize) -> SlotSet {
        let node = &self.nodes[index];
        let mut live = self.live_after[index];

        // A move that will not run reads nothing, so a whole chain of them can go at once.
        if node.is_removed || self.is_dead_move(index) {
            return live;
        }

        if let Some(dest) = node.dest {
            live &= !self.bit(dest);
        }
        for slot in node.slots_read() {
            live |= self.bit(slot);
        }
        live
    }

    /// Turns `add r0, a, b; stvar r0, x` into `add x, a, b`.
    fn write_results_in_place(&mut self) {
        for index in 1..self.nodes.len() {
            let producer = &self.nodes[index - 1];
            let next = &self.nodes[index];
            let Some(temporary) = producer.dest else {
                continue;
            };

            let only_moves_result = next.opcode == Opcode::Mov
                && next.sources[0] == Value::Slot(temporary)
                && self.is_dead_after(index, temporary);
            if only_moves_result && !producer.is_removed && !next.starts_block {
                self.nodes[index - 1].dest = next.dest;
                self.nodes[index].is_removed = true;
            }
        }
    }

    /// Puts a constant in place of each slot that is written only once, with that constant, and is
    /// never read before. Such a slot has one value in every block.
    fn propagate_fixed_slots(&mut self) {
        let mut written: SlotSet = 0;
        let mut varying = self.live_at_entry;
        let mut constants = [0; SlotSet::BITS as usize];
        for node in self.nodes.iter().filter(|node| !node.is_removed) {
            let bit = node.dest.map_or(0, |dest| self.bit(dest));
            match (node.opcode, node.sources.first()) {
                (Opcode::Mov, Some(&Value::Constant(constant))) if bit & !written != 0 => {
                    constants[bit.ilog2() as usize] = constant;
                }
                _ => varying |= bit,
            }
            written |= bit;
        }

        let fixed = written & !varying;
        for index in 0..self.nodes.len() {
            for position in (0..self.nodes[index].sources.len()).rev() {
                let node = &self.nodes[index];
                if let Value::Slot(slot) = node.sources[position]
                    && let Some(number) = (self.bit(slot) & fixed).checked_ilog2()
                    && node.takes_constant(position)
                {
                    self.nodes[index].sources[position] =
                        Value::Constant(constants[number as usize]);
                }
            }
        }
    }

    fn remove_dead_moves(&mut self) {
        for index in 0..self.nodes.len() {
            if self.is_dead_move(index) {
                self.nodes[index].is_removed = true;
            }
        }
    }
}
