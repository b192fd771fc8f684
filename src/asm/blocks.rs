//! The stack of open blocks, and which statements each allows.

use super::{DirectiveInfo, IN_CODE, Opens, TOP};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::source::Span;

/// How deep blocks may nest. Code that walks nested declarations may recurse this far.
pub(super) const MAX_DEPTH: usize = 300;

pub(super) struct Block {
    pub info: DirectiveInfo,
    pub opened: Span,
    /// Its first line had an error, so the target knows nothing of it.
    pub skipped: bool,
}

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

    #[inline]
    pub(super) fn skipping(&self) -> bool {
        self.0.last().is_some_and(|block| block.skipped)
    }

    #[inline]
    pub(super) fn holds(&self) -> Opens {
        self.0
            .last()
            .map_or(Opens::Nothing, |block| block.info.opens)
    }

    pub(super) fn push(&mut self, block: Block) {
        self.0.push(block);
    }

    pub(super) fn pop(&mut self) -> Option<Block> {
        self.0.pop()
    }

    /// How many blocks must close before `directive` can stand here, if any number will do.
    pub(super) fn distance_to_home(&self, directive: &DirectiveInfo) -> Option<usize> {
        let allows = |block: &Block| {
            directive.within.contains(&block.info.name)
                || block.info.opens == Opens::Code && directive.within.contains(&IN_CODE)
        };
        let top = directive.within.contains(&TOP).then_some(self.0.len());
        self.0
            .iter()
            .rev()
            .take(MAX_DEPTH + 1)
            .position(allows)
            .or(top)
    }
}

impl Block {
    pub(super) fn unclosed(&self) -> RawDiagnostic {
        RawDiagnostic::new(
            Code::Misplaced,
            format!("this `{}` has no `.end`", self.info.name),
        )
        .at(self.opened)
    }
}

/// "`.field` belongs in `.class`".
pub(super) fn misplaced(directive: &DirectiveInfo, span: Span) -> RawDiagnostic {
    let home = |&home: &&str| match home {
        TOP => format!("at {TOP}"),
        IN_CODE => "in a function".to_owned(),
        block => format!("in `{block}`"),
    };
    let homes: Vec<_> = directive.within.iter().map(home).collect();
    RawDiagnostic::new(
        Code::Misplaced,
        format!("`{}` belongs {}", directive.name, homes.join(" or ")),
    )
    .at(span)
}
