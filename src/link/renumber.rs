//! How table entries get new numbers: when units are merged, and when `--gc` closes gaps.

use std::ops::Range;

use crate::debug_info::{DebugInfo, Item, ItemKind};

/// Where each unit's entries go when tables of the same kind are put end to end, in input order.
#[derive(Default)]
pub(crate) struct Concatenation {
    /// For each kind: the first index of each unit, and then the total.
    starts: [Vec<usize>; ItemKind::COUNT],
}

impl Concatenation {
    /// Adds the table of `kind`. It starts with `reserved` entries of the linker's own, and
    /// `counts` has the number of entries of each unit.
    pub(crate) fn add_table(
        &mut self,
        kind: ItemKind,
        reserved: usize,
        counts: impl IntoIterator<Item = usize>,
    ) {
        let mut total = reserved;
        let mut starts = vec![total];
        for count in counts {
            total += count;
            starts.push(total);
        }
        self.starts[kind as usize] = starts;
    }

    /// The number of entries in the merged table.
    pub(crate) fn total(&self, kind: ItemKind) -> usize {
        self.starts[kind as usize].last().copied().unwrap_or(0)
    }

    /// The merged indices of a unit's entries. It is empty for a kind that has no table.
    #[inline]
    pub(crate) fn range(&self, kind: ItemKind, unit: usize) -> Range<usize> {
        match self.starts[kind as usize].get(unit..unit + 2) {
            Some(&[start, end]) => start..end,
            _ => 0..0,
        }
    }

    /// The merged index of a unit's entry number `own`, if the unit has that many.
    #[inline]
    pub(crate) fn index(&self, kind: ItemKind, unit: usize, own: usize) -> Option<usize> {
        self.range(kind, unit).nth(own)
    }

    /// The unit that a merged entry came from, or `None` for one of the linker's own.
    pub(crate) fn unit_of(&self, kind: ItemKind, index: usize) -> Option<usize> {
        let starts = &self.starts[kind as usize];
        let units_begun = starts.partition_point(|&start| start <= index);
        units_begun.checked_sub(1)
    }

    /// Moves what `from` knows about a unit's table entries to `into`, under their merged indices.
    pub(crate) fn merge_items(&self, unit: usize, from: &mut DebugInfo, into: &mut DebugInfo) {
        from.renumber_items(|kind, own| self.index(kind, unit, own));
        into.items.extend(std::mem::take(&mut from.items));
    }
}

/// New indices for the entries of one table that stay.
#[derive(Default)]
pub(crate) struct Renumbering(Vec<Option<u32>>);

impl Renumbering {
    pub(crate) fn new(count: usize, mut keep: impl FnMut(usize) -> bool) -> Self {
        let mut new_indices = Vec::with_capacity(count);
        let mut kept = 0;
        for old in 0..count {
            if keep(old) {
                new_indices.push(Some(kept));
                kept += 1;
            } else {
                new_indices.push(None);
            }
        }
        Renumbering(new_indices)
    }

    /// The new index of an entry, or `None` if it was dropped or never existed.
    pub(crate) fn get(&self, old: usize) -> Option<usize> {
        let new = (*self.0.get(old)?)?;
        Some(new as usize)
    }

    /// Drops the same entries from `table`.
    pub(crate) fn retain<T>(&self, table: &mut Vec<T>) {
        let mut old = 0;
        table.retain(|_| {
            let is_kept = self.get(old).is_some();
            old += 1;
            is_kept
        });
    }
}

/// A [`Renumbering`] for each of a module's tables.
#[derive(Default)]
pub(crate) struct Renumberings([Renumbering; ItemKind::COUNT]);

impl Renumberings {
    /// `tables` gives each table's kind and its number of entries.
    pub(crate) fn new(
        tables: impl IntoIterator<Item = (ItemKind, usize)>,
        keep: impl Fn(Item) -> bool,
    ) -> Self {
        let mut all = Renumberings::default();
        for (kind, count) in tables {
            all.0[kind as usize] = Renumbering::new(count, |index| keep(kind.item(index)));
        }
        all
    }

    pub(crate) fn of(&self, kind: ItemKind) -> &Renumbering {
        &self.0[kind as usize]
    }

    /// The new index of an entry, or `None` if it was dropped or never existed.
    pub(crate) fn get(&self, kind: ItemKind, old: usize) -> Option<usize> {
        self.of(kind).get(old)
    }

    /// Makes debug information follow the tables.
    pub(crate) fn apply_to_debug(&self, debug: &mut DebugInfo) {
        self.of(ItemKind::Function).retain(&mut debug.functions);
        debug.renumber_items(|kind, old| self.get(kind, old));
    }
}
