//! Random programs. Code calls only what was made before it, so every program ends.
//!
//! Each item spells out its parameter types and packages, so that it can stand in any file.

mod statements;
mod values;

use std::fmt::Write;

use fastrand::Rng;

use self::statements::Body;
use super::module::Kind;
use crate::generate::Generated;

/// A global that is never set.
const NULL: &str = "nothing";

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
    fn head(&self, name: &str) -> String {
        let parameters: Vec<_> = self.parameters.iter().map(|kind| kind.name()).collect();
        format!("{name}({})", parameters.join(", "))
    }
}

#[derive(Clone, Default)]
struct Class {
    name: String,
    /// Its own and those it inherits.
    fields: Vec<(String, Kind)>,
    /// Whether it has the virtual method, or inherits it.
    answers: bool,
}

/// What code may use.
#[derive(Default)]
struct World {
    globals: Vec<(String, Kind)>,
    methods: Vec<Method>,
    classes: Vec<Class>,
}

pub(super) fn generate(rng: &mut Rng, size: usize) -> Generated {
    let mut world = World::default();
    let mut items = vec![format!(".global {NULL}: Any\n")];
    for number in 0..rng.usize(2..6) {
        let (name, kind) = (format!("g{number}"), values::kind(rng));
        items.push(field(rng, &world, (&name, kind), false));
        world.globals.push((name, kind));
    }
    if rng.u8(..8) == 0 {
        items.push(many_constants());
    }
    for number in 0..rng.usize(1..5) {
        items.push(class(rng, &mut world, number));
    }
    let mut calls = Vec::new();
    // Methods are short, so that their code fits however large the program is.
    for number in 0..size.div_ceil(10).min(30_000) {
        let (text, method) = method(rng, &world, number);
        items.push(text);
        if rng.u8(..6) > 0 {
            calls.push(method.clone());
            world.methods.push(method);
        }
    }
    items.push(".method unused(i64) -> String\n    const \"unused\"\n    return\n.end\n".into());
    let mut main = String::new();
    for (number, part) in calls.chunks(50).enumerate() {
        let mut body = Body::new(rng, &world, &[], false);
        part.iter().for_each(|method| body.call_and_print(method));
        items.push(format!(
            ".package pkg\n.method part{number}()\n{}.end\n",
            body.finish().0
        ));
        _ = writeln!(main, "    call part{number}()");
    }
    let mut body = Body::new(rng, &world, &[], false);
    world
        .globals
        .iter()
        .for_each(|(name, kind)| body.print_global(name, *kind));
    items.push(format!(
        ".package pkg\n.method main()\n{main}{}.end\n",
        body.finish().0
    ));
    Generated { items }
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

fn field(rng: &mut Rng, world: &World, (name, kind): (&str, Kind), in_class: bool) -> String {
    let head = format!("{name}: {}", kind.name());
    let directive = if in_class { ".field" } else { ".global" };
    match rng.u8(..4) {
        0 => format!("{directive} {head}\n"),
        1 => format!("{directive} {head} = {}\n", values::literal(rng, kind)),
        2 => format!(
            "{directive} {head} = {} pooled\n",
            values::literal(rng, kind)
        ),
        _ => {
            let globals = World {
                globals: world.globals.clone(),
                ..World::default()
            };
            let mut body = Body::new(rng, &globals, &[], in_class);
            body.push(kind, 2);
            format!(".init {head}\n{}.end\n", body.finish().0)
        }
    }
}

fn class(rng: &mut Rng, world: &mut World, number: usize) -> String {
    let name = format!("{}C{number}", if rng.bool() { "pkg." } else { "" });
    let supers: Vec<_> = world.classes.iter().filter(|_| rng.bool()).collect();
    let mut class = Class {
        name,
        ..Class::default()
    };
    class.answers = supers.iter().any(|parent| parent.answers);
    class.fields.extend(
        supers
            .iter()
            .flat_map(|parent| parent.fields.iter().cloned()),
    );
    let names: Vec<_> = supers.iter().map(|parent| &*parent.name).collect();
    let mut text = match names[..] {
        [] => format!(".class {}\n", class.name),
        [only] => format!(".class {} parent={only}\n", class.name),
        _ => format!(".class {} parent=[{}]\n", class.name, names.join(", ")),
    };
    for index in 0..rng.usize(1..4) {
        let (name, kind) = (format!("x{number}_{index}"), values::kind(rng));
        text += &indented(&field(rng, world, (&name, kind), true));
        class.fields.push((name, kind));
    }
    if rng.u8(..3) > 0 {
        let globals = World {
            globals: world.globals.clone(),
            ..World::default()
        };
        let mut body = Body::new(rng, &globals, &[Kind::I32], true);
        body.print_own_field(&class);
        body.give_result(Some(Kind::I32));
        text += &indented(&format!(
            ".method answer(i32) -> i32\n{}.end\n",
            body.finish().0
        ));
        class.answers = true;
    }
    let has_inner = rng.u8(..3) == 0;
    if has_inner {
        text += "    .class Inner\n        .field y: i16 = -2\n    .end\n";
        let (name, fields) = (
            format!("{}.Inner", class.name),
            vec![("y".to_owned(), Kind::I16)],
        );
        world.classes.push(Class {
            name,
            fields,
            answers: false,
        });
    }
    world.classes.push(class);
    format!(".package pkg\n{text}.end\n")
}

fn method(rng: &mut Rng, world: &World, number: usize) -> (String, Method) {
    let mut parameters: Vec<_> = (0..rng.usize(..3)).map(|_| values::kind(rng)).collect();
    // Pairs share a name, and their last parameters tell them apart.
    parameters.push([Kind::I32, Kind::I64][number % 2]);
    let result = (rng.u8(..4) > 0).then(|| values::kind(rng));
    let mut method = Method {
        name: format!("f{}", number / 2),
        parameters,
        result,
        cost: 0,
    };
    let mut body = Body::new(rng, world, &method.parameters, false);
    (0..7).for_each(|_| body.statement(2));
    body.give_result(result);
    let (code, cost) = body.finish();
    method.cost = cost;
    let arrow = result
        .map(|kind| format!(" -> {}", kind.name()))
        .unwrap_or_default();
    (
        format!(
            ".package pkg\n.method {}{arrow}\n{code}.end\n",
            method.head(&method.name)
        ),
        method,
    )
}
