//! Random programs.
//!
//! A function calls only those before it, every divisor is a constant other than 0, and every value
//! has the type that is needed. So a program verifies, and traps only where it is meant to.

mod boundaries;
#[cfg(test)]
pub(super) mod edits;
mod statements;
mod traps;
mod values;

use fastrand::Rng;

use self::boundaries::Boundary;
use self::values::ValueType;
use crate::generate::{Choose, CodeWriter, Generated, Request, TrapCase, emit};
use crate::vm::NumberType;

const MAX_STATEMENTS_PER_FUNCTION: usize = 8;

/// How many levels of operations an expression can have.
const EXPRESSION_DEPTH: usize = 3;

pub(super) fn generate(rng: &mut Rng, request: Request) -> Generated {
    let mut generator = Generator {
        rng,
        functions: Vec::new(),
        classes: Vec::new(),
        code: CodeWriter::new(),
        locals: Vec::new(),
    };

    let mut items = Vec::new();
    let mut statements_left = request.size;
    while statements_left > 0 {
        let wanted = generator.rng.usize(1..=MAX_STATEMENTS_PER_FUNCTION);
        let statements = wanted.min(statements_left);
        statements_left -= statements;

        if generator.rng.one_in(4) {
            items.push(generator.class(statements));
        } else {
            let name = format!("f{}", generator.functions.len());
            items.push(generator.function(name, statements));
        }
    }

    let cases = request.boundary_cases(generator.rng, Boundary::ALL);
    for (number, case) in cases.into_iter().enumerate() {
        generator.boundary_case(case, format!("edge{number}"), &mut items);
    }

    let trap = request.trap_case(traps::CASES);
    items.push(generator.main(trap));

    // Nothing that `main` reaches names these, so they are there for `--gc` to find.
    items.push(generator.function("unused".to_owned(), 1));
    let state = generator.any_type();
    items.push(format!(
        ".global hook: function(unused)\n.global state: {state}\n"
    ));
    Generated::new(items, trap)
}

/// A function that is written already, and so can be called.
#[derive(Clone)]
struct Callable {
    name: String,
    parameters: Vec<ValueType>,
    result: Option<ValueType>,
    /// The steps that one call takes.
    cost: usize,
}

struct Generator<'a> {
    rng: &'a mut Rng,
    functions: Vec<Callable>,
    /// The names of the classes so far.
    classes: Vec<String>,
    /// The body of the current function.
    code: CodeWriter,
    /// The types of the current function's locals, which are named `v0`, `v1` and so on.
    locals: Vec<ValueType>,
}

impl Generator<'_> {
    /// Writes a class with a few fields, and one method of `statements` statements.
    fn class(&mut self, statements: usize) -> String {
        let name = format!("gen.C{}", self.classes.len());
        let mut text = format!(".class {name}");
        if let Some(previous) = self.classes.last()
            && self.rng.bool()
        {
            text += &format!(" parent={previous}");
        }
        text += "\n";
        self.classes.push(name.clone());

        for number in 0..self.rng.u8(..3) {
            text += &format!("    .field x{number}: {}\n", self.any_type());
        }
        for line in self.function(format!("{name}#m"), statements).lines() {
            text += &format!("    {line}\n");
        }
        text + ".end\n"
    }

    fn function(&mut self, name: String, statements: usize) -> String {
        let parameter_count = self.rng.u8(..4);
        let parameters: Vec<_> = (0..parameter_count).map(|_| self.any_type()).collect();
        let result = if self.rng.one_in(4) {
            None
        } else {
            Some(self.any_type())
        };

        self.locals = parameters.clone();
        for _ in 0..statements {
            self.statement();
        }
        self.return_value(result.as_ref());

        let cost = self.code.cost();
        let text = self.finish_function(&name, &parameters, result.as_ref());
        self.functions.push(Callable {
            name,
            parameters,
            result,
            cost,
        });
        text
    }

    /// Writes `main`, which calls every function so far and prints the results.
    fn main(&mut self, trap: Option<TrapCase>) -> String {
        // The budget for calls within its expressions starts where the last function left off.
        if let Some(last) = self.functions.last() {
            self.code.add_cost(last.cost);
        }

        self.locals.clear();
        for callee in self.functions.clone() {
            self.call_and_print(&callee);
        }

        let status = ValueType::Number(NumberType::I32);
        self.expression(&status, EXPRESSION_DEPTH);
        self.print(&status);
        if let Some(trap) = trap {
            self.code.lines(trap.code);
        }

        let result = self.rng.bool().then_some(status);
        self.return_value(result.as_ref());
        self.finish_function("main", &[], result.as_ref())
    }

    fn return_value(&mut self, result: Option<&ValueType>) {
        match result {
            Some(ty) => {
                self.expression(ty, EXPRESSION_DEPTH);
                emit!(self.code, "vret {ty}");
            }
            None => emit!(self.code, "ret"),
        }
    }

    fn finish_function(
        &mut self,
        name: &str,
        parameters: &[ValueType],
        result: Option<&ValueType>,
    ) -> String {
        let parameters: Vec<_> = parameters
            .iter()
            .enumerate()
            .map(|(number, ty)| format!("v{number}: {ty}"))
            .collect();
        let mut signature = format!("{name}({})", parameters.join(", "));
        if let Some(ty) = result {
            signature += &format!(" -> {ty}");
        }

        format!(".func {signature}\n{}.end\n", self.code.finish())
    }
}
