//! The instruction table, and reading one instruction by it.

use byteorder::{ByteOrder, LE};

use crate::asm::{InstructionInfo, JumpStyle, Reach};

/// What an operand means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A register that is written.
    Dest,
    /// A register that is read.
    Source,
    Width,
    Value,
    Length,
    Target,
    Function,
    Slot,
    Class,
    /// A class in the low half, and one of its fields in the high half.
    Field,
    Variable,
    Argument,
    String,
}

impl Kind {
    pub(super) const fn size(self) -> usize {
        match self {
            Kind::Width => 1,
            Kind::Dest
            | Kind::Source
            | Kind::Slot
            | Kind::Class
            | Kind::Variable
            | Kind::Argument => 2,
            Kind::Value
            | Kind::Length
            | Kind::Target
            | Kind::Function
            | Kind::Field
            | Kind::String => 4,
        }
    }

    /// For "expected …".
    pub(super) fn wanted(self) -> &'static str {
        match self {
            Kind::Dest | Kind::Source => "a register",
            Kind::Width => "a width of 1 or 4",
            Kind::Value => "an integer",
            Kind::Length => "a length",
            Kind::Target => "a label",
            Kind::Function => "a function",
            Kind::Slot => "a method",
            Kind::Class => "a class",
            Kind::Field => "a field, as in `Point.x`",
            Kind::Variable => "a variable",
            Kind::Argument => "an argument",
            Kind::String => "a string",
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Operand {
    pub name: &'static str,
    pub kind: Kind,
    /// Its offset in the instruction.
    pub at: usize,
}

impl Operand {
    #[inline]
    pub(super) fn read(self, instruction: &[u8]) -> u32 {
        match self.kind.size() {
            1 => instruction[self.at].into(),
            2 => LE::read_u16(&instruction[self.at..]).into(),
            _ => LE::read_u32(&instruction[self.at..]),
        }
    }

    #[inline]
    pub(super) fn write(self, instruction: &mut [u8], value: u32) {
        match self.kind.size() {
            1 => instruction[self.at] = value as u8,
            2 => LE::write_u16(&mut instruction[self.at..], value as u16),
            _ => LE::write_u32(&mut instruction[self.at..], value),
        }
    }
}

pub(super) struct Row {
    pub op: Op,
    pub mnemonic: &'static str,
    /// In the order of the source.
    pub operands: &'static [Operand],
    /// Without a call's argument registers.
    pub size: usize,
    help: &'static str,
}

/// The longest instruction, argument registers aside.
pub(super) const MAX_SIZE: usize = 9;

const fn size_of_row(operands: &[Operand]) -> usize {
    match operands {
        [] => 1,
        [first, rest @ ..] if first.at + first.kind.size() > size_of_row(rest) => {
            first.at + first.kind.size()
        }
        [_, rest @ ..] => size_of_row(rest),
    }
}

macro_rules! instructions {
    ($($op:ident $mnemonic:literal [$($name:ident: $kind:ident @ $at:literal),*] $help:literal,)*) => {
        /// Its discriminant is the opcode.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Op {
            $($op,)*
        }

        /// By opcode.
        pub(super) static TABLE: &[Row] = &[$({
            const OPERANDS: &[Operand] = &[$(Operand { name: stringify!($name), kind: Kind::$kind, at: $at }),*];
            Row { op: Op::$op, mnemonic: $mnemonic, operands: OPERANDS, size: size_of_row(OPERANDS), help: $help }
        }),*];
    };
}

instructions! {
    Exit "exit" [s: Source @ 1] "Stops with status `s & 255`.",
    Aload "aload" [d: Dest @ 1, a: Source @ 3, i: Source @ 5, width: Width @ 7] "`d = a[i]`; a byte is zero-extended.",
    Astore "astore" [s: Source @ 1, a: Source @ 3, i: Source @ 5, width: Width @ 7] "`a[i] = s`; width 1 keeps the low byte.",
    Const "const" [d: Dest @ 1, value: Value @ 3] "`d = value`.",
    Add "add" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "`d = a + b`, wrapping.",
    Sub "sub" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "`d = a - b`, wrapping.",
    Mul "mul" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "`d = a * b`, wrapping.",
    Div "div" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "`d = a / b`, signed, toward zero; traps if `b` is 0.",
    Mod "mod" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "The remainder, with the sign of `a`; traps if `b` is 0.",
    Eq "eq" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "1 if `a == b`, else 0.",
    Gt "gt" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "1 if `a > b`, signed, else 0.",
    Lt "lt" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "1 if `a < b`, signed, else 0.",
    Ge "ge" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "1 if `a >= b`, signed, else 0.",
    Le "le" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "1 if `a <= b`, signed, else 0.",
    Ne "ne" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "1 if `a != b`, else 0.",
    And "and" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "1 if neither is 0, else 0. It is not bitwise.",
    Or "or" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "1 if either is not 0, else 0. It is not bitwise.",
    Call "call" [d: Dest @ 6, function: Function @ 2] "Calls a function, and puts its result in `d`.",
    Vcall "vcall" [d: Dest @ 4, method: Slot @ 2] "Calls a method of the first argument's own class.",
    Getfield "getfield" [d: Dest @ 5, o: Source @ 7, field: Field @ 1] "`d = o.field`; a byte is zero-extended.",
    Setfield "setfield" [s: Source @ 5, o: Source @ 7, field: Field @ 1] "`o.field = s`; width 1 keeps the low byte.",
    Jnz "jnz" [s: Source @ 1, label: Target @ 3] "Jumps if `s` is not 0.",
    Jmp "jmp" [label: Target @ 1] "Jumps.",
    Free "free" [s: Source @ 1] "Releases one block; null does nothing.",
    Ldvar "ldvar" [d: Dest @ 1, var: Variable @ 3] "`d = var`.",
    Stvar "stvar" [s: Source @ 1, var: Variable @ 3] "`var = s`.",
    Newarray "newarray" [d: Dest @ 2, width: Width @ 1, length: Length @ 4] "A new array of zeros. The length is a constant.",
    Newobj "newobj" [d: Dest @ 3, class: Class @ 1] "A new object of zeros. No constructor runs.",
    Newpair "newpair" [d: Dest @ 1, a: Source @ 3, b: Source @ 5] "A new pair of `a` and `b`.",
    Getfst "getfst" [d: Dest @ 3, p: Source @ 1] "`d` = the first of pair `p`.",
    Setfst "setfst" [p: Source @ 1, s: Source @ 3] "The first of pair `p` = `s`.",
    Getsnd "getsnd" [d: Dest @ 3, p: Source @ 1] "`d` = the second of pair `p`.",
    Setsnd "setsnd" [p: Source @ 1, s: Source @ 3] "The second of pair `p` = `s`.",
    PrintInt "print_int" [s: Source @ 1] "Prints in signed decimal.",
    PrintBool "print_bool" [s: Source @ 1] "Prints `false` for 0, else `true`.",
    PrintChar "print_char" [s: Source @ 1] "Prints the low byte.",
    PrintString "print_string" [s: Source @ 1] "Prints an array's bytes up to the first 0.",
    PrintRef "print_ref" [s: Source @ 1] "Prints `null`, or the handle as `0x` and 8 hex digits.",
    PrintlnInt "println_int" [s: Source @ 1] "`print_int`, then a line feed.",
    PrintlnBool "println_bool" [s: Source @ 1] "`print_bool`, then a line feed.",
    PrintlnChar "println_char" [s: Source @ 1] "`print_char`, then a line feed.",
    PrintlnString "println_string" [s: Source @ 1] "`print_string`, then a line feed.",
    PrintlnRef "println_ref" [s: Source @ 1] "`print_ref`, then a line feed.",
    ReadInt "read_int" [d: Dest @ 1] "Skips white space and reads a decimal integer.",
    ReadChar "read_char" [d: Dest @ 1] "Skips white space and reads one byte, sign-extended.",
    Ret "ret" [s: Source @ 1] "Returns `s`. In the entry function, stops with status 0.",
    Not "not" [d: Dest @ 1, a: Source @ 3] "1 if `a` is 0, else 0.",
    Neg "neg" [d: Dest @ 1, a: Source @ 3] "`d = -a`, wrapping.",
    Len "len" [d: Dest @ 1, a: Source @ 3] "The number of elements of array `a`.",
    Ord "ord" [d: Dest @ 1, a: Source @ 3] "`d = a & 255`.",
    Chr "chr" [d: Dest @ 1, a: Source @ 3] "`d = a & 255`.",
    Mov "mov" [d: Dest @ 1, a: Source @ 3] "`d = a`.",
    Ldarg "ldarg" [d: Dest @ 1, arg: Argument @ 3] "`d = arg`.",
    Starg "starg" [s: Source @ 1, arg: Argument @ 3] "`arg = s`.",
    Ldstr "ldstr" [d: Dest @ 1, string: String @ 3] "A new, writable byte array that holds the string.",
}

pub(super) static JUMP: JumpStyle = JumpStyle {
    relative: false,
    forms: &[Reach {
        bytes: 4,
        min: 0,
        max: u32::MAX as i64,
    }],
    write: |out, position, _| out.extend_from_slice(&(position as u32).to_le_bytes()),
};

impl Op {
    #[inline]
    pub(super) fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }

