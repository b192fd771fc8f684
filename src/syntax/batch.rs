//! Many lines, lexed and parsed, in a form that is compact and borrows nothing.
//!
//! Because it borrows nothing, a batch can be filled on one thread and read on another.

use super::Line;
use super::forest::{Forest, TreeSize};
use super::parse::{is_ordinary, run_parser};
use super::token::{Kind, KindSet, Lexer, Token};
use super::tree::Tree;
use crate::source::Span;

/// What a batch records of one line.
#[derive(Clone, Copy)]
struct Entry {
    token_count: u32,
    /// Whether the line can be parsed from the kinds of its tokens alone.
    is_ordinary: bool,
    /// The size of its tree in the forest, if it was parsed.
    tree: Option<TreeSize>,
}

/// The lines of one piece of a file, to be taken in order.
///
/// A line that is not ordinary, or has an error, comes as tokens only and is parsed if it is
/// reached, so that all diagnostics have one source.
#[derive(Default)]
pub(super) struct Batch {
    /// The kind of every token. They are apart from the spans, since the parser reads only these.
    kinds: Vec<Kind>,
    spans: Vec<Span>,
    trees: Forest,
    /// The lines that have any token.
    lines: Vec<Entry>,
    lines_taken: usize,
    tokens_taken: usize,
}

impl Batch {
    /// Replaces the content with the lines of `text`, whose first byte has position `base`.
    pub(super) fn fill(&mut self, text: &[u8], base: u32) {
        self.clear();
        self.lex(Lexer::new(text, base));
        self.parse();
    }

    fn clear(&mut self) {
        self.kinds.clear();
        self.spans.clear();
        self.trees.clear();
        self.lines.clear();
        self.lines_taken = 0;
        self.tokens_taken = 0;
    }

    fn lex(&mut self, mut lexer: Lexer) {
        let mut has_more = true;
        while has_more {
            let start = self.kinds.len();
            let mut seen = KindSet::EMPTY;
            has_more = lexer.scan_line(|kind, span| {
                seen = seen.with(kind);
                self.kinds.push(kind);
                self.spans.push(span);
            });

            let token_count = self.kinds.len() - start;
            if token_count > 0 {
                self.lines.push(Entry {
                    token_count: token_count as u32,
                    is_ordinary: is_ordinary(token_count, seen),
                    tree: None,
                });
            }
        }
    }

    fn parse(&mut self) {
        let mut tree = Tree::default();
        let mut unparsed = &self.kinds[..];
        for line in &mut self.lines {
            let (kinds, rest) = unparsed.split_at(line.token_count as usize);
            unparsed = rest;
            if line.is_ordinary && run_parser(kinds, &mut tree).is_ok() {
                line.tree = Some(self.trees.add(&tree));
            }
        }
    }

    /// Moves the next line into an empty `line`. Returns false if all are taken.
    ///
    /// `file` is the text of the whole file, whose first byte has position `base`.
    #[inline(always)]
    pub(super) fn take_line<'a>(&mut self, file: &'a [u8], base: u32, line: &mut Line<'a>) -> bool {
        let Some(&entry) = self.lines.get(self.lines_taken) else {
            return false;
        };
        let own = self.tokens_taken..self.tokens_taken + entry.token_count as usize;
        self.lines_taken += 1;
        self.tokens_taken = own.end;

        // `extend` and `zip` would stay calls unless the whole crate is optimised as one unit.
        let kinds = &self.kinds[own.clone()];
        let spans = &self.spans[own];
        for (index, &kind) in kinds.iter().enumerate() {
            let token = Token::in_text(kind, spans[index], file, base);
            line.tokens.push(token);
        }

        if let Some(size) = entry.tree {
            self.trees.take(size, &mut line.tree);
            line.is_parsed = true;
        }
        true
    }
}
