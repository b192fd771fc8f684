//! Laying out a pool: giving each chunk its place, and applying its relocations. Operands are
//! varints, so a new value can change the size of a function.
//!
//! The linker does this to build a file. The printer does it to learn which widths it must state.

use byteorder::{ByteOrder, LE};

use super::dialect::Dialect;
use super::isa::{Instruction, JUMP};
use super::module::{FLAT_UNIT, LOCALS_OFFSET};
use super::reloc::ChunkKind;
use super::varint;
use crate::asm::{Rewriter, Rewritten};
use crate::link::Renumbering;

/// In a flat pool, operands and offsets depend on each other. If they have not settled after this
/// many rounds, every operand that names an item takes the widest form that it could need.
const MAX_ROUNDS: usize = 32;
const WIDEST_FLAT_OPERAND: u8 = 4;

/// A pool entry that can still move, with the places in it that hold numbers.
pub(super) struct Chunk {
    pub kind: ChunkKind,
    /// Its `bytes=` or, in a flat pool, its `align=`. It is 0 if there is none.
    pub spacing: u8,
    /// The index or offset at which its unit's plain numbers take it to be, if that is known.
    pub expected_place: Option<u32>,
    /// A function has at least its header.
    pub bytes: Vec<u8>,
    /// These are in the order of their positions.
    pub relocs: Vec<ChunkReloc>,
}

/// A relocation whose symbol has been looked up.
#[derive(Clone, Copy, Debug)]
pub(super) struct ChunkReloc {
    /// In a function this counts from the first instruction, and elsewhere from the first byte.
    pub position: u32,
    /// The least width of its varint.
    pub width: u8,
    pub target: RelocTarget,
}

/// What a relocated place must come to hold. A chunk is named by its index among all chunks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum RelocTarget {
    /// The new position of the instruction that the jump leads to.
    Jump,
    /// The value that it holds already.
    Unchanged,
    /// The placeholder that it holds, for an import that no input defines.
    OpenImport,
    /// A pool index that names no chunk.
    OutOfPool(i64),
    Global(u8),
    /// The number by which an instruction names this chunk.
    Index(usize),
    /// The word that calls this chunk. In a flat pool it is a byte offset.
    FunctionValue(usize),
    /// The word that refers to this chunk as a constant. In a flat pool it is a byte offset.
    Reference(usize),
}

impl RelocTarget {
    /// The chunk that it names, if it names one.
    pub(super) fn chunk(self) -> Option<usize> {
        match self {
            Self::Index(chunk) | Self::FunctionValue(chunk) | Self::Reference(chunk) => Some(chunk),
            Self::Jump
            | Self::Unchanged
            | Self::OpenImport
            | Self::OutOfPool(_)
            | Self::Global(_) => None,
        }
    }
}

/// The new bytes of a chunk that its relocations have changed.
pub(super) struct Relocated {
    pub bytes: Vec<u8>,
    /// For a function, where its instructions have gone.
    pub moves: Option<Rewritten>,
}

/// The error for a chunk whose relocations do not fit its bytes.
pub(super) struct DamagedChunk {
    pub index: usize,
}

impl Chunk {
    /// The instructions of a function.
    pub(super) fn code(&self, dialect: Dialect) -> &[u8] {
        &self.bytes[dialect.code_header_bytes()..]
    }

    /// How many locals a function has.
    pub(super) fn local_count(&self) -> u8 {
        self.bytes[LOCALS_OFFSET]
    }

    /// The target of the relocation at `position`, if there is one.
    #[inline]
    pub(super) fn target_at(&self, position: u32) -> Option<RelocTarget> {
        let relocs = &self.relocs;
        let found = relocs.binary_search_by_key(&position, |reloc| reloc.position);
        Some(relocs[found.ok()?].target)
    }

    /// The number that a relocation at `position` would replace, if there is one.
    #[inline]
    pub(super) fn number_at(&self, position: u32, dialect: Dialect) -> Option<i64> {
        match self.kind {
            ChunkKind::Function | ChunkKind::UnsizedFunction => {
                let instruction = Instruction::at(self.code(dialect), position as usize, dialect)?;
                let has_operand = instruction.widths[0] > 0;
                has_operand.then_some(instruction.operand())
            }
            ChunkKind::Frozen => dialect.read_slot(self.bytes.get(position as usize..)?, 0),
            ChunkKind::Integer if position == 0 => varint::read_integer_entry(&self.bytes),
            ChunkKind::Integer | ChunkKind::Bytes => None,
        }
    }

