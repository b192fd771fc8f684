//! The `test` command, which runs programs and compares them with their expected files.

mod bless;
pub(super) mod programs;
mod report;

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use clap::Args;

use self::bless::{ExpectedFile, Tested};
use self::programs::FoundProgram;
use self::report::Report;
use super::flags::{RunFlags, SourceFlags};
use super::outputs::{self, Destination, Role};
use super::terminal::{Failure, REFUSED, Status, Terminal};
use super::{files, identity, interrupt};
use crate::collections::HashSet;
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic, Result};
use crate::driver::{self, Goal, Options};
use crate::tools::runner::{self, Expected, ExternalVm, Patience, Record, Stream, Verdict};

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

/// What is done with a program whose run differs from its expected files.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    /// The files are rewritten.
    Bless,
    /// The program fails.
    Check,
}

/// Reads the value of `--timeout`.
fn seconds(text: &str) -> Result<Duration, &'static str> {
    match text.parse() {
        Ok(seconds) if seconds > 0.0 && seconds <= 1e6 => Ok(Duration::from_secs_f64(seconds)),
        _ => Err("expected seconds, above 0 and at most 1000000"),
    }
}

impl Test {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        if self.paths.iter().any(|path| files::is_standard(path)) {
            let message = "`test` needs a file's name, to find the expected files beside it";
            return Err(Failure::usage(message));
        }
        let options = self.running.build_options(&self.source)?;
        let programs = programs::find(&self.paths)?;
        if let Some(vm) = &self.vm {
            protect_files_of(vm);
        }
        if let Some(path) = &self.junit {
            check_report_path(path, &programs)?;
        }

        // Blessing comes first, since the other programs may be checked against what it writes.
        let mut report = Report::new(terminal);
        report.progress(0, programs.len());
        let (to_bless, to_check) = self.choose_blessed(&programs);
        let mut tested = Vec::new();
        let work = |found: &&FoundProgram| self.test(found, &options, Mode::Bless, terminal);
        runner::in_parallel(&to_bless, self.threads(), work, |ended, results| {
            tested.extend(results);
            report.progress(ended, programs.len());
        });
        for record in bless::write_all(tested) {
            report.add(record);
        }

        let work = |found: &&FoundProgram| self.test(found, &options, Mode::Check, terminal);
        runner::in_parallel(&to_check, self.threads(), work, |ended, results| {
            for tested in results {
                report.add(tested.record);
            }
            report.progress(to_bless.len() + ended, programs.len());
        });
        report.summarize()?;
        terminal.check_format_options(&options)?;

        if let Some(path) = &self.junit {
            let xml = runner::junit(&report.records);
            outputs::write_text("--junit", path, xml.as_bytes())?;
        }

