//! Many lines, lexed and parsed, in a form that is compact and borrows nothing.

use super::Line;
use super::line::{is_ordinary, run_parser};
use super::token::{Kind, KindSet, Lexer, Token};
use super::tree::{Forest, Tree, TreeSize};
use crate::source::Span;

#[derive(Clone, Copy)]
struct Entry {
    tokens: u32,
    is_ordinary: bool,
    tree: Option<TreeSize>,
}

/// Lines are taken in order. One that is not ordinary, or has an error, comes as tokens only and is
/// parsed if it is reached, so that all diagnostics have one source.
#[derive(Default)]
pub(super) struct Batch {
    kinds: Vec<Kind>,
    spans: Vec<Span>,
    trees: Forest,
    /// Empty lines are left out.
    lines: Vec<Entry>,
    lines_taken: usize,
    tokens_taken: usize,
}

impl Batch {
    /// Replaces the content. `base` is the position of the first byte of `text`.
    pub(super) fn fill(&mut self, text: &[u8], base: u32) {
        (self.lines_taken, self.tokens_taken) = (0, 0);
        self.kinds.clear();
        self.spans.clear();
        self.trees.clear();
        self.lines.clear();
        self.lex(Lexer::new(text, base));
        self.parse();
    }

    fn lex(&mut self, mut lexer: Lexer) {
        let mut more = true;
        while more {
            let start = self.kinds.len();
            let mut seen = KindSet::EMPTY;
            more = lexer.scan_line(|kind, span| {
                seen = seen.with(kind);
                self.kinds.push(kind);
                self.spans.push(span);
            });
            let count = self.kinds.len() - start;
            if count > 0 {
                let is_ordinary = is_ordinary(count, seen);
                self.lines.push(Entry {
                    tokens: count as u32,
                    is_ordinary,
                    tree: None,
                });
            }
        }
    }

    fn parse(&mut self) {
        let (mut tree, mut rest) = (Tree::default(), &self.kinds[..]);
        for line in &mut self.lines {
            let kinds;
            (kinds, rest) = rest.split_at(line.tokens as usize);
            if line.is_ordinary && run_parser(kinds, &mut tree).is_ok() {
                line.tree = Some(self.trees.add(&tree));
            }
        }
    }

    /// Fills an empty `line`, unless all are taken. `file` is the whole text, which starts at `base`.
    #[inline(always)]
    pub(super) fn take_line<'a>(&mut self, file: &'a [u8], base: u32, line: &mut Line<'a>) -> bool {
        let Some(&Entry {
            tokens: count,
            tree,
            ..
        }) = self.lines.get(self.lines_taken)
        else {
            return false;
        };
        let own = self.tokens_taken..self.tokens_taken + count as usize;
        (self.lines_taken, self.tokens_taken) = (self.lines_taken + 1, own.end);
        let tokens = self.kinds[own.clone()].iter().zip(&self.spans[own]);
        line.tokens.extend(tokens.map(|(&kind, &span)| Token {
            kind,
            text: &file[span.offsets_from(base)],
            span,
            scope: 0,
        }));
        if let Some(size) = tree {
            self.trees.take(size, &mut line.tree);
            line.is_parsed = true;
        }
        true
    }
}
