//! The names in a finished program, whether its format stores them or only its sources have them.

use super::Program;
use crate::debug_info::{Item, ItemKind};
use crate::source::{Escaped, Span};

/// A name that a program defines or leaves open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Symbol {
    kind: ItemKind,
    name: String,
    is_defined: bool,
}

impl Symbol {
    /// What it names, in its format's word: `function`, `method`, `class`, `field`, `global`,
    /// `constant` or `package`, for example. It is `name` in a format whose names are all alike.
    pub fn kind(&self) -> &'static str {
        self.kind.noun()
    }

    /// The name, safe to print. A member's has its class before a dot, and an overloaded one has
    /// its parameter types.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether the program defines it. If not, the host or another file must.
    pub fn is_defined(&self) -> bool {
        self.is_defined
    }
}

impl Program {
    pub(super) fn symbols(&self) -> Vec<Symbol> {
        let _threads = self.threads.enter();
        let stored = self.stored_symbols();
        if stored.is_empty() {
            return self.source_symbols();
        }
        stored
    }

    /// Returns the names that the linker would find in the file, which some formats do not hold.
    fn stored_symbols(&self) -> Vec<Symbol> {
        let backend = self.target().backend();
        let Ok(table) = backend.symbols(&*self.module, &self.settings, Span::NONE) else {
            return Vec::new();
        };

        let symbols = table.iter().map(|(_, key, symbol)| Symbol {
            kind: key.kind(),
            name: Escaped(key.name()).to_string(),
            is_defined: symbol.definition.is_some(),
        });
        symbols.collect()
    }

    /// Returns the names in the debug information.
    fn source_symbols(&self) -> Vec<Symbol> {
        let function_count = self.debug.functions.len();
        let functions = (0..function_count).map(|index| ItemKind::Function.item(index));
        let items = functions.chain(self.debug.items.keys().copied());
        items.filter_map(|item| self.source_symbol(item)).collect()
    }

    fn source_symbol(&self, item: Item) -> Option<Symbol> {
        let mut name = Escaped(&**self.debug.name(item)?).to_string();
        if let Some(class) = item.owner {
            let class = self.debug.name(ItemKind::Class.item(class as usize))?;
            name = format!("{}.{name}", Escaped(&**class));
        }

        Some(Symbol {
            kind: item.kind,
            name,
            is_defined: true,
        })
    }
}
