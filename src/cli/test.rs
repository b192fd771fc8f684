//! An empty frame for this command.

use super::terminal::{Failure, Status, Terminal};

#[derive(clap::Args)]
pub(super) struct Test {}

impl Test {
    pub(super) fn run(self, _: &Terminal) -> Status {
        Err(Failure::Usage("this command is not written yet".to_owned()))
    }
}
