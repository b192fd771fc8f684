//! Translating stack code to operations, as a run reaches it.
//!
//! Code is translated for one depth of the stack. The format lets paths disagree on that, and then
//! there are several versions, up to a budget.

mod arithmetic;
mod block;
mod call;
mod condition;
mod select;

use self::block::translate;
use super::callables::Callables;
use super::load::{InstructionId, Loader};
use super::op::{Op, OpId, Origin};
use crate::collections::HashMap;
use crate::formats::wibble::dialect::Dialect;
use crate::index::Index;
use crate::vm::Limits;

/// Translation stops once there are this many operations for each loaded instruction, and the
/// spare ones.
const OPS_PER_INSTRUCTION: usize = 6;
const SPARE_OPS: usize = 4096;

/// An instruction, with one depth of the stack before it.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct ProgramPoint {
    pub at: InstructionId,
    /// The end of the stack, counted from the start of the frame.
    pub top: u16,
}

pub(super) struct Translation {
    pub ops: Vec<Op>,
    /// There is one for each of `ops`.
    pub origins: Vec<Origin>,
    pub callables: Callables,
    /// The first operation of each point at which translated code can be entered.
    entries: HashMap<ProgramPoint, OpId>,
    /// Jumps and calls whose targets are still to be translated.
    pending: Vec<(OpId, ProgramPoint)>,
    /// Whether there is a step limit, so that code must pay for itself.
    is_metered: bool,
    dialect: Dialect,
}

impl Translation {
    pub(super) fn new(limits: &Limits, dialect: Dialect) -> Self {
        Translation {
            ops: Vec::new(),
            origins: Vec::new(),
            callables: Callables::new(dialect),
            entries: HashMap::default(),
            pending: Vec::new(),
            is_metered: limits.steps.is_some(),
            dialect,
        }
    }

    /// Returns the first operation for a point, having translated all that it leads to. Returns
    /// `None` for a new point once the budget is used up.
    pub(super) fn entry(&mut self, point: ProgramPoint, code: &Loader) -> Option<OpId> {
        if let Some(&known) = self.entries.get(&point) {
            return Some(known);
        }
        if self.is_over_budget(code) {
            return None;
        }

        let entry = translate(self, point, code);
        while let Some((jump, target)) = self.pending.pop() {
            let target = match self.entries.get(&target) {
                Some(&known) => known,
                None => translate(self, target, code),
            };
            if let Some(to) = self.ops[jump.index()].target_mut() {
                *to = target;
            }
        }
        Some(entry)
    }

    /// Lets the call before `resume`, if its count of results was unknown, go on at `entry`
    /// whenever it returns `count` values.
    pub(super) fn link_return(&mut self, resume: OpId, count: usize, entry: OpId) {
        let [.., call, after_call @ Op::Unlinked] = &mut self.ops[..=resume.index()] else {
            return;
        };
        match call {
            Op::Call1 { site, .. } | Op::Call2 { site, .. } | Op::Call3 { site, .. } => {
                site.results = count as u16;
            }
            Op::CallValue { site, resume, .. } => {
                site.results = count as u16;
                *resume = entry;
            }
            _ => return,
        }
        *after_call = Op::Jump { to: entry };
    }

    /// How many operations there may be.
    fn budget(code: &Loader) -> usize {
        OPS_PER_INSTRUCTION * code.instructions.len() + SPARE_OPS
    }

    /// Returns the steps that `op` pays for.
    fn steps_of(&self, op: OpId) -> u32 {
        match self.ops[op.index()] {
            Op::Fuel(steps) => steps,
            _ => 0,
        }
    }

    /// Returns how many instructions after that of `op` are paid for already when it runs.
    pub(super) fn prepaid_steps(&self, op: OpId) -> u32 {
        match self.origins[op.index()].payment {
            Some(payment) => self.steps_of(payment.fuel_op) - payment.steps_due,
            None => 0,
        }
    }

    fn is_over_budget(&self, code: &Loader) -> bool {
        self.ops.len() > Self::budget(code)
    }

    /// Whether code may be translated twice for speed. That stops early, so that it never leaves
    /// other code with no translation.
    fn can_afford_copies(&self, code: &Loader) -> bool {
        self.ops.len() < Self::budget(code) / 3
    }

    fn next_op(&self) -> OpId {
        OpId(self.ops.len() as u32)
    }
}
