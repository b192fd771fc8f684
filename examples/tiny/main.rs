//! A compiler for a tiny language, as a client of bcasm. `docs/compilers.md` walks through it.
//!
//! ```sh
//! cargo run --example tiny -- wacc examples/tiny/primes.tiny          # compile and run
//! cargo run --example tiny -- wacc examples/tiny/primes.tiny --emit   # print the assembly
//! ```

mod compiler;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use bcasm::RunOptions;

use self::compiler::BACK_ENDS;

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    let result = match &arguments[..] {
        [target, path] => run(target, path),
        [target, path, flag] if flag == "--emit" => emit(target, path),
        _ => {
            let targets: Vec<_> = BACK_ENDS.iter().map(|back_end| back_end.target()).collect();
            eprintln!("usage: tiny {} FILE [--emit]", targets.join("|"));
            return ExitCode::from(2);
        }
    };
    result.unwrap_or_else(|error| {
        eprintln!("{}", error.to_string().trim_end());
        ExitCode::FAILURE
    })
}

/// Returns the assembly for the source file at `path`.
fn compile(target: &str, path: &str) -> Result<String, Box<dyn Error>> {
    let back_end = BACK_ENDS
        .iter()
        .find(|back_end| back_end.target() == target)
        .ok_or_else(|| format!("there is no back end for `{target}`"))?;
    let source = std::fs::read_to_string(path).map_err(|error| format!("{path}: {error}"))?;
    Ok(compiler::compile(path, &source, *back_end)?)
}

fn emit(target: &str, path: &str) -> Result<ExitCode, Box<dyn Error>> {
    io::stdout().write_all(compile(target, path)?.as_bytes())?;
    Ok(ExitCode::SUCCESS)
}

fn run(target: &str, path: &str) -> Result<ExitCode, Box<dyn Error>> {
    let program = compiler::build(path, compile(target, path)?)?;
    eprint!("{}", program.warnings());

    let outcome = program.run(
        &mut io::stdin().lock(),
        &mut io::stdout(),
        &mut io::stderr(),
        &RunOptions::default(),
    )?;
    if let Some(trap) = outcome.trap {
        eprint!("{trap}\n{}", outcome.backtrace);
    }
    Ok(outcome.status.into())
}
