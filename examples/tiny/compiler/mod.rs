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

pub const BACK_ENDS: &[&dyn BackEnd] = &[
    &wacc::Wacc,
    &wibble::Wibble,
    &aplang::Aplang,
    &wickit::Wickit,
];

/// The assembly for `source`, or the first mistake in it.
pub fn compile(path: &str, source: &str, back_end: &dyn BackEnd) -> Result<String, String> {
    let functions = lexer::tokens(source)
        .and_then(parser::parse)
        .map_err(|(at, message)| format!("{path}:{}:{}: error: {message}", at.line, at.column))?;
    Ok(emit::program(path, &functions, back_end))
}

/// Assembles, links and verifies, all in memory.
pub fn build(path: &str, assembly: String) -> Result<Program, Diagnostics> {
    bcasm::link(
        &[Input::new(format!("{path}.s"), assembly)],
        &Options::new(),
    )
}
