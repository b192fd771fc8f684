//! Putting the units' pools and globals together, and the numbers that their entries get.

use std::ops::Range;

use super::binary::recover;
use super::order::pool_order;
use super::symbols::{count_globals, split_pool};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::layout::Chunk;
use crate::formats::wibble::module::{MAX_GLOBALS, Module};
use crate::formats::wibble::reloc::{RelocKind, find_reloc};
use crate::link::{Concatenation, Linker, Unit};
use crate::source::{Ident, Span};

/// Functions and constants share the pool, which is one table under this kind.
const POOL: ItemKind = ItemKind::Constant;

/// What is left of a unit's module once its pool is merged.
pub(super) struct UnitHeader {
    pub is_binary: bool,
    /// The number of its entry point, for a binary or for `.entry #n`.
    pub main: u64,
    pub main_width: u8,
    /// The count of globals, if the unit stated one.
    pub stated_globals: Option<u8>,
}

/// One unit's pool and globals, by its own numbers.
pub(super) struct UnitContents {
    pub chunks: Vec<Chunk>,
    pub global_count: usize,
}

/// A place that names an import which no input defines.
pub(super) struct OpenImport {
    pub chunk: usize,
    pub position: u32,
    pub name: Ident,
    pub span: Span,
}

/// The chunks of all units in input order, with what the later steps of a link need.
pub(super) struct Merge {
    pub dialect: Dialect,
    pub chunks: Vec<Chunk>,
    /// There is one for each unit.
    pub headers: Vec<UnitHeader>,
    pub open_imports: Vec<OpenImport>,
    tables: Concatenation,
    /// For each chunk, its number in its unit, which goes by the order of the source.
    own_numbers: Vec<usize>,
    /// The chunks of each unit in turn, in the order of those numbers.
    chunks_by_number: Vec<usize>,
}

impl Merge {
    /// Takes the units' modules, and leaves their symbols and debug information.
    pub(super) fn new(units: &mut [Unit<Module>], linker: &Linker) -> Result<Merge> {
        let dialect = Dialect::of(&linker.settings);
        let mut headers = Vec::new();
        let mut contents = Vec::new();
        for (number, unit) in units.iter_mut().enumerate() {
            headers.push(UnitHeader::of(unit));
            contents.push(take_contents(number, unit, dialect, linker)?);
        }

        let global_counts = contents.iter().map(|unit| unit.global_count);
        let mut tables = Concatenation::default();
        tables.add_table(POOL, 0, contents.iter().map(|unit| unit.chunks.len()));
        tables.add_table(ItemKind::Global, 0, global_counts.clone());

        let globals = tables.total(ItemKind::Global);
        if globals > MAX_GLOBALS {
            return Err(linker.overflow("table of globals", MAX_GLOBALS, globals, global_counts));
        }

        let chunk_count = tables.total(POOL);
        let mut merge = Merge {
            dialect,
            chunks: Vec::with_capacity(chunk_count),
            headers,
            open_imports: Vec::new(),
            tables,
            own_numbers: Vec::with_capacity(chunk_count),
            chunks_by_number: vec![0; chunk_count],
        };
        for (number, unit) in contents.into_iter().enumerate() {
            merge
                .add_chunks(unit.chunks)
                .ok_or_else(|| linker.damaged(number))?;
        }
        Ok(merge)
    }

    /// Appends the chunks of the next unit. Returns `None` if their stated places cannot be met.
    fn add_chunks(&mut self, chunks: Vec<Chunk>) -> Option<()> {
        let start = self.chunks.len();
        let order = pool_order(&chunks, self.dialect)?;

        let mut chunks: Vec<_> = chunks.into_iter().map(Some).collect();
        for own in order {
            self.chunks_by_number[start + own] = self.chunks.len();
            self.own_numbers.push(own);
            self.chunks.push(chunks[own].take()?);
        }
        Some(())
    }

    /// The indices of a unit's chunks.
    #[inline]
    pub(super) fn chunks_of(&self, unit: usize) -> Range<usize> {
        self.tables.range(POOL, unit)
    }

    /// The numbers that a unit's globals get.
    #[inline]
    pub(super) fn globals_of(&self, unit: usize) -> Range<usize> {
        self.tables.range(ItemKind::Global, unit)
    }

    /// The index of the chunk that is a unit's entry number `own`, if the unit has that many.
    #[inline]
    pub(super) fn chunk(&self, unit: usize, own: impl TryInto<usize>) -> Option<usize> {
        Some(self.chunks_by_number[self.chunk_at(unit, own)?])
    }

    /// The index of the chunk that has this index in a unit's own part of the pool. It differs from
    /// [`Merge::chunk`] only if the unit states places.
    #[inline]
    pub(super) fn chunk_at(&self, unit: usize, index: impl TryInto<usize>) -> Option<usize> {
        self.tables.index(POOL, unit, index.try_into().ok()?)
    }

    /// The number by which a chunk's unit knows it.
    #[inline]
    pub(super) fn own_number(&self, chunk: usize) -> usize {
        self.own_numbers[chunk]
    }

    /// The number that a unit's global number `own` gets, if the unit has that many.
    #[inline]
    pub(super) fn global(&self, unit: usize, own: i64) -> Option<usize> {
        self.tables
            .index(ItemKind::Global, unit, usize::try_from(own).ok()?)
    }

    pub(super) fn unit_of(&self, chunk: usize) -> usize {
        let unit = self.tables.unit_of(POOL, chunk);
        unit.expect("the linker adds no chunks of its own")
    }
}

impl UnitHeader {
    fn of(unit: &Unit<Module>) -> Self {
        let states_globals = find_reloc(&unit.symbols, RelocKind::GlobalCount).is_some();
        UnitHeader {
            is_binary: unit.is_binary,
            main: unit.module.main.unwrap_or(0),
            main_width: unit.module.main_width,
            stated_globals: states_globals.then_some(unit.module.globals),
        }
    }
}

/// Takes the module out of input `number`, and cuts it into chunks.
fn take_contents(
    number: usize,
    unit: &mut Unit<Module>,
    dialect: Dialect,
    linker: &Linker,
) -> Result<UnitContents> {
    let module = std::mem::replace(&mut unit.module, Module::new(dialect));
    if !unit.is_binary {
        let chunks = split_pool(module, &unit.symbols).ok_or_else(|| linker.damaged(number))?;
        let global_count = count_globals(&chunks, &unit.symbols, dialect);
        return Ok(UnitContents {
            chunks,
            global_count,
        });
    }

    // A computed call takes a function's index from a place that the file does not show. Only the
    // first input keeps its indices.
    let recovered = recover(module);
    if let Some(call) = recovered.computed_call
        && number > 0
    {
        let message = "this file makes a computed call, so its functions cannot be moved";
        let error = RawDiagnostic::new(Code::Unsupported, message)
            .at(call)
            .help("name it as the first input, or link its source or object");
        return Err(linker.place_in_input(number, &unit.debug, error));
    }
    Ok(recovered.contents)
}
