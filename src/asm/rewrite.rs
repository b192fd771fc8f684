//! Encoding existing code again when some instructions change size.

use std::cell::Cell;

use super::JumpStyle;
use super::buffer::{CodeBuffer, UnsizedPosition};
use crate::diagnostic::{Code, RawDiagnostic, Result};

/// Builds new code from old. Call [`Rewriter::instruction`] for each old instruction in order, and
/// append its new bytes.
///
/// A linker passes each jump's present form as the shortest, so that nothing narrows. A printer
/// passes 0 and compares [`Rewritten::forms`] with the file, to find the jumps that are wider than
/// the assembler would make them.
#[derive(Default)]
pub(crate) struct Rewriter {
    buffer: CodeBuffer,
    /// The old position of each instruction, with its start in the buffer.
    starts: Vec<(u32, UnsizedPosition)>,
    /// The old position that each jump goes to.
    old_targets: Vec<u32>,
}

/// The new code, and where everything has moved to.
pub(crate) struct Rewritten {
    pub code: Vec<u8>,
    /// The form of each jump, in order.
    pub forms: Vec<usize>,
    /// The old and new position of each instruction, and of the end.
    moves: Vec<Move>,
    /// How many of `moves` start at or before the position that was asked for last.
    passed: Cell<usize>,
}

/// Where an instruction was, and where it is.
#[derive(Clone, Copy)]
struct Move {
    old: u32,
    new: u32,
}

impl Rewriter {
    /// Starts the instruction that was at `old_position`, and returns the buffer to append it to.
    #[inline]
    pub(crate) fn instruction(&mut self, old_position: usize) -> &mut Vec<u8> {
        self.starts.push((old_position as u32, self.buffer.here()));
        &mut self.buffer.bytes
    }

    /// Ends the instruction with a jump to the one that was at `old_target`, or to the end.
    pub(crate) fn jump(
        &mut self,
        style: &'static JumpStyle,
        shortest_form: usize,
        old_target: usize,
    ) {
        self.buffer.jump(style, shortest_form);

        // A target too large to keep matches no instruction, which `finish` reports.
        let old_target = u32::try_from(old_target).unwrap_or(u32::MAX);
        self.old_targets.push(old_target);
    }

    /// Sizes the jumps and returns the new code. Fails if a jump lands on no instruction, or if it
    /// no longer reaches its target.
    pub(crate) fn finish(mut self, old_length: usize) -> Result<Rewritten> {
        // A jump may go to the end of the code, so that counts as a start too.
        self.instruction(old_length);
        self.point_jumps_at_targets()?;

        let mut too_far = None;
        let code = self.buffer.finish(|_, distance| too_far = Some(distance));
        if let Some(distance) = too_far {
            let message = format!("a jump of {distance} bytes no longer fits its widest form");
            return Err(RawDiagnostic::new(Code::Limit, message));
        }

        let moves = self.starts.iter().map(|&(old, start)| Move {
            old,
            new: self.buffer.position(start),
        });
        Ok(Rewritten {
            code,
            forms: self.buffer.jumps.iter().map(|jump| jump.form).collect(),
            moves: moves.collect(),
            passed: Cell::new(0),
        })
    }

    fn point_jumps_at_targets(&mut self) -> Result<()> {
        for (jump, old_target) in self.buffer.jumps.iter_mut().zip(&self.old_targets) {
            let Ok(index) = self
                .starts
                .binary_search_by_key(old_target, |&(old, _)| old)
            else {
                let message = format!("a jump to position {old_target} lands on no instruction");
                return Err(RawDiagnostic::new(Code::Invalid, message));
            };
            let (_, start) = self.starts[index];
            jump.target = start;
        }
        Ok(())
    }
}

impl Rewritten {
    /// Returns where a position of the old code is in the new, as
    /// [`FunctionInfo::move_positions`](crate::debug_info::FunctionInfo::move_positions) needs.
    #[inline]
    pub(crate) fn new_position(&self, old: u32) -> u32 {
        let passed = self.count_starts_up_to(old);
        self.passed.set(passed);

        // A position inside an instruction keeps its distance from the start of that.
        match self.moves[..passed].last() {
            Some(start) => start.new.saturating_add(old - start.old),
            None => old,
        }
    }

    /// Returns how many instructions started at or before the position `old`.
    #[inline]
    fn count_starts_up_to(&self, old: u32) -> usize {
        let is_passed = |start: &Move| start.old <= old;

        // Most positions are asked for in order, so the last answer or the next saves a search.
        let last_answer = self.passed.get();
        for count in [last_answer, last_answer + 1] {
            if let Some((before, after)) = self.moves.split_at_checked(count)
                && before.last().is_some_and(is_passed)
                && !after.first().is_some_and(is_passed)
            {
                return count;
            }
        }
        self.moves.partition_point(is_passed)
    }
}
