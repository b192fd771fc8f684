//! Numbering classes so that most tests of an instance's class are one comparison.
//!
//! Each class hangs below its first super, which makes a forest. A walk through it numbers the
//! classes, so that those below a class have the numbers that follow its own. An instance starts
//! with the fields of its first super, so each field of a class has one slot in all of those.

use crate::formats::aplang::module::{ClassId, RefId};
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

    pub(super) fn is_empty(self) -> bool {
        self.count == 0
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
}

pub(super) struct ClassTree {
    /// The node of each class.
    nodes: Vec<TreeNode>,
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

        let mut nodes = vec![TreeNode::default(); count];
        let mut ranked = Vec::with_capacity(count);
        while let Some(class) = pending.pop() {
            let rank = ranked.len() as u32;
            nodes[class.index()] = TreeNode { rank, size: 1 };
            ranked.push(class);
            pending.extend(&subclasses[class.index()]);
        }

        // Going backwards, the size of a class is complete before it is added to its super's.
        for &class in ranked.iter().rev() {
            if let Some(parent) = first_super(class) {
                nodes[parent.index()].size += nodes[class.index()].size;
            }
        }
        ClassTree { nodes }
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

    /// Given that `field` can be used on `class`, returns classes in which it has the same slot.
    pub(super) fn sharing_slot(
        &self,
        resolver: &Resolver,
        field: RefId,
        class: ClassId,
    ) -> ClassRange {
        let parent = resolver.module.references[field.index()].parent;
        if let Some(Target::Class(named)) = parent.map(|parent| resolver.target(parent))
            && self.range(named).contains(self.rank(class))
        {
            return self.range(named);
        }

        // A field that comes from a later super lies elsewhere than in that super's own instances.
        self.range(class)
    }
}
