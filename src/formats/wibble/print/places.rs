//! Keeping entries where plain numbers take them to be, and saying which numbers those are.

use std::ops::Range;

use super::Printer;
use super::names::ModuleNames;
use crate::formats::wibble::analysis::{
    DoubtKind, Doubts, EntryKind, Places, PoolClassification, PoolItem, UsePath,
};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::layout::Chunk;
use crate::formats::wibble::module::Module;

/// Finds the numbers that may stand for items. `chunks` is the pool as it is printed.
pub(super) fn find_doubts(module: &Module, names: &ModuleNames, chunks: &[Chunk]) -> Doubts {
    let dialect = module.dialect;
    let items = &names.pool.items;
    let mut places = Places::default();
    for (index, item) in items.iter().enumerate() {
        places.add(item.place(dialect), index, &chunks[index], dialect);
    }

    let main = module.main.and_then(|number| names.pool.find(number));
    let mut doubts = Doubts::find(chunks, main, dialect, &|_, place| places.find(place));

    // Where sources defined every item and stated no place, what they wrote as a name is meant to
    // move. Only a number that was written by hand in place of a name is in doubt.
    let is_free_to_move = |item: &PoolItem| item.defined.is_some_and(|info| !info.is_place_stated);
    if items.iter().all(is_free_to_move) {
        let follows_all_paths = suspects_indirect_uses(module, names);
        doubts.retain(|doubt| {
            let is_number = matches!(doubt.kind, DoubtKind::Number { .. });
            is_number && (follows_all_paths || doubt.path == UsePath::Direct)
        });
    }
    doubts
}

/// Whether a number in source is in doubt even if its use as a reference is not certain.
fn suspects_indirect_uses(module: &Module, names: &ModuleNames) -> bool {
    // No edit moves an entry of a finished file that has an `index=`, so a false alarm is harmless.
    let is_flat = module.dialect.is_mwrt;
    if !is_flat && !names.is_object {
        return true;
    }

    // Elsewhere it would end in a warning. That is worth it for a whole program that writes no
    // value as a name, since its references are then likely to be numbers.
    let debug = names.debug;
    let has_imports = !debug.open_code.is_empty() || !debug.open_items.is_empty();
    let names_a_value = names.pool.items.iter().any(|item| {
        let can_hold_value = !is_flat || item.kind != EntryKind::Code;
        can_hold_value && item.defined.is_some_and(|info| !info.references.is_empty())
    });
    module.main.is_some() && !has_imports && !names_a_value
}

/// Returns, for each item, whether the listing states its place.
pub(super) fn items_to_keep_in_place(
    pool: &PoolClassification,
    doubts: &Doubts,
    dialect: Dialect,
    is_tidy: bool,
) -> Vec<bool> {
    let mut keeps_place: Vec<_> = pool
        .items
        .iter()
        .map(|item| item.defined.is_some_and(|info| info.is_place_stated))
        .collect();
    for doubt in doubts.all() {
        match doubt.kind.entry() {
            Some(entry) => keeps_place[entry] = true,
            None => return vec![true; pool.items.len()],
        }
    }

    // New items go after the old if those all state their places. Tidy text and that of a known
    // source are spared this, unless the pool is flat: there, a new item would shift those after it.
    let is_bare = pool.items.iter().any(|item| item.defined.is_none());
    let is_all_or_none = dialect.is_mwrt || (is_bare && !is_tidy);
    if is_all_or_none && keeps_place.contains(&true) {
        keeps_place.fill(true);
    }
    keeps_place
}

impl Printer<'_, '_> {
    /// Writes the overrides that say where item `index` goes, if it needs any.
    pub(super) fn write_placement(&mut self, index: usize) {
        let dialect = self.module.dialect;
        let item = &self.pool.items[index];

        // In a bare flat pool, the code may read a piece of data as a part of the item before it.
        let may_continue_item =
            dialect.is_mwrt && item.kind != EntryKind::Code && item.defined.is_none();
        let needs_spacing = !self.may_change_sizes || may_continue_item;
        if item.spacing > 0 && needs_spacing {
            let key = if dialect.is_mwrt { "align" } else { "bytes" };
            self.out.attribute(key).int(item.spacing);
        }

        if self.keeps_place[index] {
            let place = item.place(dialect);
            self.out.attribute(dialect.place_key()).int(place);
        }
    }

    /// Ends the current line with a comment on the numbers at some positions of item `index`, if
    /// any of them is in doubt.
    #[inline]
    pub(super) fn write_doubts(&mut self, index: usize, positions: Range<u32>) {
        let doubts = self.doubts.within(index, positions);
        if doubts.is_empty() {
            return;
        }

        let names = &self.names.items;
        self.out.raw(" ; ").list(doubts, |out, doubt| {
            match doubt.kind {
                DoubtKind::Number { number, entry } => {
                    out.int(number).raw(" may stand for ").name(&names[entry])
                }
                DoubtKind::ValueShows { entry } => {
                    out.name(&names[entry]).raw(" may be used as a number")
                }
                DoubtKind::AnyEntry => out.raw("this may lead to any entry"),
            };
        });
    }
}
