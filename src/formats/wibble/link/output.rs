//! Building the linked module and its debug information from chunks that have their places.

use byteorder::{ByteOrder, LE};

use super::merge::Merge;
use super::symbols::{EntryPoint, EntryTarget};
use crate::debug_info::{
    DebugInfo, EmptyItem, FunctionId, FunctionInfo, ItemInfo, ItemKind, PoolEntryInfo,
    PoolReference,
};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::wibble::analysis::{CallAnalysis, DecodedCode, Unbounded, derive_stack_size};
use crate::formats::wibble::dialect::Dialect;
use crate::formats::wibble::dialect::MWRT_FRAME_LIMIT;
use crate::formats::wibble::isa::Opcode;
use crate::formats::wibble::layout::{Chunk, Layout, RelocTarget};
use crate::formats::wibble::module::{
    CODE_LENGTH_OFFSET, CodeObject, Entry, FLAT_UNIT, MAX_CODE_BYTES, Module,
};
use crate::formats::wibble::reloc::ChunkKind;
use crate::formats::wibble::verify::code_too_long;
use crate::link::{Linked, Linker, Renumbering, Unit};
use crate::source::Ident;
use crate::threads;

/// Debug information is a table by function number, which in a flat pool grows with the data too.
/// Functions past this number, 16 MiB into the pool, go without.
const MAX_DESCRIBED_FUNCTION: usize = 1 << 22;

pub(super) fn build(
    units: &mut [Unit<Module>],
    merge: Merge,
    entry: Option<EntryPoint>,
    kept: &Renumbering,
    layout: Layout,
    linker: &mut Linker,
) -> Linked<Module> {
    let mut output = Output {
        module: Module::new(merge.dialect),
        debug: DebugInfo::default(),
        kept,
        layout,
        linker,
        unsized_functions: Vec::new(),
    };

    if let Some(entry) = entry {
        output.set_entry(entry);
    }
    output.add_globals(units, &merge);
    output.add_open_imports(&merge);
    output.add_chunks(units, merge);
    output.derive_stack_sizes();

    Linked {
        module: output.module,
        debug: output.debug,
    }
}

struct Output<'a, 'l> {
    module: Module,
    debug: DebugInfo,
    kept: &'a Renumbering,
    layout: Layout,
    linker: &'a mut Linker<'l>,
    /// The functions whose sources state no stack size.
    unsized_functions: Vec<FunctionId>,
}

impl Output<'_, '_> {
    fn is_kept(&self, chunk: usize) -> bool {
        self.kept.get(chunk).is_some()
    }

    fn set_entry(&mut self, entry: EntryPoint) {
        self.module.main = Some(match entry.target {
            EntryTarget::Chunk(chunk) => self.layout.number(chunk) as u64,
            EntryTarget::Number(number) => number,
        });
        self.module.main_width = entry.width;
        self.debug
            .set_item(ItemKind::Header.item(0), b"", entry.span);
    }

    fn add_globals(&mut self, units: &[Unit<Module>], merge: &Merge) {
        let stated = merge
            .headers
            .iter()
            .filter_map(|header| header.stated_globals);
        self.module.globals = stated.fold(self.count_needed_globals(merge), u8::max);

        for (number, unit) in units.iter().enumerate() {
            for (own, global) in merge.globals_of(number).enumerate() {
                if let Some(info) = unit.debug.items.get(&ItemKind::Global.item(own)) {
                    self.debug
                        .items
                        .insert(ItemKind::Global.item(global), info.clone());
                }
            }
        }
    }

    /// The highest global that the kept code uses, plus one. This leaves out a unit's uses of its
    /// own globals beyond a count that it states, which are the verifier's to refuse.
    fn count_needed_globals(&self, merge: &Merge) -> u8 {
        let mut count = 0;
        for (unit, header) in merge.headers.iter().enumerate() {
            let own = merge.globals_of(unit);
            let allowed = header.stated_globals.map_or(own.len(), usize::from);
            let refused = own.start + allowed..own.end;

            let kept = merge.chunks_of(unit).filter(|&chunk| self.is_kept(chunk));
            for reloc in kept.flat_map(|chunk| &merge.chunks[chunk].relocs) {
                if let RelocTarget::Global(number) = reloc.target
                    && !refused.contains(&number.into())
                {
                    count = count.max(number + 1);
                }
            }
        }
        count
    }

