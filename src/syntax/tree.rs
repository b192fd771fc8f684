//! The operands of one line, as a flat array that is reused for the next. Children come before
//! their parent, so nothing here is recursive, however long the expression.

use super::token::Terminal;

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
pub(crate) struct NodeId(u32);

impl NodeId {
    pub(super) const NONE: NodeId = NodeId(u32::MAX);
    /// Marks an operand of one token. It has no node: the other bits are the token's number.
    const TOKEN: u32 = 1 << 31;

    #[inline]
    fn of_token(token: usize) -> NodeId {
        NodeId(token as u32 | NodeId::TOKEN)
    }

    #[inline]
    pub(super) fn token(self) -> Option<usize> {
        (self.0 >= NodeId::TOKEN).then_some((self.0 & !NodeId::TOKEN) as usize)
    }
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

impl Node {
    #[inline]
    pub(super) fn leaf(shape: Shape, token: usize) -> Node {
        Node {
            shape,
            first_token: token as u32,
            last_token: token as u32,
            operator: 0,
            first_child: NodeId::NONE,
            next_sibling: NodeId::NONE,
        }
    }
}

/// Siblings under construction.
#[derive(Clone, Copy)]
pub(crate) struct List {
    first: NodeId,
    last: NodeId,
}

impl List {
    pub(crate) const EMPTY: List = List {
        first: NodeId::NONE,
        last: NodeId::NONE,
    };
}

#[derive(Default)]
pub(crate) struct Tree {
    nodes: Vec<Node>,
    /// How many operands of one token each, with commas between, come first. Most lines have no
    /// others, and then nothing more is stored.
    leading: u32,
    /// The token of the first of those.
    first_leading: u32,
    /// Each further operand, and whether only a space comes before it.
    others: Vec<(NodeId, bool)>,
}

impl Tree {
    #[inline]
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.leading = 0;
        self.others.clear();
    }

    #[inline]
    pub(super) fn operand_count(&self) -> usize {
        self.leading as usize + self.others.len()
    }

    /// An operand, and whether only a space comes before it.
    #[inline]
    pub(super) fn operand_at(&self, index: usize) -> Option<(NodeId, bool)> {
        match index.checked_sub(self.leading as usize) {
            None => Some((
                NodeId::of_token(self.first_leading as usize + 2 * index),
                false,
            )),
            Some(further) => self.others.get(further).copied(),
        }
    }

    #[inline]
    pub(super) fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.0 as usize]
    }

    #[inline]
    fn add(&mut self, shape: Shape, first_token: u32, last_token: u32, child: NodeId) -> NodeId {
        let leaf = Node::leaf(shape, first_token as usize);
        self.nodes.push(Node {
            last_token,
            first_child: child,
            ..leaf
        });
        NodeId(self.nodes.len() as u32 - 1)
    }

    fn link(&mut self, node: NodeId, next: NodeId) {
        self.nodes[node.0 as usize].next_sibling = next;
    }

    #[inline]
    pub(crate) fn operand(&mut self, node: NodeId, spaced: bool) {
        self.others.push((node, spaced));
    }

    #[inline]
    pub(crate) fn first_token_operand(&mut self, Terminal(_, token): Terminal) {
        (self.leading, self.first_leading) = (1, token as u32);
    }

    #[inline]
    pub(crate) fn next_token_operand(&mut self, Terminal(_, token): Terminal) {
        match self.others.is_empty() {
            true => self.leading += 1,
            false => self.operand(NodeId::of_token(token), false),
        }
    }

    #[inline]
    pub(crate) fn leaf(&mut self, shape: Shape, Terminal(_, token): Terminal) -> NodeId {
        self.add(shape, token as u32, token as u32, NodeId::NONE)
    }

    pub(crate) fn pair(&mut self, shape: Shape, left: NodeId, right: NodeId) -> NodeId {
        self.link(left, right);
        self.add(
            shape,
            self.node(left).first_token,
            self.node(right).last_token,
            left,
        )
    }

    pub(crate) fn binary(&mut self, left: NodeId, operator: Terminal, right: NodeId) -> NodeId {
        let node = self.pair(Shape::Binary, left, right);
        self.nodes[node.0 as usize].operator = operator.1 as u32;
        node
    }

    pub(crate) fn choice(&mut self, test: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        self.link(test, yes);
        self.link(yes, no);
        self.add(
            Shape::Choice,
            self.node(test).first_token,
            self.node(no).last_token,
            test,
        )
    }

    pub(crate) fn prefix(&mut self, shape: Shape, sign: Terminal, value: NodeId) -> NodeId {
        self.add(shape, sign.1 as u32, self.node(value).last_token, value)
    }

    pub(crate) fn group(
        &mut self,
        shape: Shape,
        open: Terminal,
        items: List,
        close: Terminal,
    ) -> NodeId {
        self.add(shape, open.1 as u32, close.1 as u32, items.first)
    }

    pub(crate) fn postfix(
        &mut self,
        shape: Shape,
        base: NodeId,
        items: List,
        close: Terminal,
    ) -> NodeId {
        self.link(base, items.first);
        self.add(shape, self.node(base).first_token, close.1 as u32, base)
    }

    pub(crate) fn append(&mut self, list: List, item: NodeId) -> List {
        if list.first == NodeId::NONE {
            return List {
                first: item,
                last: item,
            };
        }
        self.link(list.last, item);
        List {
            first: list.first,
            last: item,
        }
    }
}

/// The trees of many lines, end to end. They are taken in the order in which they were added.
#[derive(Default)]
pub(super) struct Forest {
    nodes: Vec<Node>,
    others: Vec<(NodeId, bool)>,
    nodes_taken: usize,
    others_taken: usize,
}

/// The counts of a [`Tree`].
#[derive(Clone, Copy)]
pub(super) struct TreeSize {
    nodes: u8,
    leading: u8,
    first_leading: u8,
    others: u8,
}

impl Forest {
    /// A line with no more tokens than this has a tree that fits.
    pub(super) const MAX_TOKENS: usize = 127;

    pub(super) fn clear(&mut self) {
        self.nodes.clear();
        self.others.clear();
        (self.nodes_taken, self.others_taken) = (0, 0);
    }

    #[inline]
    pub(super) fn add(&mut self, tree: &Tree) -> TreeSize {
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

    #[inline(always)]
    pub(super) fn take(&mut self, size: TreeSize, tree: &mut Tree) {
        tree.clear();
        (tree.leading, tree.first_leading) = (size.leading.into(), size.first_leading.into());
        if size.others > 0 {
            tree.nodes
                .extend_from_slice(next(&self.nodes, &mut self.nodes_taken, size.nodes));
            tree.others
                .extend_from_slice(next(&self.others, &mut self.others_taken, size.others));
        }
    }
}

#[inline]
fn next<'a, T>(items: &'a [T], taken: &mut usize, count: u8) -> &'a [T] {
    let start = std::mem::replace(taken, *taken + usize::from(count));
    &items[start..*taken]
}
