//! PoolIndex stacks that share their lower entries, so that copying or comparing one is a single step
//! however deep it is.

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

struct ShapeNode {
    top: Kind,
    below: Shape,
    depth: u32,
    /// By kind; 0 if it has not been pushed yet.
    above: [Shape; Kind::ALL.len()],
}

pub(crate) struct Shapes(Vec<ShapeNode>);

impl Default for Shapes {
    fn default() -> Self {
        let (below, depth, above) = Default::default();
        Shapes(vec![ShapeNode {
            top: Kind::Object,
            below,
            depth,
            above,
        }])
    }
}

impl Shapes {
    #[inline]
    fn push(&mut self, below: Shape, top: Kind) -> Shape {
        let (new, node) = (Shape(self.0.len() as u32), &mut self.0[below.index()]);
        if node.above[top as usize] != Shape(0) {
            return node.above[top as usize];
        }
        node.above[top as usize] = new;
        let depth = node.depth + 1;
        self.0.push(ShapeNode {
            top,
            below,
            depth,
            above: Default::default(),
        });
        new
    }

    #[inline]
    pub(crate) fn depth(&self, shape: Shape) -> usize {
        self.0[shape.index()].depth as usize
    }

    /// Each entry's height and kind, from the top down.
    pub(crate) fn entries(&self, shape: Shape) -> impl Iterator<Item = (usize, Kind)> {
        let node = |shape: Shape| &self.0[shape.index()];
        let downwards =
            std::iter::successors(Some(node(shape)), move |above| Some(node(above.below)));
        downwards.map_while(|node| Some(((node.depth as usize).checked_sub(1)?, node.top)))
    }
}

/// An entry, with the number of the instruction that made it.
#[derive(Clone, Copy)]
pub(super) struct Value {
    pub kind: Kind,
    pub origin: u32,
}

#[derive(Default)]
pub(super) struct Stacks {
    pub shapes: Shapes,
    /// Stack `n` is at `n - 1`.
    nodes: Vec<(Value, Stack, Shape)>,
}

impl Stacks {
    /// Forgets the stacks, but not the shapes.
    pub(super) fn clear(&mut self) {
        self.nodes.clear();
    }

    #[inline]
    pub(super) fn shape(&self, stack: Stack) -> Shape {
        self.nodes
            .get(stack.index().wrapping_sub(1))
            .map_or(Shape(0), |&(_, _, shape)| shape)
    }

    #[inline]
    pub(super) fn depth(&self, stack: Stack) -> usize {
        self.shapes.depth(self.shape(stack))
    }

    #[inline]
    pub(super) fn push(&mut self, below: Stack, value: Value) -> Stack {
        let shape = self.shapes.push(self.shape(below), value.kind);
        self.nodes.push((value, below, shape));
        Stack(self.nodes.len() as u32)
    }

    #[inline]
    pub(super) fn pop(&self, stack: Stack) -> Option<(Value, Stack)> {
        self.nodes
            .get(stack.index().wrapping_sub(1))
            .map(|&(value, below, _)| (value, below))
    }

    /// From the top down.
    pub(super) fn values(&self, stack: Stack) -> impl Iterator<Item = Value> {
        std::iter::successors(self.pop(stack), |&(_, below)| self.pop(below))
            .map(|(value, _)| value)
    }
}
