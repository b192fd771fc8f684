//! The symbols of a module: a path for each declaration, and for each use that it cannot resolve.

use crate::debug_info::ItemKind;
use crate::formats::wickit::module::{Access, DeclId, Kind, Module};
use crate::formats::wickit::scopes::Scopes;
use crate::index::Index;
use crate::link::{Import, Symbols, Visibility};
use crate::source::Span;

/// A definition's index is its [`DeclId`].
pub(in super::super) fn collect<'a>(
    module: &Module,
    span_of: impl Fn(DeclId) -> Span,
    uses: impl Iterator<Item = (&'a str, Span)>,
    symbols: &mut Symbols,
) {
    let scopes = Scopes::new(module);
    for (id, path) in scopes.reachable() {
        let visibility = match (module[id].kind, module[id].access) {
            (Kind::Namespace, _) => Visibility::Shared,
            (_, Access::Private) => Visibility::Private,
            _ => Visibility::Exported,
        };
        // Each path comes once, so this finds no duplicate.
        let _ = symbols.define_as(
            ItemKind::Name,
            path.as_bytes(),
            id.index(),
            span_of(id),
            visibility,
        );
    }
    for (path, span) in uses.filter(|(path, _)| scopes.resolve(path).is_none()) {
        symbols.refer(ItemKind::Name, path.as_bytes(), span);
    }
}

pub(in super::super) fn of_binary(module: &Module, whole: Span) -> Symbols {
    let mut symbols = Symbols::default();
    collect(
        module,
        |_| whole,
        module.used_paths().map(|path| (path, whole)),
        &mut symbols,
    );
    let open = symbols
        .iter()
        .filter(|(_, _, symbol)| symbol.definition.is_none());
    for key in open.map(|(_, key, _)| key.clone()).collect::<Vec<_>>() {
        symbols.import(key.0, &key.1, whole, Import::Declared);
    }
    symbols
}
