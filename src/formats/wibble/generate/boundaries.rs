//! Boundary cases: functions that each try one part of the machine at its edges, and show all that
//! they find.

use super::{GLOBALS, Generator, numbered_names};
use crate::formats::wibble::dialect::MWRT_FRAME_LIMIT;
use crate::formats::wibble::isa::{Binary, Unary};
use crate::formats::wibble::module::{MAX_GLOBALS, MAX_LOCALS, MAX_SLOTS};
use crate::generate::{Choose, edges, emit};

/// The globals that follow `sum` and the ordinary ones, up to the last that can exist.
const FAR_GLOBALS: usize = MAX_GLOBALS - GLOBALS - 1;

/// The most values that a case piles up in mwrt. It leaves room for three more above them.
const MAX_PORTABLE_VALUES: usize = MWRT_FRAME_LIMIT as usize - 3;

/// Calls of native functions on empty operands, at the ends of operands, and where a result needs
/// one more byte. Each leaves one number.
const NATIVE_EDGES: &[&[&str]] = &[
    &["ld 0", "ld 7", "sys bytes.new", "sys bytes.length"],
    &[
        "ld 257",
        "ld -1",
        "sys bytes.new",
        "ld 256",
        "sys bytes.get",
    ],
    &["ldc \"ab\"", "ldc \"abc\"", "sys bytes.compare"],
    &["ldc \"é\"", "ldc \"e\"", "sys bytes.compare"],
    &["ldc \"aba\"", "ld 'a'", "ld 2", "sys bytes.index_of"],
    &["ldc \"aba\"", "ld 'a'", "ld 3", "sys bytes.index_of"],
    &["ldc \"aba\"", "ld 0x162", "ld 0", "sys bytes.index_of"],
    &["ldc \"aba\"", "ld 'a'", "ld 2", "sys bytes.last_index_of"],
    &["ldc \"aba\"", "ld 'a'", "ld 0", "sys bytes.last_index_of"],
    &["ldc \"ab\"", "ld 2", "dup", "sys bytes.slice", "size"],
    &["ldc \"é€😀\"", "ld 2", "sys string.char_at"],
    &["ldc \"é€😀\"", "ldc \"😀\"", "sys string.find"],
    &["ldc \"\"", "dup", "sys string.find"],
    &["ld 0x10ffff", "sys string.from_char", "sys bytes.length"],
    &["ldc \"\\xed\\xa0\\x80\"", "sys string.valid"],
    &["ldc \"-\"", "sys string.to_int", "binary add"],
    &["ldc \"2147483648\"", "sys string.to_int", "binary add"],
    &["ld 128", "sys bigint.from_int", "sys bytes.length"],
    &["ld -128", "sys bigint.from_int", "sys bytes.length"],
    &["ldc \"\"", "sys bigint.neg", "sys bytes.length"],
];

#[derive(Clone, Copy)]
pub(super) enum Boundary {
    Conditions,
    Operators,
    FullObject,
    Frames,
    Frozen,
    Globals,
    Natives,
}

