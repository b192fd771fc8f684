//! Listing the instructions of a function in the order in which they can first run.

use crate::analysis::{Scanned, post_order};

/// Where execution can go after an instruction.
pub(crate) struct Control {
    /// The position that it may jump to.
    pub target: Option<usize>,
    /// Whether the next instruction is never run after it.
    pub ends_flow: bool,
}

/// An instruction that some path reaches.
#[derive(Clone, Copy)]
pub(crate) struct Reached<Instruction> {
    pub position: usize,
    /// The position just after it.
    pub end: usize,
    pub instruction: Instruction,
    /// Whether some path through the function may pass it by.
    pub is_conditional: bool,
}

/// Returns the reachable instructions, each after those that lead to it, as far as loops allow.
/// `control` is given an instruction and its end. Code ends at the first byte that does not decode.
pub(crate) fn execution_order<Instruction: Copy>(
    scanned: impl Iterator<Item = Scanned<Instruction>>,
    control: impl Fn(Instruction, usize) -> Control,
) -> Vec<Reached<Instruction>> {
    let decode = |scanned: Scanned<Instruction>| {
        Some(Reached {
            position: scanned.position,
            end: scanned.end,
            instruction: scanned.instruction?,
            is_conditional: false,
        })
    };
    let code: Vec<_> = scanned.map_while(decode).collect();

    // The number after the last instruction stands for leaving the function. The later successor
    // is visited first, which puts the body of a loop before the code that follows the loop.
    let exit = code.len();
    let number_at = |position| {
        let found = code.binary_search_by_key(&position, |reached| reached.position);
        found.unwrap_or(exit)
    };
    let successors = |number: usize| {
        let Control { target, ends_flow } = control(code[number].instruction, code[number].end);
        match (target.map(number_at), ends_flow) {
            (None, true) => [exit; 2],
            (None, false) => [number + 1; 2],
            (Some(target), true) => [target; 2],
            (Some(target), false) => [target.max(number + 1), target.min(number + 1)],
        }
    };
    let mut order = post_order(
        exit,
        [0],
        |number, out| out.extend(successors(number)),
        |_| {},
    );
    order.reverse();

    let mut ranks = vec![usize::MAX; exit + 1];
    for (rank, &number) in order.iter().enumerate() {
        ranks[number] = rank;
    }

    // An instruction is on every path unless an earlier one leads to somewhere beyond it.
    let mut furthest = 0;
    let mut reached = Vec::with_capacity(order.len());
    for (rank, &number) in order.iter().enumerate() {
        reached.push(Reached {
            is_conditional: furthest > rank,
            ..code[number]
        });
        for successor in successors(number) {
            furthest = furthest.max(ranks[successor]);
        }
    }
    reached
}
