//! Specialising operations for their types, and joining neighbours.
//!
//! Two operations join when the first only computes a stack entry, and the second pops it. So in a
//! joined operation only the last instruction can be seen to do anything, and a run that stops
//! inside it has done just what a plain run has.

use super::op::{Op, Outcomes, Slot};
use super::translate::PendingOp;
use crate::formats::aplang::isa::{Condition, Operator};
use crate::vm::NumberType;

/// Specialises and joins the operations of one body. Slots from `first_stack_slot` on are stack
/// entries.
pub(super) fn fuse(pending_ops: Vec<PendingOp>, first_stack_slot: Slot) -> Vec<PendingOp> {
    let mut fused: Vec<PendingOp> = Vec::with_capacity(pending_ops.len());
    for mut pending in pending_ops {
        pending.op = specialise(pending.op);

        // What has been joined may join in turn with the operation before it.
        while let Some(&last) = fused.last()
            && let Some(joined) = join_pending(last, pending, first_stack_slot)
        {
            fused.pop();
            pending = joined;
        }
        fused.push(pending);
    }
    fused
}

fn join_pending(first: PendingOp, second: PendingOp, first_stack_slot: Slot) -> Option<PendingOp> {
    // A jump must find an operation that starts at its target, and steps count whole instructions.
    let start_instructions = first.steps > 0 && second.steps > 0;
    if second.is_entered || !start_instructions {
        return None;
    }

    let steps = first.steps.checked_add(second.steps)?;
    let op = join(first.op, second.op, first_stack_slot)?;
    Some(PendingOp { op, steps, ..first })
}

/// Replaces a general `Math` with an operation for its operator and type, if there is one.
fn specialise(op: Op) -> Op {
    let Op::Math {
        d,
        a,
        b,
        operator,
        ty,
    } = op
    else {
        return op;
    };

    let unused = (u64::BITS - ty.bits()) as u8;
    match (operator, ty) {
        (Operator::Add, NumberType::F64) => Op::AddDouble { d, a, b },
        (Operator::Sub, NumberType::F64) => Op::SubDouble { d, a, b },
        (Operator::Mul, NumberType::F64) => Op::MulDouble { d, a, b },
        _ if ty.is_float() => op,
        (Operator::Add, _) => Op::Add { d, a, b, unused },
        (Operator::Sub, _) => Op::Sub { d, a, b, unused },
        (Operator::Mul, _) => Op::Mul { d, a, b, unused },
        _ => outcomes(operator, ty).map_or(op, |outcomes| Op::Compare { d, a, b, outcomes }),
    }
}

/// The results of a comparison that the signed order of two values decides. Any other operator
/// gives `None`.
fn outcomes(operator: Operator, ty: NumberType) -> Option<Outcomes> {
    const ORDERS: Outcomes = [-1, 0, 1];

    // Equality does not depend on the sign.
    let is_equality = matches!(operator, Operator::Eq | Operator::Ne);
    if !is_equality && !ty.is_signed_integer() {
        return None;
    }
    if operator == Operator::Cmp {
        return Some(ORDERS);
    }

    let condition = Condition::of(operator);
    let is_comparison = condition.0 != 0;
    is_comparison.then(|| ORDERS.map(|order| condition.holds(order.into(), 0).into()))
}

/// Returns one operation that does the work of both, if there is one.
fn join(mut first: Op, mut second: Op, first_stack_slot: Slot) -> Option<Op> {
    // A register may be read again later, so only a write to the stack can be left out.
    let entry = *result_mut(&mut first)?;
    if entry < first_stack_slot {
        return None;
    }

    if let Op::Move { d, a } = second
        && a == entry
    {
        *result_mut(&mut first)? = d;
        return Some(first);
    }

    match (first, second) {
        (Op::Move { a, .. }, _) => {
            let operand = operands_mut(&mut second)
                .into_iter()
                .flatten()
                .find(|slot| **slot == entry)?;
            *operand = a;
            Some(second)
        }
        (Op::Const { bits, .. }, _) => {
            let value = i32::try_from(bits as i64).ok()?;
            with_immediate(second, entry, value)
        }
        (
            _,
            Op::BranchImmediate {
                a,
                b,
                condition,
                target,
            },
        ) if a == entry => compare_and_branch(first, condition, b, target),
        _ => None,
    }
}

