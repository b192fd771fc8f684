//! What the tracer and the debugger see of a stopped machine.

use super::heap::Object;
use super::layout::Layout;
use super::machine::Machine;
use super::roots::Frame;
use super::text;
use crate::debug_info::CodePlace;
use crate::formats::aplang::keywords::THIS;
use crate::formats::aplang::module::{Kind, Member};
use crate::source::Excerpt;
use crate::vm::{Inspect, ShownValue, SlotNames, Variable, VariableKind, list_entries};

impl Machine<'_, '_> {
    /// The frame that is `depth` calls out from the innermost.
    fn frame(&self, depth: usize) -> Frame {
        let callers = &self.roots.callers;
        if depth == 0 {
            self.roots.current
        } else {
            callers[callers.len() - depth]
        }
    }

    fn show(&self, kind: Kind, value: u64) -> ShownValue {
        if kind != Kind::Object {
            return ShownValue::number(text::number(kind, value), kind.number_type(), value);
        }

        let text = match self.objects.get(value) {
            None => return ShownValue::number("null".to_owned(), kind.number_type(), 0),
            Some(Object::String(text)) => format!("@{value} \"{}\"", Excerpt(text)),
            Some(Object::Instance { class, .. }) => {
                let class = self.program.resolver.module.class_name(*class);
                format!("@{value} {}", Excerpt(class))
            }
        };
        ShownValue::reference(text, value)
    }

    fn show_field(&self, field: &Member, value: u64) -> ShownValue {
        let kind = field.signature.value.map_or(Kind::Object, |ty| ty.kind());
        self.show(kind, value)
    }

    fn global(&self, number: usize) -> Variable {
        let global = &self.program.resolver.module.members[number];
        let value = self.show_field(global, self.roots.globals[number]);
        Variable::new(VariableKind::Global, &global.name, value)
    }

    fn list_fields(&self, layout: &Layout, slots: &[u64]) -> String {
        let members = &self.program.resolver.module.members;
        let fields = layout.fields.iter().zip(slots).map(|(id, &value)| {
            let field = &members[id.index()];
            format!("{}: {}", field.name, self.show_field(field, value))
        });
        list_entries(fields)
    }
}

impl Inspect for Machine<'_, '_> {
    fn depth(&self) -> usize {
        self.roots.callers.len() + 1
    }

    fn place(&self, frame: usize) -> CodePlace {
        let pc = self.frame(frame).pc as usize;
        let first = self.program.first_states[pc] as usize;

        // Only the innermost frame can be part of the way through a fused operation.
        let progress = if frame == 0 { self.progress } else { 0 };
        self.program.states[first + progress].place
    }

    fn variables(&self, depth: usize) -> Vec<Variable> {
        let frame = self.frame(depth);
        let end = match depth.checked_sub(1) {
            Some(callee) => self.frame(callee).base,
            None => u32::MAX,
        };
        let mut values: Vec<_> = self.roots.values(frame, end).collect();
        values.sort_unstable_by_key(|value| value.slot);

        let state = self.roots.state(frame);
        let function = state.place.function;
        let member = &self.program.resolver.module.members[function.index()];
        let registers = self.program.register_kinds[state.registers as usize].len();

        // Reversing the list makes a register with several names go by its first.
        let locals = self.host.debug.locals(function).iter().rev();
        let register_names = SlotNames::registers().with_source_names(registers, locals);
        let stack_names = SlotNames::stack();
        let shows_this = member.owner.is_some() && register_names.source_name(0).is_none();

        let mut variables = Vec::new();
        for value in values {
            let text = self.show(value.kind, value.bits);
            variables.push(match value.slot {
                slot if slot >= registers => stack_names.variable(slot - registers, text),
                0 if shows_this => Variable::new(VariableKind::Local, THIS, text),
                slot => register_names.variable(slot, text),
            });
        }
        variables
    }

    fn argument_count(&self, depth: usize) -> Option<usize> {
        let member = &self.program.resolver.module.members[self.place(depth).function.index()];
        let count = member.signature.parameters.len() + usize::from(member.owner.is_some());

        // A register whose kind differs by path is out of sight.
        let values = self.roots.values(self.frame(depth), u32::MAX);
        Some(values.filter(|value| value.slot < count).count())
    }

    fn globals(&self) -> Vec<Variable> {
        let numbers = 0..self.roots.globals.len();
        numbers.map(|number| self.global(number)).collect()
    }

    fn written_globals(&self) -> Vec<Variable> {
        let numbers = self.written_globals.iter();
        numbers.map(|&number| self.global(number)).collect()
    }

    fn object(&self, number: u64) -> Option<String> {
        // A larger number would be cut down to the handle of some other object.
        let value = u32::try_from(number).ok()?;

        Some(match self.objects.get(value.into())? {
            Object::String(text) => format!("string of {} bytes \"{}\"", text.len(), Excerpt(text)),
            Object::Instance {
                class,
                layout,
                slots,
            } => {
                let class = Excerpt(self.program.resolver.module.class_name(*class));
                let fields = self.list_fields(layout, slots);
                format!("object of class {class} {{{fields}}}")
            }
        })
    }
}
