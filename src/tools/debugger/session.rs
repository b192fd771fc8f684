//! Reading commands and obeying them.

use std::io;
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::PROMPT;
use super::breakpoints::{Breakpoints, Lifetime};
use super::command::{self, Reply, Verb, number, number_or};
use super::declared::Declared;
use super::list::Listed;
use super::macros::Position;
use super::motion::{Granularity, Leaving, Motion, Stepping};
use super::screen::Screen;
use super::sources::Sources;
use crate::driver::Instructions;
use crate::source::Escaped;
use crate::tools::watch::LineTable;
use crate::vm::Inspect;

/// The debugger's state, which lasts from one run of the program to the next.
pub(super) struct Session<'a, 's> {
    pub line_table: LineTable<'a>,
    pub sources: Sources<'a>,
    pub instructions: Instructions<'a>,
    pub declared: Declared<'a>,
    pub screen: &'a Screen<'s>,
    pub read_command: &'a mut dyn FnMut() -> Option<String>,
    pub echo: bool,
    pub read_input: &'a dyn Fn(&Path) -> io::Result<Vec<u8>>,
    pub interrupt: &'a AtomicBool,
    /// The program's standard input.
    pub input: Rc<[u8]>,
    pub breakpoints: Breakpoints,
    /// What an empty line stands for.
    pub repeated: String,
    pub listed: Option<Listed>,
    /// The frame that commands look at, from the innermost.
    pub selected: usize,
    /// Where the program last stopped.
    pub position: Option<Position>,
    pub motion: Motion<'a>,
    /// Whether the user has had a prompt since the instruction in progress came up.
    pub stopped_here: bool,
    pub leaving: Option<Leaving<'a>>,
}

/// What comes after a command.
#[derive(PartialEq)]
enum Then {
    Prompt,
    Resume,
}

/// Returns the machine, for a command that needs a stopped program.
pub(super) fn running(machine: Option<&dyn Inspect>) -> Reply<&dyn Inspect> {
    machine.ok_or_else(|| "the program is not running: use `run` or `start`".to_owned())
}

/// Splits a line into the command's word and its operand. `run<FILE` needs no space.
fn split_command(line: &str) -> (&str, &str) {
    match line.find(|c: char| c.is_whitespace() || c == '<') {
        Some(end) if end > 0 => (&line[..end], line[end..].trim()),
        _ => (line, ""),
    }
}

