//! The code of one random method or initialiser.

use std::fmt::Write;

use fastrand::Rng;

use super::values::{self, NUMBERS, pick};
use super::{Class, Method, NULL, World};
use crate::formats::aplang::isa::{Condition, Mnemonic, Operator, TABLE};
use crate::formats::aplang::module::Kind;
use crate::vm::NumberType;

/// No call is added to code that can take this many instructions already.
const MAX_COST: usize = 2000;

pub(super) struct Body<'a> {
    rng: &'a mut Rng,
    world: &'a World,
    text: String,
    /// By register: arguments, then one variable of each kind.
    registers: Vec<Kind>,
    labels: usize,
    /// How often the current line can run, and the sum of that over all lines.
    repeats: usize,
    cost: usize,
}

macro_rules! emit {
    ($body:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $body.line(&line);
    }};
}

impl<'a> Body<'a> {
    pub(super) fn new(
        rng: &'a mut Rng,
        world: &'a World,
        parameters: &[Kind],
        in_class: bool,
    ) -> Self {
        let registers = in_class
            .then_some(Kind::Object)
            .iter()
            .chain(parameters)
            .copied()
            .collect();
        Body {
            rng,
            world,
            text: String::new(),
            registers,
            labels: 0,
            repeats: 1,
            cost: 0,
        }
        .with_variables()
    }

    fn with_variables(mut self) -> Self {
        for kind in NUMBERS {
            emit!(
                self,
                "const r{}, {}",
                self.registers.len(),
                self.literal(kind)
            );
            self.registers.push(kind);
        }
        self
    }

    pub(super) fn finish(self) -> (String, usize) {
        (self.text, self.cost)
    }

