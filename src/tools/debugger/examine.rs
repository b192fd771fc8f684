//! Looking at frames and values.

use super::break_commands::Listing;
use super::command::{Reply, choose, number, number_or};
use super::expression::Expression;
use super::macros::Position;
use super::motion::Granularity;
use super::scope::Scope;
use super::session::{Session, running};
use crate::debug_info::CodePlace;
use crate::diagnostic::plural;
use crate::source::Excerpt;
use crate::tools::watch::SourceLine;
use crate::vm::{Inspect, Pointee, Variable, VariableKind};

/// A plain `backtrace` shows this many frames at each end of a deeper stack.
const BACKTRACE_ENDS: usize = 20;

/// The words with which `print` shows all variables of one kind.
const GROUPS: [(&str, VariableKind); 4] = [
    ("registers", VariableKind::Register),
    ("locals", VariableKind::Local),
    ("stack", VariableKind::Stack),
    ("globals", VariableKind::Global),
];

/// What `info` can show.
#[derive(Clone, Copy, PartialEq)]
enum Topic {
    Breakpoints(Listing),
    Functions,
    Frame,
    Calls,
    Arguments,
    Values(VariableKind),
}

const TOPICS: &[(&str, Topic)] = &[
    ("breakpoints", Topic::Breakpoints(Listing::All)),
    ("watchpoints", Topic::Breakpoints(Listing::Watchpoints)),
    ("functions", Topic::Functions),
    ("frame", Topic::Frame),
    ("stack", Topic::Calls),
    ("registers", Topic::Values(VariableKind::Register)),
    ("locals", Topic::Values(VariableKind::Local)),
    ("args", Topic::Arguments),
    ("globals", Topic::Values(VariableKind::Global)),
];

impl Session<'_, '_> {
    /// Describes a place as `main+12 at hello.s:14`.
    pub(super) fn describe(&self, position: Position) -> String {
        self.line_table.label(position.place) + &self.line_suffix(position)
    }

    /// Returns ` at hello.s:14`, or nothing if the place has no line.
    fn line_suffix(&self, position: Position) -> String {
        match self.line_at(position) {
            Some(line) => format!(" at {line}"),
            None => String::new(),
        }
    }

    /// Describes the first of `places` as seen from `line`, and says how many others there are.
    pub(super) fn describe_all(&self, places: &[CodePlace], line: Option<&SourceLine>) -> String {
        let first = self.describe(self.seen_from(places[0], line));
        match places.len() - 1 {
            0 => first,
            others => format!("{first}, and {}", plural(others, "other place")),
        }
    }

    fn show_frame(&self, machine: &dyn Inspect, frame: usize) {
        let place = machine.place(frame);
        let described = self.describe(self.innermost(place));
        self.screen.say(format_args!("#{frame:<2} {described}"));
        self.show_macro_uses(place);
    }

    /// Shows the innermost `count` frames, or both ends of the stack if `count` is empty.
    pub(super) fn backtrace(&self, machine: &dyn Inspect, count: &str) -> Reply {
        let depth = machine.depth();
        let inner = number_or(count, BACKTRACE_ENDS)?.min(depth);
        let outer = if count.is_empty() {
            BACKTRACE_ENDS.min(depth - inner)
        } else {
            0
        };
        let left_out = depth - inner - outer;

        for frame in 0..inner {
            self.show_frame(machine, frame);
        }
        if left_out > 0 {
            self.screen.say(format_args!("... {left_out} more"));
        }
        for frame in depth - outer..depth {
            self.show_frame(machine, frame);
        }
        Ok(())
    }

    /// Makes `frame` the one that commands look at, and shows it.
    pub(super) fn select(&mut self, machine: &dyn Inspect, frame: usize) -> Reply {
        if frame >= machine.depth() {
            return Err(format!("the outermost frame is #{}", machine.depth() - 1));
        }

        self.selected = frame;
        self.show_frame(machine, frame);
        self.show_line(
            self.innermost(machine.place(frame)),
            Granularity::Instruction,
        );
        Ok(())
    }

