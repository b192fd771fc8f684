//! Joining the units' pools and globals, and saying what each marked place names.

use std::ops::Range;

use super::binary::recover;
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::wibble::module::{Dialect, FLAT_UNIT, MAX_GLOBALS, Module};
use crate::formats::wibble::piece::{Content, Mark, Piece};
use crate::formats::wibble::reloc::Task;
use crate::link::{Linker, Reloc, SymbolId, Symbols, Unit};
use crate::source::{Ident, Span};

/// One unit's share of the whole.
pub(super) struct Share {
    pub pieces: Range<usize>,
    pub globals: Range<usize>,
    pub is_binary: bool,
    /// Its header's `main` and the least width of that, for a binary or for `.entry #n`.
    pub main: (u64, u8),
    /// The count of globals, if the unit stated one.
    pub stated_globals: Option<u8>,
}

/// A place that names an import which no input defines.
pub(super) struct OpenUse {
    pub piece: usize,
    pub position: u32,
    pub name: Ident,
    pub span: Span,
}

pub(super) struct Joined {
    pub dialect: Dialect,
    pub pieces: Vec<Piece>,
    pub shares: Vec<Share>,
    pub open: Vec<OpenUse>,
}

impl Joined {
    /// Takes the units' modules, and leaves their names.
    pub(super) fn new(units: &mut [Unit<Module>], linker: &mut Linker) -> Result<Joined> {
        let dialect = Dialect::of(&linker.settings);
        let (pieces, shares, open) = Default::default();
        let mut joined = Joined {
            dialect,
            pieces,
            shares,
            open,
        };
        for (number, unit) in units.iter_mut().enumerate() {
            joined.add(number, unit, linker)?;
        }
        let globals = joined.shares.last().map_or(0, |share| share.globals.end);
        if globals > MAX_GLOBALS {
            let shares = joined.shares.iter().map(|share| share.globals.len());
            return Err(linker.overflow("table of globals", MAX_GLOBALS, globals, shares));
        }
        for (number, unit) in units.iter().enumerate() {
            if unit.is_binary {
                joined.move_recovered_marks(number);
            }
            for reloc in &unit.symbols.relocs {
                if joined.mark(number, reloc, &unit.symbols, linker).is_none() {
                    return Err(linker.damaged(number));
                }
            }
        }
        Ok(joined)
    }

    fn add(&mut self, number: usize, unit: &mut Unit<Module>, linker: &Linker) -> Result<()> {
        let module = std::mem::replace(&mut unit.module, Module::new(self.dialect));
        let main = (module.main.unwrap_or(0), module.main_width);
        let states_count = |reloc| matches!(Task::of(reloc), Some((Task::GlobalCount, _)));
        let stated_globals = unit
            .symbols
            .relocs
            .iter()
            .any(states_count)
            .then_some(module.globals);
        let (pieces, globals) = if unit.is_binary {
            let recovered = recover(module);
            if recovered.has_computed_call && number > 0 {
                let message = "this file makes a computed call, so its functions cannot be moved";
                return Err(RawDiagnostic::new(Code::Unsupported, message)
                    .in_file(&linker.inputs[number])
                    .help("name it as the first input, or link its source or object"));
            }
            (recovered.pieces, recovered.globals)
        } else {
            let pieces = cut(module, &unit.symbols).ok_or_else(|| linker.damaged(number))?;
            let globals = own_globals(&pieces, &unit.symbols, self.dialect);
            (pieces, globals)
        };
        let first_global = self.shares.last().map_or(0, |share| share.globals.end);
        self.shares.push(Share {
            pieces: self.pieces.len()..self.pieces.len() + pieces.len(),
            globals: first_global..first_global + globals,
            is_binary: unit.is_binary,
            main,
            stated_globals,
        });
        self.pieces.extend(pieces);
        Ok(())
    }

    pub(super) fn unit_of(&self, piece: usize) -> usize {
        self.shares
            .partition_point(|share| share.pieces.end <= piece)
    }

    /// The piece that is entry `own` of a unit.
    #[inline]
    pub(super) fn piece(&self, unit: usize, own: usize) -> Option<usize> {
        self.shares[unit].pieces.clone().nth(own)
    }

    /// A unit's own index. One past its pool moves like the others.
    fn own_index(&self, unit: usize, own: i64) -> Content {
        let Ok(index) = usize::try_from(own) else {
            return Content::Same;
        };
        let moved = own.saturating_add(self.shares[unit].pieces.start as i64);
        self.piece(unit, index)
            .map_or(Content::Number(moved), Content::Index)
    }

