//! Dropping the nodes of a block that nothing needs, and merging a node with the next one.
//!
//! Two nodes merge when the second is the only reader of the first's result. At most one of them
//! can trap or have an effect, so a run that stops has done just what a plain run has.

use super::blocks::Blocks;
use super::demand::Demand;
use super::node::{Node, Operand, Work};
use crate::formats::aplang::isa::Operator;
use crate::formats::aplang::vm::op::Slot;
use crate::formats::aplang::vm::order::{Order, Outcomes};

/// Fills `kept` with what is left of the nodes of a block.
pub(super) fn simplify(nodes: &[Node], blocks: &Blocks, demand: &mut Demand, kept: &mut Vec<Node>) {
    kept.clear();
    if let Some(exit) = nodes.last() {
        demand.start_block(exit.work, blocks);
    }

    // This is the nearest node that stays, while it may yet merge. `demand` has not passed it.
    let mut follower: Option<Node> = None;
    for mut node in nodes.iter().copied().rev() {
        if let Some(result) = node.result {
            let is_overwritten = follower.is_some_and(|next| next.result == Some(result));
            let is_needed_later = !is_overwritten && demand.needs_result_of(&node);
            let reader = follower.filter(|next| next.reads(result));
            if !is_needed_later && reader.is_none() && node.is_pure() {
                continue;
            }

            if !is_needed_later
                && let Some(reader) = reader
                && let Some(merged) = merge(node, result, reader)
            {
                node = merged;
                follower = None;
            }
        }

        if let Some(next) = follower.take() {
            demand.pass(&next);
            kept.push(next);
        }

        // The nodes before one that needs more than its operands must know of that at once.
        let is_barrier = matches!(node.work, Work::Fuel { .. }) || node.work.roots_end().is_some();
        if is_barrier {
            demand.pass(&node);
            kept.push(node);
        } else {
            follower = Some(node);
        }
    }

    if let Some(first) = follower {
        kept.push(first);
    }
    kept.reverse();
}

/// Returns one node that does the work of both, if there is one. `reader` gets the result of
/// `writer` through `slot`.
fn merge(writer: Node, slot: Slot, reader: Node) -> Option<Node> {
    let work = match (writer.work, reader.work) {
        (Work::Move, _) => return Some(reader.replacing(slot, writer.a)),
        // A callee always leaves its result where its arguments were.
        (Work::Call { .. }, _) => return None,
        (work, Work::Move) => work,
        (Work::Compare(ty, outcomes), _) => {
            let outcomes = compose(outcomes, slot, reader)?;
            match reader.work {
                Work::Branch(_, _, targets) => Work::Branch(ty, outcomes, targets),
                _ => Work::Compare(ty, outcomes),
            }
        }
        (Work::Math(operator, _), Work::Branch(..)) => test_of_bits(operator, writer.b, reader)?,
        _ => return None,
    };

    Some(Node {
        work,
        result: reader.result,
        ..writer
    })
}

/// What `reader` makes of each outcome of a comparison, if it depends on nothing else.
fn compose(mut outcomes: Outcomes, slot: Slot, reader: Node) -> Option<Outcomes> {
    for outcome in &mut outcomes.0 {
        let given = Operand::Const(*outcome as u64);
        let result = reader.replacing(slot, given).constant_result()?;
        *outcome = i8::try_from(result as i64).ok()?;
    }
    Some(outcomes)
}

/// If `branch` only asks whether the result of an operator is 0, and some bits of the operator's
/// first operand decide that, returns the branch on those bits.
fn test_of_bits(operator: Operator, second: Operand, branch: Node) -> Option<Work> {
    let Operand::Const(value) = second else {
        return None;
    };
    let bits = match operator {
        Operator::And => value,
        Operator::Rem if value as i64 > 0 && value.is_power_of_two() => value - 1,
        _ => return None,
    };

    let Work::Branch(ty, outcomes, targets) = branch.work else {
        return None;
    };
    let if_not_zero = outcomes.accepts(Order::Less);
    let tests_for_zero = branch.b == Operand::ZERO
        && !ty.is_float()
        && outcomes.accepts(Order::Greater) == if_not_zero
        && outcomes.accepts(Order::Equal) != if_not_zero;
    let targets = if if_not_zero {
        targets
    } else {
        targets.swapped()
    };
    tests_for_zero.then_some(Work::BranchOnBits(bits, targets))
}
