//! Random programs.
//!
//! A function calls only those before it, loops have fixed counts, and every index and divisor is
//! made safe first, so a program ends without a trap. Registers `r0` to `r3` hold numbers; `r4` and
//! `r5` are scratch.

use std::fmt::Write;

use fastrand::Rng;

use super::isa::{Op, TABLE};
use crate::generate::Generated;

const STATEMENTS_PER_FUNCTION: usize = 12;
const EDGES: [i32; 9] = [0, 1, -1, 2, 255, 256, 65535, i32::MAX, i32::MIN];

/// A call is made only while the function stays under this many steps.
const MAX_COST: usize = 20_000;

macro_rules! emit {
    ($generator:expr, $($text:tt)*) => {{
        let line = format!($($text)*);
        $generator.cost += $generator.repeats;
        // Writing to a string cannot fail.
        let _ = writeln!($generator.text, "    {line}");
    }};
}

struct Generator<'a> {
    rng: &'a mut Rng,
    /// Keep to what the original VM runs the same way.
    portable: bool,
    text: String,
    /// Each function so far: its argument count, and a bound on its steps.
    functions: Vec<(usize, usize)>,
    args: usize,
    labels: usize,
    cost: usize,
    /// How often the current statement may run.
    repeats: usize,
    depth: usize,
}

pub(super) fn generate(rng: &mut Rng, size: usize, portable: bool) -> Generated {
    let mut generator = Generator {
        rng,
        portable,
        text: String::new(),
        functions: Vec::new(),
        args: 0,
        labels: 0,
        cost: 0,
        repeats: 1,
        depth: 0,
    };
    let mut items = generator.classes();
    for number in 0..size.div_ceil(STATEMENTS_PER_FUNCTION) {
        let args = generator.rng.usize(..4);
        items.push(generator.function(&format!("f{number}"), args, |this| {
            this.block(STATEMENTS_PER_FUNCTION)
        }));
        generator.functions.push((args, generator.cost));
    }
    items.push(generator.function("main", 0, |this| {
        // The last function is left for `--gc` to find.
        for function in 0..this.functions.len().max(2) - 1 {
            this.call(function);
            emit!(this, "println_int r0");
        }
        if this.rng.bool() {
            let status = if this.portable { 0 } else { this.rng.u16(..) };
            emit!(this, "const r4, {status}");
            emit!(this, "exit r4");
        }
    }));
    Generated { items }
}

