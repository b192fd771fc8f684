//! The user's breakpoints.

use crate::collections::HashSet;
use crate::debug_info::CodePlace;

pub(super) struct Breakpoint {
    /// From 1. A number is never used again.
    pub number: usize,
    /// A line of a macro, or a label that several functions have, is more than one.
    pub places: Vec<CodePlace>,
    pub once: bool,
    pub hits: usize,
}

#[derive(Default)]
pub(super) struct Breakpoints {
    list: Vec<Breakpoint>,
    /// The places of all of them: this is asked before every instruction.
    armed: HashSet<CodePlace>,
    last_number: usize,
}

impl Breakpoints {
    pub(super) fn list(&self) -> &[Breakpoint] {
        &self.list
    }

    pub(super) fn add(&mut self, places: Vec<CodePlace>, once: bool) -> usize {
        self.last_number += 1;
        self.armed.extend(&places);
        self.list.push(Breakpoint {
            number: self.last_number,
            places,
            once,
            hits: 0,
        });
        self.last_number
    }

    pub(super) fn remove(&mut self, unwanted: impl Fn(&Breakpoint) -> bool) {
        self.list.retain(|breakpoint| !unwanted(breakpoint));
        self.armed = self
            .list
            .iter()
            .flat_map(|breakpoint| &breakpoint.places)
            .copied()
            .collect();
    }

    /// Counts an arrival at `place`, and returns the number of the first breakpoint there.
    #[inline]
    pub(super) fn hit(&mut self, place: CodePlace) -> Option<usize> {
        if !self.armed.contains(&place) {
            return None;
        }
        let mut first = None;
        for breakpoint in self
            .list
            .iter_mut()
            .filter(|point| point.places.contains(&place))
        {
            breakpoint.hits += 1;
            first.get_or_insert(breakpoint.number);
        }
        self.remove(|breakpoint| breakpoint.once && breakpoint.hits > 0);
        first
    }
}
