//! Random code that pushes one number and cannot trap.

use super::{GLOBALS, Generator, HELPERS, OBJECT_SLOTS, VARIABLES};
use crate::formats::wibble::isa::{Binary, Unary};
use crate::generate::{Choose, emit};

/// The operators that take any two words. `add` and `sub` are the most likely.
const SAFE_OPERATORS: &[Binary] = &[
    Binary::Add,
    Binary::Add,
    Binary::Sub,
    Binary::Sub,
    Binary::Mul,
    Binary::Or,
    Binary::And,
    Binary::Xor,
    Binary::Lsl,
    Binary::Lsr,
    Binary::Asr,
];

/// Ways to turn the decimal text of a number into another number.
const FROM_TEXT: &[&[&str]] = &[
    &["sys bytes.length"],
    &["ldc \"5\"", "sys bytes.compare"],
    &["ld '1'", "ld 0", "sys bytes.index_of"],
    &["ld '-'", "ld 1", "sys bytes.last_index_of"],
    &["ld 0", "sys bytes.get"],
    &["sys string.to_int", "binary add"],
    &[
        "ldc \"é\"",
        "sys bytes.concat",
        "ld 1",
        "sys string.char_at",
    ],
    &["ldc \"2\"", "sys string.find"],
    &[
        "ld 0x20ac",
        "sys string.from_char",
        "sys bytes.concat",
        "sys string.length",
    ],
    &[
        "ld 0",
        "ld 1",
        "sys string.slice",
        "sys string.to_int",
        "binary sub",
    ],
    &[
        "sys bigint.from_string",
        "drop",
        "sys bigint.to_int",
        "drop",
    ],
];

/// Ways to turn a big integer into a number.
const FROM_BIG_INTEGER: &[&[&str]] = &[
    &["sys string.valid"],
    &["dup", "sys bigint.add", "sys bigint.to_int", "binary xor"],
    &[
        "ldc \"big\"",
        "sys bigint.sub",
        "ldc \"5\"",
        "sys bigint.compare",
    ],
    &[
        "ldc \"5\"",
        "sys bigint.divmod",
        "sys bigint.add",
        "sys bigint.to_int",
        "drop",
    ],
    &["drop", "sys io.read_byte"],
];

