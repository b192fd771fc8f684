//! One function's instructions, with its jumps followed and its literal operands found.

use std::ops::Deref;

use super::isa::{Instruction, Op};
use super::module::Dialect;

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub instruction: Instruction,
    /// For a jump that lands on an instruction, the number of that one.
    pub target: Option<u32>,
    pub is_target: bool,
}

impl Deref for Node {
    type Target = Instruction;

    #[inline]
    fn deref(&self) -> &Instruction {
        &self.instruction
    }
}

/// Its room is reused from one function to the next.
pub(super) struct Decoded {
    pub dialect: Dialect,
    pub nodes: Vec<Node>,
    /// The position of the first byte that starts no instruction.
    pub fault: Option<usize>,
}

impl Decoded {
    pub(super) fn new(dialect: Dialect) -> Self {
        Decoded {
            dialect,
            nodes: Vec::new(),
            fault: None,
        }
    }

    /// Reads up to the first fault.
    pub(super) fn load(&mut self, code: &[u8]) {
        self.read(code, false);
    }

    /// Reads to the end, passing over each byte that starts no instruction.
    pub(super) fn load_past_faults(&mut self, code: &[u8]) {
        self.read(code, true);
    }

    fn read(&mut self, code: &[u8], past_faults: bool) {
        self.nodes.clear();
        self.fault = None;
        let mut position = 0;
        while position < code.len() {
            if let Some(instruction) = Instruction::at(code, position, self.dialect) {
                position = instruction.end();
                self.nodes.push(Node {
                    instruction,
                    target: None,
                    is_target: false,
                });
                continue;
            }
            self.fault.get_or_insert(position);
            position = if past_faults {
                position + 1
            } else {
                code.len()
            };
        }
        for index in 0..self.nodes.len() {
            if self.nodes[index].op == Op::Jump {
                let wanted = self.nodes[index].operand();
                let found = self
                    .nodes
                    .binary_search_by_key(&wanted, |node| node.position.into());
                if let Ok(target) = found {
                    self.nodes[index].target = Some(target as u32);
                    self.nodes[target].is_target = true;
                }
            }
        }
    }

    /// The `ld` or `ldc` that stands `back` places before instruction `index` and is sure to have
    /// pushed the value that far down the stack, counting the top as 1.
    #[inline]
    fn pusher(&self, index: usize, back: usize) -> Option<&Node> {
        let first = index.checked_sub(back)?;
        let run = &self.nodes[first..=index];
        let is_sure = run[..back]
            .iter()
            .all(|node| matches!(node.op, Op::Ld | Op::Ldc))
            && !run[1..].iter().any(|node| node.is_target)
            && (first == 0 || self.nodes[first - 1].op != Op::If);
        is_sure.then_some(&run[0])
    }

    /// The number that an `ld` has put `back` places down the stack.
    #[inline]
    fn literal(&self, index: usize, back: usize) -> Option<i64> {
        self.pusher(index, back)
            .filter(|node| node.op == Op::Ld)
            .map(|node| node.operand())
    }

    /// If instruction `index` is a literal call, the instruction that names its function.
    #[inline]
    pub(super) fn literal_callee(&self, index: usize) -> Option<&Node> {
        let loader = match self.nodes.get(index)?.op {
            Op::Call if self.dialect.mwrt => self.literal(index, 1).and(self.pusher(index, 2)),
            Op::Call | Op::Calln => self.pusher(index, 1),
            _ => None,
        };
        loader.filter(|loader| loader.op == self.dialect.function_loader())
    }

    /// Each literal call's number, with the instruction that names its function.
    pub(super) fn literal_calls(&self) -> impl Iterator<Item = (usize, &Node)> {
        (0..self.nodes.len()).filter_map(|index| Some((index, self.literal_callee(index)?)))
    }

    pub(super) fn has_computed_call(&self) -> bool {
        let is_computed =
            |index: usize| self.nodes[index].op.is_call() && self.literal_callee(index).is_none();
        (0..self.nodes.len()).any(is_computed)
    }

    /// The count that a call, a return or an allocation takes from its operand or from an `ld`.
    #[inline]
    pub(super) fn count(&self, index: usize) -> Option<i64> {
        match self.nodes[index].op {
            Op::Calln | Op::Retn => Some(self.nodes[index].operand()),
            Op::Call if !self.dialect.mwrt => self.literal(index, 2),
            Op::Call | Op::Ret | Op::New | Op::Newn => self.literal(index, 1),
            _ => None,
        }
    }

    /// Whether instruction `index` passes on to the next alone, and nothing else leads there. An
    /// analysis need keep no state for that one.
    #[inline]
    pub(super) fn runs_on(&self, index: usize) -> bool {
        let op = self.nodes[index].op;
        op != Op::If
            && !op.ends_flow()
            && self
                .nodes
                .get(index + 1)
                .is_some_and(|next| !next.is_target)
            && (index == 0 || self.nodes[index - 1].op != Op::If)
    }

    /// Where execution can go from instruction `index`. The number of nodes stands for the end.
    #[inline]
    pub(super) fn successors(&self, index: usize) -> std::ops::Range<usize> {
        let node = &self.nodes[index];
        let (first, count) = match (node.op, node.target) {
            (_, Some(target)) => (target as usize, 1),
            (Op::If, _) if index + 1 < self.nodes.len() => (index + 1, 2),
            (op, _) => (index + 1, usize::from(!op.ends_flow())),
        };
        first..first + count
    }
}
