//! What the tracer and the debugger see of a stopped machine.

use super::loader::StepId;
use super::machine::Machine;
use super::memory::{Object, handle};
use crate::debug_info::{CodePlace, ItemKind};
use crate::diagnostic::plural;
use crate::formats::wibble::module::MAX_GLOBALS;
use crate::source::Excerpt;
use crate::vm::{Handle, Inspect, Variable};

impl Machine<'_, '_> {
    /// Where a frame starts, and its instruction in progress.
    fn frame(&self, frame: usize) -> (usize, StepId) {
        let caller = frame
            .checked_sub(1)
            .map(|out| self.callers[self.callers.len() - 1 - out]);
        caller.map_or((self.base, self.at), |caller| {
            (caller.base as usize, caller.call)
        })
    }

    /// Words have no type, so one that equals a live reference is shown as that.
    fn show(&self, word: i64) -> String {
        match handle(word).filter(|&handle| self.memory.heap.get(handle).is_some()) {
            Some(Handle(number)) => format!("@{number}"),
            None => word.to_string(),
        }
    }
}

impl Inspect for Machine<'_, '_> {
    fn depth(&self) -> usize {
        self.callers.len() + 1
    }

    fn place(&self, frame: usize) -> CodePlace {
        self.code.place(self.frame(frame).1)
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let (base, at) = self.frame(frame);
        let end = frame
            .checked_sub(1)
            .map_or(self.top, |callee| self.frame(callee).0);
        let step = self.code.step(at);
        let locals = usize::from(step.locals);
        let variable = |(slot, &word): (usize, &i64)| match slot.checked_sub(locals) {
            Some(depth) => Variable::new(format!("stack{depth}"), self.show(word)),
            None => Variable::new(format!("local{slot}"), self.show(word)),
        };
        let mut variables: Vec<_> = self.stack[base..end]
            .iter()
            .enumerate()
            .map(variable)
            .collect();
        for local in self
            .host
            .debug
            .function(step.function)
            .iter()
            .flat_map(|info| &info.locals)
        {
            if let Some(variable) = variables[..locals].get_mut(local.index as usize) {
                variable.name = local.name.to_string();
            }
        }
        variables
    }

    /// All 255 exist, so only those with a name, or up to the highest that code uses, are shown.
    fn globals(&self) -> Vec<Variable> {
        let shown = self.memory.globals[..MAX_GLOBALS]
            .iter()
            .enumerate()
            .filter_map(|(number, &word)| {
                match self.host.debug.name(ItemKind::Global.item(number)) {
                    Some(name) => Some(Variable::new(name, self.show(word))),
                    None => (number < self.code.globals)
                        .then(|| Variable::new(format!("g{number}"), self.show(word))),
                }
            });
        shown.collect()
    }

    fn object(&self, number: u64) -> Option<String> {
        Some(
            match self.memory.heap.get(Handle(u32::try_from(number).ok()?))? {
                Object::Slots(slots, _) => {
                    let values: Vec<_> = slots.iter().map(|&word| self.show(word)).collect();
                    format!(
                        "object of {} [{}]",
                        plural(slots.len(), "slot"),
                        values.join(", ")
                    )
                }
                Object::Bytes(bytes) => {
                    format!(
                        "array of {} \"{}\"",
                        plural(bytes.len(), "byte"),
                        Excerpt(bytes)
                    )
                }
            },
        )
    }
}
