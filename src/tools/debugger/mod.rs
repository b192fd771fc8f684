//! `debug`: stopping a program and looking at it, with gdb's commands.
//!
//! A VM has no way to pause, so while the program is stopped, commands are read from inside the
//! [`VmObserver`](crate::vm::VmObserver) hook that it called.

mod break_commands;
mod breakpoints;
mod command;
mod declared;
mod evaluate;
mod examine;
mod expression;
mod list;
mod locate;
mod macros;
mod motion;
mod scope;
mod screen;
mod session;
mod source_search;
mod sources;
mod watchpoint;

use std::io::{self, Write};
use std::path::Path;
use std::sync::atomic::AtomicBool;

use self::breakpoints::Breakpoints;
use self::declared::Declared;
use self::motion::{Leaving, Motion};
use self::screen::Screen;
use self::session::Session;
use self::sources::Sources;
use crate::diagnostic::{Code, Diagnostics, RawDiagnostic};
use crate::driver::Instructions;
use crate::driver::{Program, RunOptions};
use crate::tools::watch::LineTable;

pub(crate) const PROMPT: &str = "(bcasm) ";

/// The streams and files through which the debugger talks to its user.
pub(crate) struct Surroundings<'a> {
    /// Reads the next line of commands, or returns `None` at the end.
    pub read_command: &'a mut dyn FnMut() -> Option<String>,
    /// Whether to write each command after the prompt, because no terminal shows it.
    pub echo: bool,
    /// The stream for replies, and for the program's output.
    pub output: &'a mut dyn Write,
    /// The stream for mistakes in commands, and for the program's errors.
    pub errors: &'a mut dyn Write,
    /// The program's standard input, until `run < FILE` gives another.
    pub input: Vec<u8>,
    /// Reads the file of `run < FILE`.
    pub read_input: &'a dyn Fn(&Path) -> io::Result<Vec<u8>>,
    /// Reads a file that may be a source of the program.
    pub read_source: &'a dyn Fn(&Path) -> Option<Vec<u8>>,
    /// Set from outside to stop the running program.
    pub interrupt: &'a AtomicBool,
}

/// Obeys commands until `quit` or their end. It fails if `program` cannot run or a stream fails.
pub(crate) fn debug(
    program: &Program,
    options: &RunOptions,
    world: Surroundings,
) -> Result<(), Diagnostics> {
    program.check_runnable()?;

    let screen = Screen::new(world.output, world.errors);
    let mut line_table = LineTable::new(program);
    let mut session = Session {
        sources: Sources::new(&mut line_table, world.read_source),
        line_table,
        instructions: Instructions::new(program),
        declared: Declared::new(program, options),
        screen: &screen,
        read_command: world.read_command,
        echo: world.echo,
        read_input: world.read_input,
        interrupt: world.interrupt,
        input: world.input.into(),
        breakpoints: Breakpoints::default(),
        repeated: String::new(),
        listed: None,
        selected: 0,
        position: None,
        motion: Motion::Continue,
        stopped_here: false,
        leaving: None,
    };

    // Each round is one run of the program.
    loop {
        // A `run` or `quit` that cut the last run short has already said what comes next.
        if session.leaving.is_none() {
            session.prompt(None);
        }
        let Some(Leaving::Restart(motion)) = session.leaving.take() else {
            break;
        };
        session.motion = motion;

        let input = session.input.clone();
        let outcome = program.run_verified(
            &mut &*input,
            &mut screen.output(),
            &mut screen.errors(),
            options,
            Some(&mut session),
        );
        session.ended(&outcome.map_err(RawDiagnostic::stream_failed)?);
    }

    screen.finish().map_err(|error| {
        let message = format!("cannot write a reply: {error}");
        RawDiagnostic::new(Code::Io, message).into()
    })
}
