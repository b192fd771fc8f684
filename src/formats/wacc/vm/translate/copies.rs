//! Copy propagation: making each instruction read from where a value came, rather than from a copy
//! of it.

use std::collections::hash_map::Entry;

use super::node::{Node, Value};
use crate::collections::HashMap;
use crate::formats::wacc::isa::Opcode;
use crate::formats::wacc::vm::op::Slot;

/// Only this many copies are remembered, which keeps the pass linear.
const MAX_COPIES: usize = 16;

/// A slot that is known to hold the same as `original`.
#[derive(Clone, Copy, PartialEq)]
struct KnownCopy {
    slot: Slot,
    original: Value,
}

/// The copies that hold at one point of the code. The newest comes first.
#[derive(Clone, Default)]
struct Copies(Vec<KnownCopy>);

/// Goes forward over the code once. With `within_blocks`, nothing is carried from one block into
/// the next.
pub(super) fn propagate_copies(nodes: &mut [Node], within_blocks: bool) {
    let mut copies = Copies::default();
    // What holds at all the jumps so far to each instruction ahead.
    let mut at_targets: HashMap<usize, Copies> = HashMap::default();
    let mut falls_through = true;

    for (index, node) in nodes.iter_mut().enumerate() {
        if node.starts_block {
            let at_jumps = at_targets.remove(&index);
            match (at_jumps, falls_through) {
                // The jumps back to a loop's start have not been seen yet.
                _ if within_blocks || node.starts_loop => copies.0.clear(),
                (Some(at_jumps), true) => copies.keep_common(&at_jumps),
                (Some(at_jumps), false) => copies = at_jumps,
                (None, true) => {}
                (None, false) => copies.0.clear(),
            }
        }

        falls_through = !node.opcode.ends_flow();
        if !node.is_removed {
            copies.replace_sources(node);
            copies.note_write(node);
        }

        if let Some(target) = node.target()
            && target > index
        {
            match at_targets.entry(target) {
                Entry::Occupied(earlier) => earlier.into_mut().keep_common(&copies),
                Entry::Vacant(first) => {
                    first.insert(copies.clone());
                }
            }
        }
    }
}

impl Copies {
    fn keep_common(&mut self, other: &Copies) {
        self.0.retain(|copy| other.0.contains(copy));
    }

    fn replace_sources(&self, node: &mut Node) {
        // Where only one source can be a constant, going backward gives that to the last, which is
        // where operations take theirs.
        for position in (0..node.sources.len()).rev() {
            let source = node.sources[position];
            let Some(copy) = self.0.iter().find(|copy| Value::Slot(copy.slot) == source) else {
                continue;
            };
            if matches!(copy.original, Value::Slot(_)) || node.takes_constant(position) {
                node.sources[position] = copy.original;
            }
        }
    }

    fn note_write(&mut self, node: &Node) {
        let Some(slot) = node.dest else { return };

        // Writing a slot ends every copy to it and from it.
        self.0
            .retain(|copy| copy.slot != slot && copy.original != Value::Slot(slot));
        if node.opcode == Opcode::Mov {
            let original = node.sources[0];
            self.0.insert(0, KnownCopy { slot, original });
            self.0.truncate(MAX_COPIES);
        }
    }
}
