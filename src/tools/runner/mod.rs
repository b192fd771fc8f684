//! Running programs against what they are expected to do, on our VM or another, and making random
//! programs to run.

mod compare;
mod diff;
mod external;
mod generate;
mod junit;
mod link_list;
mod parallel;
mod process_group;

use std::io::{self, Write};

pub(crate) use self::compare::{Expected, Stream, parse_status};
pub(crate) use self::diff::diff;
pub(crate) use self::external::{ExternalVm, Patience};
pub(crate) use self::generate::GeneratedTest;
pub(crate) use self::junit::{Record, Verdict, junit};
pub(crate) use self::link_list::{LINK_EXTENSION, ListExpansion};
pub(crate) use self::parallel::in_parallel;
use crate::driver::{Program, RunOptions};
use crate::vm::TrapKind;

/// The step limit of a run that is a check, unless one is given.
const DEFAULT_STEPS: u64 = 1_000_000_000;

/// How much a program under test may write to each stream.
const MAX_OUTPUT_MIB: usize = 64;
const MAX_OUTPUT: usize = MAX_OUTPUT_MIB << 20;

/// What a run did.
#[derive(Default)]
pub(crate) struct Observed {
    pub stdout: Vec<u8>,
    /// On our VM it ends with the trap's report, without the backtrace.
    pub stderr: Vec<u8>,
    pub status: i32,
    pub backtrace: String,
    /// Why the run did not come to its own end. Such a run never passes and is never recorded.
    pub cut_short: Option<String>,
}

/// Returns `options`, with a step limit if they have none.
pub(crate) fn bounded(options: &RunOptions) -> RunOptions {
    let mut options = options.clone();
    options.limits.steps.get_or_insert(DEFAULT_STEPS);
    options
}

/// Runs a program on our VM, within bounds on its steps and its output.
pub(crate) fn observe(program: &Program, mut stdin: &[u8], options: &RunOptions) -> Observed {
    let mut stdout = Capture::default();
    let mut stderr = Capture::default();
    let result = program.run(&mut stdin, &mut stdout, &mut stderr, &bounded(options));
    let mut observed = Observed::captured(stdout, stderr);

    let outcome = match result {
        Ok(outcome) => outcome,
        Err(errors) => {
            // A full capture also fails the run, and has given the better reason.
            let messages: Vec<_> = errors.iter().map(|error| error.message()).collect();
            observed.cut_short.get_or_insert(messages.join("; "));
            return observed;
        }
    };
    observed.status = outcome.status.into();
    let trap_kind = outcome.trap_kind();
    observed.backtrace = outcome.backtrace;

    if let Some(report) = outcome.trap {
        observed.stderr.extend_from_slice(report.as_bytes());
        observed.stderr.push(b'\n');

        // A limit that the user chose is an ordinary trap, which a test may expect.
        if options.limits.steps.is_none() && trap_kind == Some(TrapKind::StepLimit) {
            observed.cut_short = Some(format!(
                "it is still running after {DEFAULT_STEPS} steps; `--max-steps` allows more"
            ));
        }
    }
    observed
}

impl Observed {
    fn captured(stdout: Capture, stderr: Capture) -> Self {
        let overflowed = stdout.overflowed || stderr.overflowed;
        let cut_short = overflowed.then(|| format!("it writes more than {MAX_OUTPUT_MIB} MiB"));
        Observed {
            stdout: stdout.bytes,
            stderr: stderr.bytes,
            cut_short,
            ..Observed::default()
        }
    }
}

/// A stream in memory that fails once it is full.
#[derive(Default)]
struct Capture {
    bytes: Vec<u8>,
    overflowed: bool,
}

impl Write for Capture {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.bytes.len() + bytes.len() > MAX_OUTPUT {
            self.overflowed = true;
            return Err(io::ErrorKind::FileTooLarge.into());
        }
        self.bytes.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
