//! Random programs. Functions call only earlier ones, and only while that stays cheap.

use fastrand::Rng;

use super::isa::{Native, Op};
use crate::generate::Generated;
use crate::print::Listing;
use crate::vm::{Arithmetic, NumberType};

/// The most instructions that one call may run. It bounds the depth of calls too.
const BUDGET: usize = 600;
const MAX_STATEMENTS: usize = 8;
const EXPRESSION_DEPTH: usize = 3;
const DYN: &str = "dyn";
const STRINGS: [&str; 6] = [
    r#""""#,
    r#""main""#,
    r#""a; b""#,
    r#""größe""#,
    r#""tab\there""#,
    r#""\"quoted\" \\""#,
];

#[derive(Clone, PartialEq)]
enum Type {
    Number(NumberType),
    Text(&'static str),
    /// A type that cannot be printed, with a literal of it.
    Opaque(String, &'static str),
}

impl Type {
    fn text(&self) -> &str {
        match self {
            Type::Number(number) => number.name(),
            Type::Text(text) => text,
            Type::Opaque(text, _) => text,
        }
    }
}

#[derive(Clone)]
struct Callable {
    name: String,
    parameters: Vec<Type>,
    result: Option<Type>,
    cost: usize,
}

struct Generator<'a> {
    rng: &'a mut Rng,
    functions: Vec<Callable>,
    classes: Vec<String>,
    /// The function being written: its lines, the types of its locals, and its cost so far.
    lines: Vec<String>,
    locals: Vec<Type>,
    cost: usize,
}

pub(super) fn generate(rng: &mut Rng, size: usize) -> Generated {
    let (functions, classes, lines, locals, cost) = Default::default();
    let mut generator = Generator {
        rng,
        functions,
        classes,
        lines,
        locals,
        cost,
    };
    let mut items = Vec::new();
    let mut left = size;
    while left > 0 {
        let statements = generator.rng.usize(1..=MAX_STATEMENTS).min(left);
        left -= statements;
        items.push(match generator.rng.u8(..4) {
            0 => generator.class(statements),
            _ => generator.function(format!("f{}", generator.functions.len()), statements, ""),
        });
    }
    items.push(generator.main());
    items.push(generator.function("unused".to_owned(), 1, ""));
    items.push(format!(
        ".global hook: function(unused)\n.global state: {}\n",
        generator.any_type().text()
    ));
    Generated { items }
}

impl Generator<'_> {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())].clone()
    }

    fn number_type(&mut self) -> NumberType {
        self.pick(&NumberType::ALL)
    }

    fn any_type(&mut self) -> Type {
        match self.rng.u8(..12) {
            0 => Type::Text(self.pick(&["[i8]", "[u8]"])),
            1 => {
                let arrays = [
                    ("[i16]", "[1, -2]"),
                    ("[f32]", "[0.5, -0.0]"),
                    ("[[u32]]", "bytes()"),
                ];
                let (ty, literal) = self.pick(&arrays);
                Type::Opaque(ty.to_owned(), literal)
            }
            2 if !self.classes.is_empty() => {
                let class = &self.classes[self.rng.usize(..self.classes.len())];
                let forms = [
                    class.clone(),
                    format!("[{class}]"),
                    format!("data({class})"),
                ];
                Type::Opaque(self.pick(&forms), "bytes(0xff, 0xff, 0xf0, 0x0f)")
            }
            _ => Type::Number(self.number_type()),
        }
    }

    fn emit(&mut self, op: Op, operands: &[&str]) {
        self.cost += 1;
        self.lines.push(
            format!("{} {}", op.mnemonic(), operands.join(", "))
                .trim_end()
                .to_owned(),
        );
    }

    /// An edge value, as often as not.
    fn number(&mut self, number: NumberType) -> String {
        if number.is_float() {
            let edges = [
                0.0,
                -0.0,
                1.0,
                0.1,
                -2.5,
                1e-40,
                3e38,
                f64::INFINITY,
                f64::NAN,
            ];
            let value = if self.rng.bool() {
                self.pick(&edges)
            } else {
                self.rng.f64() * 2000.0 - 1000.0
            };
            let bits = number.round(value);
            return Listing::fragment(|out| match number {
                _ if value.is_nan() => _ = out.raw("nan"),
                NumberType::F32 => _ = out.f32(bits as u32),
                _ => _ = out.f64(bits),
            });
        }
        let (min, max) = number.range().into_inner();
        let edges = [min, max, 0, 1, number.integer(u64::MAX), max / 2 + 1];
        let any = number.integer(self.rng.u64(..) >> self.rng.u8(..64));
        if self.rng.bool() {
            self.pick(&edges)
        } else {
            any
        }
        .to_string()
    }

    fn load(&mut self, value: &str, ty: &Type) {
        self.emit(Op::Ldc, &[&format!("{value}: {}", ty.text())]);
    }

    fn leaf(&mut self, ty: &Type) {
        let locals: Vec<_> = (0..self.locals.len())
            .filter(|&local| self.locals[local] == *ty)
            .collect();
        if !locals.is_empty() && self.rng.u8(..4) > 0 {
            let local = self.pick(&locals);
            return self.emit(Op::Push, &[ty.text(), &format!("v{local}")]);
        }
        let value = match ty {
            Type::Number(number) => self.number(*number),
            Type::Text(_) => self.pick(&STRINGS).to_owned(),
            Type::Opaque(_, literal) => (*literal).to_owned(),
        };
        self.load(&value, ty);
    }

    /// Leaves one value of type `ty` on the stack.
    fn expression(&mut self, ty: &Type, depth: usize) {
        let Some(depth) = depth.checked_sub(1) else {
            return self.leaf(ty);
        };
        match (self.rng.u8(..9), ty) {
            (0, _) => {
                self.expression(ty, depth);
                self.emit(Op::Cast, &[ty.text(), DYN]);
                self.emit(Op::Cast, &[DYN, ty.text()]);
            }
            (1 | 2, _) => match self.callee(|result| result == Some(ty)) {
                Some(callee) => self.call(&callee, depth),
                None => self.leaf(ty),
            },
            (3 | 4, Type::Number(_)) => {
                self.expression(ty, depth);
                self.expression(ty, depth);
                let operation = self.pick(&[Arithmetic::Add, Arithmetic::Sub, Arithmetic::Mul]);
                self.emit(Op::Binary(operation), &[ty.text()]);
            }
            (5, &Type::Number(number)) => {
                self.expression(ty, depth);
                let divisor = self.number(number);
                self.load(if divisor == "0" { "7" } else { &divisor }, ty);
                self.emit(Op::Binary(Arithmetic::Div), &[ty.text()]);
            }
            (6, Type::Number(_)) => {
                self.expression(ty, depth);
                let operation = self.pick(&[Arithmetic::Add, Arithmetic::Sub]);
                self.emit(Op::ByOne(operation), &[ty.text()]);
            }
            (7, Type::Number(_)) => {
                let from = Type::Number(self.number_type());
                self.expression(&from, depth);
                let stated = if self.rng.u8(..4) == 0 {
                    DYN
                } else {
                    from.text()
                };
                self.emit(Op::Cast, &[stated, ty.text()]);
            }
            _ => self.leaf(ty),
        }
    }

    /// One of the last few functions, if its result is `wanted` and the budget allows.
    fn callee(&mut self, wanted: impl Fn(Option<&Type>) -> bool) -> Option<Callable> {
        let recent = self.functions.iter().rev().take(16);
        let fitting = recent.filter(|f| wanted(f.result.as_ref()) && self.cost + f.cost < BUDGET);
        self.rng.choice(fitting.collect::<Vec<_>>()).cloned()
    }

    fn call(&mut self, callee: &Callable, depth: usize) {
        self.cost += callee.cost;
        callee
            .parameters
            .iter()
            .for_each(|ty| self.expression(ty, depth));
        self.emit(Op::Call, &[&callee.name]);
    }

    /// Prints the top value if it can be printed, and else leaves it on the stack.
    fn print(&mut self, ty: Option<&Type>) {
        if let Some(Type::Number(_) | Type::Text(_)) = ty {
            self.emit(Op::Call, &[Native::Println.name()]);
        }
    }

    fn statement(&mut self) {
        let ty = self.any_type();
        match self.rng.u8(..10) {
            0 => self.emit(Op::Nop, &[]),
            1 => {
                let number = Type::Number(self.number_type());
                self.expression(&number, EXPRESSION_DEPTH);
                self.emit(Op::Call, &[Native::Print.name()]);
                self.load("'\\n'", &Type::Number(NumberType::U8));
                self.emit(Op::Call, &[Native::Putc.name()]);
            }
            2 => {
                if let Some(callee) = self.callee(|_| true) {
                    self.call(&callee, 1);
                    self.print(callee.result.as_ref());
                }
            }
            3..=5 => {
                self.expression(&ty, EXPRESSION_DEPTH);
                self.emit(Op::Pop, &[&format!("v{}", self.locals.len())]);
                self.locals.push(ty);
            }
            _ => {
                self.expression(&ty, EXPRESSION_DEPTH);
                self.print(Some(&ty));
            }
        }
    }

    /// Returns `result`, and gives the text of the function.
    fn close(&mut self, head: &str, result: Option<&Type>, indent: &str) -> String {
        match result {
            Some(ty) => {
                self.expression(ty, EXPRESSION_DEPTH);
                self.emit(Op::Vret, &[ty.text()]);
            }
            None => self.emit(Op::Ret, &[]),
        }
        let arrow = result
            .map(|ty| format!(" -> {}", ty.text()))
            .unwrap_or_default();
        let body: String = self
            .lines
            .drain(..)
            .map(|line| format!("{indent}    {line}\n"))
            .collect();
        format!("{indent}.func {head}{arrow}\n{body}{indent}.end\n")
    }

    fn function(&mut self, name: String, statements: usize, indent: &str) -> String {
        let parameters: Vec<_> = (0..self.rng.u8(..4)).map(|_| self.any_type()).collect();
        let result = (self.rng.u8(..4) > 0).then(|| self.any_type());
        (self.locals, self.cost) = (parameters.clone(), 0);
        (0..statements).for_each(|_| self.statement());
        let named = parameters
            .iter()
            .enumerate()
            .map(|(n, ty)| format!("v{n}: {}", ty.text()));
        let head = format!("{name}({})", named.collect::<Vec<_>>().join(", "));
        let text = self.close(&head, result.as_ref(), indent);
        self.functions.push(Callable {
            name,
            parameters,
            result,
            cost: self.cost,
        });
        text
    }

    fn class(&mut self, statements: usize) -> String {
        let name = format!("gen.C{}", self.classes.len());
        let parent = self.classes.last().filter(|_| self.rng.bool());
        let parent = parent
            .map(|parent| format!(" parent={parent}"))
            .unwrap_or_default();
        self.classes.push(name.clone());
        let fields: String = (0..self.rng.u8(..3))
            .map(|number| format!("    .field x{number}: {}\n", self.any_type().text()))
            .collect();
        let method = self.function(format!("{name}#m"), statements, "    ");
        format!(".class {name}{parent}\n{fields}{method}.end\n")
    }

    /// Calls every function so far.
    fn main(&mut self) -> String {
        self.locals.clear();
        for callee in self.functions.clone() {
            self.call(&callee, 1);
            self.print(callee.result.as_ref());
        }
        let status = Type::Number(NumberType::I32);
        self.expression(&status, EXPRESSION_DEPTH);
        self.print(Some(&status));
        let returns_status = self.rng.bool();
        self.close("main()", returns_status.then_some(&status), "")
    }
}
