//! A WACC file in memory.

use std::fmt;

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
const CODE_HEAD_SIZE: usize = 6;

index_type! {
    /// As a parent, 0 means none.
    pub(super) struct ClassId(u16);
}

#[derive(Default)]
pub(crate) struct Module {
    /// The last is the entry point.
    pub(super) functions: Vec<Function>,
    pub(super) classes: Vec<Class>,
    /// Without their final 0.
    pub(super) strings: Vec<Vec<u8>>,
    /// Empty if the parts lie in the usual order.
    pub(super) layout: Vec<Placement<Part>>,
}

#[derive(Default)]
pub(super) struct Function {
    pub args: u16,
    pub vars: u16,
    pub regs: u16,
    pub code: Vec<u8>,
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Class {
    pub parent: ClassId,
    pub size: u16,
    /// Inherited ones included, as in `vtable`.
    pub fields: Vec<Field>,
    pub vtable: Vec<FunctionId>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Field {
    pub offset: u16,
    pub width: u16,
}

impl Class {
    /// The original compiler leaves the first four bytes of every object unused.
    pub(super) const EMPTY_SIZE: u16 = 4;

    /// Class 0, as the original compiler writes it.
    pub(super) const PLACEHOLDER: Class = Class {
        parent: ClassId(0),
        size: Class::EMPTY_SIZE,
        fields: Vec::new(),
        vtable: Vec::new(),
    };
}

/// Lays out a class's own fields after those it inherits.
pub(super) struct FieldLayout {
    end: u32,
}

impl FieldLayout {
    /// How many levels of parents the assembler follows.
    pub(super) const MAX_ANCESTORS: usize = 1024;

    pub(super) fn after(parent: Option<&Class>) -> Self {
        FieldLayout {
            end: parent
                .map_or(Class::EMPTY_SIZE, |parent| parent.size)
                .into(),
        }
    }

    /// Where a field goes if nothing is said: after all others, aligned to its width.
    pub(super) fn next_offset(&self, width: u16) -> u32 {
        self.end.next_multiple_of(width.max(1).into())
    }

    pub(super) fn add(&mut self, field: Field) {
        self.end = self
            .end
            .max(u32::from(field.offset) + u32::from(field.width));
    }

    pub(super) fn size(&self) -> u32 {
        self.end.next_multiple_of(4)
    }
}

/// Something that the file finds by an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Part {
    pub kind: PartKind,
    /// 0 for a table.
    pub index: u32,
}

/// In the usual order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum PartKind {
    Functions,
    Classes,
    Strings,
    Code,
    Fields,
    Vtable,
    String,
}

impl PartKind {
    pub(super) const ALL: [PartKind; 7] = {
        use PartKind::*;
        [Functions, Classes, Strings, Code, Fields, Vtable, String]
    };

    /// Its word in `.place`.
    pub(super) fn word(self) -> &'static str {
        [
            "functions",
            "classes",
            "strings",
            "code",
            "fields",
            "vtable",
            "string",
        ][self as usize]
    }

    /// What a part of this kind belongs to; nothing for the three tables.
    pub(super) fn owner(self) -> Option<ItemKind> {
        match self {
            PartKind::Functions | PartKind::Classes | PartKind::Strings => None,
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
    pub(super) fn numbered_functions(&self) -> impl Iterator<Item = (FunctionId, &Function)> {
        (0..).map(FunctionId).zip(&self.functions)
    }

    pub(super) fn size_of(&self, part: Part) -> usize {
        let index = part.index as usize;
        match part.kind {
            PartKind::Functions => FUNCTION_ENTRY_SIZE * self.functions.len(),
            PartKind::Classes => CLASS_ENTRY_SIZE * self.classes.len(),
            PartKind::Strings => WORD_SIZE * self.strings.len(),
            PartKind::Code => CODE_HEAD_SIZE + self.functions[index].code.len(),
            PartKind::Fields => WORD_SIZE * (1 + self.classes[index].fields.len()),
            PartKind::Vtable => WORD_SIZE * (1 + self.classes[index].vtable.len()),
            PartKind::String => self.strings[index].len() + 1,
        }
    }

    /// Every part, in the usual order.
    pub(super) fn parts(&self) -> impl Iterator<Item = Part> {
        let counts = [
            1,
            1,
            1,
            self.functions.len(),
            self.classes.len(),
            self.classes.len(),
            self.strings.len(),
        ];
        PartKind::ALL
            .into_iter()
            .zip(counts)
            .flat_map(|(kind, count)| (0..count).map(move |index| kind.part(index)))
    }
}
