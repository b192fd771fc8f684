//! The stack of open blocks, and which statements each allows.

use super::{DirectiveInfo, IN_CODE, Opens, TOP};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::source::Span;

/// How deep blocks may nest. Code that walks nested declarations may recurse this far.
pub(super) const MAX_DEPTH: usize = 300;

/// A block that a directive has opened, and that `.end` has not yet closed.
pub(super) struct Block {
    pub info: DirectiveInfo,
    pub opened: Span,
    /// Whether its first line had an error, so that the target knows nothing of it.
    pub skipped: bool,
}

/// The open blocks, from the outermost to the innermost.
#[derive(Default)]
pub(super) struct Blocks(Vec<Block>);

impl Blocks {
    pub(super) fn depth(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn innermost(&self) -> Option<&Block> {
        self.0.last()
    }

    /// Whether the innermost block is skipped, so that its lines must not reach the target.
    #[inline]
    pub(super) fn skipping(&self) -> bool {
        self.0.last().is_some_and(|block| block.skipped)
    }

    /// Returns what the innermost block holds.
    #[inline]
    pub(super) fn holds(&self) -> Opens {
        match self.0.last() {
            Some(block) => block.info.opens,
            None => Opens::Nothing,
        }
    }

    pub(super) fn push(&mut self, block: Block) {
        self.0.push(block);
    }

    pub(super) fn pop(&mut self) -> Option<Block> {
        self.0.pop()
    }

    /// Returns how many blocks must close before `directive` can stand here, if any number will do.
    pub(super) fn distance_to_home(&self, directive: &DirectiveInfo) -> Option<usize> {
        // Skipped blocks may nest without limit, so the search is bounded to keep time linear.
        let mut outwards = self.0.iter().rev().take(MAX_DEPTH + 1);
        if let Some(distance) = outwards.position(|block| block.allows(directive)) {
            return Some(distance);
        }
        directive.within.contains(&TOP).then_some(self.depth())
    }
}

impl Block {
    /// Whether `directive` may stand directly inside this block.
    fn allows(&self, directive: &DirectiveInfo) -> bool {
        let is_code = self.info.opens == Opens::Code;
        directive.within.contains(&self.info.name)
            || (is_code && directive.within.contains(&IN_CODE))
    }

    /// Returns the error for this block's missing `.end`.
    pub(super) fn unclosed(&self) -> RawDiagnostic {
        let message = format!("this `{}` has no `.end`", self.info.name);
        RawDiagnostic::new(Code::Misplaced, message).at(self.opened)
    }
}

/// Returns the error for a directive in the wrong block, such as "`.field` belongs in `.class`".
pub(super) fn misplaced(directive: &DirectiveInfo, span: Span) -> RawDiagnostic {
    let mut homes = Vec::new();
    for &home in directive.within {
        homes.push(match home {
            TOP => format!("at {TOP}"),
            IN_CODE => "in a function".to_owned(),
            block => format!("in `{block}`"),
        });
    }

    let message = format!("`{}` belongs {}", directive.name, homes.join(" or "));
    RawDiagnostic::new(Code::Misplaced, message).at(span)
}
