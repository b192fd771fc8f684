//! Expressions: code that pushes one value of a known sort.
//!
//! Each takes a `depth`, which says how many more levels of operators it may have.

use super::{Generator, LOCALS};
use crate::formats::wickit::host::number_name;
use crate::formats::wickit::isa::{Opcode, TABLE};
use crate::formats::wickit::module::CONSTANT_NUMBERS;
use crate::generate::Choose;
use crate::vm::NumberType;

const FLOATS: [&str; 9] = [
    "0.0",
    "-0.0",
    "0.1",
    "-2.5",
    "16777217.0",
    "1e30",
    "1e-40",
    "inf",
    "nan",
];
const STRINGS: [&str; 5] = ["", "a", "wick it", "caf\\u{e9}", "\\u{1f600}\\t"];
const CHARACTERS: [&str; 6] = ["'a'", "'~'", "0xe9", "0x20ac", "0xd800", "0xffff"];
const UNARY_OPERATORS: [Opcode; 5] = [
    Opcode::Not,
    Opcode::Pos,
    Opcode::Neg,
    Opcode::Inc,
    Opcode::Dec,
];

impl Generator<'_> {
    /// Returns one of the operators from `first` to `last` in the table.
    fn pick_between(&mut self, first: Opcode, last: Opcode) -> Opcode {
        TABLE[self.rng.usize(first as usize..=last as usize)].opcode
    }

    /// Pushes a value of any sort. This may make a call, so the stack must be empty.
    pub(super) fn any_value(&mut self) {
        match self.rng.u8(..8) {
            0 => self.emit(Opcode::Null),
            1 | 2 => self.new_box(),
            3 => self.new_array(),
            4 => self.lambda(),
            _ => self.immutable(1),
        }
    }

    /// Pushes a `Box`, made by either case of its constructor. The stack must be empty.
    pub(super) fn new_box(&mut self) {
        self.emit(Opcode::New);
        if self.rng.bool() {
            self.integer(1);
        } else {
            self.string(1);
        }
        self.emit_with(Opcode::InvokeCon, "Box");
    }

    /// Pushes an array of a few integers. The stack must be empty.
    pub(super) fn new_array(&mut self) {
        self.emit(Opcode::New);
        for _ in 0..self.rng.u8(..4) {
            self.integer(0);
        }
        self.emit_with(Opcode::InvokeCon, "Array");
    }

    /// Pushes a function from a number to a number.
    pub(super) fn lambda(&mut self) {
        let operator = self.pick_between(Opcode::Add, Opcode::Mul);
        self.code.line(".lambda (n)");

        self.in_lambda = true;
        self.emit_with(Opcode::Load, "n");
        self.integer_literal();
        self.emit(operator);
        self.emit(Opcode::VReturn);
        self.in_lambda = false;

        self.code.line(".end");
    }

    /// Pushes a `Bool`, `String`, `Char` or number.
    pub(super) fn immutable(&mut self, depth: usize) {
        match self.rng.u8(..6) {
            0 => self.boolean(depth),
            1 => self.string(depth),
            2 => {
                let character = self.rng.pick(&CHARACTERS);
                self.emit_with(Opcode::Char, character);
            }
            _ => self.number(depth),
        }
    }

    pub(super) fn boolean(&mut self, depth: usize) {
        // Only the first choice has no operands.
        let choices = if depth == 0 { 1 } else { 6 };
        let opcode = match self.rng.u8(..choices) {
            0 => self.rng.pick(&[Opcode::True, Opcode::False]),
            1 => {
                self.boolean(depth - 1);
                Opcode::LNot
            }
            2 => {
                self.boolean(depth - 1);
                self.boolean(depth - 1);
                self.pick_between(Opcode::And, Opcode::Xor)
            }
            3 => {
                self.immutable(depth - 1);
                self.immutable(depth - 1);
                self.pick_between(Opcode::RefEqu, Opcode::RefNeq)
            }
            _ => {
                self.number(depth - 1);
                self.number(depth - 1);
                self.pick_between(Opcode::Equ, Opcode::Lte)
            }
        };
        self.emit(opcode);
    }

    fn string(&mut self, depth: usize) {
        let text = self.rng.pick(&STRINGS);
        self.emit_with(Opcode::Const, format_args!("\"{text}\""));

        if depth > 0 {
            self.immutable(depth - 1);
            self.emit(Opcode::Add);
        }
    }

    /// Pushes an integer, or now and then a float.
    pub(super) fn number(&mut self, depth: usize) {
        if !self.rng.one_in(3) {
            return self.integer(depth);
        }

        let value = self.rng.pick(&FLOATS);
        let ty = self.rng.pick(&[NumberType::F32, NumberType::F64]);
        self.emit_with(Opcode::Const, format_args!("{value}: {}", number_name(ty)));

        // With a float on the left, even a divisor of zero is safe.
        let operator = self.pick_between(Opcode::Add, Opcode::Mod);
        if depth > 0 {
            self.number(depth - 1);
            self.emit(operator);
        }
    }

    pub(super) fn integer(&mut self, depth: usize) {
        // Only the first two choices have no operands.
        let choices = if depth == 0 { 2 } else { 8 };
        let operator = match self.rng.u8(..choices) {
            0 => return self.integer_literal(),
            1 => {
                let local = self.rng.pick(&LOCALS);
                return self.emit_with(Opcode::Load, local);
            }
            2 | 3 => self.rng.pick(&UNARY_OPERATORS),
            4 | 5 => self.pick_between(Opcode::Add, Opcode::Shr),
            _ => self.pick_between(Opcode::AddEq, Opcode::ShrEq),
        };

        for _ in 0..operator.row().pops {
            self.integer(depth - 1);
        }
        if matches!(operator.without_assignment(), Opcode::Div | Opcode::Mod) {
            // An odd divisor is not zero in any type.
            self.emit_with(Opcode::Byte, 1);
            self.emit(Opcode::Or);
        }
        self.emit(operator);
    }

    /// Pushes an integer of any type, often one at an edge of its range.
    pub(super) fn integer_literal(&mut self) {
        let ty = self.integer_type();
        let (min, max) = ty.range().into_inner();
        let small = self.rng.i128(min.max(-100)..100);
        let value = self
            .rng
            .pick(&[min, max, 0, 1, min.max(-1), small, small, small]);
        self.push_integer(ty, value);
    }

    pub(super) fn integer_type(&mut self) -> NumberType {
        let integers: Vec<_> = NumberType::ALL
            .into_iter()
            .filter(|ty| !ty.is_float())
            .collect();
        self.rng.pick(&integers)
    }

    /// Pushes `value`, which must be in the range of `ty`.
    pub(super) fn push_integer(&mut self, ty: NumberType, value: i128) {
        let needs_constant = CONSTANT_NUMBERS.contains(&ty) && i16::try_from(value).is_err();
        match Opcode::pushing(ty) {
            Some(opcode) if !needs_constant => self.emit_with(opcode, value),
            _ => self.emit_with(Opcode::Const, format_args!("{value}: {}", number_name(ty))),
        }
    }
}
