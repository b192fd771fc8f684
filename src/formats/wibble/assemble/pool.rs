//! Adding pool entries: literals, constants, frozen objects and raw data.

use byteorder::LE;

use super::{Assembler, read_optional_width};
use crate::asm::Context;
use crate::binary::Put;
use crate::debug_info::ItemKind;
use crate::diagnostic::{RawDiagnostic, Result};
use crate::formats::wibble::module::{FLAT_UNIT, MAX_ENTRIES};
use crate::formats::wibble::reloc::{ChunkKind, RelocKind};
use crate::formats::wibble::varint;
use crate::link::SymbolId;
use crate::source::Span;
use crate::syntax::{Expr, Name, Operands, Value};

/// An entry under construction.
pub(super) struct PendingEntry {
    pub kind: ChunkKind,
    /// Its `bytes=` or, in a flat pool, its `align=`. It is 0 if there is none.
    pub spacing: u8,
    pub bytes: Vec<u8>,
    pub span: Span,
}

impl Assembler {
    /// Returns the number of the new entry.
    fn add_entry(&mut self, entry: PendingEntry) -> Result<usize> {
        let number = self.entries.len();
        if number == MAX_ENTRIES && !self.dialect().is_mwrt {
            return Err(RawDiagnostic::table_full("pool", MAX_ENTRIES).at(entry.span));
        }
        self.entries.push(entry);
        Ok(number)
    }

    /// Returns the number of an entry that holds `bytes`. Equal literals of one source share one.
    pub(super) fn add_literal(&mut self, bytes: &[u8], span: Span) -> Result<i64> {
        if let Some(&number) = self.literals.get(bytes) {
            return Ok(number as i64);
        }

        let number = self.add_entry(PendingEntry {
            kind: ChunkKind::Bytes,
            spacing: 0,
            bytes: bytes.to_vec(),
            span,
        })?;
        self.literals.insert(bytes.to_vec(), number);
        Ok(number as i64)
    }

    /// Adds an empty entry called `name`, and returns its number.
    pub(super) fn define_entry(
        &mut self,
        kind: ChunkKind,
        name: &Name,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<usize> {
        // The name is defined even if the spacing is wrong, so that its uses are no errors too.
        let spacing = self.read_spacing(kind, operands, cx);
        let spacing = cx.sink().check(spacing).unwrap_or(0);
        let number = self.add_entry(PendingEntry {
            kind,
            spacing,
            bytes: Vec::new(),
            span: name.span,
        })?;

        let placed = self.read_place(number, operands, cx);
        cx.sink().check(placed);

        cx.define(ItemKind::Name, name, number);
        if !kind.is_function() {
            cx.debug
                .set_item(ItemKind::Constant.item(number), name, operands.span());
        }
        Ok(number)
    }

    /// Reads how an entry is set apart from the one before: by a length, or by padding.
    fn read_spacing(
        &self,
        kind: ChunkKind,
        operands: &mut Operands,
        cx: &mut Context,
    ) -> Result<u8> {
        if !self.dialect().is_mwrt {
            return read_optional_width(operands, cx);
        }
        let Some(align) = operands.attribute("align") else {
            return Ok(0);
        };

        // Only an item at a multiple of the flat pool's unit has a number.
        match cx.int_in(align, 1..=8u8, "`align`")? {
            1 if kind == ChunkKind::Bytes => Ok(1),
            bytes if usize::from(bytes).is_multiple_of(FLAT_UNIT) => Ok(bytes),
            _ => Err(align.expected("4 or 8, or 1 for bytes")),
        }
    }

    pub(super) fn open_frozen(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        self.current = self.define_entry(ChunkKind::Frozen, &name, operands, cx)?;
        Ok(())
    }

    pub(super) fn open_data(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        self.current = self.define_entry(ChunkKind::Bytes, &name, operands, cx)?;
        Ok(())
    }

    pub(super) fn add_constant(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        let name = operands.name("a name")?;
        let value = operands.next("a string, an integer or a name")?;
        let target = cx.symbol_name(value);

        let (kind, bytes) = if target.is_some() {
            // The linker replaces this with what the name stands for.
            (ChunkKind::Integer, varint::integer_entry(0))
        } else if let Value::Str(text) = cx.value(value)? {
            (ChunkKind::Bytes, text.to_vec())
        } else {
            let word = self.read_word(value, cx)?;
            (ChunkKind::Integer, varint::integer_entry(word))
        };
        let number = self.define_entry(kind, &name, operands, cx)?;
        self.entries[number].bytes = bytes;

        if let Some(target) = target {
            let symbol = cx.refer(ItemKind::Name, &target);
            let mut reloc = RelocKind::Value.reloc(1, symbol, target.span);
            reloc.item = number as u32;
            cx.symbols.relocs.push(reloc);
        }
        Ok(())
    }

    pub(super) fn add_slots(&mut self, operands: &mut Operands, cx: &mut Context) -> Result<()> {
        operands.each("an integer, a name or a string", |expr| {
            self.add_slot(expr, cx)
        })
    }

    fn add_slot(&mut self, expr: Expr, cx: &mut Context) -> Result<()> {
        let word = if let Some(name) = cx.symbol_name(expr) {
            let symbol = cx.refer(ItemKind::Name, &name);
            self.relocate_next_slot(symbol, expr.span(), cx);
            0
        } else if let Value::Str(text) = cx.value(expr)? {
            let number = self.add_literal(&text, expr.span())?;
            self.relocate_next_slot(SymbolId::NONE, expr.span(), cx);
            number
        } else {
            let word = self.read_word(expr, cx)?;
            self.note_plain_slot(word, expr.span());
            word
        };

        let size = self.dialect().word_bytes();
        self.entries[self.current]
            .bytes
            .put_uint::<LE>(word as u64, size);
        Ok(())
    }

    fn relocate_next_slot(&self, symbol: SymbolId, span: Span, cx: &mut Context) {
        let mut reloc = RelocKind::Value.reloc(1, symbol, span);
        reloc.item = self.current as u32;
        reloc.position = self.entries[self.current].bytes.len() as u32;
        cx.symbols.relocs.push(reloc);
    }
}
