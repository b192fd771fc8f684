//! What a word means, whichever assembler it comes from.
//!
//! One [table](TABLE) lists the things that programs do, each with the words that assemblers have
//! for it. Every format says how it writes each [`Idea`]. So an error can answer a foreign word by
//! its meaning, where the nearest spelling would give another one: `ne` is no misspelt `neg`.

mod table;

pub(crate) use self::table::{Idea, TABLE};

/// How a format writes an idea.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Wording {
    /// Source text that can take the place of a foreign word, such as `goto` or `binary add`.
    Word(&'static str),
    /// Prose that follows "write", for what takes several lines or a choice.
    Phrase(&'static str),
    /// A sentence that says why there is no way to write it.
    Absent(&'static str),
}

/// Where the words of a row are likely to be typed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// At the start of a statement.
    Statement,
    /// At the start of a statement, or as the name of a function.
    Service,
    /// At the start of a statement, or as an operand. Its wording is a whole statement.
    Value,
    /// In the place of a type.
    Type,
}

/// Who knows how a row's idea is written.
#[derive(Clone, Copy)]
pub(crate) enum Answer {
    OfFormat(Idea),
    /// It belongs to the language that all formats share.
    Shared(Wording),
}

/// One thing that programs do.
pub(crate) struct Row {
    pub answer: Answer,
    pub role: Role,
    /// What it is for, in words that follow "to".
    pub purpose: &'static str,
    /// The words for it in lower case, with spaces between them.
    words: &'static str,
}

impl Row {
    /// Whether some assembler writes it as `word`, in any letter case.
    pub(crate) fn has_word(&self, word: &[u8]) -> bool {
        let mut words = self.words.split(' ');
        words.any(|known| word.eq_ignore_ascii_case(known.as_bytes()))
    }

    /// Returns what to tell the user of a format whose own words are given by `wording`.
    pub(crate) fn advice(&self, wording: impl Fn(Idea) -> Wording) -> Advice {
        let wording = match self.answer {
            Answer::OfFormat(idea) => wording(idea),
            Answer::Shared(wording) => wording,
        };
        Advice {
            purpose: self.purpose,
            wording,
        }
    }
}

impl Idea {
    /// Returns its row. The table starts with the ideas, in their order.
    pub(crate) fn row(self) -> &'static Row {
        &TABLE[self as usize]
    }
}

/// How one format writes one thing.
#[derive(Clone, Copy)]
pub(crate) struct Advice {
    pub purpose: &'static str,
    pub wording: Wording,
}

/// Returns advice for each thing that `word` can mean in one of `roles`. Two meanings that a format
/// writes alike count as one.
pub(crate) fn translate(
    word: &[u8],
    roles: &[Role],
    wording: impl Fn(Idea) -> Wording,
) -> Vec<Advice> {
    let mut found: Vec<Advice> = Vec::new();
    for row in TABLE {
        if !roles.contains(&row.role) || !row.has_word(word) {
            continue;
        }

        let advice = row.advice(&wording);
        if found.iter().all(|known| known.wording != advice.wording) {
            found.push(advice);
        }
    }
    found
}
