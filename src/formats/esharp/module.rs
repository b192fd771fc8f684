//! An E# file in memory.

use std::fmt;
use std::ops::Range;

use byteorder::{BE, ByteOrder};
use smallvec::SmallVec;

use super::isa::{Instruction, instructions};
use super::types::{Type, TypeRef};
use crate::binary::Placement;
use crate::debug_info::{DebugInfo, FunctionId, Item, ItemKind};
use crate::index::{Index, index_type};
use crate::vm::NumberType;

pub(super) const MAGIC: &[u8] = b"\xe5\x00\xc0\xde";
pub(super) const HEADER_SIZE: usize = 36;
pub(super) const INDEX_SIZE: usize = 2;
pub(super) const MAX_CONSTANTS: usize = 1 << 16;
pub(super) const CONSTANT_TABLE: &str = "constant table";
/// The whole of a table that has no entry.
pub(super) const EMPTY_TABLE: &[u8] = b"\xde\xad\xca\xfe\xba\xbe\xfa\xde";
/// The word after every entry but the last.
pub(super) const MORE: u16 = 0xffff;
pub(super) const ENTRY_POINT: &[u8] = b"main";

index_type! {
    pub(super) struct ConstantId(u16);
}

index_type! {
    pub(super) struct ClassId(u32);
}

#[derive(Default)]
pub(crate) struct Module {
    pub(super) reserved: [u32; 4],
    pub(super) constants: Vec<Constant>,
    pub(super) classes: Vec<Class>,
    /// In the order of the file: the methods of each class, then the top-level functions.
    pub(super) functions: Vec<Function>,
    /// The top-level field table.
    pub(super) globals: Vec<Field>,
    /// Empty if the tables lie in the usual order.
    pub(super) layout: Vec<Placement<Table>>,
}

/// Numbers and most names fit without an allocation.
pub(super) type ValueBytes = SmallVec<[u8; 32]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Constant {
    pub ty: Type,
    pub value: ValueBytes,
}

pub(super) struct Class {
    pub name: ConstantId,
    /// Its own name, if it extends nothing.
    pub parent: ConstantId,
    pub fields: Vec<Field>,
}

pub(super) struct Field {
    pub name: ConstantId,
    pub ty: Type,
}

pub(super) struct Function {
    /// The class of a method.
    pub owner: Option<ClassId>,
    pub name: ConstantId,
    pub result: Type,
    pub parameters: Vec<Type>,
    /// Empty for a declaration.
    pub code: Vec<u8>,
}

/// What a constant index stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// The operand of `ldc`.
    Value,
    Name(ItemKind),
}

/// In the usual order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Table {
    Constants,
    Classes,
    Functions,
    Fields,
}

impl Table {
    pub(super) const ALL: [Table; 4] = [
        Table::Constants,
        Table::Classes,
        Table::Functions,
        Table::Fields,
    ];

    /// Its word in `.place`.
    pub(super) fn word(self) -> &'static str {
        ["constants", "classes", "functions", "fields"][self as usize]
    }

    /// What follows its last entry.
    pub(super) fn end_word(self) -> u16 {
        [0xf00f, 0xf10f, 0xfade, 0xbaba][self as usize]
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the table of {}", self.word())
    }
}

/// The bytes that a number takes in a constant.
pub(super) fn width(number: NumberType) -> usize {
    number.bits() as usize / 8
}

impl Constant {
    #[inline]
    pub(super) fn string(text: &[u8]) -> Constant {
        Constant {
            ty: TypeRef::STRING.to_owned(),
            value: ValueBytes::from_slice(text),
        }
    }

    /// The bytes of an `[i8]` or a `[u8]`.
    pub(super) fn text(&self) -> Option<&[u8]> {
        self.ty.get().is_text().then_some(&self.value)
    }

