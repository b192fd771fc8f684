//! What a target is given to merge units with.

use super::{Found, MapEntry, Resolution, SymbolId, Symbols};
use crate::debug_info::DebugInfo;
use crate::diagnostic::{Code, DiagnosticSink, Place, RawDiagnostic, nearest};
use crate::settings::{EntrySymbol, Settings};
use crate::source::Ident;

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
    /// Returns the byte offset of a place in a unit, if that unit is a finished binary.
    pub offset_in_input: &'a dyn Fn(usize, Place) -> Option<usize>,
    /// The lines of the link map so far, if the user asked for one.
    pub map: Option<Vec<MapEntry>>,
}

impl Linker<'_> {
    /// Returns the definition of one of `unit`'s symbols, or `None` if it is open or already
    /// reported.
    #[inline]
    pub(crate) fn find(&self, unit: usize, symbol: SymbolId) -> Option<Found> {
        let of_unit = self.resolution.found.get(unit)?;
        *of_unit.get(symbol.0 as usize)?
    }

    /// The definition of the format's usual entry point. An exported one wins over a local one.
    pub(crate) fn find_entry<'s>(
        &self,
        symbols: impl IntoIterator<Item = &'s Symbols>,
    ) -> Option<Found> {
        let EntrySymbol { kind, name } = self.settings.format().entry;
        let defined = symbols
            .into_iter()
            .enumerate()
            .filter_map(|(unit, symbols)| Some((unit, symbols.definition(kind, name.as_bytes())?)));

        // Of equal keys the first is taken, and `false` sorts first.
        let (unit, definition) = defined.min_by_key(|(_, definition)| definition.is_local())?;
        Some(Found::new(unit, definition))
    }

    /// The error for a program that lacks the usual entry point.
    pub(crate) fn no_entry<'s>(
        &self,
        symbols: impl IntoIterator<Item = &'s Symbols>,
    ) -> RawDiagnostic {
        let name = self.settings.format().entry.name;
        let message = format!("the program has no `{name}` to start at");
        let error = RawDiagnostic::new(Code::Entry, message);

        let defined = symbols.into_iter().flat_map(Symbols::defined_names);
        let Some(near) = nearest(name.as_bytes(), defined) else {
            return error;
        };
        let near = Ident::ticked(near);
        error.note(format!(
            "there is {near}, but names are exact and case-sensitive"
        ))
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
