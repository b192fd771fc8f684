//! Arithmetic and conversions. `Int`, `Long` and `Double` have code of their own in each operation.

use std::hint::cold_path;

use crate::formats::wickit::isa::Opcode;
use crate::formats::wickit::vm::builtins::{bool_operator, char_operator, convert, has_operator};
use crate::formats::wickit::vm::machine::Machine;
use crate::formats::wickit::vm::numbers::{self, Number};
use crate::formats::wickit::vm::op::{Binary, Constant, Source, Window};
use crate::formats::wickit::vm::value::{Cell, Tag, Value};

/// Defines a function that applies an operator to two integers of one Rust type. It leaves a
/// divisor that is not positive to the general code, which saves it the tests for overflow.
macro_rules! integer_arithmetic {
    ($name:ident, $ty:ty) => {
        #[inline(always)]
        fn $name(operator: Opcode, lhs: u64, rhs: u64) -> Option<$ty> {
            let lhs = lhs as $ty;
            let rhs = rhs as $ty;
            Some(match operator {
                Opcode::Add => lhs.wrapping_add(rhs),
                Opcode::Sub => lhs.wrapping_sub(rhs),
                Opcode::Mul => lhs.wrapping_mul(rhs),
                Opcode::Div if rhs > 0 => lhs / rhs,
                Opcode::Mod if rhs > 0 => lhs % rhs,
                Opcode::And => lhs & rhs,
                Opcode::Or => lhs | rhs,
                Opcode::Xor => lhs ^ rhs,
                Opcode::Shl => lhs.wrapping_shl(rhs as u32),
                Opcode::Shr => lhs.wrapping_shr(rhs as u32),
                _ => return None,
            })
        }
    };
}

integer_arithmetic!(on_ints, i32);
integer_arithmetic!(on_longs, i64);
integer_arithmetic!(on_uints, u32);
integer_arithmetic!(on_ulongs, u64);

#[inline(always)]
fn on_doubles(operator: Opcode, lhs: f64, rhs: f64) -> Option<f64> {
    Some(match operator {
        Opcode::Add => lhs + rhs,
        Opcode::Sub => lhs - rhs,
        Opcode::Mul => lhs * rhs,
        Opcode::Div => lhs / rhs,
        _ => return None,
    })
}

/// Applies `plain` to the commonest pairs of types, for which `+=` is the same as `+`.
#[inline(always)]
fn on_common_types(plain: Opcode, lhs: Value, rhs: Value) -> Option<Value> {
    if lhs.tag.both_int(rhs.tag) {
        return on_ints(plain, lhs.bits, rhs.bits).map(Value::int);
    }

    cold_path();
    if lhs.tag == Tag::Long && rhs.tag.fits_long() {
        on_longs(plain, lhs.bits, rhs.bits).map(Value::long)
    } else if lhs.tag == Tag::Double && rhs.tag == Tag::Double {
        on_doubles(plain, f64::from_bits(lhs.bits), f64::from_bits(rhs.bits)).map(Value::double)
    } else {
        None
    }
}

/// Applies `plain` to the other pairs of wide types. `operator` is the instruction's own.
#[inline(always)]
fn on_wide_types(plain: Opcode, operator: Opcode, lhs: Value, rhs: Value) -> Option<Value> {
    // `+=` and the shifts keep their left operand's type, however wide the right one is.
    let widens = operator == plain && !matches!(plain, Opcode::Shl | Opcode::Shr);

    match (lhs.tag, rhs.tag) {
        // A negative dividend of a power of two comes here.
        (Tag::Int | Tag::Long, other) if lhs.tag.absorbs(other) => on_common_types(plain, lhs, rhs),
        (Tag::UInt, Tag::UInt | Tag::Int) => {
            let result = on_uints(plain, lhs.bits, rhs.bits)?;
            Some(Value::new(Tag::UInt, result.into()))
        }
        (Tag::ULong, other) if other == Tag::ULong || other.fits_long() => Some(Value::new(
            Tag::ULong,
            on_ulongs(plain, lhs.bits, rhs.bits)?,
        )),
        (Tag::Double, other) if other.fits_long() => {
            on_doubles(plain, f64::from_bits(lhs.bits), rhs.bits as i64 as f64).map(Value::double)
        }
        (other, Tag::Long) if widens && other.fits_long() => {
            on_longs(plain, lhs.bits, rhs.bits).map(Value::long)
        }
        (other, Tag::Double) if widens && other.fits_long() => {
            on_doubles(plain, lhs.bits as i64 as f64, f64::from_bits(rhs.bits)).map(Value::double)
        }
        _ => None,
    }
}