    /// The type and bits of a number of the right length.
    pub(super) fn number(&self) -> Option<(NumberType, u64)> {
        let number = self
            .ty
            .get()
            .number()
            .filter(|&number| width(number) == self.value.len())?;
        Some((
            number,
            number.wrap(BE::read_uint(&self.value, self.value.len())),
        ))
    }
}

impl Class {
    /// Without its fields.
    pub(super) fn renumber_head(&mut self, mut new: impl FnMut(ConstantId, Role) -> ConstantId) {
        self.name = new(self.name, Role::Name(ItemKind::Class));
        self.parent = new(self.parent, Role::Name(ItemKind::Class));
    }
}

impl Field {
    /// `kind` tells a class's field from a global.
    pub(super) fn renumber(
        &mut self,
        kind: ItemKind,
        mut new: impl FnMut(ConstantId, Role) -> ConstantId,
    ) {
        self.name = new(self.name, Role::Name(kind));
        self.ty.rename(|old, kind| new(old, Role::Name(kind)));
    }
}

impl Function {
    /// Whether linking replaces it with another function of its name.
    pub(super) fn is_import(&self) -> bool {
        self.code.is_empty() && self.owner.is_none()
    }

    /// The result type, then the parameters.
    pub(super) fn signature(&self) -> impl Iterator<Item = TypeRef<'_>> {
        std::iter::once(&self.result)
            .chain(&self.parameters)
            .map(Type::get)
    }

    /// Without its code.
    pub(super) fn renumber_head(&mut self, mut new: impl FnMut(ConstantId, Role) -> ConstantId) {
        self.name = new(self.name, Role::Name(ItemKind::Function));
        for ty in std::iter::once(&mut self.result).chain(&mut self.parameters) {
            ty.rename(|old, kind| new(old, Role::Name(kind)));
        }
    }

    fn renumber_code(&mut self, mut new: impl FnMut(ConstantId, Role) -> ConstantId) {
        let mut position = 0;
        while position < self.code.len() {
            let mut changes = SmallVec::<[_; 2]>::new();
            let size = Instruction::read(&self.code[position..]).map_or(1, |instruction| {
                instruction.indices(|offset, old, role| changes.push((offset, new(old, role))));
                instruction.bytes.len()
            });
            for (offset, index) in changes {
                BE::write_u16(&mut self.code[position + offset..], index.0);
            }
            position += size;
        }
    }
}

