//! The symbols of a module: the path of each declaration, and each path that it uses and lacks.

use crate::debug_info::ItemKind;
use crate::formats::wickit::module::{Access, DeclId, DeclKind, Declaration, Module};
use crate::formats::wickit::scopes::Scopes;
use crate::index::Index;
use crate::link::{Import, Symbols, Visibility};
use crate::source::Span;

/// Adds a module's symbols to `symbols`. `uses` has each path that the module uses, with its place.
/// The index of a definition is its [`DeclId`].
pub(crate) fn collect<'a>(
    module: &Module,
    span_of: impl Fn(DeclId) -> Span,
    uses: impl Iterator<Item = (&'a str, Span)>,
    symbols: &mut Symbols,
) {
    let scopes = Scopes::new(module);
    for (id, path) in scopes.declared_paths() {
        let visibility = visibility_of(&module[id]);

        // Each path comes once, so this finds no duplicate.
        let _ = symbols.define_as(
            ItemKind::Name,
            path.as_bytes(),
            id.index(),
            span_of(id),
            visibility,
        );
    }

    for (path, span) in uses {
        if scopes.resolve(path).is_none() {
            symbols.refer(ItemKind::Name, path.as_bytes(), span);
        }
    }
}

fn visibility_of(declaration: &Declaration) -> Visibility {
    if declaration.kind == DeclKind::Namespace {
        // Several files may declare one namespace, even a private one.
        Visibility::Shared
    } else if declaration.access == Access::Private {
        Visibility::Private
    } else {
        Visibility::Exported
    }
}

/// Returns the symbols of a finished file. `whole` stands for that file, and is the span of each.
pub(crate) fn of_binary(module: &Module, whole: Span) -> Symbols {
    let mut symbols = Symbols::default();
    let uses = module.used_paths().map(|path| (path, whole));
    collect(module, |_| whole, uses, &mut symbols);

    // A file has no `.import` lines, so every path that it lacks counts as declared by one.
    let undefined: Vec<_> = symbols
        .iter()
        .filter(|(_, _, symbol)| symbol.definition.is_none())
        .map(|(_, key, _)| key.clone())
        .collect();
    for key in undefined {
        symbols.import(key.0, &key.1, whole, Import::Declared);
    }
    symbols
}
