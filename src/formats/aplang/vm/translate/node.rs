//! The form that code has between instructions and operations.

use super::blocks::BlockId;
use crate::formats::aplang::host::Native;
use crate::formats::aplang::isa::Operator;
use crate::formats::aplang::module::{ClassId, MemberId, RefId};
use crate::formats::aplang::vm::load::InstructionId;
use crate::formats::aplang::vm::math::{self, Unary};
use crate::formats::aplang::vm::op::Slot;
use crate::formats::aplang::vm::order::Outcomes;
use crate::vm::NumberType;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operand {
    Slot(Slot),
    Const(u64),
}

impl Operand {
    pub(super) const ZERO: Operand = Operand::Const(0);
    /// What stands for an operand that a node does not have. It reads no slot.
    pub(super) const UNUSED: Operand = Operand::ZERO;
}

/// The two ways out of a branch.
#[derive(Clone, Copy)]
pub(super) struct Targets {
    pub if_true: BlockId,
    pub if_false: BlockId,
}

impl Targets {
    pub(super) fn swapped(self) -> Self {
        Targets {
            if_true: self.if_false,
            if_false: self.if_true,
        }
    }
}

/// What a node does with its operands `a` and `b`.
#[derive(Clone, Copy)]
pub(super) enum Work {
    Move,
    Unary(Unary),
    /// Any operator that is no comparison.
    Math(Operator, NumberType),
    Compare(NumberType, Outcomes),
    GetGlobal(MemberId),
    PutGlobal(MemberId),
    GetField(RefId),
    /// Stores `b` in the object `a`.
    PutField(RefId),
    Check(RefId),
    Cast(RefId),
    /// The slots below `top` are in use, which the collector must see.
    New {
        class: ClassId,
        top: Slot,
    },
    /// The operands are its arguments, which the instruction has on the stack from `arguments` on.
    CallHost {
        native: Native,
        method: RefId,
        arguments: Slot,
    },
    /// `a` is the first argument, and the others lie above `arguments` and below `top`.
    Call {
        method: RefId,
        arguments: Slot,
        top: Slot,
    },
    /// Pays for steps. If there are too few, the plain interpreter needs the slots below `top`.
    Fuel {
        steps: u32,
        top: Slot,
    },

    // Each block ends with one of these.
    Jump(BlockId),
    /// Any outcome but 0 is true.
    Branch(NumberType, Outcomes, Targets),
    /// It is true if `a` has any of these bits.
    BranchOnBits(u64, Targets),
    Return,
    ReturnNothing,
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    pub work: Work,
    pub a: Operand,
    pub b: Operand,
    pub result: Option<Slot>,
    /// Whether the result may be an object.
    pub gives_object: bool,
    /// The instruction that it traps at.
    pub origin: InstructionId,
    /// Which of the steps that the last [`Work::Fuel`] pays for is that instruction's, from 1 on.
    pub step: u32,
}

impl Work {
    /// Computes the result, if that depends on the operands alone and there is no trap.
    pub(super) fn evaluate(self, a: u64, b: u64) -> Option<u64> {
        match self {
            Work::Move => Some(a),
            Work::Unary(unary) => Some(unary.apply(a)),
            Work::Math(operator, ty) => math::apply(operator, ty, a, b).ok(),
            Work::Compare(ty, outcomes) | Work::Branch(ty, outcomes, _) => {
                Some(outcomes.pick_as(ty, a, b))
            }
            _ => None,
        }
    }

    /// If it may collect garbage, the end of the slots that are roots besides its own operands.
    pub(super) fn roots_end(self) -> Option<Slot> {
        match self {
            Work::CallHost {
                native: Native::Length | Native::ByteAt | Native::Same,
                ..
            } => None,
            Work::CallHost { arguments, .. } | Work::Call { arguments, .. } => Some(arguments),
            Work::New { top, .. } => Some(top),
            _ => None,
        }
    }
}

impl Node {
    pub(super) fn reads(&self, slot: Slot) -> bool {
        [self.a, self.b].contains(&Operand::Slot(slot))
    }

    /// Whether it does nothing but set its result, and cannot trap.
    pub(super) fn is_pure(&self) -> bool {
        use Operator::{Div, Pow, Rem, WholeDiv};
        match self.work {
            Work::Math(Div | WholeDiv | Rem | Pow, ty) if !ty.is_float() => {
                matches!(self.b, Operand::Const(value) if value as i64 > 0)
            }
            Work::Move | Work::Unary(_) | Work::Math(..) | Work::Compare(..) => true,
            Work::GetGlobal(_) | Work::Check(_) => true,
            _ => false,
        }
    }

    /// The node with `operand` wherever it reads `slot`.
    pub(super) fn replacing(mut self, slot: Slot, operand: Operand) -> Node {
        for own in [&mut self.a, &mut self.b] {
            if *own == Operand::Slot(slot) {
                *own = operand;
            }
        }
        self
    }

    /// The result, if it can be computed before the run.
    pub(super) fn constant_result(&self) -> Option<u64> {
        match (self.a, self.b) {
            (Operand::Const(a), Operand::Const(b)) => self.work.evaluate(a, b),
            _ => None,
        }
    }
}
