//! Removing moves and constants from a function.
//!
//! Nothing is carried from one block into the next, so at the start of a block every slot that is
//! still needed holds what the plain VM would have put there.

use smallvec::SmallVec;

use crate::formats::wacc::isa::{Kind, Op};
use crate::formats::wacc::module::Function;
use crate::formats::wacc::vm::decoded::{Decoded, decode};
use crate::formats::wacc::vm::machine::{FrameShape, LINK_WORDS};

/// A word of the frame.
pub(super) type Slot = u16;

/// Liveness gives up, and takes everything as live, after this many passes.
const MAX_PASSES: usize = 16;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Value {
    Slot(Slot),
    Constant(u32),
}

/// An instruction by what it reads and writes. Every load, store and constant is a `Mov`.
pub(super) struct Node {
    pub op: Op,
    pub dest: Option<Slot>,
    pub sources: SmallVec<[Value; 3]>,
    /// As in [`Decoded`], for the operands that are no slots.
    pub operands: [u32; 4],
    pub starts_block: bool,
    pub removed: bool,
    /// The slots whose values are needed after it.
    live_after: Slots,
}

/// A set of the first 32 registers and the first 32 other slots. The rest count as always live.
type Slots = u64;

pub(super) struct Body {
    pub nodes: Vec<Node>,
    pub shape: FrameShape,
    live_at_entry: Slots,
}

impl Node {
    fn new(instruction: &Decoded, shape: FrameShape) -> Self {
        let Decoded {
            mut op,
            operands,
            source,
            ..
        } = *instruction;
        let (mut dest, mut sources) = (None, SmallVec::new());
        let stores = matches!(op, Op::Stvar | Op::Starg);
        for (operand, value) in source.row.operands.iter().zip(operands) {
            match operand.kind {
                Kind::Variable | Kind::Argument if stores => dest = Some(value as Slot),
                Kind::Dest => dest = Some(value as Slot),
                Kind::Source | Kind::Variable | Kind::Argument => {
                    sources.push(Value::Slot(value as Slot))
                }
                Kind::Value => sources.push(Value::Constant(value)),
                _ => {}
            }
        }
        sources.extend(
            source
                .arguments()
                .map(|register| Value::Slot(shape.registers as Slot + register)),
        );
        if stores || matches!(op, Op::Ldvar | Op::Ldarg | Op::Const) {
            op = Op::Mov;
        }
        Node {
            op,
            dest,
            sources,
            operands,
            starts_block: false,
            removed: false,
            live_after: 0,
        }
    }

    pub(super) fn target(&self) -> Option<usize> {
        match self.op {
            Op::Jmp => Some(self.operands[0] as usize),
            Op::Jnz => Some(self.operands[1] as usize),
            _ => None,
        }
    }

    /// Whether it may take more steps than one, so that the steps after it cannot be paid ahead.
    fn has_open_cost(&self) -> bool {
        use Op::*;
        matches!(
            self.op,
            Call | Vcall
                | Newarray
                | Newobj
                | Ldstr
                | PrintString
                | PrintlnString
                | ReadInt
                | ReadChar
        )
    }

    fn takes_constant(&self, position: usize) -> bool {
        use Op::*;
        let others_are_slots = self
            .sources
            .iter()
            .all(|source| matches!(source, Value::Slot(_)));
        match self.op {
            Mov | Astore => position == 0,
            Add | Mul | Eq | Ne | Lt | Le | Gt | Ge => others_are_slots,
            Sub | Div | Mod => position == 1,
            _ => false,
        }
    }
}

impl Body {
    /// With `counting`, blocks also end wherever steps cannot be counted ahead.
    pub(super) fn new(function: &Function, counting: bool) -> Self {
        let shape = FrameShape::of(function);
        let mut nodes: Vec<_> = decode(function)
            .iter()
            .map(|instruction| Node::new(instruction, shape))
            .collect();
        for index in 0..nodes.len() {
            let node = &nodes[index];
            let ends_block =
                node.op.ends_flow() || node.op == Op::Jnz || counting && node.has_open_cost();
            for start in [node.target(), ends_block.then_some(index + 1), Some(0)]
                .into_iter()
                .flatten()
            {
                nodes
                    .get_mut(start)
                    .into_iter()
                    .for_each(|node| node.starts_block = true);
            }
        }
        let mut body = Body {
            nodes,
            shape,
            live_at_entry: 0,
        };
        body.find_live_slots();
        body.write_results_in_place();
        body.forward_values();
        body.find_live_slots();
        body.remove_dead_moves();
        body
    }

