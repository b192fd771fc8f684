//! Names and source lines for a module, whatever its format. The assembler makes them, the linker
//! renumbers them, and verifier errors, backtraces, listings and `dis` read them.
//!
//! These types are stored in objects and debug files, in the order of their fields and variants.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::source::{Ident, Pos, Span};
use crate::stored::{self, Decoder, Entry, LazyList};

/// A body of code, by whatever number its format gives it.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct FunctionId(pub u32);

impl FunctionId {
    /// Returns the number as an index into a table of functions.
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

    /// Returns the place of the instruction at byte offset `position` in this function.
    pub(crate) fn at(self, position: usize) -> CodePlace {
        CodePlace {
            function: self,
            position: position as u32,
        }
    }
}

/// An instruction: its function, and its byte offset from that function's first instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct CodePlace {
    pub function: FunctionId,
    pub position: u32,
}

impl fmt::Display for CodePlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "function {}, position {}",
            self.function.0, self.position
        )
    }
}

/// The sorts of thing that formats keep in tables. Stored in files: only add at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) enum ItemKind {
    Function,
    Class,
    Field,
    Method,
    String,
    Constant,
    Reference,
    Global,
    Declaration,
    /// For a format whose top-level names are all of one sort.
    Name,
    Header,
    Package,
}

impl ItemKind {
    /// The number of kinds, for tables that have a place for each.
    pub(crate) const COUNT: usize = ItemKind::Package as usize + 1;

    /// Returns the word for this kind in messages.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            ItemKind::Function => "function",
            ItemKind::Class => "class",
            ItemKind::Field => "field",
            ItemKind::Method => "method",
            ItemKind::String => "string",
            ItemKind::Constant => "constant",
            ItemKind::Reference => "reference",
            ItemKind::Global => "global",
            ItemKind::Declaration => "declaration",
            ItemKind::Name => "name",
            ItemKind::Header => "header",
            ItemKind::Package => "package",
        }
    }

    /// Returns entry number `index` of the module's table of this kind.
    pub(crate) fn item(self, index: usize) -> Item {
        Item {
            kind: self,
            owner: None,
            index: index as u32,
        }
    }

    /// An entry in a table that belongs to class number `owner`.
    pub(crate) fn member(self, owner: usize, index: usize) -> Item {
        Item {
            owner: Some(owner as u32),
            ..self.item(index)
        }
    }
}

/// An entry of one of a module's tables. A `Function` item's index is its [`FunctionId`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub(crate) struct Item {
    pub kind: ItemKind,
    /// The class whose table this entry is in, or `None` for a table of the module.
    pub owner: Option<u32>,
    pub index: u32,
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.kind, self.owner) {
            (ItemKind::Header, _) => f.write_str("the header"),
            (kind, None) => write!(f, "{} {}", kind.noun(), self.index),
            (kind, Some(owner)) => write!(f, "{} {} of class {owner}", kind.noun(), self.index),
        }
    }
}

/// A name that source gave to a numbered slot of a frame.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct LocalName {
    /// For a format that numbers arguments apart from other locals.
    pub is_argument: bool,
    pub index: u32,
    pub name: Ident,
}

/// The names and source lines of one function.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct FunctionInfo {
    /// Empty if it has none.
    pub name: Ident,
    pub span: Span,
    /// The position at which each statement's bytes start, in order.
    pub lines: LazyList<(u32, Pos)>,
    /// Each label, after the position that it marks.
    pub labels: LazyList<(u32, Ident)>,
    pub locals: Vec<LocalName>,
    /// How many arguments source has made room for, if the format's files do not record that.
    #[serde(skip)]
    pub argument_count: Option<u8>,
}

impl Entry for (u32, Pos) {
    fn shift(&mut self, by: u32) {
        let (_, statement) = self;
        statement.shift(by);
    }
}

impl Entry for (u32, Ident) {}

