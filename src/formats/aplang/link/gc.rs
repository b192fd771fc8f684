//! Garbage collection for `--gc`: finding what must stay. `numbering` drops the rest.
//!
//! The roots are `main` and the code that initialises globals. In a library, where other files can
//! reach more, they are also all that is not `.local`, and classes are kept whole.

use super::merge::Merge;
use crate::analysis::Reachable;
use crate::collections::HashMap;
use crate::debug_info::ItemKind;
use crate::formats::aplang::isa::{PoolKind, instructions};
use crate::formats::aplang::module::{ClassId, ConstantId, Content, Member, MemberId, RefId, Sort};
use crate::formats::aplang::resolver::{Resolver, Selector, Target};
use crate::index::Index;
use crate::link::Linker;

/// Something that can be reached.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Member(MemberId),
    Class(ClassId),
    Reference(RefId),
    Constant(ConstantId),
    /// Some virtual call looks for this, so it is kept in every class that is kept.
    Selector(Selector),
}

/// Returns all that the roots can reach.
pub(super) fn mark(merge: &Merge, linker: &Linker) -> Reachable<Node> {
    let module = &merge.module;
    let resolver = Resolver::new(module);
    let has_imports = module
        .numbered_references()
        .any(|(id, _)| matches!(resolver.target(id), Target::Import | Target::Missing));

    let mut marker = Marker {
        merge,
        resolver,
        is_library: linker.partial || module.main().is_none() || has_imports,
        members_by_selector: HashMap::default(),
        nested_classes: HashMap::default(),
        live: Reachable::new(),
    };
    marker.index_definitions();
    marker.mark_roots();

    while let Some(node) = marker.live.take() {
        match node {
            Node::Member(id) => marker.follow_member(id),
            Node::Class(id) => marker.follow_class(id),
            Node::Reference(id) => marker.follow_reference(id),
            Node::Selector(selector) => marker.follow_selector(selector),
            Node::Constant(_) => {}
        }
    }
    marker.live
}

struct Marker<'a> {
    merge: &'a Merge,
    resolver: Resolver<'a>,
    /// Whether the output may yet be linked with files that use more of it.
    is_library: bool,
    /// The members of classes, each with its class.
    members_by_selector: HashMap<Selector, Vec<(ClassId, MemberId)>>,
    /// The classes that are nested directly in each class.
    nested_classes: HashMap<ClassId, Vec<ClassId>>,
    live: Reachable<Node>,
}

impl Marker<'_> {
    fn index_definitions(&mut self) {
        for (id, member) in self.merge.module.numbered_members() {
            if let Some(class) = member.owner
                && let Some(selector) = self.resolver.member_selector(id)
            {
                let members = self.members_by_selector.entry(selector).or_default();
                members.push((class, id));
            }
        }
        for (id, class) in self.merge.module.numbered_classes() {
            if let Some(outer) = class.outer {
                self.nested_classes.entry(outer).or_default().push(id);
            }
        }
    }

    fn mark_roots(&mut self) {
        let merge = self.merge;
        if let Some((main, _)) = merge.module.main() {
            self.live.mark(Node::Member(main));
        }

        for (id, member) in merge.module.members_of(None) {
            let is_exported = self.is_library && !merge.member_origins[id.index()].is_local;
            if is_exported || runs_uncalled(member) {
                self.live.mark(Node::Member(id));
            }
        }
        for (id, class) in merge.module.numbered_classes() {
            let is_exported = self.is_library && !merge.class_origins[id.index()].is_local;
            if is_exported && class.outer.is_none() {
                self.live.mark(Node::Class(id));
            }
        }
        self.mark_duplicates();
    }

    /// Keeps what one unit defines twice. A program that is too large without `--gc` is verified
    /// only afterwards, and the verifier must still find both.
    fn mark_duplicates(&mut self) {
        let module = &self.merge.module;
        for (id, _) in module.numbered_members() {
            if let Some(first) = self.resolver.earlier_member(id) {
                self.live.mark(Node::Member(first));
                self.live.mark(Node::Member(id));
            }
        }
        for (id, _) in module.numbered_classes() {
            if let Some(first) = self.resolver.earlier_class(id) {
                self.live.mark(Node::Class(first));
                self.live.mark(Node::Class(id));
            }
        }
    }

    fn follow_member(&mut self, id: MemberId) {
        let merge = self.merge;
        let member = &merge.module.members[id.index()];
        if let Some(class) = member.owner {
            self.live.mark(Node::Class(class));
        }
        for class in member.signature.classes() {
            self.live.mark(Node::Reference(class));
        }
        if let Content::Constant(constant) = member.content {
            self.live.mark(Node::Constant(constant));
        }

        // Code still holds the indices of its own unit.
        let unit = merge.member_origins[id.index()].unit;
        let first_reference = merge.first(ItemKind::Reference, unit);
        let first_constant = merge.first(ItemKind::Constant, unit);
        let code = member.code().unwrap_or_default();
        for instruction in instructions(code).filter_map(|scanned| scanned.instruction) {
            if let Some(own) = instruction.action.operand(PoolKind::References) {
                let reference = RefId(first_reference + u32::from(own.index));
                self.live.mark(Node::Reference(reference));
            }
            if let Some(own) = instruction.action.operand(PoolKind::Constants) {
                let constant = ConstantId(first_constant + u32::from(own.index));
                self.live.mark(Node::Constant(constant));
            }
        }
    }

    fn follow_class(&mut self, id: ClassId) {
        let module = &self.merge.module;
        let class = &module.classes[id.index()];

        // A nested class is stored inside its outer class, and cannot stay without it.
        if let Some(outer) = class.outer {
            self.live.mark(Node::Class(outer));
        }
        if self.is_library
            && let Some(nested) = self.nested_classes.get(&id)
        {
            for &inner in nested {
                self.live.mark(Node::Class(inner));
            }
        }
        for &parent in &class.supers {
            self.live.mark(Node::Reference(parent));
        }

        // An override needs both its class and its selector to be live. This handles the case
        // where the selector is reached first, and `follow_selector` the other.
        for (member_id, member) in module.members_of(Some(id)) {
            let selector = self.resolver.member_selector(member_id);
            let is_called =
                selector.is_some_and(|selector| self.live.contains(&Node::Selector(selector)));
            if self.is_library || is_called || runs_uncalled(member) {
                self.live.mark(Node::Member(member_id));
            }
        }
    }

    fn follow_reference(&mut self, id: RefId) {
        let module = &self.merge.module;
        let reference = &module.references[id.index()];
        for part in reference.parts() {
            self.live.mark(Node::Reference(part));
        }

        // An `<init>` reaches its class through its parent, which is one of its parts.
        match self.resolver.target(id) {
            Target::Class(class) => self.live.mark(Node::Class(class)),
            Target::Member(member) => self.live.mark(Node::Member(member)),
            _ => {}
        }

        // A virtual call goes by the receiver's class, so it can reach any override.
        let is_virtual_call = reference.sort == Sort::Method && module.is_virtual(id);
        if is_virtual_call && let Some(selector) = self.resolver.reference_selector(id) {
            self.live.mark(Node::Selector(selector));
        }
    }

    fn follow_selector(&mut self, selector: Selector) {
        let Some(methods) = self.members_by_selector.get(&selector) else {
            return;
        };
        for &(class, method) in methods {
            if self.live.contains(&Node::Class(class)) {
                self.live.mark(Node::Member(method));
            }
        }
    }
}

/// Whether a member is an initialiser with code. That may have effects even if nothing reads it.
fn runs_uncalled(member: &Member) -> bool {
    member.sort() == Sort::Field && member.code().is_some()
}
