//! `fmt`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::files::{self, Outputs};
use super::flags::SourceFlags;
use super::terminal::{Failure, REFUSED, Status, Terminal};
use crate::diagnostic::Diagnostics;
use crate::driver::Options;
use crate::source::Escaped;
use crate::syntax::decode_source;
use crate::tools::formatter;
use crate::tools::runner::diff;

#[derive(Args)]
pub(super) struct Fmt {
    /// Sources, or folders to search for .s and .inc files; `-` formats standard input to
    /// standard output
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Change nothing: show what would change, and fail if anything would
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    source: SourceFlags,
}

fn is_source(path: &Path) -> bool {
    path.extension()
        .is_some_and(|own| ["s", "inc"].iter().any(|e| own.eq_ignore_ascii_case(e)))
}

impl Fmt {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        if self
            .paths
            .iter()
            .filter(|path| files::is_standard(path))
            .count()
            > 1
        {
            return Err(Failure::Usage(
                "standard input can be read only once".to_owned(),
            ));
        }
        let options = self.source.options()?;
        let mut status = 0;
        for path in files::find_files(&self.paths, is_source)? {
            let accepted = self.format(&path, &options).unwrap_or_else(|errors| {
                terminal.report(&errors);
                false
            });
            if !accepted {
                status = REFUSED;
            }
        }
        Ok(status)
    }

    /// False if `--check` finds a difference.
    fn format(&self, path: &Path, options: &Options) -> Result<bool, Diagnostics> {
        let input = files::read_input(path)?;
        let formatted = formatter::format(&input, options)?;
        let unchanged = formatted == *input.bytes;
        if self.check && !unchanged {
            let lines = diff(
                &decode_source(input.bytes)?,
                &decode_source(formatted.into())?,
            );
            files::print(format!("{} is not formatted\n{lines}", Escaped(input.name)).as_bytes())?;
            return Ok(false);
        }
        if !self.check && files::is_standard(path) {
            files::print(&formatted)?;
        } else if !unchanged {
            let mut outputs = Outputs::new([]);
            outputs.text(path, &formatted)?;
            outputs.commit()?;
        }
        Ok(true)
    }
}