impl FunctionInfo {
    fn read(stored: &mut Decoder) -> stored::Result<Self> {
        Ok(FunctionInfo {
            name: stored.value()?,
            span: stored.value()?,
            lines: stored.lazy_list()?,
            labels: stored.lazy_list()?,
            locals: stored.value()?,
            argument_count: None,
        })
    }

    /// Returns the statement that holds `position`, or the function's own line if none does.
    pub(crate) fn span_at(&self, position: u32) -> Span {
        let after = self.lines.partition_point(|&(start, _)| start <= position);
        match self.lines[..after].last() {
            Some(&(_, statement)) => statement.into(),
            None => self.span,
        }
    }

    /// Updates the lines and labels after instructions have moved. `new_position` is given an old
    /// position.
    pub(crate) fn move_positions(&mut self, new_position: impl Fn(u32) -> u32) {
        for (position, _) in self.lines.iter_mut() {
            *position = new_position(*position);
        }
        for (position, _) in self.labels.iter_mut() {
            *position = new_position(*position);
        }
    }
}

/// The name of a table entry, and the line that defines it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ItemInfo {
    /// Empty if it has none.
    pub name: Ident,
    pub span: Span,
}

/// What source defined a pool entry as. Stored in files: only add at the end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum PoolEntryKind {
    Function,
    /// A function whose max stack is left for the linker to derive.
    UnsizedFunction,
    Frozen,
    Integer,
    Bytes,
}

impl PoolEntryKind {
    #[inline]
    pub(crate) fn is_function(self) -> bool {
        matches!(self, Self::Function | Self::UnsizedFunction)
    }
}

/// A word of a pool entry that source wrote as a name or a string.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct PoolReference {
    /// In a function this counts from the first instruction, and elsewhere from the first byte.
    pub position: u32,
    /// The [place](PoolEntryInfo::place) of the entry that it stands for.
    pub target: u32,
}

/// What a file does not say about an entry, in a format whose entries and words have no type.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct PoolEntryInfo {
    /// Its index, or its byte offset in a pool that has no indices.
    pub place: u32,
    pub length: u32,
    pub kind: PoolEntryKind,
    /// Whether source stated its place, for the sake of plain numbers that may stand for it.
    pub is_place_stated: bool,
    /// This leaves out the operands that can be nothing but a reference.
    pub references: Vec<PoolReference>,
}

/// A named item that takes no room in a pool without indices, and so shares the next one's offset.
#[derive(Clone, Debug)]
pub(crate) struct EmptyItem {
    pub name: Ident,
    pub offset: usize,
    /// The alignment that source stated, or else 0.
    pub alignment: u8,
}

/// The names and source lines of one module.
#[derive(Clone, Debug, Default, Serialize)]
pub(crate) struct DebugInfo {
    /// By [`FunctionId`]. It may be short, and numbers that are no function hold the default.
    pub functions: Vec<FunctionInfo>,
    /// The table entries other than functions.
    pub items: BTreeMap<Item, ItemInfo>,
    /// The pool entries that sources defined, in the order of their places, if the format's entries
    /// have no type. An object has relocations instead, and a debug file stores this apart.
    #[serde(skip)]
    pub pool: Vec<PoolEntryInfo>,
    /// These are in the order of their offsets. Only a link finds them, and no file stores them.
    #[serde(skip)]
    pub empty_items: Vec<EmptyItem>,
    /// Imports left open in a format that cannot write them down. The bytes there are
    /// placeholders: a verifier skips them, a printer shows the name, and no binary is written.
    #[serde(skip)]
    pub open_code: BTreeMap<CodePlace, Ident>,
    /// The same as `open_code`, for imports that table entries refer to.
    #[serde(skip)]
    pub open_items: BTreeMap<Item, Ident>,
}

impl DebugInfo {
    /// Reads what an object or a debug file holds of one.
    pub(crate) fn read(stored: &mut Decoder) -> stored::Result<Self> {
        Ok(DebugInfo {
            functions: stored.list(FunctionInfo::read)?,
            items: stored.value()?,
            ..DebugInfo::default()
        })
    }

