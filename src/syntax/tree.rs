//! The operands of one line, as a flat array that is reused for the next.
//!
//! The grammar's actions build it. Children come before their parent and are linked by index, so
//! nothing here is recursive, however long the expression. Tokens are named by their index in the
//! line.

use super::token::Terminal;

/// What a node is. [`Form`](super::Form) is the view that targets match on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A bare or quoted name.
    Name,
    /// A number, string or character.
    Literal,
    /// `-a`, `+a`, `!a` or `~a`
    Unary,
    /// `#a`
    Index,
    /// `a + b`, or any other infix operator.
    Binary,
    /// `test ? yes : no`
    Choice,
    /// `left -> result`
    Arrow,
    /// `value: type`
    Typed,
    /// `left = value`
    Assign,
    /// `()`, `(a)` or `(a, b)`
    Tuple,
    /// `[a, b]`
    List,
    /// `{a, b}`
    Record,
    /// `base(a, b)`
    Call,
    /// `base<a, b>`
    Generic,
    /// `base?`
    Optional,
}

/// The index of a node in its [`Tree`], or of a token that is a whole operand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct NodeId(u32);

impl NodeId {
    /// The end of a list of siblings.
    pub(super) const NONE: NodeId = NodeId(u32::MAX);
    /// Marks an operand of one token. It has no node: the other bits are the token's index.
    const TOKEN: u32 = 1 << 31;

    #[inline]
    fn of_token(token: usize) -> NodeId {
        NodeId(token as u32 | NodeId::TOKEN)
    }

    /// Returns the token's index, if this is an operand of one token.
    #[inline]
    pub(super) fn token(self) -> Option<usize> {
        let is_token = self.0 >= NodeId::TOKEN;
        is_token.then_some((self.0 & !NodeId::TOKEN) as usize)
    }
}

/// One construct of an operand.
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
    /// Makes a node of one token.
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

/// What stands between an operand and the one before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Separator {
    /// A comma. The first operand counts as having one.
    Comma,
    /// Only a space, which is enough before an attribute or a flag.
    Space,
}

/// The root of one operand.
#[derive(Clone, Copy)]
pub(super) struct OperandNode {
    pub id: NodeId,
    pub separator: Separator,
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

/// The parsed operands of one line.
#[derive(Default)]
pub(crate) struct Tree {
    pub(super) nodes: Vec<Node>,
    /// How many operands of one token each, with commas between, come first. Most lines have no
    /// others, and then nothing more is stored.
    pub(super) leading: u32,
    /// The token of the first leading operand.
    pub(super) first_leading: u32,
    /// The operands after the leading ones.
    pub(super) others: Vec<OperandNode>,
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

    #[inline]
    pub(super) fn operand(&self, index: usize) -> Option<OperandNode> {
        let leading = self.leading as usize;
        if index >= leading {
            return self.others.get(index - leading).copied();
        }

        // Leading operands alternate with their commas.
        let token = self.first_leading as usize + 2 * index;
        Some(OperandNode {
            id: NodeId::of_token(token),
            separator: Separator::Comma,
        })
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

    /// Makes `next` the sibling that follows `node`.
    fn link(&mut self, node: NodeId, next: NodeId) {
        self.nodes[node.0 as usize].next_sibling = next;
    }
}

/// The actions of the grammar.
impl Tree {
    /// Records the line's next operand.
    #[inline]
    pub(crate) fn push_operand(&mut self, id: NodeId, separator: Separator) {
        self.others.push(OperandNode { id, separator });
    }

    /// Records a first operand that is one token.
    #[inline]
    pub(crate) fn first_token_operand(&mut self, token: Terminal) {
        self.leading = 1;
        self.first_leading = token.index as u32;
    }

    /// Records an operand of one token that follows a comma.
    #[inline]
    pub(crate) fn next_token_operand(&mut self, token: Terminal) {
        if self.others.is_empty() {
            self.leading += 1;
        } else {
            self.push_operand(NodeId::of_token(token.index), Separator::Comma);
        }
    }

    /// Adds a name or a literal.
    #[inline]
    pub(crate) fn leaf(&mut self, shape: Shape, token: Terminal) -> NodeId {
        let index = token.index as u32;
        self.add(shape, index, index, NodeId::NONE)
    }

    /// Adds a node with two children.
    pub(crate) fn pair(&mut self, shape: Shape, left: NodeId, right: NodeId) -> NodeId {
        self.link(left, right);
        let first_token = self.node(left).first_token;
        let last_token = self.node(right).last_token;
        self.add(shape, first_token, last_token, left)
    }

    /// Adds `left operator right`.
    pub(crate) fn binary(&mut self, left: NodeId, operator: Terminal, right: NodeId) -> NodeId {
        let node = self.pair(Shape::Binary, left, right);
        self.nodes[node.0 as usize].operator = operator.index as u32;
        node
    }

    /// Adds `test ? yes : no`.
    pub(crate) fn choice(&mut self, test: NodeId, yes: NodeId, no: NodeId) -> NodeId {
        self.link(test, yes);
        self.link(yes, no);
        let first_token = self.node(test).first_token;
        let last_token = self.node(no).last_token;
        self.add(Shape::Choice, first_token, last_token, test)
    }

    /// Adds a prefix operator with its operand.
    pub(crate) fn prefix(&mut self, shape: Shape, operator: Terminal, value: NodeId) -> NodeId {
        let last_token = self.node(value).last_token;
        self.add(shape, operator.index as u32, last_token, value)
    }

    /// Adds items between two brackets.
    pub(crate) fn group(
        &mut self,
        shape: Shape,
        open: Terminal,
        items: List,
        close: Terminal,
    ) -> NodeId {
        self.add(shape, open.index as u32, close.index as u32, items.first)
    }

    /// Adds a node whose children are `base` and then `items`, such as `base(a, b)`.
    pub(crate) fn postfix(
        &mut self,
        shape: Shape,
        base: NodeId,
        items: List,
        close: Terminal,
    ) -> NodeId {
        self.link(base, items.first);
        let first_token = self.node(base).first_token;
        self.add(shape, first_token, close.index as u32, base)
    }

    /// Returns `list` with `item` at its end.
    pub(crate) fn append(&mut self, mut list: List, item: NodeId) -> List {
        if list.first == NodeId::NONE {
            list.first = item;
        } else {
            self.link(list.last, item);
        }
        list.last = item;
        list
    }
}
