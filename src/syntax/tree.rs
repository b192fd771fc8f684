//! The operands of one line, as a flat array that is reused for the next. Children come before
//! their parent, so nothing here is recursive, however long the expression.

/// What a node is. [`Form`](super::Form) is the view that targets match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Name,
    Literal,
    Unary,
    Index,
    Binary,
    Choice,
    Arrow,
    Typed,
    Assign,
    Tuple,
    List,
    Record,
    Call,
    Generic,
    Optional,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(pub(super) u32);

impl NodeId {
    pub(super) const NONE: NodeId = NodeId(u32::MAX);
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub shape: Shape,
    pub first_token: u32,
    pub last_token: u32,
    /// The operator's token, in a `Binary`.
    pub operator: u32,
    pub first_child: NodeId,
    pub next_sibling: NodeId,
}

/// Siblings under construction.
#[derive(Clone, Copy)]
pub(crate) struct List {
    first: NodeId,
    last: NodeId,
}

impl List {
    pub(crate) const EMPTY: List = List { first: NodeId::NONE, last: NodeId::NONE };
}

#[derive(Default)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    /// Each operand, and whether only a space comes before it.
    pub(super) operands: Vec<(NodeId, bool)>,
}

impl Tree {
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.operands.clear();
    }

    #[inline]
    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    #[inline]
    fn add(&mut self, shape: Shape, first_token: u32, last_token: u32, child: NodeId) -> NodeId {
        self.nodes.push(Node {
            shape,
            first_token,
            last_token,
            operator: 0,
            first_child: child,
            next_sibling: NodeId::NONE,
        });
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn link(&mut self, node: NodeId, next: NodeId) {
        self.nodes[node.0 as usize].next_sibling = next;
    }

    #[inline]
    pub(crate) fn operand(&mut self, node: NodeId, spaced: bool) {
        self.operands.push((node, spaced));
    }

    #[inline]
    pub(crate) fn leaf(&mut self, shape: Shape, token: usize) -> NodeId {
        self.add(shape, token as u32, token as u32, NodeId::NONE)
    }

    pub(crate) fn pair(&mut self, shape: Shape, left: NodeId, right: NodeId) -> NodeId {
        self.link(left, right);
        self.add(shape, self.node(left).first_token, self.node(right).last_token, left)
    }

    pub(crate) fn binary(&mut self, left: NodeId, operator: usize, right: NodeId) -> NodeId {
        let node = self.pair(Shape::Binary, left, right);
        self.nodes[node.0 as usize].operator = operator as u32;
        node
    }

    pub(crate) fn choice(&mut self, test: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        self.link(test, yes);
        self.link(yes, no);
        self.add(Shape::Choice, self.node(test).first_token, self.node(no).last_token, test)
    }

    pub(crate) fn prefix(&mut self, shape: Shape, token: usize, value: NodeId) -> NodeId {
        self.add(shape, token as u32, self.node(value).last_token, value)
    }

    pub(crate) fn group(&mut self, shape: Shape, open: usize, items: List, close: usize) -> NodeId {
        self.add(shape, open as u32, close as u32, items.first)
    }

    pub(crate) fn postfix(
        &mut self,
        shape: Shape,
        base: NodeId,
        items: List,
        close: usize,
    ) -> NodeId {
        self.link(base, items.first);
        self.add(shape, self.node(base).first_token, close as u32, base)
    }

    pub(crate) fn append(&mut self, list: List, item: NodeId) -> List {
        if list.first == NodeId::NONE {
            return List { first: item, last: item };
        }
        self.link(list.last, item);
        List { first: list.first, last: item }
    }
}

/// The trees of many lines, end to end. They are taken in the order in which they were added.
#[derive(Default)]
pub(super) struct Forest {
    all: Tree,
    /// The shape and token of each operand, for lines in which every operand is one token.
    leaves: Vec<(Shape, u8)>,
    /// How many nodes, operands and leaves have been taken.
    taken: (usize, usize, usize),
}

#[derive(Clone, Copy)]
pub(super) enum TreeSize {
    Leaves(u8),
    Whole { nodes: u8, operands: u8 },
}

impl Forest {
    pub(super) fn clear(&mut self) {
        self.all.clear();
        self.leaves.clear();
        self.taken = (0, 0, 0);
    }

    /// `None`, and nothing is added, if the tree is too large to pack.
    #[inline]
    pub(super) fn add(&mut self, tree: &Tree) -> Option<TreeSize> {
        let (nodes, operands) = (u8::try_from(tree.nodes.len()).ok()?, tree.operands.len() as u8);
        let is_leaf = |node: &Node| node.first_token == node.last_token && node.first_token < 256;
        if tree.nodes.iter().all(is_leaf) && tree.operands.iter().all(|&(_, spaced)| !spaced) {
            self.leaves.extend(tree.nodes.iter().map(|node| (node.shape, node.first_token as u8)));
            return Some(TreeSize::Leaves(nodes));
        }
        self.all.nodes.extend_from_slice(&tree.nodes);
        self.all.operands.extend_from_slice(&tree.operands);
        Some(TreeSize::Whole { nodes, operands })
    }

    #[inline]
    pub(super) fn take(&mut self, size: TreeSize, tree: &mut Tree) {
        tree.clear();
        match size {
            TreeSize::Leaves(count) => {
                for &(shape, token) in next(&self.leaves, &mut self.taken.2, count) {
                    let leaf = tree.leaf(shape, token.into());
                    tree.operand(leaf, false);
                }
            }
            TreeSize::Whole { nodes, operands } => {
                tree.nodes.extend_from_slice(next(&self.all.nodes, &mut self.taken.0, nodes));
                tree.operands.extend_from_slice(next(
                    &self.all.operands,
                    &mut self.taken.1,
                    operands,
                ));
            }
        }
    }
}

#[inline]
fn next<'a, T>(items: &'a [T], taken: &mut usize, count: u8) -> &'a [T] {
    let start = std::mem::replace(taken, *taken + usize::from(count));
    &items[start..*taken]
}
