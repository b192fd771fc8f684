//! The `.import` and `.local` lines that make the text of an object link as the object does.

use super::Listing;
use crate::collections::{HashSet, IndexSet};
use crate::debug_info::ItemKind;
use crate::link::{Import, Symbols, Visibility, without_signature};

const NAMES_PER_LINE: usize = 8;

/// What an object defines, hides and imports.
#[derive(Clone, Copy)]
pub(crate) struct Linkage<'a> {
    /// The object's symbols and relocations, which also say whether it states an entry point. They
    /// use the object's own numbers, and may be damaged.
    pub symbols: &'a Symbols,
    /// A kind of symbol that is local without `.local`.
    always_local: Option<ItemKind>,
}

impl<'a> Linkage<'a> {
    pub(crate) fn new(symbols: &'a Symbols) -> Self {
        Linkage {
            symbols,
            always_local: None,
        }
    }

    /// Leaves the symbols of `kind` out of `.local`, for a format in which they never leave a file.
    pub(crate) fn with_always_local(self, kind: ItemKind) -> Self {
        Linkage {
            always_local: Some(kind),
            ..self
        }
    }

    /// Returns the name of every symbol, without its signature.
    pub(super) fn names(self) -> impl Iterator<Item = &'a [u8]> {
        let symbols = self.symbols.iter();
        symbols.map(|(_, key, _)| without_signature(key.name()))
    }

    /// Writes the object's `.import` and `.local` lines.
    ///
    /// `defined` has top-level names that the text defines. Each that is no symbol of the object is
    /// the printer's invention, and is made `.local` so that it cannot clash with another file's.
    pub(crate) fn print<'n>(self, defined: impl IntoIterator<Item = &'n [u8]>, out: &mut Listing) {
        print_names(".import", self.declared_imports(), out);

        let known: HashSet<&[u8]> = self.names().collect();
        let mut locals = self.local_names();
        for name in defined {
            if !known.contains(without_signature(name)) {
                locals.insert(name);
            }
        }
        print_names(".local", locals, out);
    }

    /// Returns the names that the object's source gave to `.import`.
    fn declared_imports(self) -> IndexSet<&'a [u8]> {
        let mut names = IndexSet::default();
        for (_, key, symbol) in self.symbols.iter() {
            if symbol.import == Import::Declared {
                names.insert(without_signature(key.name()));
            }
        }
        names
    }

    /// Returns the operands of `.local` that hide what the object hides, and nothing more.
    fn local_names(self) -> IndexSet<&'a [u8]> {
        let mut hidden = Vec::new();
        let mut visible = HashSet::default();
        for (_, key, symbol) in self.symbols.iter() {
            let Some(definition) = symbol.definition else {
                continue;
            };
            if definition.visibility != Visibility::Local {
                visible.insert(without_signature(key.name()));
            } else if Some(key.kind()) != self.always_local {
                hidden.push(key.name());
            }
        }

        // A name without its signature covers every overload, so it serves only if all are hidden.
        let shortest = |name: &'a [u8]| match without_signature(name) {
            short if visible.contains(short) => name,
            short => short,
        };
        hidden.into_iter().map(shortest).collect()
    }
}

fn print_names(directive: &str, names: IndexSet<&[u8]>, out: &mut Listing) {
    for (number, name) in names.into_iter().enumerate() {
        if number.is_multiple_of(NAMES_PER_LINE) {
            out.line(directive);
        }
        out.operand().name(name);
    }
}
