//! Random statements, each of which leaves the stack as it was.

use super::body::Body;
use super::{NULL, values};
use crate::formats::aplang::isa::{Condition, Mnemonic};
use crate::formats::aplang::module::Kind;
use crate::generate::{Choose, emit};

/// About how many instructions an object's initialisers and its virtual method take.
const OBJECT_COST: usize = 50;

impl Body<'_> {
    /// Adds one statement. `nesting` is how many more blocks can open.
    pub(super) fn statement(&mut self, nesting: usize) {
        let kind = if self.rng.one_in(4) {
            Kind::I8
        } else {
            values::kind(self.rng)
        };
        let register = self.register(kind);

        // The last three forms open a block.
        let forms = if nesting == 0 { 9 } else { 12 };
        match self.rng.u8(..forms) {
            0 | 1 => {
                self.push(kind, 3);
                self.print(kind);
            }
            2 | 3 => {
                match self.rng.u8(..3) {
                    0 => self.math(kind, 1, Some(&register)),
                    1 => self.convert(kind, 2, &format!(", {register}")),
                    _ => {
                        self.push(kind, 2);
                        emit!(self.code, "store {register}");
                    }
                }
                emit!(self.code, "load {register}");
                self.print(kind);
            }
            4 => {
                if let Some((name, kind)) = self.rng.choice(&self.defined.globals) {
                    self.set_field(name, *kind, "nop");
                }
            }
            5 => self.strings(kind),
            6 => match self.affordable_method() {
                Some(method) => self.call(method, 1, " drop"),
                None => self.code.line("nop"),
            },
            7 | 8 => self.object(),
            9 | 10 => self.branch(nesting - 1),
            _ => self.repeat(nesting - 1),
        }
    }

    /// Writes a field in one of the ways, and prints it. `owner` is a line that pushes its object.
    fn set_field(&mut self, field: &str, kind: Kind, owner: &str) {
        let way = self.rng.u8(..4);
        // With `swapped`, the value lies under the object.
        if way == 0 {
            self.push(kind, 1);
        }
        self.code.line(owner);
        match way {
            0 => emit!(self.code, "put {field} swapped"),
            1 => emit!(self.code, "put {field}, {}", self.register(kind)),
            2 => {
                let flags = [self.rarely(" pooled"), self.rarely(" wide_field")].concat();
                emit!(self.code, "const {field}, {}{flags}", self.literal(kind));
            }
            _ => {
                self.push(kind, 1);
                emit!(self.code, "put {field}{}", self.rarely(" wide"));
            }
        }

        let register = self.register(kind);
        self.code.line(owner);
        emit!(self.code, "get {register}, {field}");
        emit!(self.code, "load {register}");
        self.print(kind);
    }

    /// Turns a number into a string, and uses the methods of `String` on it.
    fn strings(&mut self, kind: Kind) {
        self.push(kind, 1);
        let is_unsigned = kind.is_integer() && self.rng.bool();
        let function = if is_unsigned { "ustr" } else { "str" };
        emit!(self.code, "call {function}({})", kind.name());

        let text = values::string(self.rng);
        emit!(self.code, "const {text}{}", self.rarely(" wide"));
        emit!(self.code, "const {}", self.rng.u8(..4));
        self.code.line("call String.repeat(i32)");
        self.code.line("call String.concat(String)");
        self.code.line("dup");
        self.code.line("call println(String)");

        if self.rng.bool() {
            self.code.line("call String.length()");
            self.print(Kind::I64);
        } else {
            self.code.line("const 0: i64");
            self.code.line("call String.byteAt(i64)");
            self.code.line("call putByte(i32)");
            self.code.line("call println()");
        }
    }

    /// Makes an object in `r200`, which no variable uses, and tries its members and a class test.
    fn object(&mut self) {
        let classes = &self.defined.classes;
        let Some((class, other)) = self.rng.choice(classes).zip(self.rng.choice(classes)) else {
            return;
        };

        emit!(self.code, "new {}{}", class.name, self.rarely(" virtual"));
        emit!(self.code, "cast {}", class.name);
        self.code.line("store r200");

        let (field, kind) = self.rng.pick(&class.fields);
        self.set_field(&format!("{}.{field}", class.name), kind, "load r200");
        if class.has_answer {
            self.code.line("load r200");
            self.push(Kind::I32, 1);
            emit!(self.code, "call {}.answer(i32)", class.name);
            self.print(Kind::I32);
        }

        match self.rng.u8(..5) {
            0 => emit!(self.code, "get {NULL}"),
            1 => emit!(self.code, "const {}", values::string(self.rng)),
            _ => self.code.line("load r200"),
        }
        self.code.line("dup");
        self.code.line("call println(Any)");

        let mnemonic = if self.rng.bool() { "check" } else { "checknot" };
        let wide = self.rarely(" wide");
        emit!(self.code, "{mnemonic} {}{wide}", other.name);
        self.print(Kind::I8);
        self.code.add_cost(OBJECT_COST);
    }

    fn branch(&mut self, nesting: usize) {
        let otherwise = self.code.new_label();
        let done = self.code.new_label();

        // Comparisons give an `i8`, so that kind is made likely.
        let kinds = [
            Kind::I8,
            Kind::I8,
            Kind::I8,
            Kind::I16,
            Kind::I32,
            Kind::I64,
        ];
        let kind = self.rng.pick(&kinds);
        self.push(kind, 2);
        let mnemonic = Mnemonic::If(Condition(self.rng.u8(1..7))).mnemonic();
        emit!(self.code, "{mnemonic} {otherwise}{}", self.rarely(" wide"));

        for _ in 0..self.rng.usize(1..3) {
            self.statement(nesting);
        }
        emit!(self.code, "jump {done}{}", self.rarely(" absolute"));

        self.code.define_label(&otherwise);
        self.statement(nesting);
        self.code.define_label(&done);
    }

    /// Adds a loop. Its counter stays on the stack, where nothing else can change it.
    fn repeat(&mut self, nesting: usize) {
        let again = self.code.new_label();
        let count = self.rng.usize(2..5);
        emit!(self.code, "const {count}");

        self.code.define_label(&again);
        self.code.enter_loop(count);
        self.statement(nesting);
        self.statement(nesting);

        self.code.line("const 1");
        self.code.line("sub i32");
        self.code.line("dup");
        emit!(self.code, "ifgt {again}");
        self.code.leave_loop(count);
        self.code.line("pop");
    }
}
