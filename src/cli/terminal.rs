//! Messages, colour, and how a command fails.

use std::env;
use std::io::{self, IsTerminal, Write};

use anstream::AutoStream;
use anstream::stream::RawStream;

use clap::{Args, ColorChoice, ValueEnum};

use super::usage;
use crate::diagnostic::{Code, Diagnostics, MessageFormat, RawDiagnostic};
use crate::driver::Options;

/// The exit status for refused input or a failed check.
pub(super) const REFUSED: u8 = 1;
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
    message_format: FormatName,
    /// When to use colour; `auto` heeds NO_COLOR
    #[arg(long, global = true, value_name = "WHEN", default_value_t)]
    color: ColorChoice,
}

/// A value of `--message-format`. It is a type of its own so that the API owes nothing to clap.
#[derive(Clone, Copy, Default, ValueEnum)]
enum FormatName {
    /// With source excerpts
    #[default]
    Human,
    /// One line each: file:line:column: error: text
    Short,
    /// One JSON object a line
    Json,
}

impl FormatName {
    fn format(self) -> MessageFormat {
        match self {
            FormatName::Human => MessageFormat::Human,
            FormatName::Short => MessageFormat::Short,
            FormatName::Json => MessageFormat::Json,
        }
    }
}

impl Terminal {
    /// Makes a terminal for the errors that come before the options are known.
    pub(super) fn with_color(color: ColorChoice) -> Self {
        Terminal {
            message_format: FormatName::default(),
            color,
        }
    }

    /// Wraps `stream`, so that the colours in what is written are shown or dropped.
    pub(super) fn styled<S: RawStream + IsTerminal>(&self, stream: S) -> AutoStream<S> {
        // The choice is made here, since anstream's own would heed more variables than NO_COLOR.
        if self.colors(&stream) {
            AutoStream::always(stream)
        } else {
            AutoStream::never(stream)
        }
    }

    /// Whether to write colours to `stream`.
    fn colors(&self, stream: &impl IsTerminal) -> bool {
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
            // Stripping colours would split a message into writes that parallel jobs interleave.
            let text = diagnostic.render(self.message_format.format(), self.colors(&io::stderr()));
            let _ = self.styled(io::stderr()).write_all(text.as_bytes());
        }
    }

    /// Reports those of a build's warnings that `--portable` asks for, and no others.
    pub(super) fn report_portability(&self, warnings: &Diagnostics) {
        let asked_for = warnings
            .iter()
            .filter(|warning| warning.code == Code::NotPortable);
        self.report(&Diagnostics(asked_for.cloned().collect()));
    }

    /// Reports warnings about the command line. It fails if `-W` has made errors of them.
    pub(super) fn warn(
        &self,
        warnings: Vec<RawDiagnostic>,
        options: &Options,
    ) -> Result<(), Failure> {
        self.report(&options.warnings.apply(warnings)?);
        Ok(())
    }

    /// Warns of each format option that applies to none of the inputs that `options` have met.
    pub(super) fn check_format_options(&self, options: &Options) -> Result<(), Failure> {
        self.report(&options.check_used()?);
        Ok(())
    }

    /// Writes plain text to standard error. If that fails there is nowhere left to complain.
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
            Failure::Usage(message) => usage::show(usage::error(&message), self),
        }
    }
}
