//! The rules for references and definitions.

use super::{expect_sort, no_such};
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::debug_info::{Item, ItemKind};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::formats::aplang::module::{
    ANY, Class, ClassId, Content, INIT, Member, MemberId, Module, RefId, Reference, STRING,
    Signature, Sort, Type,
};
use crate::formats::aplang::resolver::{MAX_WORK, Resolver, Selector, Target};
use crate::formats::{Completeness, Verifier};
use crate::index::Index;
use crate::source::Ident;

pub(super) fn check(resolver: &Resolver, verifier: &mut Verifier) {
    let module = resolver.module;
    let mut report = |item: Item, check: &dyn Fn() -> Result<()>| {
        if !verifier.sink.is_full() {
            verifier
                .sink
                .check(check().map_err(|error| error.or_at(item)));
        }
    };
    let cyclic = parent_cycles(module);
    for (id, reference) in module.numbered_references() {
        let item = ItemKind::Reference.item(id.index());
        let is_untyped = verifier.debug.open_items.contains_key(&item);
        report(item, &|| {
            check_reference(module, reference, cyclic.contains(&id))?;
            check_target(resolver, id, verifier.completeness, is_untyped)
        });
    }
    for (id, member) in module.numbered_members() {
        report(member.item(id), &|| check_member(resolver, id, member));
    }
    for (id, class) in module.numbered_classes() {
        report(ItemKind::Class.item(id.index()), &|| {
            check_class(resolver, id, class)
        });
    }
    for (class, parent) in resolver.hierarchy.cycles() {
        report(ItemKind::Class.item(class.index()), &|| {
            let message = format!(
                "class {} is its own ancestor",
                Ident::ticked(&module.class_name(class))
            );
            let error = RawDiagnostic::new(Code::Cycle, message);
            let parent = (parent != class).then(|| ItemKind::Class.item(parent.index()));
            Err(parent
                .into_iter()
                .fold(error, |error, item| error.also(item, "through this super")))
        });
    }
    check_overrides(resolver, &mut report);
    let header = ItemKind::Header.item(0);
    if resolver.hierarchy.is_exhausted() {
        let message = format!("looking up members would follow supers more than {MAX_WORK} times");
        report(header, &|| Err(RawDiagnostic::new(Code::Limit, &*message)));
    }
    if verifier.completeness == Completeness::Runnable {
        report(header, &|| check_main(module));
    }
}

/// One reference of each cycle of parents.
fn parent_cycles(module: &Module) -> HashSet<RefId> {
    let mut first_walk = vec![None; module.references.len()];
    let walk = |(start, _)| {
        let mut id: RefId = start;
        loop {
            match first_walk.get_mut(id.index())? {
                Some(walk) => return (*walk == start).then_some(id),
                unseen => *unseen = Some(start),
            }
            id = module.references[id.index()].parent?;
        }
    };
    module.numbered_references().filter_map(walk).collect()
}

fn check_types(module: &Module, signature: &Signature) -> Result<()> {
    signature
        .classes()
        .try_for_each(|class| expect_sort(module, class, Sort::Class))
}

fn check_reference(module: &Module, reference: &Reference, is_cyclic: bool) -> Result<()> {
    if let Some(parent) = reference.parent {
        let in_class = module.is_in_class(reference) && reference.sort != Sort::Package;
        let sort = if in_class { Sort::Class } else { Sort::Package };
        expect_sort(module, parent, sort).map_err(|error| {
            error.note("a parent is a package, or for anything but a package a class")
        })?;
    }
    if is_cyclic {
        let message = format!(
            "reference {} is its own ancestor",
            Ident::ticked(&reference.name)
        );
        return Err(RawDiagnostic::new(Code::Cycle, message));
    }
    check_types(module, &reference.signature)
}

