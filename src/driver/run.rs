//! Running a program, and reporting how it ended.

use std::io::{self, BufRead, Write};

use super::Program;
use crate::diagnostic::{DiagnosticSink, Diagnostics, RawDiagnostic};
use crate::formats::Completeness;
use crate::settings::FormatOption;
use crate::vm::{Buffering, Console, Exhausted, Host, Limits, Observer, Termination};

/// How to run a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// Bounds on the run.
    pub limits: Limits,
    /// Runs instructions one at a time as they are in the file, instead of translating them first.
    /// The results are the same.
    pub plain: bool,
    /// The formats' own flags that are on.
    pub(crate) switches: Vec<FormatOption>,
}

/// How a run ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outcome {
    /// The program's exit status, or its format's status for a trap.
    pub status: u8,
    /// The format's report of the trap, if there was one, without a last line feed.
    pub trap: Option<String>,
    /// The calls in progress at the trap, a line each; empty if no source lines are known.
    pub backtrace: String,
    /// The limit that caused the trap, if one did.
    pub(crate) exhausted: Option<Exhausted>,
}

impl Program {
    /// Runs the program. It fails, before anything runs, if the program does not verify or is
    /// incomplete, and later if a stream fails. A trap is an [`Outcome`], and is not printed.
    ///
    /// ```
    /// use bcasm::{Input, Options, RunOptions};
    ///
    /// let source = "
    ///     .target wacc
    ///     .func main
    ///         read_int r0
    ///         mul r0, r0, r0
    ///         print_int r0
    ///         ret r0
    ///     .end
    /// ";
    /// let program = bcasm::link(&[Input::new("square.s", source)], &Options::new())?;
    ///
    /// let mut options = RunOptions::default();
    /// options.limits.steps = Some(1000);
    /// let mut input = "12".as_bytes();
    /// let mut output = Vec::new();
    /// let outcome = program.run(&mut input, &mut output, &mut std::io::sink(), &options)?;
    /// assert_eq!((outcome.status, output.as_slice()), (0, &b"144"[..]));
    /// # Ok::<(), bcasm::Diagnostics>(())
    /// ```
    pub fn run(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        errors: &mut dyn Write,
        options: &RunOptions,
    ) -> Result<Outcome, Diagnostics> {
        self.check_runnable()?;
        let outcome = self.run_observed(input, output, errors, options, None);
        outcome.map_err(|error| RawDiagnostic::stream_failed(error).into())
    }

    /// Runs the program with an observer, if one is given. [`Program::check_runnable`] must have
    /// passed.
    pub(crate) fn run_observed(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        errors: &mut dyn Write,
        options: &RunOptions,
        observer: Option<&mut dyn Observer>,
    ) -> io::Result<Outcome> {
        // An observer sees each instruction as it is in the file. It also shares the terminal, so
        // the program's output must not lag behind its own.
        let is_observed = observer.is_some();
        let buffering = if is_observed {
            Buffering::Unbuffered
        } else {
            Buffering::Buffered
        };
        let mut host = Host {
            console: Console::new(input, output, errors, buffering),
            limits: options.limits,
            debug: &self.debug,
            plain: options.plain || is_observed,
            switches: &options.switches,
            entry: self.entry.requested(),
            // The cast shortens the observer's lifetime to that of the host.
            observer: observer.map(|observer| observer as &mut dyn Observer),
        };

        let termination = self.target().backend().run(&*self.module, &mut host);
        host.console.finish()?;
        Ok(self.outcome(termination))
    }

    fn outcome(&self, termination: Termination) -> Outcome {
        match termination {
            Termination::Exit(status) => Outcome {
                status,
                trap: None,
                backtrace: String::new(),
                exhausted: None,
            },
            Termination::Trap(trap) => Outcome {
                status: self.target().format().trap_status,
                trap: Some(trap.text),
                backtrace: self.render_backtrace(&trap.backtrace),
                exhausted: trap.exhausted,
            },
        }
    }

    /// Fails unless the program verifies as a whole program, and can start where it is asked to.
    pub(crate) fn check_runnable(&self) -> Result<(), Diagnostics> {
        let mut sink = DiagnosticSink::default();
        if self.verified_as != Some(Completeness::Runnable) {
            self.verify(Completeness::Runnable, &mut sink);
        }
        sink.check(self.entry.check_supported(self.target()));

        if sink.failed() {
            return Err(self.resolve(sink));
        }
        Ok(())
    }
}
