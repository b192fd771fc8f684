//! Symbols that are equal exactly when the resolver takes them for one thing.
//!
//! A unit's own symbols are the names as a source writes them, and one text can stand for several
//! things: `f(geo.P)` may take a nested class, a class in a package, or a `.local` one. So before a
//! link, the symbols are made again from what the resolver finds.

use super::overloads;
use super::symbols::{has_misleading_name, is_under_built_in_class, kind_of, used_by};
use crate::collections::{HashMap, HashSet};
use crate::debug_info::{Item, ItemKind};
use crate::formats::aplang::module::{Module, RefId, Signature, Sort, Type};
use crate::formats::aplang::reloc::without_parameters;
use crate::formats::aplang::resolver::{Resolver, Selector, Target};
use crate::index::Index;
use crate::link::{Import, Symbols, UnitRef, Visibility};
use crate::source::{Ident, Span};

/// Returns new symbols for every unit, or `None` if their own are exact already.
pub(crate) fn exact_symbols(units: &[UnitRef<Module>]) -> Option<Vec<Symbols>> {
    if units.iter().all(has_exact_symbols) {
        return None;
    }

    let mut names = LinkNames::new(units);
    let mut previous: Option<Resolver> = None;
    let mut tables = Vec::with_capacity(units.len());
    for (number, unit) in units.iter().enumerate() {
        let resolver = match previous {
            Some(previous) => previous.continue_with(unit.module),
            None => Resolver::new(unit.module),
        };
        let builder = TableBuilder {
            number,
            unit,
            resolver: &resolver,
            names: &mut names,
            names_local_class: find_local_classes(unit, &resolver),
            symbols: Symbols::default(),
        };
        tables.push(builder.build());
        previous = Some(resolver);
    }

    if units.iter().any(has_bare_calls) {
        overloads::name_symbols(units, &mut tables);
    }
    Some(tables)
}

/// Whether each of a unit's names can be read in one way only.
fn has_exact_symbols(unit: &UnitRef<Module>) -> bool {
    let module = unit.module;
    let mut references = module.references.iter();
    let names_nested_class =
        references.any(|reference| reference.sort == Sort::Class && module.is_in_class(reference));
    !names_nested_class
        && !unit.symbols.has_local()
        && !has_misleading_name(module)
        && !has_bare_calls(unit)
}

/// Whether a unit calls another file's method without its parameter types.
fn has_bare_calls(unit: &UnitRef<Module>) -> bool {
    without_parameters(unit.symbols).next().is_some()
}

/// Returns for each reference whether it finds a `.local` class, or lies in one.
fn find_local_classes(unit: &UnitRef<Module>, resolver: &Resolver) -> Vec<bool> {
    let module = unit.module;
    let mut is_local = vec![false; module.references.len()];
    for id in module.dependency_order() {
        let reference = &module.references[id.index()];
        is_local[id.index()] = match (reference.parent, resolver.target(id)) {
            (Some(parent), _) if module.is_in_class(reference) => is_local[parent.index()],
            (_, Target::Class(class)) => {
                let name = &module.classes[class.index()].name;
                visibility_in(unit, Sort::Class, name) == Visibility::Local
            }
            _ => false,
        };
    }
    is_local
}

/// Returns the visibility that a unit's own symbols give to the definition written as `text`.
fn visibility_in(unit: &UnitRef<Module>, sort: Sort, text: &[u8]) -> Visibility {
    let definition = unit.symbols.definition(kind_of(sort), text);
    definition.map_or(Visibility::Exported, |definition| definition.visibility)
}

/// What tells a top-level method from all others in a link. A global or class needs only its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct MethodIdentity {
    selector: Selector,
    /// The unit whose `.local` class it takes. No other unit can name such a method.
    unit: Option<usize>,
}

/// The names that are given out in one link.
#[derive(Default)]
struct LinkNames<'a> {
    methods: HashMap<MethodIdentity, Ident>,
    /// How many methods so far are written as each text.
    text_counts: HashMap<Vec<u8>, usize>,
    /// The top-level definitions that are written like a member of a built-in class.
    lookalikes: HashSet<(ItemKind, &'a [u8])>,
}

