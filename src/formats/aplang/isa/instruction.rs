//! One instruction, to and from its bytes.

use byteorder::BE;

use super::table::OPERATORS;
use super::{Condition, Inverted, OPCODES, Opcode, Operator, Test};
use crate::analysis::{Scanned, scan};
use crate::binary::Put;
use crate::formats::aplang::module::{ConstantId, Kind, Number, RefId};
use crate::vm::NumberType;

pub(crate) type Register = u8;

/// The D field of an INV that works on a `bool`.
const BOOLEAN_CODE: u8 = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum PoolKind {
    References,
    Constants,
}

/// An index into a pool.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PoolIndex {
    pub index: u16,
    pub wide: bool,
}

impl PoolIndex {
    /// Widens if it must, and never narrows.
    #[inline]
    pub(crate) fn set(&mut self, index: u16) {
        *self = PoolIndex {
            index,
            wide: self.wide || index > 0xff,
        };
    }

    #[inline]
    pub(crate) fn reference(self) -> RefId {
        RefId(self.index.into())
    }

    pub(crate) fn constant(self) -> ConstantId {
        ConstantId(self.index.into())
    }

    #[inline]
    fn write(self, out: &mut Vec<u8>) {
        if self.wide {
            out.push((self.index >> 8) as u8);
        }
        out.push(self.index as u8);
    }
}

/// Where `const` puts its value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Destination {
    Stack,
    Register(Register),
    Field(PoolIndex),
}

/// What an instruction does, with its operands. Where a register is optional, `None` is the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Action {
    Nop,
    Call {
        method: PoolIndex,
        is_static: bool,
        drop: bool,
    },
    Return(Option<Register>),
    If {
        condition: Condition,
        offset: i32,
        wide: bool,
    },
    Invert {
        negate: bool,
        operand: Inverted,
    },
    Convert {
        from: NumberType,
        to: NumberType,
        d: Option<Register>,
    },
    /// The registers are `d`, `a` and `b`. The operator need not accept the type.
    Math {
        operator: Operator,
        ty: NumberType,
        registers: [Option<Register>; 3],
    },
    Load(Register),
    Store(Register),
    Get {
        field: PoolIndex,
        d: Option<Register>,
    },
    Put {
        field: PoolIndex,
        a: Option<Register>,
        swapped: bool,
    },
    Test {
        test: Test,
        class: PoolIndex,
    },
    Pop(u8),
    Dup {
        count: u8,
        below: u8,
    },
    Swap,
    Number {
        d: Destination,
        number: Number,
    },
    Pooled {
        d: Destination,
        constant: PoolIndex,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub action: Action,
    /// The bits that mean nothing, packed together.
    pub spare: u16,
}

/// Reads the operands that follow an instruction's first byte. `None` means that the code ended.
struct Cursor<'a>(std::slice::Iter<'a, u8>);

impl Cursor<'_> {
    #[inline(always)]
    fn byte(&mut self) -> Option<u8> {
        self.0.next().copied()
    }

    #[inline(always)]
    fn register_if(&mut self, present: bool) -> Option<Option<Register>> {
        if present {
            self.byte().map(Some)
        } else {
            Some(None)
        }
    }

    #[inline(always)]
    fn operand(&mut self, wide: bool) -> Option<PoolIndex> {
        let high = if wide { self.byte()? } else { 0 };
        Some(PoolIndex {
            index: u16::from_be_bytes([high, self.byte()?]),
            wide,
        })
    }

    #[inline(always)]
    fn destination(&mut self, code: u8) -> Option<Destination> {
        Some(match code {
            0 => Destination::Stack,
            1 => Destination::Register(self.byte()?),
            _ => Destination::Field(self.operand(code == 3)?),
        })
    }

    /// Reads the destination and the value of a DICT or DFCT.
    #[inline(always)]
    fn number(&mut self, destination_code: u8, kind: Kind) -> Option<Action> {
        let d = self.destination(destination_code)?;
        let mut bits = 0;
        for _ in 0..kind.bytes() {
            bits = bits << 8 | u64::from(self.byte()?);
        }
        Some(Action::Number {
            d,
            number: Number::new(kind, bits),
        })
    }
}

