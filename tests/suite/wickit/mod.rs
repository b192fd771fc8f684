//! Tests of Wickit.

mod assemble;
mod exact;
mod limits;
mod link;
mod run;
mod types;
mod vectors;

use bcasm::{Input, Options, Program};

use crate::support::*;

/// A source, after its `.target` line.
fn source(text: &str) -> String {
    format!(".target wickit\n{text}\n")
}

/// A source with `code` as its `main`, in which `/` with spaces round it ends a line.
fn program(declarations: &str, code: &str) -> String {
    source(&format!(".func main()\n{code}\nreturn\n.end\n{declarations}").replace(" / ", "\n"))
}

/// Code that prints what `code` leaves on the stack.
fn print(code: &str) -> String {
    format!("{code} / store 99 / const host.println / load 99 / invoke\n")
}

/// Runs each piece of code, and compares the text form of its result.
#[track_caller]
fn assert_results(declarations: &str, cases: &[(&str, &str)]) {
    let code: String = cases.iter().map(|(code, _)| print(code)).collect();
    let text = run(&build(&program(declarations, &code)), b"")
        .success()
        .text();
    let results: Vec<_> = cases
        .iter()
        .map(|(code, _)| *code)
        .zip(text.lines())
        .collect();
    assert_eq!(results, cases);
}

/// Runs each piece of code, which must end in an error with those words.
#[track_caller]
fn assert_traps(declarations: &str, cases: &[(&str, &str)]) {
    for (code, words) in cases {
        let ran = run(&build(&program(declarations, code)), b"");
        assert_contains(&ran.stderr, &[words]);
        assert_eq!(ran.status, 70);
    }
}

#[track_caller]
fn disassembly(program: &Program) -> String {
    round_trip("x.opp", program.bytes(), &Options::new().verify(false))
}

fn vector(name: &str) -> Input {
    input(&project(&format!("tests/vectors/wickit/{name}.opp")))
}
