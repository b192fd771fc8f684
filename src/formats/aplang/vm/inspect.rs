//! What the tracer and the debugger see of a stopped machine.

use super::heap::Object;
use super::machine::{Frame, Machine};
use super::text;
use crate::debug_info::CodePlace;
use crate::formats::aplang::keywords::THIS;
use crate::formats::aplang::module::{Kind, Member};
use crate::source::Excerpt;
use crate::vm::{Inspect, Variable};

const SHOWN_FIELDS: usize = 32;

impl Machine<'_, '_> {
    fn frame(&self, frame: usize) -> Frame {
        let callers = &self.roots.callers;
        if frame == 0 {
            self.roots.current
        } else {
            callers[callers.len() - frame]
        }
    }

    fn show(&self, kind: Kind, value: u64) -> String {
        match self.objects.get(value) {
            _ if kind != Kind::Object => text::number(kind, value),
            None => "null".to_owned(),
            Some(Object::String(text)) => format!("@{value} \"{}\"", Excerpt(text)),
            Some(Object::Instance { class, .. }) => {
                format!(
                    "@{value} {}",
                    Excerpt(self.program.resolver.module.class_name(*class))
                )
            }
        }
    }

    fn show_field(&self, field: &Member, value: u64) -> Variable {
        Variable::new(
            &field.name,
            self.show(
                field.signature.value.map_or(Kind::Object, |ty| ty.kind()),
                value,
            ),
        )
    }
}

impl Inspect for Machine<'_, '_> {
    fn depth(&self) -> usize {
        self.roots.callers.len() + 1
    }

    fn place(&self, frame: usize) -> CodePlace {
        let first = self.program.first_states[self.frame(frame).pc as usize] as usize;
        self.program.states[first + if frame == 0 { self.progress } else { 0 }].place
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let (own, end) = (
            self.frame(frame),
            frame
                .checked_sub(1)
                .map_or(u32::MAX, |callee| self.frame(callee).base),
        );
        let state = self.roots.state(own);
        let registers = self.program.register_kinds[state.registers as usize].len();
        let has_receiver = self.program.resolver.module.members[state.place.function.index()]
            .owner
            .is_some();
        let locals = self
            .host
            .debug
            .function(state.place.function)
            .map_or(&[][..], |info| &info.locals);
        let mut values: Vec<_> = self.roots.values(own, end).collect();
        values.sort_unstable_by_key(|&(slot, ..)| slot);
        let name = |slot: usize| match locals.iter().find(|local| local.index as usize == slot) {
            _ if slot >= registers => format!("stack{}", slot - registers),
            Some(local) => local.name.to_string(),
            None if slot == 0 && has_receiver => THIS.to_owned(),
            None => format!("r{slot}"),
        };
        values
            .into_iter()
            .map(|(slot, kind, value)| Variable::new(name(slot), self.show(kind, value)))
            .collect()
    }

    fn globals(&self) -> Vec<Variable> {
        let globals = self
            .program
            .resolver
            .module
            .members
            .iter()
            .zip(&self.roots.globals);
        globals
            .map(|(global, &value)| self.show_field(global, value))
            .collect()
    }

    fn object(&self, number: u64) -> Option<String> {
        let module = self.program.resolver.module;
        Some(
            match self.objects.get(u32::try_from(number).ok()?.into())? {
                Object::String(text) => {
                    format!("string of {} bytes \"{}\"", text.len(), Excerpt(text))
                }
                Object::Instance {
                    class,
                    layout,
                    slots,
                } => {
                    let fields =
                        layout
                            .fields
                            .iter()
                            .zip(slots)
                            .take(SHOWN_FIELDS)
                            .map(|(id, &value)| {
                                let Variable { name, value } =
                                    self.show_field(&module.members[id.index()], value);
                                format!("{name}: {value}")
                            });
                    let fields: Vec<_> = fields
                        .chain((slots.len() > SHOWN_FIELDS).then(|| "…".to_owned()))
                        .collect();
                    format!(
                        "object of class {} {{{}}}",
                        Excerpt(module.class_name(*class)),
                        fields.join(", ")
                    )
                }
            },
        )
    }
}
