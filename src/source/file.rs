//! One source file, and places in it.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::Escaped;

/// So that many errors on one huge line do not each read all of it.
const MAX_UNDERLINED: usize = 4096;

/// Returns the length of the statement that a piece of a line starts with, without its comment.
/// Only the lexer can tell, so whoever reads a file supplies this.
pub(crate) type StatementLength = fn(&[u8]) -> u32;

pub(crate) struct SourceFile {
    pub name: String,
    /// Absent when the file is known only from an object or a debug file.
    text: Option<Arc<Vec<u8>>>,
    /// Worked out when first needed: a build with no diagnostics never asks.
    line_starts: OnceLock<Vec<u32>>,
    statement_length: StatementLength,
}

impl SourceFile {
    pub(crate) fn new(name: String, text: Arc<Vec<u8>>, statement_length: StatementLength) -> Self {
        SourceFile {
            name,
            text: Some(text),
            line_starts: OnceLock::new(),
            statement_length,
        }
    }

    /// A file of which only the lengths of its lines are known.
    pub(super) fn without_text(name: String, line_lengths: &[u32]) -> Self {
        let ends = line_lengths.iter().scan(0u32, |end, length| {
            *end = end.saturating_add(*length);
            Some(*end)
        });
        SourceFile {
            name,
            text: None,
            statement_length: |_| 0,
            line_starts: std::iter::once(0).chain(ends).collect::<Vec<_>>().into(),
        }
    }

    pub(crate) fn text(&self) -> Option<&[u8]> {
        self.text.as_ref().map(|text| text.as_slice())
    }

    /// The offset of each line. LF, CR LF and CR all end one.
    pub(crate) fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let text = self.text().unwrap_or_default();
            let ends = memchr::memchr2_iter(b'\n', b'\r', text)
                .filter(|&at| !text[at..].starts_with(b"\r\n"));
            std::iter::once(0)
                .chain(ends.map(|at| at as u32 + 1))
                .collect()
        })
    }

    /// A line without its end; lines count from 1.
    pub(crate) fn line_text(&self, line: usize) -> Option<&[u8]> {
        let starts = self.line_starts();
        let start = *starts.get(line.checked_sub(1)?)? as usize;
        let text = self.text()?;
        let text = &text[start..starts.get(line).map_or(text.len(), |&end| end as usize)];
        let text = text.strip_suffix(b"\n").unwrap_or(text);
        Some(text.strip_suffix(b"\r").unwrap_or(text))
    }

    /// With no `length`, the place runs to the end of the statement.
    pub(super) fn locate(self: &Arc<Self>, offset: u32, length: Option<u32>) -> Location {
        let line = self.line_starts().partition_point(|&start| start <= offset);
        let start = (offset - self.line_starts()[line - 1]) as usize;
        let length = length.unwrap_or_else(|| {
            let rest = self
                .line_text(line)
                .and_then(|text| text.get(start..))
                .unwrap_or_default();
            (self.statement_length)(&rest[..rest.len().min(MAX_UNDERLINED)])
        });
        Location {
            file: self.clone(),
            line,
            bytes: start..start + length as usize,
        }
    }
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

/// A part of one line. `Display` gives `file:line:column`.
#[derive(Clone, Debug)]
pub(crate) struct Location {
    pub file: Arc<SourceFile>,
    /// From 1.
    pub line: usize,
    /// Byte offsets within the line.
    pub bytes: Range<usize>,
}

impl Location {
    /// In characters from 1; in bytes if the text is not at hand.
    pub(crate) fn column(&self) -> usize {
        self.column_at(self.bytes.start)
    }

    pub(crate) fn end_column(&self) -> usize {
        self.column_at(self.bytes.end)
    }

    fn column_at(&self, offset: usize) -> usize {
        let before = self
            .file
            .line_text(self.line)
            .map(|line| &line[..offset.min(line.len())]);
        1 + before.map_or(offset, |text| String::from_utf8_lossy(text).chars().count())
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        (&self.file.name, self.line, &self.bytes) == (&other.file.name, other.line, &other.bytes)
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            f,
            "{}:{}:{}",
            Escaped(&self.file.name),
            self.line,
            self.column()
        )
    }
}
