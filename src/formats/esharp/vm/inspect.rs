//! What the tracer and the debugger see of a stopped machine.

use super::machine::{Frame, Machine};
use super::value::{Value, number_text};
use crate::debug_info::CodePlace;
use crate::formats::esharp::print::Describer;
use crate::source::Excerpt;
use crate::vm::{Inspect, ShownValue, SlotNames, Variable};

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
        SlotNames::locals("local")
            .with_source_names(locals.len(), source_names)
            .variables(locals)
            .chain(SlotNames::stack().variables(stack))
            .collect()
    }

    fn argument_count(&self, frame: usize) -> Option<usize> {
        let function = self.frame(frame).function;
        Some(self.module.functions[function.index()].parameters.len())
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

    fn describe_value(&self, value: Value) -> ShownValue {
        match value {
            Value::Number(number, bits) => {
                let text = format!("{}: {}", number_text(number, bits), number.name());
                ShownValue::number(text, number, bits)
            }
            Value::Constant(index, ty) => {
                let text = match self.module.text(index) {
                    Some(text) => format!("@{index} \"{}\"", Excerpt(text)),
                    None => {
                        let ty = self.program.types.get(ty);
                        format!(
                            "@{index} {}",
                            Excerpt(Describer::new(self.module).ty(ty.view()))
                        )
                    }
                };
                ShownValue::reference(text, index.0)
            }
        }
    }
}
