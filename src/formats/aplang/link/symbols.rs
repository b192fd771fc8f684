//! The symbols of a module: its top-level definitions, and the references that look for one.
//!
//! They are named as a source writes them. That is what `.local` and `.import` match, and what an
//! object stores. Where a text can mean several things, `identity` tells them apart.

use crate::collections::HashSet;
use crate::debug_info::{DebugInfo, Item, ItemKind};
use crate::formats::aplang::host::HOST_FUNCTIONS;
use crate::formats::aplang::module::{ANY, Module, RefId, STRING, Sort};
use crate::formats::aplang::paths::prefixes;
use crate::formats::aplang::reloc::without_parameters;
use crate::index::Index;
use crate::link::{Import, Symbols, Visibility};
use crate::source::Span;
use crate::vm::NumberType;

/// The kind of symbol that stands for a thing of this sort.
pub(crate) fn kind_of(sort: Sort) -> ItemKind {
    match sort {
        Sort::Package => ItemKind::Package,
        Sort::Class => ItemKind::Class,
        Sort::Field => ItemKind::Field,
        Sort::Method => ItemKind::Method,
    }
}

/// The symbols that need no definition: the host functions and the built-in classes.
pub(crate) fn built_in_names() -> Vec<(ItemKind, String)> {
    let methods = HOST_FUNCTIONS.iter().map(|function| {
        let class = if function.is_virtual() { "String." } else { "" };
        (ItemKind::Method, format!("{class}{}", function.symbol()))
    });
    let classes = [ANY, STRING].map(|name| (ItemKind::Class, String::from_utf8_lossy(name).into()));
    methods.chain(classes).collect()
}

fn is_built_in_class(module: &Module, id: RefId) -> bool {
    let reference = &module.references[id.index()];
    reference.sort == Sort::Class
        && reference.parent.is_none()
        && [ANY, STRING].contains(&&*reference.name)
}

/// Whether a dotted name starts with that of a built-in class, as `String.size` does.
pub(super) fn is_under_built_in_class(name: &[u8]) -> bool {
    prefixes(name)
        .next()
        .is_some_and(|first| [ANY, STRING].contains(&first))
}

/// Whether a module has a name that can make the text of a symbol read like another's.
pub(super) fn has_misleading_name(module: &Module) -> bool {
    let is_misleading = |sort: Sort, name: &[u8]| {
        let is_reserved = match sort {
            Sort::Package => [ANY, STRING].contains(&name),
            Sort::Class => NumberType::from_name(name).is_some(),
            Sort::Field | Sort::Method => false,
        };
        let has_punctuation = name.iter().any(|byte| matches!(byte, b'(' | b','));
        is_reserved || has_punctuation || is_under_built_in_class(name)
    };

    let mut references = module.references.iter();
    let mut members = module.members_of(None);
    references.any(|reference| is_misleading(reference.sort, &reference.name))
        || members.any(|(_, member)| is_misleading(member.sort(), &member.name))
}

/// The name of the symbol that a reference uses. What is in a class is found through that class's
/// symbol, but a built-in class has none.
pub(crate) fn used_by(module: &Module, id: RefId) -> Option<Vec<u8>> {
    let reference = &module.references[id.index()];
    let has_symbol = match reference.parent {
        _ if reference.sort == Sort::Package || reference.is_init() => false,
        Some(parent) if module.is_in_class(reference) => is_built_in_class(module, parent),
        _ => !is_built_in_class(module, id),
    };
    has_symbol.then(|| module.reference_name(id))
}

/// The top-level class that a reference lies in, unless that is built in. There must be no cycle.
pub(crate) fn outermost_class(module: &Module, id: RefId) -> Option<RefId> {
    let mut outermost = id;
    loop {
        let reference = &module.references[outermost.index()];
        match reference.parent {
            Some(parent) if module.is_in_class(reference) => outermost = parent,
            _ => break,
        }
    }

    if is_built_in_class(module, outermost) {
        return None;
    }
    Some(outermost)
}

/// Adds a module's definitions and imports to `symbols`. `whole` is the span of anything that has
/// none in `debug`.
pub(crate) fn collect(
    module: &Module,
    debug: &DebugInfo,
    whole: Span,
    import: Import,
    symbols: &mut Symbols,
) {
    let mut collector = Collector {
        module,
        debug,
        whole,
        symbols,
    };
    collector.add_definitions();
    collector.add_imports(import);
}

struct Collector<'a> {
    module: &'a Module,
    debug: &'a DebugInfo,
    whole: Span,
    symbols: &'a mut Symbols,
}

impl Collector<'_> {
    fn span(&self, item: Item) -> Span {
        self.debug.span(item).unwrap_or(self.whole)
    }

    fn add_definitions(&mut self) {
        let module = self.module;
        for (id, member) in module.members_of(None) {
            let symbol = module.member_name(member);
            self.define(member.sort(), &member.name, &symbol, member.item(id));
        }
        for (id, class) in module.numbered_classes() {
            if class.outer.is_none() {
                let item = ItemKind::Class.item(id.index());
                self.define(Sort::Class, &class.name, &class.name, item);
            }
        }
    }

    /// Defines `symbol`, and each package that the dotted name `path` lies in.
    ///
    /// A second definition of a name is left for the verifier to report, so that such a file can be
    /// assembled at all.
    fn define(&mut self, sort: Sort, path: &[u8], symbol: &[u8], item: Item) {
        let index = item.index as usize;
        let span = self.span(item);
        let symbols = &mut *self.symbols;

        for package in prefixes(path) {
            let _ = symbols.define_as(ItemKind::Package, package, index, span, Visibility::Shared);
        }
        if let Ok(id) = symbols.define(kind_of(sort), symbol, index, span)
            && span == self.whole
        {
            symbols.set_entry(id, item);
        }
    }

    fn add_imports(&mut self, import: Import) {
        let built_in: HashSet<_> = built_in_names()
            .into_iter()
            .map(|(kind, name)| (kind, name.into_bytes()))
            .collect();

        // Otherwise only the resolver can say which references find host functions.
        let goes_by_text = !has_misleading_name(self.module);

        let bare: HashSet<_> = without_parameters(self.symbols).collect();
        for (id, reference) in self.module.numbered_references() {
            let Some(mut name) = used_by(self.module, id) else {
                continue;
            };
            if bare.contains(&id) {
                name = self.module.path(id);
            }
            let symbol = (kind_of(reference.sort), name);

            // Any file may define a method that takes the place of a host function.
            let import = if goes_by_text && built_in.contains(&symbol) {
                Import::Optional
            } else {
                import
            };
            let (kind, name) = symbol;
            let item = ItemKind::Reference.item(id.index());
            let span = self.span(item);
            let symbol = self.symbols.import(kind, &name, span, import);
            if span == self.whole {
                self.symbols.set_entry(symbol, item);
            }
        }
    }
}
