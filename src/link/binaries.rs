//! Byte offsets for errors about the names in finished binaries, which have no source lines.

use super::{SymbolId, Unit};
use crate::diagnostic::{Place, RawDiagnostic};

/// Finds symbols in the files of those units that are finished binaries.
pub(crate) struct Binaries<'a> {
    pub units: &'a [Unit],
    /// The name of each unit's input.
    pub inputs: &'a [String],
    /// Returns the byte offset of a place in a unit, if that unit is a finished binary.
    pub offset_in_input: &'a dyn Fn(usize, Place) -> Option<usize>,
}

impl Binaries<'_> {
    fn offset(&self, unit: usize, symbol: SymbolId) -> Option<usize> {
        let entry = self.units[unit].symbols.entry(symbol)?;
        (self.offset_in_input)(unit, entry.into())
    }

    /// Moves an error about one of `unit`'s symbols to its byte offset, if it has one.
    pub(super) fn place(
        &self,
        error: RawDiagnostic,
        unit: usize,
        symbol: SymbolId,
    ) -> RawDiagnostic {
        match self.offset(unit, symbol) {
            Some(offset) => error.at(Place::Byte(offset)).in_file(&self.inputs[unit]),
            None => error,
        }
    }

    /// Adds to an error about a duplicate the byte offset of the first definition, if it has one.
    pub(super) fn add_first(
        &self,
        error: RawDiagnostic,
        unit: usize,
        symbol: SymbolId,
    ) -> RawDiagnostic {
        match self.offset(unit, symbol) {
            Some(offset) => error.note(format!("there it is at byte offset {offset}")),
            None => error,
        }
    }
}
