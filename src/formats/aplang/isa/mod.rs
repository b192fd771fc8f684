//! The instruction set: sixteen opcodes made of bit fields, and the mnemonics for their forms.

mod instruction;
mod table;

pub(super) use instruction::{
    Action, Destination, Instruction, PoolIndex, PoolKind, Register, instructions,
};
pub(super) use table::{Mnemonic, Row, TABLE};

use super::module::Kind;
use crate::asm::{JumpForm, JumpStyle};
use crate::vm::NumberType;

/// The high nibble of an instruction's first byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Opcode {
    Nop,
    Call,
    Return,
    If,
    Inv,
    Conv,
    Math,
    LoadStore,
    GetPut,
    Oop,
    Pop,
    Dup,
    Swap,
    Dict,
    Dfct,
    Icst,
}

/// An opcode as the specification shows it.
#[derive(Clone, Copy)]
struct OpcodeLayout {
    opcode: Opcode,
    name: &'static str,
    /// A letter for each bit that follows the opcode. `g` is a spare bit.
    pattern: &'static str,
}

impl OpcodeLayout {
    const fn new(opcode: Opcode, name: &'static str, pattern: &'static str) -> Self {
        OpcodeLayout {
            opcode,
            name,
            pattern,
        }
    }
}

/// Every opcode, at the index of its number.
const OPCODES: [OpcodeLayout; 16] = [
    OpcodeLayout::new(Opcode::Nop, "NOP", "gggg"),
    OpcodeLayout::new(Opcode::Call, "CALL", "SDWg"),
    OpcodeLayout::new(Opcode::Return, "RETURN", "Tggg"),
    OpcodeLayout::new(Opcode::If, "IF", "WCCC"),
    OpcodeLayout::new(Opcode::Inv, "INV", "MDDD"),
    OpcodeLayout::new(Opcode::Conv, "CONV", "Tggg AAAABBBB"),
    OpcodeLayout::new(Opcode::Math, "MATH", "ABTC CCCXXXXX"),
    OpcodeLayout::new(Opcode::LoadStore, "LOAD/STORE", "Mggg"),
    OpcodeLayout::new(Opcode::GetPut, "GET/PUT", "MWRV"),
    OpcodeLayout::new(Opcode::Oop, "OOP", "WgAA"),
    OpcodeLayout::new(Opcode::Pop, "POP", "XXXX"),
    OpcodeLayout::new(Opcode::Dup, "DUP", "AABB"),
    OpcodeLayout::new(Opcode::Swap, "SWAP", "gggg"),
    OpcodeLayout::new(Opcode::Dict, "DICT", "TTDD"),
    OpcodeLayout::new(Opcode::Dfct, "DFCT", "TTgD"),
    OpcodeLayout::new(Opcode::Icst, "ICST", "TTgW"),
];

/// Shows the fields of the instruction that `bytes` starts with, as in "CALL S=1 D=0 W=0 g=0".
pub(super) fn bit_fields(bytes: &[u8]) -> String {
    let OpcodeLayout { name, pattern, .. } = OPCODES[usize::from(bytes[0] >> 4)];
    let bits = u16::from_be_bytes([bytes[0], bytes.get(1).copied().unwrap_or(0)]);
    let letters = pattern.chars().filter(|&letter| letter != ' ');

    let mut text = name.to_owned();
    let mut field = None;
    // The fields start below the opcode, in the other twelve bits of the first two bytes.
    for (letter, shift) in letters.zip((0..12).rev()) {
        if field != Some(letter) {
            text.extend([' ', letter, '=']);
            field = Some(letter);
        }
        text.push(if bits >> shift & 1 == 1 { '1' } else { '0' });
    }
    text
}

/// Why [`Instruction::at`] finds nothing at the start of `bytes`.
pub(super) fn why_invalid(bytes: &[u8]) -> String {
    // If more bytes would complete an instruction, then only its end is missing.
    let padded: Vec<u8> = bytes
        .iter()
        .copied()
        .chain(std::iter::repeat(0))
        .take(16)
        .collect();
    match Instruction::at(&padded, 0) {
        Some(_) => {
            let name = OPCODES[usize::from(bytes[0] >> 4)].name;
            format!("this {name} is cut short by the end of the code")
        }
        None => format!("there is no instruction {}", bit_fields(bytes)),
    }
}

/// The X field of MATH.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operator {
    Add,
    Sub,
    Mul,
    Pow,
    Div,
    WholeDiv,
    Rem,
    Or = 8,
    And,
    Xor,
    Shr,
    UnsignedShr,
    Shl,
    LogicalOr = 16,
    LogicalAnd,
    Eq,
    Ne,
    Lt = 24,
    Le,
    Gt,
    Ge,
    Cmp,
}

