//! The state of one random method or initialiser, and the small pieces that its code is made of.

use fastrand::Rng;

use super::values::{self, NUMBERS};
use super::{Class, Definitions, Method, Scope};
use crate::formats::aplang::module::Kind;
use crate::generate::{Choose, CodeWriter, emit};

/// No call is added to code that can take this many instructions already.
const MAX_COST: usize = 2000;

pub(super) struct Body<'a> {
    pub rng: &'a mut Rng,
    pub defined: &'a Definitions,
    pub code: CodeWriter,
    /// The kind in each register: the arguments, then one variable of each kind of number.
    registers: Vec<Kind>,
}

impl<'a> Body<'a> {
    /// Starts the code by giving each variable a value.
    pub(super) fn new(
        rng: &'a mut Rng,
        defined: &'a Definitions,
        parameters: &[Kind],
        scope: Scope,
    ) -> Self {
        let mut registers = Vec::new();
        if scope == Scope::Class {
            registers.push(Kind::Object);
        }
        registers.extend_from_slice(parameters);

        let mut body = Body {
            rng,
            defined,
            code: CodeWriter::new(),
            registers,
        };
        for kind in NUMBERS {
            let value = body.literal(kind);
            emit!(body.code, "const r{}, {value}", body.registers.len());
            body.registers.push(kind);
        }
        body
    }

    pub(super) fn finish(mut self) -> String {
        self.code.finish()
    }

    /// Returns `flag` now and then, and otherwise nothing.
    pub(super) fn rarely(&mut self, flag: &'static str) -> &'static str {
        if self.rng.one_in(8) { flag } else { "" }
    }

    /// Returns a literal with its type.
    pub(super) fn literal(&mut self, kind: Kind) -> String {
        format!("{}: {}", values::literal(self.rng, kind), kind.name())
    }

    /// Returns one of the registers that hold `kind`.
    pub(super) fn register(&mut self, kind: Kind) -> String {
        let fitting: Vec<_> = (0..self.registers.len())
            .filter(|&number| self.registers[number] == kind)
            .collect();
        format!("r{}", self.rng.pick(&fitting))
    }

    /// Pops a number and prints it.
    pub(super) fn print(&mut self, kind: Kind) {
        let wide = self.rarely(" wide");
        emit!(self.code, "call println({}){wide}", kind.name());
    }

    /// Prints a global, or a field of the object on the stack.
    pub(super) fn print_field(&mut self, name: &str, kind: Kind) {
        emit!(self.code, "get {name}");
        self.print(kind);
    }

    pub(super) fn print_own_field(&mut self, class: &Class) {
        let (field, kind) = self.rng.pick(&class.fields);
        self.code.line("load this");
        self.print_field(&format!("{}.{field}", class.name), kind);
    }

    pub(super) fn call(&mut self, method: &Method, depth: usize, flags: &str) {
        for &kind in &method.parameters {
            self.push(kind, depth);
        }
        emit!(self.code, "call {}{flags}", method.head());
        self.code.add_cost(method.cost);
    }

    pub(super) fn call_and_print(&mut self, method: &Method) {
        self.call(method, 0, "");
        if let Some(kind) = method.result {
            self.print(kind);
        }
    }

    /// Picks a method, and returns it unless a call would make this code take too long.
    pub(super) fn affordable_method(&mut self) -> Option<&'a Method> {
        let method = self.rng.choice(&self.defined.methods)?;
        (self.code.cost_with(method.cost) < MAX_COST).then_some(method)
    }

    /// Ends a method in one of the ways that suit its result.
    pub(super) fn give_result(&mut self, result: Option<Kind>) {
        let is_direct = self.rng.bool();
        match result {
            Some(kind) if is_direct => emit!(self.code, "return {}", self.register(kind)),
            Some(kind) => {
                self.push(kind, 2);
                emit!(self.code, "return{}", self.rarely(" spare=1000"));
            }
            None if is_direct => self.code.line("return"),
            // A method with no result can run off its end.
            None => {}
        }
    }
}
