//! The rule that methods with one selector agree in their result wherever a class has both.

use super::{check_item, value_name};
use crate::collections::{HashMap, IndexMap};
use crate::debug_info::ItemKind;
use crate::diagnostic::{Code, RawDiagnostic};
use crate::formats::Verifier;
use crate::formats::aplang::module::{ClassId, MemberId, Module, Sort};
use crate::formats::aplang::resolver::{Resolver, Selector, TypeKey};
use crate::index::Index;
use crate::source::Ident;

/// The methods that have one selector, each with its class.
type Group = Vec<(ClassId, MemberId)>;

pub(super) fn check(resolver: &Resolver, verifier: &mut Verifier) {
    let groups = groups_with_several_results(resolver);
    if groups.is_empty() {
        return;
    }

    // Each method is handed down to the subclasses, until it meets another of its group.
    let subclasses = direct_subclasses(resolver);
    for mut pending in groups {
        let mut method_of: HashMap<ClassId, MemberId> = pending.iter().copied().collect();
        while let Some((class, method)) = pending.pop() {
            let heirs = &subclasses[class.index()];
            if !resolver.hierarchy.spend(heirs.len()) {
                return;
            }

            for &subclass in heirs {
                let Some(&other) = method_of.get(&subclass) else {
                    method_of.insert(subclass, method);
                    pending.push((subclass, method));
                    continue;
                };
                if result(resolver, other) != result(resolver, method) {
                    let item = ItemKind::Function.item(other.index());
                    check_item(verifier, item, || {
                        Err(clash(resolver.module, subclass, other, method))
                    });
                }
            }
        }
    }
}

fn result(resolver: &Resolver, method: MemberId) -> Option<TypeKey> {
    resolver.value_key(&resolver.module.members[method.index()].signature)
}

/// Groups the methods of classes by selector. A group with a single result cannot break the rule,
/// so it is left out.
fn groups_with_several_results(resolver: &Resolver) -> Vec<Group> {
    let mut groups: IndexMap<Selector, Group> = IndexMap::default();
    for (id, member) in resolver.module.numbered_members() {
        if member.sort() == Sort::Method
            && let Some(owner) = member.owner
            && let Some(selector) = resolver.member_selector(id)
            && resolver.earlier_member(id).is_none()
        {
            groups.entry(selector).or_default().push((owner, id));
        }
    }

    let has_several_results = |group: &Group| {
        let (_, first) = group[0];
        let first_result = result(resolver, first);
        group
            .iter()
            .any(|&(_, id)| result(resolver, id) != first_result)
    };
    groups.into_values().filter(has_several_results).collect()
}

/// For each class, those that list it as a super.
fn direct_subclasses(resolver: &Resolver) -> Vec<Vec<ClassId>> {
    let mut subclasses = vec![Vec::new(); resolver.module.classes.len()];
    for (class, _) in resolver.module.numbered_classes() {
        for parent in resolver.hierarchy.supers(class) {
            subclasses[parent.index()].push(class);
        }
    }
    subclasses
}

/// The error for a class that has two methods which differ only in their results.
fn clash(module: &Module, class: ClassId, one: MemberId, other: MemberId) -> RawDiagnostic {
    let describe = |id: MemberId| {
        let member = &module.members[id.index()];
        let name = Ident::ticked(&module.member_name(member));
        format!("{name} returns {}", value_name(module, &member.signature))
    };
    let message = format!("{}, but {}", describe(one), describe(other));

    let class = Ident::ticked(&module.class_name(class));
    let note = format!("class {class} has both, so their results must be the same");
    RawDiagnostic::new(Code::Mismatch, message)
        .also(ItemKind::Function.item(other.index()), "the other method")
        .note(note)
}