    fn global(&self, unit: usize, own: i64) -> Content {
        let moved = usize::try_from(own)
            .ok()
            .and_then(|own| self.shares[unit].globals.clone().nth(own));
        moved.map_or(Content::Same, |number| Content::Global(number as u8))
    }

    fn move_recovered_marks(&mut self, unit: usize) {
        for piece in self.shares[unit].pieces.clone() {
            let mut marks = std::mem::take(&mut self.pieces[piece].marks);
            for Mark { content, .. } in &mut marks {
                *content = match *content {
                    Content::Index(own) => self.own_index(unit, own as i64),
                    Content::Global(own) => self.global(unit, own.into()),
                    other => other,
                };
            }
            self.pieces[piece].marks = marks;
        }
    }

    /// Turns a fixup into a mark. `None` if it does not fit its unit.
    #[inline]
    fn mark(
        &mut self,
        unit: usize,
        reloc: &Reloc,
        symbols: &Symbols,
        linker: &Linker,
    ) -> Option<()> {
        let (task, width) = Task::of(reloc)?;
        if !matches!(task, Task::Jump | Task::Index | Task::Value | Task::Global) {
            return Some(());
        }
        let (piece, position) = (self.piece(unit, reloc.item as usize)?, reloc.position);
        let held = self.pieces[piece].number_at(position, self.dialect)?;
        let named = match reloc.symbol {
            SymbolId::NONE => Some((unit, held)),
            symbol => linker
                .find(unit, symbol)
                .map(|found| (found.unit, found.index as i64)),
        };
        let content = match (task, named) {
            (Task::Jump, _) => Content::Jump,
            (_, None) => {
                let name = Ident::new(symbols.name(reloc.symbol));
                self.open.push(OpenUse {
                    piece,
                    position,
                    name,
                    span: reloc.span,
                });
                Content::Same
            }
            (Task::Global, Some((home, own))) => self.global(home, own),
            (Task::Index, Some((home, own))) => self.own_index(home, own),
            (_, Some((home, own))) => match self.own_index(home, own).piece()? {
                other if self.pieces[other].task.is_function() => Content::FunctionValue(other),
                other => Content::Reference(other),
            },
        };
        self.pieces[piece].marks.push(Mark {
            position,
            width,
            content,
        });
        Some(())
    }
}

/// The entries of an assembled unit. `None` if its fixups do not describe its pool.
fn cut(module: Module, symbols: &Symbols) -> Option<Vec<Piece>> {
    let dialect = module.dialect;
    let mut entries = module.entries.into_iter().map(|entry| entry.bytes);
    let flat_pool = if dialect.mwrt {
        entries.next()?
    } else {
        Vec::new()
    };
    let mut rest = &flat_pool[..];
    let mut pieces = Vec::new();
    for reloc in &symbols.relocs {
        let Some((task, spacing)) = Task::of(reloc).filter(|(task, _)| task.defines_entry()) else {
            continue;
        };
        let bytes = match dialect.mwrt {
            true => rest.split_off(..reloc.position as usize)?.to_vec(),
            false => entries.next()?,
        };
        let is_aligned = !dialect.mwrt || usize::from(spacing).is_multiple_of(FLAT_UNIT);
        if task.is_function() && (bytes.len() < dialect.code_header_bytes() || !is_aligned) {
            return None;
        }
        pieces.push(Piece {
            task,
            spacing,
            bytes,
            marks: Vec::new(),
        });
    }
    Some(pieces)
}

/// The highest global that a unit names or numbers, plus one.
fn own_globals(pieces: &[Piece], symbols: &Symbols, dialect: Dialect) -> usize {
    let globals = symbols
        .iter()
        .filter(|(_, key, _)| key.0 == ItemKind::Global);
    let named = globals.filter_map(|(_, _, symbol)| Some(i64::from(symbol.definition?.index)));
    let is_numbered = |reloc: &&Reloc| {
        reloc.symbol == SymbolId::NONE && matches!(Task::of(reloc), Some((Task::Global, _)))
    };
    let numbered = (symbols.relocs.iter().filter(is_numbered)).filter_map(|reloc| {
        pieces
            .get(reloc.item as usize)?
            .number_at(reloc.position, dialect)
    });
    let valid = named
        .chain(numbered)
        .filter(|number| (0..MAX_GLOBALS as i64).contains(number));
    valid.max().map_or(0, |highest| highest as usize + 1)
}
