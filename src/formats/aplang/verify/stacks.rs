//! Operand stacks that share their lower entries, so that copying or comparing one is a single
//! step however deep it is.

use crate::formats::aplang::module::Kind;
use crate::index::{Index, index_type};

index_type! {
    /// The kinds on a stack. Equal stacks have one number, and 0 is the empty one.
    pub(crate) struct Shape(u32);
}
index_type! {
    /// A stack whose entries also know which instruction made them. 0 is the empty one.
    pub(super) struct Stack(u32);
}

impl Shape {
    const EMPTY: Shape = Shape(0);
}

struct ShapeNode {
    top: Kind,
    below: Shape,
    depth: u32,
    /// The shape that a push of each kind gives. It is [`Shape::EMPTY`] until that push is seen.
    above: [Shape; Kind::ALL.len()],
}

impl ShapeNode {
    fn new(top: Kind, below: Shape, depth: u32) -> Self {
        ShapeNode {
            top,
            below,
            depth,
            above: [Shape::EMPTY; Kind::ALL.len()],
        }
    }
}

/// Every shape seen so far, as a tree whose root is the empty stack.
pub(crate) struct Shapes(Vec<ShapeNode>);

impl Default for Shapes {
    fn default() -> Self {
        // The empty stack has no top, so its kind is never read.
        Shapes(vec![ShapeNode::new(Kind::Object, Shape::EMPTY, 0)])
    }
}

impl Shapes {
    #[inline]
    fn push(&mut self, below: Shape, top: Kind) -> Shape {
        let new = Shape(self.0.len() as u32);
        let node = &mut self.0[below.index()];
        let known = node.above[top as usize];
        if known != Shape::EMPTY {
            return known;
        }

        node.above[top as usize] = new;
        let depth = node.depth + 1;
        self.0.push(ShapeNode::new(top, below, depth));
        new
    }

    #[inline]
    pub(crate) fn depth(&self, shape: Shape) -> usize {
        self.0[shape.index()].depth as usize
    }

    /// Each entry's height and kind, from the top down. The bottom entry has height 0.
    pub(crate) fn entries(&self, mut shape: Shape) -> impl Iterator<Item = (usize, Kind)> {
        std::iter::from_fn(move || {
            let node = &self.0[shape.index()];
            let height = node.depth.checked_sub(1)?;
            shape = node.below;
            Some((height as usize, node.top))
        })
    }
}

/// An entry of a stack.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub kind: Kind,
    /// The number of the instruction that made it.
    pub origin: u32,
}

struct StackNode {
    top: Value,
    below: Stack,
    shape: Shape,
}

/// The stacks of one body.
#[derive(Default)]
pub(super) struct Stacks {
    pub shapes: Shapes,
    /// The empty stack has no node, so stack `n` is at `n - 1`.
    nodes: Vec<StackNode>,
}

impl Stacks {
    /// Forgets the stacks, but not the shapes.
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
    }

    #[inline]
    fn node(&self, stack: Stack) -> Option<&StackNode> {
        self.nodes.get(stack.index().wrapping_sub(1))
    }

    #[inline]
    pub(super) fn shape(&self, stack: Stack) -> Shape {
        self.node(stack).map_or(Shape::EMPTY, |node| node.shape)
    }

    #[inline]
    pub(super) fn depth(&self, stack: Stack) -> usize {
        self.shapes.depth(self.shape(stack))
    }

    #[inline]
    pub(super) fn push(&mut self, below: Stack, top: Value) -> Stack {
        let shape = self.shapes.push(self.shape(below), top.kind);
        self.nodes.push(StackNode { top, below, shape });
        Stack(self.nodes.len() as u32)
    }

    /// Returns the top entry and the stack below it, unless `stack` is empty.
    #[inline]
    pub(super) fn pop(&self, stack: Stack) -> Option<(Value, Stack)> {
        self.node(stack).map(|node| (node.top, node.below))
    }

    /// The entries of `stack`, from the top down.
    pub(super) fn values(&self, stack: Stack) -> impl Iterator<Item = Value> {
        std::iter::successors(self.node(stack), |node| self.node(node.below)).map(|node| node.top)
    }
}