impl Instruction {
    /// Returns the instruction that starts at `position`, and where it ends. [`OPCODES`] gives the
    /// layout of each opcode's bits.
    #[inline(always)]
    pub(crate) fn at(code: &[u8], position: usize) -> Option<(Instruction, usize)> {
        let mut bytes = Cursor(code.get(position..)?.iter());
        let first = bytes.byte()?;
        let low = first & 15;
        let bit = |number: u8| low >> number & 1 == 1;
        let number_type = |code: u8| NumberType::ALL.get(usize::from(code)).copied();

        let mut spare = 0;
        let mut unused_byte = 0;
        let action = match OPCODES[usize::from(first >> 4)].opcode {
            Opcode::Nop => {
                spare = low;
                Action::Nop
            }
            Opcode::Call => {
                spare = low & 1;
                Action::Call {
                    method: bytes.operand(bit(1))?,
                    is_static: bit(3),
                    drop: bit(2),
                }
            }
            Opcode::Return => {
                spare = low & 7;
                // The register's byte is there even if the result is not in a register.
                let register = bytes.byte()?;
                if !bit(3) {
                    unused_byte = register;
                }
                Action::Return(bit(3).then_some(register))
            }
            Opcode::If => {
                let condition = Condition(low & 7);
                let PoolIndex { index, wide } = bytes.operand(bit(3))?;
                let offset = match (condition, wide) {
                    (Condition::ABSOLUTE, _) => index.into(),
                    (_, true) => (index as i16).into(),
                    (_, false) => (index as i8).into(),
                };
                Action::If {
                    condition,
                    offset,
                    wide,
                }
            }
            Opcode::Inv => {
                let negate = bit(3);
                let operand = match low & 7 {
                    7 => return None,
                    // These are the floats, which can only be negated.
                    4 | 5 if !negate => return None,
                    BOOLEAN_CODE => Inverted::Boolean,
                    code => Inverted::Number(Kind::ALL[usize::from(code) + 1]),
                };
                Action::Invert { negate, operand }
            }
            Opcode::Conv => {
                spare = low & 7;
                let types = bytes.byte()?;
                Action::Convert {
                    from: number_type(types >> 4)?,
                    to: number_type(types & 15)?,
                    d: bytes.register_if(bit(3))?,
                }
            }
            Opcode::Math => {
                // The type's four bits straddle the first two bytes.
                let second = bytes.byte()?;
                let ty = number_type((low & 1) << 3 | second >> 5)?;
                let operator = OPERATORS[usize::from(second & 31)]?;

                let a = bytes.register_if(bit(3))?;
                let b = bytes.register_if(bit(2))?;
                let d = bytes.register_if(bit(1))?;
                Action::Math {
                    operator,
                    ty,
                    registers: [d, a, b],
                }
            }
            Opcode::LoadStore => {
                spare = low & 7;
                let register = bytes.byte()?;
                if bit(3) {
                    Action::Store(register)
                } else {
                    Action::Load(register)
                }
            }
            Opcode::GetPut => {
                let is_put = bit(3);
                let field = bytes.operand(bit(2))?;
                let register = bytes.register_if(bit(1))?;

                // The V bit has a meaning only for a PUT that takes its value from the stack.
                let can_swap = is_put && register.is_none();
                if !can_swap {
                    spare = low & 1;
                }
                if is_put {
                    Action::Put {
                        field,
                        a: register,
                        swapped: can_swap && bit(0),
                    }
                } else {
                    Action::Get { field, d: register }
                }
            }
            Opcode::Oop => {
                spare = low >> 2 & 1;
                let test = *[Test::Cast, Test::Check, Test::CheckNot].get(usize::from(low & 3))?;
                let class = bytes.operand(bit(3))?;
                Action::Test { test, class }
            }
            Opcode::Pop => Action::Pop(low + 1),
            Opcode::Dup => Action::Dup {
                count: (low >> 2) + 1,
                below: low & 3,
            },
            Opcode::Swap => {
                spare = low;
                Action::Swap
            }
            Opcode::Dict => {
                let kind = Kind::ALL[usize::from(low & 3) + 1];
                bytes.number(low >> 2, kind)?
            }
            Opcode::Dfct => {
                spare = low >> 1 & 1;
                let kind = if bit(0) { Kind::F64 } else { Kind::F32 };
                bytes.number(low >> 2, kind)?
            }
            Opcode::Icst => {
                spare = low >> 1 & 1;
                let d = bytes.destination(low >> 2)?;
                let constant = bytes.operand(bit(0))?;
                Action::Pooled { d, constant }
            }
        };

        let spare = u16::from(unused_byte) << 3 | u16::from(spare);
        let end = code.len() - bytes.0.len();
        Some((Instruction { action, spare }, end))
    }

