//! `roundtrip`.

use std::path::PathBuf;

use clap::Args;

use super::files;
use super::flags::{RunFlags, SourceFlags};
use super::terminal::{REFUSED, Status, Terminal};
use super::test::programs;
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
        let options = self
            .running
            .build_options(&self.source)?
            .verify(!self.no_verify);
        let found = programs::find(&self.paths)?;
        let mut failed = 0;
        for found in &found {
            let checked = found.read_inputs().map_err(Into::into).and_then(|inputs| {
                let name = found.path.to_string_lossy();
                let name = if let [only] = &inputs[..] {
                    &only.name
                } else {
                    &*name
                };
                let program = roundtrip::check(name, &inputs, &options)?;
                if !self.run {
                    return Ok(());
                }
                roundtrip::check_run(
                    &program,
                    name,
                    &found.read_stdin()?,
                    &self.running.options(),
                )
            });
            if let Err(errors) = checked {
                terminal.report(&errors);
                failed += 1;
            }
        }
        files::print(format!("{} passed, {failed} failed\n", found.len() - failed).as_bytes())?;
        Ok(if failed > 0 { REFUSED } else { 0 })
    }
}
