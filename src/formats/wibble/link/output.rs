//! Building the linked module, its debug information and its map from pieces that have their places.

use byteorder::{ByteOrder, LE};

use super::join::Joined;
use crate::debug_info::{DebugInfo, FunctionId, FunctionInfo, ItemInfo, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::wibble::decoded::Decoded;
use crate::formats::wibble::module::{
    Dialect, Entry, FLAT_UNIT, MAX_CODE_BYTES, MWRT_FRAME_LIMIT, Module,
};
use crate::formats::wibble::piece::{Content, Piece, Placed};
use crate::formats::wibble::reloc::Task;
use crate::formats::wibble::stack_size::derive;
use crate::formats::wibble::survey::Survey;
use crate::formats::wibble::verify::too_long;
use crate::link::{Linked, Linker, MapEntry, Unit};
use crate::source::Ident;

/// Debug information is a table by function number, which in a flat pool grows with the data too.
/// Functions past this number, 16 MiB into the pool, go without.
const MAX_DESCRIBED_FUNCTION: usize = 1 << 22;

pub(super) struct Output<'a, 'l> {
    pub module: Module,
    pub debug: DebugInfo,
    /// By piece.
    kept: &'a [bool],
    linker: &'a mut Linker<'l>,
    unsized_functions: Vec<FunctionId>,
}

impl<'a, 'l> Output<'a, 'l> {
    pub(super) fn new(dialect: Dialect, kept: &'a [bool], linker: &'a mut Linker<'l>) -> Self {
        let (debug, unsized_functions) = Default::default();
        Output {
            module: Module::new(dialect),
            debug,
            kept,
            linker,
            unsized_functions,
        }
    }

    /// The number by which code names the piece at `place`.
    pub(super) fn number(&self, place: usize) -> usize {
        if self.module.dialect.mwrt {
            place / FLAT_UNIT
        } else {
            place
        }
    }

    pub(super) fn add_globals(&mut self, units: &[Unit<Module>], joined: &Joined) {
        let staying = joined
            .pieces
            .iter()
            .zip(self.kept)
            .filter(|&(_, &is_kept)| is_kept);
        let counts = staying
            .flat_map(|(piece, _)| &piece.marks)
            .map(|mark| match mark.content {
                Content::Global(number) => number + 1,
                _ => 0,
            });
        let stated = joined
            .shares
            .iter()
            .filter_map(|share| share.stated_globals)
            .max();
        self.module.globals = stated.or_else(|| counts.max()).unwrap_or(0);
        for (unit, share) in joined.shares.iter().enumerate() {
            for (own, number) in share.globals.clone().enumerate() {
                let kind = ItemKind::Global;
                let info = units[unit].debug.items.get(&kind.item(own));
                self.debug
                    .items
                    .extend(info.map(|info| (kind.item(number), info.clone())));
                let name = || info.map(|info| info.name.to_string()).unwrap_or_default();
                let (index, unit) = (Some(number), Some(unit));
                self.linker.record(|| MapEntry {
                    kind,
                    name: name(),
                    index,
                    size: 0,
                    unit,
                });
            }
        }
    }

    pub(super) fn add_open_uses(&mut self, joined: &Joined, placed: &Placed) {
        for open in joined.open.iter().filter(|open| self.kept[open.piece]) {
            let (number, name) = (self.number(placed.places[open.piece]), open.name.clone());
            if joined.pieces[open.piece].task.is_function() {
                let moves = placed.changed[open.piece]
                    .as_ref()
                    .and_then(|new| new.moves.as_ref());
                let position = moves.map_or(open.position, |it| it.new_position(open.position));
                self.debug
                    .open_code
                    .insert(FunctionId(number as u32).at(position as usize), name);
            } else {
                let slot = open.position as usize / joined.dialect.word_bytes();
                let item = ItemKind::Constant.member(number, slot);
                self.debug.set_item(item, b"", open.span);
                self.debug.open_items.insert(item, name);
            }
        }
    }

    pub(super) fn add_pieces(
        &mut self,
        units: &mut [Unit<Module>],
        joined: Joined,
        placed: Placed,
    ) {
        let mut is_named = vec![false; joined.pieces.len()];
        let marks = joined.pieces.iter().flat_map(|piece| &piece.marks);
        marks
            .filter_map(|mark| mark.content.piece())
            .for_each(|piece| is_named[piece] = true);
        let owners = joined.shares.iter().enumerate();
        let owners =
            owners.flat_map(|(unit, share)| (0..share.pieces.len()).map(move |own| (unit, own)));
        let outcomes = joined
            .pieces
            .into_iter()
            .zip(placed.changed)
            .zip(owners)
            .enumerate();
        for (index, ((mut piece, changed), (unit, own))) in outcomes {
            let Unit {
                debug, is_binary, ..
            } = &mut units[unit];
            let mut function = debug.take_function(FunctionId(own as u32));
            let constant = debug.items.remove(&ItemKind::Constant.item(own));
            if let Some(changed) = changed {
                piece.bytes = changed.bytes;
                piece.spacing = if *is_binary { 0 } else { piece.spacing };
                if let Some(moves) = changed.moves {
                    function.move_positions(|old| moves.new_position(old));
                }
            }
            let (place, is_function) = (placed.places[index], piece.task.is_function());
            let number = self.kept[index].then(|| self.number(place));
            self.linker.record(|| MapEntry {
                kind: if is_function {
                    ItemKind::Function
                } else {
                    ItemKind::Constant
                },
                name: match &constant {
                    Some(constant) => constant.name.to_string(),
                    None if !function.name.is_empty() => function.name.to_string(),
                    None if *is_binary => String::new(),
                    None => MapEntry::literal(&piece.bytes),
                },
                index: number,
                size: piece.bytes.len(),
                unit: Some(unit),
            });
            let Some(number) = number else { continue };
            let id = FunctionId(number as u32);
            self.module
                .declared
                .extend((is_function && !*is_binary).then_some(id));
            self.unsized_functions
                .extend((piece.task == Task::UnsizedFunction).then_some(id));
            if let Some(constant) = constant {
                self.describe_constant(constant, place, is_named[index]);
            }
            self.append(piece, place, &function);
            if !function.lines.is_empty() || !function.name.is_empty() {
                (number < MAX_DESCRIBED_FUNCTION).then(|| self.debug.set_function(id, function));
            }
        }
    }

    fn describe_constant(&mut self, info: ItemInfo, place: usize, is_named: bool) {
        if !self.module.dialect.mwrt || place.is_multiple_of(FLAT_UNIT) {
            self.debug
                .items
                .insert(ItemKind::Constant.item(self.number(place)), info);
        } else if is_named {
            let message = "only data at a multiple of 4 bytes can be used by name";
            let error = RawDiagnostic::new(Code::Range, message).help("remove `align=1`");
            self.linker.sink.push(error.at(info.span));
        }
    }

    fn append(&mut self, mut piece: Piece, place: usize, function: &FunctionInfo) {
        if !self.module.dialect.mwrt {
            return self.module.entries.push(Entry {
                bytes: piece.bytes,
                length_width: piece.spacing,
            });
        }
        if piece.task.is_function() {
            let length = piece.code(self.module.dialect).len();
            if length > MAX_CODE_BYTES {
                let name = format!("function {}", Ident::ticked(&function.name));
                self.linker
                    .sink
                    .push(too_long(&name, length).at(function.span));
            }
            LE::write_u16(&mut piece.bytes[2..], u16::try_from(length).unwrap_or(0));
        }
        let pool = &mut self.module.entries[0].bytes;
        pool.resize(place, 0);
        pool.extend(piece.bytes);
    }

    /// Derives the stack sizes that sources did not state.
    pub(super) fn finish(self) -> Linked<Module> {
        let Output {
            mut module,
            debug,
            linker,
            unsized_functions,
            ..
        } = self;
        let limit = module.dialect.frame_limit();
        let mut survey = Survey::new(&module, &debug);
        let mut code = Decoded::new(module.dialect);
        let mut sizes = Vec::with_capacity(unsized_functions.len());
        for function in unsized_functions
            .iter()
            .filter_map(|&id| module.function(id))
        {
            code.load(function.code);
            let size = derive(function.id, &code, &mut survey).unwrap_or_else(|unbounded| {
                let name = debug.describe(ItemKind::Function.item(function.id.index()));
                if let Some((error, position)) = unbounded.explain(&name, limit) {
                    let span = debug.span_at(function.id.at(position as usize));
                    linker
                        .sink
                        .push(span.into_iter().fold(error, RawDiagnostic::at));
                }
                // Until a later link knows better, the most that passes every check.
                if linker.settings.portable {
                    MWRT_FRAME_LIMIT
                } else {
                    limit
                }
            });
            sizes.push((function.id, size));
        }
        sizes
            .into_iter()
            .for_each(|(id, size)| module.set_max_stack(id, size));
        Linked { module, debug }
    }
}
