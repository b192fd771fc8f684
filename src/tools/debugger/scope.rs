//! Finds the variable that the user means by a name.

use std::cell::OnceCell;

use super::command::{Reply, unknown};
use crate::source::Ident;
use crate::syntax::PRIVATE_MARK;
use crate::vm::{Inspect, ShownValue, Variable, VariableKind};

/// The variables in sight from one frame.
pub(super) struct Scope<'a> {
    machine: &'a dyn Inspect,
    frame: Vec<Variable>,
    /// There may be many, and most conditions name none.
    globals: OnceCell<Vec<Variable>>,
}

impl<'a> Scope<'a> {
    /// Looks at `frame`, counting from the innermost.
    pub(super) fn new(machine: &'a dyn Inspect, frame: usize) -> Self {
        Scope {
            machine,
            frame: machine.variables(frame),
            globals: OnceCell::new(),
        }
    }

    fn globals(&self) -> &[Variable] {
        self.globals.get_or_init(|| self.machine.globals())
    }

    /// An exact name wins over a looser one, and then the frame over the globals.
    pub(super) fn find(&self, name: &str) -> Option<&Variable> {
        let is_exact = |variable: &&Variable| variable.name == name;
        let in_frame = self.frame.iter().find(is_exact);
        in_frame
            .or_else(|| self.globals().iter().find(is_exact))
            .or_else(|| find_variable(name, &self.frame))
            .or_else(|| find_variable(name, self.globals()))
    }

    pub(super) fn value(&self, name: &str) -> Reply<ShownValue> {
        match self.find(name) {
            Some(variable) => Ok(variable.value.clone()),
            None => Err(self.missing(name)),
        }
    }

    /// Says that nothing in sight has this name.
    pub(super) fn missing(&self, name: &str) -> String {
        if let Some((owner, _)) = name.split_once('.')
            && let Some(variable) = self.find(owner)
            && variable.value.pointee.number().is_some()
        {
            let command = format!("print *{owner}");
            return format!(
                "a field cannot be named; {} shows the whole object",
                Ident::ticked(command.as_bytes())
            );
        }

        let in_sight = self.frame.iter().chain(self.globals());
        unknown("value", name, in_sight.map(|known| &known.name))
    }
}

/// Finds a variable by its name. As in gdb it may have a `$`, and a register may be in upper case.
pub(super) fn find_variable<'a>(text: &str, variables: &'a [Variable]) -> Option<&'a Variable> {
    let bare = text.strip_prefix('$').unwrap_or(text);
    let named = |name| variables.iter().find(|variable| variable.name == name);
    let is_that_register = |variable: &&Variable| {
        variable.kind == VariableKind::Register && variable.name.eq_ignore_ascii_case(bare)
    };

    named(text)
        .or_else(|| named(bare))
        .or_else(|| variables.iter().find(is_that_register))
        .or_else(|| find_private(bare, variables))
}

/// Finds a private variable by its name without the suffix, unless several expansions have one.
fn find_private<'a>(name: &str, variables: &'a [Variable]) -> Option<&'a Variable> {
    let mut namesakes = variables.iter().filter(|variable| {
        let parts = variable.name.trim_matches('`').split_once(PRIVATE_MARK);
        parts.is_some_and(|(stem, _)| stem == name)
    });
    let first = namesakes.next()?;
    namesakes.next().is_none().then_some(first)
}