    /// What its offset in a flat pool is a multiple of.
    fn alignment(&self, dialect: Dialect) -> usize {
        match self.spacing {
            0 => dialect.word_bytes(),
            stated => stated.into(),
        }
    }
}

/// Where each chunk goes, and what it then holds.
pub(super) struct Layout {
    dialect: Dialect,
    /// Each chunk's index, or its byte offset in a flat pool. It is 0 for one that is dropped.
    pub places: Vec<usize>,
    /// This has `None` for each chunk that keeps its bytes.
    pub relocated: Vec<Option<Relocated>>,
    /// The size of a flat pool. It is 0 for an indexed one.
    pub flat_size: usize,
}

impl Layout {
    /// Places the chunks that are `kept`, and applies their relocations.
    pub(super) fn of(
        chunks: &[Chunk],
        kept: &Renumbering,
        dialect: Dialect,
    ) -> Result<Layout, DamagedChunk> {
        let mut layout = Layout {
            dialect,
            places: vec![0; chunks.len()],
            relocated: Vec::new(),
            flat_size: 0,
        };

        if !dialect.is_mwrt {
            for (index, place) in layout.places.iter_mut().enumerate() {
                *place = kept.get(index).unwrap_or(0);
            }
            layout.relocate_all(chunks, kept, 1)?;
            return Ok(layout);
        }

        // Offsets start at 0 and only grow, so the first that hold are the least. With the widest
        // form, one round fixes the sizes and another the values. A pool that is too long even for
        // that form is refused by the linker, however it is laid out.
        for round in 0..MAX_ROUNDS + 2 {
            let least_width = if round < MAX_ROUNDS {
                1
            } else {
                WIDEST_FLAT_OPERAND
            };
            layout.relocate_all(chunks, kept, least_width)?;
            let has_moved = layout.assign_offsets(chunks, kept);
            if !has_moved {
                break;
            }
        }
        Ok(layout)
    }

    /// The number by which instructions name a chunk.
    #[inline]
    pub(super) fn number(&self, chunk: usize) -> usize {
        if self.dialect.is_mwrt {
            self.places[chunk] / FLAT_UNIT
        } else {
            self.places[chunk]
        }
    }

    /// The bytes of chunk `index` once its relocations are applied.
    pub(super) fn bytes<'a>(&'a self, chunks: &'a [Chunk], index: usize) -> &'a [u8] {
        match &self.relocated[index] {
            Some(relocated) => &relocated.bytes,
            None => &chunks[index].bytes,
        }
    }

    /// Where the instruction that was at `position` of a chunk has gone.
    pub(super) fn new_position(&self, chunk: usize, position: u32) -> u32 {
        match &self.relocated[chunk] {
            Some(Relocated {
                moves: Some(moves), ..
            }) => moves.new_position(position),
            _ => position,
        }
    }

    /// Puts the chunks of a flat pool end to end, and returns whether any offset has changed.
    fn assign_offsets(&mut self, chunks: &[Chunk], kept: &Renumbering) -> bool {
        let mut has_moved = false;
        let mut end = 0usize;
        for (index, chunk) in chunks.iter().enumerate() {
            if kept.get(index).is_none() {
                continue;
            }

            let start = end.next_multiple_of(chunk.alignment(self.dialect));
            has_moved |= self.places[index] != start;
            self.places[index] = start;
            end = start + self.bytes(chunks, index).len();
        }

        self.flat_size = end;
        has_moved
    }

    /// Applies all relocations for the current places. An operand that names a chunk gets at least
    /// `least_width` bytes.
    fn relocate_all(
        &mut self,
        chunks: &[Chunk],
        kept: &Renumbering,
        least_width: u8,
    ) -> Result<(), DamagedChunk> {
        let mut rewriter = Rewriter::default();
        self.relocated.clear();
        for (index, chunk) in chunks.iter().enumerate() {
            let is_kept = kept.get(index).is_some();
            let needs_rewriting = is_kept && (least_width > 1 || self.changes_a_value(chunk));

            let relocated = if !needs_rewriting {
                None
            } else if chunk.kind.is_function() {
                let function = self.relocate_function(chunk, least_width, &mut rewriter);
                Some(function.ok_or(DamagedChunk { index })?)
            } else {
                Some(self.relocate_data(chunk))
            };
            self.relocated.push(relocated);
        }
        Ok(())
    }

