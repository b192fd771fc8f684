//! Running a program on the process's own streams.

use std::io;

use clap::Args;

use super::flags::RunFlags;
use super::terminal::{Failure, Status, Terminal};
use crate::driver::Program;

#[derive(Args)]
pub(super) struct Running {
    #[command(flatten)]
    flags: RunFlags,
}

impl Running {
    pub(super) fn run(&self, program: &Program, terminal: &Terminal) -> Status {
        let options = self.flags.options();
        program.check_runnable(&options).map_err(|errors| Failure::from(errors).before_run())?;
        let outcome = program.run(
            &mut io::stdin().lock(),
            &mut io::stdout().lock(),
            &mut io::stderr(),
            &options,
        )?;
        if let Some(trap) = outcome.trap {
            terminal.say(&format!("{trap}\n{}", outcome.backtrace));
        }
        Ok(outcome.status)
    }
}
