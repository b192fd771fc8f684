//! The E# target.

mod binaries;
mod errors;
mod linking;
mod running;
mod sources;

use bcasm::{Input, Options, Program};

use crate::support::*;

fn source(text: &str) -> String {
    format!(".target esharp\n{text}\n")
}

/// A program whose `main` has these instructions, with `/` between them. The first is on line 3.
fn main_with(instructions: &str) -> String {
    source(&format!(
        ".func main\n{}\nret\n.end",
        instructions.replace(" / ", "\n")
    ))
}

#[track_caller]
fn output(instructions: &str) -> String {
    run(&build(&main_with(instructions)), b"").success().text()
}

fn unverified() -> Options {
    Options::new().verify(false)
}

fn binary(name: &str, program: &Program) -> Input {
    Input::new(name, program.bytes())
}

/// The disassembly of a source, which must give the same bytes again.
#[track_caller]
fn listing(source: &str, options: &Options) -> String {
    round_trip("test.esbin", ok(link(&[source], options)).bytes(), options)
}
