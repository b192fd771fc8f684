//! What a type test knows or assumes about values and declared types.
//!
//! Data can be cyclic, so a value is assumed to satisfy a type from the moment that this check
//! begins. A check that fails in spite of all that is assumed has failed for good, and is never
//! repeated. One that passes is repeated only if something that it relied on fails. So a union
//! whose alternatives have a part in common goes through that part once.

use super::generics::{KEPT_CAPACITY, TypeArguments};
use super::value::Value;
use crate::collections::IndexMap;
use crate::formats::wickit::module::DeclId;

/// This many uses take no more memory than one assumption.
const USES_PER_ENTRY: usize = 4;

/// That a value satisfies a declared type or `Array`, with certain type arguments.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Assumption {
    pub value: Value,
    /// This is `None` for `Array`.
    pub declaration: Option<DeclId>,
    pub arguments: TypeArguments,
}

struct Record {
    /// It holds while it is being checked too. This is `None` if a check is still to be made.
    holds: Option<bool>,
    /// The start of the list of its uses, in [`Assumptions::uses`].
    last_use: Option<usize>,
}

/// That the check of one assumption has relied on another.
#[derive(Clone, Copy)]
struct Use {
    /// The number of the one that relied.
    user: usize,
    /// The use of the same assumption before this one.
    previous: Option<usize>,
}

/// The assumptions of one test. They are numbered by their place in the table.
#[derive(Default)]
pub(super) struct Assumptions {
    table: IndexMap<Assumption, Record>,
    uses: Vec<Use>,
    /// Those that are being checked, innermost last.
    open: Vec<usize>,
}

impl Assumptions {
    /// Returns whether `assumption` holds, if that is known or assumed. If not, it is assumed from
    /// here on, and the caller must check it and then call [`Self::confirm`] or [`Self::refute`].
    pub(super) fn look_up_or_open(&mut self, assumption: Assumption) -> Option<bool> {
        let entry = self.table.entry(assumption);
        let number = entry.index();
        let record = entry.or_insert(Record {
            holds: None,
            last_use: None,
        });

        let known = record.holds;
        match known {
            None => {
                record.holds = Some(true);
                self.open.push(number);
            }
            Some(true) => self.note_use(number),
            Some(false) => {}
        }
        known
    }

    /// Ends the innermost check, which has passed.
    pub(super) fn confirm(&mut self) {
        let number = self.close();
        self.note_use(number);
    }

    /// Ends the innermost check, which has failed, and withdraws all that relied on it. Those
    /// checks began after it did, so none of them is open.
    pub(super) fn refute(&mut self) {
        let refuted = self.close();
        self.table[refuted].holds = Some(false);

        let mut unvisited = Vec::new();
        let mut next = self.table[refuted].last_use.take();
        while let Some(index) = next.or_else(|| unvisited.pop()) {
            let Use { user, previous } = self.uses[index];
            next = previous;

            let record = &mut self.table[user];
            if record.holds == Some(true) {
                record.holds = None;
                if let Some(last_use) = record.last_use.take() {
                    unvisited.push(last_use);
                }
            }
        }
    }

    fn close(&mut self) -> usize {
        self.open.pop().expect("only an open check is ended")
    }

    /// Notes that the innermost open check relies on assumption `used`.
    fn note_use(&mut self, used: usize) {
        let Some(&user) = self.open.last() else {
            return;
        };
        let previous = self.table[used].last_use.replace(self.uses.len());
        self.uses.push(Use { user, previous });
    }

    /// How many entries its tables hold, for the memory limit.
    pub(super) fn entry_count(&self) -> usize {
        self.table.len() + self.uses.len() / USES_PER_ENTRY
    }

    pub(super) fn end_test(&mut self) {
        self.table.clear();
        self.table.shrink_to(KEPT_CAPACITY);
        self.uses.clear();
        self.uses.shrink_to(KEPT_CAPACITY);
        self.open.shrink_to(KEPT_CAPACITY);
    }
}
