//! What is filled in later: the kinds of relocation, and the changing of pool indices in finished
//! code, which can widen operands and then jumps.

use super::isa::{Action, Instruction, PoolKind, instructions};
use super::module::{MAX_CODE, RefId};
use crate::analysis::Boundaries;
use crate::asm::{Rewriter, Rewritten};
use crate::debug_info::FunctionInfo;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::link::{Reloc, SymbolId, Symbols};
use crate::source::Span;

/// A kind of relocation that an object holds. Reference number `item` was written without its type,
/// which must be taken from the definition that it finds.
pub(super) const UNTYPED: u8 = 0;

/// The `position` of an [`UNTYPED`] field whose `i32` and `f64` numbers state no type, and so take
/// the field's. Without this mark they may state theirs, and are left as they are.
pub(super) const TYPES_NUMBERS: u32 = 1;

/// The other kind that an object holds. Reference number `item` is a method that was written
/// without its parameters, which must be those of its only overload. Until then it has none.
pub(super) const WITHOUT_PARAMETERS: u8 = 1;

/// Returns the references of a unit that have a [`WITHOUT_PARAMETERS`] relocation.
pub(super) fn without_parameters(symbols: &Symbols) -> impl Iterator<Item = RefId> {
    let relocs = symbols.relocs.iter();
    let relocs = relocs.filter(|reloc| reloc.kind == WITHOUT_PARAMETERS);
    relocs.map(|reloc| RefId(reloc.item))
}

/// The meaning of a [`Reloc`] in the code that is being assembled. The instruction at `position`
/// has a placeholder for a pool index. These are all filled in before a unit is stored.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum RelocKind {
    /// The operand is symbol reference number `item`.
    Reference,
    /// As `Reference`, but the method also decides whether the call is static.
    Method,
    /// The operand is the constant whose use has the number `item`.
    Constant,
    /// The instruction is a jump whose operand was given as `#N`. It has no placeholder, and must
    /// stay as it is when the code round it moves.
    RawJump,
    /// The instruction holds a number with no type, whose use has the number `item`.
    Number,
}

impl RelocKind {
    /// Returns the kind of a relocation that [`RelocKind::reloc`] made.
    #[inline]
    pub(super) fn of(reloc: &Reloc) -> RelocKind {
        match reloc.kind {
            0 => RelocKind::Reference,
            1 => RelocKind::Method,
            2 => RelocKind::Constant,
            3 => RelocKind::RawJump,
            _ => RelocKind::Number,
        }
    }

    #[inline]
    pub(super) fn reloc(self, item: u32) -> Reloc {
        Reloc {
            item,
            ..Reloc::new(self as u8, SymbolId::NONE, Span::NONE)
        }
    }

    /// The pool that the operand is an index into, if it is one.
    #[inline]
    pub(super) fn pool(self) -> Option<PoolKind> {
        match self {
            RelocKind::Reference | RelocKind::Method => Some(PoolKind::References),
            RelocKind::Constant => Some(PoolKind::Constants),
            RelocKind::RawJump | RelocKind::Number => None,
        }
    }
}

/// One changed instruction.
struct Edit {
    position: usize,
    /// Where its new bytes are in the patcher's buffer.
    bytes: std::ops::Range<usize>,
}

/// Collects changed instructions, in order. Its buffers are reused from one body to the next.
#[derive(Default)]
pub(super) struct CodePatcher {
    edits: Vec<Edit>,
    /// The new bytes of all the edits, one after another.
    bytes: Vec<u8>,
    any_resized: bool,
    layout: CodeLayout,
}

impl CodePatcher {
    /// Notes that `instruction` takes the place of the one at `start..end`.
    #[inline]
    pub(super) fn replace(&mut self, start: usize, end: usize, instruction: Instruction) {
        let first_byte = self.bytes.len();
        instruction.write(&mut self.bytes);
        let bytes = first_byte..self.bytes.len();

        self.any_resized |= bytes.len() != end - start;
        self.edits.push(Edit {
            position: start,
            bytes,
        });
    }

    /// Makes the changes, and leaves none pending even if it fails.
    pub(super) fn apply(&mut self, code: &mut Vec<u8>, info: &mut FunctionInfo) -> Result<()> {
        let written = self.write_edits(code, info);
        self.edits.clear();
        self.bytes.clear();
        self.any_resized = false;

        written?;
        check_length(code)
    }

    fn write_edits(&mut self, code: &mut Vec<u8>, info: &mut FunctionInfo) -> Result<()> {
        let edits = self
            .edits
            .iter()
            .map(|edit| (edit.position, &self.bytes[edit.bytes.clone()]));

        if self.any_resized {
            // Later instructions move, so the jumps must be laid out again.
            let rewritten = self.layout.rewrite(code, edits, WideJumps::Keep)?;
            info.move_positions(|old| rewritten.new_position(old));
            *code = rewritten.code;
        } else {
            for (position, bytes) in edits {
                code[position..][..bytes.len()].copy_from_slice(bytes);
            }
        }
        Ok(())
    }
}

/// Checks that one member's code is within the format's limit.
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
    let mut layout = CodeLayout::default();
    layout
        .rewrite(code, std::iter::empty(), WideJumps::Shrink)
        .ok()?;
    Some(layout.rewriter.forms().map(|form| form > 0).collect())
}

/// What becomes of a wide jump whose target a narrow one would reach.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WideJumps {
    Keep,
    Shrink,
}

/// The buffers for laying out code again.
#[derive(Default)]
struct CodeLayout {
    rewriter: Rewriter,
    boundaries: Boundaries,
}

impl CodeLayout {
    /// Lays out `code` again. Each edit is the position of an instruction, with its new bytes.
    fn rewrite<'a>(
        &mut self,
        code: &[u8],
        edits: impl Iterator<Item = (usize, &'a [u8])>,
        wide_jumps: WideJumps,
    ) -> Result<Rewritten> {
        let mut edits = edits.peekable();
        let mut rewrite = self.rewriter.start(code);
        self.boundaries.reset(code);

        for scanned in instructions(code) {
            self.boundaries.push(scanned.position);
            let old = scanned.position..scanned.end;
            if let Some((_, bytes)) = edits.next_if(|&(position, _)| position == old.start) {
                rewrite.replace(old).extend_from_slice(bytes);
            } else if let Some(Instruction { action, .. }) = scanned.instruction
                && let Action::If {
                    condition, wide, ..
                } = action
                && let Some(target) = action.target(scanned.end)
            {
                let stays_wide = wide && wide_jumps == WideJumps::Keep;
                rewrite.replace(old).push(condition.first_byte());
                rewrite.jump(condition.style(), stays_wide.into(), target as usize);
            }
        }

        // An edit is left over if the scan never stopped at its position.
        if edits.next().is_some() {
            let message =
                "an operand must widen, but raw bytes before it are no whole instructions";
            return Err(RawDiagnostic::new(Code::Invalid, message));
        }
        rewrite.check_targets(&self.boundaries)?;
        rewrite.finish()
    }
}
