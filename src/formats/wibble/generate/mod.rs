//! Random programs. Only numbers that a program computes are ever shown: no reference and no
//! function value, since those change with the VM and with the link.
//!
//! `main` calls a series of parts, which are made of statements and add their values to the global
//! `sum`. Parts call a few small helpers. Parts and helpers have the arguments `a` and `b`.
//! The boundary cases run first, and add to `sum` too.

mod boundaries;
#[cfg(test)]
pub(super) mod edits;
mod expressions;
mod statements;
mod traps;

use fastrand::Rng;

use self::traps::FAILING_FUNCTION;
use super::dialect::Dialect;
use crate::generate::{Choose, CodeWriter, Generated, Request, TrapCase, emit};
use crate::settings::Settings;

const GLOBALS: usize = 3;
const VARIABLES: usize = 3;
const HELPERS: usize = 3;
/// The slots of each part's own object: whole blocks in mwrt, at either word size.
const OBJECT_SLOTS: usize = 4;
const MIN_STATEMENTS: usize = 12;
/// These keep a part's code, and that of `main`, within the format's limit.
const MAX_STATEMENTS: usize = 150;
const MAX_PARTS: usize = 4000;
/// `main` returns the results of this many of the last parts.
const MAIN_RESULTS: usize = 8;
/// More than the deepest statement needs, for functions whose stack size cannot be derived.
const AMPLE_STACK: usize = 40;
const MAX_VARINT_BYTES: u8 = 10;

pub(super) fn generate(rng: &mut Rng, request: Request, settings: &Settings) -> Generated {
    let dialect = Dialect::of(settings);
    let mut generator = Generator {
        rng,
        dialect,
        is_unrestricted: !dialect.is_mwrt && !settings.portable,
        is_portable: settings.portable,
        code: CodeWriter::new(),
        callable_helpers: 0,
        is_in_part: false,
        has_computed_call: false,
        has_far_globals: false,
    };
    let mut items = generator.prelude();

    let kinds = generator.boundaries();
    let cases = request.boundary_cases(generator.rng, &kinds);
    for (number, &case) in cases.iter().enumerate() {
        generator.boundary_case(case, &format!("edge{number}"), &mut items);
    }

    let size = request.size;
    let statements = (size / MAX_PARTS + 1).clamp(MIN_STATEMENTS, MAX_STATEMENTS);
    let parts = size.div_ceil(statements).clamp(1, MAX_PARTS);
    for number in 0..parts {
        items.push(generator.part(number, statements.min(size)));
    }

    let trap = request.trap_case(&generator.trap_cases());
    if let Some(case) = trap {
        items.push(generator.failing_function(case));
    }

    let main = generator.main(cases.len(), parts, trap);
    let place = generator.rng.usize(1..=items.len());
    items.insert(place, main);
    Generated::new(items, trap)
}

/// Lists `count` names that start with `stem`, as in `g0, g1, g2`.
fn numbered_names(stem: &str, count: usize) -> String {
    let names: Vec<_> = (0..count).map(|number| format!("{stem}{number}")).collect();
    names.join(", ")
}

struct Generator<'a> {
    rng: &'a mut Rng,
    dialect: Dialect,
    /// Whether the program may use what only the default profile on this VM has.
    is_unrestricted: bool,
    /// Whether to keep to the traps that mwrt has.
    is_portable: bool,
    /// The body of the current function.
    code: CodeWriter,
    /// How many of the helpers the current function may call.
    callable_helpers: usize,
    /// Whether the current function has variables and an object, or only its arguments.
    is_in_part: bool,
    has_computed_call: bool,
    /// Whether the globals that only boundary cases use are defined yet.
    has_far_globals: bool,
}

