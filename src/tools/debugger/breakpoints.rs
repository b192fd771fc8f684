//! The user's breakpoints.

use crate::collections::HashSet;
use crate::debug_info::CodePlace;
use crate::tools::watch::SourceLine;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lifetime {
    UntilDeleted,
    OneHit,
}

#[derive(Clone)]
pub(super) struct Breakpoint {
    /// The number by which the user names it, counting from 1. A number is never used again.
    pub number: usize,
    /// Where it stops. A line of a macro, or a label that several functions have, gives several.
    pub places: Vec<CodePlace>,
    /// The line that the user named, which tells the use of a macro from a line of its body.
    pub line: Option<SourceLine>,
    pub lifetime: Lifetime,
    pub hits: usize,
}

#[derive(Default)]
pub(super) struct Breakpoints {
    list: Vec<Breakpoint>,
    /// The places of all of them, as a set because it is asked before every instruction.
    armed: HashSet<CodePlace>,
    last_number: usize,
}

impl Breakpoints {
    pub(super) fn list(&self) -> &[Breakpoint] {
        &self.list
    }

    pub(super) fn exists(&self, number: usize) -> bool {
        self.list.iter().any(|known| known.number == number)
    }

    /// Adds a breakpoint, and returns its number.
    pub(super) fn add(
        &mut self,
        places: Vec<CodePlace>,
        line: Option<SourceLine>,
        lifetime: Lifetime,
    ) -> usize {
        self.last_number += 1;
        self.armed.extend(&places);
        self.list.push(Breakpoint {
            number: self.last_number,
            places,
            line,
            lifetime,
            hits: 0,
        });
        self.last_number
    }

    pub(super) fn remove(&mut self, is_unwanted: impl Fn(&Breakpoint) -> bool) {
        self.list.retain(|breakpoint| !is_unwanted(breakpoint));

        // Another breakpoint may share a place with a removed one, so the set is made anew.
        self.armed.clear();
        for breakpoint in &self.list {
            self.armed.extend(&breakpoint.places);
        }
    }

    /// Counts an arrival at `place`, and returns the first breakpoint there.
    #[inline]
    pub(super) fn hit(&mut self, place: CodePlace) -> Option<Breakpoint> {
        if !self.armed.contains(&place) {
            return None;
        }

        let mut first = None;
        for breakpoint in &mut self.list {
            if breakpoint.places.contains(&place) {
                breakpoint.hits += 1;
                first.get_or_insert_with(|| breakpoint.clone());
            }
        }
        self.remove(|breakpoint| breakpoint.lifetime == Lifetime::OneHit && breakpoint.hits > 0);
        first
    }
}
