//! The `dump` command, which shows every byte of a file with its meaning.

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use super::files;
use super::flags::TargetFlags;
use super::terminal::{Status, Terminal};
use crate::diagnostic::Diagnostics;
use crate::tools::dump;

const BUFFER_BYTES: usize = 64 << 10;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  bcasm dump hello.waccc             offsets, bytes and meanings
  bcasm dump --json hello.waccc      the same, for a program to read")]
pub(super) struct Dump {
    /// A binary, object, archive or debug file; `-` is standard input
    #[arg(value_name = "FILE")]
    input: PathBuf,
    /// Write one JSON object instead of text
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    target: TargetFlags,
}

impl Dump {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        let input = files::read_input(&self.input)?;
        let options = self.target.options();
        let dump = dump::Dump::read(&input, &options);
        terminal.check_format_options(&options)?;

        let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
        let written = if self.json {
            dump.write_json(&mut out)
        } else {
            dump.write_text(&mut out)
        };
        files::check_printed(written.and_then(|()| out.flush()))?;

        match dump.error() {
            Some(error) => Err(Diagnostics(vec![error]).into()),
            None => Ok(0),
        }
    }
}
