//! Matching the names in a function's jumps with its labels.
//!
//! Names are sorted by their hashes rather than looked up in a table. That reads memory in order,
//! so a label costs about as much in a huge function as in a small one.

use std::hash::BuildHasher;

use foldhash::quality::RandomState;

use super::sizing::Mark;
use crate::diagnostic::{Code, DiagnosticSink, RawDiagnostic};
use crate::source::{Ident, Span};
use crate::syntax::Name;
use crate::syntax::token::Scope;

/// A label's name, where it is defined or used.
struct Mention {
    name: Ident,
    scope: Scope,
    span: Span,
}

impl Mention {
    #[inline]
    fn same_name(&self, other: &Mention) -> bool {
        self.scope == other.scope && self.name == other.name
    }
}

struct Label {
    own: Mention,
    mark: Mark,
    is_used: bool,
    is_duplicate: bool,
}

/// A hash, then a bit that is set for a use, then a number: definitions sort before their uses.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct SortKey(u64);

impl SortKey {
    const USE: u32 = 1 << 31;

    fn same_hash(&self, other: &SortKey) -> bool {
        self.0 >> 32 == other.0 >> 32
    }

    fn is_definition(&self) -> bool {
        self.0 as u32 & SortKey::USE == 0
    }

    fn number(&self) -> usize {
        (self.0 as u32 & !SortKey::USE) as usize
    }
}

/// Its buffers are reused from one function to the next.
#[derive(Default)]
pub(super) struct Labels<S = RandomState> {
    labels: Vec<Label>,
    uses: Vec<Mention>,
    keys: Vec<SortKey>,
    /// For each use, its label. Until [`Labels::resolve`] has compared the names, it is a guess.
    targets: Vec<Option<u32>>,
    hasher: S,
}

impl<S: BuildHasher> Labels<S> {
    #[inline]
    fn mention(&mut self, name: &Name, number: u32) -> Mention {
        let hash = self.hasher.hash_one((name.scope, &**name));
        self.keys.push(SortKey(hash << 32 | u64::from(number)));
        Mention {
            name: name.ident(),
            scope: name.scope,
            span: name.span,
        }
    }

    #[inline]
    pub(super) fn define(&mut self, name: &Name, mark: Mark) {
        let own = self.mention(name, self.labels.len() as u32);
        self.labels.push(Label {
            own,
            mark,
            is_used: false,
            is_duplicate: false,
        });
    }

    /// Uses are numbered from 0.
    #[inline]
    pub(super) fn add_use(&mut self, name: &Name) {
        let mention = self.mention(name, self.uses.len() as u32 | SortKey::USE);
        self.uses.push(mention);
    }

    /// Fills `targets`, and returns each duplicate with the first label of its name.
    fn pair_up(&mut self) -> Vec<(usize, usize)> {
        let Labels {
            labels,
            uses,
            keys,
            targets,
            ..
        } = self;
        targets.resize(uses.len(), None);
        keys.sort_unstable();
        let mut duplicates = Vec::new();
        for group in keys.chunk_by(SortKey::same_hash) {
            let (defined, used) = group.split_at(group.partition_point(SortKey::is_definition));
            if let [only] = defined {
                used.iter()
                    .for_each(|key| targets[key.number()] = Some(only.number() as u32));
                continue;
            }
            let mut distinct: Vec<usize> = Vec::new();
            let find = |distinct: &[usize], wanted: &Mention| {
                distinct
                    .iter()
                    .copied()
                    .find(|&label| labels[label].own.same_name(wanted))
            };
            for label in defined.iter().map(SortKey::number) {
                match find(&distinct, &labels[label].own) {
                    Some(first) => duplicates.push((label, first)),
                    None => distinct.push(label),
                }
            }
            for number in used.iter().map(SortKey::number) {
                targets[number] = find(&distinct, &uses[number]).map(|label| label as u32);
            }
        }
        duplicates.sort_unstable();
        duplicates
    }

