//! `dump`.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::files;
use super::flags::TargetFlags;
use super::terminal::{Status, Terminal};
use crate::tools::dump;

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
    pub(super) fn run(self, _: &Terminal) -> Status {
        let input = files::read_input(&self.input)?;
        let dump = dump::Dump::read(&input, &self.target.options());
        let mut out = BufWriter::with_capacity(64 << 10, io::stdout().lock());
        let written = if self.json {
            dump.write_json(&mut out)
        } else {
            dump.write_text(&mut out)
        };
        match written.and_then(|()| out.flush()) {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(files::io_problem("write", Path::new("-"), error).into())
            }
            _ => dump.into_fault().map_or(Ok(0), |error| Err(error.into())),
        }
    }
}
