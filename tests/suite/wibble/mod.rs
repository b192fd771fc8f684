//! micro-wibble, in both profiles.

mod errors;
mod exactness;
mod generated;
mod linking;
mod natives;
mod running;
mod vectors;

use crate::support::*;

const MAGIC_AND_VERSION: &[u8] = b"\xf0\x9f\x97\xbf\0";

/// A source from statements with `/` between them. The first is the operands of `.target`.
fn source(statements: &str) -> String {
    format!(".target {}\n", statements.replace(" / ", "\n"))
}

/// A source with only `main`, whose first statement is on line 3.
fn main_of(target: &str, body: &str) -> String {
    source(&format!("{target} / .func main / {body} / .end"))
}

/// The bytes after the version, from hex.
fn file(hex: &str) -> Vec<u8> {
    let digits: Vec<_> = hex.chars().filter_map(|c| c.to_digit(16)).collect();
    let bytes = digits.chunks(2).map(|pair| (pair[0] * 16 + pair[1]) as u8);
    MAGIC_AND_VERSION.iter().copied().chain(bytes).collect()
}

/// What a program prints, with spaces for line feeds, and then the name of its trap if it has one.
#[track_caller]
fn outcome(source: &str) -> String {
    let ran = run(&build(source), b"");
    assert_eq!(ran.status, if ran.stderr.is_empty() { 0 } else { 70 });
    let trap = ran.stderr.split(' ').nth(1).unwrap_or_default();
    (ran.text().replace('\n', " ") + trap).trim_end().to_owned()
}

#[track_caller]
fn check_bodies(target: &str, cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        assert_eq!(outcome(&main_of(target, body)), *expected, "{body}");
    }
}
