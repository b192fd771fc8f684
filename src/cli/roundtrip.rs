//! The `roundtrip` command, which checks that files come back byte for byte through text.

use std::path::PathBuf;

use clap::Args;

use super::files;
use super::flags::{RunFlags, SourceFlags};
use super::terminal::{REFUSED, Status, Terminal};
use super::test::programs::{self, FoundProgram};
use crate::diagnostic::Diagnostics;
use crate::driver::Options;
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
        let options = self.running.build_options(&self.source)?;
        let options = options.verify(!self.no_verify);
        let programs = programs::find(&self.paths)?;

        let mut failed = 0;
        for found in &programs {
            if let Err(errors) = self.check(found, &options, terminal) {
                terminal.report(&errors);
                failed += 1;
            }
        }

        let passed = programs.len() - failed;
        files::print(format!("{passed} passed, {failed} failed\n").as_bytes())?;
        terminal.check_format_options(&options)?;
        Ok(if failed > 0 { REFUSED } else { 0 })
    }

    fn check(
        &self,
        found: &FoundProgram,
        options: &Options,
        terminal: &Terminal,
    ) -> Result<(), Diagnostics> {
        let inputs = found.read_inputs()?;
        let name = match &inputs[..] {
            [only] => only.name.clone(),
            _ => found.path.display().to_string(),
        };

        let program = roundtrip::check(&name, &inputs, options)?;
        terminal.report_portability(program.warnings());
        if self.run {
            let stdin = found.read_stdin()?;
            roundtrip::check_run(&program, &name, &stdin, &self.running.options())?;
        }
        Ok(())
    }
}
