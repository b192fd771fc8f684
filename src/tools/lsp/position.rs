//! Places as the protocol counts them: lines from 0, and columns in UTF-16 units.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Position {
    pub line: u32,
    pub character: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Range {
    pub start: Position,
    pub end: Position,
}

pub(super) fn utf16_length(text: &[u8]) -> u32 {
    if text.is_ascii() {
        return text.len() as u32;
    }
    String::from_utf8_lossy(text).encode_utf16().count() as u32
}

impl Range {
    pub(super) fn on_line(line: u32, start: u32, end: u32) -> Range {
        Range {
            start: Position {
                line,
                character: start,
            },
            end: Position {
                line,
                character: end,
            },
        }
    }
}

/// The offset of each line. LF, CR LF and CR all end one.
fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let ends = memchr::memchr2_iter(b'\n', b'\r', bytes);
    std::iter::once(0).chain(
        ends.filter(|&at| !bytes[at..].starts_with(b"\r\n"))
            .map(|at| at + 1),
    )
}

impl Position {
    pub(super) fn end_of(text: &str) -> Position {
        let (line, start) = (0..).zip(line_starts(text)).last().unwrap_or_default();
        Position {
            line,
            character: utf16_length(&text.as_bytes()[start..]),
        }
    }

    /// The byte offset in `text`. A place past the end of its line, or of the text, means that end.
    pub(super) fn offset_in(self, text: &str) -> usize {
        let Some(start) = line_starts(text).nth(self.line as usize) else {
            return text.len();
        };
        let mut column = 0;
        let reached = |c: char| {
            column += c.len_utf16();
            column > self.character as usize || c == '\n' || c == '\r'
        };
        text[start..]
            .find(reached)
            .map_or(text.len(), |offset| start + offset)
    }
}
