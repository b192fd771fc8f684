//! Naming and listing values for the tracer and the debugger.

use crate::collections::HashSet;
use crate::debug_info::LocalName;
use crate::source::Ident;

/// How many elements or fields of one object are shown.
pub(crate) const SHOWN_ENTRIES: usize = 32;

/// A named value, as text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Variable {
    /// The name that source gave it, or else one such as `r3`, `local1` or `stack0` (the bottom).
    pub name: String,
    /// The value on one short line, with the program's text escaped. A heap object is `@N`, perhaps
    /// followed by a word on what it is.
    pub value: String,
}

impl Variable {
    pub(crate) fn new(name: impl ToString, value: impl ToString) -> Self {
        Variable {
            name: name.to_string(),
            value: value.to_string(),
        }
    }
}

/// The names of one group of a frame's slots, such as its arguments or its operand stack.
pub(crate) struct SlotNames<'a> {
    stem: &'static str,
    /// The name that source gave to each slot. The list ends at the last slot that has one.
    from_source: Vec<Option<&'a Ident>>,
}

impl<'a> SlotNames<'a> {
    /// Names slots by `stem` and their number, as in `stack0`.
    pub(crate) fn numbered(stem: &'static str) -> Self {
        SlotNames {
            stem,
            from_source: Vec::new(),
        }
    }

    /// Like [`SlotNames::numbered`], but those of the first `count` slots that are in `locals` go
    /// by their names. A name that was given twice belongs to the later slot.
    pub(crate) fn from_source(
        stem: &'static str,
        count: usize,
        locals: impl IntoIterator<Item = &'a LocalName, IntoIter: DoubleEndedIterator>,
    ) -> Self {
        let mut from_source = Vec::new();
        let mut taken = HashSet::default();
        for local in locals.into_iter().rev() {
            let slot = local.index as usize;
            if slot >= count || !taken.insert(&local.name) {
                continue;
            }

            if from_source.len() <= slot {
                from_source.resize(slot + 1, None);
            }
            from_source[slot].get_or_insert(&local.name);
        }
        SlotNames { stem, from_source }
    }

    /// The name that source gave to `slot`, if it gave one.
    pub(crate) fn source_name(&self, slot: usize) -> Option<&'a Ident> {
        *self.from_source.get(slot)?
    }

    pub(crate) fn variable(&self, slot: usize, value: impl ToString) -> Variable {
        match self.source_name(slot) {
            Some(name) => Variable::new(name, value),
            None => Variable::new(format!("{}{slot}", self.stem), value),
        }
    }

    /// Names `values`, which are those of slots 0, 1 and so on.
    pub(crate) fn variables(
        &self,
        values: impl IntoIterator<Item: ToString>,
    ) -> impl Iterator<Item = Variable> {
        let numbered = values.into_iter().enumerate();
        numbered.map(|(slot, value)| self.variable(slot, value))
    }
}

/// Joins the first [`SHOWN_ENTRIES`] of an object's entries with commas, and marks any cut with `…`.
pub(crate) fn list_entries(entries: impl IntoIterator<Item = String>) -> String {
    let mut shown: Vec<_> = entries.into_iter().take(SHOWN_ENTRIES + 1).collect();
    if let Some(first_hidden) = shown.get_mut(SHOWN_ENTRIES) {
        *first_hidden = "…".to_owned();
    }
    shown.join(", ")
}
