//! Places as the protocol counts them: lines from 0, and columns in UTF-16 units.

use std::iter;

use lsp_types::{Position, Range};

/// Returns how many columns some UTF-8 text takes.
pub(super) fn utf16_length(text: &[u8]) -> u32 {
    if text.is_ascii() {
        return text.len() as u32;
    }
    String::from_utf8_lossy(text).encode_utf16().count() as u32
}

/// Returns the range between two columns of one line.
pub(super) fn range_on_line(line: u32, start: u32, end: u32) -> Range {
    let at = |character| Position { line, character };
    Range {
        start: at(start),
        end: at(end),
    }
}

/// Returns the position just after all of `text`.
pub(super) fn end_of(text: &str) -> Position {
    let (line, start) = line_starts(text).enumerate().last().unwrap_or_default();
    Position {
        line: line as u32,
        character: utf16_length(&text.as_bytes()[start..]),
    }
}

/// Returns the byte offset of a position in `text`. A position past the end of its line, or of the
/// text, means that end.
pub(super) fn offset_of(position: Position, text: &str) -> usize {
    let Some(line_start) = line_starts(text).nth(position.line as usize) else {
        return text.len();
    };

    let mut column = 0;
    for (offset, character) in text[line_start..].char_indices() {
        column += character.len_utf16();
        if column > position.character as usize || matches!(character, '\n' | '\r') {
            return line_start + offset;
        }
    }
    text.len()
}

/// Returns the offset of each line. LF, CR LF and CR all end one.
fn line_starts(text: &str) -> impl Iterator<Item = usize> {
    let bytes = text.as_bytes();
    let line_ends =
        memchr::memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n"));
    iter::once(0).chain(line_ends.map(|at| at + 1))
}
