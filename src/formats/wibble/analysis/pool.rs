//! Pool classification: what each item of a pool is best read as. The file does not say, so this
//! goes by debug information, then by how known code uses an item, and then by its look. A wrong
//! guess changes no byte.

use std::collections::BTreeSet;

use super::CallAnalysis;
use super::guess::guess_functions;
use super::usage::{CodeUsage, Uses};
use crate::collections::HashMap;
use crate::debug_info::{DebugInfo, FunctionId, ItemKind, PoolEntryInfo, PoolEntryKind};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::module::{CodeObject, FLAT_UNIT, Module};
use crate::formats::wibble::varint;

/// What an item's bytes are read as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum EntryKind {
    Code,
    Integer(i64),
    Text,
    Frozen,
    Bytes,
}

impl EntryKind {
    /// How debug information and errors refer to such an item.
    pub(crate) fn item_kind(self) -> ItemKind {
        if self == EntryKind::Code {
            ItemKind::Function
        } else {
            ItemKind::Constant
        }
    }

    /// Classifies an item that is no function. `defined` is what source defined it as.
    fn of_data(bytes: &[u8], uses: Uses, defined: Option<PoolEntryKind>, dialect: Dialect) -> Self {
        let is_whole_words = bytes.len().is_multiple_of(dialect.word_bytes());
        if defined == Some(PoolEntryKind::Frozen) && is_whole_words {
            return EntryKind::Frozen;
        }

        // The assembler writes an integer in its shortest form, so a padded one stays bytes.
        if (uses.ldk > 0 || defined == Some(PoolEntryKind::Integer))
            && let Some(value) = varint::read_integer_entry(bytes)
            && usize::from(varint::signed_width(value)) == bytes.len()
            && dialect.fits(value)
        {
            EntryKind::Integer(value)
        } else if is_text(bytes) {
            EntryKind::Text
        } else if is_whole_words && defined.is_none() {
            EntryKind::Frozen
        } else {
            EntryKind::Bytes
        }
    }
}

/// What debug information says of the entry at an index, or at an offset of a flat pool.
pub(super) fn defined_at(debug: &DebugInfo, place: usize) -> Option<&PoolEntryInfo> {
    // An empty item of a flat pool has the offset of the next, which is the one that has bytes.
    let begun = debug
        .pool
        .partition_point(|info| info.place as usize <= place);
    let last = debug.pool[..begun].last()?;
    (last.place as usize == place).then_some(last)
}

/// Returns `defined` if it agrees with how an item is read.
fn if_it_fits<'m>(
    defined: Option<&'m PoolEntryInfo>,
    bytes: &[u8],
    kind: EntryKind,
) -> Option<&'m PoolEntryInfo> {
    let info = defined?;
    let is_same_sort = info.kind.is_function() == (kind == EntryKind::Code);
    (is_same_sort && info.length as usize == bytes.len()).then_some(info)
}

fn is_text(bytes: &[u8]) -> bool {
    let is_printable = |c: char| !c.is_control() || matches!(c, '\t' | '\n' | '\r');
    std::str::from_utf8(bytes).is_ok_and(|text| text.chars().all(is_printable))
}

/// An entry of an indexed pool, or a stretch of a flat one.
pub(crate) struct PoolItem<'m> {
    /// The number by which instructions name it.
    pub number: usize,
    /// Its byte offset in a flat pool. It is 0 in an indexed one.
    pub offset: usize,
    pub bytes: &'m [u8],
    pub kind: EntryKind,
    /// Its `bytes=` or, in a flat pool, its `align=`. It is 0 if it needs none.
    pub spacing: u8,
    pub uses: Uses,
    /// What source defined it as, if debug information says so.
    pub defined: Option<&'m PoolEntryInfo>,
}