/// Anything that has a name.
#[derive(Clone, Copy)]
pub(super) enum Entry<'a> {
    /// Without its members.
    Class(&'a Class),
    Field(&'a Field),
    Global(&'a Field),
    Function(&'a Function),
}

impl Entry<'_> {
    pub(super) fn name(self) -> ConstantId {
        match self {
            Entry::Class(class) => class.name,
            Entry::Field(field) | Entry::Global(field) => field.name,
            Entry::Function(function) => function.name,
        }
    }

    /// Visits each constant index, in the order of the file.
    pub(super) fn indices(self, mut visit: impl FnMut(ConstantId, Role)) {
        let kind = match self {
            Entry::Class(_) => ItemKind::Class,
            Entry::Field(_) => ItemKind::Field,
            Entry::Global(_) => ItemKind::Global,
            Entry::Function(_) => ItemKind::Function,
        };
        visit(self.name(), Role::Name(kind));
        let in_type = |ty: TypeRef| ty.name().map(|(name, kind)| (name, Role::Name(kind)));
        match self {
            Entry::Class(class) => visit(class.parent, Role::Name(kind)),
            Entry::Field(field) | Entry::Global(field) => {
                in_type(field.ty.get())
                    .into_iter()
                    .for_each(|(name, role)| visit(name, role));
            }
            Entry::Function(function) => {
                function
                    .signature()
                    .filter_map(in_type)
                    .for_each(|(name, role)| visit(name, role));
                for instruction in instructions(&function.code).filter_map(|(_, read)| read.ok()) {
                    instruction.indices(|_, index, role| visit(index, role));
                }
            }
        }
    }
}

/// Sorts methods by class, and before top-level functions.
pub(super) fn file_order(owner: Option<ClassId>) -> (bool, Option<ClassId>) {
    (owner.is_none(), owner)
}

impl Module {
    pub(super) fn numbered_constants(&self) -> impl Iterator<Item = (ConstantId, &Constant)> {
        (0..=u16::MAX).map(ConstantId).zip(&self.constants)
    }

    pub(super) fn numbered_classes(&self) -> impl Iterator<Item = (ClassId, &Class)> {
        (0..).map(ClassId).zip(&self.classes)
    }

    pub(super) fn numbered_functions(&self) -> impl Iterator<Item = (FunctionId, &Function)> {
        (0..).map(FunctionId).zip(&self.functions)
    }

    /// The methods of a class, or the top-level functions.
    pub(super) fn functions_of(&self, owner: Option<ClassId>) -> Range<usize> {
        let order = |function: &Function| file_order(function.owner).cmp(&file_order(owner));
        self.functions
            .partition_point(|function| order(function).is_lt())
            ..self
                .functions
                .partition_point(|function| order(function).is_le())
    }

    /// The bytes of a constant that is an `[i8]` or a `[u8]`.
    pub(super) fn text(&self, index: ConstantId) -> Option<&[u8]> {
        self.constants.get(index.index())?.text()
    }

    /// The first top-level function named `main`.
    pub(super) fn entry_point(&self) -> Option<FunctionId> {
        let is_main = |&index: &usize| self.text(self.functions[index].name) == Some(ENTRY_POINT);
        self.functions_of(None)
            .find(is_main)
            .map(|index| FunctionId(index as u32))
    }

    /// In the order of the file.
    pub(super) fn entries(&self) -> impl Iterator<Item = (Item, Entry<'_>)> {
        let functions = move |owner| {
            self.functions_of(owner).map(move |index| {
                (
                    ItemKind::Function.item(index),
                    Entry::Function(&self.functions[index]),
                )
            })
        };
        let classes = self.numbered_classes().flat_map(move |(id, class)| {
            let fields = class.fields.iter().enumerate().map(move |(index, field)| {
                (
                    ItemKind::Field.member(id.index(), index),
                    Entry::Field(field),
                )
            });
            let head = (ItemKind::Class.item(id.index()), Entry::Class(class));
            std::iter::once(head)
                .chain(fields)
                .chain(functions(Some(id)))
        });
        let globals = self.globals.iter().enumerate();
        classes.chain(functions(None)).chain(
            globals.map(|(index, field)| (ItemKind::Global.item(index), Entry::Global(field))),
        )
    }

    /// Replaces every constant index.
    pub(super) fn renumber(&mut self, mut new: impl FnMut(ConstantId, Role) -> ConstantId) {
        for constant in &mut self.constants {
            constant.ty.rename(|old, kind| new(old, Role::Name(kind)));
        }
        for class in &mut self.classes {
            class.renumber_head(&mut new);
            class
                .fields
                .iter_mut()
                .for_each(|field| field.renumber(ItemKind::Field, &mut new));
        }
        for function in &mut self.functions {
            function.renumber_head(&mut new);
            function.renumber_code(&mut new);
        }
        self.globals
            .iter_mut()
            .for_each(|global| global.renumber(ItemKind::Global, &mut new));
    }

    /// Puts functions that were added in any order into that of the file.
    pub(super) fn sort_functions(&mut self, debug: &mut DebugInfo) {
        debug
            .functions
            .resize_with(self.functions.len(), Default::default);
        if !self
            .functions
            .is_sorted_by_key(|function| file_order(function.owner))
        {
            let mut both: Vec<_> = self
                .functions
                .drain(..)
                .zip(debug.functions.drain(..))
                .collect();
            both.sort_by_key(|(function, _)| file_order(function.owner));
            (self.functions, debug.functions) = both.into_iter().unzip();
        }
    }
}
