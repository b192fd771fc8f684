//! Showing usage errors, and the help and version texts, which clap also gives as errors.

use std::io::{self, Write};

use clap::CommandFactory;
use clap::error::{ContextKind, ContextValue, ErrorKind};

use super::files;
use super::terminal::Terminal;
use crate::source::Escaped;

const WRONG_USAGE: u8 = 2;

/// Makes an error that looks like those that clap finds itself.
pub(super) fn error(message: &str) -> clap::Error {
    super::Cli::command().error(ErrorKind::ArgumentConflict, Escaped(message))
}

/// Shows `error`, and returns the exit status.
pub(super) fn show(mut error: clap::Error, terminal: &Terminal) -> u8 {
    escape_arguments(&mut error);
    let text = error.render().ansi().to_string();

    if error.use_stderr() {
        let _ = terminal.styled(io::stderr()).write_all(text.as_bytes());
        return WRONG_USAGE;
    }
    match files::print_to(terminal.styled(io::stdout()), text.as_bytes()) {
        Ok(()) => 0,
        Err(error) => terminal.fail(error.into()),
    }
}

/// Escapes the arguments that an error quotes. One may be any file's name, by way of a wildcard.
fn escape_arguments(error: &mut clap::Error) {
    let mut changes = Vec::new();
    for (kind, value) in error.context() {
        if let ContextValue::String(text) = value {
            let escaped = Escaped(text).to_string();
            if escaped != *text {
                changes.push((kind, escaped));
            }
        }
    }

    for (kind, escaped) in changes {
        error.insert(kind, ContextValue::String(escaped));
        // A tip repeats the argument among clap's own escape sequences, where it cannot be found.
        error.remove(ContextKind::Suggested);
    }
}
