//! Random programs. Code calls only what was made before it, so every program ends.
//!
//! Each item spells out its parameter types and packages, so that it can stand in any file.

mod body;
mod boundaries;
#[cfg(test)]
pub(super) mod edits;
mod expressions;
mod statements;
mod traps;
mod values;

use fastrand::Rng;

use self::body::Body;
use self::boundaries::Boundary;
use super::module::Kind;
use crate::generate::{Choose, Generated, Request, TrapCase};

/// A global that is never set.
const NULL: &str = "nothing";

const MAX_METHODS: usize = 30_000;
/// How many methods each of the parts that `main` runs can call.
const CALLS_PER_PART: usize = 50;

/// Where a field or method is defined.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    TopLevel,
    Class,
}

#[derive(Clone)]
struct Method {
    /// With its class, if it has one.
    name: String,
    parameters: Vec<Kind>,
    result: Option<Kind>,
    /// About how many instructions a call can take.
    cost: usize,
}

impl Method {
    /// Its name with its parameter types, as a call or a definition writes it.
    fn head(&self) -> String {
        let parameters: Vec<_> = self.parameters.iter().map(|kind| kind.name()).collect();
        format!("{}({})", self.name, parameters.join(", "))
    }
}

#[derive(Clone, Default)]
struct Class {
    name: String,
    /// Its own and those it inherits.
    fields: Vec<(String, Kind)>,
    /// Whether it has the virtual method `answer`, or inherits it.
    has_answer: bool,
}

/// What has been made so far, and so what code may use.
#[derive(Default)]
struct Definitions {
    globals: Vec<(String, Kind)>,
    methods: Vec<Method>,
    classes: Vec<Class>,
}

impl Definitions {
    /// What the code of a class or an initialiser may use.
    fn only_globals(&self) -> Definitions {
        Definitions {
            globals: self.globals.clone(),
            ..Definitions::default()
        }
    }
}

/// Collects the items of one program.
struct Generator<'a> {
    rng: &'a mut Rng,
    defined: Definitions,
    items: Vec<String>,
}

pub(super) fn generate(rng: &mut Rng, request: Request) -> Generated {
    let mut generator = Generator {
        rng,
        defined: Definitions::default(),
        items: Vec::new(),
    };

    generator.add_globals();
    if generator.rng.one_in(8) {
        generator.items.push(many_constants());
    }
    for number in 0..generator.rng.usize(1..5) {
        generator.add_class(number);
    }

    // Methods are short, so that their code fits however large the program is.
    for number in 0..request.size.div_ceil(10).min(MAX_METHODS) {
        generator.add_method(number);
    }
    let unused = ".method unused(i64) -> String\n    const \"unused\"\n    return\n.end\n";
    generator.items.push(unused.to_owned());

    let cases = request.boundary_cases(generator.rng, Boundary::ALL);
    for (number, case) in cases.into_iter().enumerate() {
        generator.add_boundary_case(case, format!("edge{number}"));
    }

    let trap = request.trap_case(traps::CASES);
    generator.add_main(trap);
    Generated::new(generator.items, trap)
}