impl Generator<'_> {
    /// Returns an immediate, often one at the edge of a varint's width or of a word.
    pub(super) fn number(&mut self) -> i64 {
        // Beside the sign, mwrt needs one more bit to be spare.
        let spare_bits = if self.is_unrestricted { 1 } else { 2 };
        let bits = self.dialect.word_bits() - spare_bits;
        let most = i64::MAX >> (63 - bits);
        let edges = [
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
        ];

        match self.rng.u8(..4) {
            0 => self.rng.pick(&edges),
            1 => self.rng.i64(-most..=most) >> self.rng.u32(..bits),
            _ => self.rng.i64(-20..70),
        }
    }

    /// Writes an expression that nests at most `depth` deep.
    pub(super) fn expression(&mut self, depth: u32) {
        if depth == 0 {
            self.leaf();
            return;
        }

        match self.rng.u8(..18) {
            0..=3 => {
                self.operands(2, depth);
                self.apply_one_of(SAFE_OPERATORS);
            }
            4 => self.comparison(depth),
            5 => self.division(depth),
            6 => {
                self.operands(1, depth);
                emit!(self.code, "unary {}", self.rng.pick(Unary::ALL).name());
            }
            7 => {
                self.operands(1, depth);
                self.comparison(depth);
                self.lines(&["if", "unary inv"]);
            }
            8 | 9 => self.object(depth),
            10 if self.callable_helpers > 0 => {
                self.operands(2, depth);
                let helper = self.rng.usize(..self.callable_helpers);
                self.call(&format!("helper{helper}"));
            }
            11..=13 if self.is_in_part => self.unusual_call(depth),
            14 | 15 if self.is_unrestricted => self.native_calls(depth),
            _ => self.leaf(),
        }
    }

    fn leaf(&mut self) {
        let slot = self.rng.usize(..OBJECT_SLOTS);
        match self.rng.u8(..12) {
            0..=2 => emit!(self.code, "ldl {}", self.rng.pick(&["a", "b"])),
            3 => emit!(self.code, "ldg g{}", self.rng.usize(..GLOBALS)),
            4 => {
                emit!(self.code, "ldc table{}", self.padding());
                emit!(self.code, "ldsn {slot}");
            }
            5 | 6 if self.is_in_part => emit!(self.code, "ldl v{}", self.rng.usize(..VARIABLES)),
            7 if self.is_in_part => {
                emit!(self.code, "ldl object");
                emit!(self.code, "ldsn {slot}");
            }
            8 if self.is_unrestricted && self.is_in_part => {
                let constant = self.rng.pick(&["large", "1000000", "-7"]);
                emit!(self.code, "ldk {constant}");
            }
            _ => emit!(self.code, "ld {}{}", self.number(), self.padding()),
        }
    }

    /// Writes the `count` operands of an expression of the given depth.
    fn operands(&mut self, count: usize, depth: u32) {
        for _ in 0..count {
            self.expression(depth - 1);
        }
    }

    fn apply_one_of(&mut self, operators: &[Binary]) {
        let operator = self.rng.pick(operators);
        if operator.is_shift() && !self.is_unrestricted {
            // A debug build of mwrt panics on a count that is not less than the width of a word.
            emit!(self.code, "ld {}", self.dialect.word_bits() - 1);
            emit!(self.code, "binary and");
        }
        emit!(self.code, "binary {}", operator.name_in(self.dialect));
    }

    pub(super) fn comparison(&mut self, depth: u32) {
        self.operands(2, depth);
        if self.has_disputed_instructions() {
            self.apply_one_of(&[Binary::Eq, Binary::Lt, Binary::Ge]);
        } else {
            self.apply_one_of(&[Binary::Eq, Binary::Lt]);
        }

        if self.rng.one_in(3) {
            emit!(self.code, "unary not");
        }
    }

    fn division(&mut self, depth: u32) {
        self.operands(2, depth);

        // Both 0 and -1 can trap, so the divisor is made at least 2 from zero, on either side.
        self.lines(&["ld 4095", "binary and", "ld 2", "binary or"]);
        if self.rng.one_in(2) {
            emit!(self.code, "unary neg");
        }
        self.apply_one_of(&[Binary::Div, Binary::Mod]);
    }

    /// Makes an object, and takes a slot or its size.
    fn object(&mut self, depth: u32) {
        // The size of an object is the same in mwrt only if it fills whole blocks.
        let slots = if self.is_unrestricted {
            self.rng.pick(&[2, 3, 5, 64])
        } else {
            self.rng.pick(&[4, 8, 64])
        };
        let filled = self.rng.usize(..3);
        self.operands(filled, depth);
        self.new_object(slots, filled);

        match self.rng.u8(..5) {
            0 => emit!(self.code, "size"),
            1 if self.is_unrestricted => emit!(self.code, "sizen"),
            2 => self.lines(&["ldl a", "ld 1", "binary and", "lds"]),
            _ => emit!(self.code, "ldsn {}", self.rng.u8(..2)),
        }
    }

    /// Makes an object from the top `filled` values, with any of the instructions for that.
    pub(super) fn new_object(&mut self, slots: usize, filled: usize) {
        match self.rng.u8(..3) {
            0 => {
                emit!(self.code, "ld {slots}");
                emit!(self.code, "ld {filled}");
                emit!(self.code, "new");
            }
            1 if self.is_unrestricted => {
                emit!(self.code, "ld {filled}");
                emit!(self.code, "newn {slots}");
            }
            _ => emit!(self.code, "newnn {slots}, {filled}"),
        }
    }

    /// Writes a recursive call, one with two results, or one through a table.
    fn unusual_call(&mut self, depth: u32) {
        self.operands(2, depth);
        match self.rng.u8(..3) {
            0 => {
                self.lines(&["stl b", "ld 7", "binary and", "ldl b"]);
                self.call("countdown");
            }
            1 => {
                self.call("divide");
                self.code.line(self.rng.pick(&["binary sub", "drop"]));
            }
            _ => {
                emit!(self.code, "ldc methods");
                emit!(self.code, "ldsn {}", self.rng.usize(..HELPERS));

                // A slot of a flat pool holds an offset, and a call needs an address.
                if self.dialect.is_mwrt {
                    self.lines(&["ldc #0", "binary add"]);
                }
                emit!(self.code, "calln 2");
                self.has_computed_call = true;
            }
        }
    }

    /// Passes a number through native functions.
    fn native_calls(&mut self, depth: u32) {
        self.operands(1, depth);
        let back_to_number = if self.rng.one_in(3) {
            emit!(self.code, "sys bigint.from_int");
            self.rng.pick(FROM_BIG_INTEGER)
        } else {
            emit!(self.code, "sys string.from_int");
            self.rng.pick(FROM_TEXT)
        };
        self.lines(back_to_number);
    }
}