    /// The number that a place must hold, or `None` if that does not depend on the layout.
    #[inline]
    fn value_of(&self, target: RelocTarget) -> Option<i64> {
        Some(match target {
            RelocTarget::Jump | RelocTarget::Unchanged | RelocTarget::OpenImport => return None,
            RelocTarget::OutOfPool(number) => number,
            RelocTarget::Global(number) => number.into(),
            RelocTarget::Index(chunk) => self.number(chunk) as i64,
            // The lowest bit tells a constant reference from a heap reference.
            RelocTarget::Reference(chunk) if !self.dialect.is_mwrt => {
                2 * self.places[chunk] as i64 + 1
            }
            RelocTarget::Reference(chunk) | RelocTarget::FunctionValue(chunk) => {
                self.places[chunk] as i64
            }
        })
    }

    fn changes_a_value(&self, chunk: &Chunk) -> bool {
        chunk.relocs.iter().any(|reloc| {
            let new = self.value_of(reloc.target);
            new.is_some() && new != chunk.number_at(reloc.position, self.dialect)
        })
    }

    fn relocate_function(
        &self,
        chunk: &Chunk,
        least_width: u8,
        rewriter: &mut Rewriter,
    ) -> Option<Relocated> {
        let new_operand = |reloc: &ChunkReloc| {
            let names_chunk = reloc.target.chunk().is_some();
            let least_width = if names_chunk { least_width } else { 1 };
            NewOperand {
                value: self.value_of(reloc.target),
                least_width: reloc.width.max(least_width),
            }
        };
        let code = chunk.code(self.dialect);
        let mut moves = reencode(code, &chunk.relocs, new_operand, self.dialect, rewriter)?;

        let header = &chunk.bytes[..self.dialect.code_header_bytes()];
        let new_code = std::mem::take(&mut moves.code);
        Some(Relocated {
            bytes: [header, &new_code].concat(),
            moves: Some(moves),
        })
    }

    fn relocate_data(&self, chunk: &Chunk) -> Relocated {
        let mut bytes = chunk.bytes.clone();
        for reloc in &chunk.relocs {
            let Some(value) = self.value_of(reloc.target) else {
                continue;
            };

            if chunk.kind == ChunkKind::Integer {
                bytes = varint::integer_entry(value);
            } else {
                let slot = &mut bytes[reloc.position as usize..];
                LE::write_int(slot, self.dialect.wrap(value), self.dialect.word_bytes());
            }
        }
        Relocated { bytes, moves: None }
    }
}

/// How [`reencode`] is to write an instruction's first operand.
pub(super) struct NewOperand {
    /// This is `None` if the value stays.
    pub value: Option<i64>,
    pub least_width: u8,
}

/// Writes the instructions that have `relocs` again, and sizes the jumps among them. Other bytes
/// are copied. Returns `None` if the relocations do not fit the code.
pub(super) fn reencode(
    code: &[u8],
    relocs: &[ChunkReloc],
    new_operand: impl Fn(&ChunkReloc) -> NewOperand,
    dialect: Dialect,
    rewriter: &mut Rewriter,
) -> Option<Rewritten> {
    let mut rewrite = rewriter.start(code);
    let mut done = 0;
    for reloc in relocs {
        let position = reloc.position as usize;
        let old = Instruction::at(code, position, dialect)?;
        let overlaps_the_last = position < done;
        if overlaps_the_last {
            return None;
        }
        done = old.end();

        let NewOperand { value, least_width } = new_operand(reloc);
        let out = rewrite.replace(position..done);
        out.push(old.opcode as u8);
        if reloc.target == RelocTarget::Jump {
            let least_form = usize::from(least_width.clamp(1, varint::MAX_BYTES)) - 1;
            rewrite.jump(&JUMP, least_form, usize::try_from(old.operand()).ok()?);
        } else {
            varint::write_signed(out, value.unwrap_or(old.operand()), least_width);
            if old.widths[1] > 0 {
                varint::write_signed(out, old.operands[1], 1);
            }
        }
    }
    rewrite.finish().ok()
}
