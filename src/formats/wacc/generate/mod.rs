//! Random programs.
//!
//! A function calls only those before it, loops have fixed counts, and every index and divisor is
//! made safe first, so a program traps only where it is meant to. Registers `r0` to `r3` hold
//! numbers; `r4` to `r6` are scratch.

mod boundaries;
#[cfg(test)]
pub(super) mod edits;
mod statements;
mod traps;

use fastrand::Rng;

use self::boundaries::Boundary;
use super::isa::{Opcode, TABLE};
use crate::generate::{Choose, CodeWriter, Generated, Request, TrapCase, emit};

const STATEMENTS_PER_FUNCTION: usize = 12;
const NUMBER_REGISTERS: [&str; 4] = ["r0", "r1", "r2", "r3"];
const EDGE_VALUES: [i32; 9] = [0, 1, -1, 2, 255, 256, 65535, i32::MAX, i32::MIN];

const BASE_CLASS: &str = "\
.class Base
    .field small width=1
    .field word
    .method apply
.end
";

const DERIVED_CLASS: &str = "\
.class Derived parent=Base
    .field extra
    .method apply
.end
";

pub(super) fn generate(rng: &mut Rng, request: Request, portable: bool) -> Generated {
    let mut generator = Generator {
        rng,
        portable,
        functions: Vec::new(),
        code: CodeWriter::new(),
        argument_count: 0,
        depth: 0,
    };

    let mut items = vec![
        BASE_CLASS.to_owned(),
        DERIVED_CLASS.to_owned(),
        generator.method("Base", "word"),
        generator.method("Derived", "extra"),
    ];
    for _ in 0..request.size.div_ceil(STATEMENTS_PER_FUNCTION) {
        items.push(generator.function());
    }

    let cases = request.boundary_cases(generator.rng, Boundary::ALL);
    for (number, &case) in cases.iter().enumerate() {
        generator.boundary_case(case, &format!("edge{number}"), &mut items);
    }

    let trap = if portable {
        request.trap_case(traps::PORTABLE)
    } else {
        request.trap_case(&[traps::PORTABLE, traps::UNCHECKED_UPSTREAM].concat())
    };
    items.push(generator.main(cases.len(), trap));
    Generated::new(items, trap)
}

/// A function that is written already, and so can be called.
#[derive(Clone, Copy)]
struct Callable {
    argument_count: usize,
    /// A bound on the steps that one call takes.
    cost: usize,
}

struct Generator<'a> {
    rng: &'a mut Rng,
    /// Whether to keep to what the original VM runs the same way.
    portable: bool,
    functions: Vec<Callable>,
    /// The body of the current function.
    code: CodeWriter,
    /// How many arguments the current function takes.
    argument_count: usize,
    /// How many blocks the current statement is in.
    depth: usize,
}

impl Generator<'_> {
    /// Writes `class.apply`, which combines a field with its argument.
    fn method(&mut self, class: &str, field: &str) -> String {
        let operator = self.pick_mnemonic(&[Opcode::Add, Opcode::Sub, Opcode::Mul]);
        emit!(self.code, "ldarg r0, 0");
        emit!(self.code, "getfield r0, r0, {class}.{field}");
        emit!(self.code, "ldarg r1, 1");
        emit!(self.code, "{operator} r0, r0, r1");
        emit!(self.code, "ret r0");
        self.finish_function(&format!("{class}.apply"), 2)
    }

    fn function(&mut self) -> String {
        let name = format!("f{}", self.functions.len());
        let argument_count = self.rng.usize(..4);

        self.start_function(argument_count);
        self.block(STATEMENTS_PER_FUNCTION);
        emit!(self.code, "ret r0");

        self.functions.push(Callable {
            argument_count,
            cost: self.code.cost(),
        });
        self.finish_function(&name, argument_count)
    }

    fn main(&mut self, boundary_cases: usize, trap: Option<TrapCase>) -> String {
        self.start_function(0);

        // The last of several functions is left uncalled, for `--gc` to find.
        let called = self.functions.len().max(2) - 1;
        for function in 0..called {
            self.call(function);
            emit!(self.code, "println_int r0");
        }

        for number in 0..boundary_cases {
            emit!(self.code, "call r4, edge{number}");
        }

        if let Some(trap) = trap {
            self.code.lines(trap.code);
        } else if self.rng.bool() {
            let status = if self.portable { 0 } else { self.rng.u16(..) };
            emit!(self.code, "const r4, {status}");
            emit!(self.code, "exit r4");
        }
        emit!(self.code, "ret r0");
        self.finish_function("main", 0)
    }

    /// Gives values to `r0` to `r2`. `r3` is left at the 0 with which every register starts.
    fn start_function(&mut self, argument_count: usize) {
        self.argument_count = argument_count;
        for register in 0..3 {
            emit!(self.code, "const r{register}, {}", self.value());
        }
    }

    fn finish_function(&mut self, name: &str, argument_count: usize) -> String {
        let body = self.code.finish();
        match argument_count {
            0 => format!(".func {name}\n{body}.end\n"),
            _ => format!(".func {name} args={argument_count}\n{body}.end\n"),
        }
    }

    fn pick_mnemonic(&mut self, opcodes: &[Opcode]) -> &'static str {
        self.rng.pick(opcodes).mnemonic()
    }

    /// Returns one of the instructions from `first` to `last` in the table.
    fn pick_between(&mut self, first: Opcode, last: Opcode) -> Opcode {
        TABLE[self.rng.usize(first as usize..=last as usize)].opcode
    }

    fn value(&mut self) -> i32 {
        match self.rng.u8(..3) {
            0 => self.rng.pick(&EDGE_VALUES),
            1 => self.rng.i32(-20..100),
            _ => self.rng.i32(..),
        }
    }

    /// Returns one of the registers that hold numbers.
    fn register(&mut self) -> &'static str {
        NUMBER_REGISTERS[usize::from(self.rng.u8(..4))]
    }
}
