//! An E# file in memory.

use std::fmt;
use std::ops::Range;

use byteorder::{BE, ByteOrder};
use smallvec::SmallVec;

use super::types::{Type, TypeRef};
use crate::binary::Placement;
use crate::debug_info::{DebugInfo, FunctionId, Item, ItemKind};
use crate::index::{Index, index_type};
use crate::vm::NumberType;

pub(super) const MAGIC: &[u8] = b"\xe5\x00\xc0\xde";
pub(super) const HEADER_SIZE: usize = 36;

/// The size of a constant index, in tables and in code.
pub(super) const INDEX_SIZE: usize = 2;
/// An index has 16 bits, so a table can be no longer than this.
pub(super) const MAX_CONSTANTS: usize = 1 << 16;
/// What messages call the table of constants.
pub(super) const CONSTANT_TABLE: &str = "constant table";

/// The whole of a table that has no entry.
pub(super) const EMPTY_TABLE: &[u8] = b"\xde\xad\xca\xfe\xba\xbe\xfa\xde";
/// A table has no count. This word follows each entry, and [`Table::end_word`] instead the last.
pub(super) const MORE_ENTRIES: u16 = 0xffff;
/// The size of the word that follows each entry.
pub(super) const END_WORD_SIZE: usize = 2;

/// The name of the function at which a program starts.
pub(super) const ENTRY_POINT: &[u8] = b"main";

index_type! {
    /// An index into the table of constants.
    pub(crate) struct ConstantId(u16);
}

index_type! {
    /// An index into the table of classes. The file never stores one.
    pub(super) struct ClassId(u32);
}

#[derive(Default)]
pub(crate) struct Module {
    /// The header's last four words, which mean nothing.
    pub(super) reserved: [u32; 4],
    pub(super) constants: Vec<Constant>,
    pub(super) classes: Vec<Class>,
    /// The methods of each class and then the top-level functions, as in the file.
    pub(super) functions: Vec<Function>,
    /// The top-level table of fields.
    pub(super) globals: Vec<Field>,
    /// Where the tables lie in the file. It is empty if they lie in the usual order.
    pub(super) layout: Vec<Placement<Table>>,
}

/// The bytes of a constant. Numbers and most names fit without an allocation.
pub(super) type ValueBytes = SmallVec<[u8; 32]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Constant {
    pub ty: Type,
    pub value: ValueBytes,
}

/// The bytes that a number takes in a constant.
pub(super) fn number_size(number: NumberType) -> usize {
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

    /// Its bytes, if it is an `[i8]` or a `[u8]`.
    pub(super) fn text(&self) -> Option<&[u8]> {
        self.ty.view().is_text().then_some(&self.value)
    }

    /// Its type and its bits, if it is a number of the right length.
    pub(super) fn number(&self) -> Option<(NumberType, u64)> {
        let number = self.ty.view().number()?;
        if self.value.len() != number_size(number) {
            return None;
        }

        let bits = BE::read_uint(&self.value, self.value.len());
        Some((number, number.wrap(bits)))
    }
}

/// A class. It only describes data: no instruction makes an object or touches a field.
#[derive(Clone, Default)]
pub(super) struct Class {
    pub name: ConstantId,
    /// The name of the class that it extends, or else its own name.
    pub parent: ConstantId,
    pub fields: Vec<Field>,
}

/// A field of a class, or a global.
#[derive(Clone)]
pub(super) struct Field {
    pub name: ConstantId,
    pub ty: Type,
}

/// A top-level function or a method. The two share one set of names, and are called alike.
#[derive(Clone)]
pub(super) struct Function {
    /// The class of a method.
    pub owner: Option<ClassId>,
    pub name: ConstantId,
    pub result: Type,
    pub parameters: Vec<Type>,
    pub code: Vec<u8>,
}

impl Function {
    /// Whether it is only a signature, with no code.
    pub(super) fn is_declaration(&self) -> bool {
        self.code.is_empty()
    }

    /// Whether a link replaces it with another function of its name. A method is never replaced.
    pub(super) fn is_import(&self) -> bool {
        self.is_declaration() && self.owner.is_none()
    }

    pub(super) fn returns_nothing(&self) -> bool {
        self.result.view() == TypeRef::VOID
    }

    /// The result type and then the parameters, as in the file.
    pub(super) fn signature(&self) -> impl Iterator<Item = TypeRef<'_>> {
        let types = std::iter::once(&self.result).chain(&self.parameters);
        types.map(Type::view)
    }
}

/// A key that sorts members as the file does: class by class, and then those of the top level.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FileOrder {
    InClass(ClassId),
    TopLevel,
}

impl FileOrder {
    pub(super) fn of(owner: Option<ClassId>) -> Self {
        owner.map_or(FileOrder::TopLevel, FileOrder::InClass)
    }
}

