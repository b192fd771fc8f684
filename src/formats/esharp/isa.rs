//! The instruction table, the host functions, and a view of one instruction's bytes.

use byteorder::{BE, ByteOrder};

use super::module::{ConstantId, INDEX_SIZE, Role};
use super::types::{Malformed, Shape, TypeRef};
use crate::asm::InstructionInfo;
use crate::debug_info::ItemKind;
use crate::vm::{Arithmetic, NumberType};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Op {
    Nop,
    /// On the two values on top.
    Binary(Arithmetic),
    /// On the value on top and 1.
    ByOne(Arithmetic),
    Push,
    Pop,
    Cast,
    Call,
    Ret,
    Vret,
    Ldc,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// With its name in the manual.
    Type(&'static str),
    Local,
    /// The index of a function's name.
    Function,
    Constant,
}

pub(super) struct Row {
    pub opcode: u8,
    pub mnemonic: &'static str,
    pub op: Op,
    pub operands: &'static [Kind],
    stack: &'static str,
    help: &'static str,
}

const fn row(
    opcode: u8,
    mnemonic: &'static str,
    op: Op,
    operands: &'static [Kind],
    stack: &'static str,
    help: &'static str,
) -> Row {
    Row {
        opcode,
        mnemonic,
        op,
        operands,
        stack,
        help,
    }
}

const T: Kind = Kind::Type("T");

#[rustfmt::skip]
pub(super) static TABLE: [Row; 14] = {
    use Arithmetic::{Add, Div, Mul, Sub};
    [
        row(0x00, "nop", Op::Nop, &[], "", "Does nothing."),
        row(0x01, "add", Op::Binary(Add), &[T], "a b -> a+b", "Adds two numbers of type T."),
        row(0x02, "sub", Op::Binary(Sub), &[T], "a b -> a-b", "Subtracts the top number from the one below."),
        row(0x03, "mul", Op::Binary(Mul), &[T], "a b -> a*b", "Multiplies two numbers of type T."),
        row(0x04, "div", Op::Binary(Div), &[T], "a b -> a/b", "Divides. Integers round toward zero, and trap if b is 0."),
        row(0x05, "inc", Op::ByOne(Add), &[T], "a -> a+1", "Adds 1."),
        row(0x06, "dec", Op::ByOne(Sub), &[T], "a -> a-1", "Subtracts 1."),
        row(0x10, "push", Op::Push, &[T, Kind::Local], "-> v", "Copies a local to the stack. T is its type, or `dyn`."),
        row(0x11, "pop", Op::Pop, &[], "v ->", "Moves the top value into a new local, which NAME then stands for."),
        row(0x14, "cast", Op::Cast, &[Kind::Type("FROM"), Kind::Type("TO")], "v -> w", "Converts between number types, or to or from `dyn`."),
        row(0x18, "call", Op::Call, &[Kind::Function], "arguments -> [result]", "Calls a function, a method or a host function. The last argument is on top."),
        row(0x1a, "ret", Op::Ret, &[], "", "Returns from a function that has no result."),
        row(0x1b, "vret", Op::Vret, &[T], "v ->", "Returns v. T is the function's result type."),
        row(0x1c, "ldc", Op::Ldc, &[Kind::Constant], "-> v", "Pushes a constant."),
    ]
};

/// A row's operands in figures, so that finding the next instruction follows no pointer.
#[derive(Clone, Copy)]
struct Layout {
    row: &'static Row,
    /// Types always come first.
    types: u8,
    other_bytes: u8,
}

static BY_OPCODE: [Option<Layout>; 256] = {
    let mut layouts = [None; 256];
    let mut index = 0;
    while index < TABLE.len() {
        let row = &TABLE[index];
        let mut layout = Layout {
            row,
            types: 0,
            other_bytes: 0,
        };
        let mut operands = row.operands;
        while let [kind, rest @ ..] = operands {
            match kind {
                Kind::Type(_) => layout.types += 1,
                Kind::Local => layout.other_bytes += 1,
                Kind::Function | Kind::Constant => layout.other_bytes += INDEX_SIZE as u8,
            }
            operands = rest;
        }
        layouts[row.opcode as usize] = Some(layout);
        index += 1;
    }
    layouts
};

impl Op {
    #[inline]
    pub(super) fn returns(self) -> bool {
        matches!(self, Op::Ret | Op::Vret)
    }

    pub(super) fn mnemonic(self) -> &'static str {
        TABLE
            .iter()
            .find(|row| row.op == self)
            .map_or("", |row| row.mnemonic)
    }
}

impl Row {
    pub(super) fn info(&self) -> InstructionInfo {
        let words = self.operands.iter().map(|kind| match *kind {
            Kind::Type(name) => (name, "type"),
            Kind::Local => ("LOCAL", "u8"),
            Kind::Function => ("FUNCTION", "u16"),
            Kind::Constant => ("VALUE", "u16"),
        });
        let stored: String = words
            .clone()
            .map(|(name, size)| format!(" {name}:{size}"))
            .collect();
        InstructionInfo {
            mnemonic: self.mnemonic,
            operands: match self.op {
                Op::Pop => "[NAME]".to_owned(),
                _ => words.map(|(name, _)| name).collect::<Vec<_>>().join(", "),
            },
            keys: &[],
            takes_label: false,
            encoding: format!("{:02x}{stored}", self.opcode),
            stack: self.stack,
            help: self.help,
        }
    }
}

pub(super) const NO_BRANCH: &str =
    "E# has no branch or comparison: a function runs straight from its start to its first return";

