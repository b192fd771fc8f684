//! Conditional assembly: `.if`, `.ifdef`, `.ifndef`, `.elif`, `.else` and `.endif`.

use super::Keyword;
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Span;
use crate::syntax::{FrontEnd, Line, Operands};

/// How far a conditional has got with choosing a branch.
#[derive(Clone, Copy, PartialEq)]
enum Branch {
    /// The current branch is being assembled.
    Taking,
    /// No condition has held yet.
    Seeking,
    /// A branch was taken, or the whole conditional is skipped or in error.
    Done,
}

/// A conditional whose `.endif` has not been read.
struct Condition {
    opened: Span,
    branch: Branch,
    seen_else: bool,
}

/// The open conditionals, innermost last.
#[derive(Default)]
pub(super) struct Conditions(Vec<Condition>);

impl Conditions {
    pub(super) fn depth(&self) -> usize {
        self.0.len()
    }

    /// Whether lines are being left out. A conditional inside a skipped branch takes none of its
    /// own, so the innermost one can tell.
    #[inline]
    pub(super) fn is_skipping(&self) -> bool {
        self.0
            .last()
            .is_some_and(|condition| condition.branch != Branch::Taking)
    }

    /// Whether the innermost conditional has taken no branch yet, and may still take one.
    pub(super) fn is_seeking(&self) -> bool {
        self.0
            .last()
            .is_some_and(|condition| condition.branch == Branch::Seeking)
    }

    /// Drops all but the first `depth` conditionals, and fails if there were others: a conditional
    /// must end in the file or body where it began.
    pub(super) fn close_down_to(&mut self, depth: usize) -> Result<()> {
        let Some(innermost) = self.0.drain(depth..).next_back() else {
            return Ok(());
        };
        let message = "this conditional has no `.endif`";
        Err(RawDiagnostic::new(Code::Misplaced, message).at(innermost.opened))
    }

    /// Carries out a conditional directive. The first `outer` conditionals belong to enclosing
    /// frames, and are out of its reach.
    pub(super) fn apply(
        &mut self,
        keyword: Keyword,
        line: &mut Line,
        outer: usize,
        front: &mut FrontEnd,
    ) -> Result<()> {
        if matches!(keyword, Keyword::If | Keyword::Ifdef | Keyword::Ifndef) {
            self.open(line.span());
        }
        let Some(current) = self.0[outer..].last_mut() else {
            return Err(misplaced(keyword, "without `.if`", line));
        };

        if keyword == Keyword::Endif {
            self.0.pop();
            return check_no_operands(line);
        }
        current.start_branch(keyword, line, front)
    }

    fn open(&mut self, opened: Span) {
        let branch = if self.is_skipping() {
            Branch::Done
        } else {
            Branch::Seeking
        };
        self.0.push(Condition {
            opened,
            branch,
            seen_else: false,
        });
    }
}

impl Condition {
    /// Ends the current branch, and decides whether to take the one that `line` starts.
    fn start_branch(
        &mut self,
        keyword: Keyword,
        line: &mut Line,
        front: &mut FrontEnd,
    ) -> Result<()> {
        let was_seeking = self.branch == Branch::Seeking;
        let was_after_else = self.seen_else;

        // This is set first, so that an error below skips the rest of the conditional.
        self.branch = Branch::Done;
        self.seen_else = keyword == Keyword::Else;
        if was_after_else {
            return Err(misplaced(keyword, "after `.else`", line));
        }
        if keyword == Keyword::Else {
            check_no_operands(line)?;
        }

        // A condition that cannot matter is not even parsed.
        if was_seeking {
            let is_taken = keyword == Keyword::Else || holds(keyword, line, front)?;
            self.branch = if is_taken {
                Branch::Taking
            } else {
                Branch::Seeking
            };
        }
        Ok(())
    }
}

/// Whether the condition of an `.if`, `.elif`, `.ifdef` or `.ifndef` holds.
fn holds(keyword: Keyword, line: &mut Line, front: &mut FrontEnd) -> Result<bool> {
    line.parse(false)?;
    let mut operands = Operands::new(line);
    let holds = match keyword {
        Keyword::Ifdef => front.constants.is_defined(&operands.name("a name")?),
        Keyword::Ifndef => !front.constants.is_defined(&operands.name("a name")?),
        _ => front.integer(operands.next("a condition")?)? != 0,
    };
    operands.finish()?;
    Ok(holds)
}

fn check_no_operands(line: &mut Line) -> Result<()> {
    line.parse(false)?;
    Operands::new(line).finish()
}

fn misplaced(keyword: Keyword, reason: &str, line: &Line) -> RawDiagnostic {
    let message = format!("`{}` {reason}", keyword.name());
    RawDiagnostic::new(Code::Misplaced, message).at(line.span())
}