    /// Passes each use's number and its label's mark to `found`, and reports what has none.
    pub(super) fn resolve(
        &mut self,
        sink: &mut DiagnosticSink,
        mut found: impl FnMut(usize, Mark),
    ) {
        for (again, first) in self.pair_up() {
            self.labels[again].is_duplicate = true;
            let (again, first) = (&self.labels[again].own, &self.labels[first].own);
            sink.push(RawDiagnostic::duplicate(
                "label",
                &first.name,
                again.span,
                first.span,
            ));
        }
        for (number, (mention, target)) in self.uses.iter().zip(&mut self.targets).enumerate() {
            target.take_if(|label| !self.labels[*label as usize].own.same_name(mention));
            match target.map(|label| &mut self.labels[label as usize]) {
                Some(label) => {
                    label.is_used = true;
                    found(number, label.mark);
                }
                None if sink.is_full() => {}
                None => sink.push(undefined(mention, &self.labels)),
            }
        }
    }

    /// Where a use and its label stand, once resolved.
    pub(super) fn spans(&self, number: usize) -> Option<(Span, Span)> {
        Some((
            self.uses[number].span,
            self.labels[self.targets[number]? as usize].own.span,
        ))
    }

    /// Takes each label's name with its `position`, and leaves this empty.
    pub(super) fn finish(
        &mut self,
        position: impl Fn(Mark) -> u32,
        sink: &mut DiagnosticSink,
    ) -> Vec<(u32, Ident)> {
        self.uses.clear();
        self.keys.clear();
        self.targets.clear();
        let warn = sink.wants(Code::UnusedLabel);
        let mut placed = Vec::with_capacity(self.labels.len());
        for Label {
            own, mark, is_used, ..
        } in self.labels.drain(..).filter(|l| !l.is_duplicate)
        {
            if warn && !is_used {
                let message = format!("label {} is never used", Ident::ticked(&own.name));
                sink.warn(RawDiagnostic::new(Code::UnusedLabel, message).at(own.span));
            }
            placed.push((position(mark), own.name));
        }
        placed
    }
}

fn undefined(Mention { name, span, .. }: &Mention, labels: &[Label]) -> RawDiagnostic {
    let error = RawDiagnostic::undefined("label", name, *span);
    let known = || labels.iter().map(|label| &label.own);
    match known().find(|other| other.name == *name) {
        Some(private) => error.also(private.span, "this one is private to its expansion"),
        None => error
            .label("not in this function")
            .suggest(name, known().map(|own| &own.name)),
    }
}

#[cfg(test)]
mod tests {
    use std::hash::{BuildHasherDefault, Hasher};

    use super::*;
    use crate::syntax::token::Lexer;

    #[derive(Default)]
    struct AllCollide;

    impl Hasher for AllCollide {
        fn finish(&self) -> u64 {
            0
        }

        fn write(&mut self, _: &[u8]) {}
    }

    /// For each use the number of its label, and whether anything was reported.
    fn matched(defined: &str, used: &str) -> (Vec<Option<u32>>, bool) {
        let mut labels = Labels::<BuildHasherDefault<AllCollide>>::default();
        for (token, fixed) in Lexer::new(defined.as_bytes(), 1).zip(0..) {
            labels.define(&Name::of(&token), Mark { fixed, jumps: 0 });
        }
        Lexer::new(used.as_bytes(), 100).for_each(|token| labels.add_use(&Name::of(&token)));
        let (mut found, mut sink) = (vec![None; labels.uses.len()], DiagnosticSink::default());
        labels.resolve(&mut sink, |number, mark| found[number] = Some(mark.fixed));
        (found, sink.failed())
    }

    #[test]
    fn names_with_one_hash_are_told_apart() {
        assert_eq!(
            matched("a b c", "c a c"),
            (vec![Some(2), Some(0), Some(2)], false)
        );
        assert_eq!(matched("a", "b a"), (vec![None, Some(0)], true));
        assert_eq!(matched("a b", "c"), (vec![None], true));
        assert_eq!(matched("a b b", "b"), (vec![Some(1)], true));
    }
}
