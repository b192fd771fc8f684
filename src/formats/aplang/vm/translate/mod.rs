//! Translating a body to operations on frame slots, when it is first called.
//!
//! `blocks` splits the body, and finds the registers that matter at the start of each block. Each
//! block then goes through three passes. `lower` turns instructions into nodes, which read a value
//! where it already is. `simplify` drops the nodes that nothing needs, and merges neighbours.
//! `select` picks operations by type.

mod arithmetic;
mod blocks;
mod branch;
mod demand;
mod lower;
mod node;
mod select;
mod simplify;

use self::blocks::Blocks;
use self::demand::Demand;
use self::lower::Lowering;
use self::select::Selector;
use self::simplify::simplify;
use super::cache::MemberCache;
use super::load::{Body, InstructionId, Program};
use super::op::{Callable, Op, OpId, Slot};
use crate::formats::aplang::module::MemberId;
use crate::index::Index;
use crate::vm::{Divisor64, Limits};

/// What fills the list of operations past its end. It is never run.
const PADDING: Op = Op::ReturnNothing;

/// Where a plain run would be, if an operation traps or needs the machine.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin {
    pub instruction: InstructionId,
    /// The steps that have been paid for instructions after that one.
    pub steps_ahead: u32,
}

/// The operations of every body that has been called.
pub(super) struct Translation {
    /// They are padded to a length that is a power of two.
    pub ops: Vec<Op>,
    /// There is one for each operation.
    pub origins: Vec<Origin>,
    pub divisors: Vec<Divisor64>,
    /// What virtual calls have found.
    pub methods: MemberCache<Callable>,
    /// The slots of fields, for the classes in which they are not fixed.
    pub fields: MemberCache<u32>,
    /// The code of each member that is translated.
    callables: Vec<Option<Callable>>,
    /// Whether there is a step limit, so that code must pay for itself.
    is_metered: bool,
}

impl Translation {
    pub(super) fn new(program: &Program, limits: &Limits) -> Self {
        Translation {
            ops: vec![PADDING],
            origins: Vec::new(),
            divisors: Vec::new(),
            methods: MemberCache::new(),
            fields: MemberCache::new(),
            callables: vec![None; program.resolver.module.members.len()],
            is_metered: limits.steps.is_some(),
        }
    }

    /// Returns the code of a member, which is translated on first use. There is none for a frame
    /// with more places than a [`Slot`] can name.
    pub(super) fn callable(&mut self, program: &mut Program, member: MemberId) -> Option<Callable> {
        if let Some(known) = self.callables[member.index()] {
            return Some(known);
        }

        let body = program.body(member);
        let frame_size = Slot::try_from(body.frame_size).ok()?;
        let callable = Callable {
            entry: self.translate(program, body),
            frame_size,
        };
        self.callables[member.index()] = Some(callable);
        Some(callable)
    }

    /// Adds the operations of a body, and returns the first.
    #[cold]
    fn translate(&mut self, program: &Program, body: Body) -> OpId {
        let first = self.next_op();
        let blocks = Blocks::new(program, body);
        let mut lowering = Lowering::new(program, body, &blocks, self.is_metered);
        let mut demand = Demand::new(body);
        let mut kept = Vec::new();

        let mut starts = Vec::with_capacity(blocks.count());
        for block in blocks.ids() {
            starts.push(self.next_op());
            simplify(lowering.lower(block), &blocks, &mut demand, &mut kept);

            let mut selector = Selector::new(self, program, body, block);
            for node in &kept {
                selector.select(node);
            }
        }

        // Until here, the target of a jump is the number of a block.
        for op in self.ops_from(first) {
            op.retarget(|block| starts[block.index()]);
        }
        first
    }

    fn next_op(&self) -> OpId {
        OpId(self.origins.len() as u32)
    }

    fn push(&mut self, op: Op, origin: Origin) {
        let number = self.origins.len();
        if number == self.ops.len() {
            self.ops.resize(2 * number, PADDING);
        }
        self.ops[number] = op;
        self.origins.push(origin);
    }

    fn ops_from(&mut self, first: OpId) -> &mut [Op] {
        &mut self.ops[first.index()..self.origins.len()]
    }
}