impl Generator<'_> {
    /// Returns the kinds of case that this program may have.
    pub(super) fn boundaries(&self) -> Vec<Boundary> {
        let mut kinds = vec![
            Boundary::Conditions,
            Boundary::Operators,
            Boundary::FullObject,
            Boundary::Frames,
            Boundary::Frozen,
        ];

        // The older mwrt has as many globals as its host gives it, and no file says how many.
        if self.is_unrestricted || self.dialect.is_mwrt {
            kinds.push(Boundary::Globals);
        }
        if self.is_unrestricted {
            kinds.push(Boundary::Natives);
        }
        kinds
    }

    /// Adds the function `name` to `items`, after whatever it needs.
    pub(super) fn boundary_case(&mut self, case: Boundary, name: &str, items: &mut Vec<String>) {
        match case {
            Boundary::Conditions => self.conditions(),
            Boundary::Operators => self.operators(),
            Boundary::FullObject => self.full_object(),
            Boundary::Frames => self.large_frame(name, items),
            Boundary::Frozen => self.frozen_ends(name, items),
            Boundary::Globals => self.far_globals(items),
            Boundary::Natives => self.native_edges(),
        }
        emit!(self.code, "retn 0");
        items.push(self.finish_function(name));
    }

    /// Pushes any word. One that mwrt would misread as an immediate is put together from two.
    fn push_word(&mut self, value: i64) {
        if self.is_unrestricted || self.dialect.portable_range().contains(&value) {
            emit!(self.code, "ld {value}");
            return;
        }
        emit!(self.code, "ld {}", value >> 2);
        self.lines(&["ld 2", "binary lsl"]);
        emit!(self.code, "ld {}", value & 3);
        emit!(self.code, "binary or");
    }

    /// Pushes `count` values, all different, so that a wrong order shows.
    fn push_series(&mut self, count: usize) {
        let first = self.rng.usize(1..1000);
        for value in first..first + count {
            emit!(self.code, "ld {value}");
        }
    }

    fn conditions(&mut self) {
        for value in edges::conditions(self.dialect.word_bits()) {
            emit!(self.code, "ld 5");
            self.push_word(value);
            self.lines(&["if", "unary neg"]);
            self.show();

            self.push_word(value);
            emit!(self.code, "unary not");
            self.show();
        }

        // A skip covers an instruction with two operands, or a long one.
        self.lines(&["ld 5", "ld 0", "if", "newnn 4, 1"]);
        self.lines(&["ld 0", "if"]);
        emit!(self.code, "unary neg bytes={}", self.longest_varint());
        self.show();

        // A skipped `if` pops nothing and skips nothing.
        self.lines(&["ld 5", "ld 9", "ld 0", "if", "if", "unary neg"]);
        self.show();
    }

    fn operators(&mut self) {
        let bits = self.dialect.word_bits();
        emit!(self.code, ".var a, b");

        for _ in 0..2 {
            let (left, right) = edges::pair(self.rng, bits);
            self.push_word(left);
            emit!(self.code, "stl a");
            self.push_word(right);
            emit!(self.code, "stl b");

            let division_traps = right == 0 || (left == edges::minimum(bits) && right == -1);
            for &operator in Binary::ALL {
                let is_barred = match operator {
                    Binary::Div | Binary::Mod => division_traps,
                    Binary::Ge => !self.has_disputed_instructions(),
                    _ => false,
                };
                if !is_barred {
                    self.apply_to_locals(operator);
                }
            }

            emit!(self.code, "ldl a");
            emit!(self.code, "unary {}", self.rng.pick(Unary::ALL).name());
            self.show();
        }
    }

    /// Shows what `operator` makes of `a` and `b`. A shift takes a count of its own for `b`.
    fn apply_to_locals(&mut self, operator: Binary) {
        emit!(self.code, "ldl a");
        if operator.is_shift() {
            let bits = i64::from(self.dialect.word_bits());
            let mut counts = vec![0, 1, bits / 2, bits - 1];
            if self.is_unrestricted {
                counts.extend([bits, bits + 1, -1]);
            }
            emit!(self.code, "ld {}", self.rng.pick(&counts));
        } else {
            emit!(self.code, "ldl b");
        }
        emit!(self.code, "binary {}", operator.name_in(self.dialect));
        self.show();
    }

    /// Makes an object with every slot filled, and another after it. It then writes the ends of
    /// each, and shows all slots of both.
    fn full_object(&mut self) {
        let most_slots = MAX_SLOTS as usize;
        let most_filled = if self.is_unrestricted {
            most_slots
        } else {
            MAX_PORTABLE_VALUES
        };
        let slots = self.rng.pick(&[1, 2, 3, 4, 8, most_filled, most_filled]);
        emit!(self.code, ".var full, blank, index");

        self.push_series(slots);
        self.new_object(slots, slots);
        emit!(self.code, "stl full");
        self.new_object(most_slots, 0);
        emit!(self.code, "stl blank");
        self.show_slots("full", slots);

        for (object, slots) in [("full", slots), ("blank", most_slots)] {
            emit!(self.code, "ldl {object}");
            emit!(self.code, "ld {}", self.number());
            emit!(self.code, "stsn {}", slots - 1);

            emit!(self.code, "ldl {object}");
            emit!(self.code, "ld 0");
            emit!(self.code, "ld {}", self.number());
            emit!(self.code, "sts");
        }
        self.show_slots("full", slots);
        self.show_slots("blank", most_slots);

        if self.is_unrestricted {
            self.lines(&["newnn 0, 0", "newnn 0, 0", "binary eq"]);
            self.show();
        }
    }

    /// Shows each slot of the object in a local, from the last to the first.
    fn show_slots(&mut self, object: &str, slots: usize) {
        let again = self.code.new_label();
        emit!(self.code, "ld {slots}");
        emit!(self.code, "stl index");

        self.code.define_label(&again);
        emit!(self.code, "ldl {object}");
        self.lines(&["ldl index", "ld 1", "binary sub"]);
        self.lines(&["dup", "stl index", "lds"]);
        self.show();
        self.lines(&["ldl index", "if"]);
        emit!(self.code, "jump {again}");
    }

    /// Calls a function with a large frame twice, with an argument for every local and then with
    /// fewer. The locals that get none must be 0, whatever the first call left there.
    fn large_frame(&mut self, name: &str, items: &mut Vec<String>) {
        let (most_locals, most_values) = if self.is_unrestricted {
            (usize::from(MAX_LOCALS), 130)
        } else {
            (usize::from(MWRT_FRAME_LIMIT), MAX_PORTABLE_VALUES)
        };
        let locals = self.rng.pick(&[1, 2, 9, most_values, most_locals]);
        let results = self.rng.pick(&[0, 1, 3, 9]);

        for local in edges::positions(locals) {
            emit!(self.code, "ldl {local}");
            self.show();
            emit!(self.code, "ld {}", self.number());
            emit!(self.code, "stl {local}");
        }
        // The value under the results goes with the frame.
        self.push_series(results + 1);
        self.return_values(results);
        let callee = format!("{name}_callee");
        let body = self.code.finish();
        items.push(format!(".func {callee} locals={locals}\n{body}.end\n"));

        // The value under the arguments outlasts both calls.
        self.push_series(1);
        for arguments in [locals.min(most_values), self.rng.usize(..locals.min(3))] {
            self.push_series(arguments);
            self.call_with(&callee, arguments);
            for _ in 0..results {
                self.show();
            }
        }
        self.show();
    }

    /// Reads the ends of a frozen object, which may have more slots than one on the heap.
    fn frozen_ends(&mut self, name: &str, items: &mut Vec<String>) {
        let slots = self.rng.pick(&[1, 3, 64, 66]);
        let mut text = format!(".frozen {name}_table\n");
        for _ in 0..slots {
            let value = edges::integer(self.rng, self.dialect.word_bits());
            text += &format!("    .slot {value}\n");
        }
        items.push(text + ".end\n");

        for slot in edges::positions(slots) {
            emit!(self.code, "ldc {name}_table");
            if self.rng.bool() {
                emit!(self.code, "ldsn {slot}");
            } else {
                emit!(self.code, "ld {slot}");
                emit!(self.code, "lds");
            }
            self.show();
        }
    }

    /// Reads and writes globals up to the last. Each starts as 0.
    fn far_globals(&mut self, items: &mut Vec<String>) {
        if !self.has_far_globals {
            items.push(format!(".global {}\n", numbered_names("far", FAR_GLOBALS)));
            self.has_far_globals = true;
        }

        let ends = edges::positions(FAR_GLOBALS);
        for global in &ends {
            emit!(self.code, "ldg far{global}");
            self.show();
            emit!(self.code, "ld {}", self.number());
            emit!(self.code, "stg far{global}");
        }
        for global in ends {
            emit!(self.code, "ldg far{global}");
            self.show();
        }
    }

    fn native_edges(&mut self) {
        for _ in 0..6 {
            self.code.lines(self.rng.pick(NATIVE_EDGES));
            self.show();
        }
    }
}
