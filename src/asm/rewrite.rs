//! Encoding existing code again when some instructions change size.

use std::cell::Cell;
use std::ops::Range;

use super::JumpStyle;
use super::buffer::{CodeBuffer, UnsizedPosition};
use crate::analysis::Boundaries;
use crate::diagnostic::{Code, RawDiagnostic, Result};

/// The buffers for rewriting code, which are reused from one function to the next.
#[derive(Default)]
pub(crate) struct Rewriter {
    buffer: CodeBuffer,
    /// The old code from start to end.
    runs: Vec<Run>,
    /// The old position that each jump goes to.
    old_targets: Vec<u32>,
}

/// A copy has buffers of its own, and nothing in them.
impl Clone for Rewriter {
    fn clone(&self) -> Self {
        Rewriter::default()
    }
}

/// One instruction that is replaced, or the bytes between two such.
struct Run {
    old_position: u32,
    /// Its start in the buffer.
    start: UnsizedPosition,
    is_replaced: bool,
}

/// The rewriting of one function. Call [`Rewrite::replace`] for each instruction that changes and
/// for each jump, in order. The bytes between them are copied without being decoded.
///
/// A linker passes each jump's present form as the shortest, so that nothing narrows. A printer
/// passes 0 and compares [`Rewriter::forms`] with the file, to find the jumps that are wider than
/// the assembler would make them.
pub(crate) struct Rewrite<'a> {
    rewriter: &'a mut Rewriter,
    old_code: &'a [u8],
    /// The old code before this position is copied or replaced.
    done: usize,
}

/// The new code, and where everything has moved to.
pub(crate) struct Rewritten {
    pub code: Vec<u8>,
    /// The positions at which the distance between the old code and the new changes.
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
    /// Starts on a function.
    pub(crate) fn start<'a>(&'a mut self, old_code: &'a [u8]) -> Rewrite<'a> {
        self.buffer.clear();
        self.runs.clear();
        self.old_targets.clear();
        Rewrite {
            rewriter: self,
            old_code,
            done: 0,
        }
    }

    /// The form of each jump, in order, in the function that was finished last.
    pub(crate) fn forms(&self) -> impl Iterator<Item = usize> {
        self.buffer.jumps.iter().map(|jump| jump.form)
    }

    #[inline]
    fn begin_run(&mut self, old_position: usize, is_replaced: bool) {
        self.runs.push(Run {
            old_position: old_position as u32,
            start: self.buffer.here(),
            is_replaced,
        });
    }

    fn point_jumps_at_targets(&mut self, old_length: usize) -> Result<()> {
        for (jump, &target) in self.buffer.jumps.iter_mut().zip(&self.old_targets) {
            // The first run starts at 0, so every position is in one.
            let begun = self.runs.partition_point(|run| run.old_position <= target);
            let run = &self.runs[begun - 1];
            let offset = target - run.old_position;

            let is_inside_instruction = run.is_replaced && offset > 0;
            if is_inside_instruction || target as usize > old_length {
                return Err(lands_on_no_instruction(target));
            }
            jump.target = run.start;
            jump.target.fixed += offset;
        }
        Ok(())
    }

    /// Lists how the runs have moved. The jumps must have their sizes.
    fn moves(&self) -> Vec<Move> {
        let mut moves = Vec::with_capacity(self.runs.len() / 2);
        let mut distance = 0;
        for run in &self.runs {
            let old = run.old_position;
            let new = self.buffer.position(run.start);
            if new.wrapping_sub(old) != distance {
                distance = new.wrapping_sub(old);
                moves.push(Move { old, new });
            }
        }
        moves
    }
}

impl Rewrite<'_> {
    /// Drops the instruction at `old`, which must lie after the last that was replaced. Returns the
    /// buffer to which its new bytes are to be appended.
    #[inline]
    pub(crate) fn replace(&mut self, old: Range<usize>) -> &mut Vec<u8> {
        self.copy_up_to(old.start);
        self.rewriter.begin_run(old.start, true);
        self.done = old.end;
        &mut self.rewriter.buffer.bytes
    }

    #[inline]
    fn copy_up_to(&mut self, end: usize) {
        if self.done < end {
            self.rewriter.begin_run(self.done, false);
            let unchanged = &self.old_code[self.done..end];
            self.rewriter.buffer.bytes.extend_from_slice(unchanged);
        }
    }

    /// Ends the new instruction with a jump to the one that was at `old_target`, or to the end.
    #[inline]
    pub(crate) fn jump(
        &mut self,
        style: &'static JumpStyle,
        shortest_form: usize,
        old_target: usize,
    ) {
        self.rewriter.buffer.jump(style, shortest_form);

        // A target too large to keep matches no instruction, which `finish` reports.
        let old_target = u32::try_from(old_target).unwrap_or(u32::MAX);
        self.rewriter.old_targets.push(old_target);
    }

    /// Fails unless each jump so far goes to one of the old code's `instructions`, or to its end.
    /// By itself, a rewriter does not know where those that it copies start.
    pub(crate) fn check_targets(&self, instructions: &Boundaries) -> Result<()> {
        let mut targets = self.rewriter.old_targets.iter();
        match targets.find(|&&target| !instructions.can_label(target)) {
            Some(&target) => Err(lands_on_no_instruction(target)),
            None => Ok(()),
        }
    }

    /// Sizes the jumps and returns the new code. Fails if a jump lands inside an instruction that
    /// is replaced or outside the code, or if it no longer reaches its target.
    pub(crate) fn finish(mut self) -> Result<Rewritten> {
        let old_length = self.old_code.len();
        self.copy_up_to(old_length);

        // A jump may go to the end of the code, so that starts a run too.
        let rewriter = self.rewriter;
        rewriter.begin_run(old_length, false);
        rewriter.point_jumps_at_targets(old_length)?;

        let mut too_far = None;
        let code = rewriter
            .buffer
            .finish(|_, distance| too_far = Some(distance));
        if let Some(distance) = too_far {
            let message = format!("a jump of {distance} bytes no longer fits its widest form");
            return Err(RawDiagnostic::new(Code::Limit, message));
        }

        Ok(Rewritten {
            code,
            moves: rewriter.moves(),
            passed: Cell::new(0),
        })
    }
}

fn lands_on_no_instruction(target: u32) -> RawDiagnostic {
    let message = format!("a jump to position {target} lands on no instruction");
    RawDiagnostic::new(Code::Invalid, message)
}

impl Rewritten {
    /// Returns where a position of the old code is in the new, as
    /// [`FunctionInfo::move_positions`](crate::debug_info::FunctionInfo::move_positions) needs.
    #[inline]
    pub(crate) fn new_position(&self, old: u32) -> u32 {
        let passed = self.count_moves_up_to(old);
        self.passed.set(passed);

        // Any position keeps its distance from the last move before it.
        match self.moves[..passed].last() {
            Some(start) => start.new.saturating_add(old - start.old),
            None => old,
        }
    }

    /// Returns how many moves start at or before the position `old`.
    #[inline]
    fn count_moves_up_to(&self, old: u32) -> usize {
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
