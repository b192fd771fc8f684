//! `test`.

pub(super) mod programs;
mod report;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use clap::Args;

use self::programs::Found;
use self::report::Report;
use super::files::{self, Outputs};
use super::flags::{RunFlags, SourceFlags};
use super::terminal::{Failure, REFUSED, Status, Terminal};
use crate::collections::HashSet;
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic, Result};
use crate::driver::{self, Goal, Options};
use crate::tools::runner::{self, Expected, ExternalVm, Record, Stream, Verdict};

const NOTHING_EXPECTED: &str = "it has no .stdout, .exit or .stderr file; `--bless` writes them";

#[derive(Args)]
pub(super) struct Test {
    /// Sources, binaries, or folders to search for them. Each runs with NAME.stdin and is compared
    /// with NAME.stdout, NAME.exit and NAME.stderr
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Run the binaries with this command, in which {} stands for the file
    #[arg(long, value_name = "COMMAND", value_parser = ExternalVm::parse)]
    vm: Option<ExternalVm>,
    /// How long the command of --vm may take for one program
    #[arg(long, value_name = "SECONDS", default_value = "10", value_parser = seconds)]
    #[arg(requires = "vm")]
    timeout: Duration,
    /// Write the expected files from what the programs do
    #[arg(long)]
    bless: bool,
    /// Write the results as JUnit XML too
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// How many programs run at once [default: one for each processor]
    #[arg(short, long, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=256))]
    jobs: Option<u16>,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    running: RunFlags,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text
        .parse()
        .ok()
        .filter(|&seconds| seconds > 0.0 && seconds <= 1e6);
    seconds
        .map(Duration::from_secs_f64)
        .ok_or("expected seconds, above 0 and at most 1000000")
}

impl Test {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        if self.paths.iter().any(|path| files::is_standard(path)) {
            let message = "`test` needs a file's name, to find the expected files beside it";
            return Err(Failure::Usage(message.to_owned()));
        }
        let options = self.running.build_options(&self.source)?;
        let found = programs::find(&self.paths)?;
        let threads = self.jobs.and_then(|jobs| NonZeroUsize::new(jobs.into()));
        let threads = threads.or(std::thread::available_parallelism().ok());
        let mut report = Report::new(terminal);
        report.progress(0, found.len());
        let (to_bless, to_check) = self.choose_blessed(&found);
        for (round, bless) in [(to_bless, true), (to_check, false)] {
            let before = report.records.len();
            let work = |program: &&Found| {
                let start = Instant::now();
                let verdict = self
                    .check(program, &options, bless)
                    .unwrap_or_else(Verdict::Refused);
                Record {
                    name: program.path.display().to_string(),
                    verdict,
                    time: start.elapsed(),
                }
            };
            let threads = threads.unwrap_or(NonZeroUsize::MIN);
            runner::in_parallel(&round, threads, work, |ended, records| {
                records.into_iter().for_each(|record| report.add(record));
                report.progress(before + ended, found.len());
            });
        }
        report.summarize()?;
        if let Some(path) = &self.junit {
            let xml = runner::junit(&report.records);
            let mut outputs = Outputs::new(found.iter().map(|program| &program.path));
            outputs.text(path, xml.as_bytes())?;
            outputs.commit()?;
        }
        if report.passed + report.failed == 0 {
            let message = "nothing was tested: every program was skipped";
            return Err(RawDiagnostic::new(Code::Io, message).into());
        }
        Ok(if report.failed > 0 { REFUSED } else { 0 })
    }

    /// The programs to bless, and those to check afterwards. A source and a binary of one name
    /// share their expected files, which the source decides.
    fn choose_blessed<'a>(&self, found: &'a [Found]) -> (Vec<&'a Found>, Vec<&'a Found>) {
        let stem = |program: &Found| program.path.with_extension("");
        let mut decided: HashSet<_> = found.iter().filter(|p| !p.is_binary()).map(stem).collect();
        found
            .iter()
            .partition(|p| self.bless && (!p.is_binary() || decided.insert(stem(p))))
    }

    fn check(&self, found: &Found, options: &Options, bless: bool) -> Result<Verdict, Diagnostics> {
        let mut expected = read_expected(found)?;
        let optional = expected.is_missing() && !found.named;
        let program = match driver::build(&found.read_inputs()?, options, Goal::Run) {
            Err(errors) if optional && errors.iter().all(|error| error.code == Code::Entry) => {
                return Ok(Verdict::Skipped("it has no entry point"));
            }
            built => built?,
        };
        let stdin = found.read_stdin()?;
        let running = self.running.options();
        program.check_runnable()?;
        let mut origin = "expected";
        if expected.is_missing() && !bless {
            match self.vm {
                None if optional => return Ok(Verdict::Skipped(NOTHING_EXPECTED)),
                None => return Ok(Verdict::Failed(NOTHING_EXPECTED.to_owned())),
                Some(_) => {}
            }
            let ours = runner::observe(&program, &stdin, &running);
            if let Some(why) = ours.cut_short {
                return Ok(Verdict::Failed(format!("on bcasm's own VM, {why}")));
            }
            (expected, origin) = (Expected::same_as(ours), "bcasm's VM");
        }
        let seen = match &self.vm {
            Some(vm) => vm.observe(&program, &found.path, &stdin, self.timeout),
            None => runner::observe(&program, &stdin, &running),
        };
        let differences = expected.differences(&seen, origin);
        if !bless || seen.cut_short.is_some() || differences.is_none() && !expected.is_missing() {
            return Ok(differences.map_or(Verdict::Passed, Verdict::Failed));
        }
        let updates = expected.updates(seen);
        let mut outputs = Outputs::new([&found.path]);
        for (stream, content) in &updates {
            outputs.text(&found.path.with_extension(stream.extension()), content)?;
        }
        outputs.commit()?;
        Ok(Verdict::Blessed)
    }
}

fn read_expected(found: &Found) -> Result<Expected> {
    let read = |stream: Stream| found.read_beside(stream.extension());
    let status = read(Stream::Exit)?.map(|text| {
        let path = found.path.with_extension(Stream::Exit.extension());
        runner::parse_status(&text)
            .ok_or_else(|| files::io_problem("read", &path, "it should hold one number"))
    });
    Ok(Expected {
        stdout: read(Stream::Stdout)?,
        status: status.transpose()?,
        stderr: read(Stream::Stderr)?,
    })
}
