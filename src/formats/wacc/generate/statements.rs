//! The statements of a random function.

use super::Generator;
use crate::formats::wacc::isa::Opcode;
use crate::generate::{Choose, emit};

/// A call is made only while the function stays under this many steps.
const MAX_COST: usize = 20_000;

/// A block this deep holds no further blocks.
const MAX_DEPTH: usize = 3;

/// Variables for random loads and stores. The lower numbers are loop counters.
const FREE_VARIABLES: [usize; 3] = [3, 4, 40];

impl Generator<'_> {
    pub(super) fn block(&mut self, statements: usize) {
        self.depth += 1;

        // Only the last three choices open a block.
        let choices = if self.depth < MAX_DEPTH { 16 } else { 13 };
        for _ in 0..statements {
            match self.rng.u8(..choices) {
                0..=2 => {
                    self.arithmetic();
                }
                3 | 4 => self.transfer(),
                5 | 6 => self.print(),
                7 => self.array(),
                8 => self.pair(),
                9 => self.object(),
                10 => self.text_and_input(),
                11 | 12 => self.affordable_call(),
                13 | 14 => self.branch(),
                _ => self.counted_loop(),
            }
        }
        self.depth -= 1;
    }

    /// Writes an operation on two numbers, and returns the register that holds the result.
    fn arithmetic(&mut self) -> &'static str {
        let opcode = self.pick_between(Opcode::Add, Opcode::Or);
        let result = self.register();
        let mut left = self.register();
        let mut right = self.register();

        let divides = opcode.divides();
        if self.portable && opcode.depends_on_sign() {
            // The original VM takes these as unsigned, so neither number may be negative.
            emit!(self.code, "ord r4, {left}");
            emit!(self.code, "const r5, {}", self.rng.u8(1..));
            left = "r4";
            right = "r5";
        } else if self.rng.bool() {
            let mut constant = self.value();
            if divides && constant == 0 {
                constant = -1;
            }
            emit!(self.code, "const r5, {constant}");
            if divides || self.rng.bool() {
                right = "r5";
            } else {
                left = "r5";
            }
        } else if divides {
            // This turns a divisor of 0 into 1, and leaves any other as it is.
            emit!(self.code, "not r5, {right}");
            emit!(self.code, "add r5, r5, {right}");
            right = "r5";
        }

        emit!(self.code, "{} {result}, {left}, {right}", opcode.mnemonic());
        result
    }

    /// Writes a load, a store, or an operation on one number.
    fn transfer(&mut self) {
        use Opcode::{Chr, Ldarg, Ldvar, Mov, Neg, Not, Ord, Starg, Stvar};

        let register = self.register();
        let source = self.register();
        match self.rng.u8(..3) {
            0 if self.argument_count > 0 => {
                let mnemonic = self.pick_mnemonic(&[Ldarg, Starg]);
                let argument = self.rng.usize(..self.argument_count);
                emit!(self.code, "{mnemonic} {register}, {argument}");
            }
            1 => {
                let mnemonic = self.pick_mnemonic(&[Ldvar, Stvar]);
                let variable = self.rng.pick(&FREE_VARIABLES);
                emit!(self.code, "{mnemonic} {register}, {variable}");
            }
            _ => {
                let mnemonic = self.pick_mnemonic(&[Not, Neg, Ord, Chr, Mov]);
                emit!(self.code, "{mnemonic} {register}, {source}");
            }
        }
    }

    fn print(&mut self) {
        let mnemonic = self.pick_mnemonic(&[
            Opcode::PrintInt,
            Opcode::PrintlnInt,
            Opcode::PrintlnInt,
            Opcode::PrintBool,
            Opcode::PrintlnBool,
        ]);
        emit!(self.code, "{mnemonic} {}", self.register());
    }

    /// Frees the block in `r4`, and now and then prints it first.
    fn release(&mut self) {
        if self.rng.one_in(4) {
            // The original prints an address for any reference but null.
            let reference = if self.portable { "r5" } else { "r4" };
            let mnemonic = self.pick_mnemonic(&[Opcode::PrintRef, Opcode::PrintlnRef]);
            emit!(self.code, "const r5, 0");
            emit!(self.code, "{mnemonic} {reference}");
        }
        emit!(self.code, "free r4");
    }

    fn array(&mut self) {
        let width = self.rng.pick(&[1, 4]);
        let length = self.rng.u32(1..400);
        let index = self.rng.u32(..length);

        emit!(self.code, "newarray r4, {width}, {length}");
        emit!(self.code, "const r5, {index}");
        emit!(self.code, "astore {}, r4, r5, {width}", self.register());
        emit!(self.code, "aload {}, r4, r5, {width}", self.register());
        emit!(self.code, "len {}, r4", self.register());
        self.release();
    }

    fn pair(&mut self) {
        let first = self.register();
        let second = self.register();
        let stored = self.register();
        let loaded = self.register();
        let set = self.pick_mnemonic(&[Opcode::Setfst, Opcode::Setsnd]);
        let get = self.pick_mnemonic(&[Opcode::Getfst, Opcode::Getsnd]);

        emit!(self.code, "newpair r4, {first}, {second}");
        emit!(self.code, "{set} r4, {stored}");
        emit!(self.code, "{get} {loaded}, r4");
        self.release();
    }

    fn object(&mut self) {
        const CLASSES: [(&str, &[&str]); 2] = [
            ("Base", &["small", "word"]),
            ("Derived", &["small", "word", "extra"]),
        ];
        let (class, fields) = self.rng.pick(&CLASSES);
        let set = self.rng.pick(fields);
        let get = self.rng.pick(fields);

        emit!(self.code, "newobj r4, {class}");
        emit!(self.code, "setfield {}, r4, {class}.{set}", self.register());
        emit!(self.code, "getfield {}, r4, {class}.{get}", self.register());

        let argument = self.register();
        let result = self.register();
        emit!(self.code, "vcall {result}, Base.apply, r4, {argument}");
        self.release();
    }

    fn text_and_input(&mut self) {
        let letter = self.rng.lowercase();
        let number = self.rng.u16(..);
        let print_char = self.pick_mnemonic(&[Opcode::PrintChar, Opcode::PrintlnChar]);
        let print_string = self.pick_mnemonic(&[Opcode::PrintString, Opcode::PrintlnString]);

        emit!(self.code, "const r5, '{letter}'");
        emit!(self.code, "{print_char} r5");

        // The original prints past the end of a string that has no 0, so one replaces the `?`.
        // The escape makes the literal one byte longer than the string.
        let literal = format!("\\t{number};é");
        emit!(self.code, "ldstr r4, \"{literal}?\"");
        emit!(self.code, "const r5, {}", literal.len() - 1);
        emit!(self.code, "const r6, 0");
        emit!(self.code, "astore r6, r4, r5, 1");
        emit!(self.code, "{print_string} r4");
        self.release();

        // What the original reads at the end of its input is undefined, so it must not be shown.
        let read = self.pick_mnemonic(&[Opcode::ReadInt, Opcode::ReadChar]);
        let result = self.register();
        emit!(self.code, "{read} {result}");
        if self.portable {
            emit!(self.code, "const {result}, {}", self.value());
        }
    }

    fn affordable_call(&mut self) {
        // One choice more than there are functions keeps the range from being empty.
        let number = self.rng.usize(..=self.functions.len());
        if let Some(function) = self.functions.get(number)
            && self.code.cost_with(function.cost) < MAX_COST
        {
            self.call(number);
        }
    }

    /// Calls function `number`, if there is one, and leaves its result in `r0`.
    pub(super) fn call(&mut self, number: usize) {
        let Some(&function) = self.functions.get(number) else {
            return;
        };

        let mut line = format!("call r0, f{number}");
        for _ in 0..function.argument_count {
            line += ", ";
            line += self.register();
        }
        self.code.line(&line);
        self.code.add_cost(function.cost);
    }

    fn branch(&mut self) {
        let taken = self.code.new_label();
        let end = self.code.new_label();
        let condition = self.arithmetic();
        emit!(self.code, "jnz {condition}, {taken}");

        let statements = self.rng.usize(..3);
        self.block(statements);
        emit!(self.code, "jmp {end}");

        self.code.define_label(&taken);
        self.block(2);
        self.code.define_label(&end);
    }

    /// Writes a loop in the original compiler's shape, with its test at the bottom.
    fn counted_loop(&mut self) {
        let body = self.code.new_label();
        let test = self.code.new_label();
        let times = self.rng.usize(1..5);
        // Each depth has a variable of its own, so that an inner loop leaves this one alone.
        let counter = self.depth;

        emit!(self.code, "const r4, 0");
        emit!(self.code, "stvar r4, {counter}");
        emit!(self.code, "jmp {test}");

        self.code.define_label(&body);
        self.code.enter_loop(times);
        self.block(3);
        emit!(self.code, "ldvar r4, {counter}");
        emit!(self.code, "const r5, 1");
        emit!(self.code, "add r4, r4, r5");
        emit!(self.code, "stvar r4, {counter}");

        self.code.define_label(&test);
        emit!(self.code, "ldvar r4, {counter}");
        emit!(self.code, "const r5, {times}");
        emit!(self.code, "lt r4, r4, r5");
        emit!(self.code, "jnz r4, {body}");
        self.code.leave_loop(times);
    }
}