    /// Returns what is known of a function.
    pub(crate) fn function(&self, id: FunctionId) -> Option<&FunctionInfo> {
        self.functions.get(id.index())
    }

    /// Records a function's information, growing the table if it is too short.
    pub(crate) fn set_function(&mut self, id: FunctionId, info: FunctionInfo) {
        if self.functions.len() <= id.index() {
            self.functions
                .resize_with(id.index() + 1, FunctionInfo::default);
        }
        self.functions[id.index()] = info;
    }

    /// Moves a function's information out, to give it another number.
    pub(crate) fn take_function(&mut self, id: FunctionId) -> FunctionInfo {
        self.functions
            .get_mut(id.index())
            .map(std::mem::take)
            .unwrap_or_default()
    }

    /// Records the name of a table entry and the line that defines it.
    pub(crate) fn set_item(&mut self, item: Item, name: &[u8], span: Span) {
        let name = Ident::new(name);
        self.items.insert(item, ItemInfo { name, span });
    }

    /// The names that source gave to a function's slots.
    pub(crate) fn locals(&self, id: FunctionId) -> &[LocalName] {
        self.function(id).map_or(&[], |info| &info.locals)
    }

    /// How many arguments source has named, in a format that marks them.
    pub(crate) fn named_arguments(&self, function: FunctionId) -> usize {
        let locals = self.locals(function).iter();
        locals.filter(|local| local.is_argument).count()
    }

    /// Follows table entries that have moved. `new_index` is given an entry's kind and old index,
    /// and returns `None` for one that is gone. A member of a class moves with its class.
    pub(crate) fn renumber_items(&mut self, new_index: impl Fn(ItemKind, usize) -> Option<usize>) {
        let renumbered = |item: Item| match item.owner {
            Some(class) => {
                let class = new_index(ItemKind::Class, class as usize)?;
                Some(item.kind.member(class, item.index as usize))
            }
            None => {
                let index = new_index(item.kind, item.index as usize)?;
                Some(item.kind.item(index))
            }
        };
        self.items = std::mem::take(&mut self.items)
            .into_iter()
            .filter_map(|(item, info)| Some((renumbered(item)?, info)))
            .collect();
    }

    /// Looks an item up in whichever of the two tables holds its kind.
    fn name_and_span(&self, item: Item) -> Option<(&Ident, Span)> {
        if item.kind == ItemKind::Function {
            let function = self.function(FunctionId(item.index))?;
            return Some((&function.name, function.span));
        }
        let info = self.items.get(&item)?;
        Some((&info.name, info.span))
    }

    /// Returns the name that source gave to `item`, if it has one.
    pub(crate) fn name(&self, item: Item) -> Option<&Ident> {
        let (name, _) = self.name_and_span(item)?;
        (!name.is_empty()).then_some(name)
    }

    /// Returns the line that defines `item`, if it is known.
    pub(crate) fn span(&self, item: Item) -> Option<Span> {
        let (_, span) = self.name_and_span(item)?;
        (span != Span::NONE).then_some(span)
    }

    /// Returns the statement that an instruction was assembled from, if it is known.
    pub(crate) fn span_at(&self, place: CodePlace) -> Option<Span> {
        let span = self.function(place.function)?.span_at(place.position);
        (span != Span::NONE).then_some(span)
    }

    /// "function `fib`" if the name is known, else "function 3".
    pub(crate) fn describe(&self, item: Item) -> String {
        match self.name(item) {
            Some(name) => format!("{} {}", item.kind.noun(), Ident::ticked(name)),
            None => item.to_string(),
        }
    }

    /// Moves every source position by the amount that
    /// [`SourceMap::append`](crate::source::SourceMap::append) returned.
    pub(crate) fn shift(&mut self, by: u32) {
        for function in &mut self.functions {
            function.span.shift(by);
            function.lines.shift(by);
        }
        for item in self.items.values_mut() {
            item.span.shift(by);
        }
    }
}
