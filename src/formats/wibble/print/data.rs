//! Pool items other than functions, as source.

use super::names::ModuleNames;
use super::{OPERANDS_PER_LINE, Printer};
use crate::collections::HashSet;
use crate::debug_info::{EmptyItem, ItemKind};
use crate::formats::wibble::analysis::{EntryKind, PoolItem};
use crate::source::Ident;

/// The empty items of an object's flat pool whose names no other item has taken. They have no
/// bytes to be found by, but other files and `.local` may name them.
pub(super) fn unlisted_empty_items<'a>(names: &ModuleNames<'a>) -> Vec<&'a EmptyItem> {
    let empty_items = &names.debug.empty_items;
    if !names.is_object || empty_items.is_empty() {
        return Vec::new();
    }

    let listed: HashSet<&Ident> = names.items.iter().collect();
    let is_unlisted = |empty: &&EmptyItem| !listed.contains(&empty.name);
    empty_items.iter().filter(is_unlisted).collect()
}

impl<'a> Printer<'a, '_> {
    pub(super) fn print_data(&mut self, index: usize) {
        let item = &self.pool.items[index];
        let name = &self.names.items[index];

        if item.kind == EntryKind::Frozen {
            self.out.open(".frozen").operand().name(name);
            self.write_placement(index);
            self.print_slots(index);
            self.out.close();
            return;
        }

        let import = self.open_import(item, 0);
        if import.is_none() && !matches!(item.kind, EntryKind::Integer(_) | EntryKind::Text) {
            self.out.open(".data").operand().name(name);
            self.write_placement(index);
            self.write_doubts(index, 0..u32::MAX);
            self.out.bytes(item.bytes);
            self.out.close();
            return;
        }

        let named = self.names.references.get(index, 0);
        let named = import.or(named.map(|target| &self.names.items[target]));
        let out = self.out.line(".const").operand().name(name).operand();
        match (named, item.kind) {
            (Some(named), _) => out.name(named),
            (None, EntryKind::Integer(value)) => out.int(value),
            (None, _) => out.string(item.bytes),
        };
        self.write_placement(index);
    }

    pub(super) fn print_empty_item(&mut self, empty: &EmptyItem) {
        self.out.line(".const").operand().name(&empty.name);
        self.out.operand().string(b"");
        if empty.alignment > 0 {
            self.out.attribute("align").int(empty.alignment);
        }
    }

    fn print_slots(&mut self, index: usize) {
        let dialect = self.module.dialect;
        let bytes = self.pool.items[index].bytes;
        let line_bytes = OPERANDS_PER_LINE * dialect.word_bytes();

        for (line, words) in bytes.chunks(line_bytes).enumerate() {
            self.out.line(".slot");
            let mut column = 0;
            while let Some(value) = dialect.read_slot(words, column) {
                self.write_slot(index, line * OPERANDS_PER_LINE + column, value);
                column += 1;
            }

            let start = line * line_bytes;
            self.write_doubts(index, start as u32..(start + words.len()) as u32);
        }
    }

    fn write_slot(&mut self, index: usize, slot: usize, value: i64) {
        if let Some(import) = self.open_import(&self.pool.items[index], slot) {
            self.out.operand().name(import);
            return;
        }

        let position = slot * self.module.dialect.word_bytes();
        let Some(target) = self.names.references.get(index, position as u32) else {
            self.out.operand().int(value);
            return;
        };
        if self.is_literal[target] {
            self.out.operand().string(self.pool.items[target].bytes);
        } else {
            self.out.operand().name(&self.names.items[target]);
        }
    }

    /// The import that a slot waits for. An integer counts as slot 0.
    fn open_import(&self, item: &PoolItem, slot: usize) -> Option<&'a Ident> {
        let member = ItemKind::Constant.member(item.number, slot);
        self.debug.open_items.get(&member)
    }
}
