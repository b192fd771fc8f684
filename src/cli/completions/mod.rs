//! The `completions` command, which prints a completion script for a shell.
//!
//! Clap's scripts for zsh and fish cannot tell an input of the default command from a subcommand,
//! so those two are written here, from clap's description of the command line.

mod fish;
mod outline;
mod zsh;

use clap::Args;
use clap_complete::Shell;

use self::outline::Outline;
use super::files;
use super::terminal::Status;

#[derive(Args)]
pub(super) struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

impl Completions {
    pub(super) fn run(self) -> Status {
        let mut command = super::command();
        let script = match self.shell {
            Shell::Fish => fish::script(&Outline::of_program(command)).into_bytes(),
            Shell::Zsh => zsh::script(&Outline::of_program(command)).into_bytes(),
            shell => {
                // It goes through a buffer, since the generator panics if a write fails.
                let name = command.get_name().to_owned();
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut command, name, &mut script);
                script
            }
        };
        files::print(&script)?;
        Ok(0)
    }
}
