//! Specialising operations for their types, and joining neighbours.
//!
//! Two operations join when the first only computes a stack entry, and the second pops it. So in a
//! joined operation only the last instruction can be seen to do anything, and a run that stops
//! inside it has done just what a plain run has.

use super::load::{Op, Outcomes, Slot};
use super::translate::PendingOp;
use crate::formats::aplang::isa::{Condition, Operator};
use crate::vm::NumberType;

/// Slots from `stack` on are stack entries.
pub(super) fn fuse(pending_ops: Vec<PendingOp>, stack: Slot) -> Vec<PendingOp> {
    let mut fused: Vec<PendingOp> = Vec::with_capacity(pending_ops.len());
    for mut pending in pending_ops {
        pending.op = specialise(pending.op);
        while let Some(&last) = fused
            .last()
            .filter(|last| !pending.is_entered && pending.steps > 0 && last.steps > 0)
            && let Some(steps) = last.steps.checked_add(pending.steps)
            && let Some(op) = join(last.op, pending.op, stack)
        {
            fused.pop();
            pending = PendingOp { op, steps, ..last };
        }
        fused.push(pending);
    }
    fused
}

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
    let unused = (64 - ty.bits()) as u8;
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

/// For the comparisons that the signed order of two values decides.
fn outcomes(operator: Operator, ty: NumberType) -> Option<Outcomes> {
    let condition = Condition::of(operator);
    match operator {
        Operator::Eq | Operator::Ne => {}
        _ if !ty.is_signed_integer() => return None,
        Operator::Cmp => return Some([-1, 0, 1]),
        _ if condition.0 == 0 => return None,
        _ => {}
    }
    Some([-1, 0, 1].map(|a| condition.holds(a, 0).into()))
}

fn join(mut first: Op, mut second: Op, stack: Slot) -> Option<Op> {
    let entry = *result_mut(&mut first).filter(|slot| **slot >= stack)?;
    if let Op::Move { d, a } = second
        && a == entry
    {
        *result_mut(&mut first)? = d;
        return Some(first);
    }
    match (first, second) {
        (Op::Move { a, .. }, _) => {
            *operands_mut(&mut second)
                .into_iter()
                .flatten()
                .find(|slot| **slot == entry)? = a;
            Some(second)
        }
        (Op::Const { bits, .. }, _) => {
            with_immediate(second, entry, i32::try_from(bits as i64).ok()?)
        }
        (
            _,
            Op::BranchImmediate {
                a: tested,
                b: bound,
                condition,
                target,
            },
        ) if tested == entry => {
            let on = |outcomes: Outcomes| {
                let taken =
                    outcomes.map(|outcome| u8::from(condition.holds(outcome.into(), bound.into())));
                Condition(taken[0] | taken[1] << 1 | taken[2] << 2)
            };
            match first {
                Op::Compare { a, b, outcomes, .. } => Some(Op::Branch {
                    a,
                    b,
                    condition: on(outcomes),
                    target,
                }),
                Op::CompareImmediate { a, b, outcomes, .. } => Some(Op::BranchImmediate {
                    a,
                    b,
                    condition: on(outcomes),
                    target,
                }),
                _ => None,
            }
        }
        _ => None,
    }
}

/// `op` with `value` in place of its second operand, if that is `entry`.
fn with_immediate(mut op: Op, entry: Slot, value: i32) -> Option<Op> {
    if operands_mut(&mut op)[1].as_deref() != Some(&entry) {
        return None;
    }
    let integer = |unused: u8| {
        NumberType::ALL
            .into_iter()
            .find(|ty| ty.bits() + u32::from(unused) == 64)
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
            ty: integer(unused)?,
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