fn check_target(
    resolver: &Resolver,
    id: RefId,
    completeness: Completeness,
    is_untyped: bool,
) -> Result<()> {
    let module = resolver.module;
    let reference = &module.references[id.index()];
    let name = || Ident::ticked(&module.reference_name(id));
    let parent = reference.parent.map(|parent| resolver.target(parent));
    let parts_are_sound = || {
        reference
            .parts()
            .all(|part| resolver.target(part) != Target::Broken)
    };
    match resolver.target(id) {
        Target::Broken if reference.is_init() && parts_are_sound() => Err(RawDiagnostic::new(
            Code::Invalid,
            match parent {
                Some(Target::Any | Target::String) => "a built-in class cannot be made with `new`",
                _ => "`<init>` must belong to a class, take no parameters and return that class",
            },
        )),
        Target::Import | Target::Missing if resolver.hierarchy.is_exhausted() => Ok(()),
        Target::Import | Target::Missing if completeness == Completeness::Runnable => {
            match parent {
                Some(Target::Import | Target::Missing) => Ok(()),
                _ => {
                    let item = ItemKind::Reference.item(id.index());
                    Err(RawDiagnostic::undefined(
                        reference.sort.noun(),
                        &module.reference_name(id),
                        item,
                    )
                    .help("link the file that defines it"))
                }
            }
        }
        _ if is_untyped && completeness > Completeness::Part => {
            let how = match reference.sort {
                Sort::Method => "`-> TYPE`, or `-> ()` if it returns nothing",
                _ => "`: TYPE`",
            };
            Err(RawDiagnostic::new(
                Code::Undefined,
                format!("the type of the import {} is unknown", name()),
            )
            .help(format!("at one of its uses, follow it with {how}")))
        }
        // Another file may yet define a method in its place.
        Target::Host(function) if completeness == Completeness::Part && !function.is_virtual() => {
            Ok(())
        }
        target if resolver.has_right_type(id) == Some(false) => {
            let stated = value_name(module, &reference.signature);
            let mismatch = |real: String| {
                let verb = if reference.sort == Sort::Method {
                    "returns"
                } else {
                    "holds"
                };
                let message = format!("{} {verb} {real}, but is used here with {stated}", name());
                RawDiagnostic::new(Code::Mismatch, message)
            };
            Err(match target {
                Target::Member(id) => {
                    let member = &module.members[id.index()];
                    mismatch(value_name(module, &member.signature))
                        .also(member.item(id), "defined here")
                }
                Target::Host(function) => mismatch(
                    function
                        .result
                        .map_or("nothing".into(), |ty| format!("`{}`", ty.name())),
                ),
                _ => RawDiagnostic::follow_on(),
            })
        }
        _ => Ok(()),
    }
}

fn value_name(module: &Module, signature: &Signature) -> String {
    signature.value.map_or("nothing".to_owned(), |ty| {
        Ident::ticked(&module.type_name(ty))
    })
}

fn check_member(resolver: &Resolver, id: MemberId, member: &Member) -> Result<()> {
    let module = resolver.module;
    check_types(module, &member.signature)?;
    if let Some(first) = resolver.earlier_member(id) {
        let (noun, name) = (member.sort().noun(), module.member_name(member));
        return Err(RawDiagnostic::duplicate(
            noun,
            &name,
            member.item(id),
            member.item(first),
        ));
    }
    match (&member.content, member.signature.value) {
        (Content::Method(_), _) if *member.name == *INIT => Err(RawDiagnostic::new(
            Code::Invalid,
            "no method can be named `<init>`",
        )
        .help("`new` runs the initialisers of the fields; do the rest in another method")),
        (Content::Constant(id), Some(ty)) => match module.constants.get(id.index()) {
            Some(constant) if constant.kind() == ty.kind() => Ok(()),
            Some(constant) => {
                let (wanted, found) = (ty.kind().name(), constant.kind().name());
                Err(
                    RawDiagnostic::new(Code::Type, format!("expected {wanted}, found {found}"))
                        .label("in the initial value"),
                )
            }
            None => Err(no_such("constant", id.index(), module.constants.len())),
        },
        _ => Ok(()),
    }
}