    /// Appends the instruction's bytes. Its `spare` must be at most [`Action::max_spare`].
    #[inline]
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let spare = self.spare as u8;
        match self.action {
            Action::Nop => out.push(first_byte(Opcode::Nop, spare)),
            Action::Call {
                method,
                is_static,
                drop,
            } => {
                let low = flag(is_static, 3) | flag(drop, 2) | flag(method.wide, 1) | spare;
                out.push(first_byte(Opcode::Call, low));
                method.write(out);
            }
            Action::Return(a) => {
                let low = flag(a.is_some(), 3) | spare & 7;
                // The second byte is always there. Without a register, it holds more spare bits.
                let second = a.unwrap_or((self.spare >> 3) as u8);
                out.extend([first_byte(Opcode::Return, low), second]);
            }
            Action::If {
                condition,
                offset,
                wide,
            } => {
                out.push(condition.first_byte());
                super::write_offset(out, offset.into(), wide.into());
            }
            Action::Invert { negate, operand } => {
                let code = if operand == Inverted::Boolean {
                    BOOLEAN_CODE
                } else {
                    operand.kind() as u8 - 1
                };
                out.push(first_byte(Opcode::Inv, flag(negate, 3) | code));
            }
            Action::Convert { from, to, d } => {
                let types = (from as u8) << 4 | to as u8;
                out.extend([
                    first_byte(Opcode::Conv, flag(d.is_some(), 3) | spare),
                    types,
                ]);
                if let Some(d) = d {
                    out.push(d);
                }
            }
            Action::Math {
                operator,
                ty,
                registers: [d, a, b],
            } => {
                let low = flag(a.is_some(), 3) | flag(b.is_some(), 2) | flag(d.is_some(), 1);
                // The number type has its top bit in the first byte, and the rest in the second.
                out.push(first_byte(Opcode::Math, low | ty as u8 >> 3));
                out.push((ty as u8) << 5 | operator as u8);
                for register in [a, b, d].into_iter().flatten() {
                    out.push(register);
                }
            }
            Action::Load(a) => out.extend([first_byte(Opcode::LoadStore, spare), a]),
            Action::Store(d) => out.extend([first_byte(Opcode::LoadStore, 8 | spare), d]),
            Action::Get { field, d } => write_access(out, spare, field, d),
            Action::Put { field, a, swapped } => {
                write_access(out, 8 | flag(swapped, 0) | spare, field, a)
            }
            Action::Test { test, class } => {
                let low = flag(class.wide, 3) | spare << 2 | test as u8;
                out.push(first_byte(Opcode::Oop, low));
                class.write(out);
            }
            Action::Pop(count) => out.push(first_byte(Opcode::Pop, count - 1)),
            Action::Dup { count, below } => {
                out.push(first_byte(Opcode::Dup, (count - 1) << 2 | below))
            }
            Action::Swap => out.push(first_byte(Opcode::Swap, spare)),
            Action::Number {
                d,
                number: Number { kind, bits },
            } => {
                if kind.is_integer() {
                    write_destination(out, Opcode::Dict, kind as u8 - 1, d);
                } else {
                    let low = spare << 1 | flag(kind == Kind::F64, 0);
                    write_destination(out, Opcode::Dfct, low, d);
                }
                out.put_uint::<BE>(bits, kind.bytes());
            }
            Action::Pooled { d, constant } => {
                write_destination(out, Opcode::Icst, spare << 1 | flag(constant.wide, 0), d);
                constant.write(out);
            }
        }
    }
}

/// Puts an opcode in the high nibble, and the first of its bit fields in the low one.
#[inline(always)]
fn first_byte(opcode: Opcode, low: u8) -> u8 {
    (opcode as u8) << 4 | low
}

