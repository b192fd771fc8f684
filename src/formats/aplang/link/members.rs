//! What symbols cannot settle: references into classes, and types that another unit supplies.

use super::merge::Merge;
use super::symbols::outermost_class;
use crate::collections::HashSet;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::aplang::module::{ClassId, Module, RefId, Sort};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::Index;
use crate::link::{Import, Linker, Unit};
use crate::source::Ident;

/// How many members with the wanted name an error lists.
const SHOWN_NAMESAKES: usize = 4;

/// The top-level classes in which a reference may find nothing, and stay an import.
pub(super) enum OpenClasses {
    All,
    Named(HashSet<Ident>),
}

impl OpenClasses {
    pub(super) fn of(units: &[Unit<Module>], linker: &Linker) -> Self {
        match units {
            _ if linker.partial => OpenClasses::All,
            [only] if only.is_binary => OpenClasses::All,
            [only] => {
                let symbols = only.symbols.iter();
                let declared = symbols.filter(|(.., symbol)| symbol.import == Import::Declared);
                OpenClasses::Named(declared.map(|(_, key, _)| key.1.clone()).collect())
            }
            _ => OpenClasses::Named(HashSet::default()),
        }
    }

    fn contains(&self, class: &[u8]) -> bool {
        match self {
            OpenClasses::All => true,
            OpenClasses::Named(names) => names.contains(class),
        }
    }
}

/// Reports what classes lack, and gives untyped references the types of their definitions.
pub(super) fn resolve(merge: &mut Merge, open_classes: &OpenClasses, linker: &mut Linker) {
    let resolver = Resolver::new(&merge.module);
    for (id, _) in merge.module.numbered_references() {
        // What a built-in class lacks has a symbol of its own, and is reported through that.
        if resolver.target(id) == Target::Missing
            && !linker.sink.is_full()
            && let Some(class) = outermost_class(&merge.module, id)
            && !open_classes.contains(&merge.module.path(class))
        {
            let error = missing(merge, &resolver, id, linker);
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
