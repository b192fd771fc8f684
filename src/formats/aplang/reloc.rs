//! Changing the pool indices in finished code, which can widen operands and then jumps.

use super::isa::{Action, Instruction, instructions};
use super::module::MAX_CODE;
use crate::analysis::Scanned;
use crate::asm::{Rewriter, Rewritten};
use crate::debug_info::FunctionInfo;
use crate::diagnostic::{Code, RawDiagnostic, Result};

/// Collects changed instructions, in order. Its buffers are reused from one body to the next.
#[derive(Default)]
pub(super) struct CodePatcher {
    /// The position of each, and where its new bytes end.
    edits: Vec<(usize, usize)>,
    bytes: Vec<u8>,
    any_grew: bool,
}

impl CodePatcher {
    #[inline]
    pub(super) fn replace(&mut self, start: usize, end: usize, instruction: Instruction) {
        let before = self.bytes.len();
        instruction.write(&mut self.bytes);
        self.any_grew |= self.bytes.len() - before != end - start;
        self.edits.push((start, self.bytes.len()));
    }

    /// Makes the changes, and leaves none pending.
    pub(super) fn apply(&mut self, code: &mut Vec<u8>, info: &mut FunctionInfo) -> Result<()> {
        let mut taken = 0;
        let edits = self.edits.drain(..).map(|(position, end)| {
            (
                position,
                &self.bytes[std::mem::replace(&mut taken, end)..end],
            )
        });
        let result = if std::mem::take(&mut self.any_grew) {
            rewrite(code, edits, true).map(|mut rewritten| {
                info.move_positions(|old| rewritten.new_position(old));
                *code = std::mem::take(&mut rewritten.code);
            })
        } else {
            edits.for_each(|(position, bytes)| {
                code[position..][..bytes.len()].copy_from_slice(bytes)
            });
            Ok(())
        };
        self.bytes.clear();
        result.and_then(|()| check_length(code))
    }
}

pub(super) fn check_length(code: &[u8]) -> Result<()> {
    if code.len() <= MAX_CODE {
        return Ok(());
    }
    let message = format!(
        "this code takes {} bytes, but the limit is {MAX_CODE}",
        code.len()
    );
    Err(RawDiagnostic::new(Code::Limit, message))
}

/// For each jump, whether the assembler would make it wide. All must land on instructions.
pub(super) fn needed_jump_widths(code: &[u8]) -> Option<Vec<bool>> {
    let rewritten = rewrite(code, std::iter::empty(), false).ok()?;
    Some(rewritten.forms.into_iter().map(|form| form > 0).collect())
}

fn rewrite<'a>(
    code: &[u8],
    edits: impl Iterator<Item = (usize, &'a [u8])>,
    keep_wide_jumps: bool,
) -> Result<Rewritten> {
    let mut edits = edits.peekable();
    let mut rewriter = Rewriter::default();
    for scanned in instructions(code) {
        let Scanned {
            position: start,
            end,
            instruction,
        } = scanned;
        let out = rewriter.instruction(start);
        let action = instruction.map_or(Action::Nop, |instruction| instruction.action);
        if let Some((_, bytes)) = edits.next_if(|&(position, _)| position == start) {
            out.extend_from_slice(bytes);
        } else if let (
            Action::If {
                condition, wide, ..
            },
            Some(target),
        ) = (action, action.target(end))
        {
            out.push(condition.first_byte());
            rewriter.jump(
                condition.style(),
                (wide && keep_wide_jumps).into(),
                target as usize,
            );
        } else {
            out.extend_from_slice(&code[start..end]);
        }
    }
    if edits.next().is_some() {
        let message = "an operand must widen, but raw bytes before it are no whole instructions";
        return Err(RawDiagnostic::new(Code::Invalid, message));
    }
    rewriter.finish(code.len())
}