    /// Notes the places that hold only a placeholder, for the verifier and the printer.
    fn add_open_imports(&mut self, merge: &Merge) {
        for import in &merge.open_imports {
            if !self.is_kept(import.chunk) {
                continue;
            }

            let number = self.layout.number(import.chunk);
            if merge.chunks[import.chunk].kind.is_function() {
                let position = self.layout.new_position(import.chunk, import.position);
                let place = FunctionId(number as u32).at(position as usize);
                self.debug.open_code.insert(place, import.name.clone());
            } else {
                let slot = import.position as usize / merge.dialect.word_bytes();
                let item = ItemKind::Constant.member(number, slot);
                self.debug.set_item(item, b"", import.span);
                self.debug.open_items.insert(item, import.name.clone());
            }
        }
    }

    /// Moves the kept chunks into the pool, with what their units know about them.
    fn add_chunks(&mut self, units: &mut [Unit<Module>], mut merge: Merge) {
        let mut is_referenced = vec![false; merge.chunks.len()];
        for reloc in merge.chunks.iter().flat_map(|chunk| &chunk.relocs) {
            if let Some(target) = reloc.target.chunk() {
                is_referenced[target] = true;
            }
        }

        for (index, chunk) in std::mem::take(&mut merge.chunks).into_iter().enumerate() {
            if !self.is_kept(index) {
                continue;
            }

            let number = merge.unit_of(index);
            let own = merge.own_number(index);
            let unit = &mut units[number];
            if let Some(info) = unit.debug.items.remove(&ItemKind::Constant.item(own)) {
                if is_referenced[index] {
                    self.check_has_number(index, &info);
                }
                self.describe_constant(index, &chunk, info);
            }
            if !unit.is_binary {
                self.describe_entry(index, &chunk);
            }
            self.add_chunk(index, chunk, unit, own);
        }
    }

    /// Records what the file will not show of a chunk that source defined.
    fn describe_entry(&mut self, index: usize, chunk: &Chunk) {
        let layout = &self.layout;
        let mut references = Vec::new();
        for reloc in &chunk.relocs {
            let target = match reloc.target {
                RelocTarget::FunctionValue(target) | RelocTarget::Reference(target) => target,
                RelocTarget::Index(target) if self.differs_from_number(target) => target,
                _ => continue,
            };
            references.push(PoolReference {
                position: layout.new_position(index, reloc.position),
                target: layout.places[target] as u32,
            });
        }

        let length = match &layout.relocated[index] {
            Some(relocated) => relocated.bytes.len(),
            None => chunk.bytes.len(),
        };
        self.debug.pool.push(PoolEntryInfo {
            place: layout.places[index] as u32,
            length: length as u32,
            kind: chunk.kind,
            is_place_stated: chunk.expected_place.is_some(),
            references,
        });
    }

    /// Whether an `ldc` of a chunk's name means something else than one of its number.
    fn differs_from_number(&self, chunk: usize) -> bool {
        // A number in a flat pool follows no item through a later link, and 0 is the pool's start.
        self.module.dialect.is_mwrt && (self.linker.partial || self.layout.places[chunk] == 0)
    }

    /// Whether instructions can name a chunk. In a flat pool, that depends on its offset.
    fn has_number(&self, chunk: usize) -> bool {
        !self.module.dialect.is_mwrt || self.layout.places[chunk].is_multiple_of(FLAT_UNIT)
    }

    fn check_has_number(&mut self, chunk: usize, info: &ItemInfo) {
        if !self.has_number(chunk) {
            let message = "only data at a multiple of 4 bytes can be used by name";
            let error = RawDiagnostic::new(Code::Range, message).help("remove `align=1`");
            self.linker.sink.push(error.at(info.span));
        }
    }

    fn describe_constant(&mut self, index: usize, chunk: &Chunk, info: ItemInfo) {
        if self.module.dialect.is_mwrt && chunk.bytes.is_empty() {
            self.debug.empty_items.push(EmptyItem {
                name: info.name.clone(),
                offset: self.layout.places[index],
                alignment: chunk.spacing,
            });
        }

        if self.has_number(index) {
            let item = ItemKind::Constant.item(self.layout.number(index));
            self.debug.items.insert(item, info);
        }
    }

