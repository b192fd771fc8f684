//! Random programs. Only numbers that a program computes are ever shown: no reference and no
//! function value, since those change with the VM and with the link.

mod expression;

use fastrand::Rng;

use super::module::Dialect;
use crate::generate::Generated;
use crate::settings::Settings;

const GLOBALS: usize = 3;
const VARIABLES: usize = 3;
const HELPERS: usize = 3;
/// The slots of each function's own object: whole blocks in mwrt, at either word size.
const OBJECT_SLOTS: usize = 4;
/// These keep a function's code, and that of `main`, within the format's limit.
const MAX_STATEMENTS: usize = 150;
const MAX_PARTS: usize = 4000;
/// More than the deepest statement needs, for functions whose stack size cannot be derived.
const AMPLE_STACK: usize = 40;

/// Appends each `;`-separated statement as a line.
macro_rules! emit {
    ($writer:expr, $($text:tt)*) => {{
        let text = format!($($text)*);
        $writer.lines(&text)
    }};
}
use emit;

struct Writer<'a> {
    rng: &'a mut Rng,
    dialect: Dialect,
    /// Whether the program may use what only the default profile on this VM has.
    is_free: bool,
    /// The body of the current function.
    text: String,
    labels: usize,
    /// How many of the helpers the current function may call.
    helpers: usize,
    /// Whether it has variables and an object, or only the arguments `a` and `b`.
    has_variables: bool,
    has_computed_call: bool,
}

pub(super) fn generate(rng: &mut Rng, size: usize, settings: &Settings) -> Generated {
    let dialect = Dialect::of(settings);
    let mut writer = Writer {
        rng,
        dialect,
        is_free: !dialect.mwrt && !settings.portable,
        text: String::new(),
        labels: 0,
        helpers: 0,
        has_variables: false,
        has_computed_call: false,
    };
    let globals: Vec<_> = (0..GLOBALS).map(|number| format!("g{number}")).collect();
    let mut items = vec![format!(".global sum, {}\n", globals.join(", "))];
    items.push(writer.frozen("table"));
    items.push(writer.frozen("unused_table"));
    for number in 0..HELPERS {
        items.push(writer.helper(&format!("helper{number}")));
        writer.helpers += 1;
    }
    items.push(writer.helper("unused_helper"));
    items.push(".frozen methods\n    .slot helper0, helper1, helper2\n.end\n".to_owned());
    items.push(writer.countdown());
    items.push(writer.divide());
    if writer.is_free {
        items.push(format!(".const large, {}\n", writer.number()));
    }
    let statements = (size / MAX_PARTS + 1).clamp(12, MAX_STATEMENTS);
    let parts = size.div_ceil(statements).clamp(1, MAX_PARTS);
    items.extend((0..parts).map(|number| writer.part(number, statements.min(size))));
    let main = writer.main(parts);
    items.insert(writer.rng.usize(1..=items.len()), main);
    Generated { items }
}

