//! A WACC file in memory.

use std::fmt;

use super::isa::FieldRef;
use crate::binary::Placement;
use crate::debug_info::{FunctionId, ItemKind};
use crate::index::index_type;

pub(super) const MAGIC: &[u8] = b"WACC_VM\0";
pub(super) const VERSION: u32 = 1;
pub(super) const HEADER_SIZE: usize = 40;
pub(super) const FUNCTION_ENTRY_SIZE: usize = 8;
pub(super) const CLASS_ENTRY_SIZE: usize = 12;
/// A string's offset, a count, a field and a vtable entry all take this much.
pub(super) const WORD_SIZE: usize = 4;
/// A function's code starts with its length and its number of registers.
const CODE_HEADER_SIZE: usize = 6;

index_type! {
    /// An index into the class table. As a parent, 0 means none.
    pub(super) struct ClassId(u16);
}

#[derive(Default)]
pub(crate) struct Module {
    pub(super) functions: Vec<Function>,
    pub(super) classes: Vec<Class>,
    /// The strings, without their final 0.
    pub(super) strings: Vec<Vec<u8>>,
    /// Where the parts lie in the file. It is empty if they lie in the usual order.
    pub(super) layout: Vec<Placement<Part>>,
}

#[derive(Default)]
pub(super) struct Function {
    pub args: u16,
    pub vars: u16,
    pub regs: u16,
    pub code: Vec<u8>,
}

/// A class. Its fields and its vtable repeat all that it inherits.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Class {
    pub parent: ClassId,
    /// The size of an object, in bytes.
    pub size: u16,
    pub fields: Vec<Field>,
    pub vtable: Vec<FunctionId>,
}

impl Class {
    /// How many levels of parents a class may inherit through.
    pub(super) const MAX_ANCESTORS: usize = 1024;

    /// The original compiler leaves the first four bytes of every object unused.
    const EMPTY_SIZE: u16 = 4;

    /// Class 0, as the original compiler writes it.
    pub(super) const PLACEHOLDER: Class = Class {
        parent: ClassId(0),
        size: Class::EMPTY_SIZE,
        fields: Vec::new(),
        vtable: Vec::new(),
    };
}

/// The bytes of an object that one field takes.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Field {
    pub offset: u16,
    pub width: u16,
}

impl Field {
    /// The width of a field whose source states none.
    pub(super) const DEFAULT_WIDTH: u16 = 4;

    /// The offset just after it.
    pub(super) fn end(self) -> u32 {
        u32::from(self.offset) + u32::from(self.width)
    }
}

/// Lays out a class's own fields after those it inherits.
pub(super) struct FieldLayout {
    end: u32,
}

impl FieldLayout {
    pub(super) fn after(parent: Option<&Class>) -> Self {
        let start = parent.map_or(Class::EMPTY_SIZE, |parent| parent.size);
        FieldLayout { end: start.into() }
    }

    /// Where a field goes if nothing is said: after all others, aligned to its width.
    pub(super) fn next_offset(&self, width: u16) -> u32 {
        self.end.next_multiple_of(width.max(1).into())
    }

    pub(super) fn add(&mut self, field: Field) {
        self.end = self.end.max(field.end());
    }

    /// The size of an object with the fields so far, in whole words.
    pub(super) fn size(&self) -> u32 {
        self.end.next_multiple_of(WORD_SIZE as u32)
    }
}

/// Something that the file finds by an offset, and that can therefore lie anywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Part {
    pub kind: PartKind,
    /// The number of the function, class or string that it belongs to, or 0 for a table.
    pub index: u32,
}

/// The kinds of part, in their usual order. Objects store these by number: only add at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PartKind {
    FunctionTable,
    ClassTable,
    StringTable,
    Code,
    Fields,
    Vtable,
    String,
}

impl PartKind {
    pub(super) const ALL: [PartKind; 7] = [
        PartKind::FunctionTable,
        PartKind::ClassTable,
        PartKind::StringTable,
        PartKind::Code,
        PartKind::Fields,
        PartKind::Vtable,
        PartKind::String,
    ];

    /// Its word in `.place`.
    pub(super) fn word(self) -> &'static str {
        match self {
            PartKind::FunctionTable => "functions",
            PartKind::ClassTable => "classes",
            PartKind::StringTable => "strings",
            PartKind::Code => "code",
            PartKind::Fields => "fields",
            PartKind::Vtable => "vtable",
            PartKind::String => "string",
        }
    }

    /// What a part of this kind belongs to. The three tables belong to nothing.
    pub(super) fn owner(self) -> Option<ItemKind> {
        match self {
            PartKind::FunctionTable | PartKind::ClassTable | PartKind::StringTable => None,
            PartKind::Code => Some(ItemKind::Function),
            PartKind::Fields | PartKind::Vtable => Some(ItemKind::Class),
            PartKind::String => Some(ItemKind::String),
        }
    }

    pub(super) fn part(self, index: usize) -> Part {
        Part {
            kind: self,
            index: index as u32,
        }
    }
}

impl fmt::Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.kind.owner() {
            None => write!(f, "the table of {}", self.kind.word()),
            Some(_) => write!(f, "{} {}", self.kind.word(), self.index),
        }
    }
}

impl Module {
    /// A program starts at its last function.
    pub(super) fn entry_point(&self) -> Option<FunctionId> {
        let last = self.functions.len().checked_sub(1)?;
        Some(FunctionId(last as u32))
    }

    pub(super) fn numbered_functions(&self) -> impl Iterator<Item = (FunctionId, &Function)> {
        (0..).map(FunctionId).zip(&self.functions)
    }

    /// The field that an operand names. The module must have verified.
    pub(super) fn field(&self, operand: u32) -> Field {
        let FieldRef { class, field } = FieldRef::from_operand(operand);
        self.classes[class].fields[field]
    }

    /// The number of functions, classes or strings.
    pub(super) fn count(&self, kind: ItemKind) -> usize {
        match kind {
            ItemKind::Function => self.functions.len(),
            ItemKind::Class => self.classes.len(),
            ItemKind::String => self.strings.len(),
            _ => 0,
        }
    }

    /// The bytes that a part takes in the file.
    pub(super) fn size_of(&self, part: Part) -> usize {
        let index = part.index as usize;
        let counted_list = |entries: usize| WORD_SIZE * (1 + entries);
        match part.kind {
            PartKind::FunctionTable => FUNCTION_ENTRY_SIZE * self.functions.len(),
            PartKind::ClassTable => CLASS_ENTRY_SIZE * self.classes.len(),
            PartKind::StringTable => WORD_SIZE * self.strings.len(),
            PartKind::Code => CODE_HEADER_SIZE + self.functions[index].code.len(),
            PartKind::Fields => counted_list(self.classes[index].fields.len()),
            PartKind::Vtable => counted_list(self.classes[index].vtable.len()),
            PartKind::String => self.strings[index].len() + 1,
        }
    }

    /// Every part, in the usual order.
    pub(super) fn parts(&self) -> impl Iterator<Item = Part> {
        PartKind::ALL.into_iter().flat_map(|kind| {
            let count = kind.owner().map_or(1, |owner| self.count(owner));
            (0..count).map(move |index| kind.part(index))
        })
    }
}
