//! The instruction set: what a row of the table says, and the facts that follow from it.

mod instruction;
mod table;

pub(super) use self::instruction::{Instruction, OPCODE_SIZE, Undecodable, calls, instructions};
pub(super) use self::table::{Opcode, TABLE};
use crate::asm::InstructionInfo;

/// What an operand means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum OperandKind {
    /// A type, which the manual calls by the given name. Types come before any other operand.
    Type(&'static str),
    /// The number of a local, in one byte.
    Local,
    /// The index of the constant that holds a function's name.
    Function,
    /// The index of any constant.
    Constant,
}

impl OperandKind {
    /// What the reference page calls it.
    fn name(self) -> &'static str {
        match self {
            Self::Type(name) => name,
            Self::Local => "LOCAL",
            Self::Function => "FUNCTION",
            Self::Constant => "VALUE",
        }
    }

    /// Its bytes in the notation of the reference page.
    fn encoding(self) -> String {
        let stored_as = match self {
            Self::Type(_) => "type",
            Self::Local => "u8",
            Self::Function | Self::Constant => "u16",
        };
        format!("{}:{stored_as}", self.name())
    }
}

/// One instruction of the table.
pub(crate) struct Row {
    pub opcode: Opcode,
    pub mnemonic: &'static str,
    /// The operands, which have the same order in source and in bytes.
    pub operands: &'static [OperandKind],
    stack: &'static str,
    help: &'static str,
}

impl Row {
    /// The row in words, for the reference page, editors and errors.
    pub(super) fn info(&self) -> InstructionInfo {
        let mut written: Vec<_> = self.operands.iter().map(|kind| kind.name()).collect();
        if self.opcode == Opcode::Pop {
            // The new local's name is in the source only, so the row has no operand for it.
            written.push("[NAME]");
        }

        let mut encoding = vec![format!("{:02x}", self.opcode as u8)];
        encoding.extend(self.operands.iter().map(|kind| kind.encoding()));

        InstructionInfo {
            mnemonic: self.mnemonic,
            operands: written.join(", "),
            keys: &[],
            takes_label: false,
            takes_signature: false,
            takes_property: false,
            encoding: encoding.join(" "),
            stack: self.stack,
            help: self.help,
        }
    }
}

impl Opcode {
    /// Whether it leaves the function. With no branch, all code after the first return is dead.
    #[inline]
    pub(super) fn is_return(self) -> bool {
        matches!(self, Opcode::Ret | Opcode::Vret)
    }
}

/// What to say about a label, or about an instruction that would need one.
pub(super) const NO_BRANCH: &str =
    "E# has no branch or comparison: a function runs straight from its start to its first return";
