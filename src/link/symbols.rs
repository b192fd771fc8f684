//! The top-level names that one unit defines and uses.

use std::hash::{Hash, Hasher};

use indexmap::Equivalent;
use serde::{Deserialize, Serialize};

use crate::collections::{HashMap, HashSet, IndexMap};
use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::{DiagnosticSink, RawDiagnostic, Result};
use crate::source::{Ident, Span};

/// The number of a symbol within its unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct SymbolId(pub(super) u32);

impl SymbolId {
    /// For a relocation that needs no symbol. It is never found.
    pub(crate) const NONE: SymbolId = SymbolId(u32::MAX);
}

/// What other files may do with a name that a unit defines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) enum Visibility {
    Exported,
    /// Marked `.local`: other files cannot see it, and may have their own of the same name.
    Local,
    /// Other files can neither use it nor define the name again.
    Private,
    /// Any number of files may define it, as with a namespace.
    Shared,
}

impl Visibility {
    /// Whether a name that is defined so may be defined again, with the visibility `other`.
    pub(super) fn can_coexist_with(self, other: Visibility) -> bool {
        self == Visibility::Shared && other == Visibility::Shared
    }
}

/// What happens when no input defines a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Import {
    /// An error, unless the link is partial.
    Implied,
    /// Named by `.import`, or found in a binary: a lone input may leave it open.
    Declared,
    /// Any link may leave it open.
    Optional,
}

/// Where and how a unit defines a name.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Definition {
    /// Its number in the unit's module, as the target counts.
    pub index: u32,
    pub span: Span,
    pub visibility: Visibility,
}

impl Definition {
    pub(super) fn is_local(&self) -> bool {
        self.visibility == Visibility::Local
    }
}

/// What a unit knows of a name that it defines or uses.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Symbol {
    pub definition: Option<Definition>,
    pub first_use: Span,
    pub import: Import,
}

impl Symbol {
    /// Returns the unit's own definition, unless it is `.local` and so hidden from other units.
    pub(super) fn global_definition(&self) -> Option<Definition> {
        self.definition.filter(|definition| !definition.is_local())
    }

    /// Whether the unit defines it as `.local`.
    pub(super) fn is_local(&self) -> bool {
        self.definition
            .is_some_and(|definition| definition.is_local())
    }
}

/// A place that the linker must fill in. Beyond `symbol` and `span`, a target gives the fields
/// whatever meaning it needs, and documents it.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Reloc {
    pub kind: u8,
    pub symbol: SymbolId,
    /// The function or table entry that holds the place.
    pub item: u32,
    pub position: u32,
    /// A name inside the symbol, such as a field of a class.
    pub member: Option<Box<Ident>>,
    pub span: Span,
}

impl Reloc {
    pub(crate) fn new(kind: u8, symbol: SymbolId, span: Span) -> Self {
        Reloc {
            kind,
            symbol,
            item: 0,
            position: 0,
            member: None,
            span,
        }
    }
}

/// What identifies a symbol: its kind and its name. Each kind has its own names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Key(pub ItemKind, pub Ident);

impl Key {
    pub(crate) fn kind(&self) -> ItemKind {
        self.0
    }

    pub(crate) fn name(&self) -> &[u8] {
        &self.1
    }

    #[inline]
    pub(super) fn borrowed(&self) -> KeyRef<'_> {
        KeyRef(self.0, &self.1)
    }
}

/// A [`Key`] that borrows its name, for looking one up without a copy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct KeyRef<'a>(pub ItemKind, pub &'a [u8]);

impl Hash for KeyRef<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u8(self.0 as u8);
        state.write(self.1);
    }
}

impl Hash for Key {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // A table is searched with borrowed keys, so the two must hash alike.
        self.borrowed().hash(state);
    }
}

impl Equivalent<Key> for KeyRef<'_> {
    fn equivalent(&self, key: &Key) -> bool {
        *self == key.borrowed()
    }
}

