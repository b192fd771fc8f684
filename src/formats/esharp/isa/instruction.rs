//! Reading instructions from a function's code.

use byteorder::{BE, ByteOrder};

use super::{Opcode, OperandKind, Row, TABLE};
use crate::analysis::{Scanned, scan};
use crate::formats::esharp::module::{ConstantId, INDEX_SIZE};
use crate::formats::esharp::types::{MalformedType, TypeRef};

/// The offset of an instruction's first operand.
pub(crate) const OPCODE_SIZE: usize = 1;

/// A row with its operands counted, so that finding the next instruction follows no pointer.
#[derive(Clone, Copy)]
struct Encoding {
    row: &'static Row,
    type_count: u8,
    /// The bytes of the operands that follow the types.
    fixed_size: u8,
}

impl Encoding {
    const fn of(row: &'static Row) -> Self {
        let mut encoding = Encoding {
            row,
            type_count: 0,
            fixed_size: 0,
        };

        let mut index = 0;
        while index < row.operands.len() {
            match row.operands[index] {
                OperandKind::Type(_) => encoding.type_count += 1,
                OperandKind::Local => encoding.fixed_size += 1,
                OperandKind::Function | OperandKind::Constant => {
                    encoding.fixed_size += INDEX_SIZE as u8;
                }
            }
            index += 1;
        }
        encoding
    }
}

/// The encoding for each byte that is an opcode.
static ENCODINGS: [Option<Encoding>; 256] = {
    let mut encodings = [None; 256];
    let mut index = 0;
    while index < TABLE.len() {
        let row = &TABLE[index];
        encodings[row.opcode as usize] = Some(Encoding::of(row));
        index += 1;
    }
    encodings
};

/// Why some bytes are no instruction.
#[derive(Clone, Copy)]
pub(crate) enum Undecodable {
    UnknownOpcode(u8),
    CutShort(&'static Row),
    BadType(MalformedType),
}

/// One whole instruction in some code.
#[derive(Clone, Copy)]
pub(crate) struct Instruction<'a> {
    pub row: &'static Row,
    pub bytes: &'a [u8],
    /// The type operands in order. Those that the instruction lacks are `void`.
    pub types: [TypeRef<'a>; 2],
    type_count: u8,
}

impl<'a> Instruction<'a> {
    /// Reads the instruction that `code` starts with. There must be at least one byte.
    #[inline(always)]
    pub(crate) fn read(code: &'a [u8]) -> Result<Self, Undecodable> {
        let opcode = code[0];
        let encoding = ENCODINGS[usize::from(opcode)].ok_or(Undecodable::UnknownOpcode(opcode))?;
        let row = encoding.row;

        // Types vary in size, so each must be read to find where the next operand starts.
        let mut types = [TypeRef::VOID; 2];
        let mut size = OPCODE_SIZE;
        for ty in &mut types[..encoding.type_count.into()] {
            *ty = match TypeRef::read(&code[size..]) {
                Ok(read) => read,
                Err(MalformedType::CutShort) => return Err(Undecodable::CutShort(row)),
                Err(reason) => return Err(Undecodable::BadType(reason)),
            };
            size += ty.bytes().len();
        }
        size += usize::from(encoding.fixed_size);

        Ok(Instruction {
            row,
            bytes: code.get(..size).ok_or(Undecodable::CutShort(row))?,
            types,
            type_count: encoding.type_count,
        })
    }

    /// Returns `None` if no instruction can be read at `position`.
    #[inline(always)]
    pub(crate) fn at(code: &'a [u8], position: usize) -> Option<Self> {
        if position >= code.len() {
            return None;
        }
        Instruction::read(&code[position..]).ok()
    }

    #[inline]
    pub(crate) fn opcode(self) -> Opcode {
        self.row.opcode
    }

    #[inline]
    pub(crate) fn type_operands(&self) -> &[TypeRef<'a>] {
        &self.types[..self.type_count.into()]
    }

    /// The local that a `push` reads.
    #[inline]
    pub(crate) fn local(self) -> u8 {
        self.bytes[self.bytes.len() - 1]
    }

    /// The operand of a `call` or an `ldc`.
    #[inline]
    pub(crate) fn constant(self) -> ConstantId {
        ConstantId(BE::read_u16(&self.bytes[OPCODE_SIZE..]))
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

/// The position of each `call`, with the constant that names its function.
pub(crate) fn calls(code: &[u8]) -> impl Iterator<Item = (usize, ConstantId)> {
    instructions(code).filter_map(|scanned| {
        let instruction = scanned.instruction?;
        let is_call = instruction.opcode() == Opcode::Call;
        is_call.then(|| (scanned.position, instruction.constant()))
    })
}