impl<'a> Session<'a, '_> {
    /// Obeys commands until one sets `motion` or `leaving`.
    pub(super) fn prompt(&mut self, machine: Option<&dyn Inspect>) {
        self.selected = 0;
        while let Some(line) = self.next_command() {
            if self.echo {
                let shown = Escaped(line.replace('\t', " "));
                self.screen.say(format_args!("{PROMPT}{shown}"));
            }

            // An interrupt from before this command must not stop what the command starts.
            self.interrupt.store(false, Ordering::Relaxed);
            match self.obey(&line, machine) {
                Ok(Then::Resume) => return,
                Ok(Then::Prompt) => {}
                Err(message) => self.screen.complain(&message),
            }
        }
        self.leaving = Some(Leaving::Quit);
    }

    /// Returns `None` at the end of the commands, or once replies cannot be written.
    fn next_command(&mut self) -> Option<String> {
        loop {
            self.screen.fresh_line();
            if self.screen.has_failed() {
                return None;
            }

            match (self.read_command)()?.trim() {
                comment if comment.starts_with('#') => {}
                "" if self.repeated.is_empty() => {}
                "" => return Some(self.repeated.clone()),
                line => return Some(line.to_owned()),
            }
        }
    }

    fn obey(&mut self, line: &str, machine: Option<&dyn Inspect>) -> Reply<Then> {
        self.repeated.clear();
        let (word, operand) = split_command(line);
        let verb = Verb::named(word)?;
        verb.check_operand(operand)?;

        if matches!(verb, Verb::List | Verb::Disassemble) {
            // Without its operand, the command goes on to the next page.
            self.repeated = word.to_owned();
        } else if verb.repeats() {
            self.repeated = line.to_owned();
        }

        let here = machine.map(|machine| machine.place(self.selected));
        match verb {
            Verb::Break => self.add_breakpoint(operand, here, Lifetime::UntilDeleted)?,
            Verb::BreakOnce => self.add_breakpoint(operand, here, Lifetime::OneHit)?,
            Verb::Watch => self.add_watchpoint(operand, machine)?,
            Verb::Condition => self.set_condition(operand)?,
            Verb::Ignore => self.ignore(operand)?,
            Verb::Disable | Verb::Enable => self.set_enabled(operand, verb == Verb::Enable)?,
            Verb::Delete => self.delete(operand)?,
            Verb::Run => return self.restart(operand, Motion::Continue),
            Verb::Start => return self.restart(operand, Motion::Start),
            Verb::Continue => {
                running(machine)?;
                if !operand.is_empty() {
                    self.ignore_current(number(operand)?);
                }
                return Ok(self.resume(Motion::Continue));
            }
            Verb::Step | Verb::Next | Verb::StepInstruction | Verb::NextInstruction => {
                let count = number_or(operand, 1)?;
                return Ok(self.step_by(verb, count, running(machine)?));
            }
            Verb::Finish => return self.finish(running(machine)?),
            Verb::Backtrace => self.backtrace(running(machine)?, operand)?,
            Verb::Frame => self.select(running(machine)?, number_or(operand, self.selected)?)?,
            Verb::Up => {
                let frame = self.selected.saturating_add(number_or(operand, 1)?);
                self.select(running(machine)?, frame)?;
            }
            Verb::Down => {
                let machine = running(machine)?;
                let frame = self.selected.checked_sub(number_or(operand, 1)?);
                self.select(machine, frame.ok_or("the innermost frame is #0")?)?;
            }
            Verb::Print => self.print(running(machine)?, operand)?,
            Verb::Info => self.info(machine, operand)?,
            Verb::List => self.list(operand, here)?,
            Verb::Disassemble => self.disassemble(operand, here)?,
            Verb::Help => self.screen.say(command::help(operand)?),
            Verb::Quit => {
                self.leaving = Some(Leaving::Quit);
                return Ok(Then::Resume);
            }
        }
        Ok(Then::Prompt)
    }

    fn restart(&mut self, operand: &str, motion: Motion<'a>) -> Reply<Then> {
        if let Some(name) = operand.strip_prefix('<') {
            let name = name.trim();
            let input = (self.read_input)(Path::new(name))
                .map_err(|error| format!("cannot read `{}`: {error}", Escaped(name)))?;
            self.input = input.into();
        } else if !operand.is_empty() {
            return Err("a program takes no arguments; give it input with `< FILE`".to_owned());
        }

        self.leaving = Some(Leaving::Restart(motion));
        Ok(Then::Resume)
    }

    fn resume(&mut self, motion: Motion<'a>) -> Then {
        self.motion = motion;
        Then::Resume
    }

    fn step_by(&mut self, verb: Verb, count: usize, machine: &dyn Inspect) -> Then {
        let count = match verb {
            Verb::Step => self.enter_macros(machine, count),
            _ => count,
        };
        if count == 0 {
            return Then::Prompt;
        }

        let over_calls = matches!(verb, Verb::Next | Verb::NextInstruction);
        let granularity = match verb {
            Verb::StepInstruction | Verb::NextInstruction => Granularity::Instruction,
            _ => Granularity::Line,
        };

        // After `up`, a step over calls first lets the inner frames return.
        let frame = if over_calls { self.selected } else { 0 };
        self.resume(Motion::Step(Stepping {
            over_calls,
            granularity,
            count,
            from: self.step_origin(machine, frame),
        }))
    }

    fn finish(&mut self, machine: &dyn Inspect) -> Reply<Then> {
        let depth = machine.depth() - self.selected;
        if depth == 1 {
            let message = "the outermost frame has no caller to return to: use `continue`";
            return Err(message.to_owned());
        }

        let caller = machine.variables(self.selected + 1);
        Ok(self.resume(Motion::Finish { depth, caller }))
    }
}
