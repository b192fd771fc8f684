//! The source text that codespan-reporting sees: only the lines a diagnostic mentions, made safe
//! for a terminal, with very long lines cut to a window.

use std::ops::Range;

use codespan_reporting::files::{Error, Files};

use crate::source::Escaped;
use crate::source::Location;
use crate::source::{char_start, is_unsafe};

/// Bytes shown of one line.
const WINDOW: usize = 200;

#[derive(Default)]
pub(super) struct Excerpts(Vec<File>);

struct File {
    name: String,
    /// Where the window starts in each line. Another window on the same file is another `File`.
    skipped: usize,
    text: String,
    lines: Vec<(usize, Range<usize>)>,
    /// The true column of each label's start, by offset in `text`.
    columns: Vec<(usize, usize)>,
}

impl Excerpts {
    /// Adds the line of `location`, unless its text is not at hand.
    pub(super) fn add(&mut self, location: &Location) -> Option<(usize, Range<usize>)> {
        let line = location.file.line_text(location.line)?;
        let Range { start, end } = location.bytes;
        let far = line.len() > WINDOW && start > WINDOW / 2;
        let skipped = if far {
            char_start(line, start - WINDOW / 4)
        } else {
            0
        };
        let name = Escaped(&location.file.name).to_string();
        let known = self
            .0
            .iter()
            .position(|file| file.name == name && file.skipped == skipped);
        let id = known.unwrap_or_else(|| {
            let (text, lines, columns) = Default::default();
            self.0.push(File {
                name,
                skipped,
                text,
                lines,
                columns,
            });
            self.0.len() - 1
        });
        let file = &mut self.0[id];
        let shown = file.add_line(location.line - 1, line);
        // A single line between two labels is printed too.
        if let Some(next) = location.file.line_text(location.line + 1) {
            file.add_line(location.line, next);
        }
        let window = window(line, skipped);
        let offset = |at: usize| {
            let before = &line[window.start..at.clamp(window.start, window.end)];
            (shown.start + display(before, skipped > 0).len()).min(shown.end - 1)
        };
        file.columns.push((offset(start), location.column()));
        Some((id, offset(start)..offset(end)))
    }

    fn get(&self, id: usize) -> Result<&File, Error> {
        self.0.get(id).ok_or(Error::FileMissing)
    }
}

impl File {
    fn add_line(&mut self, index: usize, line: &[u8]) -> Range<usize> {
        if let Some((_, range)) = self.lines.iter().find(|(known, _)| *known == index) {
            return range.clone();
        }
        let window = window(line, self.skipped);
        let start = self.text.len();
        self.text += &display(&line[window.clone()], self.skipped > 0);
        self.text += if window.end < line.len() {
            "…\n"
        } else {
            "\n"
        };
        self.lines.push((index, start..self.text.len()));
        start..self.text.len()
    }
}

fn window(line: &[u8], skipped: usize) -> Range<usize> {
    let start = skipped.min(line.len());
    start..char_start(line, (start + WINDOW).min(line.len())).max(start)
}

fn display(text: &[u8], cut: bool) -> String {
    let shown = |c| {
        if c != '\t' && is_unsafe(c) {
            char::REPLACEMENT_CHARACTER
        } else {
            c
        }
    };
    cut.then_some('…')
        .into_iter()
        .chain(String::from_utf8_lossy(text).chars().map(shown))
        .collect()
}

impl<'a> Files<'a> for Excerpts {
    type FileId = usize;
    type Name = &'a str;
    type Source = &'a str;

    fn name(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.get(id)?.name)
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.get(id)?.text)
    }

    fn line_index(&'a self, id: usize, at: usize) -> Result<usize, Error> {
        let line = self
            .get(id)?
            .lines
            .iter()
            .find(|(_, range)| range.contains(&at));
        line.map(|&(index, _)| index).ok_or(Error::FileMissing)
    }

    fn column_number(&'a self, id: usize, _line: usize, at: usize) -> Result<usize, Error> {
        let column = self
            .get(id)?
            .columns
            .iter()
            .find(|&&(known, _)| known == at);
        column.map(|&(_, column)| column).ok_or(Error::FileMissing)
    }

    fn line_range(&'a self, id: usize, index: usize) -> Result<Range<usize>, Error> {
        let line = self
            .get(id)?
            .lines
            .iter()
            .find(|(known, _)| *known == index);
        line.map(|(_, range)| range.clone())
            .ok_or(Error::FileMissing)
    }
}
