//! Inputs that grow in one direction only, to show that no direction is worse than linear. Where a
//! count is small, ten times as many is near the format's own limit.

use crate::workload::{Source, TARGETS};

/// The name of the shape that does not assemble.
pub const ERRORS: &str = "errors";

pub struct Shape {
    /// What there is more and more of.
    pub name: &'static str,
    pub target: &'static str,
    /// How many the smaller input has.
    pub count: usize,
    pub source: Source,
}

fn shape(name: &'static str, target: &'static str, count: usize, source: Source) -> Shape {
    Shape {
        name,
        target,
        count,
        source,
    }
}

pub fn all() -> Vec<Shape> {
    let mut shapes = Vec::new();
    for (target, source) in TARGETS {
        shapes.push(shape("functions", target, 1000, source));
    }
    shapes.extend(instructions());
    shapes.extend(labels());
    shapes.extend(constants());
    shapes.extend(classes());
    shapes.push(shape(ERRORS, "wacc", 50_000, |n| {
        let body = repeat(n, |i| format!("call r0, missing{i}\njmp nowhere{i}\n"));
        wacc_main(&body)
    }));
    shapes
}

fn instructions() -> Vec<Shape> {
    const NAME: &str = "instructions in one function";
    vec![
        shape(NAME, "wacc", 100_000, |n| {
            wacc_main(&"add r0, r1, r2\n".repeat(n))
        }),
        shape(NAME, "esharp", 100_000, |n| {
            let body = "ldc 1\npop\n".repeat(n / 2);
            format!(".func main()\n{body}ret\n.end\n")
        }),
    ]
}

fn labels() -> Vec<Shape> {
    vec![
        shape("labels", "wacc", 50_000, |n| {
            wacc_main(&scattered_jumps(n, "jnz r0,"))
        }),
        shape("labels", "wibble", 1200, |n| {
            format!(".func main\n{}.end\n", scattered_jumps(n, "jump"))
        }),
        shape("labels", "aplang", 2000, |n| {
            let body = repeat(n, |i| format!("L{i}: jump L{}\n", (i + 70).min(n - 1)));
            format!(".method main()\n{body}.end\n")
        }),
        shape("labels", "wickit", 2000, |n| {
            format!(".func main()\n{}.end\n", scattered_jumps(n, "goto"))
        }),
    ]
}

fn constants() -> Vec<Shape> {
    vec![
        shape("`.equ` constants", "wacc", 30_000, |n| {
            let main = wacc_main("const r0, C0\n");
            let chain = repeat(n, |i| format!(".equ C{i}, C{} + 1\n", i + 1));
            format!("{main}{chain}.equ C{n}, 0\n")
        }),
        shape("constants", "wacc", 50_000, |n| {
            wacc_main(&repeat(n, |i| format!("ldstr r0, \"s{i}\"\n")))
        }),
        shape("constants", "wibble", 6000, |n| {
            repeat(n, |i| format!(".const c{i}, \"s{i}\"\n")) + ".func main\nretn 0\n.end\n"
        }),
        shape("constants", "aplang", 6000, |n| {
            in_functions(n, ".method", "return", |i| format!("const \"s{i}\"\npop\n"))
        }),
        shape("constants", "esharp", 6000, |n| {
            in_functions(n, ".func", "ret", |i| format!("ldc \"s{i}\"\n"))
        }),
        shape("constants", "wickit", 6000, |n| {
            let line = |i| format!("const \"s{i}\"\nstore 0\n");
            in_functions(n, ".func", "return", line)
        }),
    ]
}

fn classes() -> Vec<Shape> {
    let with_typed_field: Source = |n| repeat(n, |i| format!(".class C{i}\n.field x: i32\n.end\n"));
    vec![
        shape("classes", "wacc", 6000, |n| {
            let class = |i| format!(".class C{i}\n.field x\n.method m, main\n.end\n");
            wacc_main("") + &repeat(n, class)
        }),
        shape("classes", "aplang", 6000, with_typed_field),
        shape("classes", "esharp", 6000, with_typed_field),
        shape("classes", "wickit", 6000, |n| {
            repeat(n, |i| format!(".template C{i}\n.prop x: Int\n.end\n"))
        }),
    ]
}

fn repeat(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn wacc_main(body: &str) -> String {
    format!(".func main\n{body}ret r0\n.end\n")
}

/// Returns `count` labelled jumps. Multiplying by a prime spreads their targets over the labels.
fn scattered_jumps(count: usize, jump: &str) -> String {
    repeat(count, |i| format!("L{i}: {jump} L{}\n", i * 7919 % count))
}

/// Returns `count` lines in functions of a hundred, for a format that limits a function's size.
fn in_functions(count: usize, head: &str, tail: &str, line: impl Fn(usize) -> String) -> String {
    repeat(count / 100, |function| {
        let body = repeat(100, |n| line(function * 100 + n));
        format!("{head} f{function}()\n{body}{tail}\n.end\n")
    })
}