    fn line(&mut self, line: &str) {
        self.cost += self.repeats;
        _ = writeln!(self.text, "    {line}");
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    fn define(&mut self, label: &str) {
        _ = writeln!(self.text, "{label}:");
    }

    /// An override, now and then.
    fn rarely(&mut self, text: &'static str) -> &'static str {
        if self.rng.u8(..8) == 0 { text } else { "" }
    }

    fn literal(&mut self, kind: Kind) -> String {
        format!("{}: {}", values::literal(self.rng, kind), kind.name())
    }

    fn register(&mut self, kind: Kind) -> String {
        let fitting: Vec<_> = (0..self.registers.len())
            .filter(|&r| self.registers[r] == kind)
            .collect();
        format!("r{}", pick(self.rng, &fitting))
    }

    fn print(&mut self, kind: Kind) {
        emit!(
            self,
            "call println({}){}",
            kind.name(),
            self.rarely(" wide")
        );
    }

    pub(super) fn print_global(&mut self, name: &str, kind: Kind) {
        emit!(self, "get {name}");
        self.print(kind);
    }

    pub(super) fn print_own_field(&mut self, class: &Class) {
        let (field, kind) = pick(self.rng, &class.fields);
        self.line("load this");
        self.print_global(&format!("{}.{field}", class.name), kind);
    }

    fn call(&mut self, method: &Method, depth: usize, flags: &str) {
        method
            .parameters
            .iter()
            .for_each(|&kind| self.push(kind, depth));
        emit!(self, "call {}{flags}", method.head(&method.name));
        self.cost += self.repeats * method.cost;
    }

    pub(super) fn call_and_print(&mut self, method: &Method) {
        self.call(method, 0, "");
        method.result.into_iter().for_each(|kind| self.print(kind));
    }

    fn affordable_method(&mut self) -> Option<&'a Method> {
        let method = self.rng.choice(&self.world.methods)?;
        (self.cost + self.repeats * method.cost < MAX_COST).then_some(method)
    }

    pub(super) fn give_result(&mut self, result: Option<Kind>) {
        match (result, self.rng.bool()) {
            (Some(kind), true) => emit!(self, "return {}", self.register(kind)),
            (Some(kind), false) => {
                self.push(kind, 2);
                emit!(self, "return{}", self.rarely(" spare=1000"));
            }
            (None, true) => self.line("return"),
            (None, false) => {}
        }
    }

    /// Leaves a value on the stack.
    pub(super) fn push(&mut self, kind: Kind, depth: usize) {
        let global = self
            .rng
            .choice(&self.world.globals)
            .filter(|global| global.1 == kind);
        match (self.rng.u8(..if depth == 0 { 4 } else { 12 }), global) {
            (0, _) => emit!(
                self,
                "const {}{}",
                self.literal(kind),
                self.rarely(" pooled")
            ),
            (1, Some((name, _))) => emit!(self, "get {name}{}", self.rarely(" wide")),
            (1..4, _) => emit!(
                self,
                "load {}{}",
                self.register(kind),
                self.rarely(" spare=5")
            ),
            (4, _) => self.convert(kind, depth, ""),
            (5, _) => {
                self.push(kind, depth - 1);
                let mnemonic = Mnemonic::Invert {
                    negate: !kind.is_integer() || self.rng.bool(),
                }
                .mnemonic();
                emit!(
                    self,
                    "{mnemonic} {}",
                    if kind == Kind::I8 && self.rng.bool() {
                        "bool"
                    } else {
                        kind.name()
                    }
                );
            }
            (6, _) => match self
                .affordable_method()
                .filter(|method| method.result == Some(kind))
            {
                Some(method) => self.call(method, depth - 1, ""),
                None => self.shuffle(kind, depth - 1),
            },
            _ => self.math(kind, depth - 1, None),
        }
    }

    fn convert(&mut self, kind: Kind, depth: usize, destination: &str) {
        let from = pick(self.rng, &NumberType::ALL);
        self.push(Kind::of(from), depth - 1);
        emit!(
            self,
            "conv {} -> {}{destination}",
            from.name(),
            values::number_type(self.rng, kind).name()
        );
    }

    /// Pushes several values, moves them about, and folds them into one.
    fn shuffle(&mut self, kind: Kind, depth: usize) {
        let (count, below) = (self.rng.usize(1..=4), self.rng.usize(..=3));
        (0..count + below).for_each(|index| self.push(kind, if index == 0 { depth } else { 0 }));
        emit!(self, "dup {count} below={below}");
        self.line("swap");
        let dropped = self.rng.usize(1..=count);
        emit!(self, "pop {dropped}");
        (1..2 * count + below - dropped).for_each(|_| emit!(self, "sub {}", kind.name()));
    }

    fn math(&mut self, kind: Kind, depth: usize, destination: Option<String>) {
        let (operator, ty) = loop {
            let ty = if self.rng.bool() {
                NumberType::U8
            } else {
                pick(self.rng, &NumberType::ALL)
            };
            let ty = if self.rng.bool() {
                ty
            } else {
                values::number_type(self.rng, kind)
            };
            if let Mnemonic::Math(operator) = TABLE[self.rng.usize(..TABLE.len())].op
                && operator.accepts(ty)
                && operator.result(ty) == kind
            {
                break (operator, ty);
            }
        };
        let a = self.operand(Kind::of(ty), depth);
        // These keep a divisor from being zero, and an exponent from being negative.
        let guard = match operator {
            _ if ty.is_float() => None,
            Operator::Div | Operator::WholeDiv | Operator::Rem => Some(("or", 1)),
            Operator::Pow => Some(("and", 127)),
            _ => None,
        };
        let b = match guard {
            Some((mnemonic, mask)) => {
                if self.rng.bool() {
                    emit!(self, "const {}: {}", self.rng.u8(1..100), ty.name());
                } else {
                    self.push(Kind::of(ty), depth);
                    emit!(self, "const {mask}: {}", ty.name());
                    emit!(self, "{mnemonic} {}", ty.name());
                }
                None
            }
            None => self.operand(Kind::of(ty), depth),
        };
        let places = match (&destination, &a, &b) {
            (None, None, None) => String::new(),
            _ => {
                let sources = [a, b].map(|place| place.unwrap_or("stack".to_owned()));
                destination
                    .into_iter()
                    .chain(sources)
                    .map(|place| format!(", {place}"))
                    .collect()
            }
        };
        emit!(
            self,
            "{} {}{places}",
            Mnemonic::Math(operator).mnemonic(),
            ty.name()
        );
    }

    /// A register, or `None` once a value is pushed.
    fn operand(&mut self, kind: Kind, depth: usize) -> Option<String> {
        if self.rng.u8(..3) == 0 {
            return Some(self.register(kind));
        }
        self.push(kind, depth);
        None
    }

    /// Leaves the stack as it was. `nesting` is how many more blocks can open.
    pub(super) fn statement(&mut self, nesting: usize) {
        let kind = if self.rng.u8(..4) == 0 {
            Kind::I8
        } else {
            values::kind(self.rng)
        };
        let register = self.register(kind);
        match self.rng.u8(..if nesting == 0 { 9 } else { 12 }) {
            0 | 1 => {
                self.push(kind, 3);
                self.print(kind);
            }
            2 | 3 => {
                match self.rng.u8(..3) {
                    0 => self.math(kind, 1, Some(register.clone())),
                    1 => self.convert(kind, 2, &format!(", {register}")),
                    _ => {
                        self.push(kind, 2);
                        emit!(self, "store {register}");
                    }
                }
                emit!(self, "load {register}");
                self.print(kind);
            }
            4 => {
                if let Some((name, kind)) = self.rng.choice(&self.world.globals) {
                    self.set_field(name, *kind, "nop");
                }
            }
            5 => self.strings(kind),
            6 => match self.affordable_method() {
                Some(method) => self.call(method, 1, " drop"),
                None => self.line("nop"),
            },
            7 | 8 => self.object(),
            9 | 10 => self.branch(nesting - 1),
            _ => self.repeat(nesting - 1),
        }
    }

    /// Writes a field in one of the ways, and prints it. `owner` is a line that pushes its object.
    fn set_field(&mut self, field: &str, kind: Kind, owner: &str) {
        let way = self.rng.u8(..4);
        if way == 0 {
            self.push(kind, 1);
        }
        self.line(owner);
        match way {
            0 => emit!(self, "put {field} swapped"),
            1 => emit!(self, "put {field}, {}", self.register(kind)),
            2 => {
                let flags = [self.rarely(" pooled"), self.rarely(" wide_field")].concat();
                emit!(self, "const {field}, {}{flags}", self.literal(kind));
            }
            _ => {
                self.push(kind, 1);
                emit!(self, "put {field}{}", self.rarely(" wide"));
            }
        }
        let register = self.register(kind);
        self.line(owner);
        emit!(self, "get {register}, {field}");
        emit!(self, "load {register}");
        self.print(kind);
    }

    fn strings(&mut self, kind: Kind) {
        self.push(kind, 1);
        let is_unsigned = kind.is_integer() && self.rng.bool();
        emit!(
            self,
            "call {}({})",
            if is_unsigned { "ustr" } else { "str" },
            kind.name()
        );
        emit!(
            self,
            "const {}{}",
            values::string(self.rng),
            self.rarely(" wide")
        );
        emit!(self, "const {}", self.rng.u8(..4));
        for line in [
            "call String.repeat(i32)",
            "call String.concat(String)",
            "dup",
            "call println(String)",
        ] {
            self.line(line);
        }
        if self.rng.bool() {
            self.line("call String.length()");
            return self.print(Kind::I64);
        }
        for line in [
            "const 0: i64",
            "call String.byteAt(i64)",
            "call putByte(i32)",
            "call println()",
        ] {
            self.line(line);
        }
    }

    fn object(&mut self) {
        let classes = &self.world.classes;
        let Some((class, other)) = self.rng.choice(classes).zip(self.rng.choice(classes)) else {
            return;
        };
        emit!(self, "new {}{}", class.name, self.rarely(" virtual"));
        emit!(self, "cast {}", class.name);
        self.line("store r200");
        let (field, kind) = pick(self.rng, &class.fields);
        self.set_field(&format!("{}.{field}", class.name), kind, "load r200");
        if class.answers {
            self.line("load r200");
            self.push(Kind::I32, 1);
            emit!(self, "call {}.answer(i32)", class.name);
            self.print(Kind::I32);
        }
        match self.rng.u8(..5) {
            0 => emit!(self, "get {NULL}"),
            1 => emit!(self, "const {}", values::string(self.rng)),
            _ => self.line("load r200"),
        }
        self.line("dup");
        self.line("call println(Any)");
        let mnemonic = if self.rng.bool() { "check" } else { "checknot" };
        emit!(self, "{mnemonic} {}{}", other.name, self.rarely(" wide"));
        self.print(Kind::I8);
        // For the initialisers and the virtual method.
        self.cost += self.repeats * 50;
    }

    fn branch(&mut self, nesting: usize) {
        let (otherwise, done) = (self.label(), self.label());
        let kind = pick(
            self.rng,
            &[
                Kind::I8,
                Kind::I8,
                Kind::I8,
                Kind::I16,
                Kind::I32,
                Kind::I64,
            ],
        );
        self.push(kind, 2);
        let condition = Condition(self.rng.u8(1..7));
        emit!(
            self,
            "{} {otherwise}{}",
            Mnemonic::If(condition).mnemonic(),
            self.rarely(" wide")
        );
        (0..self.rng.usize(1..3)).for_each(|_| self.statement(nesting));
        emit!(self, "jump {done}{}", self.rarely(" absolute"));
        self.define(&otherwise);
        self.statement(nesting);
        self.define(&done);
    }

    /// The counter stays on the stack, where nothing else can change it.
    fn repeat(&mut self, nesting: usize) {
        let (again, count, outer) = (self.label(), self.rng.usize(2..5), self.repeats);
        emit!(self, "const {count}");
        self.define(&again);
        self.repeats *= count;
        (0..2).for_each(|_| self.statement(nesting));
        for line in ["const 1", "sub i32", "dup", &format!("ifgt {again}")] {
            self.line(line);
        }
        self.repeats = outer;
        self.line("pop");
    }
}
