//! The statements and expressions of a random function.

use super::values::ValueType;
use super::{Callable, EXPRESSION_DEPTH, Generator};
use crate::formats::esharp::host::Native;
use crate::formats::esharp::isa::Opcode;
use crate::generate::{Choose, emit};
use crate::vm::NumberType;

/// A call is made only while the function stays under this many steps. That bounds the depth of
/// calls too.
const MAX_COST: usize = 600;

/// A callee is chosen among this many of the latest functions, which keeps generation linear.
const RECENT_FUNCTIONS: usize = 16;

impl Generator<'_> {
    pub(super) fn statement(&mut self) {
        let ty = self.any_type();
        match self.rng.u8(..10) {
            0 => emit!(self.code, "nop"),
            1 => self.print_number_in_two_calls(),
            2 => {
                if let Some(callee) = self.pick_callee(|_| true) {
                    self.call_and_print(&callee);
                }
            }
            3..=5 => {
                self.expression(&ty, EXPRESSION_DEPTH);
                emit!(self.code, "pop v{}", self.locals.len());
                self.locals.push(ty);
            }
            _ => {
                self.expression(&ty, EXPRESSION_DEPTH);
                self.print(&ty);
            }
        }
    }

    /// Prints the value on top if a program can. Otherwise it stays, and the return drops it.
    pub(super) fn print(&mut self, ty: &ValueType) {
        if let ValueType::Number(_) | ValueType::String(_) = ty {
            emit!(self.code, "call {}", Native::Println.name());
        }
    }

    /// Prints a line with the two host functions that [`Generator::print`] does not use.
    fn print_number_in_two_calls(&mut self) {
        let ty = self.number_type();
        self.expression(&ty, EXPRESSION_DEPTH);
        emit!(self.code, "call {}", Native::Print.name());

        emit!(self.code, "ldc '\\n': {}", NumberType::U8.name());
        emit!(self.code, "call {}", Native::Putc.name());
    }

    pub(super) fn call_and_print(&mut self, callee: &Callable) {
        self.call(callee, 1);
        if let Some(result) = &callee.result {
            self.print(result);
        }
    }

    /// Writes a call whose arguments are expressions of at most `depth` levels.
    fn call(&mut self, callee: &Callable, depth: usize) {
        self.code.add_cost(callee.cost);
        for parameter in &callee.parameters {
            self.expression(parameter, depth);
        }
        emit!(self.code, "call {}", callee.name);
    }

    /// Returns a recent function that is `wanted`, if the budget allows one.
    fn pick_callee(&mut self, wanted: impl Fn(&Callable) -> bool) -> Option<Callable> {
        let recent = self.functions.iter().rev().take(RECENT_FUNCTIONS);
        let candidates: Vec<_> = recent
            .filter(|function| wanted(function) && self.code.cost_with(function.cost) < MAX_COST)
            .collect();
        self.rng.choice(candidates).cloned()
    }

    /// Writes at most `depth` levels of operations, which leave one value of type `ty`.
    pub(super) fn expression(&mut self, ty: &ValueType, depth: usize) {
        let Some(depth) = depth.checked_sub(1) else {
            return self.local_or_literal(ty);
        };

        let is_number = matches!(ty, ValueType::Number(_));
        match self.rng.u8(..9) {
            0 => {
                self.expression(ty, depth);
                emit!(self.code, "cast {ty}, dyn");
                emit!(self.code, "cast dyn, {ty}");
            }
            1 | 2 => match self.pick_callee(|function| function.result.as_ref() == Some(ty)) {
                Some(callee) => self.call(&callee, depth),
                None => self.local_or_literal(ty),
            },
            3 | 4 if is_number => {
                self.expression(ty, depth);
                self.expression(ty, depth);
                self.arithmetic(&[Opcode::Add, Opcode::Sub, Opcode::Mul], ty);
            }
            5 if is_number => self.division(ty, depth),
            6 if is_number => {
                self.expression(ty, depth);
                self.arithmetic(&[Opcode::Inc, Opcode::Dec], ty);
            }
            7 if is_number => self.conversion(ty, depth),
            _ => self.local_or_literal(ty),
        }
    }

    /// Writes one of `opcodes`.
    fn arithmetic(&mut self, opcodes: &[Opcode], ty: &ValueType) {
        let mnemonic = self.rng.pick(opcodes).mnemonic();
        emit!(self.code, "{mnemonic} {ty}");
    }

    fn division(&mut self, ty: &ValueType, depth: usize) {
        self.expression(ty, depth);

        // Only an integer 0 traps, and a float is never written that way.
        let literal = self.literal(ty);
        let divisor = if literal == "0" { "7" } else { &literal };
        emit!(self.code, "ldc {divisor}: {ty}");
        emit!(self.code, "div {ty}");
    }

    /// Writes a number of any type, and a cast of it.
    fn conversion(&mut self, to: &ValueType, depth: usize) {
        let from = self.number_type();
        self.expression(&from, depth);

        if self.rng.one_in(4) {
            emit!(self.code, "cast dyn, {to}");
        } else {
            emit!(self.code, "cast {from}, {to}");
        }
    }

    fn local_or_literal(&mut self, ty: &ValueType) {
        let locals: Vec<_> = (0..self.locals.len())
            .filter(|&local| self.locals[local] == *ty)
            .collect();

        if locals.is_empty() || self.rng.one_in(4) {
            emit!(self.code, "ldc {}: {ty}", self.literal(ty));
        } else {
            emit!(self.code, "push {ty}, v{}", self.rng.pick(&locals));
        }
    }
}
