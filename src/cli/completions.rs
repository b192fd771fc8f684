//! The `completions` command, which prints a completion script for a shell.

use clap::{Args, CommandFactory};
use clap_complete::Shell;

use super::files;
use super::terminal::Status;

#[derive(Args)]
pub(super) struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Status {
        let mut command = super::Cli::command();
        let name = command.get_name().to_owned();

        // It goes through a buffer, since the generator panics if a write fails.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut command, name, &mut script);
        files::print(&script)?;
        Ok(0)
    }
}