/// The symbol table and the relocations of one unit. An overloaded name carries its signature, as
/// in `add(i32, i32)`; `.local add` and `.import add` then cover every overload.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Symbols {
    #[serde(with = "indexmap::map::serde_seq")]
    table: IndexMap<Key, Symbol>,
    pub relocs: Vec<Reloc>,
    /// Names that are looked up at run time, for which only the choice of archive members cares.
    /// They are worked out from the code, and not stored.
    #[serde(skip)]
    pub looked_up: Vec<Key>,
    /// The table entry behind each symbol that has no source line, if the format gives it.
    #[serde(skip)]
    entries: HashMap<SymbolId, Item>,
    /// Names on lines that had an error.
    #[serde(skip)]
    excused: HashSet<Ident>,
}

impl Symbols {
    /// Returns the symbol for a name that is used at `span`, adding it if it is new.
    #[inline]
    pub(crate) fn refer(&mut self, kind: ItemKind, name: &[u8], span: Span) -> SymbolId {
        if let Some(id) = self.find(kind, name) {
            return id;
        }

        let symbol = Symbol {
            definition: None,
            first_use: span,
            import: Import::Implied,
        };
        let (index, _) = self.table.insert_full(Key(kind, Ident::new(name)), symbol);
        SymbolId(index as u32)
    }

    /// Like [`Symbols::refer`], for a use that may stay open as far as `import` says.
    pub(crate) fn import(
        &mut self,
        kind: ItemKind,
        name: &[u8],
        span: Span,
        import: Import,
    ) -> SymbolId {
        let id = self.refer(kind, name, span);
        let symbol = &mut self.table[id.0 as usize];
        symbol.import = symbol.import.max(import);
        id
    }

    /// Defines an exported name as item `index` of the module. Fails if it is already defined.
    pub(crate) fn define(
        &mut self,
        kind: ItemKind,
        name: &[u8],
        index: usize,
        span: Span,
    ) -> Result<SymbolId> {
        self.define_as(kind, name, index, span, Visibility::Exported)
    }

    /// Like [`Symbols::define`], with any visibility. Of shared definitions, the first counts.
    pub(crate) fn define_as(
        &mut self,
        kind: ItemKind,
        name: &[u8],
        index: usize,
        span: Span,
        visibility: Visibility,
    ) -> Result<SymbolId> {
        let id = self.refer(kind, name, span);
        let symbol = &mut self.table[id.0 as usize];

        let Some(first) = symbol.definition else {
            symbol.definition = Some(Definition {
                index: index as u32,
                span,
                visibility,
            });
            return Ok(id);
        };
        if !first.visibility.can_coexist_with(visibility) {
            return Err(RawDiagnostic::duplicate(
                kind.noun(),
                name,
                span,
                first.span,
            ));
        }
        Ok(id)
    }

    #[inline]
    pub(crate) fn find(&self, kind: ItemKind, name: &[u8]) -> Option<SymbolId> {
        let index = self.table.get_index_of(&KeyRef(kind, name))?;
        Some(SymbolId(index as u32))
    }

    pub(crate) fn get(&self, kind: ItemKind, name: &[u8]) -> Option<&Symbol> {
        self.table.get(&KeyRef(kind, name))
    }

    /// Whether this unit defines any name as `.local`.
    pub(crate) fn has_local(&self) -> bool {
        self.table.values().any(Symbol::is_local)
    }

    /// Takes the names of `other` in place of its own. No relocation may refer to a symbol.
    pub(crate) fn replace_names(&mut self, other: Symbols) {
        self.table = other.table;
        self.entries = other.entries;
    }

    /// Records the table entry at which errors show a symbol. The first for each symbol counts.
    pub(crate) fn set_entry(&mut self, id: SymbolId, entry: Item) {
        self.entries.entry(id).or_insert(entry);
    }

    pub(super) fn entry(&self, id: SymbolId) -> Option<Item> {
        self.entries.get(&id).copied()
    }

    /// This unit's own definition of a name.
    pub(crate) fn definition(&self, kind: ItemKind, name: &[u8]) -> Option<Definition> {
        self.get(kind, name)?.definition
    }

    /// Returns a symbol's name, which is empty for an id that is not in the table.
    pub(crate) fn name(&self, id: SymbolId) -> &[u8] {
        match self.table.get_index(id.0 as usize) {
            Some((key, _)) => key.name(),
            None => &[],
        }
    }

