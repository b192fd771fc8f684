//! The instruction table, and reading and writing one instruction by it.

use super::module::{ConstId, Sort};
use crate::asm::{InstructionInfo, JumpStyle, Reach};
use crate::vm::NumberType::{self, *};

/// What an instruction's one operand means. A narrow operand is one byte, and a wide one two.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Operand {
    None,
    Local,
    /// A constant to push, or the path of a static member to read.
    Value,
    Property,
    Constructor,
    Type,
    Target,
    Integer(NumberType),
    Character,
}

impl Operand {
    /// For "expected …".
    pub(super) fn wanted(self) -> &'static str {
        match self {
            Operand::None => "nothing",
            Operand::Local => "a local",
            Operand::Value => "a literal or a path",
            Operand::Property => "a property's name",
            Operand::Constructor => "the path of a template or constructor",
            Operand::Type => "a type",
            Operand::Target => "a label",
            Operand::Integer(_) => "an integer",
            Operand::Character => "a character",
        }
    }

    fn word(self) -> &'static str {
        match self {
            Operand::None => "",
            Operand::Local => "local",
            Operand::Value => "value",
            Operand::Property => "name",
            Operand::Constructor => "path",
            Operand::Type => "type",
            Operand::Target => "label",
            Operand::Integer(_) => "n",
            Operand::Character => "c",
        }
    }

    /// The sort of constant that it is the index of, if it is one.
    #[inline]
    pub(super) fn sort(self) -> Option<Sort> {
        match self {
            Operand::Value => Some(Sort::Value),
            Operand::Property | Operand::Constructor => Some(Sort::Name),
            Operand::Type => Some(Sort::Type),
            _ => None,
        }
    }

    /// Whether a name that it points at is a path from the root.
    #[inline]
    pub(super) fn takes_path(self) -> bool {
        matches!(self, Operand::Value | Operand::Constructor)
    }

    #[inline]
    pub(super) fn is_signed(self) -> bool {
        matches!(self, Operand::Integer(ty) if ty.is_signed_integer())
    }

    /// Whether the opcode is followed by that of a twin with a wide operand.
    pub(super) const fn can_be_wide(self) -> bool {
        !matches!(self, Operand::None | Operand::Integer(U8 | I8))
    }

    /// Whether the narrow form holds `value`.
    #[inline]
    pub(super) fn fits_narrow(self, value: i32) -> bool {
        if self.is_signed() {
            i8::try_from(value).is_ok()
        } else {
            u8::try_from(value).is_ok()
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Row {
    pub op: Op,
    pub mnemonic: &'static str,
    pub operand: Operand,
    pub wide: bool,
    /// The property that an operator calls; empty for other instructions.
    pub property: &'static str,
    /// A call needs one value, and takes all there are.
    pub pops: u8,
    pub pushes: u8,
    stack: &'static str,
    help: &'static str,
}

macro_rules! table {
    (
        $($opcode:literal $op:ident $mnemonic:literal $operand:expr, $stack:literal $help:literal;)*
        operators:
        $($code:literal $operator:ident $word:literal $property:literal $arity:ident;)*
    ) => {
        /// An instruction, narrow or wide. Its value is the opcode of the narrow form.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Op {
            $($op = $opcode,)*
            $($operator = $code,)*
        }

        /// Each narrow form, with the mnemonic that its wide twin would have.
        const NARROW: &[(Row, &str)] = &[
            $((Row::new(Op::$op, $mnemonic, $operand, $stack, $help), concat!($mnemonic, "w")),)*
            $((
                Row {
                    property: $property,
                    ..Row::new(Op::$operator, $word, Operand::None, $arity, concat!("Calls `", $property, "` of `a`."))
                },
                "",
            ),)*
        ];
    };
}

const UNARY: &str = "a -> result";
const BINARY: &str = "a b -> result";

table! {
    0x00 Nop "nop" Operand::None, "" "Does nothing.";
    0x01 Null "null" Operand::None, "-> null" "Pushes `null`.";
    0x02 New "new" Operand::None, "-> object" "Makes an object with no properties.";
    0x03 Store "store" Operand::Local, "value ->" "Sets a local.";
    0x05 Load "load" Operand::Local, "-> value" "Reads a local.";
    0x07 Const "const" Operand::Value, "-> value" "Pushes a literal, or what a path names.";
    0x09 Invoke "invoke" Operand::None, "callee ... -> result" "Calls the bottom of the stack with all the rest. There may be no result.";
    0x0a GetProp "getprop" Operand::Property, "owner -> value" "Reads a property. A function comes back bound to its owner.";
    0x0c SetProp "setprop" Operand::Property, "owner value ->" "Sets a property of an object, or a static one of a scope.";
    0x0e InvokeCon "invokecon" Operand::Constructor, "object ... -> object" "Runs a constructor on the bottom of the stack with all the rest.";
    0x10 This "this" Operand::None, "-> this" "Pushes the receiver, or the object under construction.";
    0x11 Goto "goto" Operand::Target, "" "Jumps.";
    0x13 Satisfies "satisfies" Operand::Type, "value -> bool" "Tests a value against a type.";
    0x15 CheckType "checktype" Operand::Type, "value -> value" "Fails unless the value satisfies the type.";
    0x38 RefEqu "refequ" Operand::None, "a b -> bool" "Tests for the same object, or the same type and value.";
    0x39 RefNeq "refneq" Operand::None, "a b -> bool" "The opposite of `refequ`.";
    0x3a GotoIf "gotoif" Operand::Target, "bool ->" "Jumps on true. Only a `Bool` will do.";
    0x3c GotoIfTruthy "gotoiftruthy" Operand::Target, "value ->" "Jumps unless the value is false, `null`, or denied by its `truthy`.";
    0x3e GotoIfNull "gotoifnull" Operand::Target, "value ->" "Jumps on `null`.";
    0x40 GotoIfNonNull "gotoifnonnull" Operand::Target, "value ->" "Jumps on anything but `null`.";
    0x42 UByte "ubconst" Operand::Integer(U8), "-> n" "Pushes a `UByte`.";
    0x43 Byte "bconst" Operand::Integer(I8), "-> n" "Pushes a `Byte`.";
    0x44 UShort "usconst" Operand::Integer(U16), "-> n" "Pushes a `UShort`.";
    0x46 Short "sconst" Operand::Integer(I16), "-> n" "Pushes a `Short`.";
    0x48 UInt "uconst" Operand::Integer(U32), "-> n" "Pushes a `UInt` that fits 16 bits.";
    0x4a Int "iconst" Operand::Integer(I32), "-> n" "Pushes an `Int` that fits 16 bits.";
    0x4c ULong "ulconst" Operand::Integer(U64), "-> n" "Pushes a `ULong` that fits 16 bits.";
    0x4e Long "lconst" Operand::Integer(I64), "-> n" "Pushes a `Long` that fits 16 bits.";
    0x50 True "blconst_true" Operand::None, "-> true" "Pushes true.";
    0x51 False "blconst_false" Operand::None, "-> false" "Pushes false.";
    0x52 Char "chconst" Operand::Character, "-> c" "Pushes a `Char`.";
    0x54 Dup "dup" Operand::None, "a -> a a" "Copies the top value.";
    0x55 Return "return" Operand::None, "" "Returns nothing.";
    0x56 VReturn "vreturn" Operand::None, "value ->" "Returns the top value.";
    operators:
    0x17 Add "add" "operator+" BINARY;
    0x18 Sub "sub" "operator-" BINARY;
    0x19 Mul "mul" "operator*" BINARY;
    0x1a Div "div" "operator/" BINARY;
    0x1b Mod "mod" "operator%" BINARY;
    0x1c And "and" "operator&" BINARY;
    0x1d Or "or" "operator|" BINARY;
    0x1e Xor "xor" "operator^" BINARY;
    0x1f Shl "shl" "operator<<" BINARY;
    0x20 Shr "shr" "operator>>" BINARY;
    0x21 LNot "lnot" "operator!" UNARY;
    0x22 Not "not" "operator~" UNARY;
    0x23 Pos "pos" "operator\\+" UNARY;
    0x24 Neg "neg" "operator\\-" UNARY;
    0x25 Equ "equ" "operator==" BINARY;
    0x26 Neq "neq" "operator!=" BINARY;
    0x27 Grt "grt" "operator>" BINARY;
    0x28 Lst "lst" "operator<" BINARY;
    0x29 Gte "gte" "operator>=" BINARY;
    0x2a Lte "lte" "operator<=" BINARY;
    0x2b AddEq "addeq" "operator+=" BINARY;
    0x2c SubEq "subeq" "operator-=" BINARY;
    0x2d MulEq "muleq" "operator*=" BINARY;
    0x2e DivEq "diveq" "operator/=" BINARY;
    0x2f ModEq "modeq" "operator%=" BINARY;
    0x30 AndEq "andeq" "operator&=" BINARY;
    0x31 OrEq "oreq" "operator|=" BINARY;
    0x32 XorEq "xoreq" "operator^=" BINARY;
    0x33 ShlEq "shleq" "operator<<=" BINARY;
    0x34 ShrEq "shreq" "operator>>=" BINARY;
    0x35 Inc "inc" "operator++" UNARY;
    0x36 Dec "dec" "operator--" UNARY;
    0x37 Index "index" "operator[]" BINARY;
}

const OPCODES: usize = Op::VReturn as usize + 1;

/// By opcode.
pub(super) static TABLE: [Row; OPCODES] = {
    let mut table = [NARROW[0].0; OPCODES];
    let mut next = 0;
    while next < NARROW.len() {
        let (row, mnemonic) = NARROW[next];
        table[row.op as usize] = row;
        if row.operand.can_be_wide() {
            table[row.op as usize + 1] = Row {
                mnemonic,
                wide: true,
                ..row
            };
        }
        next += 1;
    }
    table
};

/// The operand of a jump counts from the start of its function.
pub(super) static JUMP: JumpStyle = JumpStyle {
    relative: false,
    forms: &[
        Reach {
            bytes: 1,
            min: 0,
            max: 0xff,
        },
        Reach {
            bytes: 2,
            min: 0,
            max: 0xffff,
        },
    ],
    write: |out, value, form| {
        out.last_mut()
            .into_iter()
            .for_each(|opcode| *opcode += form as u8);
        out.extend_from_slice(&value.to_le_bytes()[..=form]);
    },
};

impl Op {
    /// The narrow form.
    #[inline]
    pub(super) fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    #[inline]
    pub(super) fn ends_flow(self) -> bool {
        matches!(self, Op::Goto | Op::Return | Op::VReturn)
    }

    #[inline]
    pub(super) fn is_call(self) -> bool {
        matches!(self, Op::Invoke | Op::InvokeCon)
    }

    /// For `+=` and its like, the operator that it is built on.
    pub(super) fn without_assignment(self) -> Option<Op> {
        let number = (self as usize).checked_sub(Op::AddEq as usize)?;
        (self as usize <= Op::ShrEq as usize).then(|| TABLE[Op::Add as usize + number].op)
    }

    /// The instruction that pushes a small integer of this type.
    pub(super) fn pushing(ty: NumberType) -> Option<Op> {
        TABLE
            .iter()
            .find(|row| row.operand == Operand::Integer(ty))
            .map(|row| row.op)
    }

    /// Appends the instruction: in its wide form if that is asked for, or if `value` needs it.
    #[inline]
    pub(super) fn write(self, value: i32, wide: bool, out: &mut Vec<u8>) {
        let [low, high, ..] = value.to_le_bytes();
        match self.row().operand {
            Operand::None => out.push(self as u8),
            operand if !wide && operand.fits_narrow(value) => out.extend([self as u8, low]),
            _ => out.extend([self as u8 + 1, low, high]),
        }
    }
}

impl Row {
    /// The counts of values come from the words on each side of the arrow in `stack`.
    const fn new(
        op: Op,
        mnemonic: &'static str,
        operand: Operand,
        stack: &'static str,
        help: &'static str,
    ) -> Row {
        let (text, mut counts, mut side, mut at) = (stack.as_bytes(), [0; 2], 0, 0);
        while at < text.len() {
            if text[at] == b'>' {
                side = 1;
            } else if text[at].is_ascii_alphabetic() && (at == 0 || text[at - 1] == b' ') {
                counts[side] += 1;
            }
            at += 1;
        }
        let [pops, pushes] = counts;
        Row {
            op,
            mnemonic,
            operand,
            wide: false,
            property: "",
            pops,
            pushes,
            stack,
            help,
        }
    }

    #[inline]
    pub(super) fn size(&self) -> usize {
        1 + usize::from(self.operand != Operand::None) + usize::from(self.wide)
    }

    pub(super) fn is_operator(&self) -> bool {
        !self.property.is_empty()
    }

    pub(super) fn info(&self) -> InstructionInfo {
        let word = self.operand.word();
        let mut encoding = format!("{:02x}", self.op as u8 + u8::from(self.wide));
        if self.operand != Operand::None {
            let sign = if self.operand.is_signed() { 'i' } else { 'u' };
            encoding += &format!(" {word}:{sign}{}", 8 * (self.size() - 1));
        }
        InstructionInfo {
            mnemonic: self.mnemonic,
            operands: word.to_owned(),
            keys: &[],
            takes_label: self.operand == Operand::Target,
            encoding,
            stack: self.stack,
            help: if self.wide {
                "The wide form, even where the narrow would do."
            } else {
                self.help
            },
        }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub row: &'static Row,
    /// Extended by its sign if it has one; 0 if there is none.
    pub value: i32,
}

impl Instruction {
    /// `None` for an unknown opcode, or one whose operand is cut short.
    #[inline]
    pub(super) fn at(code: &[u8], position: usize) -> Option<Instruction> {
        let row = TABLE.get(usize::from(*code.get(position)?))?;
        let value = match (
            code.get(position + 1..position + row.size())?,
            row.operand.is_signed(),
        ) {
            (&[low], false) => low.into(),
            (&[low], true) => (low as i8).into(),
            (&[low, high], false) => u16::from_le_bytes([low, high]).into(),
            (&[low, high], true) => i16::from_le_bytes([low, high]).into(),
            _ => 0,
        };
        Some(Instruction { row, value })
    }

    #[inline]
    pub(super) fn constant(self) -> Option<(ConstId, Sort)> {
        self.row
            .operand
            .sort()
            .map(|sort| (ConstId(self.value as u32), sort))
    }

    #[inline]
    pub(super) fn target(self) -> Option<u32> {
        (self.row.operand == Operand::Target).then_some(self.value as u32)
    }

    /// Whether it is wide although its operand would fit the narrow form.
    #[inline]
    pub(super) fn is_padded(self) -> bool {
        self.row.wide && self.row.operand.fits_narrow(self.value)
    }
}

/// Each instruction with its position. A byte that starts none gives `None` and is stepped over.
#[inline]
pub(super) fn instructions(code: &[u8]) -> impl Iterator<Item = (usize, Option<Instruction>)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let position = (next < code.len()).then_some(next)?;
        let instruction = Instruction::at(code, position);
        next += instruction.map_or(1, |instruction| instruction.row.size());
        Some((position, instruction))
    })
}

