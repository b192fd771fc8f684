//! What the formats' generators of random programs share.

pub(crate) mod edges;
#[cfg(test)]
mod edit;
mod writer;

use fastrand::Rng;

#[cfg(test)]
pub(crate) use edit::{NeutralEdit, NeutralEdits};
pub(crate) use writer::{CodeWriter, emit};

/// A program has one boundary case for about this many statements, up to the most.
const STATEMENTS_PER_BOUNDARY_CASE: usize = 8;
const MAX_BOUNDARY_CASES: usize = 40;

/// What kind of program to generate.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// About how many statements it has.
    pub size: usize,
    /// Which of the format's trap cases it ends in, if any. The numbers wrap around, so a run of
    /// consecutive ones reaches every case.
    pub trap: Option<u64>,
}

impl Request {
    /// Returns the boundary cases that the program gets. They are taken from `kinds` in turn, so
    /// that none comes twice before each has come once.
    pub(crate) fn boundary_cases<T: Copy>(self, rng: &mut Rng, kinds: &[T]) -> Vec<T> {
        let count = (self.size / STATEMENTS_PER_BOUNDARY_CASE).min(MAX_BOUNDARY_CASES);
        let first = rng.usize(..kinds.len());
        let in_turn = kinds.iter().copied().cycle();
        in_turn.skip(first).take(count).collect()
    }

    /// Returns the one of `cases` that the program ends in, if it is to trap.
    pub(crate) fn trap_case(self, cases: &[TrapCase]) -> Option<TrapCase> {
        let index = self.trap? % cases.len() as u64;
        Some(cases[index as usize])
    }
}

/// Code that verifies and then traps. Where it can, it goes only one step too far, and a VM that
/// lacks the check runs on to the program's normal end.
#[derive(Clone, Copy)]
pub(crate) struct TrapCase {
    pub code: &'static [&'static str],
    /// A top-level item that the code needs.
    pub definition: Option<&'static str>,
}

impl TrapCase {
    pub(crate) const fn new(code: &'static [&'static str]) -> Self {
        TrapCase {
            code,
            definition: None,
        }
    }

    pub(crate) const fn with(mut self, definition: &'static str) -> Self {
        self.definition = Some(definition);
        self
    }
}

/// A random program as source text.
pub(crate) struct Generated {
    /// Top-level pieces, each ending in a line feed, without the `.target` line. Cutting the list
    /// into runs and linking those files in order gives a program that behaves the same.
    pub items: Vec<String>,
}

impl Generated {
    /// Makes a program of `items`, followed by what its trap case needs.
    pub(crate) fn new(mut items: Vec<String>, trap: Option<TrapCase>) -> Self {
        if let Some(definition) = trap.and_then(|case| case.definition) {
            items.push(definition.to_owned());
        }
        Generated { items }
    }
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
