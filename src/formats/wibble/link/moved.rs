//! Warning of plain numbers that may stand for entries which the link has moved.
//!
//! The numbers of a finished file take each entry to be where it is in that file. Those of a source
//! take an entry to be where its `index=` or `offset=` says.

use super::merge::Merge;
use crate::debug_info::{FunctionId, ItemKind};
use crate::diagnostic::{Code, Place, RawDiagnostic};
use crate::formats::wibble::analysis::{Doubt, DoubtKind, Doubts, Places};
use crate::formats::wibble::layout::Layout;
use crate::formats::wibble::module::Module;
use crate::link::{Linker, Renumbering, Unit};

/// Warns of each number in doubt. `main` is the chunk at which the program starts.
pub(super) fn warn(
    units: &[Unit<Module>],
    merge: &Merge,
    main: Option<usize>,
    kept: &Renumbering,
    layout: &Layout,
    linker: &mut Linker,
) {
    let moves = Moves {
        units,
        merge,
        kept,
        layout,
    };
    let has_moved_entry: Vec<_> = (0..units.len())
        .map(|unit| merge.chunks_of(unit).any(|chunk| moves.has_moved(chunk)))
        .collect();
    if !has_moved_entry.contains(&true) || !linker.sink.wants(Code::MovedEntry) {
        return;
    }

    let mut is_reported = vec![false; units.len()];
    for doubt in moves.find_doubts(main).all() {
        let unit = merge.unit_of(doubt.chunk);
        let is_affected = match doubt.kind.entry() {
            Some(entry) => moves.has_moved(entry),
            None => has_moved_entry[unit],
        };
        if !is_affected || kept.get(doubt.chunk).is_none() || is_reported[unit] {
            continue;
        }

        // The numbers of a finished file cannot be mended one by one, so one warning is enough.
        is_reported[unit] = units[unit].is_binary;
        let mut warning = moves.explain(doubt, unit);
        if let Some(place) = moves.place_of(doubt, unit) {
            warning = warning.at(place);
        }
        let warning = linker.place_in_input(unit, &units[unit].debug, warning);
        linker.sink.warn(warning);
    }
}

/// Where the chunks were taken to be, and where they are.
struct Moves<'a> {
    units: &'a [Unit<Module>],
    merge: &'a Merge,
    kept: &'a Renumbering,
    layout: &'a Layout,
}

impl Moves<'_> {
    fn has_moved(&self, chunk: usize) -> bool {
        let Some(expected) = self.merge.chunks[chunk].expected_place else {
            return false;
        };
        self.kept.get(chunk).is_none() || self.layout.places[chunk] != expected as usize
    }

    fn find_doubts(&self, main: Option<usize>) -> Doubts {
        let merge = self.merge;
        let mut places_by_unit = Vec::new();
        for unit in 0..self.units.len() {
            let mut places = Places::default();
            for index in merge.chunks_of(unit) {
                let chunk = &merge.chunks[index];
                if let Some(place) = chunk.expected_place {
                    places.add(place as usize, index, chunk, merge.dialect);
                }
            }
            places_by_unit.push(places);
        }

        let find_entry = |holder, place| places_by_unit[merge.unit_of(holder)].find(place);
        Doubts::find(&merge.chunks, main, merge.dialect, &find_entry)
    }

    /// The instruction or the slot of a doubt, by its unit's own numbers.
    fn place_of(&self, doubt: &Doubt, unit: usize) -> Option<Place> {
        let own = self.merge.own_number(doubt.chunk);
        let position = doubt.position as usize;
        if self.merge.chunks[doubt.chunk].kind.is_function() {
            return Some(FunctionId(own as u32).at(position).into());
        }

        let slot = ItemKind::Constant.member(own, position / self.merge.dialect.word_bytes());
        for item in [slot, ItemKind::Constant.item(own)] {
            if let Some(span) = self.units[unit].debug.span(item) {
                return Some(span.into());
            }
        }

        // The decoder gives the offset of every entry as that of a function.
        let entry = ItemKind::Function.item(own);
        self.units[unit].is_binary.then_some(entry.into())
    }

    fn explain(&self, doubt: &Doubt, unit: usize) -> RawDiagnostic {
        let message = match doubt.kind {
            DoubtKind::Number { number, entry } => {
                format!("the number {number} may stand for {}", self.describe(entry))
            }
            DoubtKind::ValueShows { entry } => {
                format!(
                    "the program may depend on the value of {}",
                    self.describe(entry)
                )
            }
            DoubtKind::AnyEntry => {
                "this value may lead to any pool entry, and some have moved".to_owned()
            }
        };

        let key = self.merge.dialect.place_key();
        let help = if self.units[unit].is_binary {
            "name this file as the first input, or link its source or object".to_owned()
        } else if let DoubtKind::Number { .. } = doubt.kind {
            format!("if it does, write the name instead; if not, remove that entry's `{key}=`")
        } else {
            format!("if the program is right all the same, remove each `{key}=` that has changed")
        };
        RawDiagnostic::new(Code::MovedEntry, message).help(help)
    }

    /// Names a chunk that has moved, and says how.
    fn describe(&self, chunk: usize) -> String {
        let kind = if self.merge.chunks[chunk].kind.is_function() {
            ItemKind::Function
        } else {
            ItemKind::Constant
        };
        let debug = &self.units[self.merge.unit_of(chunk)].debug;
        let name = debug.describe(kind.item(self.merge.own_number(chunk)));
        if self.kept.get(chunk).is_none() {
            return format!("{name}, which `--gc` has dropped");
        }

        let key = self.merge.dialect.place_key();
        let new = self.layout.places[chunk];
        format!("{name}, which has moved to {key} {new}")
    }
}
