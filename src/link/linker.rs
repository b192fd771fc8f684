//! What a target is given to merge units with.

use super::{Found, MapEntry, Resolution, SymbolId, Symbols, Visibility};
use crate::debug_info::DebugInfo;
use crate::diagnostic::Place;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic, nearest};
use crate::settings::EntrySymbol;
use crate::settings::Settings;
use crate::source::Ident;

/// The result of a merge.
pub(crate) struct Linked<Module> {
    pub module: Module,
    pub debug: DebugInfo,
}

pub(crate) struct Linker<'a> {
    pub settings: Settings,
    /// The entry point that `--entry` asks for, which `--gc` must keep.
    pub entry: Option<&'a str>,
    /// Drop what the entry point and initialisers cannot reach.
    pub gc: bool,
    /// The result need not be a whole program: imports may be open and the entry point missing.
    pub partial: bool,
    /// False with `--no-verify`: faults that the verifier would find are then no errors here.
    pub verifying: bool,
    pub sink: &'a mut DiagnosticSink,
    pub resolution: Resolution,
    /// The name of each unit's input.
    pub inputs: &'a [String],
    /// Returns the byte offset of a place in a unit, if that unit is a finished binary.
    pub offset_in_input: &'a dyn Fn(usize, Place) -> Option<usize>,
    /// Present if the user asked for a map.
    pub map: Option<Vec<MapEntry>>,
}

impl Linker<'_> {
    /// The definition of one of `unit`'s symbols. `None` if it is open, or already reported.
    #[inline]
    pub(crate) fn find(&self, unit: usize, symbol: SymbolId) -> Option<Found> {
        *self.resolution.found.get(unit)?.get(symbol.0 as usize)?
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
        let (unit, definition) =
            defined.min_by_key(|(_, definition)| definition.visibility == Visibility::Local)?;
        Some(Found {
            unit,
            index: definition.index as usize,
            span: definition.span,
        })
    }

    /// The error for a program that lacks the usual entry point.
    pub(crate) fn no_entry<'s>(
        &self,
        symbols: impl IntoIterator<Item = &'s Symbols>,
    ) -> RawDiagnostic {
        let name = self.settings.format().entry.name;
        let defined = symbols
            .into_iter()
            .flat_map(Symbols::iter)
            .filter(|(_, _, symbol)| symbol.definition.is_some());
        let error = RawDiagnostic::new(
            Code::Entry,
            format!("the program has no `{name}` to start at"),
        );
        match nearest(name.as_bytes(), defined.map(|(_, key, _)| &key.1)) {
            Some(near) => error.note(format!(
                "there is {}, but names are exact and case-sensitive",
                Ident::ticked(near)
            )),
            None => error,
        }
    }

    /// What to append to a `.local` name, in a format whose files hold names, because another unit
    /// has the name too.
    pub(crate) fn suffix(&self, unit: usize, symbol: SymbolId) -> Option<&[u8]> {
        self.resolution
            .renamed
            .get(&(unit, symbol))
            .map(|suffix| &**suffix)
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
        const SHOWN: usize = 8;
        let mut shares: Vec<_> = self.inputs.iter().zip(shares).collect();
        shares.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let mut listed: Vec<_> = shares
            .iter()
            .take(SHOWN)
            .map(|(name, count)| format!("{name} ({count})"))
            .collect();
        listed.extend(
            (shares.len() > SHOWN).then(|| format!("{} more inputs", shares.len() - SHOWN)),
        );
        RawDiagnostic::new(
            Code::Limit,
            format!("the {table} would have {needed} entries, but holds at most {limit}"),
        )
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

    /// The error for symbols or fixups that do not fit their unit's module.
    pub(crate) fn damaged(&self, unit: usize) -> RawDiagnostic {
        RawDiagnostic::new(
            Code::Malformed,
            "this object is damaged: its symbols do not match its code",
        )
        .in_file(&self.inputs[unit])
    }
}