impl Writer<'_> {
    fn lines(&mut self, statements: &str) {
        for statement in statements.split("; ") {
            self.text += if statement.ends_with(':') { "" } else { "    " };
            self.text += statement;
            self.text.push('\n');
        }
    }

    fn one_in(&mut self, chances: u32) -> bool {
        self.rng.u32(..chances) == 0
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    /// Now and then, an override that pads an operand.
    fn padding(&mut self) -> String {
        if self.one_in(12) {
            format!(" bytes={}", self.rng.u8(2..=10))
        } else {
            String::new()
        }
    }

    fn push_function(&mut self, name: &str) {
        emit!(
            self,
            "{} {name}",
            self.dialect.function_loader().row().mnemonic
        );
    }

    /// Calls a function whose arguments are on the stack.
    fn call(&mut self, name: &str, arguments: usize) {
        let counts_on_stack = (self.is_free || self.dialect.mwrt) && self.one_in(3);
        if counts_on_stack && !self.dialect.mwrt {
            emit!(self, "ld {arguments}");
        }
        self.push_function(name);
        match (counts_on_stack, self.dialect.mwrt) {
            (true, true) => emit!(self, "ld {arguments}; call"),
            (true, false) => emit!(self, "call"),
            (false, _) => emit!(self, "calln {arguments}"),
        }
    }

    fn return_values(&mut self, count: usize) {
        if self.one_in(3) {
            emit!(self, "ld {count}; ret")
        } else {
            emit!(self, "retn {count}")
        }
    }

    fn finish_function(&mut self, name: &str) -> String {
        let is_unknown = std::mem::take(&mut self.has_computed_call);
        let stack = if is_unknown {
            format!(" stack={AMPLE_STACK}")
        } else {
            String::new()
        };
        self.labels = 0;
        format!(
            ".func {name}{stack}\n{}.end\n",
            std::mem::take(&mut self.text)
        )
    }

    fn frozen(&mut self, name: &str) -> String {
        let slots: Vec<_> = (0..OBJECT_SLOTS)
            .map(|_| self.number().to_string())
            .collect();
        format!(".frozen {name}\n    .slot {}\n.end\n", slots.join(", "))
    }

    /// A function from two numbers to one.
    fn helper(&mut self, name: &str) -> String {
        emit!(self, ".arg a, b");
        self.expression(2);
        self.return_values(1);
        self.finish_function(name)
    }

    fn countdown(&mut self) -> String {
        emit!(
            self,
            ".arg a, b; ldl a; if; jump deeper; ldl b; retn 1; deeper:"
        );
        emit!(self, "ldl a; ld 1; binary sub");
        self.expression(1);
        self.call("countdown", 2);
        emit!(self, "ldl a; binary xor; retn 1");
        self.finish_function("countdown")
    }

    /// A function with two results.
    fn divide(&mut self) -> String {
        emit!(
            self,
            ".arg a, b; ldl b; ld 255; binary and; ld 1; binary add; stl b"
        );
        emit!(self, "ldl a; ldl b; binary div; ldl a; ldl b; binary mod");
        self.return_values(2);
        self.finish_function("divide")
    }

    fn part(&mut self, number: usize, statements: usize) -> String {
        self.has_variables = true;
        let variables: Vec<_> = (0..VARIABLES).map(|number| format!("v{number}")).collect();
        emit!(
            self,
            ".arg a, b; .var {}, turns0, turns1, object, bytes",
            variables.join(", ")
        );
        emit!(self, "ldl b; ldl a; newnn {OBJECT_SLOTS}, 2; stl object");
        let mut left = statements;
        while left > 0 {
            self.statement(0, &mut left);
        }
        if self.one_in(3) {
            // The depths of the stack now differ by path, which the format allows.
            self.expression(1);
            self.expression(1);
            emit!(self, "if; if; nop");
        }
        emit!(self, "ldg sum");
        self.return_values(1);
        self.finish_function(&format!("part{number}"))
    }

    /// Adds the top value to the checksum, and prints it if the program can.
    fn show(&mut self) {
        if self.is_free {
            emit!(self, "dup; sys io.write_int; ld '\\n'; sys io.write_byte");
        }
        emit!(self, "ldg sum; ld 31; binary mul; binary add; stg sum");
    }

    /// Writes one statement and those inside it, and counts them off `left`.
    fn statement(&mut self, nesting: usize, left: &mut usize) {
        *left -= 1;
        let kind = self
            .rng
            .u8(..if nesting < 2 && *left > 0 { 14 } else { 11 });
        if kind < 8 {
            self.expression(3);
        }
        let (variable, slot) = (self.rng.usize(..VARIABLES), self.rng.usize(..OBJECT_SLOTS));
        match kind {
            0..=2 => self.show(),
            3 | 4 => emit!(self, "stl v{variable}{}", self.padding()),
            5 => emit!(self, "stg g{}", self.rng.usize(..GLOBALS)),
            6 => emit!(self, "stl a; ldl object; ldl a; stsn {slot}"),
            7 => emit!(self, "stl b; ldl object; ld {slot}; ldl b; sts"),
            8 => emit!(self, "nop; ldl a; dup; binary xor; if; break"),
            9 | 10 if self.is_free => self.native_statement(),
            9 | 10 => emit!(self, "ldl a; ldl b; stl a; stl b"),
            11 => {
                let (again, turns) = (self.label(), self.rng.u8(1..5));
                emit!(self, "ld {turns}; stl turns{nesting}; {again}:");
                self.block(nesting, left);
                emit!(
                    self,
                    "ldl turns{nesting}; ld 1; binary sub; dup; stl turns{nesting}"
                );
                emit!(self, "if; jump {again}{}", self.padding());
            }
            _ => {
                let (other, end) = (self.label(), self.label());
                self.comparison(2);
                emit!(self, "if; jump {other}");
                self.block(nesting, left);
                emit!(self, "jump {end}{}; {other}:", self.padding());
                self.block(nesting, left);
                emit!(self, "{end}:");
            }
        }
    }

    fn block(&mut self, nesting: usize, left: &mut usize) {
        for _ in 0..self.rng.usize(1..4) {
            if *left > 0 {
                self.statement(nesting + 1, left);
            }
        }
    }

    /// Prints a number's text, or changes a byte array in place.
    fn native_statement(&mut self) {
        self.expression(2);
        match self.rng.u8(..3) {
            0 => emit!(
                self,
                "sys string.from_int; ldc \" héllo\\n\"; sys bytes.concat; sys io.write"
            ),
            1 => {
                emit!(
                    self,
                    "sys bigint.from_int; dup; sys bigint.mul; sys bigint.neg"
                );
                emit!(
                    self,
                    "sys bigint.to_string; sys io.write; ldc \"\\n\"; sys io.write"
                );
            }
            _ => {
                let at = self.rng.u8(..6);
                emit!(self, "stl a; ld 8; ldl a; sys bytes.new; stl bytes");
                emit!(self, "ldl bytes; ld {at}; ldl b; sys bytes.set");
                emit!(self, "ldl bytes; ld 6; ld 8; ld -1; sys bytes.fill");
                emit!(
                    self,
                    "ldl bytes; ld {at}; ld {}; ldl bytes; ld 1; sys bytes.copy",
                    at + 2
                );
                emit!(
                    self,
                    "ldl bytes; ld 0; ld 4; sys bytes.slice; sys bigint.to_int; drop"
                );
                self.show();
            }
        }
    }

    fn main(&mut self, parts: usize) -> String {
        const RESULTS: usize = 8;
        for number in 0..parts {
            emit!(self, "ld {}; ldg sum", self.rng.i8(..));
            self.call(&format!("part{number}"), 2);
            if number + RESULTS < parts {
                emit!(self, "drop");
            }
        }
        if self.is_free && self.one_in(4) {
            self.show();
            emit!(self, "ld 0; sys io.exit");
        } else {
            self.return_values(parts.min(RESULTS));
        }
        self.finish_function("main")
    }
}
