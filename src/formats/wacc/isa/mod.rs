//! The instruction set: what a row of the table says, and the facts that follow from it.

mod instruction;
mod table;

use byteorder::{ByteOrder, LE};

pub(super) use self::instruction::{FieldRef, Instruction, instructions};
pub(super) use self::table::{Opcode, TABLE};
use crate::asm::{InstructionInfo, JumpForm, JumpStyle};

/// The size of the longest instruction, without a call's argument registers.
pub(super) const MAX_SIZE: usize = 9;

/// The offset of the byte that counts a call's argument registers.
pub(super) const ARGUMENT_COUNT_OFFSET: usize = 1;

/// A jump has one form: its target's position in the function, in four bytes.
pub(super) static JUMP: JumpStyle = JumpStyle {
    relative: false,
    forms: &[JumpForm {
        bytes: 4,
        min: 0,
        max: u32::MAX as i64,
    }],
    write: |out, position, _| out.extend_from_slice(&(position as u32).to_le_bytes()),
};

/// What an operand means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperandKind {
    /// A register that is written.
    Dest,
    /// A register that is read.
    Source,
    /// The size of an array's elements, in bytes.
    Width,
    /// An integer constant.
    Value,
    /// The number of an array's elements.
    Length,
    /// The position that a jump goes to.
    Target,
    Function,
    /// An entry of a vtable.
    Slot,
    Class,
    /// A [`FieldRef`].
    Field,
    Variable,
    Argument,
    String,
}

impl OperandKind {
    /// Its size in bytes.
    #[inline]
    pub(super) const fn size(self) -> usize {
        match self {
            Self::Width => 1,
            Self::Dest | Self::Source | Self::Variable | Self::Argument => 2,
            Self::Slot | Self::Class => 2,
            Self::Value | Self::Length | Self::Target => 4,
            Self::Function | Self::Field | Self::String => 4,
        }
    }

    /// Whether source can give it as a name that only the linker turns into a number.
    pub(super) fn is_relocatable(self) -> bool {
        matches!(
            self,
            Self::Function | Self::Slot | Self::Class | Self::Field | Self::String
        )
    }

    /// Words for it, to follow "expected" in an error.
    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Dest | Self::Source => "a register",
            Self::Width => "a width of 1 or 4",
            Self::Value => "an integer",
            Self::Length => "a length",
            Self::Target => "a label",
            Self::Function => "a function",
            Self::Slot => "a method",
            Self::Class => "a class",
            Self::Field => "a field, as in `Point.x`",
            Self::Variable => "a variable",
            Self::Argument => "an argument",
            Self::String => "a string",
        }
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Operand {
    pub name: &'static str,
    pub kind: OperandKind,
    /// Where it starts, counted from the opcode.
    pub offset: usize,
}

impl Operand {
    #[inline]
    pub(super) fn read(self, instruction: &[u8]) -> u32 {
        match self.kind.size() {
            1 => instruction[self.offset].into(),
            2 => LE::read_u16(&instruction[self.offset..]).into(),
            _ => LE::read_u32(&instruction[self.offset..]),
        }
    }

    #[inline]
    pub(super) fn write(self, instruction: &mut [u8], value: u32) {
        match self.kind.size() {
            1 => instruction[self.offset] = value as u8,
            2 => LE::write_u16(&mut instruction[self.offset..], value as u16),
            _ => LE::write_u32(&mut instruction[self.offset..], value),
        }
    }

    /// Its bytes in the notation of the reference page.
    fn encoding(&self) -> String {
        match self.kind {
            OperandKind::Field => "class:u16 field:u16".to_owned(),
            kind => format!("{}:u{}", self.name, 8 * kind.size()),
        }
    }
}

/// One instruction of the table.
pub(crate) struct Row {
    pub opcode: Opcode,
    pub mnemonic: &'static str,
    /// The operands in the order of the source, which need not be that of the bytes.
    pub operands: &'static [Operand],
    /// The size in bytes, without a call's argument registers.
    pub size: usize,
    help: &'static str,
}

impl Row {
    const fn new(
        opcode: Opcode,
        mnemonic: &'static str,
        operands: &'static [Operand],
        help: &'static str,
    ) -> Self {
        // An instruction ends with the operand that is stored last.
        let mut size = 1;
        let mut index = 0;
        while index < operands.len() {
            let end = operands[index].offset + operands[index].kind.size();
            if end > size {
                size = end;
            }
            index += 1;
        }

        Row {
            opcode,
            mnemonic,
            operands,
            size,
            help,
        }
    }

    /// The row in words, for the reference page, editors and errors.
    pub(super) fn info(&self) -> InstructionInfo {
        let mut written: Vec<_> = self.operands.iter().map(|operand| operand.name).collect();

        let mut stored = self.operands.to_vec();
        stored.sort_by_key(|operand| operand.offset);
        let mut encoding = vec![format!("{:02x}", self.opcode as u8)];
        encoding.extend(stored.iter().map(Operand::encoding));

        if self.opcode.is_call() {
            written.push("args...");
            encoding.insert(ARGUMENT_COUNT_OFFSET, "n:u8".to_owned());
            encoding.push("args:u16[n]".to_owned());
        }

        let is_label = |operand: &Operand| operand.kind == OperandKind::Target;
        InstructionInfo {
            mnemonic: self.mnemonic,
            operands: written.join(", "),
            keys: &[],
            takes_label: self.operands.iter().any(is_label),
            takes_signature: false,
            takes_property: false,
            encoding: encoding.join(" "),
            stack: "",
            help: self.help,
        }
    }
}

impl Opcode {
    #[inline]
    pub(super) fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    pub(super) fn mnemonic(self) -> &'static str {
        self.row().mnemonic
    }

    /// Whether a counted list of argument registers follows the other operands.
    #[inline]
    pub(super) fn is_call(self) -> bool {
        matches!(self, Opcode::Call | Opcode::Vcall)
    }

    /// Whether it traps if its second source is 0.
    pub(super) fn divides(self) -> bool {
        matches!(self, Opcode::Div | Opcode::Mod)
    }

    /// Whether it reads its sources as signed numbers, where the original VM reads unsigned ones.
    pub(super) fn depends_on_sign(self) -> bool {
        self.divides() || matches!(self, Opcode::Gt | Opcode::Lt | Opcode::Ge | Opcode::Le)
    }

    /// Whether the next instruction is never run after this one.
    #[inline]
    pub(super) fn ends_flow(self) -> bool {
        matches!(self, Opcode::Exit | Opcode::Jmp | Opcode::Ret)
    }
}
