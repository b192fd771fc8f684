//! `fmt`.

mod corpus;
mod files;
mod style;

use crate::support::*;

/// Also checks that formatting again changes nothing.
#[track_caller]
fn formatted_bytes(source: &[u8]) -> Vec<u8> {
    let scratch = Scratch::new();
    let once = scratch.bcasm_with(&["fmt", "-"], source).success().stdout;
    scratch
        .bcasm_with(&["fmt", "--check", "-"], &once)
        .success();
    once
}

#[track_caller]
fn formatted(source: &str) -> String {
    String::from_utf8(formatted_bytes(source.as_bytes())).unwrap()
}
