//! Many lines, lexed and parsed, in a form that is compact and borrows nothing.

use super::line::parse_ordinary;
use super::token::{Kind, KindSet, Lexer, Token};
use super::tree::{Forest, Tree, TreeSize};
use super::{Line, Span};

/// Lines are taken in order. One that is not ordinary, or has an error, comes as tokens only and is
/// parsed if it is reached, so that all diagnostics have one source.
#[derive(Default)]
pub(super) struct Batch {
    kinds: Vec<Kind>,
    spans: Vec<Span>,
    trees: Forest,
    /// Each line's token count, and its tree if it has one. Empty lines are left out.
    lines: Vec<(u32, Option<TreeSize>)>,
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
        let mut lexer = Lexer::new(text, base);
        let mut tree = Tree::default();
        let mut more = true;
        while more {
            let start = self.kinds.len();
            let mut seen = KindSet::EMPTY;
            more = lexer.scan_line(|kind, span| {
                seen = seen.with(kind);
                self.kinds.push(kind);
                self.spans.push(span);
            });
            let kinds = &self.kinds[start..];
            if !kinds.is_empty() {
                let size = parse_ordinary(kinds, seen, &mut tree).then(|| self.trees.add(&tree));
                self.lines.push((kinds.len() as u32, size));
            }
        }
    }

    /// Fills an empty `line`, unless all are taken. `file` is the whole text, which starts at `base`.
    #[inline(always)]
    pub(super) fn take_line<'a>(&mut self, file: &'a [u8], base: u32, line: &mut Line<'a>) -> bool {
        let Some(&(count, tree)) = self.lines.get(self.lines_taken) else { return false };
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
