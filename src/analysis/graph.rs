//! Walking graphs without recursion, since an input can make them as deep as it likes.

use std::hash::Hash;

use crate::collections::HashSet;

/// A worklist for reachability. Mark the roots, then take nodes and mark what each refers to until
/// none is left.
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

    /// Returns a marked node whose references are not yet followed.
    pub(crate) fn take(&mut self) -> Option<Node> {
        self.pending.pop()
    }

    pub(crate) fn contains(&self, node: &Node) -> bool {
        self.marked.contains(node)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Visit {
    NotStarted,
    InProgress,
    Finished,
}

/// A node on the path from the current root.
struct OpenNode {
    node: usize,
    /// Where its successors start in the stack of pending nodes.
    first_successor: usize,
}

/// Returns the nodes that `roots` reach, each after all that it refers to, as far as cycles allow.
///
/// Nodes are numbered below `count`, and higher numbers are passed over. `successors` appends what
/// a node refers to, in the order in which to visit them. `on_cycle` is given a node whenever a
/// path leads back to it.
pub(crate) fn post_order(
    count: usize,
    roots: impl IntoIterator<Item = usize>,
    mut successors: impl FnMut(usize, &mut Vec<usize>),
    mut on_cycle: impl FnMut(usize),
) -> Vec<usize> {
    let mut visits = vec![Visit::NotStarted; count];
    let mut order = Vec::new();
    let mut pending = Vec::new();
    let mut path: Vec<OpenNode> = Vec::new();

    for root in roots {
        pending.push(root);
        loop {
            // A node is finished once none of its successors is pending.
            while let Some(open) = path.pop_if(|open| open.first_successor == pending.len()) {
                visits[open.node] = Visit::Finished;
                order.push(open.node);
            }

            let Some(node) = pending.pop() else { break };
            match visits.get(node) {
                Some(Visit::NotStarted) => {
                    visits[node] = Visit::InProgress;
                    let first_successor = pending.len();
                    path.push(OpenNode {
                        node,
                        first_successor,
                    });

                    // The stack is taken from its end, so the first successor must come last.
                    successors(node, &mut pending);
                    pending[first_successor..].reverse();
                }
                Some(Visit::InProgress) => on_cycle(node),
                Some(Visit::Finished) | None => {}
            }
        }
    }
    order
}

/// Returns a node that stands for each node's strongly connected component. Two nodes have the same
/// one if each leads to the other. `successors` has the list of every node.
pub(crate) fn strong_components(successors: &[Vec<usize>]) -> Vec<usize> {
    let count = successors.len();
    let mut predecessors = vec![Vec::new(); count];
    for (node, successors) in successors.iter().enumerate() {
        for &successor in successors {
            predecessors[successor].push(node);
        }
    }

    // This is Kosaraju's algorithm: in reverse post-order, what leads to a node and has no
    // component yet is in that node's own.
    let list_successors = |node: usize, out: &mut Vec<usize>| out.extend(&successors[node]);
    let order = post_order(count, 0..count, list_successors, |_| {});
    let mut components = vec![None; count];
    let mut pending = Vec::new();
    for root in order.into_iter().rev() {
        pending.push(root);
        while let Some(node) = pending.pop() {
            if components[node].is_none() {
                components[node] = Some(root);
                pending.extend(&predecessors[node]);
            }
        }
    }
    components.into_iter().flatten().collect()
}
