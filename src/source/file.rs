//! One source file, and places in it.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use serde::{Deserialize, Serialize};

use super::Escaped;
use crate::stored::{Entry, LazyList};

/// The most bytes that are searched for the end of a statement, so that many errors on one huge
/// line do not each read all of it.
const MAX_UNDERLINED: usize = 4096;

/// Returns the length of the statement that a piece of a line starts with, without its comment.
/// Only the lexer can tell, so whoever reads a file supplies this.
pub(crate) type StatementLength = fn(&[u8]) -> u32;

/// A file's name, its text if that is at hand, and where its lines start.
pub(crate) struct SourceFile {
    pub name: String,
    /// Where the file is, if that was given apart from its name.
    path: Option<PathBuf>,
    content: Content,
    /// Worked out when first needed: a build with no diagnostics never asks.
    line_starts: OnceLock<Vec<u32>>,
    statement_length: StatementLength,
}

/// What is known of the inside of a file.
enum Content {
    Text(Arc<Vec<u8>>),
    /// An object or a debug file holds only the length of each line that has an end.
    LineLengths(LazyList<LineLength>),
}

/// The bytes in a line, with its end.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct LineLength(u32);

impl Entry for LineLength {}

impl SourceFile {
    pub(crate) fn new(name: String, text: Arc<Vec<u8>>, statement_length: StatementLength) -> Self {
        SourceFile {
            name,
            path: None,
            content: Content::Text(text),
            line_starts: OnceLock::new(),
            statement_length,
        }
    }

    /// Records where the file is. Its name cannot tell, if the path is not UTF-8.
    pub(crate) fn at_path(mut self, path: &Path) -> Self {
        self.path = Some(path.to_owned());
        self
    }

    pub(crate) fn path(&self) -> &Path {
        self.path.as_deref().unwrap_or(Path::new(&self.name))
    }

    /// Makes a file of which only the lengths of its lines are known.
    pub(super) fn without_text(name: String, line_lengths: LazyList<LineLength>) -> Self {
        SourceFile {
            name,
            path: None,
            content: Content::LineLengths(line_lengths),
            line_starts: OnceLock::new(),
            statement_length: |_| 0,
        }
    }

    /// Returns the length of each line that has an end, as [`SourceFile::without_text`] takes them.
    pub(super) fn line_lengths(&self) -> LazyList<LineLength> {
        match &self.content {
            Content::Text(text) => measure_lines(text).collect::<Vec<_>>().into(),
            Content::LineLengths(lengths) => lengths.clone(),
        }
    }

    pub(crate) fn text(&self) -> Option<&[u8]> {
        match &self.content {
            Content::Text(text) => Some(text),
            Content::LineLengths(_) => None,
        }
    }

    /// Returns the offset of each line.
    pub(crate) fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| match &self.content {
            Content::Text(text) => add_up(measure_lines(text)),
            Content::LineLengths(lengths) => add_up(lengths.iter().copied()),
        })
    }

    /// Returns a line without its end. Lines count from 1.
    pub(crate) fn line_text(&self, line: usize) -> Option<&[u8]> {
        let text = self.text()?;
        let starts = self.line_starts();
        let start = *starts.get(line.checked_sub(1)?)? as usize;
        let end = starts.get(line).map_or(text.len(), |&next| next as usize);

        let whole = &text[start..end];
        let without_lf = whole.strip_suffix(b"\n").unwrap_or(whole);
        Some(without_lf.strip_suffix(b"\r").unwrap_or(without_lf))
    }

    /// Finds the line that holds byte `offset`. With no `length`, the location runs to the end of
    /// the statement.
    pub(super) fn locate(self: &Arc<Self>, offset: u32, length: Option<u32>) -> Location {
        let starts = self.line_starts();
        let line = starts.partition_point(|&start| start <= offset);
        let start = (offset - starts[line - 1]) as usize;
        let length = length.unwrap_or_else(|| self.rest_of_statement(line, start));

        Location {
            file: self.clone(),
            line,
            bytes: start..start + length as usize,
        }
    }

    /// Returns how many bytes of the statement on `line` lie at or after its byte `start`.
    fn rest_of_statement(&self, line: usize, start: usize) -> u32 {
        let text = self.line_text(line).unwrap_or_default();
        let rest = text.get(start..).unwrap_or_default();
        let searched = &rest[..rest.len().min(MAX_UNDERLINED)];
        (self.statement_length)(searched)
    }
}

/// Returns the length of each line of `text` that has an end. LF, CR LF and CR all end one.
fn measure_lines(text: &[u8]) -> impl Iterator<Item = LineLength> {
    // CR LF is one line end, which is counted at its LF.
    let ends = memchr::memchr2_iter(b'\n', b'\r', text);
    let ends = ends.filter(|&at| !text[at..].starts_with(b"\r\n"));

    let mut start = 0;
    ends.map(move |end| {
        let length = end + 1 - start;
        start += length;
        LineLength(length as u32)
    })
}

/// Returns the offset of each line, and of what follows the last.
fn add_up(lengths: impl Iterator<Item = LineLength>) -> Vec<u32> {
    let mut starts = vec![0];
    let mut start = 0u32;
    for LineLength(length) in lengths {
        // The lengths may come from a stored file, which may be damaged.
        start = start.saturating_add(length);
        starts.push(start);
    }
    starts
}

impl fmt::Debug for SourceFile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

/// A part of one line of source. `Display` gives `file:line:column`.
#[derive(Clone, Debug)]
pub struct Location {
    pub(crate) file: Arc<SourceFile>,
    /// The line number, from 1.
    pub(crate) line: usize,
    /// Byte offsets within the line.
    pub(crate) bytes: Range<usize>,
}

impl Location {
    /// Returns the name of the input or included file.
    pub fn file(&self) -> &str {
        &self.file.name
    }

    /// Returns the line number, from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// Returns the column of the start, from 1. It counts characters, or bytes if the text is not
    /// at hand.
    pub fn column(&self) -> usize {
        self.column_at(self.bytes.start)
    }

    /// Returns the column just after the end, counted as [`Location::column`] is. Where the text is
    /// not at hand, the end of a statement is unknown and is given as its start.
    pub fn end_column(&self) -> usize {
        self.column_at(self.bytes.end)
    }

    /// Returns the text between the two columns. An object or a debug file holds no text.
    pub fn text(&self) -> Option<Cow<'_, str>> {
        self.text_bytes().map(String::from_utf8_lossy)
    }

    /// Returns [`Location::text`] as it is in the file.
    pub(crate) fn text_bytes(&self) -> Option<&[u8]> {
        self.file.line_text(self.line)?.get(self.bytes.clone())
    }

    /// Whether the two are on one line of one reading of a file.
    pub(crate) fn is_on_line_of(&self, other: &Location) -> bool {
        Arc::ptr_eq(&self.file, &other.file) && self.line == other.line
    }

    fn column_at(&self, offset: usize) -> usize {
        let Some(line) = self.file.line_text(self.line) else {
            return offset + 1;
        };
        let before = &line[..offset.min(line.len())];
        String::from_utf8_lossy(before).chars().count() + 1
    }
}

impl PartialEq for Location {
    fn eq(&self, other: &Self) -> bool {
        self.file.name == other.file.name && self.line == other.line && self.bytes == other.bytes
    }
}

impl Eq for Location {}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let file = Escaped(&self.file.name);
        write!(f, "{file}:{}:{}", self.line, self.column())
    }
}
