//! APLang. Sources here leave out their `.target` line, so their first line is line 2.

mod binaries;
mod errors;
mod linking;
mod running;
mod sources;

use bcasm::{Options, Program};

use crate::support::{self, Ran, ok};

fn source(text: &str) -> String {
    format!(".target aplang\n{text}")
}

fn in_main(code: &str) -> String {
    format!(".method main()\n{code}\n.end\n")
}

#[track_caller]
fn build(text: &str) -> Program {
    support::build(&source(text))
}

#[track_caller]
fn run(text: &str) -> Ran {
    support::run(&build(text), b"")
}

#[track_caller]
fn unverified(text: &str) -> Vec<u8> {
    ok(support::link(
        &[&source(text)],
        &Options::new().verify(false),
    ))
    .bytes()
    .to_vec()
}

/// The disassembly, which must give the same bytes.
#[track_caller]
fn text_of(bytes: &[u8]) -> String {
    support::round_trip("file.apvm", bytes, &Options::new().verify(false))
}

/// The code of a `main` that is the last thing in its file.
#[track_caller]
fn code_of(bytes: &[u8]) -> &[u8] {
    let name = bytes
        .windows(6)
        .rposition(|window| window == b"\x04main\0")
        .unwrap();
    &bytes[name + 10..bytes.len() - 2]
}

fn hex(text: &str) -> Vec<u8> {
    let digits: String = text.split_whitespace().collect();
    let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
    (0..digits.len()).step_by(2).map(byte).collect()
}
