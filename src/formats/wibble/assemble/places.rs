//! `index=` and `offset=`, which say where a source's plain numbers take an entry to be.

use super::Assembler;
use super::pool::PendingEntry;
use crate::asm::Context;
use crate::collections::HashMap;
use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wibble::module::{MAX_ENTRIES, MAX_FLAT_POOL_BYTES};
use crate::formats::wibble::reloc::{ChunkKind, RelocKind, stated_width};
use crate::link::SymbolId;
use crate::source::Span;
use crate::syntax::Operands;

/// The places that a source has stated so far, and the numbers that may depend on them.
#[derive(Default)]
pub(super) struct StatedPlaces {
    /// Where each place was stated.
    spans: HashMap<u32, Span>,
    /// The slots that hold plain numbers, for warnings to point at.
    plain_slots: Vec<(Item, Span)>,
    /// Whether some `ldc` or `ldk` names its entry by number.
    pub has_raw_index: bool,
}

impl Assembler {
    /// Reads the place of entry `number`, if its line states one.
    pub(super) fn read_place(
        &mut self,
        number: usize,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<()> {
        let key = self.dialect().place_key();
        let Some(expr) = operands.attribute(key) else {
            return Ok(());
        };

        let limit = if self.dialect().is_mwrt {
            MAX_FLAT_POOL_BYTES
        } else {
            MAX_ENTRIES
        };
        let place = cx.int_in(expr, 0..=limit as u32 - 1, &format!("`{key}`"))?;
        if let Some(&first) = self.places.spans.get(&place) {
            let message = format!("two entries have `{key}={place}`");
            let error = RawDiagnostic::new(Code::Duplicate, message);
            return Err(error.at(expr.span()).also(first, "first given here"));
        }
        self.places.spans.insert(place, expr.span());

        let mut reloc = RelocKind::Place.reloc(0, SymbolId::NONE, expr.span());
        reloc.item = number as u32;
        reloc.position = place;
        cx.symbols.relocs.push(reloc);
        Ok(())
    }

    /// Notes that the next slot of the current entry is the plain number `word`.
    pub(super) fn note_plain_slot(&mut self, word: i64, span: Span) {
        // No entry has a negative value.
        if word >= 0 {
            let slot = self.entries[self.current].bytes.len() / self.dialect().word_bytes();
            let item = ItemKind::Constant.member(self.current, slot);
            self.places.plain_slots.push((item, span));
        }
    }

    /// Gives the linker what it needs to meet the stated places, and to warn where it cannot.
    pub(super) fn finish_places(&mut self, cx: &mut Context) {
        let Some(&last_place) = self.places.spans.keys().max() else {
            if self.places.has_raw_index {
                make_raw_indices_plain(cx);
            }
            return;
        };

        for &(slot, span) in &self.places.plain_slots {
            cx.debug.set_item(slot, b"", span);
        }

        // Empty entries take the indices that nothing else is left to fill.
        while !self.dialect().is_mwrt && self.entries.len() <= last_place as usize {
            self.entries.push(PendingEntry {
                kind: ChunkKind::Bytes,
                spacing: 0,
                bytes: Vec::new(),
                span: Span::NONE,
            });
        }
    }
}

/// With no stated place, an entry's index is its number in the source. The object then needs no
/// kind of relocation that older releases lack.
fn make_raw_indices_plain(cx: &mut Context) {
    for reloc in &mut cx.symbols.relocs {
        if RelocKind::of(reloc) == Some(RelocKind::RawIndex) {
            let plain = RelocKind::Index.reloc(stated_width(reloc), reloc.symbol, reloc.span);
            reloc.kind = plain.kind;
        }
    }
}