    /// Whether byte 1 counts argument registers that follow the other operands.
    #[inline]
    pub(super) fn is_call(self) -> bool {
        matches!(self, Op::Call | Op::Vcall)
    }

    /// Whether the next instruction is never run after this one.
    #[inline]
    pub(super) fn ends_flow(self) -> bool {
        matches!(self, Op::Exit | Op::Jmp | Op::Ret)
    }
}

impl Row {
    /// The operand of the given kind, if there is one.
    pub(super) fn operand(&self, kind: Kind) -> Option<Operand> {
        self.operands
            .iter()
            .copied()
            .find(|operand| operand.kind == kind)
    }

    pub(super) fn info(&self) -> InstructionInfo {
        let mut written: Vec<_> = self.operands.iter().map(|operand| operand.name).collect();
        let mut stored = self.operands.to_vec();
        stored.sort_by_key(|operand| operand.at);
        let field = |operand: &Operand| match operand.kind {
            Kind::Field => "class:u16 field:u16".to_owned(),
            kind => format!("{}:u{}", operand.name, 8 * kind.size()),
        };
        let mut encoding: Vec<_> = std::iter::once(format!("{:02x}", self.op as u8))
            .chain(stored.iter().map(field))
            .collect();
        if self.op.is_call() {
            written.push("args...");
            encoding.insert(1, "n:u8".to_owned());
            encoding.push("args:u16[n]".to_owned());
        }
        InstructionInfo {
            mnemonic: self.mnemonic,
            operands: written.join(", "),
            keys: &[],
            takes_label: self
                .operands
                .iter()
                .any(|operand| operand.kind == Kind::Target),
            encoding: encoding.join(" "),
            stack: "",
            help: self.help,
        }
    }
}

