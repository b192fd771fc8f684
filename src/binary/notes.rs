//! What a decoder says about the bytes it reads. `dump` prints it, and errors use it to turn a
//! function or a table entry into a byte offset.

use std::cell::{Cell, RefCell};
use std::ops::Range;

use crate::collections::HashMap;
use crate::debug_info::{CodePlace, FunctionId, Item};
use crate::diagnostic::Place;

/// A field, or a group of the deeper notes that follow it.
#[derive(Clone, Debug)]
pub(crate) struct Note {
    pub bytes: Range<usize>,
    pub depth: usize,
    pub name: String,
    /// `None` for a group.
    pub value: Option<String>,
}

#[derive(Default)]
pub(crate) struct Notes {
    /// Whether to keep every field, or only where items and code start.
    pub(super) detailed: bool,
    pub(super) list: RefCell<Vec<Note>>,
    pub(super) depth: Cell<usize>,
    pub(super) items: RefCell<HashMap<Item, usize>>,
    pub(super) code: RefCell<HashMap<FunctionId, usize>>,
}

impl Notes {
    pub(crate) fn detailed() -> Self {
        Notes {
            detailed: true,
            ..Notes::default()
        }
    }

    /// In the order of reading, which need not be that of the file.
    pub(crate) fn into_list(self) -> Vec<Note> {
        self.list.into_inner()
    }

    /// The byte offset of an instruction or a table entry.
    pub(crate) fn offset_of(&self, place: Place) -> Option<usize> {
        match place {
            Place::Code(code) => self.offset_of_code(code),
            Place::Item(item) => self.offset_of_item(item),
            Place::Source(_) | Place::Byte(_) => None,
        }
    }

    pub(crate) fn offset_of_item(&self, item: Item) -> Option<usize> {
        self.items.borrow().get(&item).copied()
    }

    pub(crate) fn offset_of_code(&self, place: CodePlace) -> Option<usize> {
        Some(self.code.borrow().get(&place.function)? + place.position as usize)
    }

    /// Each instruction that detailed notes list, as the offset of its function's code and its
    /// position there, in order.
    pub(crate) fn instructions(&self) -> Vec<(usize, usize)> {
        let instruction = |note: &Note| {
            let position = note.name.strip_prefix("position ")?.parse().ok()?;
            Some((note.bytes.start.checked_sub(position)?, position))
        };
        let mut found: Vec<_> = self.list.borrow().iter().filter_map(instruction).collect();
        found.sort_unstable();
        found.dedup();
        found
    }

    /// The field that holds `offset`, after the groups it is in: "function 2, args".
    pub(crate) fn path_at(&self, offset: usize) -> Option<String> {
        let list = self.list.borrow();
        let field = list
            .iter()
            .rposition(|note| note.value.is_some() && note.bytes.contains(&offset))?;
        let mut path = vec![&list[field]];
        for note in list[..field].iter().rev() {
            if path.last().is_some_and(|inner| note.depth < inner.depth) {
                path.push(note);
            }
        }
        Some(
            path.iter()
                .rev()
                .map(|note| note.name.as_str())
                .collect::<Vec<_>>()
                .join(", "),
        )
    }
}
