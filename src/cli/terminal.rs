//! Standard error, and how a command fails.

use std::io::{IsTerminal, Write};

use clap::{Args, ColorChoice, CommandFactory};

use crate::diagnostic::{Diagnostics, MessageFormat, RawDiagnostic};

pub(super) const REFUSED: u8 = 1;
const WRONG_USAGE: u8 = 2;
/// With `--run`, 1 could be the program's own status.
pub(super) const NOTHING_RAN: u8 = 65;

/// `Ok` holds the exit status.
pub(super) type Status = Result<u8, Failure>;

pub(super) enum Failure {
    Refused(Diagnostics, u8),
    Usage(String),
}

impl Failure {
    /// For a command that was to run a program.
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
    pub(super) fn colors(&self, stream: &impl IsTerminal) -> bool {
        let set = |name| std::env::var_os(name).filter(|value| !value.is_empty());
        match self.color {
            ColorChoice::Always => true,
            ColorChoice::Never => false,
            ColorChoice::Auto => {
                stream.is_terminal()
                    && set("NO_COLOR").is_none()
                    && set("TERM").is_none_or(|term| term != "dumb")
            }
        }
    }

    pub(super) fn report(&self, diagnostics: &Diagnostics) {
        for diagnostic in diagnostics {
            self.say(&diagnostic.render(self.message_format, self.colors(&std::io::stderr())));
        }
    }

    /// Writes to standard error. If that fails there is nowhere left to complain.
    pub(super) fn say(&self, text: &str) {
        let _ = std::io::stderr().write_all(text.as_bytes());
    }

    pub(super) fn fail(&self, failure: Failure) -> u8 {
        match failure {
            Failure::Refused(diagnostics, status) => {
                self.report(&diagnostics);
                status
            }
            Failure::Usage(message) => {
                let _ = super::Cli::command()
                    .error(clap::error::ErrorKind::ArgumentConflict, message)
                    .print();
                WRONG_USAGE
            }
        }
    }
}
