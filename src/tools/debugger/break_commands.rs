//! The commands that set, change and list breakpoints and watchpoints.

use super::breakpoints::{Breakpoint, Lifetime, Trigger};
use super::command::{Reply, number};
use super::expression::Expression;
use super::session::{Session, running};
use super::watchpoint::{Subject, Watchpoint};
use crate::debug_info::{CodePlace, FunctionId};
use crate::diagnostic::plural;
use crate::vm::Inspect;

/// Which of the numbered things `info` lists.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Listing {
    All,
    Watchpoints,
}

/// Splits an operand at the word `if`, and reads the condition after it.
fn split_condition(operand: &str) -> Reply<(&str, Option<Expression>)> {
    for (start, word) in operand.match_indices("if") {
        let before = &operand[..start];
        let after = &operand[start + word.len()..];
        let starts_word = before.is_empty() || before.ends_with(char::is_whitespace);
        let ends_word = after.is_empty() || after.starts_with([' ', '\t', '(']);
        let is_quoted = before.matches('`').count() % 2 == 1;

        // By itself, the word is the name of a function, a label or a variable.
        if starts_word && ends_word && !is_quoted && operand != word {
            return Ok((before.trim(), Some(Expression::parse(after.trim())?)));
        }
    }
    Ok((operand, None))
}

/// Splits an operand into the number of a breakpoint and what follows it.
fn split_number(operand: &str) -> Reply<(usize, &str)> {
    if operand.is_empty() {
        return Err("name a breakpoint by its number".to_owned());
    }
    let split = operand.split_once(char::is_whitespace);
    let (digits, rest) = split.unwrap_or((operand, ""));
    Ok((number(digits)?, rest.trim()))
}

/// Says what a breakpoint will ignore.
fn describe_ignored(breakpoint: &Breakpoint) -> String {
    let name = format!("{} {}", breakpoint.noun(), breakpoint.number);
    match breakpoint.ignored_hits {
        0 => format!("{name} stops at its next hit."),
        count => format!("{name} ignores its next {}.", plural(count, "hit")),
    }
}

impl Session<'_, '_> {
    pub(super) fn add_breakpoint(
        &mut self,
        operand: &str,
        here: Option<CodePlace>,
        lifetime: Lifetime,
    ) -> Reply {
        let (place, condition) = split_condition(operand)?;
        let trigger = Trigger::Arrival {
            places: self.locate(place, here)?,
            line: self.as_line(place, here)?,
        };
        self.check_condition(condition.as_ref(), &trigger)?;

        let described = self.describe_trigger(&trigger);
        let number = self.breakpoints.add(trigger, lifetime, condition);
        self.screen.say(format!("Breakpoint {number}: {described}"));
        Ok(())
    }

    pub(super) fn add_watchpoint(&mut self, operand: &str, machine: Option<&dyn Inspect>) -> Reply {
        let (subject, condition) = split_condition(operand)?;
        let mut watchpoint = Watchpoint::pending(Subject::parse(subject)?)?;

        // An object's number means nothing outside its run.
        if machine.is_some() || matches!(watchpoint.subject, Subject::Object(_)) {
            let debug = &self.line_table.program.debug;
            watchpoint.bind(running(machine)?, self.selected, debug)?;
        } else {
            watchpoint.awaited = self.function_to_await(&watchpoint.subject)?;
        }

        let mut described = watchpoint.subject.to_string();
        if let Some(function) = watchpoint.awaited {
            described += &format!(" (in `{}`)", self.line_table.function_name(function));
        } else if machine.is_some() && !watchpoint.has_value() {
            described += " (it has no value yet)";
        }

        let trigger = Trigger::Change(watchpoint);
        self.check_condition(condition.as_ref(), &trigger)?;
        let number = self
            .breakpoints
            .add(trigger, Lifetime::UntilDeleted, condition);
        self.screen.say(format!("Watchpoint {number}: {described}"));
        Ok(())
    }

    /// Before a run, a name that is no global means a variable of the entry point. Returns that
    /// function if `subject` has such a name.
    fn function_to_await(&self, subject: &Subject) -> Reply<Option<FunctionId>> {
        let names = subject.names();
        if names.iter().all(|name| self.declared.may_be_global(name)) {
            return Ok(None);
        }
        self.declared.check(names, &self.all_functions())?;

        let entry = self.entry().map(|place| place.function);
        if self.declared.check(names, entry.as_slice()).is_err() {
            return Err(format!("to watch `{subject}`, first stop in its function"));
        }
        Ok(entry)
    }

    /// Fails if a name in `condition` can have no value wherever `trigger` acts.
    fn check_condition(&self, condition: Option<&Expression>, trigger: &Trigger) -> Reply {
        let Some(condition) = condition else {
            return Ok(());
        };

        let mut functions = match trigger {
            Trigger::Arrival { places, .. } => places.iter().map(|place| place.function).collect(),
            Trigger::Change(_) => self.all_functions(),
        };
        functions.dedup();
        self.declared.check(&condition.names, &functions)
    }

