//! The `fmt` command, which formats sources in place or checks that they are formatted.

use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::SourceFlags;
use super::terminal::{REFUSED, Status, Terminal};
use super::{files, lists, outputs};
use crate::diagnostic::Diagnostics;
use crate::driver::{InputKind, Options};
use crate::source::Escaped;
use crate::syntax::decode_source;
use crate::tools::formatter;
use crate::tools::runner::diff;

#[derive(Args)]
pub(super) struct Fmt {
    /// Sources, .link lists, or folders to search for .s and .inc files; `-` formats standard
    /// input to standard output
    #[arg(required = true, value_name = "FILE")]
    paths: Vec<PathBuf>,
    /// Change nothing: show what would change, and fail if anything would
    #[arg(long)]
    check: bool,
    #[command(flatten)]
    source: SourceFlags,
}

fn is_source(path: &Path) -> bool {
    files::has_extension(path, "s") || files::has_extension(path, "inc")
}

impl Fmt {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        files::check_one_standard_input(&self.paths)?;
        let options = self.source.options()?;

        let mut status = 0;
        for path in self.sources()? {
            match self.format(&path, &options) {
                Ok(true) => {}
                Ok(false) => status = REFUSED,
                Err(errors) => {
                    terminal.report(&errors);
                    status = REFUSED;
                }
            }
        }
        terminal.check_format_options(&options)?;
        Ok(status)
    }

    /// Returns the files to format. Of a list's inputs, those are the sources.
    fn sources(&self) -> Result<Vec<PathBuf>, Diagnostics> {
        let mut sources = Vec::new();
        for path in files::find_files(&self.paths, is_source)? {
            let Some(listed) = lists::listed_in(&path)? else {
                sources.push(path);
                continue;
            };
            for input in listed {
                if files::read_input(&input)?.kind(None) == InputKind::Source {
                    sources.push(input);
                }
            }
        }
        Ok(sources)
    }

    /// Formats or checks one file. It returns false if `--check` finds a difference.
    fn format(&self, path: &Path, options: &Options) -> Result<bool, Diagnostics> {
        let input = files::read_input(path)?;
        let formatted = formatter::format_source(&input, options)?;
        let is_formatted = formatted == *input.bytes;

        if self.check {
            if !is_formatted {
                let old_text = decode_source(input.bytes)?;
                let new_text = decode_source(formatted.into())?;
                let lines = diff(&old_text, &new_text);
                let report = format!("{} is not formatted\n{lines}", Escaped(input.name));
                files::print(report.as_bytes())?;
            }
            return Ok(is_formatted);
        }

        outputs::rewrite(path, &input.bytes, &formatted)?;
        Ok(true)
    }
}
