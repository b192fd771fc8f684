//! Positions and ranges in the one space that a [`SourceMap`](super::SourceMap) describes.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// The start of a statement.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Pos(pub u32);

/// A range of positions on one line. Position 0 is nowhere.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Span {
    pub start: u32,
    /// 0 stands for the end of the statement.
    pub end: u32,
}

impl Span {
    /// The span of something that has no source.
    pub(crate) const NONE: Span = Span { start: 0, end: 0 };

    /// Returns the span from the start of this one to the end of `last`.
    #[inline]
    pub(crate) fn to(self, last: Span) -> Span {
        Span {
            start: self.start,
            end: last.end,
        }
    }

    /// The empty span just after this one.
    pub(crate) fn after(self) -> Span {
        Span {
            start: self.end,
            end: self.end,
        }
    }

    /// Returns the span's byte offsets in a text that starts at position `base`.
    #[inline]
    pub(crate) fn offsets_from(self, base: u32) -> Range<usize> {
        (self.start - base) as usize..(self.end - base) as usize
    }

    /// Returns the span of some bytes of a token. A macro argument has its parameter's span, which
    /// may be too short to hold those bytes; the whole span is returned then.
    pub(crate) fn part(self, bytes: Range<usize>) -> Span {
        if bytes.end > (self.end - self.start) as usize {
            return self;
        }
        Span {
            start: self.start + bytes.start as u32,
            end: self.start + bytes.end as u32,
        }
    }

    /// Moves this up, after its source map was appended to another.
    #[inline]
    pub(crate) fn shift(&mut self, by: u32) {
        shift(&mut self.start, by);
        shift(&mut self.end, by);
    }
}

impl Pos {
    /// Moves this up, after its source map was appended to another.
    #[inline]
    pub(crate) fn shift(&mut self, by: u32) {
        shift(&mut self.0, by);
    }
}

/// Moves a position up, unless it is 0: what is nowhere stays nowhere.
#[inline]
pub(super) fn shift(position: &mut u32, by: u32) {
    if *position != 0 {
        *position = position.saturating_add(by);
    }
}

impl From<Pos> for Span {
    fn from(pos: Pos) -> Span {
        Span {
            start: pos.0,
            end: 0,
        }
    }
}
