//! The instruction set: what a row of the table says, and the facts that follow from it.

mod assignment;
mod instruction;
mod table;

pub(super) use self::assignment::Assignment;
pub(super) use self::instruction::{Instruction, instructions, jump_targets, valid_instructions};
pub(super) use self::table::{Opcode, TABLE};
use super::module::IndexKind;
use crate::asm::{InstructionInfo, JumpForm, JumpStyle};
use crate::vm::NumberType;

/// The note for errors that a value left below a call would explain.
pub(super) const WHOLE_STACK: &str = "a call takes the whole operand stack, from the bottom up, \
    and leaves at most its result: keep other values in locals across it";

/// A jump holds its target's position in the function. The forms are in the order of [`Width`].
pub(super) static JUMP: JumpStyle = JumpStyle {
    relative: false,
    forms: &[
        JumpForm {
            bytes: 1,
            min: 0,
            max: 0xff,
        },
        JumpForm {
            bytes: 2,
            min: 0,
            max: 0xffff,
        },
    ],
    write: |out, position, form| {
        if let Some(opcode) = out.last_mut() {
            // The wide form's opcode follows the narrow one's.
            *opcode += form as u8;
        }
        out.extend_from_slice(&position.to_le_bytes()[..=form]);
    },
};

/// The form of an instruction. A narrow operand takes one byte, and a wide one two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Width {
    Narrow,
    Wide,
}

/// What an instruction's one operand means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OperandKind {
    None,
    Local,
    /// A constant to push, or the path of a static member to read.
    Value,
    /// A constant that holds a property's name.
    Property,
    /// A constant that holds the path of a template or constructor.
    Constructor,
    /// A constant that holds a type.
    Type,
    /// The position that a jump goes to.
    Target,
    Integer(NumberType),
    Character,
}

impl OperandKind {
    /// Words for it, to follow "expected" in an error.
    pub(super) fn description(self) -> &'static str {
        match self {
            Self::None => "nothing",
            Self::Local => "a local",
            Self::Value => "a literal or a path",
            Self::Property => "a property's name",
            Self::Constructor => "the path of a template or constructor",
            Self::Type => "a type",
            Self::Target => "a label",
            Self::Integer(_) => "an integer",
            Self::Character => "a character",
        }
    }

    /// What the reference page calls it.
    fn name(self) -> &'static str {
        match self {
            Self::None => "",
            Self::Local => "local",
            Self::Value => "value",
            Self::Property => "name",
            Self::Constructor => "path",
            Self::Type => "type",
            Self::Target => "label",
            Self::Integer(_) => "n",
            Self::Character => "c",
        }
    }

    /// What it must point at, if it is the index of a constant.
    #[inline]
    fn index_kind(self) -> Option<IndexKind> {
        match self {
            Self::Value => Some(IndexKind::Value),
            Self::Property | Self::Constructor => Some(IndexKind::Name),
            Self::Type => Some(IndexKind::Type),
            _ => None,
        }
    }

    /// Whether a name that it points at is a path from the root.
    #[inline]
    pub(super) fn takes_path(self) -> bool {
        matches!(self, Self::Value | Self::Constructor)
    }

    #[inline]
    pub(super) fn is_signed(self) -> bool {
        matches!(self, Self::Integer(ty) if ty.is_signed_integer())
    }

    /// Whether an instruction with this operand has a wide form too.
    pub(super) const fn can_be_wide(self) -> bool {
        !matches!(
            self,
            Self::None | Self::Integer(NumberType::U8 | NumberType::I8)
        )
    }

    #[inline]
    fn fits_narrow(self, value: i32) -> bool {
        if self.is_signed() {
            i8::try_from(value).is_ok()
        } else {
            u8::try_from(value).is_ok()
        }
    }
}

/// One form of one instruction in the table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Row {
    pub opcode: Opcode,
    pub mnemonic: &'static str,
    pub operand: OperandKind,
    pub width: Width,
    /// The property that it calls, if it is an operator.
    pub property: Option<&'static str>,
    /// How many values it needs on the stack. A call needs one, and takes all there are.
    pub pops: u8,
    pub pushes: u8,
    /// The stack effect in the notation of the reference page.
    stack: &'static str,
    help: &'static str,
}

impl Row {
    /// The size in bytes, opcode included.
    #[inline]
    pub(super) fn size(&self) -> usize {
        let has_operand = self.operand != OperandKind::None;
        1 + usize::from(has_operand) + usize::from(self.width == Width::Wide)
    }

    /// The row in words, for the reference page, editors and errors.
    pub(super) fn info(&self) -> InstructionInfo {
        let name = self.operand.name();

        let mut encoding = format!("{:02x}", self.opcode as u8 + self.width as u8);
        if self.operand != OperandKind::None {
            let sign = if self.operand.is_signed() { 'i' } else { 'u' };
            let bits = 8 * (self.size() - 1);
            encoding += &format!(" {name}:{sign}{bits}");
        }

        let uses_stack = self.pops > 0 || self.pushes > 0;
        InstructionInfo {
            mnemonic: self.mnemonic,
            operands: name.to_owned(),
            keys: &[],
            takes_label: self.operand == OperandKind::Target,
            takes_signature: false,
            takes_property: self.operand == OperandKind::Property,
            encoding,
            stack: if uses_stack { self.stack } else { "" },
            help: self.help,
        }
    }
}

impl Opcode {
    /// The row of the narrow form.
    #[inline]
    pub(super) fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    /// The mnemonic of the narrow form, with which source leaves the width to the assembler.
    #[inline]
    pub(super) fn mnemonic(self) -> &'static str {
        self.row().mnemonic
    }

    /// Whether the next instruction is never run after this one.
    #[inline]
    pub(super) fn ends_flow(self) -> bool {
        matches!(self, Opcode::Goto | Opcode::Return | Opcode::VReturn)
    }

    /// Whether it takes the whole operand stack.
    #[inline]
    pub(super) fn is_call(self) -> bool {
        matches!(self, Opcode::Invoke | Opcode::InvokeCon)
    }

    /// Returns `+` for `+=`, and so on for the other compound operators. Any other opcode is
    /// returned as it is.
    #[inline]
    pub(super) fn without_assignment(self) -> Opcode {
        let compound = Opcode::AddEq as usize..=Opcode::ShrEq as usize;
        if !compound.contains(&(self as usize)) {
            return self;
        }

        // The two runs of operators are in the same order.
        let offset = self as usize - Opcode::AddEq as usize;
        TABLE[Opcode::Add as usize + offset].opcode
    }

    /// The instruction that pushes a small integer of this type.
    pub(super) fn pushing(ty: NumberType) -> Option<Opcode> {
        let row = TABLE
            .iter()
            .find(|row| row.operand == OperandKind::Integer(ty))?;
        Some(row.opcode)
    }

    /// Appends the instruction in the shortest form that holds `value` and is at least `min_width`.
    #[inline]
    pub(super) fn write(self, value: i32, min_width: Width, out: &mut Vec<u8>) {
        let operand = self.row().operand;
        let [low, high, ..] = value.to_le_bytes();

        if operand == OperandKind::None {
            out.push(self as u8);
        } else if min_width == Width::Narrow && operand.fits_narrow(value) {
            out.extend([self as u8, low]);
        } else {
            out.extend([self as u8 + Width::Wide as u8, low, high]);
        }
    }
}
