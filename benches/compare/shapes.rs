//! Inputs that grow in one direction only, to show that no direction is worse than linear. Where a
//! count is small, ten times as many is near the format's own limit.

use crate::workload::{Source, TARGETS};

pub const ERRORS: &str = "errors";

pub struct Shape {
    pub name: &'static str,
    pub target: &'static str,
    pub count: usize,
    pub source: Source,
}

fn repeat(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).map(line).collect()
}

fn wacc_main(body: String) -> String {
    format!(".func main\n{body}ret r0\n.end\n")
}

/// `count` lines in functions of a hundred, for a format that limits a function's size.
fn in_functions(count: usize, head: &str, tail: &str, line: impl Fn(usize) -> String) -> String {
    repeat(count / 100, |function| {
        format!(
            "{head} f{function}()\n{}{tail}\n.end\n",
            repeat(100, |n| line(function * 100 + n))
        )
    })
}

pub fn all() -> Vec<Shape> {
    let functions = TARGETS.map(|(target, source)| Shape {
        name: "functions",
        target,
        count: 1000,
        source,
    });
    let shape = |name, target, count, source| Shape {
        name,
        target,
        count,
        source,
    };
    let others = [
        shape(
            "instructions in one function",
            "wacc",
            100_000,
            (|n| wacc_main("add r0, r1, r2\n".repeat(n))) as Source,
        ),
        shape("instructions in one function", "esharp", 100_000, |n| {
            format!(".func main()\n{}ret\n.end\n", "ldc 1\npop\n".repeat(n / 2))
        }),
        shape("labels", "wacc", 50_000, |n| {
            wacc_main(repeat(n, |i| format!("L{i}: jnz r0, L{}\n", i * 7919 % n)))
        }),
        shape("labels", "wibble", 1200, |n| {
            format!(
                ".func main\n{}.end\n",
                repeat(n, |i| format!("L{i}: jump L{}\n", i * 7919 % n))
            )
        }),
        shape("labels", "aplang", 2000, |n| {
            format!(
                ".method main()\n{}.end\n",
                repeat(n, |i| format!("L{i}: jump L{}\n", (i + 70).min(n - 1)))
            )
        }),
        shape("labels", "wickit", 2000, |n| {
            format!(
                ".func main()\n{}.end\n",
                repeat(n, |i| format!("L{i}: goto L{}\n", i * 7919 % n))
            )
        }),
        shape("`.equ` constants", "wacc", 30_000, |n| {
            wacc_main("const r0, C0\n".into())
                + &repeat(n, |i| format!(".equ C{i}, C{} + 1\n", i + 1))
                + &format!(".equ C{n}, 0\n")
        }),
        shape("constants", "wacc", 50_000, |n| {
            wacc_main(repeat(n, |i| format!("ldstr r0, \"s{i}\"\n")))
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
            in_functions(n, ".func", "return", |i| {
                format!("const \"s{i}\"\nstore 0\n")
            })
        }),
        shape("classes", "wacc", 6000, |n| {
            wacc_main(String::new())
                + &repeat(n, |i| {
                    format!(".class C{i}\n.field x\n.method m, main\n.end\n")
                })
        }),
        shape("classes", "aplang", 6000, |n| {
            repeat(n, |i| format!(".class C{i}\n.field x: i32\n.end\n"))
        }),
        shape("classes", "esharp", 6000, |n| {
            repeat(n, |i| format!(".class C{i}\n.field x: i32\n.end\n"))
        }),
        shape("classes", "wickit", 6000, |n| {
            repeat(n, |i| format!(".template C{i}\n.prop x: Int\n.end\n"))
        }),
        shape(ERRORS, "wacc", 50_000, |n| {
            wacc_main(repeat(n, |i| {
                format!("call r0, missing{i}\njmp nowhere{i}\n")
            }))
        }),
    ];
    functions.into_iter().chain(others).collect()
}
