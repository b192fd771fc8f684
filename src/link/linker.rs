//! What a target is given to merge units with.

use super::entry::{self, Entry};
use super::resolve::{all_definitions, undefined};
use super::symbols::{Key, Symbol};
use super::{MapEntry, Resolution, ResolvedSymbol, SymbolId, Symbols, Unit};
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, DiagnosticSink, Place, RawDiagnostic};
use crate::settings::Settings;
use crate::source::SourceMap;

/// How many inputs the error for a full table lists by name.
const LISTED_INPUTS: usize = 8;

/// The result of a merge.
pub(crate) struct Linked<Module> {
    pub module: Module,
    pub debug: DebugInfo,
}

/// The options and the resolved symbols of one link.
pub(crate) struct Linker<'a> {
    pub settings: Settings,
    /// The entry point that `--entry` asks for, which `--gc` must keep.
    pub entry: Option<&'a str>,
    /// Where the program starts, if any unit says so.
    pub entry_point: Option<Entry>,
    /// Whether to drop what the entry point and the initialisers cannot reach.
    pub gc: bool,
    /// Whether the result may be less than a program: imports may be open, and the entry point
    /// missing.
    pub partial: bool,
    /// False with `--no-verify`: faults that the verifier would find are then no errors here.
    pub verifying: bool,
    pub sink: &'a mut DiagnosticSink,
    pub resolution: Resolution,
    /// The name of each unit's input.
    pub inputs: &'a [String],
    /// For each unit, whether it is a member of an archive, whose place is the linker's to choose.
    pub is_member: &'a [bool],
    pub sources: &'a SourceMap,
    /// Returns the byte offset of a place in a unit, if that unit is a finished binary.
    pub offset_in_input: &'a dyn Fn(usize, Place) -> Option<usize>,
    /// The lines of the link map so far, if the user asked for one.
    pub map: Option<Vec<MapEntry>>,
}

impl Linker<'_> {
    /// Returns the definition of one of `unit`'s symbols, or `None` if it is open or already
    /// reported.
    #[inline]
    pub(crate) fn find(&self, unit: usize, symbol: SymbolId) -> Option<ResolvedSymbol> {
        let of_unit = self.resolution.found.get(unit)?;
        *of_unit.get(symbol.0 as usize)?
    }

    /// Returns the entry point, for a format whose files must have one. It reports a missing one,
    /// unless the result need not be a program.
    pub(crate) fn require_entry<'s>(
        &mut self,
        symbols: impl IntoIterator<Item = &'s Symbols>,
    ) -> Option<Entry> {
        if self.entry_point.is_none() && !self.partial && self.verifying {
            let name = self.settings.format().entry.name;
            self.sink.push(entry::missing(name, symbols.into_iter()));
        }
        self.entry_point.clone()
    }

    /// The error for a symbol that no unit exports, in a format that judges open imports by itself.
    pub(crate) fn undefined<M>(
        &self,
        units: &[Unit<M>],
        key: &Key,
        symbol: &Symbol,
    ) -> RawDiagnostic {
        undefined(units, &all_definitions(units), key, symbol, self.sources)
    }

    /// Returns what to append to a `.local` name that another unit has too. Only a format whose
    /// files hold names needs it.
    pub(crate) fn suffix(&self, unit: usize, symbol: SymbolId) -> Option<&[u8]> {
        let suffix = self.resolution.suffixes.get(&(unit, symbol))?;
        Some(suffix)
    }

    /// Adds a line to the map, if one is wanted.
    pub(crate) fn record(&mut self, entry: impl FnOnce() -> MapEntry) {
        if let Some(map) = &mut self.map {
            map.push(entry());
        }
    }

    /// The error for a merged table with `needed` entries. `shares` has each unit's own count.
    pub(crate) fn overflow(
        &self,
        table: &str,
        limit: usize,
        needed: usize,
        shares: impl IntoIterator<Item = usize>,
    ) -> RawDiagnostic {
        // The largest shares come first, since those inputs are the ones to cut down.
        let mut shares: Vec<_> = self.inputs.iter().zip(shares).collect();
        shares.sort_by_key(|&(_, count)| std::cmp::Reverse(count));

        let mut listed = Vec::new();
        for (name, count) in shares.iter().take(LISTED_INPUTS) {
            listed.push(format!("{name} ({count})"));
        }
        if shares.len() > LISTED_INPUTS {
            listed.push(format!("{} more inputs", shares.len() - LISTED_INPUTS));
        }

        let message = format!("the {table} would have {needed} entries, but holds at most {limit}");
        RawDiagnostic::new(Code::Limit, message)
            .note(format!("they come from {}", listed.join(", ")))
    }

    /// Places an error that lies in one input: at its source line if `debug` has one, and otherwise
    /// in that input, by its byte offset. The error's place and `debug` must use the unit's own
    /// numbers, which mean nothing once it is merged.
    pub(crate) fn place_in_input(
        &self,
        unit: usize,
        debug: &DebugInfo,
        error: RawDiagnostic,
    ) -> RawDiagnostic {
        let place = error.place();
        let span = match place {
            Some(Place::Code(code)) => debug.span_at(code),
            Some(Place::Item(item)) => debug.span(item),
            _ => None,
        };
        if let Some(span) = span {
            return error.at(span);
        }

        let error = error.in_file(&self.inputs[unit]);
        match place.and_then(|place| (self.offset_in_input)(unit, place)) {
            Some(offset) => error.at(Place::Byte(offset)),
            None => error,
        }
    }

    /// Returns the error for symbols or relocations that do not fit their unit's module.
    pub(crate) fn damaged(&self, unit: usize) -> RawDiagnostic {
        let message = "this object is damaged: its symbols do not match its code";
        RawDiagnostic::new(Code::Malformed, message).in_file(&self.inputs[unit])
    }
}
