//! Choosing the operations that leave a block. Their targets are still the numbers of blocks.

use super::blocks::BlockId;
use super::node::{Operand, Targets};
use super::select::Selector;
use crate::formats::aplang::vm::op::{Branch, ConstBranch, ConstCount, Count, Op, OpId, Slot};
use crate::formats::aplang::vm::order::{Order, Outcomes};
use crate::vm::{NumberType, Relation};

impl Selector<'_, '_> {
    pub(super) fn jump(&mut self, target: BlockId) {
        if !self.comes_next(target) {
            self.emit(Op::Jump(OpId(target.0)));
        }
    }

    pub(super) fn branch(
        &mut self,
        ty: NumberType,
        outcomes: Outcomes,
        targets: Targets,
        a: Operand,
        b: Operand,
    ) {
        // Constants are quickest on the right.
        if let (Operand::Const(_), Operand::Slot(_)) = (a, b) {
            return self.branch(ty, outcomes.mirrored(), targets, b, a);
        }
        let (outcomes, targets) = if self.is_better_negated(targets) {
            (outcomes.negated(), targets.swapped())
        } else {
            (outcomes, targets)
        };

        let a = self.first_slot(a);
        let to = OpId(targets.if_true.0);
        if ty.is_float() {
            self.branch_on_floats(ty, outcomes.accepted_bits(), a, b, to);
        } else if let Some(relation) = outcomes.integer_relation() {
            self.branch_on_integers(ty, relation, a, b, to);
        } else if outcomes.accepts(Order::Equal) {
            // It accepts every order of two integers.
            return self.jump(targets.if_true);
        }
        self.jump(targets.if_false);
    }

    pub(super) fn branch_on_bits(&mut self, value: u64, targets: Targets, a: Operand) {
        let a = self.first_slot(a);
        let jump_to = |target: BlockId| ConstBranch {
            a,
            to: OpId(target.0),
            value,
        };
        if self.is_better_negated(targets) {
            self.emit(Op::JumpNoBits(jump_to(targets.if_false)));
            self.jump(targets.if_true);
        } else {
            self.emit(Op::JumpAnyBits(jump_to(targets.if_true)));
            self.jump(targets.if_false);
        }
    }

    fn comes_next(&self, target: BlockId) -> bool {
        target.0 == self.block.0 + 1
    }

    /// Whether the conditional jump should take the false way. The other way costs a second jump
    /// unless its block comes next, and a way that goes back is likely to be the body of a loop.
    fn is_better_negated(&self, targets: Targets) -> bool {
        self.comes_next(targets.if_true) || targets.if_false <= self.block
    }

    fn branch_on_floats(&mut self, ty: NumberType, orders: u8, a: Slot, b: Operand, to: OpId) {
        if let (NumberType::F64, Operand::Const(value)) = (ty, b) {
            return self.emit(Op::JumpConstF64(orders, ConstBranch { a, to, value }));
        }

        let b = self.second_slot(b);
        self.emit(match ty {
            NumberType::F64 => Op::JumpF64(orders, Branch { a, b, to }),
            _ => Op::JumpF32(orders, Branch { a, b, to }),
        });
    }

    fn branch_on_integers(
        &mut self,
        ty: NumberType,
        relation: Relation,
        a: Slot,
        b: Operand,
        to: OpId,
    ) {
        if let Operand::Const(value) = b
            && let Some(op) = const_branch(ty, relation, ConstBranch { a, to, value })
        {
            return self.emit_branch(op);
        }

        let b = self.second_slot(b);
        let forwards = Branch { a, b, to };
        let backwards = Branch { a: b, b: a, to };
        let is_signed = ty.is_signed_integer();
        self.emit_branch(match relation {
            Relation::Equal => Op::JumpEqual(forwards),
            Relation::NotEqual => Op::JumpNotEqual(forwards),
            Relation::Less if is_signed => Op::JumpLess(forwards),
            Relation::Greater if is_signed => Op::JumpLess(backwards),
            Relation::GreaterOrEqual if is_signed => Op::JumpNotLess(forwards),
            Relation::LessOrEqual if is_signed => Op::JumpNotLess(backwards),
            Relation::Less => Op::JumpUnsignedLess(forwards),
            Relation::Greater => Op::JumpUnsignedLess(backwards),
            Relation::GreaterOrEqual => Op::JumpUnsignedNotLess(forwards),
            Relation::LessOrEqual => Op::JumpUnsignedNotLess(backwards),
        });
    }

    /// Emits a branch, as part of the last operation if that steps the counter which it tests.
    fn emit_branch(&mut self, branch: Op) {
        if let Some(last) = self.last_op()
            && let Some(joined) = counting_branch(*last, branch)
        {
            *last = joined;
        } else {
            self.emit(branch);
        }
    }
}

/// The operation that compares an integer with a constant, if there is one.
fn const_branch(ty: NumberType, relation: Relation, branch: ConstBranch) -> Option<Op> {
    // Being at most a number is being less than the next.
    let with_next_value = || {
        let value = (branch.value as i64).checked_add(1)? as u64;
        Some(ConstBranch { value, ..branch })
    };

    match relation {
        Relation::Equal => Some(Op::JumpEqualConst(branch)),
        Relation::NotEqual => Some(Op::JumpNotEqualConst(branch)),
        _ if !ty.is_signed_integer() => None,
        Relation::Less => Some(Op::JumpLessConst(branch)),
        Relation::GreaterOrEqual => Some(Op::JumpNotLessConst(branch)),
        Relation::LessOrEqual => with_next_value().map(Op::JumpLessConst),
        Relation::Greater => with_next_value().map(Op::JumpNotLessConst),
    }
}

/// Joins an operation that adds a constant to a slot with a branch on the order of that slot.
fn counting_branch(addition: Op, branch: Op) -> Option<Op> {
    let (Op::AddConst32(sum) | Op::AddConst64(sum)) = addition else {
        return None;
    };
    let is_wide = matches!(addition, Op::AddConst64(_));
    let step = i32::try_from(sum.value as i64).ok()?;
    let counter = sum.d;
    if sum.a != counter {
        return None;
    }

    let up_to = |bound, to| Count {
        counter,
        bound,
        step,
        to,
    };
    let with_const = |jump: ConstBranch| {
        let bound = i32::try_from(jump.value as i64).ok()?;
        (jump.a == counter).then_some(ConstCount {
            counter,
            bound,
            step,
            to: jump.to,
        })
    };

    Some(match branch {
        Op::JumpLess(Branch { a, b, to }) if a == counter && is_wide => {
            Op::CountLess64(up_to(b, to))
        }
        Op::JumpLess(Branch { a, b, to }) if a == counter => Op::CountLess32(up_to(b, to)),
        Op::JumpNotLess(Branch { a, b, to }) if b == counter && is_wide => {
            Op::CountNotGreater64(up_to(a, to))
        }
        Op::JumpNotLess(Branch { a, b, to }) if b == counter => Op::CountNotGreater32(up_to(a, to)),
        Op::JumpLessConst(jump) if is_wide => Op::CountLessConst64(with_const(jump)?),
        Op::JumpLessConst(jump) => Op::CountLessConst32(with_const(jump)?),
        Op::JumpNotLessConst(jump) if is_wide => Op::CountNotLessConst64(with_const(jump)?),
        Op::JumpNotLessConst(jump) => Op::CountNotLessConst32(with_const(jump)?),
        _ => return None,
    })
}
