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
const END_OF_FILE: &[u8] = b"\x1a";

pub(super) struct LaidOut {
    pub text: Vec<u8>,
    /// Lines that do not parse, although nothing could excuse them.
    pub sink: DiagnosticSink,
    /// Whether every block seems to be closed.
    pub balanced: bool,
}

#[derive(Default)]
struct Row<'a> {
    /// With its indentation.
    code: Vec<u8>,
    comment: &'a [u8],
    comment_column: usize,
}

struct Layout<'a> {
    text: &'a [u8],
    base: u32,
    rows: Vec<Row<'a>>,
    trailing: Vec<Trailing>,
    /// The rows of the comments since the last code or empty line, with their old columns.
    leading: Vec<(usize, usize)>,
    paragraph: usize,
    wants_gap: bool,
}

/// `base` is the position of the first byte.
pub(super) fn lay_out(text: &[u8], base: u32, dialect: &Dialect) -> LaidOut {
    let (rows, trailing, leading) = Default::default();
    let mut layout = Layout {
        text,
        base,
        rows,
        trailing,
        leading,
        paragraph: 0,
        wants_gap: false,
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
        layout.code(&line, statement, comment, nesting.enter(&line));
        let ends_block = Keyword::of(&line) == Some(Keyword::End) && depth_before == 1;
        layout.wants_gap = ends_block && nesting.depth() == 0;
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

impl<'a> Layout<'a> {
    fn offset(&self, position: u32) -> usize {
        (position - self.base) as usize
    }

    /// The column of a position in the old text.
    fn column(&self, position: u32) -> usize {
        let before = &self.text[..self.offset(position)];
        width(&before[memchr::memrchr2(b'\n', b'\r', before).map_or(0, |end| end + 1)..])
    }

    /// Returns the row's number.
    fn push(&mut self, row: Row<'a>) -> usize {
        if std::mem::take(&mut self.wants_gap) && !self.rows.is_empty() {
            self.rows.push(Row::default());
            self.paragraph += 1;
            self.leading.clear();
        }
        self.rows.push(row);
        self.rows.len() - 1
    }

    fn lone_comment(&mut self, token: Token<'a>, depth: usize) {
        let old_column = self.column(token.span.start);
        let (comment, comment_column) = (token.text.trim_ascii_end(), indentation(depth));
        let row = self.push(Row {
            code: Vec::new(),
            comment,
            comment_column,
        });
        let above = self.trailing.last().filter(|above| above.row + 1 == row);
        match above.filter(|above| above.old_column == old_column && old_column != comment_column) {
            Some(above) => self.trailing.push(Trailing {
                row,
                old_code_width: 0,
                new_code_width: 0,
                ..*above
            }),
            None => self.leading.push((row, old_column)),
        }
    }

    /// Without `statement`, it stays as it is written.
    fn code(
        &mut self,
        line: &Line,
        statement: Option<Vec<u8>>,
        comment: Option<Token<'a>>,
        depth: usize,
    ) {
        let (indent, label_indent) = (indentation(depth), indentation(depth.saturating_sub(1)));
        let mut code = Vec::new();
        let has_label = line.label().is_some();
        if has_label {
            code.resize(label_indent, b' ');
            code.extend(line.tokens[0].text.iter().chain(b":"));
        }
        let span = line.span();
        if !line.statement().is_empty() {
            let spaces = indent.saturating_sub(width(&code)).max(has_label.into());
            code.resize(code.len() + spaces, b' ');
            let written = &self.text[self.offset(span.start)..self.offset(span.end)];
            code.extend_from_slice(statement.as_deref().unwrap_or(written));
        }
        let new_code_width = width(&code);
        let text = comment.map_or(&[][..], |comment| comment.text.trim_ascii_end());
        let row = self.push(Row {
            code,
            comment: text,
            comment_column: 0,
        });
        if let Some(comment) = comment {
            self.trailing.push(Trailing {
                row,
                paragraph: self.paragraph,
                old_column: self.column(comment.span.start),
                old_code_width: self.column(span.end),
                new_code_width,
            });
        }
        // A comment that was written level with its label stays with it.
        for (row, old_column) in self.leading.drain(..) {
            if has_label && old_column <= label_indent {
                self.rows[row].comment_column = label_indent;
            }
        }
    }

    /// Every line ends as the first one did.
    fn finish(mut self) -> Vec<u8> {
        for (row, column) in comments::columns(&self.trailing) {
            self.rows[row].comment_column = column;
        }
        let first_end = memchr::memchr2(b'\n', b'\r', self.text).map(|at| &self.text[at..]);
        let line_end = match first_end {
            Some([b'\r', b'\n', ..]) => "\r\n",
            Some([b'\r', ..]) => "\r",
            _ => "\n",
        };
        let mut out = Vec::with_capacity(self.text.len());
        for Row {
            code,
            comment,
            comment_column,
        } in &self.rows
        {
            out.extend_from_slice(code);
            if !comment.is_empty() {
                out.resize(out.len() + comment_column - width(code), b' ');
                out.extend_from_slice(comment);
            }
            out.extend_from_slice(line_end.as_bytes());
        }
        if self.text.ends_with(END_OF_FILE) {
            out.extend_from_slice(END_OF_FILE);
        }
        out
    }
}