fn check_class(resolver: &Resolver, id: ClassId, class: &Class) -> Result<()> {
    let module = resolver.module;
    let invalid = |message: String| Err(RawDiagnostic::new(Code::Invalid, message));
    if class.outer.is_none() && [ANY, STRING].contains(&&*class.name) {
        return invalid(format!("class {} is built in", Ident::ticked(&class.name)));
    }
    let outer_is_new = class
        .outer
        .is_none_or(|outer| resolver.earlier_class(outer).is_none());
    if let Some(first) = resolver.earlier_class(id).filter(|_| outer_is_new) {
        let [again, first] = [id, first].map(|class| ItemKind::Class.item(class.index()));
        return Err(RawDiagnostic::duplicate(
            "class",
            &module.class_name(id),
            again,
            first,
        ));
    }
    let mut listed = HashSet::default();
    for &parent in &class.supers {
        expect_sort(module, parent, Sort::Class)?;
        if resolver.target(parent) == Target::String {
            return invalid("`String` cannot be a super".to_owned());
        }
        let key = resolver.type_key(Type::Object(parent));
        if key.is_some_and(|key| !listed.insert(key)) {
            return invalid(format!(
                "the super {} is listed twice",
                Ident::ticked(&module.path(parent))
            ));
        }
    }
    Ok(())
}

/// Methods with one selector must agree in their result wherever a class inherits both. Only
/// selectors that have several results somewhere need a search.
fn check_overrides(resolver: &Resolver, report: &mut impl FnMut(Item, &dyn Fn() -> Result<()>)) {
    let module = resolver.module;
    let result = |id: MemberId| resolver.value_key(&module.members[id.index()].signature);
    let mut groups: IndexMap<Selector, Vec<(ClassId, MemberId)>> = IndexMap::default();
    for (id, member) in module.numbered_members() {
        if let (Some(owner), Sort::Method, Some(selector), None) = (
            member.owner,
            member.sort(),
            resolver.member_selector(id),
            resolver.earlier_member(id),
        ) {
            groups.entry(selector).or_default().push((owner, id));
        }
    }
    groups.retain(|_, group| {
        group
            .iter()
            .any(|&(_, id)| result(id) != result(group[0].1))
    });
    let mut subclasses = vec![
        Vec::new();
        if groups.is_empty() {
            0
        } else {
            module.classes.len()
        }
    ];
    for class in (0..subclasses.len() as u32).map(ClassId) {
        resolver
            .hierarchy
            .supers(class)
            .for_each(|parent| subclasses[parent.index()].push(class));
    }
    for mut pending in groups.into_values() {
        let mut inherited: HashMap<_, _> = pending.iter().copied().collect();
        while let Some((class, method)) = pending.pop() {
            if !resolver.hierarchy.spend(subclasses[class.index()].len()) {
                return;
            }
            for &subclass in &subclasses[class.index()] {
                let other = *inherited.entry(subclass).or_insert_with(|| {
                    pending.push((subclass, method));
                    method
                });
                if result(other) != result(method) {
                    report(ItemKind::Function.item(other.index()), &|| {
                        Err(clash(module, subclass, other, method))
                    });
                }
            }
        }
    }
}

fn clash(module: &Module, class: ClassId, one: MemberId, other: MemberId) -> RawDiagnostic {
    let [first, second] = [one, other].map(|id| {
        let member = &module.members[id.index()];
        let name = Ident::ticked(&module.member_name(member));
        format!("{name} returns {}", value_name(module, &member.signature))
    });
    let class = Ident::ticked(&module.class_name(class));
    RawDiagnostic::new(Code::Mismatch, format!("{first}, but {second}"))
        .also(ItemKind::Function.item(other.index()), "the other method")
        .note(format!(
            "class {class} has both, so their results must be the same"
        ))
}

fn check_main(module: &Module) -> Result<()> {
    let Some((id, main)) = module.main() else {
        let names = module
            .members_of(None)
            .map(|(_, member)| module.member_name(member));
        let error = RawDiagnostic::new(Code::Entry, "the program has no `main()` to start at");
        return Err(error.suggest(b"main()", names));
    };
    match main.signature.value {
        Some(ty) if !ty.kind().is_integer() => {
            let message = format!(
                "`main()` must return nothing or an integer, not {}",
                ty.kind().name()
            );
            Err(RawDiagnostic::new(Code::Entry, message).at(main.item(id)))
        }
        _ => Ok(()),
    }
}
