//! Tiny source to assembly text, and that text to a program.

mod aplang;
mod emit;
mod lexer;
mod parser;
mod tree;
mod wacc;
mod wibble;
mod wickit;

use bcasm::{Diagnostics, Input, Options, Program};

pub use self::emit::BackEnd;
use self::tree::Mistake;

pub const BACK_ENDS: &[&dyn BackEnd] = &[
    &wacc::Wacc,
    &wibble::Wibble,
    &aplang::Aplang,
    &wickit::Wickit,
];

/// Returns the assembly for `source`, or the first mistake in it.
pub fn compile(path: &str, source: &str, back_end: &dyn BackEnd) -> Result<String, String> {
    match lexer::tokens(source).and_then(parser::parse) {
        Ok(functions) => Ok(emit::program(path, &functions, back_end)),
        Err(Mistake { at, message }) => Err(format!(
            "{path}:{}:{}: error: {message}",
            at.line, at.column
        )),
    }
}

/// Assembles, links and verifies, all in memory.
pub fn build(path: &str, assembly: String) -> Result<Program, Diagnostics> {
    let input = Input::new(format!("{path}.s"), assembly);
    bcasm::link(&[input], &Options::new())
}
