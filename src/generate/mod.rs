//! What the formats' generators of random programs share.

mod writer;

use fastrand::Rng;

pub(crate) use writer::{CodeWriter, emit};

/// A random program as source text.
pub(crate) struct Generated {
    /// Top-level pieces, each ending in a line feed, without the `.target` line. Cutting the list
    /// into runs and linking those files in order gives a program that behaves the same.
    pub items: Vec<String>,
}

/// Random choices.
pub(crate) trait Choose {
    /// Returns one of `choices`, which must not be empty.
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T;

    /// Returns true once in `chances` times.
    fn one_in(&mut self, chances: u32) -> bool;
}

impl Choose for Rng {
    fn pick<T: Clone>(&mut self, choices: &[T]) -> T {
        choices[self.usize(..choices.len())].clone()
    }

    fn one_in(&mut self, chances: u32) -> bool {
        self.u32(..chances) == 0
    }
}
