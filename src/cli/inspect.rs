//! The `dis` and `verify` commands, which read a file without running it.

use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::{SourceFlags, TargetFlags};
use super::terminal::{REFUSED, Status, Terminal};
use super::{files, lists, outputs};
use crate::diagnostic::Diagnostics;
use crate::driver::{self, Goal, Options};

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
    /// Each is checked by itself, and a .link list as one program; `-` is standard input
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
            match self.verify(path, &options) {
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

    /// Checks one file, or the program of one list. Returns the warnings.
    fn verify(&self, path: &Path, options: &Options) -> Result<Diagnostics, Diagnostics> {
        let Some(listed) = lists::listed_in(path)? else {
            return driver::verify(&files::read_input(path)?, options);
        };

        let inputs = listed.iter().map(|path| files::read_input(path));
        let inputs: Vec<_> = inputs.collect::<Result<_, _>>()?;
        let goal = if self.partial { Goal::Part } else { Goal::File };
        Ok(driver::build(&inputs, options, goal)?.warnings)
    }
}
