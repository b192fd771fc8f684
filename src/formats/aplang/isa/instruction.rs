//! One instruction, to and from its bytes.

use byteorder::BE;

use super::table::OPERATORS;
use super::{Condition, Inverted, OPCODES, Opcode, Operator, Test};
use crate::analysis::{Scanned, scan};
use crate::binary::Put;
use crate::formats::aplang::module::{ConstantId, Kind, Number, RefId};
use crate::vm::NumberType;

pub(crate) type Register = u8;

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

/// Where a register is optional, `None` is the stack.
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

    #[inline(always)]
    fn number(&mut self, code: u8, kind: Kind) -> Option<Action> {
        let d = self.destination(code)?;
        let bits =
            (0..kind.bytes()).try_fold(0, |bits, _| Some(bits << 8 | u64::from(self.byte()?)));
        Some(Action::Number {
            d,
            number: Number::new(kind, bits?),
        })
    }
}

impl Instruction {
    /// The instruction that starts at `position`, and where it ends.
    #[inline]
    pub(crate) fn at(code: &[u8], position: usize) -> Option<(Instruction, usize)> {
        let mut bytes = Cursor(code.get(position..)?.iter());
        let first = bytes.byte()?;
        let low = first & 15;
        let bit = |number: u8| low >> number & 1 == 1;
        let number_type = |code: u8| NumberType::ALL.get(usize::from(code)).copied();
        let mut unused_byte = 0;
        let (action, spare) = match OPCODES[usize::from(first >> 4)].0 {
            Opcode::Nop => (Action::Nop, low),
            Opcode::Call => {
                let method = bytes.operand(bit(1))?;
                (
                    Action::Call {
                        method,
                        is_static: bit(3),
                        drop: bit(2),
                    },
                    low & 1,
                )
            }
            Opcode::Return => {
                let register = bytes.byte()?;
                unused_byte = if bit(3) { 0 } else { register };
                (Action::Return(bit(3).then_some(register)), low & 7)
            }
            Opcode::If => {
                let (condition, PoolIndex { index, wide }) =
                    (Condition(low & 7), bytes.operand(bit(3))?);
                let offset = match (condition, wide) {
                    (Condition::ABSOLUTE, _) => index.into(),
                    (_, true) => (index as i16).into(),
                    (_, false) => (index as i8).into(),
                };
                (
                    Action::If {
                        condition,
                        offset,
                        wide,
                    },
                    0,
                )
            }
            Opcode::Inv => {
                let operand = match (low & 7, bit(3)) {
                    (7, _) | (4 | 5, false) => return None,
                    (6, _) => Inverted::Boolean,
                    (code, _) => Inverted::Number(Kind::ALL[usize::from(code) + 1]),
                };
                (
                    Action::Invert {
                        negate: bit(3),
                        operand,
                    },
                    0,
                )
            }
            Opcode::Conv => {
                let types = bytes.byte()?;
                let (from, to) = (number_type(types >> 4)?, number_type(types & 15)?);
                (
                    Action::Convert {
                        from,
                        to,
                        d: bytes.register_if(bit(3))?,
                    },
                    low & 7,
                )
            }
            Opcode::Math => {
                let second = bytes.byte()?;
                let ty = number_type((low & 1) << 3 | second >> 5)?;
                let operator = OPERATORS[usize::from(second & 31)]?;
                let (a, b) = (bytes.register_if(bit(3))?, bytes.register_if(bit(2))?);
                (
                    Action::Math {
                        operator,
                        ty,
                        registers: [bytes.register_if(bit(1))?, a, b],
                    },
                    0,
                )
            }
            Opcode::LoadStore if bit(3) => (Action::Store(bytes.byte()?), low & 7),
            Opcode::LoadStore => (Action::Load(bytes.byte()?), low & 7),
            Opcode::GetPut => match (bit(3), bytes.operand(bit(2))?, bytes.register_if(bit(1))?) {
                (false, field, d) => (Action::Get { field, d }, low & 1),
                (true, field, None) => (
                    Action::Put {
                        field,
                        a: None,
                        swapped: bit(0),
                    },
                    0,
                ),
                (true, field, a) => (
                    Action::Put {
                        field,
                        a,
                        swapped: false,
                    },
                    low & 1,
                ),
            },
            Opcode::Oop => {
                let test = *[Test::Cast, Test::Check, Test::CheckNot].get(usize::from(low & 3))?;
                (
                    Action::Test {
                        test,
                        class: bytes.operand(bit(3))?,
                    },
                    low >> 2 & 1,
                )
            }
            Opcode::Pop => (Action::Pop(low + 1), 0),
            Opcode::Dup => (
                Action::Dup {
                    count: (low >> 2) + 1,
                    below: low & 3,
                },
                0,
            ),
            Opcode::Swap => (Action::Swap, low),
            Opcode::Dict => (
                bytes.number(low >> 2, Kind::ALL[usize::from(low & 3) + 1])?,
                0,
            ),
            Opcode::Dfct => (
                bytes.number(low >> 2, if bit(0) { Kind::F64 } else { Kind::F32 })?,
                low >> 1 & 1,
            ),
            Opcode::Icst => {
                let d = bytes.destination(low >> 2)?;
                (
                    Action::Pooled {
                        d,
                        constant: bytes.operand(bit(0))?,
                    },
                    low >> 1 & 1,
                )
            }
        };
        let spare = u16::from(unused_byte) << 3 | u16::from(spare);
        Some((Instruction { action, spare }, code.len() - bytes.0.len()))
    }

