//! The `gen` command, which prints a random valid program or writes a suite of them.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;

use super::files::{self, io_error};
use super::flags::{TargetFlags, with_targets};
use super::interrupt;
use super::outputs::{self, Outputs};
use super::terminal::{Failure, Status, Terminal};
use crate::diagnostic::Result;
use crate::driver::{self, GenerateOptions};
use crate::settings::FormatOption;
use crate::tools::runner::{GeneratedTest, Stream};

const MAX_SIZE: u32 = GenerateOptions::MAX_SIZE;

const PORTABLE_HELP: &str = "Keep to what the format's upstream VM runs the same way";

/// A whole suite is held in memory until it is written.
const MAX_COUNT: u32 = 10_000;

#[derive(Args)]
#[command(mut_arg("target", |target| target.required(true).help("The format")))]
pub(super) struct Gen {
    #[command(flatten)]
    target: TargetFlags,
    /// The same seed gives the same program. A suite starts at this one, or else at 0
    #[arg(long, value_name = "N", required_unless_present = "count")]
    seed: Option<u64>,
    #[arg(long, value_name = "N", default_value_t = GenerateOptions::default().size)]
    #[arg(help = format!("About how many statements, at most {MAX_SIZE}"))]
    #[arg(value_parser = clap::value_parser!(u32).range(..=i64::from(MAX_SIZE)))]
    size: u32,
    #[arg(long, help = with_targets(FormatOption::PORTABLE, PORTABLE_HELP))]
    portable: bool,
    /// End in a trap. Consecutive seeds go through every kind
    #[arg(long)]
    traps: bool,
    /// Write this many programs, with their expected files, into the folder that -o names
    #[arg(long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_COUNT)))]
    count: Option<u32>,
    /// Where to write
    #[arg(short, long, value_name = "PATH", default_value = "-")]
    output: PathBuf,
}

impl Gen {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        let options = self.target.options().portable(self.portable);
        let Some(target) = options.target else {
            return Err(Failure::usage("`--target` is needed"));
        };
        if self.count.is_some() && files::is_standard(&self.output) {
            return Err(Failure::usage(
                "`--count` needs a folder: name it with `-o`",
            ));
        }
        options.targets_seen.add(target);
        terminal.check_format_options(&options)?;

        let mut which = GenerateOptions {
            seed: self.seed.unwrap_or(0),
            size: self.size,
            traps: self.traps,
        };
        let Some(count) = self.count else {
            let source = driver::generate(target, &which, &options)?;
            outputs::write_text("-o", &self.output, source.as_bytes())?;
            return Ok(0);
        };

        let mut tests = Vec::new();
        for _ in 0..count {
            tests.push(GeneratedTest::new(target, &which, &options)?);
            which.seed = which.seed.wrapping_add(1);
        }
        write_suite(&self.output, &tests)?;
        Ok(0)
    }
}

/// Writes `tests` into `folder`, which need not exist. A failure leaves no new folder either.
fn write_suite(folder: &Path, tests: &[GeneratedTest]) -> Result<()> {
    let _postponed = interrupt::postpone();
    let missing: Vec<&Path> = folder
        .ancestors()
        .take_while(|ancestor| fs::symlink_metadata(ancestor).is_err())
        .collect();

    let written = fs::create_dir_all(folder)
        .map_err(|error| io_error("create", folder, error))
        .and_then(|()| write_tests(folder, tests));
    if written.is_err() {
        // Only an empty folder can be removed, and the error that led here is the one to report.
        for created in missing {
            let _ = fs::remove_dir(created);
        }
    }
    written
}

fn write_tests(folder: &Path, tests: &[GeneratedTest]) -> Result<()> {
    let mut outputs = Outputs::default();
    for test in tests {
        let path = |extension: &str| folder.join(&test.name).with_extension(extension);
        outputs.text("-o", &path("s"), test.source.as_bytes())?;

        // The status is written even if it is 0, so that none is left from an earlier suite.
        // Standard error is not, since each VM has its own words for a trap.
        let stdout = &test.observed.stdout[..];
        let status = format!("{}\n", test.observed.status).into_bytes();
        outputs.text("-o", &path(Stream::Stdout.extension()), stdout)?;
        outputs.text("-o", &path(Stream::Exit.extension()), status)?;
    }
    outputs.commit()
}
