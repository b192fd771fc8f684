//! Random statements. Each leaves the stack as it found it, and cannot trap.

use super::{GLOBALS, Generator, OBJECT_SLOTS, VARIABLES};
use crate::generate::emit;

/// A part has a counter for each level of loops: `turns0` and `turns1`.
const MAX_NESTING: usize = 2;

/// Statements are chosen by number. Those below the first bound use up the value of an expression,
/// and those from the second on have other statements inside.
const CONSUMING_STATEMENTS: u8 = 8;
const SIMPLE_STATEMENTS: u8 = 11;
const ALL_STATEMENTS: u8 = 14;

impl Generator<'_> {
    /// Writes one statement and those inside it, and counts them off `left`.
    pub(super) fn statement(&mut self, nesting: usize, left: &mut usize) {
        *left -= 1;
        let can_nest = nesting < MAX_NESTING && *left > 0;
        let choices = if can_nest {
            ALL_STATEMENTS
        } else {
            SIMPLE_STATEMENTS
        };
        let choice = self.rng.u8(..choices);
        if choice < CONSUMING_STATEMENTS {
            self.expression(3);
        }

        let variable = self.rng.usize(..VARIABLES);
        let slot = self.rng.usize(..OBJECT_SLOTS);
        match choice {
            0..=2 => self.show(),
            3 | 4 => emit!(self.code, "stl v{variable}{}", self.padding()),
            5 => emit!(self.code, "stg g{}", self.rng.usize(..GLOBALS)),
            6 => self.lines(&["stl a", "ldl object", "ldl a", &format!("stsn {slot}")]),
            7 => self.lines(&["stl b", "ldl object", &format!("ld {slot}"), "ldl b", "sts"]),
            // The test is always 0, so `break` is skipped.
            8 => self.lines(&["nop", "ldl a", "dup", "binary xor", "if", "break"]),
            9 | 10 if self.is_unrestricted => self.native_statement(),
            9 | 10 => self.lines(&["ldl a", "ldl b", "stl a", "stl b"]),
            11 => self.counted_loop(nesting, left),
            _ => self.if_else(nesting, left),
        }
    }

    /// Adds the top value to the checksum, and prints it if the program can.
    pub(super) fn show(&mut self) {
        if self.is_unrestricted {
            self.lines(&["dup", "sys io.write_int"]);
            self.lines(&["ld '\\n'", "sys io.write_byte"]);
        }
        self.lines(&["ldg sum", "ld 31", "binary mul", "binary add", "stg sum"]);
    }

    fn counted_loop(&mut self, nesting: usize, left: &mut usize) {
        let again = self.code.new_label();
        emit!(self.code, "ld {}", self.rng.u8(1..5));
        emit!(self.code, "stl turns{nesting}");

        self.code.define_label(&again);
        self.block(nesting, left);

        emit!(self.code, "ldl turns{nesting}");
        self.lines(&["ld 1", "binary sub", "dup"]);
        emit!(self.code, "stl turns{nesting}");
        emit!(self.code, "if");
        emit!(self.code, "jump {again}{}", self.padding());
    }

    fn if_else(&mut self, nesting: usize, left: &mut usize) {
        let other = self.code.new_label();
        let end = self.code.new_label();
        self.comparison(2);
        emit!(self.code, "if");
        emit!(self.code, "jump {other}");

        self.block(nesting, left);
        emit!(self.code, "jump {end}{}", self.padding());

        self.code.define_label(&other);
        self.block(nesting, left);
        self.code.define_label(&end);
    }

    fn block(&mut self, nesting: usize, left: &mut usize) {
        for _ in 0..self.rng.usize(1..4) {
            if *left > 0 {
                self.statement(nesting + 1, left);
            }
        }
    }

    /// Prints a number's text, or changes a byte array in place.
    fn native_statement(&mut self) {
        self.expression(2);
        match self.rng.u8(..3) {
            0 => {
                self.lines(&["sys string.from_int", "ldc \" héllo\\n\""]);
                self.lines(&["sys bytes.concat", "sys io.write"]);
            }
            1 => {
                self.lines(&["sys bigint.from_int", "dup", "sys bigint.mul"]);
                self.lines(&["sys bigint.neg", "sys bigint.to_string", "sys io.write"]);
                self.lines(&["ldc \"\\n\"", "sys io.write"]);
            }
            _ => self.edit_bytes(),
        }
    }

    /// Fills eight bytes with the top value, changes some, and shows the first four as a number.
    fn edit_bytes(&mut self) {
        let index = self.rng.u8(..6);
        let push_start = format!("ld {index}");
        let push_end = format!("ld {}", index + 2);

        self.lines(&["stl a", "ld 8", "ldl a", "sys bytes.new", "stl bytes"]);
        self.lines(&["ldl bytes", &push_start, "ldl b", "sys bytes.set"]);
        self.lines(&["ldl bytes", "ld 6", "ld 8", "ld -1", "sys bytes.fill"]);
        self.lines(&["ldl bytes", &push_start, &push_end]);
        self.lines(&["ldl bytes", "ld 1", "sys bytes.copy"]);

        self.lines(&["ldl bytes", "ld 0", "ld 4", "sys bytes.slice"]);
        self.lines(&["sys bigint.to_int", "drop"]);
        self.show();
    }
}
