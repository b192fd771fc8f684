//! Putting the units' tables together, and the numbers that their entries get.

use super::TABLES;
use super::symbols::{find_entry, wants_placeholder};
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::Result;
use crate::formats::wacc::module::{Class, Module};
use crate::link::{Concatenation, Linker, Reloc, SymbolId, Symbols, Unit};
use crate::source::Ident;

/// An instruction holds a class's number in 16 bits.
const MAX_CLASSES: usize = 1 << 16;

/// The merged module, with what the later steps of a link need to finish it.
pub(super) struct Merge<'a, 'l> {
    pub linker: &'a mut Linker<'l>,
    /// Each unit's symbols.
    pub symbols: &'a [Symbols],
    pub module: Module,
    pub debug: DebugInfo,
    /// Where each unit's entries are before the entry point moves to the end.
    pub tables: Concatenation,
    /// The entry point's index in `tables`.
    entry: Option<usize>,
}

impl<'a, 'l> Merge<'a, 'l> {
    pub(super) fn new(
        units: Vec<Unit<Module>>,
        symbols: &'a [Symbols],
        linker: &'a mut Linker<'l>,
    ) -> Result<Self> {
        let mut module = Module::default();
        if wants_placeholder(symbols) {
            module.classes.push(Class::PLACEHOLDER);
        }

        let mut tables = Concatenation::default();
        for kind in TABLES {
            let counts = units.iter().map(|unit| unit.module.count(kind));
            tables.add_table(kind, module.count(kind), counts);
        }
        let class_count = tables.total(ItemKind::Class);
        if class_count > MAX_CLASSES {
            let shares = units.iter().map(|unit| unit.module.classes.len());
            return Err(linker.overflow("class table", MAX_CLASSES, class_count, shares));
        }

        let mut debug = DebugInfo::default();
        let entry = find_entry(symbols, &mut debug, linker)
            .and_then(|found| tables.index(ItemKind::Function, found.unit, found.index));
        let mut merge = Merge {
            linker,
            symbols,
            module,
            debug,
            tables,
            entry,
        };
        for (number, unit) in units.into_iter().enumerate() {
            merge.append(number, unit);
        }

        // A program starts at its last function.
        if let Some(entry) = entry {
            merge.module.functions[entry..].rotate_left(1);
            merge.debug.functions[entry..].rotate_left(1);
        }
        Ok(merge)
    }

    fn append(&mut self, number: usize, mut unit: Unit<Module>) {
        for own in 0..unit.module.functions.len() {
            let info = unit.debug.take_function(FunctionId(own as u32));
            self.debug.functions.push(info);
        }
        self.tables
            .merge_items(number, &mut unit.debug, &mut self.debug);

        self.module.functions.extend(unit.module.functions);
        self.module.classes.extend(unit.module.classes);
        self.module.strings.extend(unit.module.strings);
    }

    /// The number in the output of one of a unit's own entries, if it has that many.
    #[inline]
    pub(super) fn number(&self, kind: ItemKind, unit: usize, own: usize) -> Option<usize> {
        let index = self.tables.index(kind, unit, own)?;
        Some(self.after_entry_moves(kind, index))
    }

    /// The number in the output of the entry at `index` in [`Merge::tables`].
    #[inline]
    pub(super) fn after_entry_moves(&self, kind: ItemKind, index: usize) -> usize {
        if kind != ItemKind::Function {
            return index;
        }
        match self.entry {
            Some(entry) if index == entry => self.tables.total(kind) - 1,
            Some(entry) if index > entry => index - 1,
            _ => index,
        }
    }

    /// The number in the output of what a symbol names, or `None` if it is open.
    #[inline]
    pub(super) fn resolve(&self, kind: ItemKind, unit: usize, symbol: SymbolId) -> Option<usize> {
        let found = self.linker.find(unit, symbol)?;
        self.number(kind, found.unit, found.index)
    }

    /// The name that a relocation uses, as source wrote it: `symbol`, `member` or `symbol.member`.
    pub(super) fn written_name(&self, unit: usize, reloc: &Reloc) -> Ident {
        let mut parts: Vec<&[u8]> = Vec::new();
        if reloc.symbol != SymbolId::NONE {
            parts.push(self.symbols[unit].name(reloc.symbol));
        }
        if let Some(member) = &reloc.member {
            parts.push(member);
        }
        Ident::new(parts.join(&b'.'))
    }
}
