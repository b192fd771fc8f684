//! Running a program on the process's own streams.

use std::io;

use clap::Args;

use super::flags::RunFlags;
use super::terminal::{REFUSED, Status, Terminal};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::driver::Program;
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

        let outcome = program.run_observed(
            &mut io::stdin().lock(),
            &mut io::stdout().lock(),
            &mut io::stderr(),
            &self.flags.options(),
            watch.observer(),
        );

        // A trace that cannot be written stops the run, so its error is the one to report.
        if let Some(trace) = watch.trace
            && let Err(error) = trace.finish()
        {
            let message = format!("cannot write the trace: {error}");
            return Err(RawDiagnostic::new(Code::Io, message).into());
        }
        let outcome = match outcome {
            // The reader has gone, as `head` does. That ends the run, but needs no message.
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Ok(REFUSED),
            outcome => outcome.map_err(RawDiagnostic::stream_failed)?,
        };

        if let Some(trap) = outcome.trap {
            terminal.say(&format!("{trap}\n{}", outcome.backtrace));
        }
        if let Some(profile) = watch.profile {
            terminal.say(&profile.render(&LineTable::new(program)));
        }
        Ok(outcome.status)
    }
}
