//! What the tracer and the debugger see of a stopped machine.

use std::borrow::Cow;

use super::load::{Action, InstructionId};
use super::machine::Machine;
use super::memory::{Object, handle_of};
use crate::debug_info::{CodePlace, ItemKind};
use crate::diagnostic::plural;
use crate::formats::wibble::module::MAX_GLOBALS;
use crate::source::Excerpt;
use crate::vm::{Handle, Inspect, NumberType, ShownValue, SlotNames, Variable, VariableKind};

impl Inspect for Machine<'_, '_> {
    fn depth(&self) -> usize {
        self.callers.len() + 1
    }

    fn place(&self, frame: usize) -> CodePlace {
        self.code.place(self.frame(frame).at)
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        // A waiting frame ends where that of its callee starts.
        let Frame { base, at } = self.frame(frame);
        let end = match frame {
            0 => self.top,
            _ => self.frame(frame - 1).base,
        };

        let instruction = self.code.instruction(at);
        let (locals, stack) = self.stack[base..end].split_at(instruction.locals.into());
        let named = self.host.debug.locals(instruction.function);
        let local_names = SlotNames::locals("local").with_source_names(locals.len(), named);

        local_names
            .variables(self.show_all(locals))
            .chain(SlotNames::stack().variables(self.show_all(stack)))
            .collect()
    }

    /// A function does not state its arguments, so its source or its call must.
    fn argument_count(&self, frame: usize) -> Option<usize> {
        let function = self.place(frame).function;
        let named = self.host.debug.named_arguments(function);
        if frame == self.callers.len() {
            return Some(named);
        }

        match self.code.instruction(self.frame(frame + 1).at).action {
            Action::Call(Some(passed)) => Some(named.max(passed.into())),
            _ if self.host.debug.locals(function).is_empty() => None,
            _ => Some(named),
        }
    }

    /// All 255 exist, so only those with a name, or up to the highest that code uses, are shown.
    fn globals(&self) -> Vec<Variable> {
        let mut shown = Vec::new();
        for (number, &word) in self.memory.globals[..MAX_GLOBALS].iter().enumerate() {
            if let Some(name) = self.host.debug.name(ItemKind::Global.item(number)) {
                shown.push(Variable::new(VariableKind::Global, name, self.show(word)));
            } else if number < self.code.global_count {
                let name = format!("g{number}");
                shown.push(Variable::new(VariableKind::Global, name, self.show(word)));
            }
        }
        shown
    }

    fn hidden_part(&self, number: u64) -> Option<Cow<'_, [u8]>> {
        match self.memory.heap.get(Handle(u32::try_from(number).ok()?))? {
            Object::Small { .. } | Object::Large { .. } => None,
            Object::Bytes(bytes) => Some(Cow::Borrowed(bytes)),
        }
    }

    fn object(&self, number: u64) -> Option<String> {
        let handle = Handle(u32::try_from(number).ok()?);
        Some(match self.memory.heap.get(handle)? {
            // An object has at most 64 slots, so all are shown.
            object @ (Object::Small { .. } | Object::Large { .. }) => {
                let words = object.slots();
                let size = plural(words.len(), "slot");
                let slots: Vec<_> = self.show_all(words).map(|slot| slot.text).collect();
                format!("object of {size} [{}]", slots.join(", "))
            }
            Object::Bytes(bytes) => {
                let size = plural(bytes.len(), "byte");
                format!("array of {size} \"{}\"", Excerpt(bytes))
            }
        })
    }
}

/// Where a frame starts, and its instruction in progress.
struct Frame {
    base: usize,
    at: InstructionId,
}

impl Machine<'_, '_> {
    /// The frame that is `depth` calls out from the innermost.
    fn frame(&self, depth: usize) -> Frame {
        if depth == 0 {
            return Frame {
                base: self.base,
                at: self.at,
            };
        }

        let caller = self.callers[self.callers.len() - depth];
        Frame {
            base: caller.base as usize,
            at: caller.call,
        }
    }

    /// Words have no type, so one that equals a live reference is shown as that.
    fn show(&self, word: i64) -> ShownValue {
        match handle_of(word) {
            Some(handle) if self.memory.heap.get(handle).is_some() => {
                ShownValue::reference(format!("@{}", handle.0), handle.0)
            }
            _ => ShownValue::number(word.to_string(), NumberType::I64, word as u64),
        }
    }

    fn show_all(&self, words: &[i64]) -> impl Iterator<Item = ShownValue> {
        words.iter().map(|&word| self.show(word))
    }
}
