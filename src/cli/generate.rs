//! `gen`.

use std::path::PathBuf;

use clap::Args;

use super::files::Outputs;
use super::flags::TargetFlags;
use super::terminal::{Failure, Status, Terminal};
use crate::tools::runner::{self, DEFAULT_SIZE, MAX_SIZE};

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
    /// Keep to what the format's upstream VM runs the same way
    #[arg(long)]
    portable: bool,
    /// Where to write
    #[arg(short, long, value_name = "FILE", default_value = "-")]
    output: PathBuf,
}

impl Gen {
    pub(super) fn run(self, _: &Terminal) -> Status {
        let mut options = self.target.options();
        options.portable = self.portable;
        let target = options
            .target
            .ok_or(Failure::Usage("`--target` is needed".to_owned()))?;
        let text = runner::generate(&options.settings(target), self.seed, self.size);
        let mut outputs = Outputs::new([]);
        outputs.text(&self.output, text.as_bytes())?;
        outputs.commit()?;
        Ok(0)
    }
}