/// Joins a comparison with a branch that is taken if `test` holds between its result and `bound`.
fn compare_and_branch(comparison: Op, test: Condition, bound: i32, target: u32) -> Option<Op> {
    let condition_for = |outcomes: Outcomes| {
        let [less, equal, greater] =
            outcomes.map(|outcome| u8::from(test.holds(outcome.into(), bound.into())));
        Condition(less | (equal << 1) | (greater << 2))
    };

    match comparison {
        Op::Compare { a, b, outcomes, .. } => Some(Op::Branch {
            a,
            b,
            condition: condition_for(outcomes),
            target,
        }),
        Op::CompareImmediate { a, b, outcomes, .. } => Some(Op::BranchImmediate {
            a,
            b,
            condition: condition_for(outcomes),
            target,
        }),
        _ => None,
    }
}

/// `op` with `value` in place of its second operand, if that is `entry`.
fn with_immediate(mut op: Op, entry: Slot, value: i32) -> Option<Op> {
    let [_, second_operand] = operands_mut(&mut op);
    if *second_operand? != entry {
        return None;
    }

    let integer_type = |unused: u8| {
        NumberType::ALL
            .into_iter()
            .find(|ty| ty.bits() + u32::from(unused) == u64::BITS)
    };
    Some(match op {
        Op::Add { d, a, unused, .. } => Op::AddImmediate {
            d,
            a,
            b: value,
            unused,
        },
        Op::Sub { d, a, unused, .. } => Op::AddImmediate {
            d,
            a,
            b: value.checked_neg()?,
            unused,
        },
        Op::Mul { d, a, unused, .. } => Op::MathImmediate {
            d,
            a,
            b: value,
            operator: Operator::Mul,
            ty: integer_type(unused)?,
        },
        Op::Math {
            d, a, operator, ty, ..
        } => Op::MathImmediate {
            d,
            a,
            b: value,
            operator,
            ty,
        },
        Op::Compare { d, a, outcomes, .. } => Op::CompareImmediate {
            d,
            a,
            b: value,
            outcomes,
        },
        _ => return None,
    })
}

/// The slot that an operation writes, if it does nothing else and cannot trap.
fn result_mut(op: &mut Op) -> Option<&mut Slot> {
    use Operator::{Div, Pow, Rem, WholeDiv};

    match op {
        // These can trap on a zero divisor or a negative exponent.
        Op::Math {
            operator: Div | WholeDiv | Rem | Pow,
            ty,
            ..
        } if !ty.is_float() => None,
        Op::MathImmediate {
            operator: Div | WholeDiv | Rem | Pow,
            b: ..=0,
            ..
        } => None,
        Op::Move { d, .. }
        | Op::Const { d, .. }
        | Op::Convert { d, .. }
        | Op::GetGlobal { d, .. } => Some(d),
        Op::Math { d, .. } | Op::MathImmediate { d, .. } | Op::AddImmediate { d, .. } => Some(d),
        Op::Add { d, .. } | Op::Sub { d, .. } | Op::Mul { d, .. } => Some(d),
        Op::AddDouble { d, .. } | Op::SubDouble { d, .. } | Op::MulDouble { d, .. } => Some(d),
        Op::Compare { d, .. } | Op::CompareImmediate { d, .. } => Some(d),
        _ => None,
    }
}

/// The slots that an operation reads and could read anywhere else. It pops those on the stack.
fn operands_mut(op: &mut Op) -> [Option<&mut Slot>; 2] {
    match op {
        Op::Math { a, b, .. } | Op::Compare { a, b, .. } | Op::Branch { a, b, .. } => {
            [Some(a), Some(b)]
        }
        Op::Add { a, b, .. } | Op::Sub { a, b, .. } | Op::Mul { a, b, .. } => [Some(a), Some(b)],
        Op::AddDouble { a, b, .. } | Op::SubDouble { a, b, .. } | Op::MulDouble { a, b, .. } => {
            [Some(a), Some(b)]
        }
        Op::PutField { object, a, .. } => [Some(object), Some(a)],
        Op::AddImmediate { a, .. }
        | Op::MathImmediate { a, .. }
        | Op::CompareImmediate { a, .. } => [Some(a), None],
        Op::BranchImmediate { a, .. } | Op::Convert { a, .. } | Op::Return { a } => [Some(a), None],
        Op::PutGlobal { a, .. } | Op::GetField { object: a, .. } => [Some(a), None],
        _ => [None, None],
    }
}
