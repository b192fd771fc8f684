//! Values in words: for traps, the tracer and the debugger.

use std::borrow::Cow;
use std::hash::{DefaultHasher, Hash, Hasher};

use super::machine::Machine;
use super::numbers::Number;
use super::value::{Callee, Cell, Object, Property, Tag, Value};
use crate::debug_info::{CodePlace, FunctionId};
use crate::formats::wickit::host::{HOST, number_name};
use crate::formats::wickit::module::{DeclId, DeclKind};
use crate::formats::wickit::utf16;
use crate::index::Index;
use crate::source::{Excerpt, Ident};
use crate::vm::{
    Handle, Inspect, NumberType, SHOWN_ENTRIES, ShownValue, SlotNames, Variable, VariableKind,
    list_entries,
};

impl Inspect for Machine<'_, '_> {
    fn depth(&self) -> usize {
        self.frames.len()
    }

    fn place(&self, frame: usize) -> CodePlace {
        let pc = self.frames[self.frame_index(frame)].pc;
        self.program.code.place(pc)
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let source_names = self.host.debug.locals(self.place(frame).function);
        let index = self.frame_index(frame);
        let frame = self.frames[index];

        // A caller's operands end where its call begins.
        let top = match self.frames.get(index + 1) {
            Some(callee) => callee.this_slot(),
            None => self.roots.top,
        };
        let stack = &self.roots.stack;
        let this = stack[frame.this_slot()];
        let locals = &stack[frame.base as usize..frame.floor as usize];
        let operands = &stack[frame.floor as usize..top];

        let show = |value: &Value| self.shown_value(*value);
        let local_names = SlotNames::locals("local").with_source_names(locals.len(), source_names);
        let mut variables = Vec::new();
        if this != Value::NULL {
            variables.push(Variable::new(VariableKind::Local, "this", show(&this)));
        }
        variables.extend(local_names.variables(locals.iter().map(show)));
        variables.extend(SlotNames::stack().variables(operands.iter().map(show)));
        variables
    }

    fn argument_count(&self, frame: usize) -> Option<usize> {
        let function = self.place(frame).function;
        let frame = self.frames[self.frame_index(frame)];
        let has_this = self.roots.stack[frame.this_slot()] != Value::NULL;
        let locals = (frame.floor - frame.base) as usize;

        let named = self.host.debug.named_arguments(function);
        let count = match self.declared_arguments(function) {
            Some(declared) => declared.max(named),
            None if locals > 0 && self.host.debug.locals(function).is_empty() => return None,
            None => named,
        };
        Some(usize::from(has_this) + count.min(locals))
    }

    fn globals(&self) -> Vec<Variable> {
        let declarations = self.program.module.numbered_declarations();
        declarations
            .filter(|(_, declaration)| declaration.kind == DeclKind::Static)
            .map(|(id, _)| self.global(id))
            .collect()
    }

    /// An instruction stores to at most one.
    fn written_globals(&self) -> Vec<Variable> {
        self.last_written
            .iter()
            .map(|&id| self.global(id))
            .collect()
    }

    fn hidden_part(&self, number: u64) -> Option<Cow<'_, [u8]>> {
        let Cell::Object(object) = self.heap.get(Handle(u32::try_from(number).ok()?))? else {
            return None;
        };

        let mut hasher = DefaultHasher::new();
        for element in object.elements.iter().flatten().skip(SHOWN_ENTRIES) {
            element.hash(&mut hasher);
        }
        for property in object.properties.iter().skip(SHOWN_ENTRIES) {
            property.value.hash(&mut hasher);
        }
        Some(hasher.finish().to_le_bytes().to_vec().into())
    }

    fn object(&self, number: u64) -> Option<String> {
        let handle = Handle(u32::try_from(number).ok()?);
        Some(match self.heap.get(handle)? {
            Cell::String(units) => quoted(units, '"'),
            Cell::Receiver(value) => self.show(*value),
            Cell::Object(object) => self.describe_object(object),
        })
    }
}

impl Machine<'_, '_> {
    /// The index of the frame that is `depth` calls out from the innermost.
    fn frame_index(&self, depth: usize) -> usize {
        self.frames.len() - 1 - depth
    }