impl Generator<'_> {
    fn classes(&mut self) -> Vec<String> {
        let mut items = vec![
            ".class Base\n    .field small width=1\n    .field word\n    .method apply\n.end\n"
                .to_owned(),
            ".class Derived parent=Base\n    .field extra\n    .method apply\n.end\n".to_owned(),
        ];
        for field in ["Base.word", "Derived.extra"] {
            let (class, op) = (
                field.split('.').next().unwrap_or(field),
                self.pick(&[Op::Add, Op::Sub, Op::Mul]),
            );
            let body = format!(
                "    ldarg r0, 0\n    getfield r0, r0, {field}\n    ldarg r1, 1\n    {op} r0, r0, r1\n    ret r0\n"
            );
            items.push(format!(".func {class}.apply args=2\n{body}.end\n"));
        }
        items
    }

    fn function(&mut self, name: &str, args: usize, body: impl FnOnce(&mut Self)) -> String {
        (self.args, self.labels, self.cost) = (args, 0, 0);
        self.text = if args > 0 {
            format!(".func {name} args={args}\n")
        } else {
            format!(".func {name}\n")
        };
        for register in 0..3 {
            let value = self.value();
            emit!(self, "const r{register}, {value}");
        }
        body(self);
        emit!(self, "ret r0");
        std::mem::take(&mut self.text) + ".end\n"
    }

    fn pick(&mut self, ops: &[Op]) -> &'static str {
        ops[self.rng.usize(..ops.len())].row().mnemonic
    }

    /// One of the instructions from `first` to `last` in the table.
    fn among(&mut self, first: Op, last: Op) -> Op {
        TABLE[self.rng.usize(first as usize..=last as usize)].op
    }

    fn value(&mut self) -> i32 {
        match self.rng.u8(..3) {
            0 => EDGES[self.rng.usize(..EDGES.len())],
            1 => self.rng.i32(-20..100),
            _ => self.rng.i32(..),
        }
    }

    fn register(&mut self) -> String {
        format!("r{}", self.rng.u8(..4))
    }

    fn label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    fn place(&mut self, label: &str) {
        self.text += &format!("{label}:\n");
    }

    fn block(&mut self, statements: usize) {
        self.depth += 1;
        for _ in 0..statements {
            match self.rng.u8(..if self.depth < 3 { 16 } else { 13 }) {
                0..=2 => _ = self.arithmetic(),
                3 | 4 => self.transfer(),
                5 | 6 => self.print(),
                7 => self.array(),
                8 => self.pair(),
                9 => self.object(),
                10 => self.text_and_input(),
                11 | 12 => self.affordable_call(),
                13 | 14 => self.branch(),
                _ => self.repeat(),
            }
        }
        self.depth -= 1;
    }

    /// Returns the register that holds the result.
    fn arithmetic(&mut self) -> String {
        let op = self.among(Op::Add, Op::Or);
        let (d, mut a, mut b) = (self.register(), self.register(), self.register());
        let divides = matches!(op, Op::Div | Op::Mod);
        if self.portable && (divides || matches!(op, Op::Gt | Op::Lt | Op::Ge | Op::Le)) {
            // Signed and unsigned arithmetic agree on these.
            let positive = self.rng.u8(1..);
            emit!(self, "ord r4, {a}");
            emit!(self, "const r5, {positive}");
            (a, b) = ("r4".to_owned(), "r5".to_owned());
        } else if self.rng.bool() {
            let value = Some(self.value())
                .filter(|&value| value != 0 || !divides)
                .unwrap_or(-1);
            emit!(self, "const r5, {value}");
            *(if divides || self.rng.bool() {
                &mut b
            } else {
                &mut a
            }) = "r5".to_owned();
        } else if divides {
            emit!(self, "not r5, {b}");
            emit!(self, "add r5, r5, {b}");
            b = "r5".to_owned();
        }
        emit!(self, "{} {d}, {a}, {b}", op.row().mnemonic);
        d
    }

    fn transfer(&mut self) {
        let (d, a) = (self.register(), self.register());
        let (op, operand) = match self.rng.u8(..3) {
            0 if self.args > 0 => (
                self.pick(&[Op::Ldarg, Op::Starg]),
                self.rng.usize(..self.args).to_string(),
            ),
            1 => (
                self.pick(&[Op::Ldvar, Op::Stvar]),
                [3, 4, 40][self.rng.usize(..3)].to_string(),
            ),
            _ => (self.pick(&[Op::Not, Op::Neg, Op::Ord, Op::Chr, Op::Mov]), a),
        };
        emit!(self, "{op} {d}, {operand}");
    }

    fn print(&mut self) {
        let op = self.pick(&[
            Op::PrintInt,
            Op::PrintlnInt,
            Op::PrintlnInt,
            Op::PrintBool,
            Op::PrintlnBool,
        ]);
        let register = self.register();
        emit!(self, "{op} {register}");
    }

    /// Prints and frees the block in `r4`. The original prints an address for any reference but null.
    fn release(&mut self) {
        if self.rng.u8(..4) == 0 {
            let op = self.pick(&[Op::PrintRef, Op::PrintlnRef]);
            emit!(self, "const r5, 0");
            emit!(self, "{op} {}", if self.portable { "r5" } else { "r4" });
        }
        emit!(self, "free r4");
    }

    fn array(&mut self) {
        let (width, length) = ([1, 4][self.rng.usize(..2)], self.rng.u32(1..400));
        let (index, s, d, n) = (
            self.rng.u32(..length),
            self.register(),
            self.register(),
            self.register(),
        );
        emit!(self, "newarray r4, {width}, {length}");
        emit!(self, "const r5, {index}");
        emit!(self, "astore {s}, r4, r5, {width}");
        emit!(self, "aload {d}, r4, r5, {width}");
        emit!(self, "len {n}, r4");
        self.release();
    }

    fn pair(&mut self) {
        let [a, b, s, d] = [(); 4].map(|()| self.register());
        let (set, get) = (
            self.pick(&[Op::Setfst, Op::Setsnd]),
            self.pick(&[Op::Getfst, Op::Getsnd]),
        );
        emit!(self, "newpair r4, {a}, {b}");
        emit!(self, "{set} r4, {s}");
        emit!(self, "{get} {d}, r4");
        self.release();
    }

    fn object(&mut self) {
        let (class, fields) = [("Base", 2), ("Derived", 3)][self.rng.usize(..2)];
        let [set, get] = [(); 2].map(|()| ["small", "word", "extra"][self.rng.usize(..fields)]);
        let [s, d, argument, result] = [(); 4].map(|()| self.register());
        emit!(self, "newobj r4, {class}");
        emit!(self, "setfield {s}, r4, {class}.{set}");
        emit!(self, "getfield {d}, r4, {class}.{get}");
        emit!(self, "vcall {result}, Base.apply, r4, {argument}");
        self.release();
    }

    fn text_and_input(&mut self) {
        let (letter, number) = (self.rng.lowercase(), self.rng.u16(..));
        let (char_op, string_op) = (
            self.pick(&[Op::PrintChar, Op::PrintlnChar]),
            self.pick(&[Op::PrintString, Op::PrintlnString]),
        );
        emit!(self, "const r5, '{letter}'");
        emit!(self, "{char_op} r5");
        // The original prints past the end of a string that has no 0, so one is stored last.
        let text = format!("\\t{number};é");
        emit!(self, "ldstr r4, \"{text}?\"");
        emit!(self, "const r5, {}", text.len() - 1);
        emit!(self, "const r6, 0");
        emit!(self, "astore r6, r4, r5, 1");
        emit!(self, "{string_op} r4");
        self.release();
        // What the original reads at the end of its input is undefined.
        let (op, d) = (
            self.pick(&[Op::ReadInt, Op::ReadChar]),
            if self.portable {
                "r5".to_owned()
            } else {
                self.register()
            },
        );
        emit!(self, "{op} {d}");
    }

    fn affordable_call(&mut self) {
        let function = self.rng.usize(..=self.functions.len());
        if self
            .functions
            .get(function)
            .is_some_and(|&(_, cost)| self.cost + cost * self.repeats < MAX_COST)
        {
            self.call(function);
        }
    }

    fn call(&mut self, function: usize) {
        let Some(&(args, cost)) = self.functions.get(function) else {
            return;
        };
        let arguments: String = (0..args)
            .map(|_| format!(", {}", self.register()))
            .collect();
        self.cost += cost * self.repeats;
        emit!(self, "call r0, f{function}{arguments}");
    }

    fn branch(&mut self) {
        let (yes, end, test) = (self.label(), self.label(), self.arithmetic());
        emit!(self, "jnz {test}, {yes}");
        let statements = self.rng.usize(..3);
        self.block(statements);
        emit!(self, "jmp {end}");
        self.place(&yes);
        self.block(2);
        self.place(&end);
    }

    /// A counting loop in the original compiler's shape. Each depth has a variable of its own.
    fn repeat(&mut self) {
        let (body, test, counter, times) =
            (self.label(), self.label(), self.depth, self.rng.usize(1..5));
        emit!(self, "const r4, 0");
        emit!(self, "stvar r4, {counter}");
        emit!(self, "jmp {test}");
        self.place(&body);
        self.repeats *= times;
        self.block(3);
        for (op, operand) in [(Op::Add, 1), (Op::Lt, times)] {
            emit!(self, "ldvar r4, {counter}");
            emit!(self, "const r5, {operand}");
            emit!(self, "{} r4, r4, r5", op.row().mnemonic);
            if op == Op::Add {
                emit!(self, "stvar r4, {counter}");
                self.place(&test);
            }
        }
        emit!(self, "jnz r4, {body}");
        self.repeats /= times;
    }
}
