//! Boundary cases: functions that each try one part of the machine at its edges, and print all
//! that they find.

use super::Generator;
use crate::formats::wacc::isa::{Opcode, TABLE};
use crate::generate::{Choose, edges, emit};

const WORD_BITS: u32 = 32;

#[derive(Clone, Copy)]
pub(super) enum Boundary {
    Conditions,
    Operators,
    Arrays,
    Fields,
    Methods,
    Frames,
    Handles,
}

impl Boundary {
    pub(super) const ALL: &[Boundary] = &[
        Self::Conditions,
        Self::Operators,
        Self::Arrays,
        Self::Fields,
        Self::Methods,
        Self::Frames,
        Self::Handles,
    ];
}

impl Generator<'_> {
    /// Adds the function `name` to `items`, after whatever it needs.
    pub(super) fn boundary_case(&mut self, case: Boundary, name: &str, items: &mut Vec<String>) {
        match case {
            Boundary::Conditions => self.conditions(),
            Boundary::Operators => self.operators(),
            Boundary::Arrays => self.array_ends(),
            Boundary::Fields => self.every_field(name, items),
            Boundary::Methods => self.vtable_ends(name, items),
            Boundary::Frames => self.large_frame(name, items),
            Boundary::Handles => self.reused_handles(),
        }
        emit!(self.code, "ret r0");
        items.push(self.finish_function(name, 0));
    }

    /// Writes an instruction whose result is in `r0`, and prints that.
    fn show(&mut self, instruction: &str) {
        self.code.lines(&[instruction, "println_int r0"]);
    }

    /// Gives each value to every instruction that asks whether it is 0, or takes its low byte.
    fn conditions(&mut self) {
        for value in edges::conditions(WORD_BITS) {
            let taken = self.code.new_label();
            emit!(self.code, "const r1, {value}");
            emit!(self.code, "jnz r1, {taken}");
            emit!(self.code, "println_int r1");
            self.code.define_label(&taken);
            emit!(self.code, "println_bool r1");

            // No condition has a bit in common with 1 but -1, which shows a bitwise `and`.
            emit!(self.code, "const r2, 1");
            self.show("and r0, r1, r2");
            self.show("or r0, r3, r1");
            for opcode in [Opcode::Not, Opcode::Ord, Opcode::Chr] {
                self.show(&format!("{} r0, r1", opcode.mnemonic()));
            }
        }

        let letter = u32::from(self.rng.lowercase());
        emit!(self.code, "const r1, {}", 0x100 + letter);
        emit!(self.code, "println_char r1");
    }

    fn operators(&mut self) {
        for _ in 0..3 {
            let (left, right) = edges::pair(self.rng, WORD_BITS);
            emit!(self.code, "const r1, {left}");
            emit!(self.code, "const r2, {right}");
            self.show("neg r0, r1");

            let differs_upstream = left < 0 || right < 0;
            for row in &TABLE[Opcode::Add as usize..=Opcode::Or as usize] {
                let traps = row.opcode.divides() && right == 0;
                let is_barred = self.portable && differs_upstream && row.opcode.depends_on_sign();
                if !traps && !is_barred {
                    self.show(&format!("{} r0, r1, r2", row.mnemonic));
                }
            }
        }
    }

    /// Writes both ends of an array, and reads them and their neighbours. The second round may get
    /// the memory of the first, and must still start with zeros.
    fn array_ends(&mut self) {
        let width = self.rng.pick(&[1, 4]);
        let length: usize = self.rng.pick(&[0, 1, 2, 5, 255, 256, 257, 65537]);
        let ends = edges::positions(length);

        for _ in 0..2 {
            emit!(self.code, "newarray r1, {width}, {length}");
            self.show("len r0, r1");

            // Going down, a store that is too wide damages an element that is written already.
            for index in ends.iter().rev() {
                emit!(self.code, "const r2, {index}");
                self.show(&format!("aload r0, r1, r2, {width}"));
                emit!(self.code, "const r3, {}", self.rng.i32(..));
                emit!(self.code, "astore r3, r1, r2, {width}");
            }
            for index in &ends {
                emit!(self.code, "const r2, {index}");
                self.show(&format!("aload r0, r1, r2, {width}"));
            }
            emit!(self.code, "free r1");
        }
    }

    /// Fills every field of an object, from the last to the first, and reads them all.
    fn every_field(&mut self, name: &str, items: &mut Vec<String>) {
        // The most fields reach past offset 255.
        let count = self.rng.pick(&[1, 2, 3, 8, 8, 90]);
        let class = format!("{name}_class");
        let mut fields = String::new();
        for field in 0..count {
            let width = self.rng.pick(&[1, 4, 4]);
            fields += &format!("    .field x{field} width={width}\n");
        }
        items.push(format!(".class {class}\n{fields}.end\n"));

        emit!(self.code, "newobj r1, {class}");
        emit!(self.code, "newobj r2, {class}");
        for field in (0..count).rev() {
            emit!(self.code, "const r3, {}", self.rng.i32(..));
            emit!(self.code, "setfield r3, r1, {class}.x{field}");
        }
        for field in 0..count {
            self.show(&format!("getfield r0, r1, {class}.x{field}"));
        }

        // The other object is still all zeros.
        for field in edges::positions(count) {
            self.show(&format!("getfield r0, r2, {class}.x{field}"));
        }
        self.code.lines(&["free r1", "free r2"]);
    }

    /// Calls the first and the last methods of a class. Each returns the number of its slot.
    fn vtable_ends(&mut self, name: &str, items: &mut Vec<String>) {
        let count = self.rng.pick(&[1, 2, 5, 5, 5, 258]);
        let ends = edges::positions(count);
        for slot in &ends {
            emit!(self.code, "const r0, {slot}");
            emit!(self.code, "ret r0");
            items.push(self.finish_function(&format!("{name}_m{slot}"), 1));
        }

        // The slots between the ends are never called, so they share a function.
        let class = format!("{name}_class");
        let mut methods = String::new();
        for slot in 0..count {
            let function = if ends.contains(&slot) { slot } else { 0 };
            methods += &format!("    .method m{slot}, {name}_m{function}\n");
        }
        items.push(format!(".class {class}\n{methods}.end\n"));

        emit!(self.code, "newobj r1, {class}");
        for slot in ends {
            self.show(&format!("vcall r0, {class}.m{slot}, r1"));
        }
        emit!(self.code, "free r1");
    }

    /// Calls a function with many arguments and a large frame twice. It leaves values in all that
    /// it reads, which neither its caller nor its second call may see.
    fn large_frame(&mut self, name: &str, items: &mut Vec<String>) {
        let count = self.rng.pick(&[1, 2, 9, 128, 255]);
        let ends = edges::positions(count);

        emit!(self.code, "const r1, -7");
        for argument in &ends {
            self.show(&format!("ldarg r0, {argument}"));
            emit!(self.code, "starg r1, {argument}");
        }
        // Cut to one byte, 258 would be 2.
        for index in [2, 255, 258] {
            self.show(&format!("mov r0, r{index}"));
            self.show(&format!("ldvar r0, {index}"));
            emit!(self.code, "mov r{index}, r1");
            emit!(self.code, "stvar r1, {index}");
        }
        emit!(self.code, "ret r258");
        items.push(self.finish_function(&format!("{name}_callee"), count));

        for argument in &ends {
            emit!(self.code, "const r{}, {}", argument + 1, self.rng.i32(..));
        }
        let arguments: String = (1..=count).map(|number| format!(", r{number}")).collect();
        for _ in 0..2 {
            self.show(&format!("call r0, {name}_callee{arguments}"));
        }
        self.show("ldvar r0, 2");
    }

    /// Shows that a new block takes the lowest free handle, in whatever order handles were freed.
    fn reused_handles(&mut self) {
        emit!(self.code, "const r4, {}", self.rng.i32(..));
        emit!(self.code, "const r5, {}", self.rng.i32(..));
        let mut pairs = ["r1", "r2", "r3"];
        for pair in pairs {
            emit!(self.code, "newpair {pair}, r6, r6");
        }

        self.rng.shuffle(&mut pairs);
        for pair in pairs {
            emit!(self.code, "free {pair}");
        }

        // The result replaces one of its own operands, and the stale `r1` names it too.
        emit!(self.code, "newpair r4, r4, r5");
        self.show("eq r0, r4, r1");
        self.show("getfst r0, r1");
        self.show("getsnd r0, r1");

        // `r6` is null, which may be freed.
        self.code.lines(&["free r4", "free r6"]);
    }
}
