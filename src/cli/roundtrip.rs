//! `roundtrip`.

use std::path::PathBuf;

use clap::Args;

use super::files;
use super::flags::{RunFlags, SourceFlags};
use super::terminal::{REFUSED, Status, Terminal};
use crate::tools::roundtrip;

#[derive(Args)]
pub(super) struct Roundtrip {
    /// Sources, binaries, or folders to search for them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Also run each program, with NAME.stdin or else empty input; a trap is a failure
    #[arg(long)]
    run: bool,
    /// Accept files that do not verify
    #[arg(long, conflicts_with = "run")]
    no_verify: bool,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    running: RunFlags,
}

impl Roundtrip {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        let options = self.source.options()?.verify(!self.no_verify);
        let paths = files::find_files(&self.paths, files::is_program)?;
        let mut failed = 0;
        for path in &paths {
            let checked = files::read_input(path).map_err(Into::into).and_then(|input| {
                let program = roundtrip::check(&input, &options)?;
                if !self.run {
                    return Ok(());
                }
                let stdin = files::read_bounded(&path.with_extension("stdin")).unwrap_or_default();
                roundtrip::check_run(&program, &input.name, &stdin, &self.running.options())
            });
            if let Err(errors) = checked {
                terminal.report(&errors);
                failed += 1;
            }
        }
        files::print(format!("{} passed, {failed} failed\n", paths.len() - failed).as_bytes())?;
        Ok(if failed > 0 { REFUSED } else { 0 })
    }
}