    /// Shows the value that `text` names, or the whole selected frame if it is empty.
    pub(super) fn print(&self, machine: &dyn Inspect, text: &str) -> Reply {
        if text.is_empty() {
            let frame = machine.variables(self.selected);
            self.show_values(&frame, "The frame holds no values.");
            return Ok(());
        }

        // Variables come first, so that one called `stack` or `@1` can still be shown.
        let scope = Scope::new(machine, self.selected);
        if let Some(variable) = scope.find(text) {
            self.show_value(variable);
            // A plain number may be no handle at all, so it is followed only after `*`.
            if let Pointee::Certain(object) = variable.value.pointee {
                self.show_object(machine, object)?;
            }
            return Ok(());
        }

        if let Some(&(_, group)) = GROUPS.iter().find(|(name, _)| *name == text) {
            self.show_group(machine, group);
            return Ok(());
        }
        if let Some(digits) = text.strip_prefix('@') {
            return self.show_object(machine, number(digits)? as u64);
        }
        if let Some(name) = text.strip_prefix('*') {
            return self.show_pointee(machine, name.trim(), &scope);
        }

        let expression = Expression::parse(text)?;
        let value = expression.show(&|name| scope.value(name))?;
        self.screen.say(format_args!("{expression} = {value}"));
        Ok(())
    }

    fn show_pointee(&self, machine: &dyn Inspect, name: &str, scope: &Scope) -> Reply {
        let pointer = scope.find(name).ok_or_else(|| scope.missing(name))?;
        match pointer.value.pointee.number() {
            Some(object) if machine.object(object).is_some() => self.show_object(machine, object),
            _ => {
                let name = Excerpt(&pointer.name);
                let value = &pointer.value;
                Err(format!("`{name}` is {value}, which is no heap object"))
            }
        }
    }

    fn show_object(&self, machine: &dyn Inspect, number: u64) -> Reply {
        let Some(contents) = machine.object(number) else {
            return Err(format!("there is no heap object @{number}"));
        };
        self.screen.say(format_args!("@{number} = {contents}"));
        Ok(())
    }

    fn show_group(&self, machine: &dyn Inspect, group: VariableKind) {
        let values = if group == VariableKind::Global {
            machine.globals()
        } else {
            let mut frame = machine.variables(self.selected);
            frame.retain(|variable| variable.kind == group);
            frame
        };

        let if_none = match group {
            VariableKind::Register => "No registers.",
            VariableKind::Local => "No locals.",
            VariableKind::Stack => "The stack is empty.",
            VariableKind::Global => "No globals.",
        };
        self.show_values(&values, if_none);
    }

    fn show_values(&self, values: &[Variable], if_none: &str) {
        if values.is_empty() {
            self.screen.say(if_none);
        }
        for variable in values {
            self.show_value(variable);
        }
    }

    fn show_value(&self, variable: &Variable) {
        let Variable { name, value, .. } = variable;
        self.screen.say(format_args!("{name} = {value}"));
    }

    pub(super) fn info(&mut self, machine: Option<&dyn Inspect>, topic: &str) -> Reply {
        match choose("topic", topic, TOPICS)? {
            Topic::Breakpoints(listing) => self.show_breakpoints(listing),
            Topic::Functions => self.show_functions(),
            Topic::Frame => {
                let machine = running(machine)?;
                self.select(machine, self.selected)?;
                self.print(machine, "")?;
            }
            Topic::Calls => self.backtrace(running(machine)?, "")?,
            Topic::Arguments => self.show_arguments(running(machine)?)?,
            Topic::Values(group) => self.show_group(running(machine)?, group),
        }
        Ok(())
    }

    fn show_arguments(&self, machine: &dyn Inspect) -> Reply {
        let Some(count) = machine.argument_count(self.selected) else {
            let message = "the program does not say which locals are arguments: use `info locals`";
            return Err(message.to_owned());
        };

        let mut arguments = machine.variables(self.selected);
        arguments.truncate(count);
        self.show_values(&arguments, "No arguments.");
        Ok(())
    }

    fn show_functions(&self) {
        for (&id, function) in &self.line_table.functions {
            let name = self.line_table.function_name(id);
            let size = plural(function.code.len(), "byte");
            let line = self.line_suffix(self.outermost(id.at(0)));
            self.screen
                .say(format!("#{:<3} {name}, {size}{line}", id.0));
        }
    }
}
