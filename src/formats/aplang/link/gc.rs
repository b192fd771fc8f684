//! What `--gc` keeps.

use super::join::Joined;
use crate::analysis::Reachable;
use crate::collections::HashMap;
use crate::formats::aplang::catalog::{Catalog, Selector, Target};
use crate::formats::aplang::isa::{PoolKind, instructions};
use crate::formats::aplang::module::{ClassId, ConstantId, Content, Member, MemberId, RefId, Sort};
use crate::index::Index;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Member(MemberId),
    Class(ClassId),
    Reference(RefId),
    Constant(ConstantId),
    /// Some virtual call looks for this, so it is kept in every class that is kept.
    Selector(Selector),
}

/// Running an initialiser may have effects, whether or not its field is ever read.
fn runs_by_itself(member: &Member) -> bool {
    member.sort() == Sort::Field && member.code().is_some()
}

/// The roots are `main` and the code that initialises globals. In a library, where other files
/// can reach more, they are also all that is not `.local`, and classes are kept whole.
pub(super) fn reachable(joined: &Joined, partial: bool) -> Reachable<Node> {
    let module = &joined.module;
    let catalog = Catalog::new(module);
    let is_open = |(id, _)| matches!(catalog.target(id), Target::Import | Target::Missing);
    let is_library =
        partial || module.main().is_none() || module.numbered_references().any(is_open);
    let mut live = Reachable::new();
    module
        .main()
        .into_iter()
        .for_each(|(id, _)| live.mark(Node::Member(id)));
    let mut overriders: HashMap<_, Vec<_>> = HashMap::default();
    for ((id, member), origin) in module.numbered_members().zip(&joined.member_origins) {
        match (member.owner, catalog.member_selector(id)) {
            (None, _) if runs_by_itself(member) || is_library && !origin.is_local => {
                live.mark(Node::Member(id))
            }
            (Some(class), Some(selector)) => {
                overriders.entry(selector).or_default().push((class, id))
            }
            _ => {}
        }
    }
    let mut nested: HashMap<_, Vec<_>> = HashMap::default();
    for ((id, class), origin) in module
        .numbered_classes()
        .zip(&joined.class_origins)
        .filter(|_| is_library)
    {
        match class.outer {
            Some(outer) => nested.entry(outer).or_default().push(id),
            None if origin.is_local => {}
            None => live.mark(Node::Class(id)),
        }
    }
    while let Some(node) = live.take() {
        match node {
            Node::Constant(_) => {}
            Node::Member(id) => mark_member(joined, id, &mut live),
            Node::Class(id) => {
                let class = &module.classes[id.index()];
                let relatives = class
                    .outer
                    .iter()
                    .chain(nested.get(&id).into_iter().flatten());
                relatives.for_each(|&relative| live.mark(Node::Class(relative)));
                class
                    .supers
                    .iter()
                    .for_each(|&parent| live.mark(Node::Reference(parent)));
                for (id, member) in module.members_of(Some(id)) {
                    let is_called = catalog
                        .member_selector(id)
                        .is_some_and(|s| live.contains(&Node::Selector(s)));
                    if is_library || is_called || runs_by_itself(member) {
                        live.mark(Node::Member(id));
                    }
                }
            }
            Node::Reference(id) => {
                let reference = &module.references[id.index()];
                reference
                    .parts()
                    .for_each(|part| live.mark(Node::Reference(part)));
                match catalog.target(id) {
                    Target::Class(class) => live.mark(Node::Class(class)),
                    Target::Member(member) => live.mark(Node::Member(member)),
                    _ => {}
                }
                let is_virtual = reference.sort == Sort::Method && module.is_virtual(id);
                let selector = catalog.reference_selector(id).filter(|_| is_virtual);
                selector
                    .into_iter()
                    .for_each(|selector| live.mark(Node::Selector(selector)));
            }
            Node::Selector(selector) => {
                for &(class, method) in overriders.get(&selector).into_iter().flatten() {
                    if live.contains(&Node::Class(class)) {
                        live.mark(Node::Member(method));
                    }
                }
            }
        }
    }
    live
}

fn mark_member(joined: &Joined, id: MemberId, live: &mut Reachable<Node>) {
    let (member, unit) = (
        &joined.module.members[id.index()],
        joined.member_origins[id.index()].unit,
    );
    member
        .owner
        .into_iter()
        .for_each(|class| live.mark(Node::Class(class)));
    member
        .signature
        .classes()
        .for_each(|class| live.mark(Node::Reference(class)));
    if let Content::Constant(constant) = member.content {
        live.mark(Node::Constant(constant));
    }
    for instruction in instructions(member.code().unwrap_or_default()).filter_map(|line| line.1) {
        let index = |pool| {
            Some(
                joined.first(unit, pool) as u32
                    + u32::from(instruction.action.operand(pool)?.index),
            )
        };
        index(PoolKind::References)
            .into_iter()
            .for_each(|id| live.mark(Node::Reference(RefId(id))));
        index(PoolKind::Constants)
            .into_iter()
            .for_each(|id| live.mark(Node::Constant(ConstantId(id))));
    }
}
