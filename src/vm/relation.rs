//! The six ways to compare two integers.

use std::cmp::Ordering;

/// Its value has a bit for each [`Ordering`] under which it holds, so a test needs no branch.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Relation {
    Less = 0b001,
    Equal = 0b010,
    Greater = 0b100,
    LessOrEqual = 0b011,
    NotEqual = 0b101,
    GreaterOrEqual = 0b110,
}

impl Relation {
    /// Returns the relation that holds under just those orders, unless they are none or all.
    pub(crate) fn from_orders(holds: impl Fn(Ordering) -> bool) -> Option<Self> {
        match [Ordering::Less, Ordering::Equal, Ordering::Greater].map(holds) {
            [true, false, false] => Some(Relation::Less),
            [false, true, false] => Some(Relation::Equal),
            [false, false, true] => Some(Relation::Greater),
            [true, true, false] => Some(Relation::LessOrEqual),
            [true, false, true] => Some(Relation::NotEqual),
            [false, true, true] => Some(Relation::GreaterOrEqual),
            [false, false, false] | [true, true, true] => None,
        }
    }

    #[inline(always)]
    pub(crate) fn holds<T: Ord>(self, left: T, right: T) -> bool {
        let bit = left.cmp(&right) as i8 - Ordering::Less as i8;
        (self as u8 >> bit) & 1 == 1
    }

    /// The relation that holds exactly when this one does not.
    pub(crate) fn negated(self) -> Self {
        match self {
            Relation::Less => Relation::GreaterOrEqual,
            Relation::Equal => Relation::NotEqual,
            Relation::Greater => Relation::LessOrEqual,
            Relation::LessOrEqual => Relation::Greater,
            Relation::NotEqual => Relation::Equal,
            Relation::GreaterOrEqual => Relation::Less,
        }
    }

    /// The relation that says the same with its operands exchanged.
    pub(crate) fn mirrored(self) -> Self {
        match self {
            Relation::Less => Relation::Greater,
            Relation::Greater => Relation::Less,
            Relation::LessOrEqual => Relation::GreaterOrEqual,
            Relation::GreaterOrEqual => Relation::LessOrEqual,
            Relation::Equal | Relation::NotEqual => self,
        }
    }
}
