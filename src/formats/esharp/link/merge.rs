//! Putting the units' tables together.

use super::TABLES;
use crate::debug_info::{DebugInfo, FunctionId, ItemKind};
use crate::diagnostic::Result;
use crate::formats::esharp::module::{CONSTANT_TABLE, ClassId, ConstantId, MAX_CONSTANTS, Module};
use crate::index::Index;
use crate::link::{Concatenation, Linker, Symbols, Unit};

/// The merged module, with what the later steps of a link need to finish it.
#[derive(Default)]
pub(super) struct Merge {
    pub module: Module,
    pub debug: DebugInfo,
    /// Each unit's symbols.
    pub symbols: Vec<Symbols>,
    /// Where each unit's entries are appended. Functions move on when they are dropped or sorted.
    pub tables: Concatenation,
}

impl Merge {
    /// Makes an empty module, and works out where the entries of `units` will go in it.
    pub(super) fn new(units: &[Unit<Module>], linker: &Linker) -> Result<Self> {
        let mut merge = Merge::default();
        for kind in TABLES {
            let counts = units.iter().map(|unit| unit.module.count(kind));
            merge.tables.add_table(kind, 0, counts);
        }

        let total = merge.tables.total(ItemKind::Constant);
        if total > MAX_CONSTANTS {
            let shares = units.iter().map(|unit| unit.module.constants.len());
            return Err(linker.overflow(CONSTANT_TABLE, MAX_CONSTANTS, total, shares));
        }
        Ok(merge)
    }

    pub(super) fn append(&mut self, number: usize, mut unit: Unit<Module>) {
        let first_constant = self.module.constants.len();
        if first_constant > 0 {
            // Only an index that was out of range already can pass the last that there is.
            unit.module.renumber(|own, _| {
                ConstantId::from_index(first_constant + own.index()).unwrap_or(ConstantId(u16::MAX))
            });
        }

        let first_class = self.module.classes.len() as u32;
        for (own, mut function) in (0..).map(FunctionId).zip(unit.module.functions) {
            function.owner = function.owner.map(|class| ClassId(first_class + class.0));
            self.module.functions.push(function);
            self.debug.functions.push(unit.debug.take_function(own));
        }

        self.module.constants.extend(unit.module.constants);
        self.module.classes.extend(unit.module.classes);
        self.module.globals.extend(unit.module.globals);
        self.tables
            .merge_items(number, &mut unit.debug, &mut self.debug);
        self.symbols.push(unit.symbols);
    }

    /// The unit that a constant came from, and so the unit of any entry that it is the name of. An
    /// index that is out of range counts as the last unit's.
    pub(super) fn unit_of(&self, constant: ConstantId) -> Option<usize> {
        let unit = self.tables.unit_of(ItemKind::Constant, constant.index())?;
        Some(unit.min(self.symbols.len() - 1))
    }
}
