//! Reading instructions from a function's code.

use byteorder::{ByteOrder, LE};

use super::{ARGUMENT_COUNT_OFFSET, Opcode, OperandKind, Row, TABLE};
use crate::analysis::{Scanned, scan};

/// One whole instruction in some code.
#[derive(Clone, Copy)]
pub(crate) struct Instruction<'a> {
    pub row: &'static Row,
    pub bytes: &'a [u8],
}

impl<'a> Instruction<'a> {
    /// Returns `None` for an unknown opcode, or an instruction that is cut short.
    #[inline]
    pub(crate) fn at(code: &'a [u8], position: usize) -> Option<Self> {
        let rest = code.get(position..)?;
        let row = TABLE.get(usize::from(*rest.first()?))?;

        let mut size = row.size;
        if row.opcode.is_call() {
            let argument_count = usize::from(*rest.get(ARGUMENT_COUNT_OFFSET)?);
            size += argument_count * OperandKind::Source.size();
        }

        let bytes = rest.get(..size)?;
        Some(Instruction { row, bytes })
    }

    #[inline]
    pub(crate) fn opcode(self) -> Opcode {
        self.row.opcode
    }

    /// Each operand's kind and value, in the order of the source.
    #[inline]
    pub(crate) fn operands(self) -> impl Iterator<Item = (OperandKind, u32)> {
        let operands = self.row.operands.iter();
        operands.map(move |operand| (operand.kind, operand.read(self.bytes)))
    }

    /// The value of the operand of the given kind, if there is one.
    #[inline]
    pub(crate) fn operand(self, kind: OperandKind) -> Option<u32> {
        let mut operands = self.row.operands.iter();
        let operand = operands.find(|operand| operand.kind == kind)?;
        Some(operand.read(self.bytes))
    }

    /// The registers that a call passes. Other instructions have none.
    #[inline]
    pub(crate) fn arguments(self) -> impl ExactSizeIterator<Item = u16> {
        let registers = &self.bytes[self.row.size..];
        registers.chunks_exact(2).map(LE::read_u16)
    }

    /// The position that a jump goes to.
    pub(crate) fn target(self) -> Option<u32> {
        self.operand(OperandKind::Target)
    }
}

/// Reads a function's code from start to end.
#[inline]
pub(crate) fn instructions(code: &[u8]) -> impl Iterator<Item = Scanned<Instruction<'_>>> {
    scan(code, move |position| {
        let instruction = Instruction::at(code, position)?;
        Some((instruction, instruction.bytes.len()))
    })
}

/// The operand of `getfield` and `setfield`: a class in the low half, and the number of one of its
/// fields in the high half.
#[derive(Clone, Copy)]
pub(crate) struct FieldRef {
    pub class: usize,
    pub field: usize,
}

impl FieldRef {
    #[inline]
    pub(crate) fn from_operand(value: u32) -> Self {
        FieldRef {
            class: value as usize & 0xffff,
            field: value as usize >> 16,
        }
    }

    #[inline]
    pub(crate) fn to_operand(self) -> u32 {
        ((self.field << 16) | self.class) as u32
    }
}
