//! Names and source lines for a module, whatever its format. The assembler makes them, the linker
//! renumbers them, and verifier errors, backtraces, listings and `dis` read them.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use crate::source::{Ident, Pos, Span};

/// A body of code, by whatever number its format gives it.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize,
)]
pub(crate) struct FunctionId(pub u32);

impl FunctionId {
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }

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

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct FunctionInfo {
    /// Empty if it has none.
    pub name: Ident,
    pub span: Span,
    /// The position at which each statement's bytes start, in order.
    pub lines: Vec<(u32, Pos)>,
    pub labels: Vec<(u32, Ident)>,
    pub locals: Vec<LocalName>,
}

impl FunctionInfo {
    /// The statement that holds `position`; the function's own line if none does.
    pub(crate) fn span_at(&self, position: u32) -> Span {
        let after = self.lines.partition_point(|&(start, _)| start <= position);
        after
            .checked_sub(1)
            .map_or(self.span, |line| self.lines[line].1.into())
    }

    /// Follows code whose instructions have moved.
    pub(crate) fn move_positions(&mut self, new_position: impl Fn(u32) -> u32) {
        let lines = self.lines.iter_mut().map(|(position, _)| position);
        for position in lines.chain(self.labels.iter_mut().map(|(position, _)| position)) {
            *position = new_position(*position);
        }
    }
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct ItemInfo {
    /// Empty if it has none.
    pub name: Ident,
    pub span: Span,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct DebugInfo {
    /// By [`FunctionId`]. It may be short, and numbers that are no function hold the default.
    pub functions: Vec<FunctionInfo>,
    pub items: BTreeMap<Item, ItemInfo>,
    /// Imports left open in a format that cannot write them down. The bytes there are
    /// placeholders: a verifier skips them, a printer shows the name, and no binary is written.
    #[serde(skip)]
    pub open_code: BTreeMap<CodePlace, Ident>,
    #[serde(skip)]
    pub open_items: BTreeMap<Item, Ident>,
}

impl DebugInfo {
    pub(crate) fn function(&self, id: FunctionId) -> Option<&FunctionInfo> {
        self.functions.get(id.index())
    }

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

    pub(crate) fn set_item(&mut self, item: Item, name: &[u8], span: Span) {
        self.items.insert(
            item,
            ItemInfo {
                name: Ident::new(name),
                span,
            },
        );
    }

    /// The names that source gave to a function's slots.
    pub(crate) fn locals(&self, id: FunctionId) -> &[LocalName] {
        self.function(id).map_or(&[], |info| &info.locals)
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

    fn info(&self, item: Item) -> Option<(&Ident, Span)> {
        match item.kind {
            ItemKind::Function => self
                .function(FunctionId(item.index))
                .map(|info| (&info.name, info.span)),
            _ => self.items.get(&item).map(|info| (&info.name, info.span)),
        }
    }

    pub(crate) fn name(&self, item: Item) -> Option<&Ident> {
        self.info(item)
            .map(|(name, _)| name)
            .filter(|name| !name.is_empty())
    }

    pub(crate) fn span(&self, item: Item) -> Option<Span> {
        self.info(item)
            .map(|(_, span)| span)
            .filter(|&span| span != Span::NONE)
    }

    pub(crate) fn span_at(&self, place: CodePlace) -> Option<Span> {
        self.function(place.function)
            .map(|info| info.span_at(place.position))
            .filter(|&span| span != Span::NONE)
    }

    /// "function `fib`" if the name is known, else "function 3".
    pub(crate) fn describe(&self, item: Item) -> String {
        match self.name(item) {
            Some(name) => format!("{} {}", item.kind.noun(), Ident::ticked(name)),
            None => item.to_string(),
        }
    }

    pub(crate) fn shift(&mut self, by: u32) {
        for function in &mut self.functions {
            function.span.shift(by);
            function.lines.iter_mut().for_each(|(_, pos)| pos.shift(by));
        }
        self.items.values_mut().for_each(|item| item.span.shift(by));
    }
}
