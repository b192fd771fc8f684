//! Numbering classes so that most tests of an instance's class are one comparison.
//!
//! Each class hangs below its first super, which makes a forest. A walk through it numbers the
//! classes, so that those below a class have the numbers that follow its own. An instance starts
//! with the fields of its first super, so an inherited field has one slot in all of those classes.

use crate::formats::aplang::module::{ClassId, MemberId, RefId, Sort};
use crate::formats::aplang::resolver::{Resolver, Target};
use crate::index::{Index, index_type};

index_type! {
    /// The number that the walk gives a class.
    pub(super) struct Rank(u32);
}

/// A class and some of its subclasses. It is packed to fit an operation.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, packed(2))]
pub(super) struct ClassRange {
    first: u32,
    count: u16,
}

impl ClassRange {
    #[inline(always)]
    pub(super) fn contains(self, class: Rank) -> bool {
        class.0.wrapping_sub(self.first) < self.count.into()
    }
}

/// The slot that a field has in the instances of some classes.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct FixedSlot {
    pub classes: ClassRange,
    pub slot: u16,
}

#[derive(Clone, Copy, Default)]
struct TreeNode {
    rank: u32,
    /// How many classes lie below it, with itself.
    size: u32,
    first_field: MemberId,
    field_count: usize,
    /// The slot of its first field. That is known here only if it and its ancestors have at most
    /// one super each.
    first_slot: Option<usize>,
}

pub(super) struct ClassTree {
    /// The node of each class.
    nodes: Vec<TreeNode>,
    /// The class of each rank.
    ranked: Vec<ClassId>,
}

impl ClassTree {
    pub(super) fn new(resolver: &Resolver) -> Self {
        let count = resolver.module.classes.len();
        let first_super = |class| resolver.hierarchy.supers(class).next();

        let mut pending = Vec::new();
        let mut subclasses = vec![Vec::new(); count];
        for (class, _) in resolver.module.numbered_classes() {
            match first_super(class) {
                Some(parent) => subclasses[parent.index()].push(class),
                None => pending.push(class),
            }
        }

        let mut tree = ClassTree {
            nodes: vec![TreeNode::default(); count],
            ranked: Vec::with_capacity(count),
        };
        while let Some(class) = pending.pop() {
            tree.add(resolver, class);
            pending.extend(&subclasses[class.index()]);
        }

        // Going backwards, the size of a class is complete before it is added to its super's.
        for &class in tree.ranked.iter().rev() {
            if let Some(parent) = first_super(class) {
                tree.nodes[parent.index()].size += tree.nodes[class.index()].size;
            }
        }
        tree
    }

    /// Gives the next rank to a class, whose first super has one.
    fn add(&mut self, resolver: &Resolver, class: ClassId) {
        let mut supers = resolver.hierarchy.supers(class);
        let first_slot = match (supers.next(), supers.next()) {
            (None, _) => Some(0),
            (Some(only), None) => {
                let parent = self.nodes[only.index()];
                parent.first_slot.map(|slot| slot + parent.field_count)
            }
            (Some(_), Some(_)) => None,
        };

        let members = resolver.module.members_of(Some(class));
        let mut fields = members
            .take_while(|(_, member)| member.sort() == Sort::Field)
            .peekable();
        self.nodes[class.index()] = TreeNode {
            rank: self.ranked.len() as u32,
            size: 1,
            first_field: fields.peek().map(|&(id, _)| id).unwrap_or_default(),
            field_count: fields.count(),
            first_slot,
        };
        self.ranked.push(class);
    }

    pub(super) fn rank(&self, class: ClassId) -> Rank {
        Rank(self.nodes[class.index()].rank)
    }

    /// Classes whose instances all belong to `class`. Those of other classes may do so too.
    pub(super) fn range(&self, class: ClassId) -> ClassRange {
        let node = self.nodes[class.index()];
        ClassRange {
            first: node.rank,
            count: u16::try_from(node.size).unwrap_or(u16::MAX),
        }
    }

    /// Returns a slot that needs no lookup, for some of the classes that `field` can be used on.
    pub(super) fn fixed_slot(&self, resolver: &Resolver, field: RefId) -> Option<FixedSlot> {
        let parent = resolver.module.references[field.index()].parent?;
        let Target::Class(named_class) = resolver.target(parent) else {
            return None;
        };
        let Target::Member(id) = resolver.target(field) else {
            return None;
        };

        // A field that comes from a later super lies elsewhere than in that super's own instances.
        let owner = resolver.module.members[id.index()].owner?;
        if !self.range(owner).contains(self.rank(named_class)) {
            return None;
        }

        let node = self.nodes[owner.index()];
        let slot = node.first_slot? + id.index() - node.first_field.index();
        Some(FixedSlot {
            classes: self.range(named_class),
            slot: slot.try_into().ok()?,
        })
    }
}