impl<'a> LinkNames<'a> {
    fn new(units: &[UnitRef<'a, Module>]) -> Self {
        let mut names = LinkNames::default();
        for unit in units {
            for (_, key, symbol) in unit.symbols.iter() {
                if symbol.definition.is_some() && is_under_built_in_class(key.name()) {
                    names.lookalikes.insert((key.kind(), key.name()));
                }
            }
        }
        names
    }

    /// Returns a method's symbol. That is its text, with a number if another method has the same.
    fn of_method(&mut self, identity: MethodIdentity, mut text: Vec<u8>) -> Ident {
        if let Some(name) = self.methods.get(&identity) {
            return name.clone();
        }

        let count = self.text_counts.entry(text.clone()).or_default();
        *count += 1;
        if *count > 1 {
            // No text is taken by this, since they all end with a parenthesis.
            text.extend(format!(" #{count}").bytes());
        }

        let name = Ident::new(text);
        self.methods.insert(identity, name.clone());
        name
    }
}

/// Makes the new symbols of one unit.
struct TableBuilder<'a, 'm> {
    number: usize,
    unit: &'a UnitRef<'m, Module>,
    resolver: &'a Resolver<'m>,
    names: &'a mut LinkNames<'m>,
    /// The result of [`find_local_classes`].
    names_local_class: Vec<bool>,
    symbols: Symbols,
}

impl TableBuilder<'_, '_> {
    fn build(mut self) -> Symbols {
        let module = self.unit.module;
        self.copy_packages();

        for (id, member) in module.members_of(None) {
            let sort = member.sort();
            let text = module.member_name(member);
            let name = match self.resolver.member_selector(id) {
                // Its own `.local` keeps such a method apart from those of other units.
                Some(selector) if sort == Sort::Method && self.is_local(sort, &text) => {
                    self.unbound_name(selector, &text)
                }
                Some(selector) if sort == Sort::Method => {
                    self.method_name(selector, &member.name, &member.signature, &text)
                }
                _ => Ident::new(&text),
            };
            self.define(sort, &text, &name, member.item(id));
        }

        for (id, class) in module.numbered_classes() {
            if class.outer.is_none() {
                let item = ItemKind::Class.item(id.index());
                self.define(Sort::Class, &class.name, &class.name, item);
            }
        }

        // A call without parameter types can be named only once all definitions are.
        let bare: HashSet<_> = without_parameters(self.unit.symbols).collect();
        for (id, _) in module.numbered_references() {
            if !bare.contains(&id) {
                self.add_use(id);
            }
        }
        self.symbols
    }

    /// Nothing refers to the symbol of a package, but errors may suggest it.
    fn copy_packages(&mut self) {
        let unit = self.unit;
        for (_, key, _) in unit.symbols.iter() {
            if key.kind() == ItemKind::Package {
                let item = ItemKind::Package.item(0);
                let span = self.span(Sort::Package, key.name(), item);
                let shared = Visibility::Shared;
                let _ = self
                    .symbols
                    .define_as(key.kind(), key.name(), 0, span, shared);
            }
        }
    }

    fn is_local(&self, sort: Sort, text: &[u8]) -> bool {
        visibility_in(self.unit, sort, text) == Visibility::Local
    }

    /// Returns the place of an entry that the unit's own symbols know as `text`.
    fn span(&self, sort: Sort, text: &[u8], item: Item) -> Span {
        let own = self.unit.symbols.get(kind_of(sort), text);
        let first_use = own.map_or(Span::NONE, |symbol| symbol.first_use);
        self.unit.debug.span(item).unwrap_or(first_use)
    }

    /// Returns how far the unit lets the name `text` stay open.
    fn import(&self, sort: Sort, text: &[u8]) -> Import {
        match self.unit.symbols.get(kind_of(sort), text) {
            Some(symbol) if symbol.import == Import::Declared => Import::Declared,
            // An object may call a name optional that only looks like a host function.
            _ => Import::Implied,
        }
    }

