//! Translating stack code to fused instructions.
//!
//! Code is translated for one depth of the stack. The format lets paths disagree on that, and then
//! there are several versions, up to a budget.

mod block;

use self::block::translate;
use super::loader::Loader;
use super::ops::{Fused, OpId, Origin, Point};
use crate::collections::HashMap;
use crate::formats::wibble::module::Dialect;
use crate::index::Index;

/// Translation stops once there are this many fused instructions for each loaded one.
const OPS_PER_STEP: usize = 6;
const SPARE_OPS: usize = 4096;

/// A function that computed calls have reached.
#[derive(Clone, Copy)]
pub(super) struct Callable {
    pub entry: OpId,
    pub locals: u8,
}

pub(super) struct Translation {
    pub ops: Vec<Fused>,
    /// One for each of `ops`.
    pub origins: Vec<Origin>,
    /// By function value.
    pub callables: HashMap<i64, Callable>,
    entries: HashMap<Point, OpId>,
    /// Jumps and calls whose targets are still to be translated.
    pending: Vec<(OpId, Point)>,
    is_metered: bool,
    dialect: Dialect,
}

impl Translation {
    pub(super) fn new(is_metered: bool, dialect: Dialect) -> Self {
        let (ops, origins, callables, entries, pending) = Default::default();
        Translation {
            ops,
            origins,
            callables,
            entries,
            pending,
            is_metered,
            dialect,
        }
    }

    /// The fused code for a point, with all that it leads to. `None` once the budget is used up.
    pub(super) fn entry(&mut self, point: Point, code: &Loader) -> Option<OpId> {
        if let Some(&known) = self.entries.get(&point) {
            return Some(known);
        }
        if self.is_spent(code) {
            return None;
        }
        let entry = translate(self, point, code);
        while let Some((jump, point)) = self.pending.pop() {
            let known = self.entries.get(&point).copied();
            let entry = known.unwrap_or_else(|| translate(self, point, code));
            self.ops[jump.index()]
                .target()
                .into_iter()
                .for_each(|to| *to = entry);
        }
        Some(entry)
    }

    /// Lets a call whose results were unknown go on at `entry` whenever it returns that many.
    pub(super) fn link_return(&mut self, resume: OpId, count: usize, entry: OpId) {
        if let [
            ..,
            Fused::Call { results, .. } | Fused::CallValue { results, .. },
            next @ Fused::Unlinked,
        ] = &mut self.ops[..=resume.index()]
        {
            (*results, *next) = (count as u16, Fused::Jump { to: entry });
        }
    }

    fn is_spent(&self, code: &Loader) -> bool {
        self.ops.len() > OPS_PER_STEP * code.steps.len() + SPARE_OPS
    }

    fn next_op(&self) -> OpId {
        OpId(self.ops.len() as u32)
    }
}
