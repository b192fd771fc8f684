//! The basic blocks of a body, and the registers that are live at their starts.

use smallvec::SmallVec;

use crate::analysis::Flow;
use crate::formats::aplang::isa::{Action, Destination, Register};
use crate::formats::aplang::module::Kind;
use crate::formats::aplang::verify::RegisterSet;
use crate::formats::aplang::vm::load::{Body, InstructionId, LoadedInstruction, Program};
use crate::formats::aplang::vm::op::Slot;
use crate::index::{Index, index_type};

index_type! {
    /// The number of a block in its body. Blocks are in the order of the code.
    pub(super) struct BlockId(u32);
}

#[derive(Default)]
pub(super) struct Block {
    pub first: InstructionId,
    /// How many instructions it has.
    pub length: usize,
    /// The first free slot at its start.
    pub top: Slot,
    /// The registers whose values at its start may be read, by the code or by the collector.
    pub live: RegisterSet,
    written: RegisterSet,
    predecessors: SmallVec<[BlockId; 4]>,
}

pub(super) struct Blocks {
    blocks: Vec<Block>,
    first: InstructionId,
    /// The block of each instruction, from `first` on.
    owners: Vec<BlockId>,
}

impl Blocks {
    pub(super) fn new(program: &Program, body: Body) -> Self {
        let mut this = Blocks {
            blocks: Vec::new(),
            first: body.first,
            owners: Vec::with_capacity(body.length),
        };

        let mut first = body.first;
        let instructions = program.instructions_of(body);
        for code in instructions.chunk_by(|_, next| !next.starts_block) {
            let id = BlockId(this.blocks.len() as u32);
            this.owners.extend(std::iter::repeat_n(id, code.len()));
            this.blocks.push(Block::new(program, first, code));
            first.0 += code.len() as u32;
        }

        this.find_predecessors(program);
        this.spread_live_registers();
        this
    }

    pub(super) fn count(&self) -> usize {
        self.blocks.len()
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = BlockId> + use<> {
        (0..self.count() as u32).map(BlockId)
    }

    pub(super) fn get(&self, id: BlockId) -> &Block {
        &self.blocks[id.index()]
    }

    /// The block that an instruction lies in.
    pub(super) fn owner(&self, instruction: InstructionId) -> BlockId {
        self.owners[instruction.index() - self.first.index()]
    }

    fn find_predecessors(&mut self, program: &Program) {
        for id in self.ids() {
            let block = self.get(id);
            let last = program.instruction(InstructionId(block.first.0 + block.length as u32 - 1));

            if matches!(last.action, Action::If { .. }) {
                let target = self.owner(last.target);
                self.blocks[target.index()].predecessors.push(id);
            }
            if !last.action.ends_flow() {
                self.blocks[id.index() + 1].predecessors.push(id);
            }
        }
    }

    /// Carries live registers back to the blocks before, until nothing changes.
    fn spread_live_registers(&mut self) {
        // A flow takes its lowest node first, so the blocks are numbered from the end. The state of
        // a node is what is live after its block.
        let last = self.count() - 1;
        let mut flow = Flow::new(self.count(), RegisterSet::default());
        for node in 0..self.count() {
            flow.reach(node, RegisterSet::default(), |_, _| false);
        }

        while let Some((node, live_after)) = flow.next() {
            let block = &mut self.blocks[last - node];
            block.live = block.live.union(live_after.without(block.written));

            for predecessor in &block.predecessors {
                flow.reach(last - predecessor.index(), block.live, |known, incoming| {
                    let before = *known;
                    *known = before.union(incoming);
                    *known != before
                });
            }
        }
    }
}

impl Block {
    /// Makes a block in which only the registers that its own `code` needs are live.
    fn new(program: &Program, first: InstructionId, code: &[LoadedInstruction]) -> Self {
        let mut block = Block {
            first,
            length: code.len(),
            top: code[0].top as Slot,
            ..Block::default()
        };
        for instruction in code {
            block.add(program, instruction);
        }
        block
    }

    fn add(&mut self, program: &Program, instruction: &LoadedInstruction) {
        match instruction.action {
            Action::Load(a) | Action::Put { a: Some(a), .. } => self.read(a),
            Action::Return(Some(a)) => self.read(a),
            Action::Store(d)
            | Action::Convert { d: Some(d), .. }
            | Action::Get { d: Some(d), .. }
            | Action::Number {
                d: Destination::Register(d),
                ..
            }
            | Action::Pooled {
                d: Destination::Register(d),
                ..
            } => self.written.insert(d),
            Action::Math {
                registers: [d, a, b],
                ..
            } => {
                for operand in [a, b].into_iter().flatten() {
                    self.read(operand);
                }
                if let Some(d) = d {
                    self.written.insert(d);
                }
            }
            Action::Call { .. } => {
                // A call may collect, and an object in any register is then a root.
                let kinds = program.register_kinds(instruction);
                for (&kind, register) in kinds.iter().zip(0..=Register::MAX) {
                    if kind == Some(Kind::Object) {
                        self.read(register);
                    }
                }
            }
            _ => {}
        }
    }

    fn read(&mut self, register: Register) {
        if !self.written.contains(register) {
            self.live.insert(register);
        }
    }
}
