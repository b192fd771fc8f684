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
