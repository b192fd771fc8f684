//! Comparison operators as sets of orders, which can be negated and mirrored even with NaN.

use std::cmp::Ordering;

use crate::formats::wickit::isa::Opcode;
use crate::vm::Relation;

/// The orders of two values for which a comparison holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Outcomes(u8);

impl Outcomes {
    const LESS: u8 = 1;
    const EQUAL: u8 = 2;
    const GREATER: u8 = 4;
    const UNORDERED: u8 = 8;

    /// Returns `None` for an operator that is no comparison.
    pub(super) fn of(operator: Opcode) -> Option<Outcomes> {
        Some(match operator {
            Opcode::Lst => Outcomes(Self::LESS),
            Opcode::Lte => Outcomes(Self::LESS | Self::EQUAL),
            Opcode::Grt => Outcomes(Self::GREATER),
            Opcode::Gte => Outcomes(Self::GREATER | Self::EQUAL),
            Opcode::Equ => Outcomes(Self::EQUAL),
            Opcode::Neq => Outcomes(Self::EQUAL).negated(),
            _ => return None,
        })
    }

    #[inline(always)]
    pub(super) fn negated(self) -> Outcomes {
        Outcomes(self.0 ^ (Self::LESS | Self::EQUAL | Self::GREATER | Self::UNORDERED))
    }

    /// The same comparison, with its operands swapped. It must not be a test for equality.
    pub(super) fn mirrored(self) -> Outcomes {
        Outcomes(self.0 ^ (Self::LESS | Self::GREATER))
    }

    /// Whether it is `==` or `!=`, which take more types than the others do.
    #[inline(always)]
    pub(super) fn is_equality(self) -> bool {
        self.contains(Some(Ordering::Less)) == self.contains(Some(Ordering::Greater))
    }

    #[inline(always)]
    pub(super) fn contains(self, order: Option<Ordering>) -> bool {
        let outcome = match order {
            Some(Ordering::Less) => Self::LESS,
            Some(Ordering::Equal) => Self::EQUAL,
            Some(Ordering::Greater) => Self::GREATER,
            None => Self::UNORDERED,
        };
        self.0 & outcome != 0
    }

    #[inline(always)]
    pub(super) fn holds_for(self, lhs: i64, rhs: i64) -> bool {
        // This is the number of the bit for less, equal or greater, found without a branch.
        let outcome = u32::from(lhs >= rhs) + u32::from(lhs > rhs);
        (u32::from(self.0) >> outcome) & 1 != 0
    }

    /// What it comes to for integers, which are never unordered.
    pub(super) fn integer_relation(self) -> Relation {
        let relation = Relation::from_orders(|order| self.contains(Some(order)));
        relation.expect("every comparison operator depends on the order")
    }
}
