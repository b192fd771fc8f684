//! Reachability for `--gc`, and closing the gaps it leaves.

use std::hash::Hash;

use crate::collections::HashSet;

/// A worklist. Mark the roots, then take nodes and mark what each refers to until none is left.
pub(crate) struct Reachable<Node> {
    marked: HashSet<Node>,
    pending: Vec<Node>,
}

impl<Node: Clone + Eq + Hash> Reachable<Node> {
    pub(crate) fn new() -> Self {
        Reachable {
            marked: HashSet::default(),
            pending: Vec::new(),
        }
    }

    pub(crate) fn mark(&mut self, node: Node) {
        if self.marked.insert(node.clone()) {
            self.pending.push(node);
        }
    }

    /// A marked node whose references are not yet followed.
    pub(crate) fn take(&mut self) -> Option<Node> {
        self.pending.pop()
    }

    pub(crate) fn contains(&self, node: &Node) -> bool {
        self.marked.contains(node)
    }
}

/// New indices for the entries of a table that stay.
pub(crate) struct Renumbering(Vec<Option<u32>>);

impl Renumbering {
    pub(crate) fn new(count: usize, mut keep: impl FnMut(usize) -> bool) -> Self {
        let mut kept = 0..;
        Renumbering(
            (0..count)
                .map(|old| if keep(old) { kept.next() } else { None })
                .collect(),
        )
    }

    /// `None` if the entry was dropped or never existed.
    pub(crate) fn get(&self, old: usize) -> Option<usize> {
        self.0.get(old).copied().flatten().map(|new| new as usize)
    }

    /// Drops the same entries from `table`.
    pub(crate) fn retain<T>(&self, table: &mut Vec<T>) {
        let mut old = 0..;
        table.retain(|_| old.next().and_then(|old| self.get(old)).is_some());
    }
}
