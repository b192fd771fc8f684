//! Conditional jumps, each made one with the test before it.

use super::block::Block;
use super::lookahead::{self, Branch};
use super::operands::{Operand, SlotOrConstant};
use crate::formats::wickit::vm::op::{Comparison, Constant, Op, OpId, Slot, Test};
use crate::formats::wickit::vm::outcomes::Outcomes;
use crate::formats::wickit::vm::value::Value;
use crate::vm::Relation;

impl Block<'_> {
    /// Moves past the conditional jump that uses the `Bool` of the current instruction, if any.
    pub(super) fn take_branch(&mut self) -> Option<Branch> {
        let branch = lookahead::branch_on_bool(self.program, self.pc)?;
        while self.pc < branch.next {
            self.take_action();
        }
        Some(branch)
    }

    /// Jumps to `target` if the test that `jump` makes of the top operand holds, or if it is
    /// `negated`, does not.
    pub(super) fn branch_on_top(&mut self, jump: fn(Test, OpId) -> Op, target: u32, negated: bool) {
        self.flush_below(1);
        let source = self.pop_slot();
        let plan = self.plan_branch(target, negated);
        self.branch(jump(plan.test(source), OpId::NONE), plan);
    }

    pub(super) fn branch_on_comparison(&mut self, outcomes: Outcomes, branch: Branch) {
        self.flush_below(2);
        let rhs = self.pop_slot_or_constant();
        let lhs = self.pop_slot();

        let plan = self.plan_branch(branch.target, branch.is_negated);
        let outcomes = if plan.when {
            outcomes
        } else {
            outcomes.negated()
        };
        if let Some(step) = self.loop_step(Comparison { outcomes, lhs, rhs }) {
            self.insert_jump(step, plan.landing);
        }

        let jump = match rhs {
            SlotOrConstant::Slot(rhs) => jump_with_slot(Comparison { outcomes, lhs, rhs }),
            SlotOrConstant::Constant(rhs) => jump_with_constant(Comparison { outcomes, lhs, rhs }),
        };
        self.branch(jump, plan);
    }

    pub(super) fn branch_on_sameness(&mut self, branch: Branch) {
        if self.top() == Operand::Constant(Value::NULL) {
            self.stack.pop();
            return self.branch_on_top(Op::JumpNull, branch.target, branch.is_negated);
        }

        self.flush_below(2);
        let other = self.pop_slot();
        let source = self.pop_slot();
        let plan = self.plan_branch(branch.target, branch.is_negated);
        self.branch(Op::JumpSame(plan.test(source), other, OpId::NONE), plan);
    }

    fn branch(&mut self, jump: Op, plan: Plan) {
        self.emit_jump(jump, plan.landing);
        self.continue_after_branch(plan.otherwise);
    }

    /// Chooses the side of a branch to jump to. The block goes on with the other.
    fn plan_branch(&self, target: u32, negated: bool) -> Plan {
        let taken = self.side(target, !negated);
        let not_taken = self.side(self.pc, negated);

        // The nearest side behind is the body of the innermost loop, and the jump should go there.
        // If both are ahead, the subtraction wraps, and the block goes on with the nearer one.
        let distance = |side: &Side| self.since_entry.furthest_pc.wrapping_sub(side.reaches);
        let mut sides = [taken, not_taken];
        sides.sort_by_key(distance);
        let [jumped_to, continued] = sides;

        // A jump pays no steps, so under a limit it must not leave any out.
        let landing = if self.is_metered() {
            jumped_to.start
        } else {
            jumped_to.reaches
        };
        Plan {
            when: jumped_to.answer,
            landing,
            otherwise: continued.start,
        }
    }

    fn side(&self, start: u32, answer: bool) -> Side {
        Side {
            answer,
            start,
            reaches: lookahead::skip_constant_code(self.program, start).pc,
        }
    }
}

/// A jump to `landing` if a condition has the answer `when`.
#[derive(Clone, Copy)]
struct Plan {
    when: bool,
    landing: u32,
    otherwise: u32,
}

impl Plan {
    fn test(self, source: Slot) -> Test {
        Test {
            source,
            when: self.when,
        }
    }
}

/// One of the two ways out of a conditional jump.
struct Side {
    /// What the condition is when the run goes this way.
    answer: bool,
    start: u32,
    /// The first instruction on this way that has any effect.
    reaches: u32,
}

fn jump_with_slot(comparison: Comparison<Slot>) -> Op {
    let jump = match comparison.outcomes.integer_relation() {
        Relation::Less => Op::JumpLess,
        Relation::LessOrEqual => Op::JumpLessOrEqual,
        Relation::Greater => Op::JumpGreater,
        Relation::GreaterOrEqual => Op::JumpGreaterOrEqual,
        Relation::Equal => Op::JumpEqual,
        Relation::NotEqual => Op::JumpNotEqual,
    };
    jump(comparison, OpId::NONE)
}

fn jump_with_constant(comparison: Comparison<Constant>) -> Op {
    let jump = match comparison.outcomes.integer_relation() {
        Relation::Less => Op::JumpLessConst,
        Relation::LessOrEqual => Op::JumpLessOrEqualConst,
        Relation::Greater => Op::JumpGreaterConst,
        Relation::GreaterOrEqual => Op::JumpGreaterOrEqualConst,
        Relation::Equal => Op::JumpEqualConst,
        Relation::NotEqual => Op::JumpNotEqualConst,
    };
    jump(comparison, OpId::NONE)
}
