//! Matching the names in a function's jumps with its labels.

use indexmap::map::Entry;

use super::buffer::UnsizedPosition;
use crate::collections::IndexMap;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::source::{Ident, Span};
use crate::syntax::Name;
use crate::syntax::token::Scope;

/// How many labels the table keeps room for between functions. Clearing a table takes time for
/// all its room, so one huge function must not slow down every small one after it.
const RETAINED_CAPACITY: usize = 1024;

/// What tells labels apart. Each expansion of a macro has a scope of its own.
#[derive(PartialEq, Eq, Hash)]
struct ScopedName {
    scope: Scope,
    name: Ident,
}

impl ScopedName {
    #[inline]
    fn of(name: &Name) -> Self {
        ScopedName {
            scope: name.scope,
            name: name.ident(),
        }
    }
}

/// The first definition of a name.
struct Label {
    span: Span,
    start: UnsizedPosition,
    is_used: bool,
}

/// A later definition of a name that already has a label.
struct Duplicate {
    span: Span,
    /// The number of that label.
    label: usize,
}

/// A jump's operand.
struct LabelUse {
    name: ScopedName,
    span: Span,
}

/// The labels of one function and their uses. The buffers are reused for the next function.
#[derive(Default)]
pub(super) struct Labels {
    defined: IndexMap<ScopedName, Label>,
    duplicates: Vec<Duplicate>,
    uses: Vec<LabelUse>,
}

impl Labels {
    /// Defines a label. A duplicate is reported by [`Labels::resolve`].
    #[inline]
    pub(super) fn define(&mut self, name: &Name, start: UnsizedPosition) {
        match self.defined.entry(ScopedName::of(name)) {
            Entry::Vacant(entry) => {
                entry.insert(Label {
                    span: name.span,
                    start,
                    is_used: false,
                });
            }
            Entry::Occupied(entry) => self.duplicates.push(Duplicate {
                span: name.span,
                label: entry.index(),
            }),
        }
    }

    /// Records a use of a label, which may be defined later. Uses are numbered from 0.
    #[inline]
    pub(super) fn add_use(&mut self, name: &Name) {
        self.uses.push(LabelUse {
            name: ScopedName::of(name),
            span: name.span,
        });
    }

    /// Passes each use's number and its label's position to `found`. Reports the duplicate labels,
    /// and then the uses that have no label.
    pub(super) fn resolve(
        &mut self,
        sink: &mut DiagnosticSink,
        mut found: impl FnMut(usize, UnsizedPosition),
    ) {
        for duplicate in &self.duplicates {
            if let Some((key, first)) = self.defined.get_index(duplicate.label) {
                let error =
                    RawDiagnostic::duplicate("label", &key.name, duplicate.span, first.span);
                sink.push(error);
            }
        }

        for (number, used) in self.uses.iter().enumerate() {
            if let Some(label) = self.defined.get_mut(&used.name) {
                label.is_used = true;
                found(number, label.start);
            } else if !sink.is_full() {
                // The search for a near spelling reads every label, so it stops with the reports.
                sink.push(self.undefined(used));
            }
        }
    }

    /// Returns the spans of a use and of its label, unless the label is undefined.
    pub(super) fn spans(&self, use_number: usize) -> Option<(Span, Span)> {
        let used = &self.uses[use_number];
        let label = self.defined.get(&used.name)?;
        Some((used.span, label.span))
    }

    /// Returns each label's position and name, warns of the unused ones, and leaves this empty.
    pub(super) fn finish(
        &mut self,
        position: impl Fn(UnsizedPosition) -> u32,
        sink: &mut DiagnosticSink,
    ) -> Vec<(u32, Ident)> {
        let warns_of_unused = sink.wants(Code::UnusedLabel);
        let mut placed = Vec::with_capacity(self.defined.len());
        for (ScopedName { name, .. }, label) in self.defined.drain(..) {
            if warns_of_unused && !label.is_used {
                let message = format!("label {} is never used", Ident::ticked(&name));
                sink.warn(RawDiagnostic::new(Code::UnusedLabel, message).at(label.span));
            }
            placed.push((position(label.start), name));
        }

        if placed.len() > RETAINED_CAPACITY {
            self.defined = IndexMap::default();
        }
        self.duplicates.clear();
        self.uses.clear();
        placed
    }

    /// Returns the error for a use that has no label.
    fn undefined(&self, used: &LabelUse) -> RawDiagnostic {
        let name = &used.name.name;
        let error = RawDiagnostic::undefined("label", name, used.span);

        let in_other_scope = self.defined.iter().find(|(key, _)| key.name == *name);
        if let Some((_, label)) = in_other_scope {
            return error.also(label.span, "this one is private to its expansion");
        }

        let known = self.defined.keys().map(|key| &key.name);
        error.label("not in this function").suggest(name, known)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::syntax::token::Lexer;

    /// Returns for each use the number of its label, and whether anything was reported.
    fn matched(defined: &str, used: &str) -> (Vec<Option<u32>>, bool) {
        let mut labels = Labels::default();
        for (token, fixed) in Lexer::new(defined.as_bytes(), 1).zip(0..) {
            labels.define(&Name::of(&token), UnsizedPosition { fixed, jumps: 0 });
        }
        for token in Lexer::new(used.as_bytes(), 100) {
            labels.add_use(&Name::of(&token));
        }

        let mut found = vec![None; labels.uses.len()];
        let mut sink = DiagnosticSink::default();
        labels.resolve(&mut sink, |number, start| found[number] = Some(start.fixed));
        (found, sink.failed())
    }

    #[test]
    fn a_use_finds_the_first_label_of_its_name() {
        assert_eq!(
            matched("a b c", "c a c"),
            (vec![Some(2), Some(0), Some(2)], false)
        );
        assert_eq!(matched("a", "b a"), (vec![None, Some(0)], true));
        assert_eq!(matched("a b", "c"), (vec![None], true));
        assert_eq!(matched("a b b", "b"), (vec![Some(1)], true));
    }
}