    /// `spare` must be at most [`Action::most_spare`].
    #[inline]
    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        let spare = self.spare as u8;
        let first = |opcode: Opcode, low: u8| (opcode as u8) << 4 | low;
        let bit = |set: bool, number: u8| u8::from(set) << number;
        let aimed = |out: &mut Vec<u8>, opcode, low, d| match d {
            Destination::Stack => out.push(first(opcode, low)),
            Destination::Register(register) => out.extend([first(opcode, 4 | low), register]),
            Destination::Field(field) => {
                out.push(first(opcode, 8 | bit(field.wide, 2) | low));
                field.write(out);
            }
        };
        let access = |out: &mut Vec<u8>, low: u8, field: PoolIndex, register: Option<Register>| {
            out.push(first(
                Opcode::GetPut,
                low | bit(field.wide, 2) | bit(register.is_some(), 1),
            ));
            field.write(out);
            out.extend(register);
        };
        match self.action {
            Action::Nop => out.push(first(Opcode::Nop, spare)),
            Action::Call {
                method,
                is_static,
                drop,
            } => {
                let low = bit(is_static, 3) | bit(drop, 2) | bit(method.wide, 1) | spare;
                out.push(first(Opcode::Call, low));
                method.write(out);
            }
            Action::Return(a) => {
                let low = bit(a.is_some(), 3) | spare & 7;
                out.extend([
                    first(Opcode::Return, low),
                    a.unwrap_or((self.spare >> 3) as u8),
                ]);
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
                    6
                } else {
                    operand.kind() as u8 - 1
                };
                out.push(first(Opcode::Inv, bit(negate, 3) | code));
            }
            Action::Convert { from, to, d } => {
                let types = (from as u8) << 4 | to as u8;
                out.extend([first(Opcode::Conv, bit(d.is_some(), 3) | spare), types]);
                out.extend(d);
            }
            Action::Math {
                operator,
                ty,
                registers: [d, a, b],
            } => {
                let low = bit(a.is_some(), 3) | bit(b.is_some(), 2) | bit(d.is_some(), 1);
                out.push(first(Opcode::Math, low | ty as u8 >> 3));
                out.push((ty as u8) << 5 | operator as u8);
                [a, b, d]
                    .into_iter()
                    .flatten()
                    .for_each(|register| out.push(register));
            }
            Action::Load(a) => out.extend([first(Opcode::LoadStore, spare), a]),
            Action::Store(d) => out.extend([first(Opcode::LoadStore, 8 | spare), d]),
            Action::Get { field, d } => access(out, spare, field, d),
            Action::Put { field, a, swapped } => access(out, 8 | bit(swapped, 0) | spare, field, a),
            Action::Test { test, class } => {
                out.push(first(
                    Opcode::Oop,
                    bit(class.wide, 3) | spare << 2 | test as u8,
                ));
                class.write(out);
            }
            Action::Pop(count) => out.push(first(Opcode::Pop, count - 1)),
            Action::Dup { count, below } => out.push(first(Opcode::Dup, (count - 1) << 2 | below)),
            Action::Swap => out.push(first(Opcode::Swap, spare)),
            Action::Number {
                d,
                number: Number { kind, bits },
            } => {
                match kind.is_integer() {
                    true => aimed(out, Opcode::Dict, kind as u8 - 1, d),
                    false => aimed(out, Opcode::Dfct, spare << 1 | bit(kind == Kind::F64, 0), d),
                }
                out.put_uint::<BE>(bits, kind.bytes());
            }
            Action::Pooled { d, constant } => {
                aimed(out, Opcode::Icst, spare << 1 | bit(constant.wide, 0), d);
                constant.write(out);
            }
        }
    }
}

impl Action {
    pub(crate) fn most_spare(&self) -> u16 {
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

    #[inline]
    pub(crate) fn operand_mut(&mut self, pool: PoolKind) -> Option<&mut PoolIndex> {
        use PoolKind::*;
        match (self, pool) {
            (
                Action::Call {
                    method: operand, ..
                },
                References,
            )
            | (
                Action::Get { field: operand, .. } | Action::Put { field: operand, .. },
                References,
            )
            | (Action::Test { class: operand, .. }, References)
            | (
                Action::Number {
                    d: Destination::Field(operand),
                    ..
                },
                References,
            )
            | (
                Action::Pooled {
                    d: Destination::Field(operand),
                    ..
                },
                References,
            )
            | (
                Action::Pooled {
                    constant: operand, ..
                },
                Constants,
            ) => Some(operand),
            _ => None,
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
        Some(
            i64::from(offset)
                + if condition == Condition::ABSOLUTE {
                    0
                } else {
                    end as i64
                },
        )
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
    scan(code, move |position| {
        let (instruction, end) = Instruction::at(code, position)?;
        Some((instruction, end - position))
    })
}