/// One whole instruction in some code.
#[derive(Clone, Copy)]
pub(super) struct Instruction<'a> {
    pub row: &'static Row,
    pub bytes: &'a [u8],
}

impl<'a> Instruction<'a> {
    /// `None` for an unknown opcode, or an instruction that is cut short.
    #[inline]
    pub(super) fn at(code: &'a [u8], position: usize) -> Option<Self> {
        let rest = code.get(position..)?;
        let row = TABLE.get(usize::from(*rest.first()?))?;
        let arguments = if row.op.is_call() {
            usize::from(*rest.get(1)?)
        } else {
            0
        };
        Some(Instruction {
            row,
            bytes: rest.get(..row.size + 2 * arguments)?,
        })
    }

    /// Each operand with its value, in the order of the source.
    #[inline]
    pub(super) fn operands(self) -> impl Iterator<Item = (Kind, u32)> {
        self.row
            .operands
            .iter()
            .map(move |operand| (operand.kind, operand.read(self.bytes)))
    }

    /// The registers that a call passes.
    #[inline]
    pub(super) fn arguments(self) -> impl ExactSizeIterator<Item = u16> {
        self.bytes[self.row.size..]
            .chunks_exact(2)
            .map(LE::read_u16)
    }

    pub(super) fn target(self) -> Option<u32> {
        self.row
            .operand(Kind::Target)
            .map(|operand| operand.read(self.bytes))
    }
}

/// Each position with its instruction, or with `None` for a byte at which none can be read.
#[inline]
pub(super) fn instructions(code: &[u8]) -> impl Iterator<Item = (usize, Option<Instruction<'_>>)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let position = Some(next).filter(|&position| position < code.len())?;
        let instruction = Instruction::at(code, position);
        next += instruction.map_or(1, |instruction| instruction.bytes.len());
        Some((position, instruction))
    })
}

/// The class and the field number in a [`Kind::Field`] operand.
pub(super) fn split_field(value: u32) -> (usize, usize) {
    (value as usize & 0xffff, value as usize >> 16)
}

pub(super) fn join_field(class: usize, field: usize) -> u32 {
    (field << 16 | class) as u32
}
