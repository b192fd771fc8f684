//! An empty frame for this command.

use super::terminal::{Failure, Status, Terminal};

#[derive(clap::Args)]
pub(super) struct Fmt {}

impl Fmt {
    pub(super) fn run(self, _: &Terminal) -> Status {
        Err(Failure::Usage("this command is not written yet".to_owned()))
    }
}
