//! Indenting lines, and placing labels, comments and empty lines.

use super::Dialect;
use super::comments::{self, Trailing, width};
use super::nesting::Nesting;
use super::spacing::respace;
use crate::diagnostic::DiagnosticSink;
use crate::syntax::Line;
use crate::syntax::expand::Keyword;
use crate::syntax::token::{Lexer, Token};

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

/// A comment. It goes into the new text last, since its column depends on its neighbours.
struct Comment<'a> {
    text: &'a [u8],
    /// The end of its line's code in [`Layout::code`].
    offset: usize,
    code_width: usize,
    column: usize,
}

/// A comment on a line of its own, which is about the code below it.
struct Leading {
    /// Its place among all comments.
    number: usize,
    old_column: usize,
}

#[derive(Default)]
struct Layout<'a> {
    /// The old text, and the position of its first byte.
    text: &'a [u8],
    base: u32,
    /// Every line ends as the first one did.
    line_end: &'static [u8],
    /// The new text without its comments.
    code: Vec<u8>,
    /// How many lines that has.
    rows: usize,
    comments: Vec<Comment<'a>>,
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
        line_end: line_end(text),
        code: Vec::with_capacity(text.len()),
        ..Layout::default()
    };
    let mut nesting = Nesting::new(dialect.target.vocabulary());
    let mut sink = DiagnosticSink::default();

    let mut lexer = Lexer::new(text, base);
    let mut line = Line::default();
    let mut comment = None;
    let mut buffer = Vec::new();
    while lexer.read_line(&mut line.tokens, &mut comment) {
        if line.tokens.is_empty() {
            match comment {
                Some(comment) => layout.lone_comment(comment, nesting.depth()),
                None => layout.wants_gap = true,
            }
            continue;
        }

        let written = layout.statement_as_written(&line);
        let statement = match respace(&mut line, written, dialect, &mut buffer) {
            Err(_) if nesting.may_be_fragment(&line) => written,
            respaced => sink.check(respaced).unwrap_or(written),
        };
        let depth_before = nesting.depth();
        let depth = nesting.enter(&line);
        layout.add_code(&line, statement, comment, depth);

        // An empty line follows each block at the top level.
        let is_back_at_top = depth_before == 1 && nesting.depth() == 0;
        layout.wants_gap = is_back_at_top && Keyword::of(&line) == Some(Keyword::End);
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

    /// Returns the old text of a line, without its label and comment.
    fn statement_as_written(&self, line: &Line) -> &'a [u8] {
        if line.statement().is_empty() {
            return &[];
        }
        let span = line.span();
        &self.text[self.offset(span.start)..self.offset(span.end)]
    }

    /// Writes the empty line that may be due before a row.
    fn begin_row(&mut self) {
        if self.wants_gap && self.rows > 0 {
            self.end_row();
            self.paragraph += 1;
            self.leading.clear();
        }
        self.wants_gap = false;
    }

    fn end_row(&mut self) {
        self.code.extend_from_slice(self.line_end);
        self.rows += 1;
    }

    fn add_spaces(&mut self, count: usize) {
        self.code.resize(self.code.len() + count, b' ');
    }

    /// Gives the current row a comment, and returns its number.
    fn add_comment(&mut self, token: Token<'a>, code_width: usize, column: usize) -> usize {
        self.comments.push(Comment {
            text: token.text.trim_ascii_end(),
            offset: self.code.len(),
            code_width,
            column,
        });
        self.comments.len() - 1
    }

    /// Adds a line that has only a comment.
    fn lone_comment(&mut self, token: Token<'a>, depth: usize) {
        let old_column = self.column(token.span.start);
        let indent = indentation(depth);
        self.begin_row();
        let number = self.add_comment(token, 0, indent);

        // A comment directly under one that follows code continues it, and moves with it.
        if let Some(above) = self.trailing.last()
            && above.row + 1 == self.rows
            && above.old_column == old_column
            && old_column != indent
        {
            self.trailing.push(Trailing {
                number,
                row: self.rows,
                old_code_width: 0,
                new_code_width: 0,
                ..*above
            });
        } else {
            self.leading.push(Leading { number, old_column });
        }
        self.end_row();
    }

    /// Adds a line of code, with `statement` as the text after its label.
    fn add_code(
        &mut self,
        line: &Line,
        statement: &[u8],
        comment: Option<Token<'a>>,
        depth: usize,
    ) {
        let has_label = line.label().is_some();
        let label_indent = indentation(depth.saturating_sub(1));
        self.begin_row();
        let start = self.code.len();

        if has_label {
            self.add_spaces(label_indent);
            self.code.extend_from_slice(line.tokens[0].text);
            self.code.push(b':');
        }
        if !statement.is_empty() {
            // A long label pushes its statement to the right.
            let room = indentation(depth).saturating_sub(width(&self.code[start..]));
            self.add_spaces(if has_label { room.max(1) } else { room });
            self.code.extend_from_slice(statement);
        }

        // A comment's column is chosen at the end, when its neighbours are known.
        if let Some(comment) = comment {
            let new_code_width = width(&self.code[start..]);
            let number = self.add_comment(comment, new_code_width, new_code_width);
            self.trailing.push(Trailing {
                number,
                row: self.rows,
                paragraph: self.paragraph,
                old_column: self.column(comment.span.start),
                old_code_width: self.column(line.span().end),
                new_code_width,
            });
        }
        self.end_row();

        // A comment that was written level with its label stays with it.
        for leading in &self.leading {
            if has_label && leading.old_column <= label_indent {
                self.comments[leading.number].column = label_indent;
            }
        }
        self.leading.clear();
    }

    /// Returns the new text.
    fn finish(mut self) -> Vec<u8> {
        for group in comments::aligned_groups(&self.trailing) {
            let column = comments::new_column(group);
            for comment in group {
                self.comments[comment.number].column = column;
            }
        }

        if self.text.ends_with(END_OF_FILE) {
            self.code.extend_from_slice(END_OF_FILE);
        }
        if self.comments.is_empty() {
            return self.code;
        }

        let mut out = Vec::with_capacity(self.text.len());
        let mut copied = 0;
        for comment in &self.comments {
            out.extend_from_slice(&self.code[copied..comment.offset]);
            copied = comment.offset;

            out.resize(out.len() + comment.column - comment.code_width, b' ');
            out.extend_from_slice(comment.text);
        }
        out.extend_from_slice(&self.code[copied..]);
        out
    }
}
