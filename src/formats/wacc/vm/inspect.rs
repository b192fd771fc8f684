//! What the tracer and the debugger see of a stopped machine.

use super::heap::Shape;
use super::machine::LINK_WORDS;
use super::plain::{Frame, Plain};
use crate::debug_info::{CodePlace, ItemKind};
use crate::index::Index;
use crate::source::Excerpt;
use crate::vm::{Inspect, Variable};

const SHOWN_ELEMENTS: usize = 32;

impl Plain<'_, '_> {
    fn frame(&self, frame: usize) -> Frame {
        self.frames[self.frames.len() - 1 - frame]
    }
}

impl Inspect for Plain<'_, '_> {
    fn depth(&self) -> usize {
        self.frames.len()
    }

    fn place(&self, frame: usize) -> CodePlace {
        self.place_of(self.frame(frame))
    }

    fn variables(&self, frame: usize) -> Vec<Variable> {
        let Frame { function, base, .. } = self.frame(frame);
        let shape = self.shape(function);
        let groups = [
            ("arg", LINK_WORDS..shape.variables),
            ("var", shape.variables..shape.registers),
            ("r", shape.registers..shape.size),
        ];
        let numbered = groups.into_iter().flat_map(|(stem, slots)| {
            slots.enumerate().map(move |(number, slot)| {
                Variable::new(
                    format!("{stem}{number}"),
                    self.words[base as usize + slot] as i32,
                )
            })
        });
        let mut variables: Vec<_> = numbered.collect();
        for local in self
            .machine
            .host
            .debug
            .function(function)
            .iter()
            .flat_map(|info| &info.locals)
        {
            let slots = if local.is_argument {
                LINK_WORDS..shape.variables
            } else {
                shape.variables..shape.registers
            };
            if let Some(slot) = slots.into_iter().nth(local.index as usize) {
                variables[slot - LINK_WORDS].name = local.name.to_string();
            }
        }
        variables
    }

    fn globals(&self) -> Vec<Variable> {
        Vec::new()
    }

    fn object(&self, number: u64) -> Option<String> {
        let (heap, debug) = (&self.machine.heap, self.machine.host.debug);
        let handle = u32::try_from(number).ok()?;
        let block = heap.live(handle).ok()?;
        let elements = || {
            let words = (0..SHOWN_ELEMENTS as u32)
                .map_while(|index| heap.element(handle, block.shape, index).ok());
            let more = (block.data.len() > 4 * SHOWN_ELEMENTS).then(|| "…".to_owned());
            words
                .map(|word| (word as i32).to_string())
                .chain(more)
                .collect::<Vec<_>>()
                .join(", ")
        };
        Some(match block.shape {
            Shape::Bytes => {
                format!(
                    "array of {} bytes \"{}\"",
                    block.data.len(),
                    Excerpt(&block.data)
                )
            }
            Shape::Words => format!("array of {} words [{}]", block.data.len() / 4, elements()),
            Shape::Pair => format!("pair ({})", elements()),
            Shape::Object | Shape::Free => {
                let classes = &self.machine.module.classes;
                let lineage = || {
                    std::iter::successors(Some(block.class.index()), |&class| {
                        Some(classes[class].parent.index())
                    })
                    .take(SHOWN_ELEMENTS)
                };
                let field = |(number, &field)| {
                    let name = lineage()
                        .find_map(|class| debug.name(ItemKind::Field.member(class, number)));
                    let name = name.map_or_else(|| format!("field{number}"), ToString::to_string);
                    Some(format!(
                        "{name}: {}",
                        heap.field(handle, field).ok()? as i32
                    ))
                };
                let fields = classes[block.class.index()]
                    .fields
                    .iter()
                    .enumerate()
                    .take(SHOWN_ELEMENTS)
                    .filter_map(field);
                format!(
                    "object of {} {{{}}}",
                    debug.describe(ItemKind::Class.item(block.class.index())),
                    fields.collect::<Vec<_>>().join(", ")
                )
            }
        })
    }
}
