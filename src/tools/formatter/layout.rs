//! Indenting lines, and placing labels, comments and empty lines.

use super::comments::{self, Trailing, width};
use super::nesting::Nesting;
use super::spacing::respace;
use super::{Dialect, lines};
use crate::diagnostic::DiagnosticSink;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;
use crate::syntax::token::Token;

const INDENT: usize = 4;
/// Deeper lines move no further right, so that the text grows only linearly.
const MAX_DEPTH: usize = 320;
/// The Ctrl-Z with which old editors end a file.
const END_OF_FILE: &[u8] = b"\x1a";

pub(super) struct LaidOut {
    pub text: Vec<u8>,
    /// Lines that do not parse, although nothing could excuse them.
    pub sink: DiagnosticSink,
    /// Whether every block seems to be closed.
    pub balanced: bool,
}

/// One line of the new text.
#[derive(Default)]
struct Row<'a> {
    /// The label and statement, with their indentation.
    code: Vec<u8>,
    comment: &'a [u8],
    comment_column: usize,
}

/// A comment on a line of its own, which is about the code below it.
struct Leading {
    row: usize,
    old_column: usize,
}

#[derive(Default)]
struct Layout<'a> {
    /// The old text, and the position of its first byte.
    text: &'a [u8],
    base: u32,
    rows: Vec<Row<'a>>,
    trailing: Vec<Trailing>,
    /// The comments since the last code or empty line.
    leading: Vec<Leading>,
    /// How many empty lines have been written.
    paragraph: usize,
    /// Whether an empty line is due before the next row. A run of them thus becomes one.
    wants_gap: bool,
}

/// Lays out a whole text. `base` is the position of its first byte.
pub(super) fn lay_out(text: &[u8], base: u32, dialect: &Dialect) -> LaidOut {
    let mut layout = Layout {
        text,
        base,
        ..Layout::default()
    };
    let mut nesting = Nesting::new(dialect.target.vocabulary());
    let mut sink = DiagnosticSink::default();

    for (mut line, comment) in lines(text, base) {
        if line.tokens.is_empty() {
            match comment {
                Some(comment) => layout.lone_comment(comment, nesting.depth()),
                None => layout.wants_gap = true,
            }
            continue;
        }

        let statement = match respace(&mut line, dialect) {
            Err(_) if nesting.may_be_fragment(&line) => None,
            respaced => sink.check(respaced).flatten(),
        };
        let depth_before = nesting.depth();
        let depth = nesting.enter(&line);
        layout.code(&line, statement, comment, depth);

        // An empty line follows each block at the top level.
        let is_end = Keyword::of(&line) == Some(Keyword::End);
        layout.wants_gap = is_end && depth_before == 1 && nesting.depth() == 0;
    }

    LaidOut {
        text: layout.finish(),
        sink,
        balanced: nesting.is_balanced(),
    }
}

fn indentation(depth: usize) -> usize {
    depth.min(MAX_DEPTH) * INDENT
}

/// Returns the line end of the first line of `text`.
fn line_end(text: &[u8]) -> &'static [u8] {
    let first = memchr::memchr2(b'\n', b'\r', text).unwrap_or(text.len());
    match text[first..] {
        [b'\r', b'\n', ..] => b"\r\n",
        [b'\r', ..] => b"\r",
        _ => b"\n",
    }
}

impl<'a> Layout<'a> {
    /// Returns the offset of a position in the old text.
    fn offset(&self, position: u32) -> usize {
        (position - self.base) as usize
    }

    /// Returns the column of a position in the old text.
    fn column(&self, position: u32) -> usize {
        let before = &self.text[..self.offset(position)];
        let line_start = memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end| end + 1);
        width(&before[line_start..])
    }

    /// Adds a row, after the empty line that may be due, and returns its number.
    fn push(&mut self, row: Row<'a>) -> usize {
        if self.wants_gap && !self.rows.is_empty() {
            self.rows.push(Row::default());
            self.paragraph += 1;
            self.leading.clear();
        }
        self.wants_gap = false;

        self.rows.push(row);
        self.rows.len() - 1
    }

    /// Adds a line that has only a comment.
    fn lone_comment(&mut self, token: Token<'a>, depth: usize) {
        let old_column = self.column(token.span.start);
        let indent = indentation(depth);
        let row = self.push(Row {
            code: Vec::new(),
            comment: token.text.trim_ascii_end(),
            comment_column: indent,
        });

        // A comment directly under one that follows code continues it, and moves with it.
        if let Some(above) = self.trailing.last()
            && above.row + 1 == row
            && above.old_column == old_column
            && old_column != indent
        {
            self.trailing.push(Trailing {
                row,
                old_code_width: 0,
                new_code_width: 0,
                ..*above
            });
        } else {
            self.leading.push(Leading { row, old_column });
        }
    }

    /// Adds a line of code. Without a respaced `statement`, that part stays as it is written.
    fn code(
        &mut self,
        line: &Line,
        statement: Option<Vec<u8>>,
        comment: Option<Token<'a>>,
        depth: usize,
    ) {
        let has_label = line.label().is_some();
        let label_indent = indentation(depth.saturating_sub(1));
        let span = line.span();

        let mut code = Vec::new();
        if has_label {
            code.resize(label_indent, b' ');
            code.extend_from_slice(line.tokens[0].text);
            code.push(b':');
        }
        if !line.statement().is_empty() {
            // A long label pushes its statement to the right.
            let room = indentation(depth).saturating_sub(width(&code));
            let spaces = if has_label { room.max(1) } else { room };
            code.resize(code.len() + spaces, b' ');

            let written = &self.text[self.offset(span.start)..self.offset(span.end)];
            code.extend_from_slice(statement.as_deref().unwrap_or(written));
        }

        // A comment's column is chosen at the end, when its neighbours are known.
        let new_code_width = width(&code);
        let row = self.push(Row {
            code,
            ..Row::default()
        });
        if let Some(comment) = comment {
            self.rows[row].comment = comment.text.trim_ascii_end();
            self.trailing.push(Trailing {
                row,
                paragraph: self.paragraph,
                old_column: self.column(comment.span.start),
                old_code_width: self.column(span.end),
                new_code_width,
            });
        }

        // A comment that was written level with its label stays with it.
        for leading in self.leading.drain(..) {
            if has_label && leading.old_column <= label_indent {
                self.rows[leading.row].comment_column = label_indent;
            }
        }
    }

    /// Returns the new text, in which every line ends as the first one did.
    fn finish(mut self) -> Vec<u8> {
        for group in comments::aligned_groups(&self.trailing) {
            let column = comments::new_column(group);
            for comment in group {
                self.rows[comment.row].comment_column = column;
            }
        }

        let line_end = line_end(self.text);
        let mut out = Vec::with_capacity(self.text.len());
        for row in &self.rows {
            out.extend_from_slice(&row.code);
            if !row.comment.is_empty() {
                let spaces = row.comment_column - width(&row.code);
                out.resize(out.len() + spaces, b' ');
                out.extend_from_slice(row.comment);
            }
            out.extend_from_slice(line_end);
        }

        if self.text.ends_with(END_OF_FILE) {
            out.extend_from_slice(END_OF_FILE);
        }
        out
    }
}
