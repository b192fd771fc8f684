//! Starting a `.rept`, and refusing early one that would pass the budget.

use std::rc::Rc;

use super::budget::MAX_EXPANSION;
use super::replay::Replay;
use super::{Expander, Keyword, Source};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::syntax::{Expr, Front, Line, Operands};

/// The expander's counts as a round of a repeat began.
#[derive(Clone, Copy)]
pub(super) struct RoundStart {
    spent: usize,
    equates: usize,
}

impl<'a> Expander<'a> {
    /// Carries out `.rept COUNT[, NAME]`.
    pub(super) fn repeat(&mut self, line: &mut Line<'a>, front: &mut Front) -> Result<()> {
        // The body is read first, so that it is not assembled if the operands are wrong.
        let at = line.span();
        let mut body = self.read_body(Keyword::Rept, Keyword::Endr, at)?;

        line.parse(false)?;
        let mut operands = Operands::new(line);
        let count = operands.next("a count")?;
        let counter = match operands.optional() {
            Some(name) => Some(name.word().ok_or_else(|| name.expected("a name"))?),
            None => None,
        };
        operands.finish()?;

        let times = repeat_count(count, front)?;
        if times == 0 || body.is_empty() {
            return Ok(());
        }

        body.bind(counter.as_slice());
        self.spend(body.cost_of_repeats(times), at)?;
        let start = front.sources.add_expansion(body.span(), at, None)?;
        let replay = Replay::repeat(Rc::new(body), start, times);
        self.push_frame(Source::Replay(replay), at)
    }

    /// Notes that the innermost frame is on the first line of its body.
    ///
    /// A round that used no counter and defined no constant is followed by rounds that cost the
    /// same. If those would pass the budget, it is spent at once, so that the refusal comes before
    /// the work.
    pub(super) fn begin_round(&mut self, equal_rounds_left: Option<usize>) {
        self.origin_is_stale = true;

        let Some(frame) = self.frames.last_mut() else {
            return;
        };
        let now = RoundStart {
            spent: self.spent,
            equates: self.equates,
        };
        let previous = frame.round_start.replace(now);
        let (Some(previous), Some(rounds)) = (previous, equal_rounds_left) else {
            return;
        };

        let defined_constant = now.equates != previous.equates;
        let cost_of_round = now.spent - previous.spent;
        if !defined_constant && cost_of_round.saturating_mul(rounds) > MAX_EXPANSION {
            self.spent = MAX_EXPANSION;
        }
    }
}

fn repeat_count(count: Expr, front: &mut Front) -> Result<usize> {
    let times = front.integer(count)?;
    if times < 0 {
        let message = format!("cannot repeat {times} times");
        return Err(RawDiagnostic::new(Code::Range, message).at(count.span()));
    }

    // The budget refuses any count that does not fit.
    Ok(usize::try_from(times).unwrap_or(usize::MAX))
}
