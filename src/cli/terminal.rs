//! Standard error, and how a command fails.

use std::env;
use std::io::{self, IsTerminal, Write};

use clap::error::ErrorKind;
use clap::{Args, ColorChoice, CommandFactory};

use crate::diagnostic::{Diagnostics, MessageFormat, RawDiagnostic};

/// The exit status for refused input or a failed check.
pub(super) const REFUSED: u8 = 1;
const WRONG_USAGE: u8 = 2;
/// The exit status for input that `--run` refuses, since 1 could be the program's own status.
pub(super) const NOTHING_RAN: u8 = 65;

/// The result of a command. `Ok` holds the exit status.
pub(super) type Status = Result<u8, Failure>;

pub(super) enum Failure {
    /// The input has errors, which give this exit status.
    Refused(Diagnostics, u8),
    /// The command line is wrong in a way that clap cannot see.
    Usage(String),
}

impl Failure {
    pub(super) fn usage(message: impl Into<String>) -> Failure {
        Failure::Usage(message.into())
    }

    /// Gives the failure the status of a command that was to run a program.
    pub(super) fn before_run(self) -> Failure {
        match self {
            Failure::Refused(diagnostics, _) => Failure::Refused(diagnostics, NOTHING_RAN),
            usage => usage,
        }
    }
}

impl From<Diagnostics> for Failure {
    fn from(diagnostics: Diagnostics) -> Self {
        Failure::Refused(diagnostics, REFUSED)
    }
}

impl From<RawDiagnostic> for Failure {
    fn from(error: RawDiagnostic) -> Self {
        Diagnostics::from(error).into()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Messages")]
pub(super) struct Terminal {
    /// How to write errors and warnings
    #[arg(
        long,
        global = true,
        value_enum,
        value_name = "FORMAT",
        default_value_t
    )]
    message_format: MessageFormat,
    /// When to use colour; `auto` heeds NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value_t)]
    color: ColorChoice,
}

impl Terminal {
    /// Whether to write colours to `stream`.
    pub(super) fn colors(&self, stream: &impl IsTerminal) -> bool {
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                let user_declines = env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty());
                let is_dumb = env::var_os("TERM").is_some_and(|term| term == "dumb");
                stream.is_terminal() && !user_declines && !is_dumb
            }
        }
    }

    /// Writes errors and warnings to standard error.
    pub(super) fn report(&self, diagnostics: &Diagnostics) {
        for diagnostic in diagnostics {
            let colors = self.colors(&io::stderr());
            self.say(&diagnostic.render(self.message_format, colors));
        }
    }

    /// Writes to standard error. If that fails there is nowhere left to complain.
    pub(super) fn say(&self, text: &str) {
        let _ = io::stderr().write_all(text.as_bytes());
    }

    /// Reports a failure, and returns its exit status.
    pub(super) fn fail(&self, failure: Failure) -> u8 {
        match failure {
            Failure::Refused(diagnostics, status) => {
                self.report(&diagnostics);
                status
            }
            Failure::Usage(message) => {
                // Clap writes it, so that it looks like the usage errors that clap finds itself.
                let error = super::Cli::command().error(ErrorKind::ArgumentConflict, message);
                let _ = error.print();
                WRONG_USAGE
            }
        }
    }
}
