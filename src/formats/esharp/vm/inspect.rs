//! What the tracer and the debugger see of a stopped machine.

use super::machine::{Frame, Machine};
use super::value::{Value, number_text};
use crate::debug_info::CodePlace;
use crate::formats::esharp::print::Describer;
use crate::source::Excerpt;
use crate::vm::{Inspect, SlotNames, Variable};

impl Inspect for Machine<'_, '_> {
    fn depth(&self) -> usize {
        self.frame_count()
    }

    fn place(&self, frame: usize) -> CodePlace {
        let frame = self.frame(frame);
        frame.function.at(self.fetch(frame).position as usize)
    }

    fn variables(&self, depth: usize) -> Vec<Variable> {
        // A frame's values end where those of its callee start.
        let frame = self.frame(depth);
        let callee = depth.checked_sub(1).map(|depth| self.frame(depth));
        let locals_end = callee.map_or(self.locals.len(), |callee| callee.locals_start);
        let stack_end = callee.map_or(self.stack.len(), |callee| callee.stack_start);

        let show = |&value: &Value| self.describe_value(value);
        let locals = self.locals[frame.locals_start..locals_end].iter().map(show);
        let stack = self.stack[frame.stack_start..stack_end].iter().map(show);

        let source_names = self.host.debug.locals(frame.function);
        SlotNames::from_source("local", locals.len(), source_names)
            .variables(locals)
            .chain(SlotNames::numbered("stack").variables(stack))
            .collect()
    }

    /// No instruction touches a global, so none ever holds a value.
    fn globals(&self) -> Vec<Variable> {
        Vec::new()
    }

    /// An array or an object goes by the number of its constant.
    fn object(&self, number: u64) -> Option<String> {
        let constant = self.module.constants.get(usize::try_from(number).ok()?)?;
        Some(Describer::new(self.module).constant(constant))
    }
}

impl Machine<'_, '_> {
    /// The frame that is `depth` calls out from the innermost.
    fn frame(&self, depth: usize) -> Frame {
        match depth {
            0 => self.current,
            _ => self.callers[self.callers.len() - depth],
        }
    }

    fn describe_value(&self, value: Value) -> String {
        match value {
            Value::Number(number, bits) => {
                format!("{}: {}", number_text(number, bits), number.name())
            }
            Value::Constant(index, ty) => {
                if let Some(text) = self.module.text(index) {
                    return format!("@{index} \"{}\"", Excerpt(text));
                }
                let ty = Describer::new(self.module).ty(self.program.types.get(ty).view());
                format!("@{index} {}", Excerpt(ty))
            }
        }
    }
}
