//! What the tracer and the debugger see of a stopped machine.

use std::borrow::Cow;
use std::ops::Range;

use super::heap::{Block, BlockKind};
use super::load::LINK_WORDS;
use super::plain::{Frame, Interpreter};
use crate::debug_info::{CodePlace, ItemKind};
use crate::formats::wacc::module::ClassId;
use crate::index::Index;
use crate::source::Excerpt;
use crate::vm::{
    Inspect, NumberType, Pointee, SHOWN_ENTRIES, ShownValue, SlotNames, Variable, list_entries,
};

/// How many classes are searched for a field's name, starting with the object's own. There must be
/// a limit, since in a binary parents can form a cycle.
const SEARCHED_ANCESTORS: usize = 32;

impl Inspect for Interpreter<'_, '_> {
    fn depth(&self) -> usize {
        self.frames.len()
    }

    fn place(&self, frame: usize) -> CodePlace {
        self.place_of(self.frame(frame))
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let frame = self.frame(frame);
        let layout = self.layout(frame.function);
        let words = &self.words[frame.base as usize..];
        let values = |slots: Range<usize>| words[slots].iter().map(|&word| show_word(word));

        let arguments = values(LINK_WORDS..layout.first_variable);
        let variables = values(layout.first_variable..layout.first_register);
        let registers = values(layout.first_register..layout.size);

        let locals = self.machine.host.debug.locals(frame.function);
        let named_arguments = locals.iter().filter(|local| local.is_argument);
        let named_variables = locals.iter().filter(|local| !local.is_argument);
        let argument_names =
            SlotNames::locals("arg").with_source_names(arguments.len(), named_arguments);
        let variable_names =
            SlotNames::locals("var").with_source_names(variables.len(), named_variables);

        argument_names
            .variables(arguments)
            .chain(variable_names.variables(variables))
            .chain(SlotNames::registers().variables(registers))
            .collect()
    }

    fn argument_count(&self, frame: usize) -> Option<usize> {
        Some(self.layout(self.frame(frame).function).first_variable - LINK_WORDS)
    }

    /// WACC has no globals.
    fn globals(&self) -> Vec<Variable> {
        Vec::new()
    }

    fn hidden_part(&self, number: u64) -> Option<Cow<'_, [u8]>> {
        let handle = u32::try_from(number).ok()?;
        let block = self.machine.heap.live_block(handle).ok()?;
        Some(Cow::Borrowed(&block.data))
    }

    fn object(&self, number: u64) -> Option<String> {
        let handle = u32::try_from(number).ok()?;
        let block = self.machine.heap.live_block(handle).ok()?;

        let length = block.length();
        Some(match block.kind {
            BlockKind::ByteArray => format!("array of {length} bytes \"{}\"", Excerpt(&block.data)),
            BlockKind::WordArray => format!(
                "array of {length} words [{}]",
                self.list_words(handle, block)
            ),
            BlockKind::Pair => format!("pair ({})", self.list_words(handle, block)),
            BlockKind::Object | BlockKind::Free => self.describe_object(handle, block.class),
        })
    }
}

/// Words have no type, so a handle looks like any other number.
fn show_word(word: u32) -> ShownValue {
    let number = word as i32;
    ShownValue {
        pointee: u64::try_from(number).map_or(Pointee::None, Pointee::Possible),
        ..ShownValue::number(number.to_string(), NumberType::I32, word.into())
    }
}

impl Interpreter<'_, '_> {
    /// The frame that is `depth` calls out from the innermost.
    fn frame(&self, depth: usize) -> Frame {
        self.frames[self.frames.len() - 1 - depth]
    }

    fn list_words(&self, handle: u32, block: &Block) -> String {
        let element = |index| self.machine.heap.element(handle, block.kind, index).ok();
        list_entries(
            (0..)
                .map_while(element)
                .map(|word| (word as i32).to_string()),
        )
    }

    fn describe_object(&self, handle: u32, class: ClassId) -> String {
        let fields = &self.machine.module.classes[class.index()].fields;

        let mut shown = Vec::new();
        for (number, &field) in fields.iter().enumerate().take(SHOWN_ENTRIES + 1) {
            if let Ok(value) = self.machine.heap.field(handle, field) {
                shown.push(format!(
                    "{}: {}",
                    self.field_name(class, number),
                    value as i32
                ));
            }
        }

        let class = self
            .machine
            .host
            .debug
            .describe(ItemKind::Class.item(class.index()));
        format!("object of {class} {{{}}}", list_entries(shown))
    }

    /// Debug information names a field only in the class that adds it.
    fn field_name(&self, mut class: ClassId, number: usize) -> String {
        for _ in 0..SEARCHED_ANCESTORS {
            let field = ItemKind::Field.member(class.index(), number);
            if let Some(name) = self.machine.host.debug.name(field) {
                return name.to_string();
            }
            class = self.machine.module.classes[class.index()].parent;
        }
        format!("field{number}")
    }
}
