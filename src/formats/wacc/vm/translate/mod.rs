//! Translating instructions to the operations of the fast loop, when a function is first called.
//!
//! Compilers emit long chains of loads, constants and stores. `simplify` removes most of them,
//! `select` chooses an operation for what is left, and `emit` lays the operations out, joining
//! those that `fuse` and `condition` know how to.

mod condition;
mod copies;
mod emit;
mod fuse;
mod node;
mod select;
mod simplify;

use self::emit::Emitter;
use self::select::Selector;
use self::simplify::Body;
use super::load::FrameLayout;
use super::machine::Machine;
use super::op::{Callee, Op, OpIndex};
use crate::debug_info::FunctionId;

/// The instruction that an operation stands for. Of several, it is the one that can trap.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    pub function: FunctionId,
    /// Its number in the function.
    pub instruction: u32,
    /// How many later instructions of its block are paid for already.
    pub prepaid_steps: u32,
}

/// The functions that have been called so far, as operations.
pub(super) struct Translation {
    pub ops: Vec<Op>,
    /// The origin of each operation.
    pub origins: Vec<Origin>,
    /// A function that is not yet translated starts at an [`Op::Stub`].
    pub functions: Vec<Callee>,
}

impl Translation {
    pub(super) fn new(machine: &Machine) -> Self {
        let mut translation = Translation {
            ops: vec![Op::Halt],
            origins: vec![Origin::default()],
            functions: Vec::new(),
        };

        for (id, function) in machine.module.numbered_functions() {
            translation.functions.push(Callee {
                start: translation.ops.len() as OpIndex,
                frame_size: FrameLayout::of(function).size as u16,
            });
            translation.ops.push(Op::Stub { function: id });
            translation.origins.push(Origin::default());
        }
        translation
    }

    /// Returns how to call a function, having translated it if need be.
    pub(super) fn callee(&mut self, id: FunctionId, machine: &Machine) -> Callee {
        let start = self.functions[id.index()].start;
        if let Op::Stub { .. } = self.ops[start as usize] {
            self.add_function(id, machine);
        }
        self.functions[id.index()]
    }

    fn add_function(&mut self, id: FunctionId, machine: &Machine) {
        let first_op = self.ops.len();
        self.functions[id.index()].start = first_op as OpIndex;

        let counts_steps = machine.host.limits.steps.is_some();
        let selector = Selector {
            module: machine.module,
            body: &Body::new(machine.function(id), counts_steps),
            unsigned: machine.unsigned,
        };
        Emitter::new(self, id, selector).emit_function();

        // So far, calls hold function numbers.
        for callee in self.ops[first_op..].iter_mut().filter_map(Op::callee_mut) {
            *callee = self.functions[callee.start as usize];
        }
    }
}