    /// Adds chunk `index`, which is entry number `own` of `unit`.
    fn add_chunk(&mut self, index: usize, mut chunk: Chunk, unit: &mut Unit<Module>, own: usize) {
        let mut info = unit.debug.take_function(FunctionId(own as u32));
        if let Some(relocated) = self.layout.relocated[index].take() {
            chunk.bytes = relocated.bytes;
            if let Some(moves) = relocated.moves {
                info.move_positions(|old| moves.new_position(old));
            }
            // What changes in a finished file is written in the shortest form, its length too.
            if unit.is_binary {
                chunk.spacing = 0;
            }
        }

        let number = self.layout.number(index);
        let id = FunctionId(number as u32);
        if chunk.kind.is_function() && !unit.is_binary {
            self.module.declared.push(id);
        }
        if chunk.kind == ChunkKind::UnsizedFunction {
            self.unsized_functions.push(id);
        }

        if self.module.dialect.is_mwrt {
            self.append_to_flat_pool(chunk, self.layout.places[index], &info);
        } else {
            self.module.entries.push(Entry {
                bytes: chunk.bytes,
                length_width: chunk.spacing,
            });
        }

        let has_info = !info.lines.is_empty() || !info.name.is_empty();
        if has_info && number < MAX_DESCRIBED_FUNCTION {
            self.debug.set_function(id, info);
        }
    }

    fn append_to_flat_pool(&mut self, mut chunk: Chunk, offset: usize, info: &FunctionInfo) {
        // The length of a function is known only once its operands have their widths.
        if chunk.kind.is_function() {
            let length = chunk.code(self.module.dialect).len();
            if length > MAX_CODE_BYTES {
                let name = format!("function {}", Ident::ticked(&info.name));
                self.linker
                    .sink
                    .push(code_too_long(&name, length).at(info.span));
            }
            let stored_length = u16::try_from(length).unwrap_or(0);
            LE::write_u16(&mut chunk.bytes[CODE_LENGTH_OFFSET..], stored_length);
        }

        let pool = self.module.flat_pool_mut();
        pool.resize(offset, 0);
        pool.extend(chunk.bytes);
    }

    fn derive_stack_sizes(&mut self) {
        let limit = self.module.dialect.frame_limit();

        // Until a later link knows better, a function gets the most that passes every check.
        let fallback = if self.linker.settings.portable {
            MWRT_FRAME_LIMIT
        } else {
            limit
        };

        let module = &self.module;
        let ids = self.unsized_functions.iter();
        let functions: Vec<_> = ids.filter_map(|&id| module.function(id)).collect();
        let calls = CallAnalysis::new(module, &self.debug);
        let derived = threads::map(
            &functions,
            module.shareable(module.pool_bytes()),
            &mut (calls, DecodedCode::new(module.dialect)),
            |(calls, code), function| {
                code.read(function.code);
                derive_stack_size(function.id, code, calls)
            },
        );

        let mut sizes = Vec::with_capacity(functions.len());
        for (function, size) in functions.into_iter().zip(derived) {
            if let Err(unbounded) = size
                && let Some(error) =
                    unbounded_error(unbounded, function, module.dialect, &self.debug)
            {
                self.linker.sink.push(error);
            }
            sizes.push((function.id, size.unwrap_or(fallback)));
        }

        for (id, size) in sizes {
            self.module.set_max_stack(id, size);
        }
    }
}

/// The error for a function whose stack size cannot be derived, unless a later link can derive it.
fn unbounded_error(
    unbounded: Unbounded,
    function: CodeObject,
    dialect: Dialect,
    debug: &DebugInfo,
) -> Option<RawDiagnostic> {
    if let Unbounded::ComputedCall { position } = unbounded
        && let Some(error) = called_reference(function, position, dialect, debug)
    {
        return Some(error);
    }

    let limit = dialect.frame_limit();
    let (error, position) = unbounded.explain(&debug.describe(function.item()), limit)?;
    match debug.span_at(function.id.at(position as usize)) {
        Some(span) => Some(error.at(span)),
        None => Some(error),
    }
}

/// The error for the call at `position`, if an `ldc` has just pushed what it calls.
fn called_reference(
    function: CodeObject,
    position: u32,
    dialect: Dialect,
    debug: &DebugInfo,
) -> Option<RawDiagnostic> {
    let mut code = DecodedCode::new(dialect);
    code.read(function.code);
    let loader = &code.instructions[code.index_at(position)?.checked_sub(1)?];
    if loader.opcode != Opcode::Ldc || dialect.function_loader() == Opcode::Ldc {
        return None;
    }

    let load = debug.span_at(loader.place_in(function.id))?;
    let call = debug.span_at(function.id.at(position as usize))?;
    let error = RawDiagnostic::new(Code::Stack, "this calls a reference, which is no function")
        .at(call)
        .also(load, "`ldc` pushes a reference to an entry's bytes")
        .help("push a function with `ld`")
        .fix_first_word(load, "ldc", "ld");
    Some(error)
}