    /// Whether the unit's own symbols take `text` for the name of a host function.
    fn is_optional(&self, sort: Sort, text: &[u8]) -> bool {
        let symbol = self.unit.symbols.get(kind_of(sort), text);
        symbol.is_some_and(|symbol| symbol.import == Import::Optional)
    }

    /// Defines the symbol `name`. A second definition of it is left for the verifier to report.
    fn define(&mut self, sort: Sort, text: &[u8], name: &[u8], item: Item) {
        let kind = kind_of(sort);
        let span = self.span(sort, text, item);
        let visibility = visibility_in(self.unit, sort, text);
        let import = self.import(sort, text);

        self.add_symbol(sort, name, item, span, import);
        let _ = self
            .symbols
            .define_as(kind, name, item.index as usize, span, visibility);
    }

    /// Adds the symbol that a reference needs from other units, if it needs one.
    fn add_use(&mut self, id: RefId) {
        let module = self.unit.module;
        let target = self.resolver.target(id);
        let is_settled = match target {
            Target::Member(_) | Target::Class(_) => true,
            Target::Host(function) => function.is_virtual(),
            _ => false,
        };
        if is_settled {
            return;
        }
        let Some(text) = used_by(module, id) else {
            return;
        };

        // Nothing can add to a built-in class, so a symbol for what it lacks must find nothing.
        // Without one, the reference is reported after the merge.
        let reference = &module.references[id.index()];
        let sort = reference.sort;
        let is_in_class = module.is_in_class(reference);
        if is_in_class && self.names.lookalikes.contains(&(kind_of(sort), &text[..])) {
            return;
        }

        let name = match self.resolver.reference_selector(id) {
            Some(selector) if sort == Sort::Method && !is_in_class => {
                self.method_name(selector, &module.path(id), &reference.signature, &text)
            }
            _ => Ident::new(&text),
        };
        let import = match target {
            // Any file may define a method that takes the place of a host function.
            Target::Host(_) => Import::Optional,
            // What is wrong with the reference is the verifier's to say. It lacks no definition.
            Target::Broken if self.is_optional(sort, &text) => Import::Optional,
            _ => self.import(sort, &text),
        };
        let item = ItemKind::Reference.item(id.index());
        let span = self.span(sort, &text, item);
        self.add_symbol(sort, &name, item, span, import);
    }

    fn add_symbol(&mut self, sort: Sort, name: &[u8], item: Item, span: Span, import: Import) {
        let id = self.symbols.import(kind_of(sort), name, span, import);
        if self.unit.debug.span(item).is_none() {
            self.symbols.set_entry(id, item);
        }
    }

    /// Returns the symbol of a method called `path`, which says which of its classes are `.local`.
    fn method_name(
        &mut self,
        selector: Selector,
        path: &[u8],
        signature: &Signature,
        text: &[u8],
    ) -> Ident {
        if !signature
            .parameters
            .iter()
            .any(|&ty| self.is_local_class(ty))
        {
            return self.unbound_name(selector, text);
        }

        let mut parameters = Vec::new();
        for &ty in &signature.parameters {
            let mark = if self.is_local_class(ty) {
                "local "
            } else {
                ""
            };
            parameters.push([mark.as_bytes(), &self.unit.module.type_name(ty)].concat());
        }
        let marked = [path, b"(", &parameters.join(&b", "[..]), b")"].concat();

        let unit = Some(self.number);
        self.names
            .of_method(MethodIdentity { selector, unit }, marked)
    }

    /// Returns the symbol that every unit has for `selector`.
    fn unbound_name(&mut self, selector: Selector, text: &[u8]) -> Ident {
        let identity = MethodIdentity {
            selector,
            unit: None,
        };
        self.names.of_method(identity, text.to_vec())
    }

    /// `ty` must be part of a selector, which makes its index a sound one.
    fn is_local_class(&self, ty: Type) -> bool {
        ty.class()
            .is_some_and(|class| self.names_local_class[class.index()])
    }
}