/// The positions that `code` jumps to, in order and each once.
pub(super) fn jump_targets(code: &[u8]) -> Vec<u32> {
    let mut targets: Vec<_> = instructions(code)
        .filter_map(|(_, found)| found?.target())
        .collect();
    targets.sort_unstable();
    targets.dedup();
    targets
}

/// Three instructions that set a property: one pushes the owner, one the value, and then `setprop`.
#[derive(Clone, Copy)]
pub(super) struct Assignment {
    pub owner: Instruction,
    pub value: Instruction,
    pub name: ConstId,
    pub end: usize,
    /// Whether none of the three is wider than it need be.
    pub is_tight: bool,
}

impl Assignment {
    /// The one at `position`, unless one of the sorted `targets` lies inside it.
    pub(super) fn at(code: &[u8], position: usize, targets: &[u32]) -> Option<Assignment> {
        let mut end = position;
        let mut next = || Instruction::at(code, end).inspect(|found| end += found.row.size());
        let owner = next().filter(|owner| matches!(owner.row.op, Op::Const | Op::This))?;
        let value = next().filter(|value| (value.row.pops, value.row.pushes) == (0, 1))?;
        let set = next().filter(|set| set.row.op == Op::SetProp)?;
        let entered = targets.get(targets.partition_point(|&target| target as usize <= position));
        entered
            .is_none_or(|&target| target as usize >= end)
            .then(|| Assignment {
                owner,
                value,
                name: ConstId(set.value as u32),
                end,
                is_tight: ![owner, value, set].into_iter().any(Instruction::is_padded),
            })
    }
}
