//! The table of mnemonics, with the operands, stack effect and help of each.

use super::Operator::{self, *};
use super::{Condition, OPCODES, Opcode, Test};
use crate::asm::InstructionInfo;

/// What a mnemonic stands for. Its operands fill in the other bit fields.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mnemonic {
    Nop,
    Const,
    Load,
    Store,
    Get,
    Put,
    Pop,
    Dup,
    Swap,
    Math(Operator),
    Invert { negate: bool },
    Convert,
    If(Condition),
    Call,
    New,
    Return,
    Test(Test),
}

/// One mnemonic, with what the instruction reference says about it.
pub(crate) struct Row {
    pub kind: Mnemonic,
    pub mnemonic: &'static str,
    operands: &'static str,
    stack: &'static str,
    help: &'static str,
}

type Text = &'static str;

const fn row(kind: Mnemonic, mnemonic: Text, operands: Text, stack: Text, help: Text) -> Row {
    Row {
        kind,
        mnemonic,
        operands,
        stack,
        help,
    }
}

/// The row for one operator of MATH.
const fn math(operator: Operator, mnemonic: Text, help: Text) -> Row {
    row(
        Mnemonic::Math(operator),
        mnemonic,
        "TYPE[, [d,] a, b]",
        "[a] [b] -> [d]",
        help,
    )
}

/// The row for the jump that compares an integer with 0, as `comparison` would.
const fn branch(comparison: Operator, mnemonic: Text, help: Text) -> Row {
    row(
        Mnemonic::If(Condition::of(comparison)),
        mnemonic,
        "LABEL",
        "integer ->",
        help,
    )
}

pub(crate) const TABLE: &[Row] = &[
    row(Mnemonic::Nop, "nop", "", "", "Does nothing."),
    row(
        Mnemonic::Const,
        "const",
        "[d,] VALUE [pooled]",
        "[object] -> [d]",
        "Makes a number or string. `d` is a register or a field.",
    ),
    row(Mnemonic::Load, "load", "a", "-> a", "Pushes a register."),
    row(
        Mnemonic::Store,
        "store",
        "d",
        "d ->",
        "Pops into a register.",
    ),
    row(
        Mnemonic::Get,
        "get",
        "[d,] FIELD",
        "[object] -> [d]",
        "Reads a global, or a field of an object.",
    ),
    row(
        Mnemonic::Put,
        "put",
        "FIELD[, a] [swapped]",
        "[object] [a] ->",
        "Writes a global or a field. With `swapped`, the object lies above the value.",
    ),
    row(
        Mnemonic::Pop,
        "pop",
        "[COUNT]",
        "a ->",
        "Drops 1 to 16 entries.",
    ),
    row(
        Mnemonic::Dup,
        "dup",
        "[COUNT] [below=N]",
        "a -> a a",
        "Copies 1 to 4 entries. \
        The copies go below the 0 to 3 entries under them.",
    ),
    row(
        Mnemonic::Swap,
        "swap",
        "",
        "a b -> b a",
        "Exchanges the top two entries.",
    ),
    math(Add, "add", "`a + b`. Integers wrap."),
    math(Sub, "sub", "`a - b`."),
    math(Mul, "mul", "`a * b`."),
    math(Pow, "pow", "`a ** b`. A negative integer exponent traps."),
    math(
        Div,
        "div",
        "`a / b`. Integers round toward zero, and trap if `b` is 0.",
    ),
    math(
        WholeDiv,
        "idiv",
        "`a // b`: as `div`, but floats round toward zero too.",
    ),
    math(
        Rem,
        "rem",
        "`a % b` for integers, with the sign of `a`. Traps if `b` is 0.",
    ),
    math(Or, "or", "Bitwise or of integers."),
    math(And, "and", "Bitwise and of integers."),
    math(Xor, "xor", "Bitwise exclusive or of integers."),
    math(
        Shr,
        "shr",
        "`a >> b`, keeping the sign of a signed type. Shifts take `b` modulo the width.",
    ),
    math(UnsignedShr, "ushr", "`a >>> b`, shifting in zeros."),
    math(Shl, "shl", "`a << b`."),
    math(LogicalOr, "lor", "1 if either is not 0. Only for `u8`."),
    math(LogicalAnd, "land", "1 if neither is 0. Only for `u8`."),
    math(Eq, "eq", "`a == b`. Only for `u8`; other types use `cmp`."),
    math(Ne, "ne", "`a != b`. Only for `u8`."),
    math(Lt, "lt", "`a < b`, as an `i8` that is 0 or 1."),
    math(Le, "le", "`a <= b`."),
    math(Gt, "gt", "`a > b`."),
    math(Ge, "ge", "`a >= b`."),
    math(
        Cmp,
        "cmp",
        "`a <=> b`, as an `i8` that is -1, 0 or 1. NaN gives 1.",
    ),
    row(
        Mnemonic::Invert { negate: false },
        "not",
        "TYPE",
        "a -> d",
        "Flips the bits of an integer, or a `bool`.",
    ),
    row(
        Mnemonic::Invert { negate: true },
        "neg",
        "TYPE",
        "a -> d",
        "Negates a number, or flips a `bool`.",
    ),
    row(
        Mnemonic::Convert,
        "conv",
        "FROM -> TO[, d]",
        "a -> [d]",
        "Converts a number as Rust's `as` does.",
    ),
    row(
        Mnemonic::If(Condition::ALWAYS),
        "jump",
        "LABEL [absolute]",
        "",
        "Always jumps.",
    ),
    branch(Lt, "iflt", "Jumps if the integer is below 0."),
    branch(Eq, "ifeq", "Jumps if it is 0, or false."),
    branch(Le, "ifle", "Jumps if it is 0 or less."),
    branch(Gt, "ifgt", "Jumps if it is above 0."),
    branch(Ne, "ifne", "Jumps if it is not 0, or true."),
    branch(Ge, "ifge", "Jumps if it is 0 or more."),
    row(
        Mnemonic::Call,
        "call",
        "METHOD [drop]",
        "[object] arguments -> [result]",
        "Calls a method; that of a class is virtual. `drop` discards the result.",
    ),
    row(
        Mnemonic::New,
        "new",
        "CLASS [drop]",
        "-> object",
        "Makes an object and runs its initialisers: a call of `<init>`.",
    ),
    row(
        Mnemonic::Return,
        "return",
        "[a]",
        "[a] ->",
        "Returns, with the result if the method has one.",
    ),
    row(
        Mnemonic::Test(Test::Cast),
        "cast",
        "CLASS",
        "object -> object",
        "Traps unless the object is null or an instance.",
    ),
    row(
        Mnemonic::Test(Test::Check),
        "check",
        "CLASS",
        "object -> i8",
        "1 for an instance, else 0. `check Any` tests for not null.",
    ),
    row(
        Mnemonic::Test(Test::CheckNot),
        "checknot",
        "CLASS",
        "object -> i8",
        "The opposite of `check`.",
    ),
];