impl Generator<'_> {
    /// Returns the globals, constants and functions that parts use, and some for `--gc` to find.
    fn prelude(&mut self) -> Vec<String> {
        let mut items = vec![
            format!(".global sum, {}\n", numbered_names("g", GLOBALS)),
            self.frozen("table"),
            self.frozen("unused_table"),
        ];

        for number in 0..HELPERS {
            items.push(self.helper(&format!("helper{number}")));
            self.callable_helpers += 1;
        }
        items.push(self.helper("unused_helper"));

        let methods = numbered_names("helper", HELPERS);
        items.push(format!(".frozen methods\n    .slot {methods}\n.end\n"));
        items.push(self.countdown());
        items.push(self.divide());
        if self.is_unrestricted {
            items.push(format!(".const large, {}\n", self.number()));
        }
        items
    }

    fn frozen(&mut self, name: &str) -> String {
        let slots: Vec<_> = (0..OBJECT_SLOTS)
            .map(|_| self.number().to_string())
            .collect();
        format!(".frozen {name}\n    .slot {}\n.end\n", slots.join(", "))
    }

    /// Writes a function from two numbers to one.
    fn helper(&mut self, name: &str) -> String {
        emit!(self.code, ".arg a, b");
        self.expression(2);
        self.return_values(1);
        self.finish_function(name)
    }

    /// Writes a function that calls itself `a` times.
    fn countdown(&mut self) -> String {
        emit!(self.code, ".arg a, b");
        self.lines(&["ldl a", "if", "jump deeper"]);
        self.lines(&["ldl b", "retn 1"]);

        self.code.define_label("deeper");
        self.lines(&["ldl a", "ld 1", "binary sub"]);
        self.expression(1);
        self.call("countdown");
        self.lines(&["ldl a", "binary xor", "retn 1"]);
        self.finish_function("countdown")
    }

    /// Writes a function with two results. It first makes its divisor positive.
    fn divide(&mut self) -> String {
        emit!(self.code, ".arg a, b");
        self.lines(&["ldl b", "ld 255", "binary and"]);
        self.lines(&["ld 1", "binary add", "stl b"]);

        self.lines(&["ldl a", "ldl b", "binary div"]);
        self.lines(&["ldl a", "ldl b", "binary mod"]);
        self.return_values(2);
        self.finish_function("divide")
    }

    fn part(&mut self, number: usize, statements: usize) -> String {
        self.is_in_part = true;
        let variables = numbered_names("v", VARIABLES);
        emit!(self.code, ".arg a, b");
        emit!(self.code, ".var {variables}, turns0, turns1, object, bytes");

        self.lines(&["ldl b", "ldl a"]);
        emit!(self.code, "newnn {OBJECT_SLOTS}, 2");
        emit!(self.code, "stl object");

        let mut left = statements;
        while left > 0 {
            self.statement(0, &mut left);
        }

        // After this the depth of the stack differs by path, which the format allows.
        if self.rng.one_in(3) {
            self.expression(1);
            self.expression(1);
            self.lines(&["if", "if", "nop"]);
        }

        emit!(self.code, "ldg sum");
        self.return_values(1);
        self.finish_function(&format!("part{number}"))
    }

    fn main(&mut self, boundary_cases: usize, parts: usize, trap: Option<TrapCase>) -> String {
        for number in 0..boundary_cases {
            self.call_with(&format!("edge{number}"), 0);
        }
        for number in 0..parts {
            emit!(self.code, "ld {}", self.rng.i8(..));
            emit!(self.code, "ldg sum");
            self.call(&format!("part{number}"));
            if number + MAIN_RESULTS < parts {
                emit!(self.code, "drop");
            }
        }

        if trap.is_some() {
            // The failing function may return in two ways, so no stack size can be derived.
            self.call_with(FAILING_FUNCTION, 0);
            self.has_computed_call = true;
        }

        if self.is_unrestricted && self.rng.one_in(4) {
            self.show();
            self.lines(&["ld 0", "sys io.exit"]);
        } else {
            self.return_values(parts.min(MAIN_RESULTS));
        }
        self.finish_function("main")
    }

    fn finish_function(&mut self, name: &str) -> String {
        let body = self.code.finish();
        let needs_stack_size = std::mem::take(&mut self.has_computed_call);
        if needs_stack_size {
            format!(".func {name} stack={AMPLE_STACK}\n{body}.end\n")
        } else {
            format!(".func {name}\n{body}.end\n")
        }
    }

    fn lines(&mut self, lines: &[&str]) {
        self.code.lines(lines);
    }

    /// The most bytes that an operand may be padded to.
    fn longest_varint(&self) -> u8 {
        if self.is_unrestricted {
            MAX_VARINT_BYTES
        } else {
            self.dialect.portable_varint_bytes()
        }
    }

    /// Returns an override that pads an operand, or more often nothing.
    fn padding(&mut self) -> String {
        if self.rng.one_in(12) {
            let longest = self.longest_varint();
            format!(" bytes={}", self.rng.u8(2..=longest))
        } else {
            String::new()
        }
    }

    /// Whether the program may use `call` and operator 7, on which the older mwrt and the default
    /// profile disagree.
    fn has_disputed_instructions(&self) -> bool {
        self.is_unrestricted || self.dialect.is_mwrt
    }

    /// Calls a function whose two arguments are on the stack.
    fn call(&mut self, name: &str) {
        self.call_with(name, 2);
    }

    /// Calls a function with the top `arguments` values of the stack.
    fn call_with(&mut self, name: &str, arguments: usize) {
        let push_count = format!("ld {arguments}");
        let push_function = format!("{} {name}", self.dialect.function_loader().mnemonic());
        let is_count_on_stack = self.has_disputed_instructions() && self.rng.one_in(3);
        if !is_count_on_stack {
            self.lines(&[&push_function, &format!("calln {arguments}")]);
        } else if self.dialect.is_mwrt {
            self.lines(&[&push_function, &push_count, "call"]);
        } else {
            self.lines(&[&push_count, &push_function, "call"]);
        }
    }

    fn return_values(&mut self, count: usize) {
        if self.rng.one_in(3) {
            emit!(self.code, "ld {count}");
            emit!(self.code, "ret");
        } else {
            emit!(self.code, "retn {count}");
        }
    }
}
