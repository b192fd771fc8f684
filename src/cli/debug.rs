//! The `debug` command, which gives the debugger its commands from a terminal or a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rustyline::DefaultEditor;
use rustyline::error::ReadlineError;
use signal_hook::consts::SIGINT;
use signal_hook::flag;

use super::files;
use super::files::read_inputs;
use super::flags::{RunFlags, SourceFlags};
use super::lists;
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
    /// Sources, objects, archives, binaries and .link lists of them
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
        let mut paths = self.inputs.iter().chain(&self.stdin);
        if paths.any(|path| files::is_standard(path)) {
            let message = "`debug` reads commands from standard input, so no file can be `-`";
            return Err(Failure::usage(message));
        }

        let options = self.flags.build_options(&self.source)?;
        let inputs = read_inputs(&lists::expand(&self.inputs)?.inputs)?;
        let program = driver::build(&inputs, &options, Goal::Run)?;
        terminal.report(program.warnings());
        program.check_runnable()?;
        terminal.check_format_options(&options)?;

        let input = match &self.stdin {
            Some(path) => files::read(path)?,
            None => Vec::new(),
        };

        // Only a user at a terminal gets line editing, and a Ctrl-C that returns to the prompt.
        let mut editor = None;
        if io::stdin().is_terminal() {
            editor = DefaultEditor::new().ok();
        }
        let interrupt = Arc::new(AtomicBool::new(false));
        if editor.is_some() {
            catch_interrupts(&interrupt);
        }

        let world = Surroundings {
            echo: editor.is_none(),
            read_command: &mut || match &mut editor {
                Some(editor) => edited_line(editor),
                None => piped_line(),
            },
            output: &mut io::stdout(),
            errors: &mut io::stderr(),
            input,
            read_input: &files::read_bounded,
            read_source: &read_source,
            interrupt: &interrupt,
        };
        debugger::debug(&program, &self.flags.options(), world)?;
        Ok(0)
    }
}

fn read_source(path: &Path) -> Option<Vec<u8>> {
    // The name comes from the program, so a device or FIFO, which might not end, is left alone.
    if !path.is_file() {
        return None;
    }
    files::read_bounded(path).ok()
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
            // Ctrl-C, or input that is not UTF-8, drops the line and prompts again.
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {}
            Err(_) => return None,
        }
    }
}

fn piped_line() -> Option<String> {
    let mut input = io::stdin().lock().take(LONGEST_COMMAND);
    let mut line = Vec::new();
    input.read_until(b'\n', &mut line).ok()?;
    if line.is_empty() {
        return None;
    }
    Some(String::from_utf8_lossy(&line).into_owned())
}
