//! The graph along which a program's values move. What a value may be spreads along its edges, and
//! how it may be used spreads against them.

use std::ops::BitOr;

use super::lists::{List, Lists};

/// A set of the things that a word may be.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Holds(u8);

impl Holds {
    pub(super) const NOTHING: Holds = Holds(0);
    pub(super) const HEAP_OBJECT: Holds = Holds(1 << 0);
    /// A reference to a pool entry, or the address of its start.
    pub(super) const CONSTANT: Holds = Holds(1 << 1);
    /// A constant reference or an address that was written as a name.
    pub(super) const NAMED_REFERENCE: Holds = Holds(1 << 2);
    /// A function's index, or an offset in a flat pool, that was written as a name.
    pub(super) const NAMED_PLACE: Holds = Holds(1 << 3);
    /// The address of a flat pool.
    pub(super) const POOL_START: Holds = Holds(1 << 4);

    /// An address that need not be the start of its item.
    pub(super) const INNER_ADDRESS: Holds = Holds(1 << 5);

    pub(super) fn has(self, other: Holds) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Holds {
    type Output = Holds;

    fn bitor(self, other: Holds) -> Holds {
        Holds(self.0 | other.0)
    }
}

/// What an instruction takes a word for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    Callee,
    /// An object or a byte array.
    Object,
    /// What is added to the start of a flat pool.
    Offset,
    /// A number to compute with or to print.
    Number,
}

impl Use {
    const ALL: [Use; 4] = [Use::Callee, Use::Object, Use::Offset, Use::Number];

    /// The node that takes the values which are used in this way.
    pub(super) fn node(self) -> Node {
        Node(self as u32)
    }
}

/// A set of [`Use`]s.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Uses(u8);

impl Uses {
    pub(super) fn has(self, one: Use) -> bool {
        self.0 & (1 << one as u8) != 0
    }
}

/// Somewhere that values pass through, such as a local or a slot.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Node(u32);

impl Node {
    fn index(self) -> usize {
        self.0 as usize
    }

    pub(super) fn is_use(self) -> bool {
        self.index() < Use::ALL.len()
    }
}

/// Nodes that were added together.
#[derive(Clone, Copy)]
pub(super) struct Nodes {
    first: u32,
    count: u32,
}

impl Nodes {
    pub(super) fn count(self) -> usize {
        self.count as usize
    }

    pub(super) fn get(self, index: usize) -> Option<Node> {
        (index < self.count()).then(|| Node(self.first + index as u32))
    }

    pub(super) fn iter(self) -> impl DoubleEndedIterator<Item = Node> {
        (self.first..self.first + self.count).map(Node)
    }
}

/// How a word comes to be.
#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// It is a plain number, which equals the value of some entry.
    Number(i64),
    /// It was written as the name of this chunk.
    Name(usize),
    /// It is `ldc #0` in a flat pool.
    PoolStart,
    /// It is the result of an operator or a native function.
    Computed,
    /// It is a sum in a flat pool, where adding is how addresses are made.
    Sum,
    /// It is such a sum, of which one part is the address of a named item.
    PastName,
}

/// The instruction or slot at which a word enters the program.
#[derive(Clone, Copy)]
pub(super) struct Source {
    pub chunk: usize,
    pub position: u32,
    pub origin: Origin,
    pub holds: Holds,
    /// Whether it flows on only because of what it is compared with.
    pub is_compared: bool,
}

/// What is known of one word.
#[derive(Clone, Copy)]
pub(super) enum Value {
    /// It has nothing to do with the pool.
    Unrelated,
    /// It is a number that no entry has as its value.
    Number(i64),
    Source(Source),
    /// It is any of the words that reach this node.
    Node(Node),
}

impl Value {
    /// The same word, as one side of a comparison.
    pub(super) fn compared(self) -> Value {
        match self {
            Value::Source(source) => Value::Source(Source {
                is_compared: true,
                ..source
            }),
            other => other,
        }
    }

    /// The number that it is sure to be.
    pub(super) fn literal(self) -> Option<i64> {
        match self {
            Value::Number(number) => Some(number),
            Value::Source(source) => match source.origin {
                Origin::Number(number) => Some(number),
                _ => None,
            },
            Value::Unrelated | Value::Node(_) => None,
        }
    }
}

/// A flow that starts once some node may hold one of `wanted`.
#[derive(Clone, Copy)]
struct ConditionalFlow {
    wanted: Holds,
    value: Value,
    to: Node,
}

