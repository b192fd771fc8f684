//! The `gen` command, which prints a random valid program.

use std::path::PathBuf;

use clap::Args;

use super::flags::{TargetFlags, with_targets};
use super::outputs;
use super::terminal::{Failure, Status, Terminal};
use crate::settings::FormatOption;
use crate::tools::runner::{self, DEFAULT_SIZE, MAX_SIZE};

const PORTABLE_HELP: &str = "Keep to what the format's upstream VM runs the same way";

#[derive(Args)]
#[command(mut_arg("target", |target| target.required(true).help("The format")))]
pub(super) struct Gen {
    #[command(flatten)]
    target: TargetFlags,
    /// The same seed gives the same program
    #[arg(long, value_name = "N")]
    seed: u64,
    #[arg(long, value_name = "N", default_value_t = DEFAULT_SIZE)]
    #[arg(help = format!("About how many statements, at most {MAX_SIZE}"))]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_SIZE)))]
    size: u32,
    #[arg(long, help = with_targets(FormatOption::PORTABLE, PORTABLE_HELP))]
    portable: bool,
    /// Where to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

impl Gen {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        let mut options = self.target.options();
        options.portable = self.portable;
        let Some(target) = options.target else {
            return Err(Failure::usage("`--target` is needed"));
        };
        options.targets_seen.add(target);
        terminal.check_format_options(&options)?;

        let text = runner::generate(&options.settings(target), self.seed, self.size);
        outputs::write_text("-o", &self.output, text.as_bytes())?;
        Ok(0)
    }
}