/// The operator with each code.
pub(super) const OPERATORS: [Option<Operator>; 32] = {
    let mut operators = [None; 32];
    let mut row = 0;
    while row < TABLE.len() {
        if let Mnemonic::Math(operator) = TABLE[row].kind {
            operators[operator as usize] = Some(operator);
        }
        row += 1;
    }
    operators
};

impl Mnemonic {
    #[inline]
    pub(crate) fn mnemonic(self) -> &'static str {
        TABLE
            .iter()
            .find(|row| row.kind == self)
            .map_or("", |row| row.mnemonic)
    }
}

impl Row {
    /// The layout of its bytes, with the bits that the mnemonic fixes filled in.
    fn encoding(&self) -> String {
        let bits = |opcode: Opcode| {
            let pattern = OPCODES[opcode as usize].pattern;
            format!("{:04b}{pattern}", opcode as u8)
        };
        let with = |opcode, field: &str, value: u8, rest: &str| {
            bits(opcode).replace(field, &format!("{value:0width$b}", width = field.len())) + rest
        };

        match self.kind {
            Mnemonic::Nop => bits(Opcode::Nop),
            Mnemonic::Const => {
                [Opcode::Dict, Opcode::Dfct, Opcode::Icst]
                    .map(bits)
                    .join("/")
                    + " [d] value"
            }
            Mnemonic::Load => with(Opcode::LoadStore, "M", 0, " a"),
            Mnemonic::Store => with(Opcode::LoadStore, "M", 1, " d"),
            Mnemonic::Get => with(Opcode::GetPut, "M", 0, " field [d]"),
            Mnemonic::Put => with(Opcode::GetPut, "M", 1, " field [a]"),
            Mnemonic::Pop => bits(Opcode::Pop),
            Mnemonic::Dup => bits(Opcode::Dup),
            Mnemonic::Swap => bits(Opcode::Swap),
            Mnemonic::Math(operator) => with(Opcode::Math, "XXXXX", operator as u8, " [a] [b] [d]"),
            Mnemonic::Invert { negate } => with(Opcode::Inv, "M", negate.into(), ""),
            Mnemonic::Convert => bits(Opcode::Conv) + " [d]",
            Mnemonic::If(condition) => with(Opcode::If, "CCC", condition.0, " offset"),
            Mnemonic::Call | Mnemonic::New => bits(Opcode::Call) + " method",
            Mnemonic::Return => bits(Opcode::Return) + " a",
            Mnemonic::Test(test) => with(Opcode::Oop, "AA", test as u8, " class"),
        }
    }

    pub(crate) fn info(&self) -> InstructionInfo {
        InstructionInfo {
            mnemonic: self.mnemonic,
            operands: self.operands.to_owned(),
            keys: if self.kind == Mnemonic::Dup {
                &["below"]
            } else {
                &[]
            },
            takes_label: matches!(self.kind, Mnemonic::If(_)),
            takes_signature: self.kind == Mnemonic::Call,
            takes_property: false,
            encoding: self.encoding(),
            stack: self.stack,
            help: self.help,
        }
    }
}
