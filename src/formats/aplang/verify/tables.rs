//! The order of the checks on a module's tables, and the rules for its definitions.

use super::{check_item, check_types, expect_sort, overrides, references};
use crate::collections::HashSet;
use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::module::{
    ANY, Class, ClassId, ConstantId, Content, INIT, Kind, Member, MemberId, Module, STRING, Sort,
    Type,
};
use crate::formats::aplang::resolver::{MAX_WORK, Resolver, Target};
use crate::formats::{Completeness, Verifier};
use crate::index::Index;
use crate::source::Ident;

pub(super) fn check(resolver: &Resolver, verifier: &mut Verifier) {
    let module = resolver.module;
    references::check(resolver, verifier);

    for (id, member) in module.numbered_members() {
        check_item(verifier, member.item(id), || {
            check_member(resolver, id, member)
        });
    }
    for (id, class) in module.numbered_classes() {
        check_item(verifier, class_item(id), || {
            check_class(resolver, id, class)
        });
    }
    for (class, parent) in resolver.hierarchy.cycles() {
        check_item(verifier, class_item(class), || {
            Err(super_cycle(module, class, parent))
        });
    }
    overrides::check(resolver, verifier);

    // This comes after all the searches, since any of them can use up the allowance.
    let header = ItemKind::Header.item(0);
    if resolver.hierarchy.is_exhausted() {
        let message = format!("looking up members would follow supers more than {MAX_WORK} times");
        check_item(verifier, header, || {
            Err(RawDiagnostic::new(Code::Limit, message))
        });
    }
    if verifier.completeness == Completeness::Runnable {
        check_item(verifier, header, || check_main(module));
    }
}

fn class_item(class: ClassId) -> Item {
    ItemKind::Class.item(class.index())
}

/// The error for a class that inherits from itself through its super `parent`.
fn super_cycle(module: &Module, class: ClassId, parent: ClassId) -> RawDiagnostic {
    let name = Ident::ticked(&module.class_name(class));
    let error = RawDiagnostic::new(Code::Cycle, format!("class {name} is its own ancestor"));
    if parent == class {
        return error;
    }
    error.also(class_item(parent), "through this super")
}

fn check_member(resolver: &Resolver, id: MemberId, member: &Member) -> Result<()> {
    let module = resolver.module;
    check_types(module, &member.signature)?;

    if let Some(first) = resolver.earlier_member(id) {
        let noun = member.sort().noun();
        let name = module.member_name(member);
        return Err(RawDiagnostic::duplicate(
            noun,
            &name,
            member.item(id),
            member.item(first),
        ));
    }

    match (&member.content, member.signature.value) {
        (Content::Method(_), _) if *member.name == *INIT => {
            let error = RawDiagnostic::new(Code::Invalid, "no method can be named `<init>`");
            let help = "`new` runs the initialisers of the fields; do the rest in another method";
            Err(error.help(help))
        }
        (&Content::Constant(constant), Some(ty)) => {
            check_initial_value(module, constant, ty.kind())
        }
        _ => Ok(()),
    }
}

/// Checks that the constant with which a field starts exists and is of the `wanted` kind.
fn check_initial_value(module: &Module, id: ConstantId, wanted: Kind) -> Result<()> {
    let Some(constant) = module.constants.get(id.index()) else {
        return Err(RawDiagnostic::no_such(
            "constant",
            id.index(),
            "the file",
            module.constants.len(),
        ));
    };

    let found = constant.kind();
    if found != wanted {
        let message = format!("expected {}, found {}", wanted.name(), found.name());
        return Err(RawDiagnostic::new(Code::Type, message).label("in the initial value"));
    }
    Ok(())
}

fn check_class(resolver: &Resolver, id: ClassId, class: &Class) -> Result<()> {
    if class.outer.is_none() && [ANY, STRING].contains(&&*class.name) {
        let message = format!("class {} is built in", Ident::ticked(&class.name));
        return Err(RawDiagnostic::new(Code::Invalid, message));
    }

    // When a class is defined twice, one error stands for the classes nested in it too.
    let outer_is_duplicate = class
        .outer
        .is_some_and(|outer| resolver.earlier_class(outer).is_some());
    if !outer_is_duplicate && let Some(first) = resolver.earlier_class(id) {
        let name = resolver.module.class_name(id);
        return Err(RawDiagnostic::duplicate(
            "class",
            &name,
            class_item(id),
            class_item(first),
        ));
    }

    check_supers(resolver, class)
}

fn check_supers(resolver: &Resolver, class: &Class) -> Result<()> {
    let mut listed = HashSet::default();
    for &parent in &class.supers {
        expect_sort(resolver.module, parent, Sort::Class)?;
        if resolver.target(parent) == Target::String {
            return Err(RawDiagnostic::new(
                Code::Invalid,
                "`String` cannot be a super",
            ));
        }

        // Two references can name one class, so it is their keys that are compared.
        if let Some(key) = resolver.type_key(Type::Object(parent))
            && !listed.insert(key)
        {
            let name = Ident::ticked(&resolver.module.path(parent));
            let message = format!("the super {name} is listed twice");
            return Err(RawDiagnostic::new(Code::Invalid, message));
        }
    }
    Ok(())
}

/// Checks that there is a `main()`, and that its result can be an exit status.
fn check_main(module: &Module) -> Result<()> {
    let Some((id, main)) = module.main() else {
        let names = module
            .members_of(None)
            .map(|(_, member)| module.member_name(member));
        let error = RawDiagnostic::new(Code::Entry, "the program has no `main()` to start at");
        return Err(error.suggest(b"main()", names));
    };

    if let Some(result) = main.signature.value
        && !result.kind().is_integer()
    {
        let found = result.kind().name();
        let message = format!("`main()` must return nothing or an integer, not {found}");
        return Err(RawDiagnostic::new(Code::Entry, message).at(main.item(id)));
    }
    Ok(())
}
