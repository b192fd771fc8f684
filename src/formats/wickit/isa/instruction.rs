//! Reading instructions from a function's code.

use super::{Opcode, OperandKind, Row, TABLE, Width};
use crate::analysis::{Scanned, scan};
use crate::formats::wickit::module::{ConstId, IndexKind};

/// One whole instruction in some code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub row: &'static Row,
    /// The operand, extended by its sign if it has one. It is 0 if there is no operand.
    pub value: i32,
}

impl Instruction {
    /// Returns `None` for an unknown opcode, or an instruction that is cut short.
    #[inline(always)]
    pub(crate) fn at(code: &[u8], position: usize) -> Option<Instruction> {
        let row = TABLE.get(usize::from(*code.get(position)?))?;
        let operand = code.get(position + 1..position + row.size())?;

        let is_signed = row.operand.is_signed();
        let value = match *operand {
            [low] if is_signed => (low as i8).into(),
            [low] => low.into(),
            [low, high] if is_signed => i16::from_le_bytes([low, high]).into(),
            [low, high] => u16::from_le_bytes([low, high]).into(),
            _ => 0,
        };
        Some(Instruction { row, value })
    }

    #[inline]
    pub(crate) fn opcode(self) -> Opcode {
        self.row.opcode
    }

    /// The operand as the index of a constant, for an instruction that is known to take one.
    #[inline]
    pub(crate) fn index(self) -> ConstId {
        ConstId(self.value as u32)
    }

    /// The constant that the operand points at, if it is an index, and what that must be.
    #[inline]
    pub(crate) fn constant(self) -> Option<(ConstId, IndexKind)> {
        let kind = self.row.operand.index_kind()?;
        Some((self.index(), kind))
    }

    /// The operand of a `const`.
    #[inline]
    pub(crate) fn pushed_constant(self) -> Option<ConstId> {
        (self.opcode() == Opcode::Const).then_some(self.index())
    }

    /// Whether it pushes what its own bytes give: a literal, or what a path names.
    pub(crate) fn pushes_literal(self) -> bool {
        let only_pushes = self.row.pops == 0 && self.row.pushes == 1;
        only_pushes && !matches!(self.opcode(), Opcode::Load | Opcode::New | Opcode::This)
    }

    /// The position that a jump goes to.
    #[inline]
    pub(crate) fn target(self) -> Option<u32> {
        (self.row.operand == OperandKind::Target).then_some(self.value as u32)
    }

    /// Whether it is wide although its operand would fit the narrow form.
    #[inline]
    pub(crate) fn is_padded(self) -> bool {
        self.row.width == Width::Wide && self.row.operand.fits_narrow(self.value)
    }
}

/// Reads a function's code from start to end.
#[inline]
pub(crate) fn instructions(code: &[u8]) -> impl Iterator<Item = Scanned<Instruction>> {
    scan(
        code,
        #[inline(always)]
        move |position| {
            let instruction = Instruction::at(code, position)?;
            Some((instruction, instruction.row.size()))
        },
    )
}

/// Each instruction with its position, passing over bytes that start none.
#[inline]
pub(crate) fn valid_instructions(code: &[u8]) -> impl Iterator<Item = (usize, Instruction)> {
    instructions(code).filter_map(|scanned| Some((scanned.position, scanned.instruction?)))
}

/// The positions that `code` jumps to, in order and each once.
pub(crate) fn jump_targets(code: &[u8]) -> Vec<u32> {
    let mut targets: Vec<_> = valid_instructions(code)
        .filter_map(|(_, instruction)| instruction.target())
        .collect();
    targets.sort_unstable();
    targets.dedup();
    targets
}
