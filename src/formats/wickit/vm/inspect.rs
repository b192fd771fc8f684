//! Values in words: for errors, the tracer and the debugger.

use super::machine::{Frame, Machine};
use super::numbers;
use super::value::{Callee, Cell, INT, Tag, Value};
use crate::debug_info::{CodePlace, ItemKind};
use crate::formats::wickit::host::{BuiltInType, HOST};
use crate::formats::wickit::module::Kind;
use crate::formats::wickit::utf16;
use crate::index::Index;
use crate::source::Excerpt;
use crate::source::Ident;
use crate::vm::{Handle, Inspect, NumberType, Variable};

const SHOWN_ENTRIES: usize = 32;

fn quoted(units: &[u16], quote: char) -> String {
    format!("{quote}{}{quote}", Excerpt(utf16::start_of(units)))
}

fn listed(entries: impl ExactSizeIterator<Item = String>) -> String {
    let more = (entries.len() > SHOWN_ENTRIES).then(|| "…".to_owned());
    entries
        .take(SHOWN_ENTRIES)
        .chain(more)
        .collect::<Vec<_>>()
        .join(", ")
}

impl Machine<'_, '_> {
    /// Such as "an `Int`".
    pub(super) fn noun(&self, value: Value) -> String {
        match (value.built_in_type(), value.tag) {
            (Some(ty), INT) => format!("an `{}`", ty.name()),
            (Some(ty), _) => format!("a `{}`", ty.name()),
            (_, Tag::Null) => "`null`".to_owned(),
            (_, Tag::Object) if self.elements(value).is_some() => "an array".to_owned(),
            (_, Tag::Object) => "an object".to_owned(),
            (_, Tag::Scope) => match value.declaration() {
                Some(id) => {
                    let module = self.program.module;
                    format!(
                        "{} {}",
                        module[id].kind.noun(),
                        Ident::ticked(module.path(id).as_bytes())
                    )
                }
                None if value == Value::HOST => format!("namespace `{HOST}`"),
                None => "the root".to_owned(),
            },
            _ => "a function".to_owned(),
        }
    }

    fn show(&self, value: Value) -> String {
        match value.tag {
            Tag::Number(ty @ (NumberType::I32 | NumberType::F64)) => {
                numbers::text((ty, value.bits))
            }
            Tag::Number(ty) => {
                format!(
                    "{}: {}",
                    numbers::text((ty, value.bits)),
                    BuiltInType::Number(ty).name()
                )
            }
            Tag::Null | Tag::Bool => String::from_utf16_lossy(&self.text(value)),
            Tag::Char => quoted(&self.text(value), '\''),
            Tag::String => quoted(&self.text(value), '"'),
            Tag::Object => format!(
                "@{} {}",
                value.handle().0,
                self.elements(value).map_or("object", |_| "array")
            ),
            Tag::Scope => self.noun(value),
            Tag::Function | Tag::Bound => {
                let function = match value.callee() {
                    Callee::Code(id) => self
                        .host
                        .debug
                        .describe(ItemKind::Function.item(id.index())),
                    Callee::BuiltIn(key) => format!("function {}", self.ticked(key)),
                };
                if value.tag == Tag::Bound {
                    format!("{function} of @{}", value.handle().0)
                } else {
                    function
                }
            }
        }
    }
}

impl Inspect for Machine<'_, '_> {
    fn depth(&self) -> usize {
        self.frames.len()
    }

    fn place(&self, frame: usize) -> CodePlace {
        self.program
            .place(self.frames[self.frames.len() - 1 - frame].at)
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let number = self.frames.len() - 1 - frame;
        let Frame { base, floor, .. } = self.frames[number];
        let top = self
            .frames
            .get(number + 1)
            .map_or(self.roots.top, |callee| callee.base as usize - 1);
        let (stack, base, floor) = (&self.roots.stack, base as usize, floor as usize);
        let numbered = |stem: &str, values: &[Value]| -> Vec<_> {
            (0..)
                .zip(values)
                .map(|(n, &value)| Variable::new(format!("{stem}{n}"), self.show(value)))
                .collect()
        };
        let mut variables = numbered("local", &stack[base..floor]);
        for local in self
            .host
            .debug
            .function(self.place(frame).function)
            .iter()
            .flat_map(|info| &info.locals)
        {
            variables
                .get_mut(local.index as usize)
                .into_iter()
                .for_each(|own| own.name = local.name.to_string());
        }
        let this = Some(stack[base - 1]).filter(|&this| this != Value::NULL);
        variables.extend(this.map(|this| Variable::new("this", self.show(this))));
        variables.extend(numbered("stack", &stack[floor..top]));
        variables
    }

    fn globals(&self) -> Vec<Variable> {
        let module = self.program.module;
        let statics = module
            .numbered_declarations()
            .filter(|(_, own)| own.kind == Kind::Static);
        statics
            .map(|(id, _)| {
                Variable::new(
                    Ident::new(module.path(id)),
                    self.show(self.roots.statics[id.index()]),
                )
            })
            .collect()
    }

    fn object(&self, number: u64) -> Option<String> {
        let object = match self.heap.get(Handle(u32::try_from(number).ok()?))? {
            Cell::String(units) => return Some(quoted(units, '"')),
            Cell::Receiver(value) => return Some(self.show(*value)),
            Cell::Object(object) => object,
        };
        let mut text = match &object.elements {
            Some(elements) => {
                format!(
                    "array [{}]",
                    listed(elements.iter().map(|&own| self.show(own)))
                )
            }
            None => "object".to_owned(),
        };
        if !object.origins.is_empty() {
            let path = |&id| Excerpt(self.program.module.path(id)).to_string();
            text += &format!(" of {}", listed(object.origins.iter().map(path)));
        }
        if object.elements.is_none() || !object.properties.is_empty() {
            let property = |&(key, value)| {
                format!("{}: {}", Excerpt(self.program.name(key)), self.show(value))
            };
            text += &format!(" {{{}}}", listed(object.properties.iter().map(property)));
        }
        Some(text)
    }
}
