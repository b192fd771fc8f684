//! Running a program on the process's own streams.

use std::io::{self, Write};

use clap::Args;

use super::files;
use super::flags::RunFlags;
use super::terminal::{REFUSED, Status, Terminal};
use crate::Program;
use crate::tools::watch::{LineTable, Profile, Trace, Watch};

#[derive(Args)]
#[command(next_help_heading = "Running")]
pub(super) struct Running {
    /// Write each instruction, with the values it changed, to standard error
    #[arg(long, requires = "run")]
    trace: bool,
    /// Write how many instructions each function executed to standard error
    #[arg(long, requires = "run")]
    profile: bool,
    #[command(flatten)]
    pub flags: RunFlags,
}

impl Running {
    /// Runs `program`, which must be runnable, and returns its exit status.
    pub(super) fn run(&self, program: &Program, terminal: &Terminal) -> Status {
        let mut trace_out = io::stderr();
        let mut watch = Watch {
            trace: None,
            profile: self.profile.then(Profile::default),
        };
        if self.trace {
            watch.trace = Some(Trace::new(LineTable::new(program), &mut trace_out));
        }

        let options = self.flags.options();
        let mut input = io::stdin().lock();
        let mut output = Piped::new(io::stdout().lock());
        let mut errors = Piped::new(io::stderr());
        let outcome = if self.trace || self.profile {
            program.run_observed(&mut input, &mut output, &mut errors, &options, &mut watch)
        } else {
            program.run(&mut input, &mut output, &mut errors, &options)
        };

        // A trace that cannot be written stops the run, so its error is the one to report.
        if let Some(trace) = watch.trace
            && let Err(error) = trace.finish()
        {
            return Err(files::write_error("the trace", error).into());
        }

        // The reader has gone, as `head` does. That ends the run, but needs no message.
        if output.is_broken || errors.is_broken {
            return Ok(REFUSED);
        }
        let outcome = outcome?;

        if let Some(trap) = outcome.trap {
            terminal.say(&format!("{trap}\n{}", outcome.backtrace));
        }
        if let Some(profile) = watch.profile {
            terminal.say(&profile.render(&LineTable::new(program)));
        }
        Ok(outcome.status)
    }
}

/// A stream that notes whether its reader has gone.
struct Piped<W> {
    stream: W,
    is_broken: bool,
}

impl<W> Piped<W> {
    fn new(stream: W) -> Self {
        Piped {
            stream,
            is_broken: false,
        }
    }

    fn note<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        if let Err(error) = &result {
            self.is_broken |= error.kind() == io::ErrorKind::BrokenPipe;
        }
        result
    }
}

impl<W: Write> Write for Piped<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.stream.write(bytes);
        self.note(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.stream.flush();
        self.note(result)
    }
}
