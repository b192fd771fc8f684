//! Reading commands and obeying them.

use std::io;
use std::path::Path;
use std::rc::Rc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::PROMPT;
use super::breakpoints::Breakpoints;
use super::command::{self, Reply, Verb, number, number_or};
use super::instructions::Instructions;
use super::list::Listed;
use super::motion::{Leaving, Motion, Stepping};
use super::screen::Screen;
use super::sources::Sources;
use crate::source::Escaped;
use crate::tools::watch::Atlas;
use crate::vm::Inspect;

pub(super) struct Session<'a, 's> {
    pub atlas: Atlas<'a>,
    pub sources: Sources<'a>,
    pub instructions: Instructions<'a>,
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
    pub motion: Motion,
    /// Whether the user has had a prompt since the instruction in progress came up.
    pub stopped_here: bool,
    pub leaving: Option<Leaving>,
}

/// What comes after a command.
#[derive(PartialEq)]
enum Then {
    Prompt,
    Resume,
}

pub(super) fn running(machine: Option<&dyn Inspect>) -> Reply<&dyn Inspect> {
    machine.ok_or_else(|| "the program is not running: use `run` or `start`".to_owned())
}

impl Session<'_, '_> {
    /// Obeys commands until one sets `motion` or `leaving`.
    pub(super) fn prompt(&mut self, machine: Option<&dyn Inspect>) {
        self.selected = 0;
        loop {
            self.screen.fresh_line();
            let line = if self.screen.has_failed() {
                None
            } else {
                (self.read_command)()
            };
            let Some(line) = line else {
                self.leaving = Some(Leaving::Quit);
                return;
            };
            let line = match line.trim() {
                comment if comment.starts_with('#') => continue,
                "" if self.repeated.is_empty() => continue,
                "" => self.repeated.clone(),
                line => line.to_owned(),
            };
            if self.echo {
                self.screen
                    .say(format_args!("{PROMPT}{}", Escaped(line.replace('\t', " "))));
            }
            self.interrupt.store(false, Ordering::Relaxed);
            match self.obey(&line, machine) {
                Ok(Then::Resume) => return,
                Ok(Then::Prompt) => {}
                Err(message) => self.screen.complain(&message),
            }
        }
    }

    fn obey(&mut self, line: &str, machine: Option<&dyn Inspect>) -> Reply<Then> {
        self.repeated.clear();
        let word_end = line
            .find(|c: char| c.is_whitespace() || c == '<')
            .filter(|&end| end > 0);
        let (word, operand) = line.split_at(word_end.unwrap_or(line.len()));
        let (verb, operand) = (Verb::named(word)?, operand.trim());
        verb.check_operand(operand)?;
        if verb.repeats() {
            let goes_on = matches!(verb, Verb::List | Verb::Disassemble);
            self.repeated = if goes_on { word } else { line }.to_owned();
        }
        let here = machine.map(|machine| machine.place(self.selected));
        match verb {
            Verb::Break | Verb::BreakOnce => {
                let places = self.locate(operand, here)?;
                let described = self.describe_all(&places);
                let number = self.breakpoints.add(places, verb == Verb::BreakOnce);
                self.screen
                    .say(format_args!("Breakpoint {number}: {described}"));
            }
            Verb::Delete => self.delete(operand)?,
            Verb::Run => return self.restart(operand, Motion::Continue),
            Verb::Start => return self.restart(operand, Motion::Start),
            Verb::Continue => return running(machine).map(|_| self.resume(Motion::Continue)),
            Verb::Step | Verb::Next | Verb::StepInstruction | Verb::NextInstruction => {
                return self.step_by(verb, number_or(operand, 1)?, running(machine)?);
            }
            Verb::Finish => return self.finish(running(machine)?),
            Verb::Backtrace => self.backtrace(running(machine)?, operand)?,
            Verb::Frame => self.select(running(machine)?, number_or(operand, self.selected)?)?,
            Verb::Up => {
                let frame = self.selected.saturating_add(number_or(operand, 1)?);
                self.select(running(machine)?, frame)?;
            }
            Verb::Down => {
                let (machine, frame) = (
                    running(machine)?,
                    self.selected.checked_sub(number_or(operand, 1)?),
                );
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

    fn delete(&mut self, operand: &str) -> Reply {
        let numbers: Vec<_> = operand
            .split_whitespace()
            .map(number)
            .collect::<Reply<_>>()?;
        let exists = |number| {
            self.breakpoints
                .list()
                .iter()
                .any(|point| point.number == number)
        };
        if let Some(missing) = numbers.iter().find(|&&number| !exists(number)) {
            return Err(format!("there is no breakpoint {missing}"));
        }
        self.breakpoints
            .remove(|point| numbers.is_empty() || numbers.contains(&point.number));
        Ok(())
    }

    fn restart(&mut self, operand: &str, motion: Motion) -> Reply<Then> {
        if !operand.is_empty() {
            let name = operand.strip_prefix('<').map(str::trim);
            let name = name.ok_or("a program takes no arguments; give it input with `< FILE`")?;
            let unreadable = |error| format!("cannot read `{}`: {error}", Escaped(name));
            self.input = (self.read_input)(Path::new(name))
                .map_err(unreadable)?
                .into();
        }
        self.leaving = Some(Leaving::Restart(motion));
        Ok(Then::Resume)
    }

    fn resume(&mut self, motion: Motion) -> Then {
        self.motion = motion;
        Then::Resume
    }

    fn step_by(&mut self, verb: Verb, count: usize, machine: &dyn Inspect) -> Reply<Then> {
        if count == 0 {
            return Ok(Then::Prompt);
        }
        let over_calls = matches!(verb, Verb::Next | Verb::NextInstruction);
        let by_instruction = matches!(verb, Verb::StepInstruction | Verb::NextInstruction);
        let from = self.foothold(machine, if over_calls { self.selected } else { 0 });
        Ok(self.resume(Motion::Step(Stepping {
            over_calls,
            by_instruction,
            count,
            from,
        })))
    }

    fn finish(&mut self, machine: &dyn Inspect) -> Reply<Then> {
        let depth = machine.depth() - self.selected;
        if depth == 1 {
            return Err(
                "the outermost frame has no caller to return to: use `continue`".to_owned(),
            );
        }
        Ok(self.resume(Motion::Finish {
            depth,
            caller: machine.variables(self.selected + 1),
        }))
    }
}
