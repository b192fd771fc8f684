//! The instruction table and the operators, and reading one instruction by them.

use super::module::Dialect;
use super::natives::Native;
use super::varint;
use crate::asm::{InstructionInfo, JumpStyle, Reach};

/// What an immediate means. Every one is a zigzag varint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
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
    Target,
    Ignored,
    /// How many slots an object has.
    Size,
    NativeModule,
    NativeFunction,
}

impl Kind {
    /// Its name in a usage line, and the words for "expected …".
    #[inline]
    pub(super) fn words(self) -> (&'static str, &'static str) {
        match self {
            Kind::Value => ("value", "an integer or a name"),
            Kind::Constant => ("constant", "a name or a string"),
            Kind::Integer => ("integer", "a name or an integer"),
            Kind::Slot => ("slot", "a slot number"),
            Kind::Local => ("local", "a local"),
            Kind::Global => ("global", "a global"),
            Kind::UnaryOperator | Kind::BinaryOperator => ("operator", "an operator"),
            Kind::Count => ("count", "a count"),
            Kind::Target => ("label", "a label"),
            Kind::Ignored => ("ignored", "an integer"),
            Kind::Size => ("slots", "a number of slots"),
            Kind::NativeModule => ("module", "a native function, as in `io.write`"),
            Kind::NativeFunction => ("function", "a native function's number"),
        }
    }

    /// The name of an operator of this kind. Number 7 is another comparison in `mwrt`.
    #[inline]
    pub(super) fn operator(self, number: i64, dialect: Dialect) -> Option<&'static str> {
        let index = usize::try_from(number).ok()?;
        match self {
            Kind::UnaryOperator => Unary::ALL.get(index).map(|&(_, name)| name),
            _ if dialect.mwrt && index == Binary::Ge as usize => Some("le"),
            _ => Binary::ALL.get(index).map(|&(_, name)| name),
        }
    }

    /// The names of all operators of this kind, by number.
    #[inline]
    pub(super) fn operators(self, dialect: Dialect) -> impl Iterator<Item = &'static str> {
        (0..).map_while(move |number| self.operator(number, dialect))
    }
}

pub(super) struct Row {
    pub op: Op,
    pub mnemonic: &'static str,
    pub operands: &'static [Kind],
    /// Without the values that a count stands for.
    pops: u8,
    pushes: u8,
    stack: &'static str,
    help: &'static str,
}

