//! Random programs.
//!
//! Every expression has a known sort of value, loops have fixed counts, and a function calls only
//! those before it, so a program traps only where it is meant to.

mod boundaries;
#[cfg(test)]
pub(super) mod edits;
mod expressions;
mod library;
mod statements;
mod traps;

use std::fmt::Display;

use fastrand::Rng;

use self::boundaries::Boundary;
use self::library::LIBRARY;
use super::isa::{Opcode, TABLE};
use crate::generate::{Choose, CodeWriter, Generated, Request, TrapCase, emit};

/// More would not fit the constant table.
const MAX_STATEMENTS: usize = 10_000;
const STATEMENTS_PER_FUNCTION: usize = 8;

/// Only this many of the first functions are called by others, which bounds the length of a run.
const CALLED_FUNCTIONS: usize = 3;

/// The locals that always hold integers. Besides them, `count` is for loops and `spare` is scratch.
const LOCALS: [&str; 2] = ["a", "b"];

pub(super) fn generate(rng: &mut Rng, request: Request) -> Generated {
    let mut generator = Generator {
        rng,
        code: CodeWriter::new(),
        callable: 0,
        in_loop: false,
        in_lambda: false,
    };
    let called = request
        .size
        .clamp(1, MAX_STATEMENTS)
        .div_ceil(STATEMENTS_PER_FUNCTION);

    // One more function is written than is called, for `--gc` to find.
    let mut items = Vec::from(LIBRARY.map(String::from));
    for number in 0..=called {
        items.push(generator.function(number));
    }

    let cases = request.boundary_cases(generator.rng, Boundary::ALL);
    for (number, &case) in cases.iter().enumerate() {
        generator.boundary_case(case, &format!("edge{number}"), &mut items);
    }

    let trap = request.trap_case(traps::CASES);
    items.push(generator.main(called, cases.len(), trap));
    Generated::new(items, trap)
}

struct Generator<'a> {
    rng: &'a mut Rng,
    /// The body of the current function.
    code: CodeWriter,
    /// How many of the first functions the current one may still call.
    callable: usize,
    in_loop: bool,
    /// Whether lines belong to a `.lambda` block, and so are indented further.
    in_lambda: bool,
}

impl Generator<'_> {
    /// Writes a function that takes an integer and returns one.
    fn function(&mut self, number: usize) -> String {
        self.callable = number.min(CALLED_FUNCTIONS);
        self.code.line(".var b, count, spare");
        self.integer_literal();
        self.emit_with(Opcode::Store, "b");

        for _ in 0..STATEMENTS_PER_FUNCTION {
            self.statement(2);
        }
        self.integer(2);
        self.emit(Opcode::VReturn);

        let body = self.code.finish();
        format!(".func f{number}(a: {{}}) -> {{}}\n{body}.end\n")
    }

    /// Writes the entry point, which prints what each of the first `called` functions returns.
    fn main(&mut self, called: usize, boundary_cases: usize, trap: Option<TrapCase>) -> String {
        self.code.line(".var spare");
        for number in 0..called {
            self.emit_with(Opcode::Const, format_args!("f{number}"));
            self.integer_literal();
            self.emit(Opcode::Invoke);
            self.print_top();
        }

        for number in 0..boundary_cases {
            self.emit_with(Opcode::Const, format_args!("edge{number}"));
            self.emit(Opcode::Invoke);
        }

        self.print(|this| this.emit_with(Opcode::Const, "state.total"));
        if let Some(trap) = trap {
            self.code.lines(trap.code);
        }
        self.emit(Opcode::Return);

        let body = self.code.finish();
        format!(".func main()\n{body}.end\n")
    }

    /// Prints the value that `push` pushes, which it must do without a call.
    fn print(&mut self, push: impl FnOnce(&mut Self)) {
        self.emit_with(Opcode::Const, "host.println");
        push(self);
        self.emit(Opcode::Invoke);
    }

    /// Prints the one value on the stack.
    fn print_top(&mut self) {
        // The callee must be at the bottom of the stack, so the value waits in a local.
        self.emit_with(Opcode::Store, "spare");
        self.print(|this| this.emit_with(Opcode::Load, "spare"));
    }

    fn emit(&mut self, opcode: Opcode) {
        self.emit_line(opcode.mnemonic());
    }

    /// Writes an instruction with an operand, now and then in its wide form.
    fn emit_with(&mut self, opcode: Opcode, operand: impl Display) {
        let is_wide = opcode.row().operand.can_be_wide() && self.rng.one_in(5);
        let mnemonic = TABLE[opcode as usize + usize::from(is_wide)].mnemonic;
        self.emit_line(format_args!("{mnemonic} {operand}"));
    }

    fn emit_line(&mut self, instruction: impl Display) {
        let indent = if self.in_lambda { "    " } else { "" };
        emit!(self.code, "{indent}{instruction}");
    }
}
