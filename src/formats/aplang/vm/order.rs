//! Comparisons as tables, in which form they can be composed, negated and turned into branches.

use std::cmp::Ordering;

use crate::formats::aplang::isa::{Condition, Operator};
use crate::vm::{NumberType, Relation};

/// How one number stands to another. Bit 0 says that it is at most, and bit 1 at least, the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Order {
    /// One of them is NaN.
    Unordered,
    Less,
    Greater,
    Equal,
}

impl Order {
    pub(super) const ALL: [Order; 4] =
        [Order::Unordered, Order::Less, Order::Greater, Order::Equal];

    /// The number of the order of `a` and `b`, which takes no branch to find.
    #[inline(always)]
    pub(super) fn number<T: PartialOrd>(a: T, b: T) -> usize {
        usize::from(a <= b) | usize::from(a >= b) << 1
    }
}

/// The result of a comparison for each [`Order`] of its operands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Outcomes(pub [i8; 4]);

impl Outcomes {
    /// The outcomes of an operator, if it compares.
    pub(super) fn of_operator(operator: Operator) -> Option<Outcomes> {
        if operator == Operator::Cmp {
            return Some(Outcomes([1, -1, 1, 0]));
        }
        let condition = Condition::of(operator);
        (condition.0 != 0).then(|| Outcomes::of_condition(condition))
    }

    /// The outcomes that are 1 where `condition` holds, and 0 elsewhere.
    pub(super) fn of_condition(condition: Condition) -> Outcomes {
        Outcomes(Order::ALL.map(|order| match order {
            Order::Unordered => 0,
            Order::Less => condition.holds(-1, 0).into(),
            Order::Greater => condition.holds(1, 0).into(),
            Order::Equal => condition.holds(0, 0).into(),
        }))
    }

    /// The outcomes for the same operands the other way round.
    pub(super) fn mirrored(mut self) -> Outcomes {
        self.0.swap(Order::Less as usize, Order::Greater as usize);
        self
    }

    /// The outcomes that are 1 where these are 0, and 0 elsewhere.
    pub(super) fn negated(self) -> Outcomes {
        Outcomes(self.0.map(|outcome| (outcome == 0).into()))
    }

    /// Whether the outcome for `order` is true, which is anything but 0.
    pub(super) fn accepts(self, order: Order) -> bool {
        self.0[order as usize] != 0
    }

    /// What a branch on these asks of two integers. There is none if it always goes one way.
    pub(super) fn integer_relation(self) -> Option<Relation> {
        Relation::from_orders(|order| match order {
            Ordering::Less => self.accepts(Order::Less),
            Ordering::Equal => self.accepts(Order::Equal),
            Ordering::Greater => self.accepts(Order::Greater),
        })
    }

    /// A bit for each order that is accepted.
    pub(super) fn accepted_bits(self) -> u8 {
        let accepted = Order::ALL.into_iter().filter(|&order| self.accepts(order));
        accepted.map(|order| 1 << order as u8).sum()
    }

    #[inline(always)]
    pub(super) fn pick<T: PartialOrd>(&self, a: T, b: T) -> u64 {
        self.0[Order::number(a, b)] as u64
    }

    /// Picks the outcome for two values of any type.
    pub(super) fn pick_as(&self, ty: NumberType, a: u64, b: u64) -> u64 {
        if ty.is_float() {
            self.pick(ty.float(a), ty.float(b))
        } else if ty.is_signed_integer() {
            self.pick(a as i64, b as i64)
        } else {
            // Extending the sign does not change the unsigned order.
            self.pick(a, b)
        }
    }
}
