//! The symbols that a module defines and uses, and keeping `.local` names apart.

use crate::collections::{HashMap, HashSet};
use crate::debug_info::{Item, ItemKind};
use crate::formats::esharp::intern::{Callee, NameId, NameTable};
use crate::formats::esharp::module::{Constant, ConstantId, Entry, Module};
use crate::formats::esharp::reloc::Role;
use crate::index::Index;
use crate::link::{Import, Linker, Symbols, Unit};
use crate::source::Span;

/// Adds to `symbols` each name in `module` that it lacks. `span_of` gives an entry's place.
pub(crate) fn add_symbols(module: &Module, symbols: &mut Symbols, span_of: impl Fn(Item) -> Span) {
    let mut collector = SymbolCollector {
        module,
        names: NameTable::new(module),
        symbols,
        span_of,
        defined: HashSet::default(),
        declared: HashSet::default(),
        used: HashSet::default(),
    };

    for (item, entry) in module.entries() {
        if entry.defines_symbol() {
            collector.add_definition(item, entry.name());
        } else if let Entry::Function(declaration) = entry {
            collector.add_declaration(item, declaration.name);
        }
        entry.visit_indices(|index, role| collector.add_use(item, index, role));
    }

    for (number, constant) in module.constants.iter().enumerate() {
        let item = ItemKind::Constant.item(number);
        let ty = constant.ty.view();
        ty.visit_index(|index, role| collector.add_use(item, index, role));
    }
}

struct SymbolCollector<'a, SpanOf> {
    module: &'a Module,
    names: NameTable<'a>,
    symbols: &'a mut Symbols,
    span_of: SpanOf,
    // These three see to it that a long name is hashed once, however often it occurs.
    defined: HashSet<(ItemKind, NameId)>,
    declared: HashSet<NameId>,
    used: HashSet<(ItemKind, NameId)>,
}

impl<SpanOf: Fn(Item) -> Span> SymbolCollector<'_, SpanOf> {
    fn add_definition(&mut self, item: Item, index: ConstantId) {
        let Some(name) = self.names.get(index) else {
            return;
        };
        let is_new = self.defined.insert((item.kind, name));
        if !is_new {
            return;
        }

        // The assembler may have defined it already. A true duplicate is the verifier's to report.
        let text = self.module.text(index).unwrap_or_default();
        let span = (self.span_of)(item);
        let number = item.index as usize;
        let _ = self.symbols.define(item.kind, text, number, span);
    }

    /// Lets the name stay open, even if the assembler has met it in a call that must be resolved.
    fn add_declaration(&mut self, item: Item, index: ConstantId) {
        let Some(name) = self.names.get(index) else {
            return;
        };
        let is_native = matches!(self.names.callee(index), Some(Callee::Native(_)));
        let is_new = self.declared.insert(name);
        if is_new && !is_native {
            let text = self.module.text(index).unwrap_or_default();
            let span = (self.span_of)(item);
            self.symbols.import(item.kind, text, span, Import::Optional);
        }
    }

    fn add_use(&mut self, user: Item, index: ConstantId, role: Role) {
        let Role::Name(kind @ (ItemKind::Function | ItemKind::Class)) = role else {
            return;
        };
        let Some(name) = self.names.get(index) else {
            return;
        };

        let is_new = self.used.insert((kind, name));
        let is_native = kind == ItemKind::Function
            && matches!(self.names.callee(index), Some(Callee::Native(_)));
        if !is_new || is_native {
            return;
        }

        // Any use may stay open here. Only calls need a target, and `check_calls` sees to those.
        let text = self.module.text(index).unwrap_or_default();
        if self.symbols.find(kind, text).is_none() {
            let span = (self.span_of)(user);
            self.symbols.import(kind, text, span, Import::Optional);
        }
    }
}

/// A `.local` name that another unit has too, and what is appended to tell the two apart.
struct Clash<'a> {
    kind: ItemKind,
    name: &'a [u8],
    suffix: &'a [u8],
}

/// Gives a suffix to each `.local` name of unit `number` that another unit has too.
///
/// The new name gets a constant of its own, since the old one may also serve as a string, or as the
/// name of something of another kind.
pub(super) fn rename_locals(number: usize, unit: &mut Unit<Module>, linker: &Linker) {
    let mut clashing = Vec::new();
    for (id, key, _) in unit.symbols.iter() {
        let kind = key.kind();

        // The name of a `.const` is not in the file, so it cannot clash there.
        if let Some(suffix) = linker.suffix(number, id)
            && kind != ItemKind::Constant
        {
            clashing.push(Clash {
                kind,
                name: key.name(),
                suffix,
            });
        }
    }
    if clashing.is_empty() {
        return;
    }

    let module = &mut unit.module;
    let names = NameTable::new(module);
    let mut new_indices = HashMap::default();
    let mut new_constants = Vec::new();
    for clash in clashing {
        let Some(name) = names.find(clash.name) else {
            continue;
        };

        // If there is no such index, the table is too long, and the link fails for that.
        let index = ConstantId::from_index(module.constants.len() + new_constants.len());
        new_indices.insert((clash.kind, name), index.unwrap_or_default());
        new_constants.push(Constant::string(&[clash.name, clash.suffix].concat()));
    }

    // The table of names borrows the module, so what is needed of it is copied out.
    let name_of_constant: Vec<_> = module
        .numbered_constants()
        .map(|(index, _)| names.get(index))
        .collect();
    module.renumber(|old, role| {
        if let Role::Name(kind) = role
            && let Some(&Some(name)) = name_of_constant.get(old.index())
            && let Some(&new) = new_indices.get(&(kind, name))
        {
            return new;
        }
        old
    });
    module.constants.extend(new_constants);
}
