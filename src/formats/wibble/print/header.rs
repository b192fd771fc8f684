//! The lines before the pool: an object's imports and local names, the entry point and the globals.

use super::{OPERANDS_PER_LINE, Printer};
use crate::formats::wibble::reloc::{RelocKind, find_reloc, stated_width};
use crate::link::SymbolId;
use crate::print::Linkage;

impl Printer<'_, '_> {
    pub(super) fn print_header(&mut self, linkage: Option<Linkage>) {
        match linkage {
            Some(linkage) => {
                self.print_linkage(linkage);
                self.print_entry_of_object(linkage);
            }
            None => self.print_entry(),
        }
        self.print_globals();
    }

    fn print_linkage(&mut self, linkage: Linkage) {
        let items = self.names.items.iter().zip(self.is_literal);
        let named_items = items.filter_map(|(name, &is_literal)| (!is_literal).then_some(name));
        let defined = named_items.chain(&self.names.globals);
        linkage.print(defined.map(|name| &name[..]), self.out);
    }

    /// An object that only defines `main` leaves another file free to choose the entry point.
    fn print_entry_of_object(&mut self, linkage: Linkage) {
        let Some(entry) = find_reloc(linkage.symbols, RelocKind::Entry) else {
            return;
        };

        let out = self.out.line(".entry").operand();
        if entry.symbol != SymbolId::NONE {
            out.name(linkage.symbols.name(entry.symbol));
        } else if let Some(number) = self.module.main {
            // A number in a flat pool is a place in the finished file, and not in this object.
            match self.pool.find(number) {
                Some(item) if !self.module.dialect.is_mwrt => out.name(&self.names.items[item]),
                _ => out.index(number),
            };
        }
        self.write_entry_width(stated_width(entry));
    }

    fn print_entry(&mut self) {
        let Some(number) = self.module.main else {
            return;
        };

        let name = self.pool.find(number).map(|item| &self.names.items[item]);
        let is_padded = self.module.main_width > 0 && !self.is_tidy;
        let is_called_main = name.is_some_and(|name| name[..] == *b"main");
        if is_called_main && !is_padded {
            return;
        }

        let out = self.out.line(".entry").operand();
        match name {
            Some(name) => out.name(name),
            None => out.index(number),
        };
        self.write_entry_width(self.module.main_width);
    }

    fn write_entry_width(&mut self, width: u8) {
        if width > 0 && !self.is_tidy {
            self.out.attribute("bytes").int(width);
        }
    }

    fn print_globals(&mut self) {
        let count = usize::from(self.module.globals);
        let used = self.pool.global_count;
        let is_spare = count > used && self.may_change_sizes;
        if self.module.dialect.is_mwrt && count != used && !is_spare {
            self.out.line(".header").attribute("globals").int(count);
        }

        for names in self.names.globals.chunks(OPERANDS_PER_LINE) {
            self.print_names(".global", names);
        }
    }
}