impl PoolItem<'_> {
    /// The item as a function, if it is classified as one.
    pub(crate) fn function<'m>(&self, module: &'m Module) -> Option<CodeObject<'m>> {
        if self.kind != EntryKind::Code {
            return None;
        }
        module.function(FunctionId(self.number as u32))
    }

    /// Its index, or its offset in a flat pool.
    pub(crate) fn place(&self, dialect: Dialect) -> usize {
        if dialect.is_mwrt {
            self.offset
        } else {
            self.number
        }
    }

    /// Whether `number` names this item, and not one that starts a few bytes before it.
    pub(crate) fn has_number(&self) -> bool {
        self.offset.is_multiple_of(FLAT_UNIT)
    }

    /// The word that its name stands for in a slot, if it can be named.
    pub(crate) fn value(&self, dialect: Dialect) -> Option<i64> {
        let place = self.place(dialect) as i64;
        let is_reference = !dialect.is_mwrt && self.kind != EntryKind::Code;
        let value = if is_reference { 2 * place + 1 } else { place };
        self.has_number().then_some(value)
    }

    /// Whether debug information gives it a name as a constant.
    pub(crate) fn is_named_constant(&self, debug: &DebugInfo) -> bool {
        debug.name(ItemKind::Constant.item(self.number)).is_some()
    }
}

/// Where an item of a flat pool may start.
#[derive(Clone, Copy, PartialEq)]
enum ItemStarts {
    WhereSourceSays,
    AlsoWhereCodePoints,
}

pub(crate) struct PoolClassification<'m> {
    /// The items in order. With the padding between them they cover the pool.
    pub items: Vec<PoolItem<'m>>,
    /// The most arguments that a literal call passes to each function that has such a call.
    pub arguments: HashMap<i64, i64>,
    /// The highest possible global that the code uses, plus one.
    pub global_count: usize,
    is_flat: bool,
}

impl<'m> PoolClassification<'m> {
    pub(crate) fn of(module: &'m Module, debug: &'m DebugInfo) -> Self {
        Self::new(module, debug, ItemStarts::AlsoWhereCodePoints)
    }

    /// Classifies the pool of an object. A number in its code is a place in the finished file, and
    /// so cuts none of its items in two.
    pub(crate) fn of_object(module: &'m Module, debug: &'m DebugInfo) -> Self {
        Self::new(module, debug, ItemStarts::WhereSourceSays)
    }

    fn new(module: &'m Module, debug: &'m DebugInfo, item_starts: ItemStarts) -> Self {
        // Known code comes first, so that it wins where a guess overlaps it.
        let known = CallAnalysis::new(module, debug).find_known_code();
        let mut usage = CodeUsage::new(module);
        let known_functions = known.iter().filter_map(|&id| module.function(id));
        usage.add_functions(known_functions.collect(), debug);
        let guessed = guess_functions(&usage, &known, debug);
        usage.add_functions(guessed, debug);

        let is_flat = module.dialect.is_mwrt;
        let items = if is_flat {
            split_flat_pool(&usage, debug, item_starts)
        } else {
            classify_entries(&usage, debug)
        };
        PoolClassification {
            items,
            arguments: usage.arguments,
            global_count: usage.global_count,
            is_flat,
        }
    }

    /// The index in `items` of the one that has this number.
    #[inline]
    pub(crate) fn find(&self, number: impl TryInto<usize>) -> Option<usize> {
        let number: usize = number.try_into().ok()?;
        if !self.is_flat {
            return (number < self.items.len()).then_some(number);
        }

        self.find_place(number.checked_mul(FLAT_UNIT)?)
    }

    /// The index in `items` of the one that has this index, or this offset in a flat pool.
    #[inline]
    pub(crate) fn find_place(&self, place: usize) -> Option<usize> {
        if !self.is_flat {
            return self.find(place);
        }
        self.items
            .binary_search_by_key(&place, |item| item.offset)
            .ok()
    }
}

fn classify_entries<'m>(usage: &CodeUsage<'m>, debug: &'m DebugInfo) -> Vec<PoolItem<'m>> {
    let module = usage.module;
    let mut items = Vec::with_capacity(module.entries.len());
    for (number, entry) in module.entries.iter().enumerate() {
        let uses = usage.uses_of(number);
        let defined = defined_at(debug, number);
        let kind = if usage.functions.contains_key(&number) {
            EntryKind::Code
        } else {
            let defined_as = defined.map(|info| info.kind);
            EntryKind::of_data(&entry.bytes, uses, defined_as, module.dialect)
        };
        items.push(PoolItem {
            number,
            offset: 0,
            bytes: &entry.bytes,
            kind,
            spacing: entry.length_width,
            uses,
            defined: if_it_fits(defined, &entry.bytes, kind),
        });
    }
    items
}

