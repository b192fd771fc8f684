//! Random code that computes a number. `depth` is how many more operations can nest.

use super::body::Body;
use super::values;
use crate::formats::aplang::isa::{Mnemonic, Operator, TABLE};
use crate::formats::aplang::keywords::STACK;
use crate::formats::aplang::module::Kind;
use crate::generate::{Choose, emit};
use crate::vm::NumberType;

impl Body<'_> {
    /// Leaves a value of `kind` on the stack.
    pub(super) fn push(&mut self, kind: Kind, depth: usize) {
        let global = self.rng.choice(&self.defined.globals);
        let global = global.filter(|(_, own_kind)| *own_kind == kind);

        // The first four forms nest nothing.
        let forms = if depth == 0 { 4 } else { 12 };
        match (self.rng.u8(..forms), global) {
            (0, _) => {
                let value = self.literal(kind);
                emit!(self.code, "const {value}{}", self.rarely(" pooled"));
            }
            (1, Some((name, _))) => emit!(self.code, "get {name}{}", self.rarely(" wide")),
            (1..4, _) => {
                let register = self.register(kind);
                emit!(self.code, "load {register}{}", self.rarely(" spare=5"));
            }
            (4, _) => self.convert(kind, depth, ""),
            (5, _) => self.invert(kind, depth - 1),
            (6, _) => match self.affordable_method() {
                Some(method) if method.result == Some(kind) => self.call(method, depth - 1, ""),
                _ => self.shuffle(kind, depth - 1),
            },
            _ => self.math(kind, depth - 1, None),
        }
    }

    fn invert(&mut self, kind: Kind, depth: usize) {
        self.push(kind, depth);

        let negate = !kind.is_integer() || self.rng.bool();
        let mnemonic = Mnemonic::Invert { negate }.mnemonic();
        let is_boolean = kind == Kind::I8 && self.rng.bool();
        let ty = if is_boolean { "bool" } else { kind.name() };
        emit!(self.code, "{mnemonic} {ty}");
    }

    /// Converts any number to `kind`. `destination` is empty, or a comma and a register.
    pub(super) fn convert(&mut self, kind: Kind, depth: usize, destination: &str) {
        let from = self.rng.pick(&NumberType::ALL);
        self.push(Kind::of(from), depth - 1);

        let to = values::number_type(self.rng, kind).name();
        emit!(self.code, "conv {} -> {to}{destination}", from.name());
    }

    /// Pushes several values, moves them about, and folds them into one.
    fn shuffle(&mut self, kind: Kind, depth: usize) {
        let count = self.rng.usize(1..=4);
        let below = self.rng.usize(..=3);
        self.push(kind, depth);
        for _ in 1..count + below {
            self.push(kind, 0);
        }

        let dropped = self.rng.usize(1..=count);
        emit!(self.code, "dup {count} below={below}");
        self.code.line("swap");
        emit!(self.code, "pop {dropped}");

        let left = 2 * count + below - dropped;
        for _ in 1..left {
            emit!(self.code, "sub {}", kind.name());
        }
    }

    /// Computes a value of `kind` into the register `destination`, or onto the stack.
    pub(super) fn math(&mut self, kind: Kind, depth: usize, destination: Option<&str>) {
        let (operator, ty) = self.choose_operation(kind);
        let a = self.operand(Kind::of(ty), depth);
        let b = self.second_operand(operator, ty, depth);

        let mut line = format!("{} {}", Mnemonic::Math(operator).mnemonic(), ty.name());
        if let Some(destination) = destination {
            line += &format!(", {destination}");
        }
        if destination.is_some() || a.is_some() || b.is_some() {
            for source in [a, b] {
                line += ", ";
                line += source.as_deref().unwrap_or(STACK);
            }
        }
        self.code.line(&line);
    }

    /// Returns an operator, and a type for which it gives a result of `kind`.
    fn choose_operation(&mut self, kind: Kind) -> (Operator, NumberType) {
        loop {
            // Some operators accept only `u8`, so it is made likely.
            let any = if self.rng.bool() {
                NumberType::U8
            } else {
                self.rng.pick(&NumberType::ALL)
            };
            let ty = if self.rng.bool() {
                any
            } else {
                values::number_type(self.rng, kind)
            };

            let row = &TABLE[self.rng.usize(..TABLE.len())];
            if let Mnemonic::Math(operator) = row.kind
                && operator.accepts(ty)
                && operator.result(ty) == kind
            {
                return (operator, ty);
            }
        }
    }

    /// Returns a register, or pushes a value and returns `None`.
    fn operand(&mut self, kind: Kind, depth: usize) -> Option<String> {
        if self.rng.one_in(3) {
            return Some(self.register(kind));
        }
        self.push(kind, depth);
        None
    }

    /// As [`Body::operand`], but with a value for which `operator` cannot trap.
    fn second_operand(
        &mut self,
        operator: Operator,
        ty: NumberType,
        depth: usize,
    ) -> Option<String> {
        // These keep a divisor from being zero, and an exponent from being negative.
        let (mnemonic, mask) = match operator {
            Operator::Div | Operator::WholeDiv | Operator::Rem if !ty.is_float() => ("or", 1),
            Operator::Pow if !ty.is_float() => ("and", 127),
            _ => return self.operand(Kind::of(ty), depth),
        };

        if self.rng.bool() {
            emit!(self.code, "const {}: {}", self.rng.u8(1..100), ty.name());
        } else {
            self.push(Kind::of(ty), depth);
            emit!(self.code, "const {mask}: {}", ty.name());
            emit!(self.code, "{mnemonic} {}", ty.name());
        }
        None
    }
}
