//! Pool items other than functions, as source.

use super::{OPERANDS_PER_LINE, Printer};
use crate::debug_info::ItemKind;
use crate::formats::wibble::analysis::{EntryKind, PoolItem};
use crate::formats::wibble::module::FLAT_UNIT;
use crate::source::Ident;

impl<'a> Printer<'a> {
    pub(super) fn print_data(&mut self, index: usize) {
        let item = &self.pool.items[index];
        let name = &self.names.items[index];

        if item.kind == EntryKind::Frozen {
            self.out.open(".frozen").operand().name(name);
            self.write_spacing(item);
            self.print_slots(item);
            self.out.close();
            return;
        }

        let import = self.open_import(item, 0);
        if import.is_none() && !matches!(item.kind, EntryKind::Integer(_) | EntryKind::Text) {
            self.out.open(".data").operand().name(name);
            self.write_spacing(item);
            self.out.bytes(item.bytes);
            self.out.close();
            return;
        }

        let out = self.out.line(".const").operand().name(name).operand();
        match (import, item.kind) {
            (Some(import), _) => out.name(import),
            (None, EntryKind::Integer(value)) => out.int(value),
            (None, _) => out.string(item.bytes),
        };
        self.write_spacing(item);
    }

    fn print_slots(&mut self, item: &PoolItem) {
        let mut slot = 0;
        while let Some(value) = self.module.dialect.read_slot(item.bytes, slot) {
            if slot % OPERANDS_PER_LINE == 0 {
                self.out.line(".slot");
            }

            let name = self
                .open_import(item, slot)
                .or_else(|| self.function_at(value));
            match name {
                Some(name) => self.out.operand().name(name),
                None => self.out.operand().int(value),
            };
            slot += 1;
        }
    }

    /// The import that a slot waits for. An integer counts as slot 0.
    fn open_import(&self, item: &PoolItem, slot: usize) -> Option<&'a Ident> {
        let member = ItemKind::Constant.member(item.number, slot);
        self.debug.open_items.get(&member)
    }

    /// The function, other than main, whose offset in a flat pool is `offset`. A slot that holds
    /// such an offset shows the name, so that it follows the function when the text is edited.
    fn function_at(&self, offset: i64) -> Option<&'a Ident> {
        let unit = FLAT_UNIT as i64;
        let could_be_offset = self.module.dialect.is_mwrt && offset > 0 && offset % unit == 0;
        if !could_be_offset {
            return None;
        }

        let index = self.pool.find(offset / unit)?;
        let function = self.pool.items[index].function(self.module)?;
        if self.module.is_main(function.id) {
            return None;
        }
        Some(&self.names.items[index])
    }
}
