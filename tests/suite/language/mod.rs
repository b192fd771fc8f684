//! The language that all targets share, tried on WACC.

mod errors;
mod expansion;
mod expressions;
mod warnings;

use crate::support::*;

/// A program whose `main` holds `body`, which starts on line 3.
pub fn in_main(body: &str) -> String {
    format!(".target wacc\n.func main\n{body}\nret r0\n.end\n")
}

#[track_caller]
pub fn output(body: &str) -> String {
    run(&build(&in_main(body)), b"").success().text()
}

#[track_caller]
pub fn value(expression: &str) -> i32 {
    output(&format!("const r0, {expression}\nprint_int r0"))
        .parse()
        .unwrap()
}
