//! An empty frame for this command.

use super::terminal::{Failure, Status, Terminal};

#[derive(clap::Args)]
pub(super) struct Dump {}

impl Dump {
    pub(super) fn run(self, _: &Terminal) -> Status {
        Err(Failure::Usage("this command is not written yet".to_owned()))
    }
}
