//! Choosing the operations for operators.

use super::block::Block;
use super::operands::{Operand, SlotOrConstant};
use crate::formats::wickit::isa::Opcode;
use crate::formats::wickit::vm::numbers::{self, Number};
use crate::formats::wickit::vm::op::{Binary, Comparison, Constant, Op, Slot};
use crate::formats::wickit::vm::outcomes::Outcomes;
use crate::formats::wickit::vm::value::Value;

/// The two operations for one arithmetic operator.
struct Forms {
    with_slot: fn(Binary<Slot>) -> Op,
    with_constant: fn(Binary<Constant>) -> Op,
}

impl Forms {
    fn of(operator: Opcode, rhs: Operand) -> Forms {
        let forms = |with_slot, with_constant| Forms {
            with_slot,
            with_constant,
        };
        match operator.without_assignment() {
            Opcode::Add | Opcode::Inc => forms(Op::Add, Op::AddConst),
            Opcode::Sub | Opcode::Dec => forms(Op::Sub, Op::SubConst),
            Opcode::Mul => forms(Op::Mul, Op::MulConst),
            Opcode::Div if is_power_of_two(rhs) => forms(Op::Div, Op::DivByPowerOfTwo),
            Opcode::Mod if is_power_of_two(rhs) => forms(Op::Mod, Op::ModByPowerOfTwo),
            Opcode::Div => forms(Op::Div, Op::DivConst),
            Opcode::Mod => forms(Op::Mod, Op::ModConst),
            Opcode::And => forms(Op::And, Op::AndConst),
            Opcode::Or => forms(Op::Or, Op::OrConst),
            Opcode::Xor => forms(Op::Xor, Op::XorConst),
            Opcode::Shl => forms(Op::Shl, Op::ShlConst),
            Opcode::Shr => forms(Op::Shr, Op::ShrConst),
            _ => unreachable!("`{}` is no arithmetic", operator.mnemonic()),
        }
    }
}

fn is_power_of_two(operand: Operand) -> bool {
    let Operand::Constant(value) = operand else {
        return false;
    };
    let magnitude = value.integer().and_then(|n| u64::try_from(n).ok());
    magnitude.is_some_and(u64::is_power_of_two)
}

/// Whether it is a constant number other than NaN. The bits of the sum of two NaNs depend on their
/// order.
fn is_ordinary_number(operand: Operand) -> bool {
    let Operand::Constant(value) = operand else {
        return false;
    };
    Number::of(value).is_some_and(|number| numbers::order(number, number).is_some())
}

impl Block<'_> {
    pub(super) fn unary(&mut self, operator: Opcode) {
        if matches!(operator, Opcode::Inc | Opcode::Dec) {
            self.push_constant(Value::int(1));
            return self.arithmetic(operator);
        }
        if operator == Opcode::LNot
            && let Some(branch) = self.take_branch()
        {
            return self.branch_on_top(Op::JumpBool, branch.target, !branch.is_negated);
        }

        let source = self.pop_slot();
        self.push_result(|dest| Op::Unary {
            dest,
            source,
            operator,
        });
    }

    pub(super) fn binary(&mut self, operator: Opcode) {
        match Outcomes::of(operator) {
            Some(outcomes) => self.compare(outcomes),
            None if operator == Opcode::Index => self.element(),
            None => self.arithmetic(operator),
        }
    }

    fn arithmetic(&mut self, operator: Opcode) {
        let commutes = matches!(
            operator,
            Opcode::Add | Opcode::Mul | Opcode::And | Opcode::Or | Opcode::Xor
        );
        let is_swapped = commutes && self.move_number_to_right();

        // A string can be joined to a number, but not a number to a string.
        let may_allocate = !is_swapped && self.is_flushed_below(2);

        let forms = Forms::of(operator, self.top());
        let rhs = self.pop_slot_or_constant();
        let lhs = self.pop_slot();
        self.push_result(|dest| match rhs {
            SlotOrConstant::Slot(rhs) => (forms.with_slot)(Binary {
                dest,
                lhs,
                rhs,
                operator,
                may_allocate,
            }),
            SlotOrConstant::Constant(rhs) => (forms.with_constant)(Binary {
                dest,
                lhs,
                rhs,
                operator,
                may_allocate,
            }),
        });
    }

    /// Swaps the top two operands if the left is a constant number, since only a right one needs
    /// no slot. Returns whether it did.
    fn move_number_to_right(&mut self) -> bool {
        let [.., lhs, rhs] = &mut self.stack[..] else {
            return false;
        };

        // Two constants, or a constant and a static property, need a slot either way.
        let swaps = is_ordinary_number(*lhs) && matches!(rhs, Operand::Slot(_));
        if swaps {
            std::mem::swap(lhs, rhs);
        }
        swaps
    }

    fn compare(&mut self, mut outcomes: Outcomes) {
        // A number can be asked whether it equals `null`, but not the other way round.
        if !outcomes.is_equality() && self.move_number_to_right() {
            outcomes = outcomes.mirrored();
        }
        if let Some(branch) = self.take_branch() {
            return self.branch_on_comparison(outcomes, branch);
        }

        let rhs = self.pop_slot_or_constant();
        let lhs = self.pop_slot();
        self.push_result(|dest| match rhs {
            SlotOrConstant::Slot(rhs) => Op::Compare {
                dest,
                comparison: Comparison { outcomes, lhs, rhs },
            },
            SlotOrConstant::Constant(rhs) => Op::CompareConst {
                dest,
                comparison: Comparison { outcomes, lhs, rhs },
            },
        });
    }

    pub(super) fn same(&mut self, negated: bool) {
        if let Some(mut branch) = self.take_branch() {
            branch.is_negated ^= negated;
            return self.branch_on_sameness(branch);
        }

        let rhs = self.pop_slot();
        let lhs = self.pop_slot();
        self.push_result(|dest| Op::Same {
            dest,
            lhs,
            rhs,
            negated,
        });
    }

    fn element(&mut self) {
        let index = self.pop_slot_or_constant();
        let owner = self.pop_owner();
        self.push_result(|dest| match index {
            SlotOrConstant::Slot(index) => Op::Element { dest, owner, index },
            SlotOrConstant::Constant(index) => Op::ElementConst { dest, owner, index },
        });
    }
}
