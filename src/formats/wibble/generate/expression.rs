//! Random code that pushes one number and cannot trap.

use super::{GLOBALS, HELPERS, OBJECT_SLOTS, VARIABLES, Writer, emit};
use crate::formats::wibble::isa::{Binary, Kind, Unary};

impl Writer<'_> {
    /// An immediate, often one at the edge of a varint's width or of a word.
    pub(super) fn number(&mut self) -> i64 {
        let bits = self.dialect.word_bits() - if self.is_free { 1 } else { 2 };
        let most = i64::MAX >> (63 - bits);
        match self.rng.u8(..4) {
            0 => self.pick(&[
                0,
                1,
                -1,
                63,
                64,
                -64,
                -65,
                8191,
                8192,
                most,
                -most,
                -most - 1,
            ]),
            1 => self.rng.i64(-most..=most) >> self.rng.u32(..bits),
            _ => self.rng.i64(-20..70),
        }
    }

    fn leaf(&mut self) {
        let slot = self.rng.usize(..OBJECT_SLOTS);
        match self.rng.u8(..12) {
            0..=2 => emit!(self, "ldl {}", self.pick(&["a", "b"])),
            3 => emit!(self, "ldg g{}", self.rng.usize(..GLOBALS)),
            4 => emit!(self, "ldc table{}; ldsn {slot}", self.padding()),
            5 | 6 if self.has_variables => emit!(self, "ldl v{}", self.rng.usize(..VARIABLES)),
            7 if self.has_variables => emit!(self, "ldl object; ldsn {slot}"),
            8 if self.is_free && self.has_variables => {
                emit!(self, "ldk {}", self.pick(&["large", "1000000", "-7"]));
            }
            _ => emit!(self, "ld {}{}", self.number(), self.padding()),
        }
    }

    fn operands(&mut self, count: usize, depth: u32) {
        (0..count).for_each(|_| self.expression(depth - 1));
    }

    fn apply(&mut self, operator: Binary) {
        let name = Kind::BinaryOperator.operator(operator as i64, self.dialect);
        emit!(self, "binary {}", name.unwrap_or_default());
    }

    pub(super) fn comparison(&mut self, depth: u32) {
        self.operands(2, depth);
        let operators = [Binary::Eq, Binary::Lt, Binary::Ge];
        let operator = self.pick(
            &operators[..if self.is_free || self.dialect.mwrt {
                3
            } else {
                2
            }],
        );
        self.apply(operator);
        if self.one_in(3) {
            emit!(self, "unary not");
        }
    }

    pub(super) fn expression(&mut self, depth: u32) {
        use Binary::*;
        if depth == 0 {
            return self.leaf();
        }
        match self.rng.u8(..18) {
            0..=3 => {
                self.operands(2, depth);
                let operator = self.pick(&[Add, Add, Sub, Sub, Mul, Or, And, Xor, Lsl, Lsr, Asr]);
                self.apply(operator);
            }
            4 => self.comparison(depth),
            5 => {
                // The divisor is at least 2 from zero, on either side.
                self.operands(2, depth);
                emit!(self, "ld 4095; binary and; ld 2; binary or");
                if self.one_in(2) {
                    emit!(self, "unary neg");
                }
                let operator = self.pick(&[Div, Mod]);
                self.apply(operator);
            }
            6 => {
                self.operands(1, depth);
                emit!(self, "unary {}", self.pick(Unary::ALL).1);
            }
            7 => {
                self.operands(1, depth);
                self.comparison(depth);
                emit!(self, "if; unary inv");
            }
            8 | 9 => self.object(depth),
            10 if self.helpers > 0 => {
                self.operands(2, depth);
                let helper = self.rng.usize(..self.helpers);
                self.call(&format!("helper{helper}"), 2);
            }
            11..=13 if self.has_variables => self.other_call(depth),
            14 | 15 if self.is_free => self.native(depth),
            _ => self.leaf(),
        }
    }

    /// Makes an object, and takes a slot or its size.
    fn object(&mut self, depth: u32) {
        let slots = if self.is_free {
            self.pick(&[2, 3, 5, 64])
        } else {
            self.pick(&[4, 8, 64])
        };
        let filled = self.rng.usize(..3);
        self.operands(filled, depth);
        match self.rng.u8(..3) {
            0 => emit!(self, "ld {slots}; ld {filled}; new"),
            1 if self.is_free => emit!(self, "ld {filled}; newn {slots}"),
            _ => emit!(self, "newnn {slots}, {filled}"),
        }
        match self.rng.u8(..5) {
            0 => emit!(self, "size"),
            1 if self.is_free => emit!(self, "sizen"),
            2 => emit!(self, "ldl a; ld 1; binary and; lds"),
            _ => emit!(self, "ldsn {}", self.rng.u8(..2)),
        }
    }

    /// A recursive call, one with two results, or one through a table.
    fn other_call(&mut self, depth: u32) {
        self.operands(2, depth);
        match self.rng.u8(..3) {
            0 => {
                emit!(self, "stl b; ld 7; binary and; ldl b");
                self.call("countdown", 2);
            }
            1 => {
                self.call("divide", 2);
                emit!(self, "{}", self.pick(&["binary sub", "drop"]));
            }
            _ => {
                emit!(self, "ldc methods; ldsn {}", self.rng.usize(..HELPERS));
                if self.dialect.mwrt {
                    emit!(self, "ldc #0; binary add");
                }
                emit!(self, "calln 2");
                self.has_computed_call = true;
            }
        }
    }

    /// Passes a number through native functions.
    fn native(&mut self, depth: u32) {
        const ON_TEXT: &[&str] = &[
            "sys bytes.length",
            "ldc \"5\"; sys bytes.compare",
            "ld '1'; ld 0; sys bytes.index_of",
            "ld '-'; ld 1; sys bytes.last_index_of",
            "ld 0; sys bytes.get",
            "sys string.to_int; binary add",
            "ldc \"é\"; sys bytes.concat; ld 1; sys string.char_at",
            "ldc \"2\"; sys string.find",
            "ld 0x20ac; sys string.from_char; sys bytes.concat; sys string.length",
            "ld 0; ld 1; sys string.slice; sys string.to_int; binary sub",
            "sys bigint.from_string; drop; sys bigint.to_int; drop",
        ];
        const ON_BIG_INTEGERS: &[&str] = &[
            "sys string.valid",
            "dup; sys bigint.add; sys bigint.to_int; binary xor",
            "ldc \"big\"; sys bigint.sub; ldc \"5\"; sys bigint.compare",
            "ldc \"5\"; sys bigint.divmod; sys bigint.add; sys bigint.to_int; drop",
            "drop; sys io.read_byte",
        ];
        self.operands(1, depth);
        match self.one_in(3) {
            true => emit!(self, "sys bigint.from_int; {}", self.pick(ON_BIG_INTEGERS)),
            false => emit!(self, "sys string.from_int; {}", self.pick(ON_TEXT)),
        }
    }
}
