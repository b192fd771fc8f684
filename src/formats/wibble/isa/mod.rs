//! The instruction set: what a row of the table says, and the facts that follow from it.

mod instruction;
mod operator;
mod table;

pub(super) use self::instruction::{Instruction, UNPADDED, clamp_count, instructions};
pub(super) use self::operator::{Binary, Unary};
pub(super) use self::table::{Opcode, TABLE};
use super::dialect::Dialect;
use super::varint;
use super::wording::NO_NATIVES;
use crate::asm::{InstructionInfo, JumpForm, JumpStyle};

/// A jump holds its target's position in the function, as a varint. Form `n` has `n + 1` bytes.
pub(super) static JUMP: JumpStyle = JumpStyle {
    relative: false,
    forms: &jump_forms(),
    write: |out, position, form| varint::write_signed(out, position, form as u8 + 1),
};

const fn jump_forms() -> [JumpForm; varint::MAX_BYTES as usize] {
    let widest = JumpForm {
        bytes: varint::MAX_BYTES,
        min: i64::MIN,
        max: i64::MAX,
    };

    let mut forms = [widest; varint::MAX_BYTES as usize];
    let mut bytes = 1;
    while bytes < varint::MAX_BYTES {
        // Each byte holds seven bits, and one bit of them all is the sign.
        let limit = 1 << (7 * bytes - 1);
        forms[bytes as usize - 1] = JumpForm {
            bytes,
            min: -limit,
            max: limit - 1,
        };
        bytes += 1;
    }
    forms
}

/// What an operand means. Every one is a signed varint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperandKind {
    Value,
    Constant,
    /// A constant that is read as an integer.
    Integer,
    Slot,
    Local,
    Global,
    UnaryOperator,
    BinaryOperator,
    /// How many values are taken from the stack.
    Count,
    /// The position that a jump goes to.
    Target,
    Ignored,
    /// How many slots an object has.
    Size,
    NativeModule,
    NativeFunction,
}

impl OperandKind {
    /// Its name in a usage line.
    fn name(self) -> &'static str {
        match self {
            Self::Value => "value",
            Self::Constant => "constant",
            Self::Integer => "integer",
            Self::Slot => "slot",
            Self::Local => "local",
            Self::Global => "global",
            Self::UnaryOperator | Self::BinaryOperator => "operator",
            Self::Count => "count",
            Self::Target => "label",
            Self::Ignored => "ignored",
            Self::Size => "slots",
            Self::NativeModule => "module",
            Self::NativeFunction => "function",
        }
    }

    /// Words for it, to follow "expected" in an error.
    #[inline]
    pub(super) fn description(self) -> &'static str {
        match self {
            Self::Value => "an integer or a name",
            Self::Constant => "a name or a string",
            Self::Integer => "a name or an integer",
            Self::Slot => "a slot number",
            Self::Local => "a local",
            Self::Global => "a global",
            Self::UnaryOperator | Self::BinaryOperator => "an operator",
            Self::Count => "a count",
            Self::Target => "a label",
            Self::Ignored => "an integer",
            Self::Size => "a number of slots",
            Self::NativeModule => "a native function, as in `io.write`",
            Self::NativeFunction => "a native function's number",
        }
    }

    /// The name of operator `number` of this kind, if there is one.
    #[inline]
    pub(super) fn operator_name(self, number: i64, dialect: Dialect) -> Option<&'static str> {
        if self == Self::UnaryOperator {
            Unary::from_number(number).map(Unary::name)
        } else {
            Binary::from_number(number).map(|operator| operator.name_in(dialect))
        }
    }

    /// The names of all operators of this kind, by number.
    #[inline]
    pub(super) fn operator_names(self, dialect: Dialect) -> impl Iterator<Item = &'static str> {
        (0..).map_while(move |number| self.operator_name(number, dialect))
    }
}

/// How many values an instruction takes from the stack, and then puts on it.
#[derive(Clone, Copy, Default)]
pub(crate) struct StackEffect {
    pub pops: u32,
    pub pushes: u32,
}

/// One instruction of the table.
pub(crate) struct Row {
    pub opcode: Opcode,
    pub mnemonic: &'static str,
    pub operands: &'static [OperandKind],
    /// This leaves out the values that a count stands for, and the results of a call.
    fixed_effect: StackEffect,
    stack: &'static str,
    help: &'static str,
}

/// Opcodes have gaps, so they do not index the table itself.
static ROW_BY_OPCODE: [Option<&Row>; 256] = {
    let mut rows = [None; 256];
    let mut index = 0;
    while index < TABLE.len() {
        rows[TABLE[index].opcode as usize] = Some(&TABLE[index]);
        index += 1;
    }
    rows
};

impl Row {
    #[inline]
    pub(super) fn of(opcode: u8) -> Option<&'static Row> {
        ROW_BY_OPCODE[usize::from(opcode)]
    }

    /// The row in words, for the reference page, editors and errors.
    pub(super) fn info(&self) -> InstructionInfo {
        let names: Vec<_> = self.operands.iter().map(|kind| kind.name()).collect();
        let operands = match self.opcode {
            Opcode::Sys => names.join("."),
            // Source may leave out an operand that is ignored.
            Opcode::Sizen => String::new(),
            _ => names.join(", "),
        };

        let mut encoding = vec![format!("{:02x}", self.opcode as u8)];
        encoding.extend(names.iter().map(|name| format!("{name}:sint")));

        InstructionInfo {
            mnemonic: self.mnemonic,
            operands,
            keys: &[],
            takes_label: self.operands.contains(&OperandKind::Target),
            takes_signature: false,
            takes_property: false,
            encoding: encoding.join(" "),
            stack: self.stack,
            help: self.help,
        }
    }
}

impl Opcode {
    #[inline]
    pub(super) fn row(self) -> &'static Row {
        Row::of(self as u8).expect("every opcode comes from the table")
    }

    #[inline]
    pub(super) fn mnemonic(self) -> &'static str {
        self.row().mnemonic
    }

    /// Whether the next instruction is never run after this one.
    #[inline]
    pub(super) fn ends_flow(self) -> bool {
        matches!(self, Self::Ret | Self::Retn | Self::Jump | Self::Break)
    }

    #[inline]
    pub(super) fn is_call(self) -> bool {
        matches!(self, Self::Call | Self::Calln)
    }

    /// Whether its operand is the number of a pool entry.
    #[inline]
    pub(super) fn names_constant(self) -> bool {
        matches!(self, Self::Ldc | Self::Ldk)
    }

    /// For an instruction that no version of mwrt has, what to do without it.
    #[inline]
    pub(super) fn advice_for_mwrt(self) -> Option<&'static str> {
        match self {
            Self::Ldk => Some("write `ld`"),
            Self::Sizen => Some("write `size`"),
            Self::Newn => Some("write `new` or `newnn`"),
            Self::Sys => Some(NO_NATIVES),
            _ => None,
        }
    }
}
