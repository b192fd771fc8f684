//! Checking that a file comes back byte for byte through text.

use std::io;

use super::runner::bounded;
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic};
use crate::driver::{self, Input, Options, Program, RunOptions};

/// Links the program called `name`, disassembles it, assembles that and compares the bytes.
pub(crate) fn check(
    name: &str,
    inputs: &[Input],
    options: &Options,
) -> Result<Program, Diagnostics> {
    let program = driver::link(inputs, options)?;

    // It is read again from the bytes alone, so that neither names nor the module in memory help.
    let mut bare = Options::new().target(program.target()).verify(false);
    bare.word_size = program.settings.word_size;
    let binary = driver::link(&[Input::new(name, program.bytes())], &bare)?;

    binary
        .print()
        .and_then(|text| binary.check_text(text))
        .map_err(|error| error.in_file(name))?;
    Ok(program)
}

/// Runs a program without showing its output, and fails if it traps or never ends.
pub(crate) fn check_run(
    program: &Program,
    name: &str,
    mut stdin: &[u8],
    options: &RunOptions,
) -> Result<(), Diagnostics> {
    let options = bounded(options);
    let outcome = program.run(&mut stdin, &mut io::sink(), &mut io::sink(), &options)?;
    let Some(trap) = outcome.trap else {
        return Ok(());
    };

    let message = format!("the program traps: {}", trap.replace('\n', ", "));
    Err(RawDiagnostic::new(Code::Trap, message).in_file(name).into())
}