    fn bit(&self, slot: Slot) -> Slots {
        let slot = usize::from(slot);
        let (first, number) = slot
            .checked_sub(self.shape.registers)
            .map_or((32, slot - LINK_WORDS), |register| (0, register));
        if number < 32 {
            1 << (first + number)
        } else {
            0
        }
    }

    pub(super) fn is_dead_after(&self, index: usize, slot: Slot) -> bool {
        self.bit(slot) & !self.nodes[index].live_after != 0
    }

    /// Whether a variable or register may be read before it is written.
    pub(super) fn needs_zeros(&self) -> bool {
        (self.shape.variables..self.shape.size)
            .any(|slot| self.bit(slot as Slot) & !self.live_at_entry == 0)
    }

    fn is_dead_move(&self, index: usize) -> bool {
        let node = &self.nodes[index];
        node.op == Op::Mov
            && node.dest.is_some_and(|dest| {
                self.is_dead_after(index, dest) || node.sources[0] == Value::Slot(dest)
            })
    }

    fn find_live_slots(&mut self) {
        let mut before = vec![0; self.nodes.len() + 1];
        for _ in 0..MAX_PASSES {
            let mut changed = false;
            for index in (0..self.nodes.len()).rev() {
                let node = &self.nodes[index];
                let next = if node.op.ends_flow() {
                    0
                } else {
                    before[index + 1]
                };
                let mut live = next | node.target().map_or(0, |target| before[target]);
                self.nodes[index].live_after = live;
                let node = &self.nodes[index];
                if !node.removed && !self.is_dead_move(index) {
                    live &= !node.dest.map_or(0, |dest| self.bit(dest));
                    live |= node.slots_read().fold(0, |set, slot| set | self.bit(slot));
                }
                changed |= std::mem::replace(&mut before[index], live) != live;
            }
            if !changed {
                self.live_at_entry = before[0];
                return;
            }
        }
        self.live_at_entry = Slots::MAX;
        self.nodes
            .iter_mut()
            .for_each(|node| node.live_after = Slots::MAX);
    }

    /// `add r0, a, b; stvar r0, x` becomes `add x, a, b`.
    fn write_results_in_place(&mut self) {
        for index in 1..self.nodes.len() {
            let [first, second] = [&self.nodes[index - 1], &self.nodes[index]];
            let Some(temporary) = first.dest.filter(|_| !first.removed) else {
                continue;
            };
            if second.op == Op::Mov
                && !second.starts_block
                && second.sources[0] == Value::Slot(temporary)
                && self.is_dead_after(index, temporary)
            {
                self.nodes[index - 1].dest = self.nodes[index].dest;
                self.nodes[index].removed = true;
            }
        }
    }

    /// Makes each instruction read from where a value came, rather than from a copy of it.
    fn forward_values(&mut self) {
        const REMEMBERED: usize = 16;
        let mut copies: Vec<(Slot, Value)> = Vec::new();
        for node in &mut self.nodes {
            if node.starts_block {
                copies.clear();
            }
            if node.removed {
                continue;
            }
            for position in (0..node.sources.len()).rev() {
                let known = copies
                    .iter()
                    .find(|&&(copy, _)| Value::Slot(copy) == node.sources[position]);
                if let Some(&(_, value)) = known.filter(|(_, value)| {
                    matches!(value, Value::Slot(_)) || node.takes_constant(position)
                }) {
                    node.sources[position] = value;
                }
            }
            let Some(dest) = node.dest else { continue };
            copies.retain(|&(copy, value)| copy != dest && value != Value::Slot(dest));
            if node.op == Op::Mov {
                copies.insert(0, (dest, node.sources[0]));
                copies.truncate(REMEMBERED);
            }
        }
    }

    fn remove_dead_moves(&mut self) {
        for index in 0..self.nodes.len() {
            self.nodes[index].removed |= self.is_dead_move(index);
        }
    }
}

impl Node {
    fn slots_read(&self) -> impl Iterator<Item = Slot> {
        self.sources.iter().filter_map(|&source| {
            if let Value::Slot(slot) = source {
                Some(slot)
            } else {
                None
            }
        })
    }
}
