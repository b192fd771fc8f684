//! Translating instructions to the operations of the fast loop.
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

/// A whole program, as operations.
pub(super) struct Translation {
    pub ops: Vec<Op>,
    /// The origin of each operation.
    pub origins: Vec<Origin>,
    pub functions: Vec<Callee>,
}

impl Translation {
    pub(super) fn new(machine: &Machine) -> Self {
        let mut translation = Translation {
            ops: vec![Op::Halt],
            origins: vec![Origin::default()],
            functions: Vec::new(),
        };

        let counts_steps = machine.host.limits.steps.is_some();
        for (id, function) in machine.module.numbered_functions() {
            let body = Body::new(function, counts_steps);
            translation.functions.push(Callee {
                start: translation.ops.len() as OpIndex,
                frame_size: body.layout.size as u16,
            });

            let selector = Selector {
                module: machine.module,
                body: &body,
                unsigned: machine.unsigned,
            };
            Emitter::new(&mut translation, id, selector).emit_function();
        }

        // Calls held function numbers, since a callee may come after its caller.
        for callee in translation.ops.iter_mut().filter_map(Op::callee_mut) {
            *callee = translation.functions[callee.start as usize];
        }
        translation
    }
}
