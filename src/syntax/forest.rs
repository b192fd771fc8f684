//! The trees of many lines, stored end to end.

use super::tree::{Node, OperandNode, Tree};

/// A queue of trees. They are taken in the order in which they were added, so a line needs to
/// remember only the size of its tree.
#[derive(Default)]
pub(super) struct Forest {
    nodes: Vec<Node>,
    others: Vec<OperandNode>,
    nodes_taken: usize,
    others_taken: usize,
}

/// The fields of a [`Tree`], with each list replaced by its length. For most lines, this is the
/// whole tree.
#[derive(Clone, Copy)]
pub(super) struct TreeSize {
    nodes: u8,
    leading: u8,
    first_leading: u8,
    others: u8,
}

impl Forest {
    /// A line with no more tokens than this has counts that fit a [`TreeSize`].
    pub(super) const MAX_TOKENS: usize = 127;

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.others.clear();
        self.nodes_taken = 0;
        self.others_taken = 0;
    }

    /// Adds a copy of `tree`, and returns what [`Forest::take`] needs to find it.
    #[inline]
    pub(super) fn add(&mut self, tree: &Tree) -> TreeSize {
        // Leading operands have no nodes, so most lines have nothing to copy.
        if !tree.others.is_empty() {
            self.nodes.extend_from_slice(&tree.nodes);
            self.others.extend_from_slice(&tree.others);
        }
        TreeSize {
            nodes: tree.nodes.len() as u8,
            leading: tree.leading as u8,
            first_leading: tree.first_leading as u8,
            others: tree.others.len() as u8,
        }
    }

    /// Replaces `tree` with the next tree, which has the given `size`.
    #[inline(always)]
    pub(super) fn take(&mut self, size: TreeSize, tree: &mut Tree) {
        tree.clear();
        tree.leading = size.leading.into();
        tree.first_leading = size.first_leading.into();

        if size.others > 0 {
            let nodes = take_slice(&self.nodes, &mut self.nodes_taken, size.nodes);
            let others = take_slice(&self.others, &mut self.others_taken, size.others);
            tree.nodes.extend_from_slice(nodes);
            tree.others.extend_from_slice(others);
        }
    }
}

/// Returns the `count` items after those already `taken`, and counts them as taken.
#[inline]
fn take_slice<'a, T>(items: &'a [T], taken: &mut usize, count: u8) -> &'a [T] {
    let start = *taken;
    *taken += usize::from(count);
    &items[start..*taken]
}
