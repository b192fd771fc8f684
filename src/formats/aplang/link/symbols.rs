//! The symbols of a module: its top-level definitions, and the references that look for one.

use crate::collections::HashSet;
use crate::debug_info::{DebugInfo, Item, ItemKind};
use crate::formats::aplang::host::HOST_FUNCTIONS;
use crate::formats::aplang::module::{ANY, Module, RefId, STRING, Sort};
use crate::formats::aplang::paths::prefixes;
use crate::index::Index;
use crate::link::{Import, Symbols, Visibility};
use crate::source::Span;

/// The only kind of relocation that an object holds. Reference number `item` was written without
/// its type, which must be taken from the definition that it finds.
pub(crate) const UNTYPED: u8 = 0;

pub(crate) fn kind_of(sort: Sort) -> ItemKind {
    match sort {
        Sort::Package => ItemKind::Package,
        Sort::Class => ItemKind::Class,
        Sort::Field => ItemKind::Field,
        Sort::Method => ItemKind::Method,
    }
}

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
    let outwards = std::iter::successors(Some(id), |id| {
        let reference = &module.references[id.index()];
        reference.parent.filter(|_| module.is_in_class(reference))
    });
    outwards
        .last()
        .filter(|&class| !is_built_in_class(module, class))
}

/// `whole` is the span for what `debug` has none for. Two definitions with one name are left for
/// the verifier, so that such a file can be assembled at all.
pub(crate) fn collect(
    module: &Module,
    debug: &DebugInfo,
    whole: Span,
    import: Import,
    symbols: &mut Symbols,
) {
    let span = |item: Item| debug.span(item).unwrap_or(whole);
    let mut define = |sort, own_name: &[u8], name: &[u8], item: Item| {
        let (index, span) = (item.index as usize, span(item));
        for package in prefixes(own_name) {
            _ = symbols.define_as(ItemKind::Package, package, index, span, Visibility::Shared);
        }
        _ = symbols.define(kind_of(sort), name, index, span);
    };
    for (id, member) in module.members_of(None) {
        define(
            member.sort(),
            &member.name,
            &module.member_name(member),
            member.item(id),
        );
    }
    for (id, class) in module
        .numbered_classes()
        .filter(|(_, class)| class.outer.is_none())
    {
        define(
            Sort::Class,
            &class.name,
            &class.name,
            ItemKind::Class.item(id.index()),
        );
    }
    let built_in: HashSet<_> = built_in_names()
        .into_iter()
        .map(|(kind, name)| (kind, name.into_bytes()))
        .collect();
    for (id, reference) in module.numbered_references() {
        let Some(name) = used_by(module, id) else {
            continue;
        };
        let key = (kind_of(reference.sort), name);
        // Any file may define a method that takes the place of a host function.
        let import = if built_in.contains(&key) {
            Import::Optional
        } else {
            import
        };
        symbols.import(
            key.0,
            &key.1,
            span(ItemKind::Reference.item(id.index())),
            import,
        );
    }
}