/// Returns a byte with only bit `number` set, or else zero.
#[inline(always)]
fn flag(is_set: bool, number: u8) -> u8 {
    u8::from(is_set) << number
}

/// Writes a DICT, DFCT or ICST up to its value. `low` is the two bits below the T field.
#[inline]
fn write_destination(out: &mut Vec<u8>, opcode: Opcode, low: u8, d: Destination) {
    match d {
        Destination::Stack => out.push(first_byte(opcode, low)),
        Destination::Register(register) => out.extend([first_byte(opcode, 4 | low), register]),
        Destination::Field(field) => {
            out.push(first_byte(opcode, 8 | flag(field.wide, 2) | low));
            field.write(out);
        }
    }
}

/// Writes a GET or PUT, whose M and V bits are in `low`.
#[inline]
fn write_access(out: &mut Vec<u8>, low: u8, field: PoolIndex, register: Option<Register>) {
    let low = low | flag(field.wide, 2) | flag(register.is_some(), 1);
    out.push(first_byte(Opcode::GetPut, low));
    field.write(out);
    if let Some(register) = register {
        out.push(register);
    }
}

impl Action {
    /// The highest value that the instruction's spare bits can hold.
    pub(crate) fn max_spare(&self) -> u16 {
        match self {
            Action::Return(None) => 0x7ff,
            Action::Nop | Action::Swap => 15,
            Action::Return(_) | Action::Convert { .. } | Action::Load(_) | Action::Store(_) => 7,
            Action::Call { .. } | Action::Get { .. } | Action::Put { a: Some(_), .. } => 1,
            Action::Test { .. } | Action::Pooled { .. } => 1,
            Action::Number { number, .. } => (!number.kind.is_integer()).into(),
            _ => 0,
        }
    }

    /// Returns the operand that is an index into `pool`. No instruction has two into one pool.
    #[inline]
    pub(crate) fn operand_mut(&mut self, pool: PoolKind) -> Option<&mut PoolIndex> {
        match pool {
            PoolKind::References => match self {
                Action::Call { method, .. } => Some(method),
                Action::Get { field, .. } | Action::Put { field, .. } => Some(field),
                Action::Test { class, .. } => Some(class),
                Action::Number { d, .. } | Action::Pooled { d, .. } => match d {
                    Destination::Field(field) => Some(field),
                    _ => None,
                },
                _ => None,
            },
            PoolKind::Constants => match self {
                Action::Pooled { constant, .. } => Some(constant),
                _ => None,
            },
        }
    }

    #[inline]
    pub(crate) fn operand(mut self, pool: PoolKind) -> Option<PoolIndex> {
        self.operand_mut(pool).copied()
    }

    /// The position that a jump which ends at `end` goes to.
    #[inline]
    pub(crate) fn target(&self, end: usize) -> Option<i64> {
        let Action::If {
            condition, offset, ..
        } = *self
        else {
            return None;
        };
        let is_absolute = condition == Condition::ABSOLUTE;
        let origin = if is_absolute { 0 } else { end as i64 };
        Some(origin + i64::from(offset))
    }

    #[inline]
    pub(crate) fn ends_flow(&self) -> bool {
        match self {
            Action::If { condition, .. } => !condition.pops(),
            other => matches!(other, Action::Return(_)),
        }
    }

    #[inline]
    pub(crate) fn highest_register(&self) -> Option<Register> {
        match *self {
            Action::Return(r) | Action::Convert { d: r, .. } => r,
            Action::Get { d: r, .. } | Action::Put { a: r, .. } => r,
            Action::Load(r) | Action::Store(r) => Some(r),
            Action::Number {
                d: Destination::Register(r),
                ..
            } => Some(r),
            Action::Pooled {
                d: Destination::Register(r),
                ..
            } => Some(r),
            Action::Math {
                registers: [d, a, b],
                ..
            } => d.max(a).max(b),
            _ => None,
        }
    }
}

/// Reads a body's code from start to end.
#[inline]
pub(crate) fn instructions(code: &[u8]) -> impl Iterator<Item = Scanned<Instruction>> {
    scan(
        code,
        #[inline(always)]
        move |position| {
            let (instruction, end) = Instruction::at(code, position)?;
            Some((instruction, end - position))
        },
    )
}