/// Any entry of a table that has a name, which is all but the constants.
#[derive(Clone, Copy)]
pub(super) enum Entry<'a> {
    /// A class by itself. Its fields and methods are entries of their own.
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

    pub(super) fn kind(self) -> ItemKind {
        match self {
            Entry::Class(_) => ItemKind::Class,
            Entry::Field(_) => ItemKind::Field,
            Entry::Global(_) => ItemKind::Global,
            Entry::Function(_) => ItemKind::Function,
        }
    }

    /// Whether it defines a name that other files can use.
    pub(super) fn defines_symbol(self) -> bool {
        match self {
            Entry::Class(_) | Entry::Global(_) => true,
            Entry::Function(function) => !function.is_import(),
            Entry::Field(_) => false,
        }
    }
}

/// The four tables that the header points to, in their usual order.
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
        match self {
            Table::Constants => "constants",
            Table::Classes => "classes",
            Table::Functions => "functions",
            Table::Fields => "fields",
        }
    }

    /// The word that follows its last entry.
    pub(super) fn end_word(self) -> u16 {
        match self {
            Table::Constants => 0xf00f,
            Table::Classes => 0xf10f,
            Table::Functions => 0xfade,
            Table::Fields => 0xbaba,
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the table of {}", self.word())
    }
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

    /// The number of constants, classes, functions or globals.
    pub(super) fn count(&self, kind: ItemKind) -> usize {
        match kind {
            ItemKind::Constant => self.constants.len(),
            ItemKind::Class => self.classes.len(),
            ItemKind::Function => self.functions.len(),
            ItemKind::Global => self.globals.len(),
            _ => 0,
        }
    }

    /// The numbers of a class's methods, or with no class those of the top-level functions.
    pub(super) fn functions_of(&self, owner: Option<ClassId>) -> Range<usize> {
        let wanted = FileOrder::of(owner);
        let functions = &self.functions;
        let start = functions.partition_point(|function| FileOrder::of(function.owner) < wanted);
        let end = functions.partition_point(|function| FileOrder::of(function.owner) <= wanted);
        start..end
    }

    /// The bytes of a constant, if it exists and is an `[i8]` or a `[u8]`.
    pub(super) fn text(&self, index: ConstantId) -> Option<&[u8]> {
        self.constants.get(index.index())?.text()
    }

    /// The names of the functions, methods and declarations.
    pub(super) fn function_names(&self) -> impl Iterator<Item = &[u8]> {
        let functions = self.functions.iter();
        functions.filter_map(|function| self.text(function.name))
    }

    /// The first top-level function that is named `main`.
    pub(super) fn entry_point(&self) -> Option<FunctionId> {
        let is_main = |&index: &usize| self.text(self.functions[index].name) == Some(ENTRY_POINT);
        let index = self.functions_of(None).find(is_main)?;
        Some(FunctionId(index as u32))
    }

    /// Every entry, in the order of the file: each class with its members, then the top-level
    /// functions, and then the globals.
    pub(super) fn entries(&self) -> impl Iterator<Item = (Item, Entry<'_>)> {
        let classes = self
            .numbered_classes()
            .flat_map(|(id, _)| self.class_entries(id));
        let globals = self.globals.iter().enumerate();
        let globals =
            globals.map(|(index, field)| (ItemKind::Global.item(index), Entry::Global(field)));

        classes.chain(self.function_entries(None)).chain(globals)
    }

    fn class_entries(&self, id: ClassId) -> impl Iterator<Item = (Item, Entry<'_>)> {
        let class = &self.classes[id.index()];
        let itself = (ItemKind::Class.item(id.index()), Entry::Class(class));
        let fields = class.fields.iter().enumerate().map(move |(index, field)| {
            let item = ItemKind::Field.member(id.index(), index);
            (item, Entry::Field(field))
        });
        let methods = self.function_entries(Some(id));

        std::iter::once(itself).chain(fields).chain(methods)
    }

    fn function_entries(&self, owner: Option<ClassId>) -> impl Iterator<Item = (Item, Entry<'_>)> {
        self.functions_of(owner).map(|index| {
            let item = ItemKind::Function.item(index);
            (item, Entry::Function(&self.functions[index]))
        })
    }

    /// Puts functions that were added in any order into that of the file, on which
    /// [`Module::functions_of`] depends. Their debug information moves with them.
    pub(super) fn sort_functions(&mut self, debug: &mut DebugInfo) {
        let count = self.functions.len();
        debug.functions.resize_with(count, Default::default);

        let file_order = |function: &Function| FileOrder::of(function.owner);
        if self.functions.is_sorted_by_key(file_order) {
            return;
        }

        let infos = debug.functions.drain(..);
        let mut pairs: Vec<_> = self.functions.drain(..).zip(infos).collect();
        pairs.sort_by_key(|(function, _)| file_order(function));
        for (function, info) in pairs {
            self.functions.push(function);
            debug.functions.push(info);
        }
    }
}