macro_rules! instructions {
    ($($code:literal $op:ident $mnemonic:literal [$($kind:ident),*]
        $pops:literal $pushes:literal $stack:literal $help:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[repr(u8)]
        pub(super) enum Op {
            $($op = $code,)*
        }

        pub(super) static TABLE: &[Row] = &[$(Row {
            op: Op::$op,
            mnemonic: $mnemonic,
            operands: &[$(Kind::$kind),*],
            pops: $pops,
            pushes: $pushes,
            stack: $stack,
            help: $help,
        },)*];
    };
}

instructions! {
    0x00 Break "break" [] 0 0 "" "Stops in the debugger; without one, traps."
    0x01 Nop "nop" [] 0 0 "" "Does nothing."
    0x02 Dup "dup" [] 1 2 "x -> x x" "Copies the top value."
    0x03 Drop "drop" [] 1 0 "x ->" "Discards the top value."
    0x04 Call "call" [] 2 0 "args… n f -> results…" "Calls `f` with `n` arguments. In `mwrt`, `n` is on top."
    0x05 Ret "ret" [] 1 0 "values… n ->" "Returns `n` values."
    0x06 New "new" [] 2 1 "values… slots n -> object" "Makes an object whose first `n` slots come from the stack."
    0x07 Size "size" [] 1 1 "object -> slots" "Counts an object's slots."
    0x08 Lds "lds" [] 2 1 "object i -> x" "Reads slot `i`."
    0x09 Sts "sts" [] 3 0 "object i x ->" "Writes slot `i`."
    0x0a If "if" [] 1 0 "test ->" "Runs the next instruction only if `test` is not 0."
    0x10 Ld "ld" [Value] 0 1 "-> value" "Pushes an integer, or the value that a name stands for."
    0x11 Ldc "ldc" [Constant] 0 1 "-> reference" "Pushes a reference to a pool entry."
    0x12 Ldsn "ldsn" [Slot] 1 1 "object -> x" "Reads a slot."
    0x13 Stsn "stsn" [Slot] 2 0 "object x ->" "Writes a slot."
    0x14 Ldl "ldl" [Local] 0 1 "-> x" "Reads a local."
    0x15 Stl "stl" [Local] 1 0 "x ->" "Writes a local."
    0x16 Ldg "ldg" [Global] 0 1 "-> x" "Reads a global."
    0x17 Stg "stg" [Global] 1 0 "x ->" "Writes a global."
    0x18 Unary "unary" [UnaryOperator] 1 1 "a -> result" "Applies `not`, `neg` or `inv`."
    0x19 Binary "binary" [BinaryOperator] 2 1 "a b -> result" "Applies an operator such as `add` or `lt`."
    0x1a Calln "calln" [Count] 1 0 "args… f -> results…" "Calls `f` with `count` arguments."
    0x1b Retn "retn" [Count] 0 0 "values… ->" "Returns `count` values."
    0x1c Jump "jump" [Target] 0 0 "" "Goes to a label."
    0x1d Ldk "ldk" [Integer] 0 1 "-> x" "Pushes an integer from the pool. Not in `mwrt`."
    0x1e Sizen "sizen" [Ignored] 1 1 "object -> slots" "The same as `size`. Not in `mwrt`."
    0x1f Newn "newn" [Size] 1 1 "values… n -> object" "Like `new`, with the size as an operand. Not in `mwrt`."
    0x20 Newnn "newnn" [Size, Count] 0 1 "values… -> object" "Makes an object whose first `count` slots come from the stack."
    0x21 Sys "sys" [NativeModule, NativeFunction] 0 0 "args… -> results…" "Calls a native function. Not in `mwrt`."
}

static ROW_BY_OPCODE: [Option<&Row>; 256] = {
    let mut rows = [None; 256];
    let mut index = 0;
    while index < TABLE.len() {
        rows[TABLE[index].op as usize] = Some(&TABLE[index]);
        index += 1;
    }
    rows
};

impl Row {
    #[inline]
    pub(super) fn of(opcode: u8) -> Option<&'static Row> {
        ROW_BY_OPCODE[usize::from(opcode)]
    }

    pub(super) fn info(&self) -> InstructionInfo {
        let names = || self.operands.iter().map(|kind| kind.words().0);
        InstructionInfo {
            mnemonic: self.mnemonic,
            operands: match self.op {
                Op::Sys => names().collect::<Vec<_>>().join("."),
                Op::Sizen => String::new(),
                _ => names().collect::<Vec<_>>().join(", "),
            },
            keys: &[],
            takes_label: self.operands.contains(&Kind::Target),
            encoding: names().fold(format!("{:02x}", self.op as u8), |text, name| {
                format!("{text} {name}:sint")
            }),
            stack: self.stack,
            help: self.help,
        }
    }
}

impl Op {
    #[inline]
    pub(super) fn row(self) -> &'static Row {
        Row::of(self as u8).expect("every `Op` comes from the table")
    }

    #[inline]
    pub(super) fn ends_flow(self) -> bool {
        matches!(self, Op::Ret | Op::Retn | Op::Jump | Op::Break)
    }

    #[inline]
    pub(super) fn is_call(self) -> bool {
        matches!(self, Op::Call | Op::Calln)
    }

    /// For an instruction that no version of mwrt has, what to do without it.
    #[inline]
    pub(super) fn advice_for_mwrt(self) -> Option<&'static str> {
        match self {
            Op::Ldk => Some("write `ld`"),
            Op::Sizen => Some("write `size`"),
            Op::Newn => Some("write `new` or `newnn`"),
            Op::Sys => Some("mwrt has no native functions: return the results from `main`"),
            _ => None,
        }
    }
}