/// Cuts a flat pool round each function, and wherever else something points.
fn split_flat_pool<'m>(
    usage: &CodeUsage<'m>,
    debug: &'m DebugInfo,
    item_starts: ItemStarts,
) -> Vec<PoolItem<'m>> {
    let module = usage.module;
    let dialect = module.dialect;
    let pool = module.flat_pool();
    let mut starts = known_offsets(usage, debug, item_starts)
        .into_iter()
        .peekable();

    let mut items = Vec::new();
    let mut end = 0;
    while end < pool.len() {
        let next_start = starts.peek().copied().unwrap_or(pool.len());
        let alignment = alignment_after(pool, end, next_start, dialect);
        let offset = end.next_multiple_of(alignment);
        let number = offset / FLAT_UNIT;

        // Bytes that nothing points to form an item too, which has no uses.
        let mut function = None;
        let mut uses = Uses::default();
        if starts.peek() == Some(&offset) {
            starts.next();
            uses = usage.uses_of(number);
            if usage.functions.contains_key(&number) {
                function = module.code_object(number as i64);
            }
        }

        let defined = defined_at(debug, offset).filter(|info| info.length > 0);
        let room = starts.peek().copied().unwrap_or(pool.len()) - offset;
        end = match function {
            Some(function) => offset + dialect.code_header_bytes() + function.code.len(),
            None => offset + defined.map_or(room, |info| room.min(info.length as usize)),
        };
        let bytes = &pool[offset..end];
        let kind = match function {
            Some(_) => EntryKind::Code,
            None if alignment == 1 => EntryKind::Bytes,
            None => EntryKind::of_data(bytes, uses, defined.map(|info| info.kind), dialect),
        };

        let is_usual = alignment == dialect.word_bytes();
        items.push(PoolItem {
            number,
            offset,
            bytes,
            kind,
            spacing: if is_usual { 0 } else { alignment as u8 },
            uses,
            defined: if_it_fits(defined, bytes, kind),
        });
    }
    items
}

/// The offsets of a flat pool's functions, and of the data that code or debug information names.
fn known_offsets(usage: &CodeUsage, debug: &DebugInfo, item_starts: ItemStarts) -> BTreeSet<usize> {
    // A slot that waits for an import is recorded as a member of its constant.
    let named = debug
        .items
        .keys()
        .filter(|item| item.kind == ItemKind::Constant)
        .map(|item| i64::from(item.owner.unwrap_or(item.index)));

    let defined = debug
        .pool
        .iter()
        .map(|info| info.place as usize)
        .filter(|offset| offset.is_multiple_of(FLAT_UNIT))
        .map(|offset| (offset / FLAT_UNIT) as i64);

    let operands = usage.constants.keys().copied();
    let data = operands
        .filter(|_| item_starts == ItemStarts::AlsoWhereCodePoints)
        .chain(named)
        .chain(defined)
        .filter(|&number| usage.module.entry(number).is_some())
        .map(|number| number as usize)
        .filter(|&number| !usage.has_code_in(number..number + 1));

    let numbers = data.chain(usage.functions.keys().copied());
    numbers.map(|number| number * FLAT_UNIT).collect()
}

/// The widest alignment that the item after `end` can have. Its padding must be zeros, and must
/// neither pass `next_start` nor end the pool.
fn alignment_after(pool: &[u8], end: usize, next_start: usize, dialect: Dialect) -> usize {
    for alignment in [dialect.word_bytes(), FLAT_UNIT] {
        let start = end.next_multiple_of(alignment);
        let leads_to_an_item = start <= next_start && start < pool.len();
        if leads_to_an_item && pool[end..start].iter().all(|&byte| byte == 0) {
            return alignment;
        }
    }
    1
}
