//! Running a program.

use std::io::{self, BufRead, Write};
use std::time::{Duration, SystemTime, UNIX_EPOCH};

use super::observe::Adapter;
use super::{Observer, Outcome, Program};
use crate::diagnostic::{DiagnosticSink, Diagnostics, RawDiagnostic};
use crate::formats::Completeness;
use crate::threads::IS_BARE_WASM;
use crate::vm::{Buffering, Console, Host, Limits, VmObserver};

/// How to run a program.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct RunOptions {
    /// Bounds on the run.
    pub limits: Limits,
    /// Runs instructions one at a time as they are in the file, instead of translating them first.
    /// The results are the same.
    pub plain: bool,
    /// Writes and flushes each piece of output as the program makes it. That is slower, but loses
    /// nothing if the run is ended from outside. By default output may wait until there are 32 KiB
    /// of it, or the program waits for input, writes to standard error or ends.
    pub unbuffered: bool,
    /// Gives a program that asks for it the time since 1970. The default is the system's clock, or
    /// 0 on `wasm32-unknown-unknown`, which has none.
    pub clock: Option<fn() -> Duration>,
}

fn system_clock() -> Duration {
    if IS_BARE_WASM {
        return Duration::ZERO;
    }
    let elapsed = SystemTime::now().duration_since(UNIX_EPOCH);
    elapsed.unwrap_or_default()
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
        let outcome = self.run_verified(input, output, errors, options, None);
        outcome.map_err(|error| RawDiagnostic::stream_failed(error).into())
    }

    /// Like [`Program::run`], but shows the machine to `observer` before each instruction. The run
    /// is [plain](RunOptions::plain) and [unbuffered](RunOptions::unbuffered).
    pub fn run_observed(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        errors: &mut dyn Write,
        options: &RunOptions,
        observer: &mut dyn Observer,
    ) -> Result<Outcome, Diagnostics> {
        self.check_runnable()?;
        let mut adapter = Adapter(observer);
        let outcome = self.run_verified(input, output, errors, options, Some(&mut adapter));
        outcome.map_err(|error| RawDiagnostic::stream_failed(error).into())
    }

    /// Runs a program for which [`Program::check_runnable`] has passed.
    pub(crate) fn run_verified(
        &self,
        input: &mut dyn BufRead,
        output: &mut dyn Write,
        errors: &mut dyn Write,
        options: &RunOptions,
        observer: Option<&mut dyn VmObserver>,
    ) -> io::Result<Outcome> {
        // An observer sees each instruction as it is in the file. It also shares the terminal, so
        // the program's output must not lag behind its own.
        let is_observed = observer.is_some();
        let buffering = if options.unbuffered || is_observed {
            Buffering::Unbuffered
        } else {
            Buffering::Buffered
        };
        let mut host = Host {
            console: Console::new(input, output, errors, buffering),
            limits: options.limits,
            debug: &self.debug,
            plain: options.plain || is_observed,
            switches: &self.switches,
            clock: options.clock.unwrap_or(system_clock),
            entry: self.entry.requested(),
            // The cast shortens the observer's lifetime to that of the host.
            observer: observer.map(|observer| observer as &mut dyn VmObserver),
        };

        let termination = self.target().backend().run(&*self.module, &mut host);
        host.console.finish()?;
        Ok(self.outcome(termination, &options.limits))
    }

    /// Fails unless the program verifies as a whole program, and can start where it is asked to.
    /// [`Program::run`] does this itself.
    pub fn check_runnable(&self) -> Result<(), Diagnostics> {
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