#[derive(Default)]
struct NodeState {
    holds: Holds,
    uses: Uses,
    successors: List,
    predecessors: List,
    waiting: List,
}

pub(super) struct Graph {
    nodes: Vec<NodeState>,
    edges: Lists<Node>,
    conditional_flows: Lists<ConditionalFlow>,
    /// Each source, with a node that it flows to.
    pub sources: Vec<(Source, Node)>,
    /// The nodes whose sets have grown since their neighbours last saw them.
    changed: Vec<Node>,
}

impl Graph {
    pub(super) fn new() -> Self {
        let of_use = |one: Use| NodeState {
            uses: Uses(1 << one as u8),
            ..NodeState::default()
        };
        Graph {
            nodes: Use::ALL.map(of_use).into(),
            edges: Lists::new(),
            conditional_flows: Lists::new(),
            sources: Vec::new(),
            changed: Vec::new(),
        }
    }

    pub(super) fn add_node(&mut self) -> Node {
        Node(self.add_nodes(1).first)
    }

    pub(super) fn add_nodes(&mut self, count: usize) -> Nodes {
        let first = self.nodes.len();
        self.nodes.resize_with(first + count, NodeState::default);
        Nodes {
            first: first as u32,
            count: count as u32,
        }
    }

    /// How the words in `node` may be used. The graph must have [settled](Self::settle).
    pub(super) fn uses(&self, node: Node) -> Uses {
        self.nodes[node.index()].uses
    }

    /// Says that `value` may reach the node `to`.
    pub(super) fn flow(&mut self, value: Value, to: Node) {
        match value {
            Value::Unrelated | Value::Number(_) => {}
            Value::Source(source) => {
                self.sources.push((source, to));
                self.add_holds(to, source.holds);
            }
            Value::Node(from) => self.connect(from, to),
        }
    }

    /// Says that `value` may reach the node `to`, provided that `tested` may be one of `wanted`.
    pub(super) fn flow_if(&mut self, tested: Value, wanted: Holds, value: Value, to: Node) {
        let holds = match tested {
            Value::Unrelated | Value::Number(_) => return,
            Value::Source(source) => source.holds,
            Value::Node(node) => self.nodes[node.index()].holds,
        };

        if holds.has(wanted) {
            self.flow(value, to);
        } else if let Value::Node(node) = tested {
            let flow = ConditionalFlow { wanted, value, to };
            let waiting = &mut self.nodes[node.index()].waiting;
            self.conditional_flows.push(waiting, flow);
        }
    }

    pub(super) fn connect(&mut self, from: Node, to: Node) {
        // Nothing leaves the node of a use and its set never grows, so it needs no edges.
        if !to.is_use() {
            self.edges
                .push(&mut self.nodes[from.index()].successors, to);
            self.edges
                .push(&mut self.nodes[to.index()].predecessors, from);
            self.add_holds(to, self.nodes[from.index()].holds);
        }
        self.add_uses(from, self.uses(to));
    }

    pub(super) fn add_holds(&mut self, node: Node, holds: Holds) {
        let known = &mut self.nodes[node.index()].holds;
        if *known | holds != *known {
            *known = *known | holds;
            self.changed.push(node);
        }
    }

    fn add_uses(&mut self, node: Node, uses: Uses) {
        let known = &mut self.nodes[node.index()].uses;
        if known.0 | uses.0 != known.0 {
            known.0 |= uses.0;
            self.changed.push(node);
        }
    }

    /// Spreads the sets until none grows. Each can grow only a few times, so the work is linear.
    pub(super) fn settle(&mut self) {
        while let Some(node) = self.changed.pop() {
            let NodeState {
                holds,
                uses,
                mut successors,
                mut predecessors,
                mut waiting,
            } = self.nodes[node.index()];

            while let Some(successor) = self.edges.next(&mut successors) {
                self.add_holds(successor, holds);
            }
            while let Some(predecessor) = self.edges.next(&mut predecessors) {
                self.add_uses(predecessor, uses);
            }

            while let Some(flow) = self.conditional_flows.next_mut(&mut waiting) {
                if holds.has(flow.wanted) {
                    // A flow that wants nothing never starts again.
                    flow.wanted = Holds::NOTHING;
                    let ConditionalFlow { value, to, .. } = *flow;
                    self.flow(value, to);
                }
            }
        }
    }
}
