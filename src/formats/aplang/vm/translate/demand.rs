//! Which slots hold values that are still needed, on a walk backwards through a block.
//!
//! A stack can be very deep, so a point that needs all of it is noted once and not for each slot.
//! Times count the events of the walk, and so a later time is earlier in the code.

use super::blocks::{BlockId, Blocks};
use super::node::{Node, Operand, Work};
use crate::formats::aplang::isa::Register;
use crate::formats::aplang::verify::RegisterSet;
use crate::formats::aplang::vm::load::Body;
use crate::formats::aplang::vm::op::Slot;

/// The next node that names a slot.
#[derive(Clone, Copy, Default)]
struct Access {
    time: usize,
    is_read: bool,
}

/// The next point that needs slots without naming them.
#[derive(Clone, Copy, Default)]
struct Barrier {
    time: usize,
    /// It needs the slots below this one.
    end: Slot,
}

pub(super) struct Demand {
    first_stack_slot: Slot,
    time: usize,
    accesses: Vec<Access>,
    /// Where the block is left. Accesses from before its time belong to other blocks.
    exit: Barrier,
    /// Of the registers, the exit needs only these.
    live_at_exit: RegisterSet,
    /// Where the plain interpreter may take over.
    fuel: Barrier,
    /// Where the collector may run. It needs only objects.
    collection: Barrier,
}

impl Demand {
    pub(super) fn new(body: Body) -> Self {
        Demand {
            first_stack_slot: body.registers as Slot,
            time: 0,
            accesses: vec![Access::default(); body.frame_size],
            exit: Barrier::default(),
            live_at_exit: RegisterSet::default(),
            fuel: Barrier::default(),
            collection: Barrier::default(),
        }
    }

    /// Starts at the end of a block whose last node does `exit`.
    pub(super) fn start_block(&mut self, exit: Work, blocks: &Blocks) {
        self.exit = self.barrier(0);
        self.fuel = self.exit;
        self.collection = self.exit;
        self.live_at_exit = RegisterSet::default();

        match exit {
            Work::Jump(target) => self.add_successor(target, blocks),
            Work::Branch(_, _, targets) => {
                self.add_successor(targets.if_true, blocks);
                self.add_successor(targets.if_false, blocks);
            }
            _ => {}
        }
    }

    fn add_successor(&mut self, id: BlockId, blocks: &Blocks) {
        let block = blocks.get(id);
        self.exit.end = block.top;
        self.live_at_exit = self.live_at_exit.union(block.live);
    }

    /// Moves to before `node`.
    pub(super) fn pass(&mut self, node: &Node) {
        if let Some(result) = node.result {
            self.time += 1;
            self.accesses[usize::from(result)] = Access {
                time: self.time,
                is_read: false,
            };
        }

        for operand in [node.a, node.b] {
            if let Operand::Slot(slot) = operand {
                self.read(slot);
            }
        }
        match node.work {
            Work::Call { arguments, top, .. } => {
                for slot in arguments + 1..top {
                    self.read(slot);
                }
            }
            Work::Fuel { top, .. } => self.fuel = self.barrier(top),
            _ => {}
        }

        if let Some(end) = node.work.roots_end() {
            self.collection = self.barrier(end);
        }
    }

    /// Whether the value that `node` gives is needed, if it is in its slot at this point.
    pub(super) fn needs_result_of(&self, node: &Node) -> bool {
        let Some(slot) = node.result else {
            return false;
        };
        let access = self.accesses[usize::from(slot)];
        if access.is_read && access.time > self.exit.time {
            return true;
        }

        // Only the nearest barrier of a sort counts. An entry that it leaves out has been popped,
        // and its slot is written again before a further barrier includes it.
        let reaches = |barrier: Barrier| barrier.time > access.time && slot < barrier.end;
        let is_live = slot >= self.first_stack_slot || self.live_at_exit.contains(slot as Register);
        (is_live && reaches(self.exit))
            || reaches(self.fuel)
            || (node.gives_object && reaches(self.collection))
    }

    fn read(&mut self, slot: Slot) {
        self.time += 1;
        self.accesses[usize::from(slot)] = Access {
            time: self.time,
            is_read: true,
        };
    }

    fn barrier(&mut self, end: Slot) -> Barrier {
        self.time += 1;
        Barrier {
            time: self.time,
            end,
        }
    }
}
