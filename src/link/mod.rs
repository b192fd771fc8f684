//! Separate compilation: symbols, objects, archives, resolution and the map. A target supplies only
//! how its modules merge, in [`Format::link`](crate::formats::Format::link).

mod advice;
mod archive;
mod binaries;
mod container;
mod debug_file;
mod entry;
mod init;
mod linker;
mod map;
mod object;
mod provenance;
mod renumber;
mod resolve;
mod select;
mod symbols;

pub(crate) use advice::Adviser;
pub(crate) use archive::{Archive, Member};
pub(crate) use binaries::Binaries;
pub(crate) use container::Container;
pub(crate) use debug_file::DebugFile;
pub(crate) use entry::{Entry, EntrySearch};
pub(crate) use init::{Control, InitGraph, Reached, Site, Store, execution_order};
pub(crate) use linker::{Linked, Linker};
pub(crate) use map::{MapEntry, render_map};
pub(crate) use object::{ObjectFile, portable_name, split_member};
pub(crate) use provenance::Provenance;
pub(crate) use renumber::{Concatenation, Renumbering, Renumberings};
pub(crate) use resolve::{Resolution, ResolvedSymbol};
pub(crate) use select::{Cause, Extraction, Rank, select_members};
pub(crate) use symbols::{Import, Key, Reloc, SymbolId, Symbols, Visibility, without_signature};

use std::any::Any;

use crate::debug_info::DebugInfo;
use crate::settings::Settings;

/// The module of some format, which only that format can look inside.
pub(crate) type AnyModule = Box<dyn Any + Send + Sync>;

/// One input to the linker: an assembled source, an object, or a finished binary.
///
/// An object stores `module` in the target's own encoding, so it must encode and decode as it is,
/// with placeholders where relocations apply. An object can also be damaged in ways that its
/// checksum does not show: a target checks every index it takes from `symbols`.
pub(crate) struct Unit<Module = AnyModule> {
    pub module: Module,
    pub settings: Settings,
    pub symbols: Symbols,
    pub debug: DebugInfo,
    /// Whether it is a finished binary, which has no source and was not made for linking.
    pub is_binary: bool,
}

/// The parts of a [`Unit`] from which its format can work out its symbols.
pub(crate) struct UnitRef<'a, Module> {
    pub module: &'a Module,
    pub symbols: &'a Symbols,
    pub debug: &'a DebugInfo,
}

impl Unit {
    /// Moves every span, as [`SourceMap::append`](crate::source::SourceMap::append) asks.
    pub(crate) fn shift(&mut self, by: u32) {
        if by > 0 {
            self.symbols.shift(by);
            self.debug.shift(by);
        }
    }
}