    /// Obeys `condition N [EXPRESSION]`.
    pub(super) fn set_condition(&mut self, operand: &str) -> Reply {
        let (number, text) = split_number(operand)?;
        let condition = match text {
            "" => None,
            _ => Some(Expression::parse(text)?),
        };
        if let Some(breakpoint) = self.breakpoints.get(number) {
            self.check_condition(condition.as_ref(), &breakpoint.trigger)?;
        }

        let breakpoint = self.breakpoints.numbered(number)?;
        let noun = breakpoint.noun();
        self.screen.say(match &condition {
            Some(condition) => format!("{noun} {number} stops only if {condition}."),
            None => format!("{noun} {number} has no condition."),
        });
        breakpoint.condition = condition;
        Ok(())
    }

    /// Obeys `ignore N COUNT`.
    pub(super) fn ignore(&mut self, operand: &str) -> Reply {
        let (chosen, count) = split_number(operand)?;
        let breakpoint = self.breakpoints.numbered(chosen)?;
        if count.is_empty() {
            return Err(format!("say how many hits, as in `ignore {chosen} 3`"));
        }

        breakpoint.ignored_hits = number(count)?;
        self.screen.say(describe_ignored(breakpoint));
        Ok(())
    }

    /// For `continue N`, makes whatever the program is stopped for wait until its Nth hit from now.
    pub(super) fn ignore_current(&mut self, count: usize) {
        let mut is_at_breakpoint = false;
        for breakpoint in self.breakpoints.current() {
            breakpoint.ignored_hits = count.saturating_sub(1);
            self.screen.say(describe_ignored(breakpoint));
            is_at_breakpoint = true;
        }

        if !is_at_breakpoint {
            self.screen
                .say("The program is at no breakpoint, so the count has no effect.");
        }
    }

    pub(super) fn delete(&mut self, operand: &str) -> Reply {
        let numbers = self.chosen_breakpoints(operand)?;
        self.breakpoints.remove(&numbers);
        Ok(())
    }

    pub(super) fn set_enabled(&mut self, operand: &str, is_enabled: bool) -> Reply {
        for number in self.chosen_breakpoints(operand)? {
            self.breakpoints.numbered(number)?.is_enabled = is_enabled;
        }
        Ok(())
    }

    /// Reads numbers and ranges such as `2-4`. With none, all are meant. If one is wrong, the
    /// command acts on none.
    fn chosen_breakpoints(&mut self, operand: &str) -> Reply<Vec<usize>> {
        let existing = self.breakpoints.list().iter();
        let existing: Vec<usize> = existing.map(|known| known.number).collect();
        if operand.is_empty() {
            return Ok(existing);
        }

        let mut chosen = Vec::new();
        for word in operand.split_whitespace() {
            let (first, last) = word.split_once('-').unwrap_or((word, word));
            let range = number(first)?..=number(last)?;
            if !existing.iter().any(|known| range.contains(known)) {
                return Err(format!("there is no breakpoint {word}"));
            }
            chosen.extend(existing.iter().filter(|known| range.contains(known)));
        }
        Ok(chosen)
    }

    fn describe_trigger(&self, trigger: &Trigger) -> String {
        match trigger {
            Trigger::Arrival { places, line } => self.describe_all(places, line.as_ref()),
            Trigger::Change(watchpoint) => format!("watch {}", watchpoint.subject),
        }
    }

    pub(super) fn show_breakpoints(&self, listing: Listing) {
        let mut shown: Vec<&Breakpoint> = self.breakpoints.list().iter().collect();
        if listing == Listing::Watchpoints {
            shown.retain(|breakpoint| breakpoint.is_watchpoint());
        }

        if shown.is_empty() {
            self.screen.say(match listing {
                Listing::All => "No breakpoints.",
                Listing::Watchpoints => "No watchpoints.",
            });
        }
        for breakpoint in shown {
            self.show_breakpoint(breakpoint);
        }
    }

    fn show_breakpoint(&self, breakpoint: &Breakpoint) {
        let mut described = self.describe_trigger(&breakpoint.trigger);
        if let Some(condition) = &breakpoint.condition {
            described += &format!(" if {condition}");
        }

        let mut state = match breakpoint.lifetime {
            Lifetime::OneHit => "once".to_owned(),
            Lifetime::UntilDeleted => format!("hit {}", plural(breakpoint.hits, "time")),
        };
        if breakpoint.ignored_hits > 0 {
            state += &format!(", ignores the next {}", breakpoint.ignored_hits);
        }
        if !breakpoint.is_enabled {
            state += ", disabled";
        }

        let number = breakpoint.number;
        self.screen
            .say(format!("{number:<3} {described} ({state})"));
    }
}