    /// Returns the symbols in the order in which they were first used or defined.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (SymbolId, &Key, &Symbol)> {
        self.table
            .iter()
            .enumerate()
            .map(|(index, (key, symbol))| (SymbolId(index as u32), key, symbol))
    }

    /// Returns the names in [`Symbols::looked_up`] that have no symbol here.
    pub(super) fn needed_at_run_time(&self) -> impl Iterator<Item = KeyRef<'_>> {
        let keys = self.looked_up.iter().map(Key::borrowed);
        keys.filter(|key| !self.table.contains_key(key))
    }

    /// Returns every name that this unit defines.
    pub(super) fn defined_names(&self) -> impl Iterator<Item = &[u8]> {
        self.table
            .iter()
            .filter(|(_, symbol)| symbol.definition.is_some())
            .map(|(key, _)| key.name())
    }

    /// Records that a name stood on a directive that failed, so that its uses are not reported as
    /// undefined too.
    pub(crate) fn excuse(&mut self, name: &[u8]) {
        self.excused.insert(Ident::new(name));
    }

    /// Whether the name, or its last part, stood on a directive that failed.
    pub(crate) fn is_excused(&self, name: &[u8]) -> bool {
        let name = without_signature(name);
        let last_part = name.rsplit(|&byte| byte == b'.').next().unwrap_or(name);
        self.excused.contains(name) || self.excused.contains(last_part)
    }

    /// Applies the names of `.local` and `.import` lines, and reports each `.local` that is not
    /// defined.
    pub(crate) fn set_visibility(
        &mut self,
        locals: &[(Ident, Span)],
        imports: &[Ident],
        sink: &mut DiagnosticSink,
    ) {
        if locals.is_empty() && imports.is_empty() {
            return;
        }

        let local_names: HashSet<&[u8]> = locals.iter().map(|(name, _)| &**name).collect();
        let imported_names: HashSet<&[u8]> = imports.iter().map(|name| &**name).collect();
        let mut unmatched = local_names.clone();
        for (key, symbol) in &mut self.table {
            // A name without a signature covers every overload.
            for name in [key.name(), without_signature(key.name())] {
                if imported_names.contains(name) {
                    symbol.import = symbol.import.max(Import::Declared);
                }
                if let Some(definition) = &mut symbol.definition
                    && let Some(local) = local_names.get(name)
                {
                    definition.visibility = Visibility::Local;
                    unmatched.remove(local);
                }
            }
        }

        self.hide_local_packages();

        for (name, span) in locals {
            if unmatched.contains(&**name) && !self.is_excused(name) && !sink.is_full() {
                let error = RawDiagnostic::undefined("name", name, *span)
                    .label("`.local` needs a definition in this file")
                    .suggest(name, self.defined_names().map(without_signature));
                sink.push(error);
            }
        }
    }

    /// Hides all that lies in a `.local` package. If something else has the package's name, then
    /// `.local` is taken to mean only that.
    fn hide_local_packages(&mut self) {
        let mut packages = HashSet::default();
        for (key, symbol) in &self.table {
            if key.kind() == ItemKind::Package && symbol.is_local() {
                packages.insert(key.1.clone());
            }
        }
        if packages.is_empty() {
            return;
        }

        for (key, symbol) in &self.table {
            if key.kind() != ItemKind::Package && symbol.is_local() {
                packages.remove(without_signature(key.name()));
            }
        }
        self.make_local(|name| {
            let mut dots = memchr::memchr_iter(b'.', name);
            dots.any(|dot| packages.contains(&name[..dot]))
        });
    }

    /// Hides from other files each defined name that `is_local` accepts without its signature.
    pub(crate) fn make_local(&mut self, is_local: impl Fn(&[u8]) -> bool) {
        for (key, symbol) in &mut self.table {
            if let Some(definition) = &mut symbol.definition
                && is_local(without_signature(key.name()))
            {
                definition.visibility = Visibility::Local;
            }
        }
    }

    /// Moves every span, for when the unit's source map is appended to another.
    pub(super) fn shift(&mut self, by: u32) {
        for symbol in self.table.values_mut() {
            symbol.first_use.shift(by);
            if let Some(definition) = &mut symbol.definition {
                definition.span.shift(by);
            }
        }
        for reloc in &mut self.relocs {
            reloc.span.shift(by);
        }
    }
}

/// Returns `add` for `add(i32, i32)`, and any name without a signature as it is.
pub(crate) fn without_signature(name: &[u8]) -> &[u8] {
    name.split(|&byte| byte == b'(').next().unwrap_or(name)
}
