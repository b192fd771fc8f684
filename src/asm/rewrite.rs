//! Encoding existing code again when some instructions change size.

use std::cell::Cell;

use super::JumpStyle;
use super::sizing::{Mark, Sketch};
use crate::diagnostic::{Code, RawDiagnostic, Result};

/// Call [`Rewriter::instruction`] for each old instruction in order, and append its new bytes.
///
/// A linker passes each jump's present form as the shortest, so that nothing narrows. A printer
/// passes 0 and compares [`Rewritten::forms`] with the file, to find the jumps that are wider than
/// the assembler would make them.
#[derive(Default)]
pub(crate) struct Rewriter {
    sketch: Sketch,
    starts: Vec<(u32, Mark)>,
    old_targets: Vec<u32>,
}

pub(crate) struct Rewritten {
    pub code: Vec<u8>,
    /// The form of each jump, in order.
    pub forms: Vec<usize>,
    /// The old and new position of each instruction, and of the end.
    moves: Vec<(u32, u32)>,
    /// How many of `moves` start at or before the position asked for last. Most come in order.
    passed: Cell<usize>,
}

impl Rewriter {
    /// Starts the instruction that was at `old_position`, and returns the buffer to append it to.
    #[inline]
    pub(crate) fn instruction(&mut self, old_position: usize) -> &mut Vec<u8> {
        self.starts.push((old_position as u32, self.sketch.here()));
        &mut self.sketch.bytes
    }

    /// Ends the instruction with a jump to the one that was at `old_target`, or to the end.
    pub(crate) fn jump(
        &mut self,
        style: &'static JumpStyle,
        shortest_form: usize,
        old_target: usize,
    ) {
        self.sketch.jump(style, shortest_form);
        self.old_targets
            .push(u32::try_from(old_target).unwrap_or(u32::MAX));
    }

    pub(crate) fn finish(mut self, old_length: usize) -> Result<Rewritten> {
        self.instruction(old_length);
        for (jump, old) in self.sketch.jumps.iter_mut().zip(&self.old_targets) {
            let found = self
                .starts
                .binary_search_by_key(old, |&(position, _)| position)
                .map_err(|_| {
                    RawDiagnostic::new(
                        Code::Invalid,
                        format!("a jump to position {old} lands on no instruction"),
                    )
                })?;
            jump.target = self.starts[found].1;
        }
        let mut too_far = None;
        let code = self.sketch.finish(|_, distance| too_far = Some(distance));
        if let Some(distance) = too_far {
            return Err(RawDiagnostic::new(
                Code::Limit,
                format!("a jump of {distance} bytes no longer fits its widest form"),
            ));
        }
        let moves = self
            .starts
            .iter()
            .map(|&(old, mark)| (old, self.sketch.position(mark)))
            .collect();
        Ok(Rewritten {
            code,
            forms: self.sketch.jumps.iter().map(|jump| jump.form).collect(),
            moves,
            passed: Cell::new(0),
        })
    }
}

impl Rewritten {
    /// For [`FunctionInfo::move_positions`](crate::debug_info::FunctionInfo::move_positions).
    #[inline]
    pub(crate) fn new_position(&self, old: u32) -> u32 {
        let is_passed = |&(position, _): &(u32, u32)| position <= old;
        let is_answer = |&after: &usize| {
            after
                .checked_sub(1)
                .and_then(|last| self.moves.get(last))
                .is_some_and(is_passed)
                && !self.moves.get(after).is_some_and(is_passed)
        };
        let near = [self.passed.get(), self.passed.get() + 1]
            .into_iter()
            .find(is_answer);
        let after = near.unwrap_or_else(|| self.moves.partition_point(is_passed));
        self.passed.set(after);
        after.checked_sub(1).map_or(old, |index| {
            self.moves[index]
                .1
                .saturating_add(old - self.moves[index].0)
        })
    }
}
