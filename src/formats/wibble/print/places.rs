//! Keeping entries where plain numbers take them to be, and saying which numbers those are.

use std::ops::Range;

use super::Printer;
use crate::formats::wibble::analysis::{DoubtKind, Doubts, EntryKind, PoolClassification};
use crate::formats::wibble::dialect::Dialect;

/// Returns, for each item, whether the listing states its place.
pub(super) fn items_to_keep_in_place(
    pool: &PoolClassification,
    doubts: &Doubts,
    dialect: Dialect,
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

    // In a flat pool, the items that state an offset go before all others.
    if dialect.is_mwrt && keeps_place.contains(&true) {
        keeps_place.fill(true);
    }
    keeps_place
}

impl Printer<'_> {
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
