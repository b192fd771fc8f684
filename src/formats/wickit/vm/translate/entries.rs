//! The table of the points at which translated code can be entered.

use crate::formats::wickit::vm::op::{OpId, ProgramPoint};

/// An entry holds its depth plus one in this many low bits, and its operation above them.
const DEPTH_BITS: u32 = 8;
const DEPTH_MASK: u32 = (1 << DEPTH_BITS) - 1;

const VACANT: u32 = 0;

/// Every return looks here, so it is an array by instruction and no hash table.
///
/// An instruction has one entry for an even depth, and one for an odd. That covers a call that
/// returns a value only at times. The machine runs the instruction at any third depth.
pub(in super::super) struct Entries(Vec<[u32; 2]>);

impl Entries {
    /// An entry can name no operation beyond these.
    pub(super) const MAX_OPS: usize = 1 << (u32::BITS - DEPTH_BITS);

    pub(super) fn new(instructions: usize) -> Self {
        // Memory that starts as zeros costs nothing until it is used.
        Entries(vec![[VACANT; 2]; instructions])
    }

    #[inline(always)]
    pub(in super::super) fn get(&self, point: ProgramPoint) -> Option<OpId> {
        let entry = self.0.get(point.pc as usize)?[parity(point)];
        (entry & DEPTH_MASK == point.depth + 1).then_some(OpId(entry >> DEPTH_BITS))
    }

    pub(super) fn has_room_for(&self, point: ProgramPoint) -> bool {
        point.depth < DEPTH_MASK && self.0[point.pc as usize][parity(point)] == VACANT
    }

    /// There must be room for `point`.
    pub(super) fn insert(&mut self, point: ProgramPoint, op: OpId) {
        self.0[point.pc as usize][parity(point)] = (op.0 << DEPTH_BITS) | (point.depth + 1);
    }
}

#[inline(always)]
fn parity(point: ProgramPoint) -> usize {
    point.depth as usize % 2
}