    /// Code has no signature of its own, but a constructor or static property that holds it may.
    fn declared_arguments(&self, function: FunctionId) -> Option<usize> {
        let module = self.program.module;
        module
            .numbered_declarations()
            .find_map(|(id, declaration)| {
                let value = self.roots.statics[id.index()];
                let mut body = declaration.body;
                if value.tag == Tag::Function
                    && let Callee::Code(code) = value.callee()
                {
                    body = code;
                }

                let signature = module.signature(declaration.ty)?;
                (body.is_given() && body.function() == function)
                    .then_some(signature.arguments.len())
            })
    }

    fn global(&self, id: DeclId) -> Variable {
        let name = Ident::new(self.program.module.path(id));
        let value = self.shown_value(self.roots.statics[id.index()]);
        Variable::new(VariableKind::Global, name, value)
    }

    fn shown_value(&self, value: Value) -> ShownValue {
        let text = self.show(value);
        if let Some(ty) = value.tag.number_type() {
            return ShownValue::number(text, ty, value.bits);
        }

        match value.tag {
            Tag::Object => ShownValue::reference(text, value.handle().0),
            Tag::Null => ShownValue::number(text, NumberType::U64, 0),
            Tag::Bool | Tag::Char => ShownValue::number(text, NumberType::U64, value.bits),
            _ => ShownValue::plain(text),
        }
    }

    /// Says what sort of value this is, as in "an `Int`".
    pub(super) fn noun(&self, value: Value) -> String {
        if let Some(ty) = value.built_in_type() {
            let article = if value.tag == Tag::Int { "an" } else { "a" };
            return format!("{article} `{}`", ty.name());
        }

        match value.tag {
            Tag::Null => "`null`".to_owned(),
            Tag::Object if self.elements(value).is_some() => "an array".to_owned(),
            Tag::Object => "an object".to_owned(),
            Tag::Scope => self.show_scope(value),
            _ => "a function".to_owned(),
        }
    }

    /// Shows a value on one short line.
    fn show(&self, value: Value) -> String {
        if let Some(number) = Number::of(value) {
            return show_number(number);
        }

        match value.tag {
            Tag::Char => quoted(&self.text(value), '\''),
            Tag::String => quoted(&self.text(value), '"'),
            Tag::Object if self.elements(value).is_some() => format!("@{} array", value.handle().0),
            Tag::Object => format!("@{} object", value.handle().0),
            Tag::Scope => self.show_scope(value),
            Tag::Function => self.show_callee(value.callee()),
            Tag::Bound => format!(
                "{} of @{}",
                self.show_callee(value.callee()),
                value.handle().0
            ),
            _ => String::from_utf16_lossy(&self.text(value)),
        }
    }

    fn show_scope(&self, scope: Value) -> String {
        let module = self.program.module;
        match scope.declaration() {
            Some(id) => format!("{} {}", module[id].kind.noun(), module.ticked_path(id)),
            None if scope == Value::HOST => format!("namespace `{HOST}`"),
            None => "the root".to_owned(),
        }
    }

    fn show_callee(&self, callee: Callee) -> String {
        match callee {
            Callee::Code(id) => self.host.debug.describe(id.function_item()),
            Callee::BuiltIn(key) => format!("function {}", self.program.ticked(key)),
        }
    }

    /// Shows an object with its elements, its origins and its properties.
    fn describe_object(&self, object: &Object) -> String {
        let mut text = match &object.elements {
            Some(elements) => {
                let elements = list_entries(elements.iter().map(|&element| self.show(element)));
                format!("array [{elements}]")
            }
            None => "object".to_owned(),
        };

        if !object.origins.is_empty() {
            let path = |id: &DeclId| Excerpt(self.program.module.path(*id)).to_string();
            text += &format!(" of {}", list_entries(object.origins.iter().map(path)));
        }

        if object.elements.is_none() || !object.properties.is_empty() {
            let properties = object
                .properties
                .iter()
                .map(|&property| self.show_property(property));
            text += &format!(" {{{}}}", list_entries(properties));
        }
        text
    }

    fn show_property(&self, property: Property) -> String {
        let name = Excerpt(self.program.name(property.key));
        format!("{name}: {}", self.show(property.value))
    }
}

/// Shows a number as source would write it, with its type unless that is the default.
fn show_number(number: Number) -> String {
    match number.ty {
        NumberType::I32 | NumberType::F64 => number.text(),
        ty => format!("{}: {}", number.text(), number_name(ty)),
    }
}

fn quoted(units: &[u16], quote: char) -> String {
    format!("{quote}{}{quote}", Excerpt(utf16::excerpt_bytes(units)))
}
