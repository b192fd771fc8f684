//! Matching the names in a function's jumps with its labels.
//!
//! A jump means the label of its name in its own scope, or else in the nearest scope round that. A
//! label that an expansion defines without writing it out, because its name was handed to a helper,
//! built or included, is *shared*: other code can reach it too, where no other has its name.

use indexmap::map::Entry;

use super::buffer::UnsizedPosition;
use crate::collections::{HashMap, HashSet, IndexMap};
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::source::{Ident, Span};
use crate::syntax::{Name, Scope, Scopes};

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
    is_private: bool,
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
    /// Whether it stands in a body that defines the label, and so cannot mean one outside.
    is_private: bool,
}

/// The shared labels of a function, by name and by the scope round their own. Under `None`, each is
/// listed for the whole function. The value is the label's own scope, unless there are several.
type SharedLabels = HashMap<(Option<Scope>, Ident), Option<Scope>>;

/// The labels of one function and their uses. The buffers are reused for the next function.
#[derive(Default)]
pub(super) struct Labels {
    /// The definitions in the order of the source, until the function ends.
    unindexed: Vec<(ScopedName, Label)>,
    defined: IndexMap<ScopedName, Label>,
    duplicates: Vec<Duplicate>,
    uses: Vec<LabelUse>,
}

impl Labels {
    /// Defines a label. A duplicate is reported by [`Labels::resolve`].
    #[inline]
    pub(super) fn define(&mut self, name: &Name, start: UnsizedPosition) {
        let label = Label {
            span: name.span,
            start,
            is_private: name.is_private_label,
            is_used: false,
        };
        self.unindexed.push((ScopedName::of(name), label));
    }

    /// Enters the labels in the table, and sets duplicates aside.
    ///
    /// Doing so once their number is known means that the table never grows. Growing one that is
    /// larger than the processor's caches costs more than filling it.
    fn index_labels(&mut self) {
        self.defined.reserve(self.unindexed.len());
        for (name, label) in self.unindexed.drain(..) {
            match self.defined.entry(name) {
                Entry::Vacant(entry) => {
                    entry.insert(label);
                }
                Entry::Occupied(entry) => self.duplicates.push(Duplicate {
                    span: label.span,
                    label: entry.index(),
                }),
            }
        }
        self.unindexed.shrink_to(RETAINED_CAPACITY);
    }

    /// Records a use of a label, which may be defined later. Uses are numbered from 0.
    #[inline]
    pub(super) fn add_use(&mut self, name: &Name) {
        self.uses.push(LabelUse {
            name: ScopedName::of(name),
            span: name.span,
            is_private: name.is_private_label,
        });
    }

    /// Passes each use's number and its label's position to `found`. Reports the duplicate labels,
    /// and then the uses that have no label.
    pub(super) fn resolve(
        &mut self,
        scopes: &Scopes,
        sink: &mut DiagnosticSink,
        mut found: impl FnMut(usize, UnsizedPosition),
    ) {
        self.index_labels();
        for duplicate in &self.duplicates {
            if let Some((key, first)) = self.defined.get_index(duplicate.label) {
                let error =
                    RawDiagnostic::duplicate("label", &key.name, duplicate.span, first.span);
                sink.push(error);
            }
        }

        let mut shared = None;
        let mut reported = HashSet::default();
        for number in 0..self.uses.len() {
            let mut index = self.defined.get_index_of(&self.uses[number].name);
            if index.is_none() {
                let shared = shared.get_or_insert_with(|| self.shared_labels(scopes));
                index = self.redirect(number, scopes, shared);
            }

            let used = &self.uses[number];
            if let Some(index) = index {
                let label = &mut self.defined[index];
                label.is_used = true;
                found(number, label.start);
            } else if !sink.is_full() && reported.insert(used.span.start) {
                // The search for a near spelling reads every label, so it stops with the reports,
                // and is made once for all the rounds of a repeat.
                sink.push(self.undefined(used));
            }
        }
    }

    fn shared_labels(&self, scopes: &Scopes) -> SharedLabels {
        let mut shared = SharedLabels::default();
        for (key, label) in &self.defined {
            let Some(parent) = scopes.parent(key.scope).filter(|_| !label.is_private) else {
                continue;
            };
            for place in [Some(parent), None] {
                shared
                    .entry((place, key.name.clone()))
                    .and_modify(|only| *only = None)
                    .or_insert(Some(key.scope));
            }
        }
        shared
    }

    /// Points a use whose own scope has no such label at the one that it means. Returns the number
    /// of that label.
    fn redirect(&mut self, number: usize, scopes: &Scopes, shared: &SharedLabels) -> Option<usize> {
        let scope = self.scope_of_label(&self.uses[number], scopes, shared)?;
        let name = &mut self.uses[number].name;
        name.scope = scope;
        self.defined.get_index_of(name)
    }

    fn scope_of_label(
        &self,
        used: &LabelUse,
        scopes: &Scopes,
        shared: &SharedLabels,
    ) -> Option<Scope> {
        let name = || used.name.name.clone();
        let is_defined_in = |&scope: &Scope| {
            let name = name();
            self.defined.contains_key(&ScopedName { scope, name })
        };

        let mut outwards = scopes.outwards(used.name.scope);
        if used.is_private {
            let found = outwards.find(is_defined_in);
            return found.filter(|&scope| scope != Scope::TOP);
        }

        for scope in outwards {
            if is_defined_in(&scope) {
                return Some(scope);
            }
            if let Some(&only) = shared.get(&(Some(scope), name())) {
                return only;
            }
        }
        *shared.get(&(None, name()))?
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
        if let Some((key, label)) = in_other_scope {
            let reason = if key.scope == Scope::TOP {
                "this one is hidden by a label in the body of the macro or repeat"
            } else if label.is_private || used.is_private {
                "this one is private to its expansion"
            } else {
                "several expansions define this one, so each keeps its own"
            };
            return error.also(label.span, reason);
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
        labels.resolve(&Scopes::default(), &mut sink, |number, start| {
            found[number] = Some(start.fixed)
        });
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
