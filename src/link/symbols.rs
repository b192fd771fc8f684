//! The top-level names that one unit defines and uses.

use std::hash::{Hash, Hasher};

use indexmap::Equivalent;
use serde::{Deserialize, Serialize};

use crate::collections::{HashMap, HashSet, IndexMap};
use crate::debug_info::ItemKind;
use crate::diagnostic::{DiagnosticSink, RawDiagnostic, Result};
use crate::source::{Ident, Span};

/// A symbol of one unit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct SymbolId(pub(super) u32);

impl SymbolId {
    /// For a fixup that needs no symbol. It is never found.
    pub(crate) const NONE: SymbolId = SymbolId(u32::MAX);
}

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

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct Definition {
    /// Its number in the unit's module, as the target counts.
    pub index: u32,
    pub span: Span,
    pub visibility: Visibility,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Symbol {
    pub definition: Option<Definition>,
    pub first_use: Span,
    pub import: Import,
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

/// Each kind has its own names.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Key(pub ItemKind, pub Ident);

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
        KeyRef(self.0, &self.1).hash(state);
    }
}

impl Equivalent<Key> for KeyRef<'_> {
    fn equivalent(&self, key: &Key) -> bool {
        *self == KeyRef(key.0, &key.1)
    }
}

/// An overloaded name carries its signature, as in `add(i32, i32)`; `.local add` and `.import add`
/// then cover every overload.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Symbols {
    #[serde(with = "indexmap::map::serde_seq")]
    table: IndexMap<Key, Symbol>,
    pub relocs: Vec<Reloc>,
    /// Names on lines that had an error.
    #[serde(skip)]
    excused: HashSet<Ident>,
}

impl Symbols {
    /// Notes a use.
    #[inline]
    pub(crate) fn refer(&mut self, kind: ItemKind, name: &[u8], span: Span) -> SymbolId {
        self.find(kind, name).unwrap_or_else(|| {
            let symbol = Symbol {
                definition: None,
                first_use: span,
                import: Import::Implied,
            };
            SymbolId(
                self.table
                    .insert_full(Key(kind, Ident::new(name)), symbol)
                    .0 as u32,
            )
        })
    }

    /// Notes a use that may stay open.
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

    pub(crate) fn define(
        &mut self,
        kind: ItemKind,
        name: &[u8],
        index: usize,
        span: Span,
    ) -> Result<SymbolId> {
        self.define_as(kind, name, index, span, Visibility::Exported)
    }

    pub(crate) fn define_as(
        &mut self,
        kind: ItemKind,
        name: &[u8],
        index: usize,
        span: Span,
        visibility: Visibility,
    ) -> Result<SymbolId> {
        let id = self.refer(kind, name, span);
        match &mut self.table[id.0 as usize].definition {
            Some(first)
                if first.visibility == Visibility::Shared && visibility == Visibility::Shared => {}
            Some(first) => {
                return Err(RawDiagnostic::duplicate(
                    kind.noun(),
                    name,
                    span,
                    first.span,
                ));
            }
            none => {
                *none = Some(Definition {
                    index: index as u32,
                    span,
                    visibility,
                })
            }
        }
        Ok(id)
    }

    #[inline]
    pub(crate) fn find(&self, kind: ItemKind, name: &[u8]) -> Option<SymbolId> {
        self.table
            .get_index_of(&KeyRef(kind, name))
            .map(|index| SymbolId(index as u32))
    }

    /// This unit's own definition of a name.
    pub(crate) fn definition(&self, kind: ItemKind, name: &[u8]) -> Option<Definition> {
        self.table.get(&KeyRef(kind, name))?.definition
    }

    /// Empty for an id that is not in the table.
    pub(crate) fn name(&self, id: SymbolId) -> &[u8] {
        self.table
            .get_index(id.0 as usize)
            .map_or(&[], |(key, _)| &key.1)
    }

    /// In the order of first mention.
    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = (SymbolId, &Key, &Symbol)> {
        self.table
            .iter()
            .enumerate()
            .map(|(index, (key, symbol))| (SymbolId(index as u32), key, symbol))
    }

    pub(crate) fn excuse(&mut self, name: &[u8]) {
        self.excused.insert(Ident::new(name));
    }

    /// Whether the name, or its last part, stood on a directive that failed.
    pub(crate) fn is_excused(&self, name: &[u8]) -> bool {
        let name = without_signature(name);
        let last_part = name.rsplit(|&byte| byte == b'.').next().unwrap_or(name);
        self.excused.contains(name) || self.excused.contains(last_part)
    }

    /// Applies `.local` and `.import`.
    pub(crate) fn set_visibility(
        &mut self,
        locals: &[(Ident, Span)],
        imports: &[Ident],
        sink: &mut DiagnosticSink,
    ) {
        if locals.is_empty() && imports.is_empty() {
            return;
        }
        let mut found: HashMap<&[u8], bool> =
            locals.iter().map(|(name, _)| (&**name, false)).collect();
        let imports: HashSet<&[u8]> = imports.iter().map(|name| &**name).collect();
        for (Key(_, name), symbol) in &mut self.table {
            for name in [name, without_signature(name)] {
                if imports.contains(name) {
                    symbol.import = symbol.import.max(Import::Declared);
                }
                if let Some((definition, found)) =
                    symbol.definition.as_mut().zip(found.get_mut(name))
                {
                    (definition.visibility, *found) = (Visibility::Local, true);
                }
            }
        }
        for (name, span) in locals {
            if !found[&**name] && !self.is_excused(name) && !sink.is_full() {
                let defined = self
                    .table
                    .iter()
                    .filter(|(_, symbol)| symbol.definition.is_some());
                let error = RawDiagnostic::undefined("name", name, *span)
                    .label("`.local` needs a definition in this file");
                sink.push(error.suggest(name, defined.map(|(key, _)| without_signature(&key.1))));
            }
        }
    }

    pub(super) fn shift(&mut self, by: u32) {
        for symbol in self.table.values_mut() {
            symbol.first_use.shift(by);
            symbol
                .definition
                .iter_mut()
                .for_each(|definition| definition.span.shift(by));
        }
        self.relocs
            .iter_mut()
            .for_each(|reloc| reloc.span.shift(by));
    }
}

pub(crate) fn without_signature(name: &[u8]) -> &[u8] {
    name.split(|&byte| byte == b'(').next().unwrap_or(name)
}
