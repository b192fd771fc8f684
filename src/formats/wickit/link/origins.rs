//! Which unit each entry of the merged module came from, for access checks, errors and the map.

use crate::collections::HashSet;
use crate::debug_info::{DebugInfo, ItemKind};
use crate::diagnostic::{Place, RawDiagnostic};
use crate::formats::wickit::module::{ConstId, DeclId, Module};
use crate::index::Index;
use crate::link::{Concatenation, Linker, Unit};
use crate::source::Span;

pub(super) struct Origins {
    /// Where each unit's constants are in the merged table.
    constants: Concatenation,
    /// This runs beside the merged module's declarations.
    pub declarations: Vec<DeclarationOrigin>,
    /// For each unit that is a finished binary, a span that stands for its whole file.
    binaries: Vec<Option<Span>>,
}

#[derive(Clone, Copy)]
pub(super) struct ConstantOrigin {
    pub unit: usize,
    /// Its index in that unit.
    pub own: ConstId,
}

#[derive(Clone)]
pub(super) struct DeclarationOrigin {
    pub unit: usize,
    /// Where source declares it, or else the span of its whole file.
    pub span: Span,
    /// For a namespace, the later units that declare it too.
    pub reopened_by: HashSet<usize>,
}

impl DeclarationOrigin {
    pub(super) fn includes(&self, unit: usize) -> bool {
        self.unit == unit || self.reopened_by.contains(&unit)
    }
}

/// Maps the indices of one unit's constants to those in the merged table.
#[derive(Clone, Copy, Default)]
pub(super) struct IndexShift(u32);

impl IndexShift {
    #[inline]
    pub(super) fn apply(self, own: ConstId) -> ConstId {
        if own.is_given() {
            ConstId(own.0 + self.0)
        } else {
            ConstId::NONE
        }
    }
}

impl Origins {
    pub(super) fn new(units: &[Unit<Module>]) -> Self {
        // Index 0 belongs to no unit.
        let mut constants = Concatenation::default();
        let counts = units.iter().map(|unit| unit.module.constants.len());
        constants.add_table(ItemKind::Constant, 1, counts);

        Origins {
            constants,
            declarations: Vec::new(),
            binaries: units.iter().map(span_of_binary).collect(),
        }
    }

    pub(super) fn shift(&self, unit: usize) -> IndexShift {
        let first = self.constants.range(ItemKind::Constant, unit).start;
        IndexShift(first as u32 - 1)
    }

    /// The unit that a merged constant came from, or `None` if the linker made it.
    pub(super) fn unit_of(&self, id: ConstId) -> Option<usize> {
        if id.index() >= self.constants.total(ItemKind::Constant) {
            return None;
        }
        self.constants.unit_of(ItemKind::Constant, id.index())
    }

    /// The unit and the old index of a merged constant, or `None` if the linker made it.
    pub(super) fn constant(&self, id: ConstId) -> Option<ConstantOrigin> {
        let unit = self.unit_of(id)?;
        let own = ConstId(id.0 - self.shift(unit).0);
        Some(ConstantOrigin { unit, own })
    }

    pub(super) fn declaration(&self, id: DeclId) -> &DeclarationOrigin {
        &self.declarations[id.index()]
    }

    pub(super) fn is_binary(&self, unit: usize) -> bool {
        self.binaries[unit].is_some()
    }

    /// The span to point at when a unit has no source line for something.
    pub(super) fn span_of_file(&self, unit: usize) -> Span {
        self.binaries[unit].unwrap_or(Span::NONE)
    }

    /// Places an error at `span` if source gives one. Otherwise, in a finished binary, it gets the
    /// byte offset of `own_place`, which uses the unit's own numbers.
    pub(super) fn place(
        &self,
        error: RawDiagnostic,
        unit: usize,
        own_place: Place,
        span: Option<Span>,
        linker: &Linker,
    ) -> RawDiagnostic {
        match span {
            None if self.is_binary(unit) => {
                linker.place_in_input(unit, &DebugInfo::default(), error.at(own_place))
            }
            _ => error.at(span.unwrap_or(Span::NONE)),
        }
    }
}

fn span_of_binary(unit: &Unit<Module>) -> Option<Span> {
    if !unit.is_binary {
        return None;
    }

    // Every symbol of a binary has the span of the whole file.
    let first_symbol = unit.symbols.iter().next();
    Some(first_symbol.map_or(Span::NONE, |(_, _, symbol)| symbol.first_use))
}
