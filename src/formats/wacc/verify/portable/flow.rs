//! Follows values along every path through one function, to the start of each basic block.

use super::range::Range;
use super::values::{KnownValues, Slot, Value, read_registers};
use crate::analysis::Flow;
use crate::collections::{HashSet, IndexSet};
use crate::formats::wacc::isa::{Instruction, Opcode, instructions};

/// The analysis gives up after visiting this many instructions and slots for each instruction of
/// the function, which keeps its time linear.
const WORK_PER_INSTRUCTION: usize = 512;

/// It does not start if the slots of all blocks together are more than this.
const MAX_VALUES: usize = 1 << 22;

/// A value for each slot that the function uses.
type State = Vec<Value>;

/// Instructions that run one after another, each with its position. There is at least one.
type Block<'a> = Vec<(usize, Instruction<'a>)>;

pub(super) struct FunctionValues<'a> {
    blocks: Vec<Block<'a>>,
    slots: IndexSet<Slot>,
    calls_may_free: bool,
    /// The state before each block, or `None` if the analysis gave up.
    states: Option<Flow<State>>,
}

impl<'a> FunctionValues<'a> {
    pub(super) fn analyse(code: &'a [u8], calls_may_free: bool) -> Self {
        let blocks = split_into_blocks(code);
        let mut slots = IndexSet::default();
        for &(_, instruction) in blocks.iter().flatten() {
            slots.extend(instruction.operands().filter_map(Slot::of));
            slots.extend(read_registers(instruction));
        }

        let mut function = FunctionValues {
            blocks,
            slots,
            calls_may_free,
            states: None,
        };
        function.states = function.solve();
        function
    }

    /// Each block that may run, with what is known at its start.
    pub(super) fn reachable_blocks(&self) -> impl Iterator<Item = (&Block<'a>, KnownValues)> {
        let numbered = self.blocks.iter().enumerate();
        numbered.filter_map(|(number, block)| {
            let state: &[Value] = match &self.states {
                Some(states) => states.state(number)?,
                None => &[],
            };
            Some((block, self.known_values(state)))
        })
    }

    fn known_values(&self, state: &[Value]) -> KnownValues {
        let entry = self.slots.iter().copied().zip(state.iter().copied());
        KnownValues::new(entry, self.calls_may_free)
    }

    fn solve(&self) -> Option<Flow<State>> {
        if self.blocks.len().saturating_mul(self.slots.len()) > MAX_VALUES {
            return None;
        }
        let instruction_count: usize = self.blocks.iter().map(Vec::len).sum();
        let mut work_left = instruction_count.saturating_mul(WORK_PER_INSTRUCTION);

        let start = self.slots.iter().map(|slot| slot.initial_value()).collect();
        let mut flow: Flow<State> = Flow::new(self.blocks.len(), start);
        while let Some((number, state)) = flow.next() {
            work_left = work_left.checked_sub(self.blocks[number].len() + state.len())?;

            for (successor, after) in self.successors(number, &state) {
                // Every loop has a jump backwards, so widening there is enough to end it.
                let merge_ranges = if successor <= number {
                    Range::widen
                } else {
                    Range::union
                };
                flow.reach(successor, after, |known, incoming| {
                    merge(known, &incoming, merge_ranges)
                });
            }
        }
        Some(flow)
    }

    /// The blocks that may follow block `number`, each with the state that it is entered in.
    fn successors(&self, number: usize, state: &[Value]) -> Vec<(usize, State)> {
        let block = &self.blocks[number];
        let mut values = self.known_values(state);
        for &(_, instruction) in block {
            values.apply(instruction);
        }

        let (_, last) = block[block.len() - 1];
        let target = last.target().and_then(|target| self.block_at(target));
        let next = (!last.opcode().ends_flow()).then_some(number + 1);

        let mut successors = Vec::new();
        for (successor, is_taken) in [(target, true), (next, false)] {
            let Some(successor) = successor else {
                continue;
            };
            if last.opcode() != Opcode::Jnz {
                successors.push((successor, values.state()));
            } else if let Some(narrowed) = values.clone().after_branch(last, is_taken) {
                successors.push((successor, narrowed.state()));
            }
        }
        successors
    }

    fn block_at(&self, position: u32) -> Option<usize> {
        let start = |block: &Block| block[0].0;
        let found = self
            .blocks
            .binary_search_by_key(&(position as usize), start);
        found.ok()
    }
}

/// Merges `incoming` into `known`, and returns whether that changed it.
fn merge(known: &mut State, incoming: &State, merge_ranges: fn(Range, Range) -> Range) -> bool {
    let mut has_changed = false;
    for (value, &other) in known.iter_mut().zip(incoming) {
        let merged = value.merge(other, merge_ranges);
        has_changed |= merged != *value;
        *value = merged;
    }
    has_changed
}

/// Cuts code before each jump target, and after each instruction that may not go on to the next.
fn split_into_blocks(code: &[u8]) -> Vec<Block<'_>> {
    let targets: HashSet<usize> = instructions(code)
        .filter_map(|scanned| Some(scanned.instruction?.target()? as usize))
        .collect();

    let mut blocks = Vec::new();
    let mut block = Block::new();
    for scanned in instructions(code) {
        // The verifier has refused such code, and nothing after it can be trusted.
        let Some(instruction) = scanned.instruction else {
            break;
        };
        block.push((scanned.position, instruction));

        let leaves = instruction.opcode().ends_flow() || instruction.target().is_some();
        if leaves || targets.contains(&scanned.end) {
            blocks.push(std::mem::take(&mut block));
        }
    }

    if !block.is_empty() {
        blocks.push(block);
    }
    blocks
}
