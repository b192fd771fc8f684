//! Forward dataflow over the instructions of one function, for verifiers.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

/// A worklist with the state before each node. Nodes are instructions or blocks, numbered in code
/// order, and the lowest pending one comes first, so code without loops is visited once.
///
/// ```text
/// let mut flow = Flow::new(count, start);
/// while let Some((node, state)) = flow.next() {
///     flow.reach(successor, after, |known, incoming| /* merge; true if `known` changed */);
/// }
/// ```
pub(crate) struct Flow<State> {
    states: Vec<Option<State>>,
    /// Whether each node is in `pending`, so that none is there twice.
    queued: Vec<bool>,
    pending: BinaryHeap<Reverse<usize>>,
}

impl<State: Clone> Flow<State> {
    /// Starts at node 0, if there is one.
    pub(crate) fn new(nodes: usize, start: State) -> Self {
        let mut flow = Flow {
            states: vec![None; nodes],
            queued: vec![false; nodes],
            pending: BinaryHeap::new(),
        };

        // No node has a state yet, so there is nothing to merge with.
        flow.reach(0, start, |_, _| false);
        flow
    }

    /// Brings the state `incoming` to `node`, and queues the node if that tells it something new.
    /// If the node has a state, `merge` combines the two and returns whether it changed. Nodes past
    /// the end are ignored.
    pub(crate) fn reach(
        &mut self,
        node: usize,
        incoming: State,
        merge: impl FnOnce(&mut State, State) -> bool,
    ) {
        let Some(state) = self.states.get_mut(node) else {
            return;
        };

        let has_changed = match state {
            Some(known) => merge(known, incoming),
            None => {
                *state = Some(incoming);
                true
            }
        };
        if has_changed && !self.queued[node] {
            self.queued[node] = true;
            self.pending.push(Reverse(node));
        }
    }

    /// The state before `node`, or `None` if nothing has reached it.
    pub(crate) fn state(&self, node: usize) -> Option<&State> {
        self.states.get(node)?.as_ref()
    }
}

impl<State: Clone> Iterator for Flow<State> {
    type Item = (usize, State);

    /// Takes the lowest pending node, with the state before it.
    fn next(&mut self) -> Option<(usize, State)> {
        let Reverse(node) = self.pending.pop()?;
        self.queued[node] = false;
        Some((node, self.states[node].clone()?))
    }
}
