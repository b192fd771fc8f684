//! Statements: code that starts and ends with an empty stack, so that it can make calls.

use super::library::TYPES;
use super::{Generator, LOCALS};
use crate::formats::wickit::host::number_name;
use crate::formats::wickit::isa::Opcode;
use crate::generate::Choose;
use crate::vm::NumberType;

const CONDITIONAL_JUMPS: [Opcode; 4] = [
    Opcode::GotoIf,
    Opcode::GotoIfTruthy,
    Opcode::GotoIfNull,
    Opcode::GotoIfNonNull,
];

impl Generator<'_> {
    /// Writes one statement, with at most `depth` levels of statements inside it.
    pub(super) fn statement(&mut self, depth: usize) {
        let local = self.rng.pick(&LOCALS);
        let ty = self.rng.pick(&TYPES);

        // The choices from 11 on hold other statements.
        let choices = if depth == 0 { 11 } else { 15 };
        match self.rng.u8(..choices) {
            0 | 1 => self.print(|this| this.immutable(3)),
            2 => self.assign(local),
            3 => self.add_to_total(),
            4 if self.callable > 0 && !self.in_loop => self.call_function(local),
            4 | 5 => self.test_type(ty),
            6 => self.add_to_box(),
            7 => self.push_to_array(),
            8 => self.convert_number(),
            9 => self.call_lambda(),
            10 => {
                self.any_value();
                self.print_top();
            }
            // Loops do not nest, since they share the local `count`.
            11 if !self.in_loop => self.counted_loop(depth),
            _ => self.branch(depth),
        }
    }

    fn assign(&mut self, local: &str) {
        self.integer(3);
        self.emit_with(Opcode::Store, local);
        self.emit(Opcode::Nop);
    }

    fn add_to_total(&mut self) {
        self.emit_with(Opcode::Const, "state");
        self.emit_with(Opcode::Const, "state.total");
        self.integer(2);
        self.emit(Opcode::AddEq);
        self.emit_with(Opcode::SetProp, "total");
    }

    fn call_function(&mut self, result: &str) {
        // Each call leaves fewer functions to call, which keeps the run short.
        let callee = self.rng.usize(..self.callable);
        self.callable = callee;

        self.emit_with(Opcode::Const, format_args!("f{callee}"));
        self.integer(1);
        self.emit(Opcode::Invoke);
        self.emit_with(Opcode::Store, result);
    }

    fn test_type(&mut self, ty: &str) {
        self.any_value();
        self.emit_with(Opcode::Satisfies, ty);
        self.print_top();
    }

    /// Calls an operator that the program itself defines.
    fn add_to_box(&mut self) {
        self.new_box();
        self.emit_with(Opcode::CheckType, "Box & Holder<{}>");
        self.integer(1);
        self.emit(Opcode::Add);
        self.print_top();
    }

    /// Appends an element to a new array, and prints it from there.
    fn push_to_array(&mut self) {
        self.new_array();
        self.emit(Opcode::Dup);
        self.emit_with(Opcode::Store, "spare");

        self.emit_with(Opcode::GetProp, "push");
        self.immutable(1);
        self.emit(Opcode::Invoke);

        self.emit_with(Opcode::Load, "spare");
        self.emit_with(Opcode::Load, "spare");
        self.emit_with(Opcode::GetProp, "length");
        self.emit(Opcode::Dec);
        self.emit(Opcode::Index);
        self.print_top();
    }

    fn convert_number(&mut self) {
        let ty = self.rng.pick(&NumberType::ALL);
        self.number(2);
        self.print_converted(ty);
    }

    /// Converts the one number on the stack to `ty`, and prints it.
    pub(super) fn print_converted(&mut self, ty: NumberType) {
        let type_name = number_name(ty);
        self.emit_with(Opcode::GetProp, format_args!("to{type_name}"));
        self.emit(Opcode::Invoke);
        self.print_top();
    }

    fn call_lambda(&mut self) {
        self.lambda();
        self.number(1);
        self.emit(Opcode::Invoke);
        self.print_top();
    }

    fn counted_loop(&mut self, depth: usize) {
        let again = self.code.new_label();
        let times = self.rng.u8(1..5);
        self.emit_with(Opcode::Int, times);
        self.emit_with(Opcode::Store, "count");

        self.code.define_label(&again);
        self.in_loop = true;
        self.statement(depth - 1);
        self.statement(depth - 1);
        self.in_loop = false;

        self.emit_with(Opcode::Load, "count");
        self.emit(Opcode::Dec);
        self.emit(Opcode::Dup);
        self.emit_with(Opcode::Store, "count");
        self.emit_with(Opcode::Int, 0);
        self.emit(Opcode::Grt);
        self.emit_with(Opcode::GotoIf, again);
    }

    fn branch(&mut self, depth: usize) {
        let taken = self.code.new_label();
        let done = self.code.new_label();

        // `gotoif` traps on anything but a `Bool`.
        let jump = self.rng.pick(&CONDITIONAL_JUMPS);
        if jump == Opcode::GotoIf {
            self.boolean(2);
        } else {
            self.any_value();
        }
        self.emit_with(jump, &taken);

        self.statement(depth - 1);
        self.emit_with(Opcode::Goto, &done);

        self.code.define_label(&taken);
        self.statement(depth - 1);
        self.code.define_label(&done);
    }
}