        if report.passed + report.failed == 0 {
            let message = "nothing was tested: every program was skipped";
            return Err(RawDiagnostic::new(Code::Io, message).into());
        }
        Ok(if report.failed > 0 { REFUSED } else { 0 })
    }

    fn threads(&self) -> NonZeroUsize {
        let threads = match self.jobs {
            Some(jobs) => NonZeroUsize::new(jobs.into()),
            None => std::thread::available_parallelism().ok(),
        };
        threads.unwrap_or(NonZeroUsize::MIN)
    }

    /// Returns the programs to bless, and those to check afterwards.
    fn choose_blessed<'a>(
        &self,
        programs: &'a [FoundProgram],
    ) -> (Vec<&'a FoundProgram>, Vec<&'a FoundProgram>) {
        if !self.bless {
            return (Vec::new(), programs.iter().collect());
        }

        // Programs of one name share their expected files. The source decides them, or else the
        // first binary does.
        let stem = |found: &FoundProgram| found.path.with_extension("");
        let sources = programs.iter().filter(|found| !found.is_binary());
        let mut decided: HashSet<PathBuf> = sources.map(stem).collect();
        programs
            .iter()
            .partition(|found| !found.is_binary() || decided.insert(stem(found)))
    }

    fn test(
        &self,
        found: &FoundProgram,
        options: &Options,
        mode: Mode,
        terminal: &Terminal,
    ) -> Tested {
        let start = Instant::now();
        let mut files = Vec::new();
        let verdict = self.judge(found, options, mode, terminal, &mut files);
        let record = Record {
            name: found.path.display().to_string(),
            verdict: verdict.unwrap_or_else(Verdict::Refused),
            time: start.elapsed(),
        };
        Tested { record, files }
    }

    /// Runs one program. When blessing, `files` gets the expected files that the run calls for.
    fn judge(
        &self,
        found: &FoundProgram,
        options: &Options,
        mode: Mode,
        terminal: &Terminal,
        files: &mut Vec<ExpectedFile>,
    ) -> Result<Verdict, Diagnostics> {
        // A folder may hold libraries and other files that are not meant as tests.
        let mut expected = read_expected(found)?;
        let may_skip = expected.is_missing() && !found.is_named;

        let program = match driver::build(&found.read_inputs()?, options, Goal::Run) {
            Err(errors) if may_skip && errors.iter().all(|error| error.code == Code::Entry) => {
                return Ok(Verdict::Skipped("it has no entry point"));
            }
            built => built?,
        };
        terminal.report_portability(program.warnings());

        let stdin = found.read_stdin()?;
        let run_options = self.running.options();
        program.check_runnable()?;

        // With no expected files, another VM can still be compared with ours.
        let mut origin = "expected";
        if expected.is_missing() && mode == Mode::Check {
            match self.vm {
                None if may_skip => return Ok(Verdict::Skipped(NOTHING_EXPECTED)),
                None => return Ok(Verdict::Failed(NOTHING_EXPECTED.to_owned())),
                Some(_) => {}
            }

            let ours = runner::observe(&program, &stdin, &run_options);
            if let Some(why) = ours.cut_short {
                return Ok(Verdict::Failed(format!("on bcasm's own VM, {why}")));
            }
            expected = Expected::same_as(ours);
            origin = "bcasm's VM";
        }

        let seen = match &self.vm {
            Some(vm) => {
                let postponed = interrupt::postpone();
                let patience = Patience {
                    timeout: self.timeout,
                    is_interrupted: &|| postponed.is_interrupted(),
                };
                vm.observe(&program, &found.path, &stdin, patience)
            }
            None => runner::observe(&program, &stdin, &run_options),
        };
        let differences = expected.differences(&seen, origin);

        if mode == Mode::Bless && seen.cut_short.is_none() {
            // A program that passes lists its files too, so that no other one changes them.
            *files = bless::files_for(found, &expected, seen);
            if differences.is_some() || expected.is_missing() {
                return Ok(Verdict::Blessed);
            }
        }
        Ok(differences.map_or(Verdict::Passed, Verdict::Failed))
    }
}

/// Counts the files that the VM's command names as inputs, although another process reads them.
fn protect_files_of(vm: &ExternalVm) {
    for path in vm.possible_files() {
        if let Ok(metadata) = path.metadata() {
            identity::record_input(&path, &metadata);
        }
    }
}

/// Fails if the JUnit report would take the place of an input, or of a file of some test, even one
/// that is missing or is never read. This is asked first, so that nothing has been run or blessed
/// by then.
fn check_report_path(path: &Path, programs: &[FoundProgram]) -> Result<()> {
    let report = Destination::of(path).map_err(|error| files::io_error("write", path, error))?;
    if report.is_stream() {
        return Ok(());
    }

    let refuse = |reason: &str| {
        let advice = Role::from("--junit").advice;
        Err(files::io_error("write", path, reason).help(advice))
    };
    let is_report = |file: &PathBuf| {
        Destination::of(file).is_ok_and(|destination| destination.identity == report.identity)
    };
    for found in programs {
        if found.own_files().iter().any(is_report) {
            let reason = format!("it belongs to the test `{}`", found.path.display());
            return refuse(&reason);
        }
    }
    if identity::is_input(&report.identity) {
        return refuse("it is an input");
    }
    Ok(())
}

fn read_expected(found: &FoundProgram) -> Result<Expected> {
    let read = |stream: Stream| found.read_expected(stream);
    let exit_file = read(Stream::Exit)?;
    let stdout = read(Stream::Stdout)?;

    let status = exit_file.as_deref().and_then(runner::parse_status);
    if exit_file.is_some() && status.is_none() {
        let path = found.path.with_extension(Stream::Exit.extension());
        return Err(files::io_error("read", &path, "it should hold one number"));
    }

    Ok(Expected {
        stdout,
        status,
        stderr: read(Stream::Stderr)?,
    })
}
