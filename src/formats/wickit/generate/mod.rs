//! Random programs. Every expression has a known sort of value, so nothing that runs can fail.

use std::fmt::Display;

use fastrand::Rng;

use super::host::BuiltInType;
use super::isa::{Op, TABLE};
use super::module::CONSTANT_NUMBERS;
use crate::generate::Generated;
use crate::vm::NumberType;

/// More would not fit the constant table.
const MAX_STATEMENTS: usize = 10_000;
const STATEMENTS_PER_FUNCTION: usize = 8;
/// Only this many of the first functions are called by others, which bounds the length of a run.
const CALLED_FUNCTIONS: usize = 3;

/// What the random functions work with. `--gc` can drop `Unused` and `state.spare`.
const LIBRARY: [&str; 6] = [
    ".namespace state\n    .global total: Long = 0\n    .global spare: String = \"unused\"\n.end\n",
    ".contract Holder<T>\n    .prop value: T\n.end\n",
    ".type Whole = Int | Long | UInt | ULong\n",
    ".contract Unused\n    .prop next: Unused?\n.end\n",
    ".template Base partial
    .prop value: {} partial
    .constructor
        .method truthy
            this
            getprop value
            iconst 0
            grt
            vreturn
        .end
        .method toString
            const \"box \"
            this
            getprop value
            add
            vreturn
        .end
        return
    .end
.end
",
    ".template Box parent=Base
    .switch
        .case text(words: String)
            this
            load words
            getprop length
            invokecon Box.number
            return
        .end
        .case number(value: {})
            this
            load value
            setprop value
            .method `operator+`(other)
                this
                getprop value
                load other
                add
                vreturn
            .end
            this
            invokecon Base
            return
        .end
    .end
.end
",
];

const TYPES: [&str; 10] = [
    "Int",
    "Whole",
    "(Float | Double)?",
    "String & {length: Int}",
    "Holder<Whole>",
    "Base",
    "Array<Whole>",
    "{truthy: () -> Bool}",
    "fn<T>(T) -> T",
    "switch((Int) -> Int, () -> void)",
];

const FLOATS: [&str; 9] = [
    "0.0",
    "-0.0",
    "0.1",
    "-2.5",
    "16777217.0",
    "1e30",
    "1e-40",
    "inf",
    "nan",
];
const STRINGS: [&str; 5] = ["", "a", "wick it", "caf\\u{e9}", "\\u{1f600}\\t"];

pub(super) fn generate(rng: &mut Rng, size: usize) -> Generated {
    let mut items = Vec::from(LIBRARY.map(String::from));
    let functions = size
        .clamp(1, MAX_STATEMENTS)
        .div_ceil(STATEMENTS_PER_FUNCTION);
    let mut writer = Writer {
        rng,
        text: String::new(),
        labels: 0,
        callable: 0,
        in_loop: false,
    };
    // The last of them is never called.
    for number in 0..=functions {
        writer.function(number);
        items.push(std::mem::take(&mut writer.text));
    }
    writer.main(functions);
    items.push(writer.text);
    Generated { items }
}

struct Writer<'a> {
    rng: &'a mut Rng,
    text: String,
    labels: usize,
    /// How many functions the current one may call.
    callable: usize,
    in_loop: bool,
}

