//! Looking at frames and values.

use super::command::{Reply, choose, number, number_or, unknown};
use super::session::{Session, running};
use crate::debug_info::CodePlace;
use crate::diagnostic::plural;
use crate::source::Excerpt;
use crate::tools::watch::object_number;
use crate::vm::{Inspect, Variable};

/// A plain `backtrace` shows this many frames at each end of a deeper stack.
const BACKTRACE_ENDS: usize = 20;

/// The sorts of variable. A frame's are told apart by their names.
#[derive(Clone, Copy, PartialEq)]
enum Group {
    Registers,
    Locals,
    Stack,
    Globals,
}

impl Group {
    const ALL: [(&'static str, Group); 4] = [
        ("registers", Group::Registers),
        ("locals", Group::Locals),
        ("stack", Group::Stack),
        ("globals", Group::Globals),
    ];

    fn of(variable: &Variable) -> Group {
        match variable.name.trim_end_matches(|c: char| c.is_ascii_digit()) {
            stem if stem.len() == variable.name.len() => Group::Locals,
            "r" => Group::Registers,
            "stack" => Group::Stack,
            _ => Group::Locals,
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Topic {
    Breakpoints,
    Functions,
    Frame,
    Calls,
    Values(Group),
}

const TOPICS: &[(&str, Topic)] = &[
    ("breakpoints", Topic::Breakpoints),
    ("functions", Topic::Functions),
    ("frame", Topic::Frame),
    ("stack", Topic::Calls),
    ("registers", Topic::Values(Group::Registers)),
    ("locals", Topic::Values(Group::Locals)),
    ("args", Topic::Values(Group::Locals)),
    ("globals", Topic::Values(Group::Globals)),
];

impl Session<'_, '_> {
    /// `main+12 at hello.s:14`
    pub(super) fn describe(&self, place: CodePlace) -> String {
        let line = self.atlas.line(place).map(|line| format!(" at {line}"));
        self.atlas.label(place) + &line.unwrap_or_default()
    }

    fn show_frame(&self, machine: &dyn Inspect, frame: usize) {
        self.screen.say(format_args!(
            "#{frame:<2} {}",
            self.describe(machine.place(frame))
        ));
    }

    pub(super) fn backtrace(&self, machine: &dyn Inspect, count: &str) -> Reply {
        let depth = machine.depth();
        let inner = number_or(count, BACKTRACE_ENDS)?.min(depth);
        let outer = if count.is_empty() {
            BACKTRACE_ENDS.min(depth - inner)
        } else {
            0
        };
        (0..inner).for_each(|frame| self.show_frame(machine, frame));
        if inner + outer < depth {
            self.screen
                .say(format_args!("... {} more", depth - inner - outer));
        }
        (depth - outer..depth).for_each(|frame| self.show_frame(machine, frame));
        Ok(())
    }

    pub(super) fn select(&mut self, machine: &dyn Inspect, frame: usize) -> Reply {
        if frame >= machine.depth() {
            return Err(format!("the outermost frame is #{}", machine.depth() - 1));
        }
        self.selected = frame;
        self.show_frame(machine, frame);
        self.show_line(machine.place(frame), true);
        Ok(())
    }

    pub(super) fn print(&self, machine: &dyn Inspect, text: &str) -> Reply {
        let frame = machine.variables(self.selected);
        if text.is_empty() {
            self.show_values(&frame, "The frame holds no values.");
            return Ok(());
        }
        let all: Vec<_> = frame.into_iter().chain(machine.globals()).collect();
        let find = |text: &str| {
            let bare = text.strip_prefix('$').unwrap_or(text);
            let is_register = |variable: &&Variable| {
                Group::of(variable) == Group::Registers && variable.name.eq_ignore_ascii_case(bare)
            };
            let named = |name| all.iter().find(|variable| variable.name == name);
            named(text)
                .or_else(|| named(bare))
                .or_else(|| all.iter().find(is_register))
        };
        let missing = |text| unknown("value", text, all.iter().map(|variable| &variable.name));
        if let Some(variable) = find(text) {
            self.show_values(std::slice::from_ref(variable), "");
            let object = object_number(&variable.value).filter(|_| variable.value.starts_with('@'));
            object.map_or(Ok(()), |object| self.show_object(machine, object))
        } else if let Some(&(_, group)) = Group::ALL.iter().find(|(name, _)| *name == text) {
            self.show_group(machine, group);
            Ok(())
        } else if let Some(digits) = text.strip_prefix('@') {
            self.show_object(machine, number(digits)? as u64)
        } else if let Some(name) = text.strip_prefix('*').map(str::trim) {
            let Variable { name, value } = find(name).ok_or_else(|| missing(name))?;
            let no_object = || format!("`{}` is {value}, which is no heap object", Excerpt(name));
            self.show_object(machine, object_number(value).ok_or_else(no_object)?)
        } else {
            Err(missing(text))
        }
    }

    fn show_object(&self, machine: &dyn Inspect, number: u64) -> Reply {
        let missing = || format!("there is no heap object @{number}");
        self.screen.say(format_args!(
            "@{number} = {}",
            machine.object(number).ok_or_else(missing)?
        ));
        Ok(())
    }

    fn show_group(&self, machine: &dyn Inspect, group: Group) {
        let mut values = match group {
            Group::Globals => machine.globals(),
            _ => machine.variables(self.selected),
        };
        values.retain(|variable| group == Group::Globals || Group::of(variable) == group);
        let if_none = match group {
            Group::Registers => "No registers.",
            Group::Locals => "No locals.",
            Group::Stack => "The stack is empty.",
            Group::Globals => "No globals.",
        };
        self.show_values(&values, if_none);
    }

    fn show_values(&self, values: &[Variable], if_none: &str) {
        for Variable { name, value } in values {
            self.screen.say(format_args!("{name} = {value}"));
        }
        if values.is_empty() {
            self.screen.say(if_none);
        }
    }

    pub(super) fn info(&mut self, machine: Option<&dyn Inspect>, topic: &str) -> Reply {
        match choose("topic", topic, TOPICS)? {
            Topic::Breakpoints => self.show_breakpoints(),
            Topic::Functions => self.show_functions(),
            Topic::Frame => {
                self.select(running(machine)?, self.selected)?;
                self.print(running(machine)?, "")?;
            }
            Topic::Calls => self.backtrace(running(machine)?, "")?,
            Topic::Values(group) => self.show_group(running(machine)?, group),
        }
        Ok(())
    }

    /// The first of `places`, and how many others there are.
    pub(super) fn describe_all(&self, places: &[CodePlace]) -> String {
        let others = places.len() - 1;
        let more = (others > 0).then(|| format!(", and {}", plural(others, "other place")));
        self.describe(places[0]) + &more.unwrap_or_default()
    }

    fn show_breakpoints(&self) {
        for breakpoint in self.breakpoints.list() {
            let hits = match breakpoint.once {
                true => "once".to_owned(),
                false => format!("hit {}", plural(breakpoint.hits, "time")),
            };
            let places = self.describe_all(&breakpoint.places);
            self.screen
                .say(format_args!("{:<3} {places} ({hits})", breakpoint.number));
        }
        if self.breakpoints.list().is_empty() {
            self.screen.say("No breakpoints.");
        }
    }

    fn show_functions(&self) {
        for (&function, (_, code)) in &self.atlas.functions {
            let line = self
                .atlas
                .line(function.at(0))
                .map(|line| format!(" at {line}"));
            let (name, size) = (self.atlas.function(function), plural(code.len(), "byte"));
            self.screen.say(format_args!(
                "#{:<3} {name}, {size}{}",
                function.0,
                line.unwrap_or_default()
            ));
        }
    }
}
