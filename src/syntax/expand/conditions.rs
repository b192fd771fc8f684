//! `.if` and its kin.

use super::Keyword;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Span;
use crate::syntax::{Front, Line, Operands};

#[derive(Clone, Copy, PartialEq)]
enum Branch {
    Taking,
    Seeking,
    /// One was taken, or the whole conditional is skipped or in error.
    Done,
}

struct Condition {
    opened: Span,
    branch: Branch,
    seen_else: bool,
}

#[derive(Default)]
pub(super) struct Conditions(Vec<Condition>);

impl Conditions {
    pub(super) fn depth(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub(super) fn skipping(&self) -> bool {
        self.0
            .last()
            .is_some_and(|condition| condition.branch != Branch::Taking)
    }

    /// A conditional must end in the file or body where it began.
    pub(super) fn close_down_to(&mut self, depth: usize) -> Result<()> {
        match self.0.drain(depth..).next_back() {
            Some(open) => Err(RawDiagnostic::new(
                Code::Misplaced,
                "this conditional has no `.endif`",
            )
            .at(open.opened)),
            None => Ok(()),
        }
    }

    /// The first `outer` conditionals belong to enclosing frames.
    pub(super) fn apply(
        &mut self,
        keyword: Keyword,
        line: &mut Line,
        outer: usize,
        front: &mut Front,
    ) -> Result<()> {
        let at = line.span();
        if matches!(keyword, Keyword::If | Keyword::Ifdef | Keyword::Ifndef) {
            let branch = if self.skipping() {
                Branch::Done
            } else {
                Branch::Seeking
            };
            self.0.push(Condition {
                opened: at,
                branch,
                seen_else: false,
            });
        }
        let misplaced =
            |why| RawDiagnostic::new(Code::Misplaced, format!("`{}` {why}", keyword.name())).at(at);
        let Some(current) = self.0[outer..].last_mut() else {
            return Err(misplaced("without `.if`"));
        };
        if keyword == Keyword::Endif {
            self.0.pop();
            return test(keyword, line, front).map(drop);
        }
        let seeking = std::mem::replace(&mut current.branch, Branch::Done) == Branch::Seeking;
        if std::mem::replace(&mut current.seen_else, keyword == Keyword::Else) {
            return Err(misplaced("after `.else`"));
        }
        if seeking || keyword == Keyword::Else {
            let holds = test(keyword, line, front)?;
            if seeking {
                current.branch = if holds {
                    Branch::Taking
                } else {
                    Branch::Seeking
                };
            }
        }
        Ok(())
    }
}

fn test(keyword: Keyword, line: &mut Line, front: &mut Front) -> Result<bool> {
    line.parse(false)?;
    let mut operands = Operands::new(line);
    let holds = match keyword {
        Keyword::If | Keyword::Elif => front.integer(operands.next("a condition")?)? != 0,
        Keyword::Ifdef | Keyword::Ifndef => {
            front.constants.is_defined(&operands.name("a name")?) == (keyword == Keyword::Ifdef)
        }
        _ => true,
    };
    operands.finish().map(|()| holds)
}