impl Writer<'_> {
    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    fn line(&mut self, text: impl Display) -> &mut Self {
        self.text += &format!("    {text}\n");
        self
    }

    fn op(&mut self, op: Op) -> &mut Self {
        self.line(op.row().mnemonic)
    }

    /// One of the operators from `first` to `last`.
    fn operator(&mut self, first: Op, last: Op) -> Op {
        TABLE[self.rng.usize(first as usize..=last as usize)].op
    }

    /// An instruction with an operand, now and then in its wide form.
    fn with(&mut self, op: Op, operand: impl Display) -> &mut Self {
        let wide = op.row().operand.can_be_wide() && self.rng.u8(..5) == 0;
        self.line(format_args!(
            "{} {operand}",
            TABLE[op as usize + usize::from(wide)].mnemonic
        ))
    }

    fn new_label(&mut self) -> String {
        self.labels += 1;
        format!("L{}", self.labels)
    }

    fn function(&mut self, number: usize) {
        (self.labels, self.callable) = (0, number.min(CALLED_FUNCTIONS));
        self.text += &format!(".func f{number}(a: {{}}) -> {{}}\n    .var b, count, spare\n");
        self.integer_literal().with(Op::Store, "b");
        (0..STATEMENTS_PER_FUNCTION).for_each(|_| self.statement(2));
        self.integer(2).op(Op::VReturn);
        self.text += ".end\n";
    }

    fn main(&mut self, functions: usize) {
        self.text += ".func main()\n    .var spare\n";
        for number in 0..functions {
            self.with(Op::Const, format_args!("f{number}"))
                .integer_literal()
                .op(Op::Invoke)
                .print_result();
        }
        self.print(|this| this.with(Op::Const, "state.total"))
            .op(Op::Return);
        self.text += ".end\n";
    }

    fn print(&mut self, value: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        value(self.with(Op::Const, "host.println")).op(Op::Invoke)
    }

    /// Prints what a call has left.
    fn print_result(&mut self) -> &mut Self {
        self.with(Op::Store, "spare")
            .print(|this| this.with(Op::Load, "spare"))
    }

    fn statement(&mut self, depth: usize) {
        let (local, ty) = (self.pick(&["a", "b"]), self.pick(&TYPES));
        match self.rng.u8(..if depth == 0 { 11 } else { 15 }) {
            0 | 1 => self.print(|this| this.immutable(3)),
            2 => self.integer(3).with(Op::Store, local).op(Op::Nop),
            3 => {
                self.with(Op::Const, "state")
                    .with(Op::Const, "state.total")
                    .integer(2);
                self.op(Op::AddEq).with(Op::SetProp, "total")
            }
            4 if self.callable > 0 && !self.in_loop => {
                self.callable = self.rng.usize(..self.callable);
                let callee = format!("f{}", self.callable);
                self.with(Op::Const, callee)
                    .integer(1)
                    .op(Op::Invoke)
                    .with(Op::Store, local)
            }
            4 | 5 => self.any().with(Op::Satisfies, ty).print_result(),
            6 => self
                .boxed()
                .with(Op::CheckType, "Box & Holder<{}>")
                .integer(1)
                .op(Op::Add)
                .print_result(),
            7 => {
                self.array()
                    .op(Op::Dup)
                    .with(Op::Store, "spare")
                    .with(Op::GetProp, "push");
                self.immutable(1).op(Op::Invoke).with(Op::Load, "spare");
                self.with(Op::Load, "spare")
                    .with(Op::GetProp, "length")
                    .op(Op::Dec)
                    .op(Op::Index)
                    .print_result()
            }
            8 => {
                let to = BuiltInType::Number(self.pick(&NumberType::ALL)).name();
                self.number(2)
                    .with(Op::GetProp, format_args!("to{to}"))
                    .op(Op::Invoke)
                    .print_result()
            }
            9 => self.lambda().number(1).op(Op::Invoke).print_result(),
            10 => self.any().print_result(),
            11 if !self.in_loop => self.repeat(depth),
            _ => self.branch(depth),
        };
    }

    fn repeat(&mut self, depth: usize) -> &mut Self {
        let (again, times) = (self.new_label(), self.rng.u8(1..5));
        self.with(Op::Int, times).with(Op::Store, "count");
        self.text += &format!("{again}:\n");
        self.in_loop = true;
        (0..2).for_each(|_| self.statement(depth - 1));
        self.in_loop = false;
        self.with(Op::Load, "count")
            .op(Op::Dec)
            .op(Op::Dup)
            .with(Op::Store, "count");
        self.with(Op::Int, 0).op(Op::Grt).with(Op::GotoIf, again)
    }

    fn branch(&mut self, depth: usize) -> &mut Self {
        let (taken, done) = (self.new_label(), self.new_label());
        let jump = self.pick(&[
            Op::GotoIf,
            Op::GotoIfTruthy,
            Op::GotoIfNull,
            Op::GotoIfNonNull,
        ]);
        if jump == Op::GotoIf {
            self.boolean(2)
        } else {
            self.any()
        }
        .with(jump, &taken);
        self.statement(depth - 1);
        self.with(Op::Goto, &done).text += &format!("{taken}:\n");
        self.statement(depth - 1);
        self.text += &format!("{done}:\n");
        self
    }

    /// A value of any sort. It may make a call, so the stack must be empty.
    fn any(&mut self) -> &mut Self {
        match self.rng.u8(..8) {
            0 => self.op(Op::Null),
            1 | 2 => self.boxed(),
            3 => self.array(),
            4 => self.lambda(),
            _ => self.immutable(1),
        }
    }

    fn boxed(&mut self) -> &mut Self {
        self.op(Op::New);
        if self.rng.bool() {
            self.integer(1)
        } else {
            self.string(1)
        }
        .with(Op::InvokeCon, "Box")
    }

    fn array(&mut self) -> &mut Self {
        self.op(Op::New);
        (0..self.rng.u8(..4)).for_each(|_| _ = self.integer(0));
        self.with(Op::InvokeCon, "Array")
    }

    fn lambda(&mut self) -> &mut Self {
        let op = self.operator(Op::Add, Op::Mul);
        self.line(".lambda (n)");
        let start = self.text.len();
        self.with(Op::Load, "n")
            .integer_literal()
            .op(op)
            .op(Op::VReturn);
        self.text
            .split_off(start)
            .lines()
            .for_each(|line| _ = self.line(line));
        self.line(".end")
    }

    fn immutable(&mut self, depth: usize) -> &mut Self {
        match self.rng.u8(..6) {
            0 => self.boolean(depth),
            1 => self.string(depth),
            2 => self.character(),
            _ => self.number(depth),
        }
    }

    fn boolean(&mut self, depth: usize) -> &mut Self {
        let inner = depth.saturating_sub(1);
        let op = match self.rng.u8(..if depth == 0 { 1 } else { 6 }) {
            0 => self.pick(&[Op::True, Op::False]),
            1 => return self.boolean(inner).op(Op::LNot),
            2 => self
                .boolean(inner)
                .boolean(inner)
                .operator(Op::And, Op::Xor),
            3 => self
                .immutable(inner)
                .immutable(inner)
                .operator(Op::RefEqu, Op::RefNeq),
            _ => self.number(inner).number(inner).operator(Op::Equ, Op::Lte),
        };
        self.op(op)
    }

    fn character(&mut self) -> &mut Self {
        let unit = self.pick(&["'a'", "'~'", "0xe9", "0x20ac", "0xd800", "0xffff"]);
        self.with(Op::Char, unit)
    }

    fn string(&mut self, depth: usize) -> &mut Self {
        let text = self.pick(&STRINGS);
        self.with(Op::Const, format_args!("\"{text}\""));
        if depth > 0 {
            self.immutable(depth - 1).op(Op::Add)
        } else {
            self
        }
    }

    fn number(&mut self, depth: usize) -> &mut Self {
        if self.rng.u8(..3) > 0 {
            return self.integer(depth);
        }
        let (value, ty) = (
            self.pick(&FLOATS),
            self.pick(&[NumberType::F32, NumberType::F64]),
        );
        self.with(
            Op::Const,
            format_args!("{value}: {}", BuiltInType::Number(ty).name()),
        );
        let op = self.operator(Op::Add, Op::Mod);
        if depth > 0 {
            self.number(depth - 1).op(op)
        } else {
            self
        }
    }

    fn integer(&mut self, depth: usize) -> &mut Self {
        let op = match self.rng.u8(..if depth == 0 { 2 } else { 8 }) {
            0 => return self.integer_literal(),
            1 => {
                let local = self.pick(&["a", "b"]);
                return self.with(Op::Load, local);
            }
            2 | 3 => self.pick(&[Op::Not, Op::Pos, Op::Neg, Op::Inc, Op::Dec]),
            4 | 5 => self.operator(Op::Add, Op::Shr),
            _ => self.operator(Op::AddEq, Op::ShrEq),
        };
        (0..op.row().pops).for_each(|_| _ = self.integer(depth - 1));
        if matches!(op.without_assignment().unwrap_or(op), Op::Div | Op::Mod) {
            // An odd divisor is not zero in any type.
            self.with(Op::Byte, 1).op(Op::Or);
        }
        self.op(op)
    }

    fn integer_literal(&mut self) -> &mut Self {
        let pushers = NumberType::ALL
            .into_iter()
            .filter_map(|ty| Some((ty, Op::pushing(ty)?)));
        let (ty, op) = self.pick(&pushers.collect::<Vec<_>>());
        let (least, most) = ty.range().into_inner();
        let small = self.rng.i128(least.max(-100)..100);
        let value = self.pick(&[least, most, 0, 1, least.max(-1), small, small, small]);
        if CONSTANT_NUMBERS.contains(&ty) && i16::try_from(value).is_err() {
            return self.with(
                Op::Const,
                format_args!("{value}: {}", BuiltInType::Number(ty).name()),
            );
        }
        self.with(op, value)
    }
}
