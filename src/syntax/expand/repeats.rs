//! Starting a `.rept` or a `.for`, and deciding between its rounds whether to go on.

use std::rc::Rc;

use super::arguments::{self, Argument, BeforeParenthesis};
use super::binding::Parameters;
use super::body::BodyTokens;
use super::budget::{COST_OF_EXPANSION, COST_OF_TOKEN, MAX_EXPANSION};
use super::replay::{Item, Replay, Rounds};
use super::round::Round;
use super::template::Template;
use super::{Expander, Keyword, Source, header};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::syntax::{Expr, FrontEnd, Line, Operands};

/// A repeat ends early once its rounds have raised this many errors, since the other rounds would
/// mostly raise them again.
const MAX_ERRORS: usize = 8;

/// The expander's counts as a round of a repeat began.
#[derive(Clone, Copy)]
pub(super) struct RoundStart {
    spent: usize,
    equates: usize,
    /// How many errors had been raised as the first round began.
    errors_at_first: usize,
}

impl<'a> Expander<'a> {
    /// Carries out `.rept COUNT[, NAME]`.
    pub(super) fn repeat(&mut self, line: &mut Line<'a>, front: &mut FrontEnd) -> Result<()> {
        // The body is read first, so that it is not assembled if the operands are wrong.
        let at = line.span();
        let body = self.read_body(Keyword::Rept, at, front)?;

        line.parse(false)?;
        let mut operands = Operands::new(line);
        let count = operands.next("a count")?;
        let mut parameters = Parameters::new(Keyword::Rept, line);
        if let Some(name) = operands.optional() {
            name.word().ok_or_else(|| name.expected("a name"))?;
            let token = line.tokens[name.bare().first_token_index()];
            parameters.add(token, &front.sources);
        }
        operands.finish()?;

        let times = repeat_count(count, front)?;
        if times == 0 || body.is_empty() {
            return Ok(());
        }
        let template = self.bind_repeat(body, &parameters, front);

        // The counter is one short token, and costs as such.
        let mut round = Round::new(self.store);
        round.arguments.push(Argument {
            cost: COST_OF_TOKEN + 1,
            ..Argument::one(&[round.number(0)])
        });
        let cost_of_rounds = template.cost(&round.arguments).saturating_mul(times);
        self.spend(cost_of_rounds.saturating_add(COST_OF_EXPANSION), at)?;

        let start = front.sources.add_expansion(template.span, at, None)?;
        round.place(&template, start);
        let replay = Replay::new(Rc::new(template), round, Rounds::Counted(times));
        self.push_frame(Source::Replay(replay), at)
    }

    /// Carries out `.for NAME, ITEM, ...`.
    pub(super) fn repeat_for(&mut self, line: &Line<'a>, front: &mut FrontEnd) -> Result<()> {
        // The body is read first, so that it is not assembled if the operands are wrong.
        let at = line.span();
        let body = self.read_body(Keyword::For, at, front)?;

        let (name, written) = header::name_and_rest(Keyword::For, line.statement())?;
        header::check_bare_name(name)?;
        if written.is_empty() || body.is_empty() {
            return Ok(());
        }
        let mut parameters = Parameters::new(Keyword::For, line);
        parameters.add(*name, &front.sources);
        let template = self.bind_repeat(body, &parameters, front);

        // Each round has positions of its own, so that an error can point at its item.
        let mut items = Vec::new();
        for piece in arguments::split(written, BeforeParenthesis::Signature) {
            let argument = Argument::one(piece);
            let cost = template.cost(std::slice::from_ref(&argument));
            self.spend(cost.saturating_add(COST_OF_EXPANSION + argument.cost), at)?;

            let place = match (piece.first(), piece.last()) {
                (Some(first), Some(last)) => first.span.to(last.span),
                _ => at,
            };
            let start = front.sources.add_expansion(template.span, place, None)?;
            items.push(Item { argument, start });
        }

        let rounds = Rounds::Items(items.into_iter());
        let replay = Replay::new(Rc::new(template), Round::new(self.store), rounds);
        self.push_frame(Source::Replay(replay), at)?;
        self.pass_aliases(written, front);
        Ok(())
    }

    /// Makes the template of a repeat.
    fn bind_repeat(
        &self,
        body: BodyTokens<'a>,
        parameters: &Parameters<'a>,
        front: &mut FrontEnd,
    ) -> Template<'a> {
        let mut template = self.bind(body, parameters, &mut front.sources);

        // A repeat runs at once, so no name can gain a meaning before then.
        if self.has_names() {
            template.captures = self.capture(&mut template.tokens, front);
        }
        template
    }

    /// Starts the next round of the innermost frame. Returns false if it has none.
    pub(super) fn begin_round(&mut self, front: &mut FrontEnd) -> bool {
        let Some(frame) = self.frames.last_mut() else {
            return false;
        };
        let Source::Replay(replay) = &mut frame.source else {
            return false;
        };
        self.held.forget_down_to(frame.outer_held);
        self.origin_is_stale = true;

        let errors = front.sink.errors_raised();
        let mut errors_at_first = errors;
        if let Some(previous) = frame.round_start {
            errors_at_first = previous.errors_at_first;

            // A round that used no counter and defined no constant is followed by its equals.
            let defined_constant = self.equates != previous.equates;
            let equal_rounds = replay.equal_rounds_left().filter(|_| !defined_constant);

            // An error may be gone in the next pass, if a later round defines a missing constant.
            let may_help = front.constants.any_missed() && equal_rounds.is_none();
            if errors - errors_at_first >= MAX_ERRORS && !may_help {
                return false;
            }

            // If the rounds would pass the budget, it is spent at once, so that the refusal comes
            // before the work.
            let cost_of_round = self.spent - previous.spent;
            if cost_of_round.saturating_mul(equal_rounds.unwrap_or(0)) > MAX_EXPANSION {
                self.spent = MAX_EXPANSION;
            }
        }

        frame.round_start = Some(RoundStart {
            spent: self.spent,
            equates: self.equates,
            errors_at_first,
        });
        let has_round = replay.begin_round();
        if has_round {
            self.hold_captures(front);
        }
        has_round
    }
}

fn repeat_count(count: Expr, front: &mut FrontEnd) -> Result<usize> {
    let times = front.integer(count)?;
    if times < 0 {
        let message = format!("cannot repeat {times} times");
        return Err(RawDiagnostic::new(Code::Range, message).at(count.span()));
    }

    // The budget refuses any count that does not fit.
    Ok(usize::try_from(times).unwrap_or(usize::MAX))
}