impl Machine<'_, '_> {
    /// Runs an arithmetic operation. `plain` is a constant, so that only its own code is left.
    #[inline(always)]
    pub(in super::super) fn try_arithmetic(
        &mut self,
        plain: Opcode,
        binary: &Binary<impl Source>,
        window: &mut Window,
    ) -> Option<()> {
        let lhs = binary.lhs.read(window);
        let rhs = binary.rhs.read(window);
        match on_common_types(plain, lhs, rhs) {
            Some(result) => {
                window[usize::from(binary.dest)] = result;
                Some(())
            }
            None => self.try_other_arithmetic(plain, binary, window),
        }
    }

    /// Applies `/` or `%` with a shift or a mask, which is right unless the dividend is negative.
    #[inline(always)]
    pub(in super::super) fn try_divide_by_power_of_two(
        &mut self,
        plain: Opcode,
        binary: &Binary<Constant>,
        window: &mut Window,
    ) -> Option<()> {
        let lhs = binary.lhs.read(window);
        let rhs = binary.rhs.read(window);
        if !lhs.tag.absorbs(rhs.tag) || (lhs.bits as i64) < 0 {
            return self.try_other_arithmetic(plain, binary, window);
        }

        let bits = if plain == Opcode::Div {
            lhs.bits.wrapping_shr(rhs.bits.trailing_zeros())
        } else {
            lhs.bits & (rhs.bits - 1)
        };
        window[usize::from(binary.dest)] = Value::new(lhs.tag, bits);
        Some(())
    }

    #[cold]
    #[inline(never)]
    fn try_other_arithmetic(
        &mut self,
        plain: Opcode,
        binary: &Binary<impl Source>,
        window: &mut Window,
    ) -> Option<()> {
        let lhs = binary.lhs.read(window);
        let rhs = binary.rhs.read(window);
        let operator = binary.operator;

        window[usize::from(binary.dest)] = match on_wide_types(plain, operator, lhs, rhs) {
            Some(result) => result,
            None if matches!(operator, Opcode::Inc | Opcode::Dec) => try_unary(operator, lhs)?,
            None => match (lhs.tag, plain) {
                (Tag::String, Opcode::Add) if binary.may_allocate => self.try_join(lhs, rhs)?,
                (Tag::Bool, Opcode::And | Opcode::Or | Opcode::Xor) if rhs.tag == Tag::Bool => {
                    bool_operator(plain, lhs.bits != 0, rhs.bits != 0)
                }
                _ => numbers::binary(operator, Number::of(lhs)?, Number::of(rhs)?).ok()?,
            },
        };
        Some(())
    }

    /// Calls `toInt` or one of its like. `to` is the tag of the result.
    #[inline(never)]
    pub(in super::super) fn try_convert(&mut self, value: Value, to: Tag) -> Option<Value> {
        let is_integer = value.tag.fits_long() || value.tag == Tag::Char;
        let result = match to {
            Tag::Int if is_integer => Value::int(value.bits as i32),
            Tag::Long if is_integer => Value::long(value.bits as i64),
            Tag::Char if is_integer => Value::char(value.bits as u16),
            Tag::Double if is_integer => Value::double(value.bits as i64 as f64),
            Tag::Int if value.tag == Tag::Double => Value::int(f64::from_bits(value.bits) as i32),
            _ if is_integer || value.tag.is_number() => {
                let ty = to.number_type()?;
                Value::number(ty, convert(value, ty))
            }
            _ => return None,
        };

        // Reading a function of a number makes a cell, which counts as memory until a collection.
        self.try_allocate(0, || Cell::Receiver(value))?;
        Some(result)
    }
}

#[inline(never)]
pub(in super::super) fn try_unary(operator: Opcode, value: Value) -> Option<Value> {
    match (value.tag, operator) {
        (Tag::Bool, Opcode::LNot) => Some(Value::bool(value.bits == 0)),
        (Tag::Int, Opcode::Neg) => Some(Value::int((value.bits as i32).wrapping_neg())),
        (Tag::Double, Opcode::Neg) => Some(Value::double(-f64::from_bits(value.bits))),
        (tag, _) if !has_operator(tag, operator) => None,
        (Tag::Char, _) => Some(char_operator(operator, value.bits as u16, 0)),
        _ => Some(numbers::unary(operator, Number::of(value)?)),
    }
}
