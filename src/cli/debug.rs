//! `debug`: commands from a terminal or a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use super::build::read_inputs;
use super::files;
use super::flags::{RunFlags, SourceFlags};
use super::terminal::{Failure, Status, Terminal};
use crate::driver::{self, Goal};
use crate::tools::debugger::{self, PROMPT, Surroundings};

/// A longer line from a pipe is read as several, so that endless input cannot fill memory.
const LONGEST_COMMAND: u64 = 1 << 20;

#[derive(clap::Args)]
#[command(after_help = "Examples:
  bcasm debug hello.s                then `break main`, `run`, `step`, `print r0`, `help`
  bcasm debug app.waccc < commands   commands from a file; names come from `-g`")]
pub(super) struct Debug {
    /// Sources, objects, archives and binaries
    #[arg(required = true, value_name = "FILE")]
    inputs: Vec<PathBuf>,
    /// The program's standard input [default: empty]
    #[arg(long, value_name = "FILE")]
    stdin: Option<PathBuf>,
    #[command(flatten)]
    source: SourceFlags,
    #[command(flatten)]
    flags: RunFlags,
}

impl Debug {
    pub(super) fn run(self, terminal: &Terminal) -> Status {
        if self
            .inputs
            .iter()
            .chain(&self.stdin)
            .any(|path| files::is_standard(path))
        {
            let message = "`debug` reads commands from standard input, so no file can be `-`";
            return Err(Failure::Usage(message.to_owned()));
        }
        let options = self.flags.build_options(&self.source)?;
        let program = driver::build(&read_inputs(&self.inputs)?, &options, Goal::Run)?;
        terminal.report(program.warnings());
        let input = self.stdin.as_ref().map(|path| {
            files::read_bounded(path).map_err(|error| files::io_problem("read", path, error))
        });
        let interrupt = Arc::new(AtomicBool::new(false));
        let mut editor = io::stdin()
            .is_terminal()
            .then(DefaultEditor::new)
            .and_then(Result::ok);
        if editor.is_some() {
            catch_interrupts(&interrupt);
        }
        let world = Surroundings {
            echo: editor.is_none(),
            read_command: &mut || editor.as_mut().map_or_else(piped_line, edited_line),
            output: &mut io::stdout(),
            errors: &mut io::stderr(),
            input: input.transpose()?.unwrap_or_default(),
            read_input: &files::read_bounded,
            read_source: &|name| self.read_source(name),
            interrupt: &interrupt,
        };
        debugger::debug(&program, &self.flags.options(), world)?;
        Ok(0)
    }

    /// Looks from the current folder, then beside each input. The name comes from the program, so
    /// a device or FIFO, which might never end, is left alone.
    fn read_source(&self, name: &Path) -> Option<Vec<u8>> {
        let folders = self.inputs.iter().filter_map(|input| input.parent());
        let names = [name, Path::new(name.file_name()?)];
        let beside = folders.flat_map(|folder| names.map(|name| folder.join(name)));
        let path = std::iter::once(name.to_owned())
            .chain(beside)
            .find(|path| path.is_file())?;
        files::read_bounded(&path).ok()
    }
}

/// Makes Ctrl-C set `interrupt`. A second one before the program has stopped ends the process, as
/// the first does if no handler can be set.
fn catch_interrupts(interrupt: &Arc<AtomicBool>) {
    let _ = flag::register_conditional_default(SIGINT, interrupt.clone())
        .and_then(|_| flag::register(SIGINT, interrupt.clone()));
}

fn edited_line(editor: &mut DefaultEditor) -> Option<String> {
    loop {
        match editor.readline(PROMPT) {
            Ok(line) => {
                // History in memory cannot fail.
                let _ = editor.add_history_entry(&line);
                return Some(line);
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
            Err(_) => return None,
        }
    }
}

fn piped_line() -> Option<String> {
    let mut line = Vec::new();
    let length = io::stdin()
        .lock()
        .take(LONGEST_COMMAND)
        .read_until(b'\n', &mut line)
        .ok()?;
    (length > 0).then(|| String::from_utf8_lossy(&line).into_owned())
}