impl Generator<'_> {
    fn add_item(&mut self, opening: &str, contents: &str) {
        self.items
            .push(format!(".package pkg\n{opening}\n{contents}.end\n"));
    }

    fn add_globals(&mut self) {
        self.items.push(format!(".global {NULL}: Any\n"));
        for number in 0..self.rng.usize(2..6) {
            let name = format!("g{number}");
            let kind = values::kind(self.rng);
            let text = self.field(&name, kind, Scope::TopLevel);
            self.items.push(text);
            self.defined.globals.push((name, kind));
        }
    }

    /// Returns the definition of a field or global, with any form of initialiser.
    fn field(&mut self, name: &str, kind: Kind, scope: Scope) -> String {
        let head = format!("{name}: {}", kind.name());
        let directive = match scope {
            Scope::TopLevel => ".global",
            Scope::Class => ".field",
        };

        match self.rng.u8(..4) {
            0 => format!("{directive} {head}\n"),
            1 => format!("{directive} {head} = {}\n", values::literal(self.rng, kind)),
            2 => {
                let value = values::literal(self.rng, kind);
                format!("{directive} {head} = {value} pooled\n")
            }
            _ => {
                let globals = self.defined.only_globals();
                let mut body = Body::new(self.rng, &globals, &[], scope);
                body.push(kind, 2);
                format!(".init {head}\n{}.end\n", body.finish())
            }
        }
    }

    fn add_class(&mut self, number: usize) {
        let package = if self.rng.bool() { "pkg." } else { "" };
        let mut class = Class {
            name: format!("{package}C{number}"),
            ..Class::default()
        };
        let attribute = self.choose_supers(&mut class);

        let mut contents = String::new();
        for index in 0..self.rng.usize(1..4) {
            let name = format!("x{number}_{index}");
            let kind = values::kind(self.rng);
            contents += &indented(&self.field(&name, kind, Scope::Class));
            class.fields.push((name, kind));
        }

        if !self.rng.one_in(3) {
            contents += &indented(&self.answer_method(&class));
            class.has_answer = true;
        }

        if self.rng.one_in(3) {
            contents += "    .class Inner\n        .field y: i16 = -2\n    .end\n";
            self.defined.classes.push(Class {
                name: format!("{}.Inner", class.name),
                fields: vec![("y".to_owned(), Kind::I16)],
                has_answer: false,
            });
        }

        self.add_item(&format!(".class {}{attribute}", class.name), &contents);
        self.defined.classes.push(class);
    }

    /// Makes `class` inherit from some earlier classes, and returns the attribute that says so.
    fn choose_supers(&mut self, class: &mut Class) -> String {
        let mut names = Vec::new();
        for parent in &self.defined.classes {
            if self.rng.bool() {
                names.push(parent.name.as_str());
                class.fields.extend_from_slice(&parent.fields);
                class.has_answer |= parent.has_answer;
            }
        }

        match names[..] {
            [] => String::new(),
            [only] => format!(" parent={only}"),
            _ => format!(" parent=[{}]", names.join(", ")),
        }
    }

    fn answer_method(&mut self, class: &Class) -> String {
        let globals = self.defined.only_globals();
        let mut body = Body::new(self.rng, &globals, &[Kind::I32], Scope::Class);
        body.print_own_field(class);
        body.give_result(Some(Kind::I32));
        format!(".method answer(i32) -> i32\n{}.end\n", body.finish())
    }

    fn add_method(&mut self, number: usize) {
        let count = self.rng.usize(..3);
        let mut parameters: Vec<_> = (0..count).map(|_| values::kind(self.rng)).collect();
        // Pairs share a name, and their last parameters tell them apart.
        parameters.push([Kind::I32, Kind::I64][number % 2]);
        let name = format!("f{}", number / 2);
        let has_result = !self.rng.one_in(4);
        let result = has_result.then(|| values::kind(self.rng));

        let mut body = Body::new(self.rng, &self.defined, &parameters, Scope::TopLevel);
        for _ in 0..7 {
            body.statement(2);
        }
        body.give_result(result);
        let cost = body.code.cost();
        let code = body.finish();

        let method = Method {
            name,
            parameters,
            result,
            cost,
        };
        let arrow = match result {
            Some(kind) => format!(" -> {}", kind.name()),
            None => String::new(),
        };
        self.add_item(&format!(".method {}{arrow}", method.head()), &code);

        // Some methods are never called, so that `--gc` has something to remove.
        if !self.rng.one_in(6) {
            self.defined.methods.push(method);
        }
    }

    fn add_boundary_case(&mut self, case: Boundary, name: String) {
        let mut body = Body::new(self.rng, &self.defined, &[], Scope::TopLevel);
        body.boundary_case(case, &name, &mut self.items);
        let cost = body.code.cost();
        let code = body.finish();

        self.add_item(&format!(".method {name}()"), &code);
        self.defined.methods.push(Method {
            name,
            parameters: Vec::new(),
            result: None,
            cost,
        });
    }

    /// Adds `main`, which calls each method, prints each global, and then traps if it is to.
    fn add_main(&mut self, trap: Option<TrapCase>) {
        let defined = std::mem::take(&mut self.defined);

        // The calls are spread over several methods, since the size of each is limited.
        let mut code = String::new();
        for (number, methods) in defined.methods.chunks(CALLS_PER_PART).enumerate() {
            let mut body = Body::new(self.rng, &defined, &[], Scope::TopLevel);
            for method in methods {
                body.call_and_print(method);
            }
            let part = body.finish();
            self.add_item(&format!(".method part{number}()"), &part);
            code += &format!("    call part{number}()\n");
        }

        let mut body = Body::new(self.rng, &defined, &[], Scope::TopLevel);
        for (name, kind) in &defined.globals {
            body.print_field(name, *kind);
        }
        if let Some(trap) = trap {
            body.code.lines(trap.code);
        }
        code += &body.finish();
        self.add_item(".method main()", &code);
    }
}

/// Pushes the constants of later code past the narrow indices.
fn many_constants() -> String {
    let lines: String = (0..260)
        .map(|value| format!("    const r0, {value} pooled\n"))
        .collect();
    format!(".init crowd: i32\n{lines}    return r0\n.end\n")
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("    {line}\n")).collect()
}
