//! The source text that codespan-reporting sees: only the lines a diagnostic mentions, made safe
//! for a terminal, with very long lines cut to a window.

use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use crate::source::{Escaped, Location, char_start, is_unsafe};

/// The most bytes that are shown of one line.
const WINDOW: usize = 200;

/// The excerpts of one diagnostic. A file's id is its index.
#[derive(Default)]
pub(super) struct Excerpts {
    files: Vec<File>,
}

/// Some lines of one source file, seen through one window.
#[derive(Default)]
struct File {
    name: String,
    /// Where the window starts in each line. Another window on the same file is another `File`.
    skipped: usize,
    /// The lines as they are shown, in the order in which they were added.
    text: String,
    lines: Vec<ShownLine>,
    label_starts: Vec<LabelStart>,
}

struct ShownLine {
    /// The line's index in the real file, from 0.
    index: usize,
    /// Where it lies in [`File::text`], with its line feed.
    range: Range<usize>,
}

/// The real column of a label, which cannot be counted in a line that was cut.
struct LabelStart {
    /// The offset in [`File::text`].
    offset: usize,
    column: usize,
}

impl Excerpts {
    /// Adds the line of `location`, unless its text is not at hand. Returns the file's id and the
    /// range to underline.
    pub(super) fn add(&mut self, location: &Location) -> Option<(usize, Range<usize>)> {
        let line = location.file.line_text(location.line)?;

        // A place far into a long line is shown a quarter of the way into the window.
        let start = location.bytes.start;
        let is_far = line.len() > WINDOW && start > WINDOW / 2;
        let skipped = if is_far {
            char_start(line, start - WINDOW / 4)
        } else {
            0
        };

        let name = Escaped(&location.file.name).to_string();
        let id = self.find_or_add_file(name, skipped);
        Some((id, self.files[id].add_label(location, line)))
    }

    fn find_or_add_file(&mut self, name: String, skipped: usize) -> usize {
        let is_same = |file: &File| file.name == name && file.skipped == skipped;
        if let Some(id) = self.files.iter().position(is_same) {
            return id;
        }
        self.files.push(File {
            name,
            skipped,
            ..File::default()
        });
        self.files.len() - 1
    }

    fn file(&self, id: usize) -> Result<&File, Error> {
        self.files.get(id).ok_or(Error::FileMissing)
    }
}

impl File {
    /// Adds `line`, which `location` is on, and returns the range of `text` to underline.
    fn add_label(&mut self, location: &Location, line: &[u8]) -> Range<usize> {
        let shown = self.add_line(location.line - 1, line);
        // A single line between two labels is printed too.
        if let Some(next) = location.file.line_text(location.line + 1) {
            self.add_line(location.line, next);
        }

        let start = self.offset_in_text(line, &shown, location.bytes.start);
        let end = self.offset_in_text(line, &shown, location.bytes.end);
        self.label_starts.push(LabelStart {
            offset: start,
            column: location.column(),
        });
        start..end
    }

    /// Adds a line unless it is there already, and returns where it lies in `text`.
    fn add_line(&mut self, index: usize, line: &[u8]) -> Range<usize> {
        if let Some(known) = self.line(index) {
            return known.range.clone();
        }

        let window = self.window(line);
        let start = self.text.len();
        self.text += &self.display(&line[window.clone()]);
        if window.end < line.len() {
            self.text.push('…');
        }
        self.text.push('\n');

        let range = start..self.text.len();
        self.lines.push(ShownLine {
            index,
            range: range.clone(),
        });
        range
    }

    fn line(&self, index: usize) -> Option<&ShownLine> {
        self.lines.iter().find(|line| line.index == index)
    }

    /// Converts byte offset `at` of `line` to an offset in `text`, where the line lies at `shown`.
    fn offset_in_text(&self, line: &[u8], shown: &Range<usize>, at: usize) -> usize {
        let window = self.window(line);
        let before = &line[window.start..at.clamp(window.start, window.end)];
        let line_feed = shown.end - 1;
        (shown.start + self.display(before).len()).min(line_feed)
    }

    /// Returns the bytes of `line` that are shown.
    fn window(&self, line: &[u8]) -> Range<usize> {
        let start = self.skipped.min(line.len());
        let end = char_start(line, (start + WINDOW).min(line.len()));
        start..end.max(start)
    }

    /// Returns bytes from the start of the window as they are shown.
    fn display(&self, bytes: &[u8]) -> String {
        let mut shown = String::new();
        if self.skipped > 0 {
            shown.push('…');
        }
        for c in String::from_utf8_lossy(bytes).chars() {
            // A tab stays, since codespan-reporting turns it into spaces.
            let is_safe = c == '\t' || !is_unsafe(c);
            shown.push(if is_safe {
                c
            } else {
                char::REPLACEMENT_CHARACTER
            });
        }
        shown
    }
}

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.file(id)?.name)
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.file(id)?.text)
    }

    fn line_index(&'a self, id: usize, at: usize) -> Result<usize, Error> {
        let lines = &self.file(id)?.lines;
        let line = lines.iter().find(|line| line.range.contains(&at));
        Ok(line.ok_or(Error::FileMissing)?.index)
    }

    fn column_number(&'a self, id: usize, _line: usize, at: usize) -> Result<usize, Error> {
        let starts = &self.file(id)?.label_starts;
        let start = starts.iter().find(|start| start.offset == at);
        Ok(start.ok_or(Error::FileMissing)?.column)
    }

    fn line_range(&'a self, id: usize, index: usize) -> Result<Range<usize>, Error> {
        let line = self.file(id)?.line(index).ok_or(Error::FileMissing)?;
        Ok(line.range.clone())
    }
}
