//! Reading instructions from a function's code.

use super::{Opcode, Row, StackEffect};
use crate::analysis::{Scanned, scan};
use crate::debug_info::{CodePlace, FunctionId};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::host::Native;
use crate::formats::wibble::module::{MAX_COUNT, global_number};
use crate::formats::wibble::varint;

/// The least widths of two operands that have no padding.
pub(crate) const UNPADDED: [u8; 2] = [1, 1];

/// One whole instruction in some code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Instruction {
    pub opcode: Opcode,
    pub position: u32,
    /// The value of each operand, or 0 for one that is not there.
    pub operands: [i64; 2],
    /// The size of each operand in bytes, or 0 for one that is not there.
    pub widths: [u8; 2],
}

impl Instruction {
    /// Returns `None` for an opcode that the profile lacks, or an operand that cannot be read.
    #[inline(always)]
    pub(crate) fn at(code: &[u8], position: usize, dialect: Dialect) -> Option<Instruction> {
        let (&opcode, rest) = code.get(position..)?.split_first()?;
        let row = Row::of(opcode).filter(|row| dialect.has(row.opcode))?;

        let mut operands = [0; 2];
        let mut widths = [0; 2];
        if !row.operands.is_empty() {
            let (first, first_width) = varint::read_signed(rest)?;
            operands[0] = first;
            widths[0] = first_width;

            if row.operands.len() > 1 {
                let (second, second_width) = varint::read_signed(&rest[first_width.into()..])?;
                operands[1] = second;
                widths[1] = second_width;
            }
        }

        Some(Instruction {
            opcode: row.opcode,
            position: position as u32,
            operands,
            widths,
        })
    }

    /// The first operand, which for most instructions is the only one.
    #[inline]
    pub(crate) fn operand(&self) -> i64 {
        self.operands[0]
    }

    #[inline]
    pub(crate) fn size(&self) -> usize {
        usize::from(1 + self.widths[0] + self.widths[1])
    }

    /// The position just after it.
    #[inline]
    pub(crate) fn end(&self) -> usize {
        self.position as usize + self.size()
    }

    #[inline]
    pub(crate) fn place_in(&self, function: FunctionId) -> CodePlace {
        function.at(self.position as usize)
    }

    /// Each operand's width if it is longer than its value needs, else 1.
    #[inline]
    pub(crate) fn padded_widths(&self) -> [u8; 2] {
        [self.padded_width(0), self.padded_width(1)]
    }

    #[inline]
    fn padded_width(&self, operand: usize) -> u8 {
        let width = self.widths[operand];
        let is_padded = width > 1 && width > varint::signed_width(self.operands[operand]);
        if is_padded { width } else { 1 }
    }

    /// The function that it calls, if it is a valid `sys`.
    #[inline]
    pub(crate) fn native(&self) -> Option<Native> {
        if self.opcode != Opcode::Sys {
            return None;
        }
        Native::find(self.operands[0], self.operands[1])
    }

    /// The global that it uses, if it is an `ldg` or `stg` with a possible number.
    #[inline]
    pub(crate) fn global(&self) -> Option<usize> {
        match self.opcode {
            Opcode::Ldg | Opcode::Stg => global_number(self.operand()),
            _ => None,
        }
    }

    /// What it does to the stack, as far as its own bytes say.
    #[inline(always)]
    pub(crate) fn effect(&self) -> StackEffect {
        let mut effect = self.opcode.row().fixed_effect;
        match self.opcode {
            Opcode::Calln | Opcode::Retn => effect.pops += clamp_count(self.operands[0]),
            Opcode::Newnn => effect.pops += clamp_count(self.operands[1]),
            Opcode::Sys => effect = self.native().map(Native::effect).unwrap_or_default(),
            _ => {}
        }
        effect
    }
}

/// Makes a count from unverified code safe to add. One that is too large stays too large for any
/// stack.
#[inline]
pub(crate) fn clamp_count(count: i64) -> u32 {
    count.clamp(0, MAX_COUNT + 1) as u32
}

/// Reads a function's code from start to end.
#[inline]
pub(crate) fn instructions(
    code: &[u8],
    dialect: Dialect,
) -> impl Iterator<Item = Scanned<Instruction>> {
    scan(
        code,
        #[inline(always)]
        move |position| {
            let instruction = Instruction::at(code, position, dialect)?;
            Some((instruction, instruction.size()))
        },
    )
}
