//! What only the merged module can settle: whether each reference finds something, and the types
//! that another unit supplies.

use super::merge::Merge;
use super::symbols::{outermost_class, used_by};
use crate::collections::HashSet;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::aplang::module::{ClassId, Module, RefId, Sort};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::Index;
use crate::link::{Import, Linker, Unit, without_signature};
use crate::source::{Excerpt, Ident};

/// How many members with the wanted name an error lists.
const SHOWN_NAMESAKES: usize = 4;

/// The top-level names that may stay imports. In such a class, a member may be missing too.
pub(super) enum OpenNames {
    All,
    Named(HashSet<Ident>),
}

impl OpenNames {
    pub(super) fn of(units: &[Unit<Module>], linker: &Linker) -> Self {
        match units {
            _ if linker.partial => OpenNames::All,
            [only] if only.is_binary => OpenNames::All,
            [only] => {
                let symbols = only.symbols.iter();
                let declared = symbols.filter(|(.., symbol)| symbol.import == Import::Declared);
                let names = declared.map(|(_, key, _)| Ident::new(without_signature(key.name())));
                OpenNames::Named(names.collect())
            }
            _ => OpenNames::Named(HashSet::default()),
        }
    }

    fn contains(&self, name: &[u8]) -> bool {
        match self {
            OpenNames::All => true,
            OpenNames::Named(names) => names.contains(without_signature(name)),
        }
    }
}

/// Reports the references that find nothing, and gives untyped references the types of their definitions.
pub(super) fn resolve(merge: &mut Merge, open_names: &OpenNames, linker: &mut Linker) {
    let resolver = Resolver::new(&merge.module);
    for (id, _) in merge.module.numbered_references() {
        if !linker.sink.is_full()
            && let Some(error) = check_found(merge, &resolver, id, open_names, linker)
        {
            linker.sink.push(error);
        }
    }

    let untyped = std::mem::take(&mut merge.untyped);
    let targets: Vec<_> = untyped.iter().map(|&id| resolver.target(id)).collect();
    for (id, target) in untyped.into_iter().zip(targets) {
        match target {
            Target::Member(member) => {
                let value = merge.module.members[member.index()].signature.value;
                merge.module.references[id.index()].signature.value = value;
            }
            Target::Import | Target::Missing => merge.untyped.push(id),
            // The assembler has given a host function its type already.
            _ => {}
        }
    }
}

/// Returns the error for a reference that finds nothing, unless it may stay open or another error
/// stands for it.
fn check_found(
    merge: &Merge,
    resolver: &Resolver,
    id: RefId,
    open_names: &OpenNames,
    linker: &Linker,
) -> Option<RawDiagnostic> {
    let module = &merge.module;
    let target = resolver.target(id);
    if !matches!(target, Target::Import | Target::Missing) {
        return None;
    }

    // What has a symbol is normally reported through that, but the resolver has the last word.
    if let Some(symbol) = used_by(module, id) {
        let is_accounted_for = linker.resolution.any_undefined || open_names.contains(&symbol);
        return (!is_accounted_for).then(|| undefined(merge, id, &symbol, linker));
    }

    // An import inside a class comes from an undefined class or super, which has its own error.
    if target == Target::Import {
        return None;
    }
    let class = outermost_class(module, id)?;
    let may_stay_open = open_names.contains(&module.path(class));
    (!may_stay_open).then(|| missing(merge, resolver, id, linker))
}

/// The error for a reference that finds nothing, although its symbol was not found undefined.
fn undefined(merge: &Merge, id: RefId, symbol: &[u8], linker: &Linker) -> RawDiagnostic {
    let module = &merge.module;
    let reference = &module.references[id.index()];
    let message = format!(
        "undefined {} {}",
        reference.sort.noun(),
        Ident::ticked(symbol)
    );
    let mut error = RawDiagnostic::new(Code::Undefined, message);

    if let Some(parent) = reference.parent
        && module.is_in_class(reference)
    {
        let class = Excerpt(&module.references[parent.index()].name);
        error = error
            .note(format!("here `{class}` is the built-in class"))
            .help(format!("`.package {class}` makes this a top-level name"));
    }
    merge.place_at_reference(error, id, linker)
}

/// The error for a member or nested class that its class does not have.
fn missing(merge: &Merge, resolver: &Resolver, id: RefId, linker: &Linker) -> RawDiagnostic {
    let module = &merge.module;
    let reference = &module.references[id.index()];
    let Some(Target::Class(class)) = reference.parent.map(|parent| resolver.target(parent)) else {
        return RawDiagnostic::follow_on();
    };
    let is_excused = merge
        .symbols
        .iter()
        .any(|symbols| symbols.is_excused(&reference.name));
    if is_excused {
        return RawDiagnostic::follow_on();
    }

    let name = Ident::ticked(&module.reference_name(id));
    let message = format!("undefined {} {name}", reference.sort.noun());
    let error = merge.place_at_reference(RawDiagnostic::new(Code::Undefined, message), id, linker);

    if reference.sort == Sort::Class {
        let nested = module
            .classes
            .iter()
            .filter(|nested| nested.outer == Some(class));
        return error.suggest(&reference.name, nested.map(|nested| &nested.name));
    }
    let lookup_order = resolver.hierarchy.ancestry(class).lookup_order;
    suggest_members(error, merge, &lookup_order, &reference.name)
}

/// Adds to an error the members of `classes` that have the wanted name, or else a similar name.
fn suggest_members(
    mut error: RawDiagnostic,
    merge: &Merge,
    classes: &[ClassId],
    name: &Ident,
) -> RawDiagnostic {
    let module = &merge.module;
    let members = classes
        .iter()
        .flat_map(|&class| module.members_of(Some(class)));
    let namesakes: Vec<_> = members
        .clone()
        .filter(|(_, member)| member.name == *name)
        .take(SHOWN_NAMESAKES)
        .collect();
    if namesakes.is_empty() {
        return error.suggest(name, members.map(|(_, member)| &member.name));
    }

    for (id, member) in namesakes {
        let full_name = Ident::ticked(&module.member_name(member));
        let words = format!("there is {} {full_name}", member.sort().noun());
        error = match merge.debug.span(member.item(id)) {
            Some(span) => error.also(span, words),
            None => error.note(words),
        };
    }
    error
}