pub(super) fn advice(word: &[u8]) -> Option<&'static str> {
    const BRANCHES: &str = "b br bra bz bnz beq bne blt ble bgt bge br_if brtrue brfalse branch \
        j jmp jump jz jnz je jne jeq jl jle jlt jg jge jgt jt jf jmpif jumpif goto if ifeq ifne \
        else loop while switch cmp test eq ne lt le gt ge";
    if BRANCHES.split(' ').any(|branch| branch.as_bytes() == word) {
        return Some(NO_BRANCH);
    }
    Some(match word {
        b"dup" | b"swap" | b"drop" | b"store" | b"load" => {
            "`pop NAME` moves the top value into a new local, and `push TYPE, NAME` copies it back"
        }
        b"const" => "`ldc` pushes a constant",
        b"return" => "`ret` returns nothing, and `vret TYPE` returns a value",
        b"new" | b"getfield" | b"putfield" | b"setfield" => {
            "no E# instruction makes an object or touches a field"
        }
        b"print" | b"println" => "to print the top value, `call host.print` or `call host.println`",
        b".entry" => "an E# program always starts at `main`",
        b".method" => "a method is a `.func` inside a `.class`",
        _ => return None,
    })
}

/// A function that the VM supplies. Each takes one argument and returns nothing.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Native {
    Print,
    Println,
    Putc,
}

impl Native {
    pub(super) const ALL: [Native; 3] = [Native::Print, Native::Println, Native::Putc];

    pub(super) fn name(self) -> &'static str {
        ["host.print", "host.println", "host.putc"][self as usize]
    }

    pub(super) fn named(name: &[u8]) -> Option<Native> {
        Native::ALL
            .into_iter()
            .find(|native| native.name().as_bytes() == name)
    }

    pub(super) fn parameter(self) -> Shape {
        if self == Native::Putc {
            Shape::Number(NumberType::U8)
        } else {
            Shape::Dyn
        }
    }
}

/// Why bytes are no instruction.
#[derive(Clone, Copy)]
pub(super) enum Undecodable {
    Opcode(u8),
    CutShort(&'static Row),
    Type(Malformed),
}

#[derive(Clone, Copy)]
pub(super) struct Instruction<'a> {
    pub row: &'static Row,
    pub bytes: &'a [u8],
    /// The type operands in order, then `void`.
    pub types: [TypeRef<'a>; 2],
    type_count: u8,
}

impl<'a> Instruction<'a> {
    /// The instruction that `code` starts with. There must be at least one byte.
    #[inline(always)]
    pub(super) fn read(code: &'a [u8]) -> Result<Self, Undecodable> {
        let Layout {
            row,
            types: type_count,
            other_bytes,
        } = BY_OPCODE[usize::from(code[0])].ok_or(Undecodable::Opcode(code[0]))?;
        let mut types = [TypeRef::VOID; 2];
        let mut size = 1;
        for ty in &mut types[..type_count.into()] {
            *ty = TypeRef::read(&code[size..]).map_err(|why| match why {
                Malformed::CutShort => Undecodable::CutShort(row),
                _ => Undecodable::Type(why),
            })?;
            size += ty.bytes().len();
        }
        let bytes = code
            .get(..size + usize::from(other_bytes))
            .ok_or(Undecodable::CutShort(row))?;
        Ok(Instruction {
            row,
            bytes,
            types,
            type_count,
        })
    }

    pub(super) fn at(code: &'a [u8], position: usize) -> Option<Self> {
        Instruction::read(code.get(position..).filter(|rest| !rest.is_empty())?).ok()
    }

    #[inline]
    pub(super) fn type_operands(&self) -> &[TypeRef<'a>] {
        &self.types[..self.type_count.into()]
    }

    /// The local of a `push`.
    #[inline]
    pub(super) fn local(self) -> u8 {
        self.bytes[self.bytes.len() - 1]
    }

    /// The operand of a `call` or an `ldc`.
    #[inline]
    pub(super) fn constant(self) -> ConstantId {
        ConstantId(BE::read_u16(&self.bytes[1..]))
    }

    /// Visits each constant index, with its offset in the instruction.
    #[inline]
    pub(super) fn indices(self, mut visit: impl FnMut(usize, ConstantId, Role)) {
        match self.row.op {
            Op::Ldc => visit(1, self.constant(), Role::Value),
            Op::Call => visit(1, self.constant(), Role::Name(ItemKind::Function)),
            _ => {
                let mut end = 1;
                for ty in self.type_operands() {
                    end += ty.bytes().len();
                    if let Some((name, kind)) = ty.name() {
                        visit(end - INDEX_SIZE, name, Role::Name(kind));
                    }
                }
            }
        }
    }
}

/// Each instruction with its position. After an error, reading goes on at the next byte.
#[inline]
pub(super) fn instructions(
    code: &[u8],
) -> impl Iterator<Item = (usize, Result<Instruction<'_>, Undecodable>)> {
    let mut next = 0;
    std::iter::from_fn(move || {
        let position = next;
        let read = Instruction::read(code.get(position..).filter(|rest| !rest.is_empty())?);
        next += read.map_or(1, |instruction| instruction.bytes.len());
        Some((position, read))
    })
}

/// The instructions before the first bytes that are none.
#[inline]
pub(super) fn decodable(code: &[u8]) -> impl Iterator<Item = (usize, Instruction<'_>)> {
    instructions(code).map_while(|(position, read)| Some((position, read.ok()?)))
}

/// The position and operand of each `call`.
pub(super) fn calls(code: &[u8]) -> impl Iterator<Item = (usize, ConstantId)> {
    let all = instructions(code).filter_map(|(position, read)| Some((position, read.ok()?)));
    all.filter(|(_, instruction)| instruction.row.op == Op::Call)
        .map(|(position, call)| (position, call.constant()))
}
