//! What the tracer and the debugger see of a stopped machine.

use std::borrow::Cow;

use super::layout::Layout;
use super::machine::Machine;
use super::roots::Frame;
use super::text;
use super::trap::Found;
use crate::debug_info::CodePlace;
use crate::formats::aplang::keywords::THIS;
use crate::formats::aplang::module::{Kind, Member};
use crate::source::Excerpt;
use crate::vm::{
    Inspect, SHOWN_ENTRIES, ShownValue, SlotNames, Variable, VariableKind, list_entries,
};

impl Machine<'_, '_> {
    /// The frame that is `depth` calls out from the innermost.
    fn frame(&self, depth: usize) -> Frame {
        if depth == 0 {
            self.roots.current
        } else {
            self.roots.callers[self.roots.caller_count - depth].frame
        }
    }

    fn show(&self, kind: Kind, value: u64) -> ShownValue {
        if kind != Kind::Object {
            return ShownValue::number(text::number(kind, value), kind.number_type(), value);
        }

        let text = match self.objects.string(value) {
            Ok(text) => format!("@{value} \"{}\"", Excerpt(text)),
            Err(Found::Instance(class)) => {
                let class = self.program.resolver.module.class_name(class);
                format!("@{value} {}", Excerpt(class))
            }
            Err(_) => return ShownValue::number("null".to_owned(), kind.number_type(), 0),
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
        self.roots.caller_count + 1
    }

    fn place(&self, frame: usize) -> CodePlace {
        self.program.instruction(self.frame(frame).at).place
    }

    fn variables(&self, depth: usize) -> Vec<Variable> {
        let frame = self.frame(depth);
        let end = match depth.checked_sub(1) {
            Some(callee) => self.frame(callee).base,
            None => u32::MAX,
        };
        let mut values: Vec<_> = self.roots.values(&self.program, frame, end).collect();
        values.sort_unstable_by_key(|value| value.slot);

        let instruction = self.program.instruction(frame.at);
        let function = instruction.place.function;
        let member = self.program.member(function);
        let registers = self.program.register_kinds(instruction).len();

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
        let member = self.program.member(self.place(depth).function);
        let count = member.signature.parameters.len() + usize::from(member.owner.is_some());

        // A register whose kind differs by path is out of sight.
        let values = self
            .roots
            .values(&self.program, self.frame(depth), u32::MAX);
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

    fn hidden_part(&self, number: u64) -> Option<Cow<'_, [u8]>> {
        let object = self.objects.get(u32::try_from(number).ok()?.into())?;
        let hidden = object.slots().iter().skip(SHOWN_ENTRIES);
        Some(hidden.flat_map(|slot| slot.to_le_bytes()).collect())
    }

    fn object(&self, number: u64) -> Option<String> {
        // A larger number would be cut down to the handle of some other object.
        let value = u32::try_from(number).ok()?.into();
        let object = self.objects.get(value)?;
        if let Some(text) = object.text() {
            return Some(format!(
                "string of {} bytes \"{}\"",
                text.len(),
                Excerpt(text)
            ));
        }

        let layout = self.objects.layout(value)?;
        let class = Excerpt(self.program.resolver.module.class_name(layout.class));
        let fields = self.list_fields(layout, object.slots());
        Some(format!("object of class {class} {{{fields}}}"))
    }
}
