//! The `dis` and `verify` commands, which read a file without running it.

use std::path::PathBuf;

use clap::Args;

use super::flags::{SourceFlags, TargetFlags};
use super::terminal::{REFUSED, Status, Terminal};
use super::{files, outputs};
use crate::driver;

#[derive(Args)]
pub(super) struct Disassemble {
    /// A binary, object or archive; `-` is standard input
    #[arg(value_name = "FILE")]
    input: PathBuf,
    /// Where to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
    /// Leave out what only fixes the layout: the same behaviour, but maybe other bytes
    #[arg(long)]
    tidy: bool,
    #[command(flatten)]
    target: TargetFlags,
}

impl Disassemble {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        let input = files::read_input(&self.input)?;
        let options = self.target.options().tidy(self.tidy);
        let text = driver::disassemble(&input, &options)?;
        terminal.check_format_options(&options)?;

        outputs::write_text("-o", &self.output, text.as_bytes())?;
        Ok(0)
    }
}

#[derive(Args)]
pub(super) struct Verify {
    /// Each is checked by itself; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    #[command(flatten)]
    source: SourceFlags,
    /// Take each source as part of a program: names may be undefined
    #[arg(long)]
    partial: bool,
}

impl Verify {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        let options = self.source.options()?.partial(self.partial);

        let mut status = 0;
        for path in &self.inputs {
            let verified = files::read_input(path)
                .map_err(Into::into)
                .and_then(|input| driver::verify(&input, &options));
            match verified {
                Ok(warnings) => terminal.report(&warnings),
                Err(errors) => {
                    terminal.report(&errors);
                    status = REFUSED;
                }
            }
        }
        terminal.check_format_options(&options)?;
        Ok(status)
    }
}
