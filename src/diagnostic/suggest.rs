//! Finding what a wrong name was meant to be: by its spelling, or by its meaning.

use super::RawDiagnostic;
use crate::debug_info::ItemKind;
use crate::ideas::{Advice, Wording};
use crate::source::Ident;

/// Longer names are generated rather than typed, and comparing them is quadratic.
const LONGEST: usize = 80;

/// The most candidates compared, so that the errors of a huge program are no slower than its
/// assembly.
const MOST_COMPARED: usize = 20_000;

/// A suggestion may differ by one edit for each this many bytes of the name.
const BYTES_PER_EDIT: usize = 3;

/// The most edits by which a suggestion may differ, however long the name.
const MAX_EDITS: usize = 3;

/// A name that was looked for and not found. What else it may mean can be told only once every
/// input is read, so its error carries it until then.
#[derive(Clone, Debug)]
pub(crate) struct Missing {
    pub name: Ident,
    pub sought: Sought,
    /// Whether the error already suggests a name that differs only in case or by a prefix.
    pub has_namesake: bool,
}

/// What a name was taken to stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sought {
    /// A slot of the function's frame.
    Local,
    /// A value that the file itself must name.
    Constant,
    /// An operation that an instruction takes as its operand.
    Operator,
    /// A top-level name.
    Item(ItemKind),
}

impl RawDiagnostic {
    /// Records that `name` was not found. Do this before [`RawDiagnostic::suggest`].
    pub(crate) fn sought(mut self, sought: Sought, name: &[u8]) -> Self {
        self.0.missing = Some(Missing {
            name: Ident::new(name),
            sought,
            has_namesake: false,
        });
        self
    }

    /// Takes what [`RawDiagnostic::sought`] has recorded, so that it is explained only once.
    pub(crate) fn take_missing(&mut self) -> Option<Missing> {
        self.0.missing.take()
    }

    /// Adds "did you mean" and its fix, if one of `known` is close to `name`.
    pub(crate) fn suggest<T: AsRef<[u8]>>(
        mut self,
        name: &[u8],
        known: impl IntoIterator<Item = T>,
    ) -> Self {
        let Some(near) = nearest(name, known) else {
            return self;
        };
        let near = near.as_ref();

        let differs_in_case = near.eq_ignore_ascii_case(name);
        if let Some(missing) = &mut self.0.missing {
            missing.has_namesake = differs_in_case || is_qualified(near, name);
        }

        let reason = if differs_in_case {
            " Names are case-sensitive."
        } else {
            ""
        };
        self.help(format!("did you mean {}?{reason}", Ident::ticked(near)))
            .fix_name(name, near)
    }

    /// Says how the target writes something.
    pub(crate) fn advise(self, advice: Advice) -> Self {
        let purpose = advice.purpose;
        match advice.wording {
            Wording::Word(word) => self.help(format!("to {purpose}, write `{word}`")),
            Wording::Phrase(phrase) => self.help(format!("to {purpose}, write {phrase}")),
            Wording::Absent(reason) => self.note(reason),
        }
    }

    /// Says how the target writes each thing that `word` may mean, and offers to replace the word.
    pub(crate) fn translate(mut self, word: &[u8], meanings: &[Advice]) -> Self {
        for &advice in meanings {
            self = self.advise(advice);
            if let Wording::Word(own) = advice.wording {
                self = self.fix_word(word, own);
            }
        }
        self
    }
}

/// Returns the candidate closest to `name`, if any is close enough to be a slip. Ties go to the
/// smaller name, so the answer does not depend on the order of a hash table.
pub(crate) fn nearest<T: AsRef<[u8]>>(
    name: &[u8],
    known: impl IntoIterator<Item = T>,
) -> Option<T> {
    if name.len() > LONGEST {
        return None;
    }

    // Lengths are cheap to compare, and rule out most names.
    let candidates = known.into_iter().filter(|candidate| {
        let candidate = candidate.as_ref();
        let is_of_like_length = candidate.len().abs_diff(name.len()) <= allowed_edits(name);
        candidate != name && (is_of_like_length || is_qualified(candidate, name))
    });

    let mut best: Option<(usize, T)> = None;
    for candidate in candidates.take(MOST_COMPARED) {
        let Some(edits) = slip_distance(name, candidate.as_ref()) else {
            continue;
        };
        let is_best = best.as_ref().is_none_or(|(best_edits, best)| {
            (edits, candidate.as_ref()) < (*best_edits, best.as_ref())
        });
        if is_best {
            best = Some((edits, candidate));
        }
    }
    best.map(|(_, candidate)| candidate)
}

/// Whether `whole` is `name` after a dot, as `host.print` is for `print`.
pub(crate) fn is_qualified(whole: &[u8], name: &[u8]) -> bool {
    let prefix = whole.strip_suffix(name);
    prefix.is_some_and(|prefix| prefix.ends_with(b"."))
}

fn allowed_edits(name: &[u8]) -> usize {
    name.len().div_ceil(BYTES_PER_EDIT).min(MAX_EDITS)
}

/// Returns how many edits turn `typed` into `meant`, or `None` if they are too many for a slip.
/// Letter case and a forgotten prefix count as no edit.
fn slip_distance(typed: &[u8], meant: &[u8]) -> Option<usize> {
    if is_qualified(meant, typed) {
        return Some(0);
    }

    // A shared prefix such as `io.` says nothing about whether the rest is alike.
    let prefix = shared_prefix_length(typed, meant);
    let typed = &typed[prefix..];
    let meant = &meant[prefix..];

    let lowercase = |text: &[u8]| String::from_utf8_lossy(text).to_lowercase();
    let typed_text = lowercase(typed);
    let meant_text = lowercase(meant);
    let edits = strsim::osa_distance(&typed_text, &meant_text);

    // With as many edits as it has bytes, nothing of the name would be left.
    let is_close = edits <= allowed_edits(typed) && edits < typed.len();
    // People seldom slip at the first letter, so with more edits besides it is another word.
    let starts_alike = typed_text.chars().next() == meant_text.chars().next();
    (is_close && (starts_alike || edits == 1)).then_some(edits)
}

/// Returns the length of what two names share at their start, up to and with its last dot.
fn shared_prefix_length(left: &[u8], right: &[u8]) -> usize {
    let pairs = left.iter().zip(right);
    let shared = pairs.take_while(|(left, right)| left == right).count();
    memchr::memrchr(b'.', &left[..shared]).map_or(0, |dot| dot + 1)
}
