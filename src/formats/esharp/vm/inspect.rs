//! What the tracer and the debugger see of a stopped machine.

use super::load::Value;
use super::{Frame, Machine, number_text};
use crate::collections::HashSet;
use crate::debug_info::CodePlace;
use crate::formats::esharp::print::Brief;
use crate::source::Excerpt;
use crate::vm::{Inspect, Variable};

impl Machine<'_, '_> {
    fn frame(&self, frame: usize) -> Frame {
        if frame == 0 {
            self.current
        } else {
            self.callers[self.callers.len() - frame]
        }
    }

    /// An array or an object goes by the number of its constant.
    fn show(&self, value: Value) -> String {
        match value {
            Value::Number(number, bits) => {
                format!("{}: {}", number_text(number, bits), number.name())
            }
            Value::Constant(index, ty) => match self.module.text(index) {
                Some(text) => format!("@{index} \"{}\"", Excerpt(text)),
                None => {
                    let ty =
                        Brief(&self.module.constants).type_text(self.program.types.get(ty).get());
                    format!("@{index} {}", Excerpt(ty))
                }
            },
        }
    }
}

impl Inspect for Machine<'_, '_> {
    fn depth(&self) -> usize {
        self.callers.len() + 1
    }

    fn place(&self, frame: usize) -> CodePlace {
        let Frame { function, at, .. } = self.frame(frame);
        CodePlace {
            function,
            position: self.program.functions[function.index()][at].1,
        }
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let own = self.frame(frame);
        let callee = frame.checked_sub(1).map(|callee| self.frame(callee));
        let locals =
            &self.locals[own.locals_start..callee.map_or(self.locals.len(), |f| f.locals_start)];
        let stack =
            &self.stack[own.stack_start..callee.map_or(self.stack.len(), |f| f.stack_start)];
        let numbered =
            [("local", locals), ("stack", stack)]
                .into_iter()
                .flat_map(|(stem, values)| {
                    let values = values.iter().enumerate();
                    values.map(move |(number, &value)| {
                        Variable::new(format!("{stem}{number}"), self.show(value))
                    })
                });
        let mut variables: Vec<_> = numbered.collect();
        // A name that was given again belongs to the newest of its locals.
        let mut taken = HashSet::default();
        let named = self
            .host
            .debug
            .function(own.function)
            .into_iter()
            .flat_map(|info| &info.locals);
        for local in named
            .rev()
            .filter(|local| (local.index as usize) < locals.len())
        {
            if taken.insert(&local.name) {
                variables[local.index as usize].name = local.name.to_string();
            }
        }
        variables
    }

    /// Top-level fields never hold a value.
    fn globals(&self) -> Vec<Variable> {
        Vec::new()
    }

    fn object(&self, number: u64) -> Option<String> {
        let constant = self.module.constants.get(usize::try_from(number).ok()?)?;
        Some(Brief(&self.module.constants).constant_text(constant))
    }
}
