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
    /// How many groups it is in.
    pub depth: usize,
    pub name: String,
    /// What the field means, or `None` for a group.
    pub value: Option<String>,
    /// For an instruction, its position in the code of its function.
    pub position: Option<usize>,
    /// Whether it is a byte of code that starts no instruction.
    pub is_stray_byte: bool,
}

/// Where an instruction is in a file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct NotedInstruction {
    /// The offset of its function's code.
    pub code_offset: usize,
    /// Where it starts in that code.
    pub position: usize,
    /// The position just after it.
    pub end: usize,
    /// Whether it is only a byte that starts no instruction.
    pub is_stray_byte: bool,
}

/// What has been noted of one file. Readers share it, so it changes through a shared reference.
#[derive(Default)]
pub(crate) struct Notes {
    /// Whether to keep every field, or only where items and code start.
    detailed: bool,
    list: RefCell<Vec<Note>>,
    /// How many groups are open.
    depth: Cell<usize>,
    /// The offset at which each table entry starts.
    items: RefCell<HashMap<Item, usize>>,
    /// The offset at which each function's code starts.
    code: RefCell<HashMap<FunctionId, usize>>,
}

impl Notes {
    /// Makes notes that keep every field, as `dump` needs.
    pub(crate) fn detailed() -> Self {
        Notes {
            detailed: true,
            ..Notes::default()
        }
    }

    /// Whether every field is kept, and not only where items and code start.
    #[inline]
    pub(super) fn is_detailed(&self) -> bool {
        self.detailed
    }

    pub(super) fn add_field(&self, bytes: Range<usize>, name: &str, value: String) {
        self.list.borrow_mut().push(Note {
            bytes,
            depth: self.depth.get(),
            name: name.to_owned(),
            value: Some(value),
            position: None,
            is_stray_byte: false,
        });
    }

    /// Notes an instruction, or with no `text` a byte of code that starts none.
    pub(super) fn add_instruction(
        &self,
        bytes: Range<usize>,
        position: usize,
        text: Option<String>,
    ) {
        self.list.borrow_mut().push(Note {
            bytes,
            depth: self.depth.get(),
            name: format!("position {position}"),
            is_stray_byte: text.is_none(),
            value: Some(text.unwrap_or_else(|| "not an instruction".to_owned())),
            position: Some(position),
        });
    }

    /// Starts a group at `offset`, and returns its index for [`Notes::close_group`].
    pub(super) fn open_group(&self, offset: usize, name: String) -> usize {
        let depth = self.depth.get();
        self.depth.set(depth + 1);

        let mut list = self.list.borrow_mut();
        list.push(Note {
            bytes: offset..offset,
            depth,
            name,
            value: None,
            position: None,
            is_stray_byte: false,
        });
        list.len() - 1
    }

    /// Ends the group with this index at the offset `end`.
    pub(super) fn close_group(&self, index: usize, end: usize) {
        let group = &mut self.list.borrow_mut()[index];
        group.bytes.end = end;
        self.depth.set(group.depth);
    }

    /// Records where an item starts. An item that is read in several parts starts at the first.
    pub(super) fn record_item(&self, item: Item, offset: usize) {
        self.items.borrow_mut().entry(item).or_insert(offset);
    }

    /// Records where the code of a function starts.
    pub(super) fn record_code(&self, function: FunctionId, offset: usize) {
        self.code.borrow_mut().insert(function, offset);
    }

    /// Returns the notes in the order of reading, which need not be that of the file.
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
        let start = *self.code.borrow().get(&place.function)?;
        Some(start + place.position as usize)
    }

    /// Each instruction that detailed notes list, sorted.
    pub(crate) fn instructions(&self) -> Vec<NotedInstruction> {
        let mut found = Vec::new();
        for note in self.list.borrow().iter() {
            if let Some(position) = note.position {
                found.push(NotedInstruction {
                    code_offset: note.bytes.start - position,
                    position,
                    end: position + note.bytes.len(),
                    is_stray_byte: note.is_stray_byte,
                });
            }
        }

        // Functions may share their code, which is then read more than once.
        found.sort_unstable();
        found.dedup_by_key(|found| (found.code_offset, found.position));
        found
    }

    /// The field that holds `offset`, after the groups it is in: "function 2, args".
    pub(crate) fn path_at(&self, offset: usize) -> Option<String> {
        let list = self.list.borrow();
        let field = list
            .iter()
            .rposition(|note| note.value.is_some() && note.bytes.contains(&offset))?;

        // The group that a note is in is the nearest note before it that is less deep.
        let mut outermost = &list[field];
        let mut names = vec![outermost.name.as_str()];
        for note in list[..field].iter().rev() {
            if note.depth < outermost.depth {
                names.push(&note.name);
                outermost = note;
            }
        }

        names.reverse();
        Some(names.join(", "))
    }
}