impl Operator {
    #[inline]
    pub(super) fn accepts(self, ty: NumberType) -> bool {
        use Operator::{And, Eq, LogicalAnd, LogicalOr, Ne, Or, Rem, Shl, Shr, UnsignedShr, Xor};
        match self {
            Rem | Or | And | Xor | Shr | UnsignedShr | Shl => !ty.is_float(),
            LogicalOr | LogicalAnd | Eq | Ne => ty == NumberType::U8,
            _ => true,
        }
    }

    #[inline]
    pub(super) fn result(self, ty: NumberType) -> Kind {
        // The logical operators and the comparisons have the highest codes.
        if self as u8 >= Operator::LogicalOr as u8 {
            Kind::I8
        } else {
            Kind::of(ty)
        }
    }

    /// The message and the advice for a type that the operator does not accept.
    pub(super) fn refusal(self, ty: NumberType) -> (String, String) {
        let name = ty.name();
        let (allowed, advice) = match self {
            Operator::Eq | Operator::Ne => {
                let compare = Mnemonic::Math(Operator::Cmp).mnemonic();
                let test = Mnemonic::If(Condition::of(self)).mnemonic();
                let advice =
                    format!("compare with `{compare} {name}`, which is `<=>`, then `{test}`");
                ("u8", advice)
            }
            Operator::LogicalOr | Operator::LogicalAnd => {
                ("u8", "booleans have the type `u8`".to_owned())
            }
            _ => (
                "integer types",
                "convert the operands with `conv` first".to_owned(),
            ),
        };

        let mnemonic = Mnemonic::Math(self).mnemonic();
        let message = format!("`{mnemonic}` works only on {allowed}, not on {name}");
        (message, advice)
    }
}

/// The C field of IF. Its bits stand for less than, equal to and greater than zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Condition(pub u8);

impl Condition {
    pub(super) const ABSOLUTE: Condition = Condition(0);
    pub(super) const LESS: Condition = Condition(1);
    pub(super) const EQUAL: Condition = Condition(2);
    pub(super) const GREATER: Condition = Condition(4);
    pub(super) const ALWAYS: Condition = Condition(7);

    /// The orders of its operands for which a comparison gives 1. Empty for other operators.
    pub(super) const fn of(operator: Operator) -> Condition {
        let less = Self::LESS.0;
        let equal = Self::EQUAL.0;
        let greater = Self::GREATER.0;
        Condition(match operator {
            Operator::Lt => less,
            Operator::Eq => equal,
            Operator::Le => less | equal,
            Operator::Gt => greater,
            Operator::Ne => less | greater,
            Operator::Ge => equal | greater,
            _ => 0,
        })
    }

    /// Whether the order of `a` and `b` is one of those that the condition accepts.
    #[inline(always)]
    pub(super) fn holds(self, a: i64, b: i64) -> bool {
        // This is 0 for less, 1 for equal and 2 for greater, and takes no branch.
        let bit = u8::from(a >= b) + u8::from(a > b);
        self.0 >> bit & 1 == 1
    }

    #[inline]
    pub(super) fn pops(self) -> bool {
        self != Condition::ABSOLUTE && self != Condition::ALWAYS
    }

    /// The first byte of a jump, for its [`Condition::style`] to finish.
    pub(super) fn first_byte(self) -> u8 {
        (Opcode::If as u8) << 4 | self.0
    }

    pub(super) fn style(self) -> &'static JumpStyle {
        if self == Condition::ABSOLUTE {
            &ABSOLUTE
        } else {
            &RELATIVE
        }
    }
}

const RELATIVE: JumpStyle = JumpStyle {
    relative: true,
    forms: &[
        JumpForm {
            bytes: 1,
            min: -128,
            max: 127,
        },
        JumpForm {
            bytes: 2,
            min: -32768,
            max: 32767,
        },
    ],
    write: write_offset,
};

const ABSOLUTE: JumpStyle = JumpStyle {
    relative: false,
    forms: &[
        JumpForm {
            bytes: 1,
            min: 0,
            max: 255,
        },
        JumpForm {
            bytes: 2,
            min: 0,
            max: 65535,
        },
    ],
    write: write_offset,
};

/// Finishes the jump whose first byte ends `out`. Form 0 is narrow, and form 1 is wide.
fn write_offset(out: &mut Vec<u8>, offset: i64, form: usize) {
    const WIDE_BIT: u8 = 8;

    if form == 1
        && let Some(first_byte) = out.last_mut()
    {
        *first_byte |= WIDE_BIT;
        out.push((offset >> 8) as u8);
    }
    out.push(offset as u8);
}

/// The A field of OOP.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    Cast,
    Check,
    CheckNot,
}

/// What INV works on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Inverted {
    Number(Kind),
    Boolean,
}

impl Inverted {
    pub(super) const BOOLEAN: &str = "bool";

    pub(super) fn kind(self) -> Kind {
        match self {
            Inverted::Number(kind) => kind,
            Inverted::Boolean => Kind::I8,
        }
    }
}
