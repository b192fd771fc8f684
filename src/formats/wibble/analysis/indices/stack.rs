//! A function's stack, as far as one pass over its code can follow it.

use super::graph::{Graph, Node, Nodes, Value};

/// One instruction tells at most this many values apart, beyond those that were pushed one by one.
/// The graph then grows no faster than the code.
pub(super) const MAX_VALUES_APART: usize = 16;

/// The top values one by one, and one node for all that lies under them.
pub(super) struct Stack {
    top: Vec<Value>,
    rest: Node,
    /// For each instruction at which paths meet, the nodes of the values there, from the top down.
    joins: Vec<Option<Nodes>>,
}

impl Stack {
    pub(super) fn new(graph: &mut Graph, instruction_count: usize) -> Self {
        Stack {
            top: Vec::new(),
            rest: graph.add_node(),
            joins: vec![None; instruction_count],
        }
    }

    #[inline]
    pub(super) fn push(&mut self, value: Value) {
        self.top.push(value);
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Value {
        self.top.pop().unwrap_or(Value::Node(self.rest))
    }

    /// Returns `count` if that many values can be popped one by one.
    pub(super) fn poppable(&self, count: Option<i64>) -> Option<usize> {
        let count = usize::try_from(count?).ok()?;
        (count <= self.top.len().max(MAX_VALUES_APART)).then_some(count)
    }

    /// Gives up the order of the values, for an instruction that pops or pushes an unknown number.
    /// Returns the node that then holds them all.
    pub(super) fn forget_order(&mut self, graph: &mut Graph) -> Node {
        for value in self.top.drain(..) {
            graph.flow(value, self.rest);
        }
        self.rest
    }

    /// Passes the values on to instruction `target`, which more than one path may reach.
    pub(super) fn send_to(&mut self, target: usize, graph: &mut Graph) {
        // Past the last instruction, the program ends.
        let Some(join) = self.joins.get_mut(target) else {
            return;
        };
        let kept_apart = self.top.len().min(MAX_VALUES_APART);
        let nodes = *join.get_or_insert_with(|| graph.add_nodes(kept_apart));

        // Paths may disagree about the depth, so the stacks are lined up by their tops.
        let mut values = self.top.iter().rev().copied();
        for depth in 0..nodes.count().max(self.top.len()) {
            let value = values.next().unwrap_or(Value::Node(self.rest));
            graph.flow(value, nodes.get(depth).unwrap_or(self.rest));
        }
    }

    /// Continues with the values that any path [sends](Self::send_to) to instruction `index`.
    pub(super) fn resume_at(&mut self, index: usize, graph: &mut Graph) {
        let nodes = *self.joins[index].get_or_insert_with(|| graph.add_nodes(0));
        self.top.clear();
        self.top.extend(nodes.iter().rev().map(Value::Node));
    }

    /// Drops the values after a jump or a return, which pass none to the next instruction.
    pub(super) fn end_path(&mut self) {
        self.top.clear();
    }
}