/// Form `n` has `n + 1` bytes.
pub(super) static JUMP: JumpStyle = JumpStyle {
    relative: false,
    forms: &{
        let mut forms = [Reach {
            bytes: varint::MAX_BYTES,
            min: i64::MIN,
            max: i64::MAX,
        }; 10];
        let mut bytes = 1;
        while bytes < varint::MAX_BYTES {
            let limit = 1 << (7 * bytes - 1);
            forms[bytes as usize - 1] = Reach {
                bytes,
                min: -limit,
                max: limit - 1,
            };
            bytes += 1;
        }
        forms
    },
    write: |out, value, form| varint::write_signed(out, value, form as u8 + 1),
};

macro_rules! operators {
    ($type:ident: $($variant:ident $name:literal)*) => {
        /// In the order of their numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum $type {
            $($variant,)*
        }

        impl $type {
            pub(super) const ALL: &[($type, &str)] = &[$(($type::$variant, $name),)*];

            #[inline]
            pub(super) fn from_number(number: i64) -> Option<Self> {
                Self::ALL.get(usize::try_from(number).ok()?).map(|&(operator, _)| operator)
            }
        }
    };
}

operators!(Unary: Not "not" Neg "neg" Inv "inv");
operators!(Binary: Add "add" Sub "sub" Mul "mul" Div "div" Mod "mod" Eq "eq" Lt "lt" Ge "ge"
    Or "or" And "and" Xor "xor" Lsl "lsl" Lsr "lsr" Asr "asr");

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub op: Op,
    pub position: u32,
    /// Both are 0 for an operand that is not there.
    pub operands: [i64; 2],
    pub widths: [u8; 2],
}

impl Instruction {
    #[inline(always)]
    pub(super) fn at(code: &[u8], position: usize, dialect: Dialect) -> Option<Instruction> {
        let (&opcode, rest) = code.get(position..)?.split_first()?;
        let row = Row::of(opcode).filter(|row| dialect.has(row.op))?;
        let (mut first, mut second) = ((0, 0), (0, 0));
        if !row.operands.is_empty() {
            first = varint::read_signed(rest)?;
            if row.operands.len() > 1 {
                second = varint::read_signed(&rest[first.1.into()..])?;
            }
        }
        Some(Instruction {
            op: row.op,
            position: position as u32,
            operands: [first.0, second.0],
            widths: [first.1, second.1],
        })
    }

    #[inline]
    pub(super) fn operand(&self) -> i64 {
        self.operands[0]
    }

    #[inline]
    pub(super) fn end(&self) -> usize {
        self.position as usize + usize::from(1 + self.widths[0] + self.widths[1])
    }

    /// Each operand's width if it is longer than its value needs, else 1.
    #[inline]
    pub(super) fn padded_widths(&self) -> [u8; 2] {
        [0, 1].map(|which| match self.widths[which] {
            width if width > varint::signed_width(self.operands[which]) => width,
            _ => 1,
        })
    }

    #[inline]
    pub(super) fn native(&self) -> Option<Native> {
        (self.op == Op::Sys)
            .then(|| Native::find(self.operands[0], self.operands[1]))
            .flatten()
    }

    /// How many values it pops and pushes, as far as its own bytes say.
    #[inline]
    pub(super) fn effect(&self) -> (u32, u32) {
        let Row { pops, pushes, .. } = *self.op.row();
        let counted = match self.op {
            Op::Calln | Op::Retn => self.operands[0],
            Op::Newnn => self.operands[1],
            Op::Sys => return self.native().map_or((0, 0), Native::effect),
            _ => 0,
        };
        (
            u32::from(pops) + counted.clamp(0, 256) as u32,
            pushes.into(),
        )
    }
}
