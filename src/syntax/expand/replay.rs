//! Playing back a macro or repeat, a line at a time and a round after another.

use std::rc::Rc;

use super::arguments::Argument;
use super::round::Round;
use super::template::Template;
use crate::syntax::Scopes;
use crate::syntax::token::Token;

/// One item of a `.for`.
pub(super) struct Item<'a> {
    pub argument: Argument<'a>,
    /// The first position of its round's copy of the body.
    pub start: u32,
}

/// The rounds of an expansion.
pub(super) enum Rounds<'a> {
    /// The one round of a macro call.
    Call,
    /// This many rounds of a `.rept`, which share their positions.
    Counted(usize),
    /// The items of a `.for` whose rounds have not begun.
    Items(std::vec::IntoIter<Item<'a>>),
}

/// An expansion in progress.
pub(super) struct Replay<'a> {
    pub template: Rc<Template<'a>>,
    pub round: Round<'a>,
    rounds: Rounds<'a>,
    /// How many rounds have begun.
    pub rounds_begun: usize,
    /// The index of the next token.
    cursor: usize,
}

impl<'a> Replay<'a> {
    /// Makes an expansion that stands before its first round. `round` has all that no round sets
    /// for itself.
    pub(super) fn new(template: Rc<Template<'a>>, round: Round<'a>, rounds: Rounds<'a>) -> Self {
        Replay {
            cursor: template.tokens.len(),
            template,
            round,
            rounds,
            rounds_begun: 0,
        }
    }

    /// Whether this is an expansion of that very `template`.
    pub(super) fn is_of(&self, template: &Rc<Template>) -> bool {
        std::ptr::addr_eq(Rc::as_ptr(&self.template), Rc::as_ptr(template))
    }

    /// Whether its operands decide which statements it makes, so that it can end a recursion.
    pub(super) fn chooses_statements(&self) -> bool {
        !matches!(self.rounds, Rounds::Call) || self.template.has_parameter_as_head
    }

    /// Returns the first position of the current round.
    pub(super) fn base(&self) -> u32 {
        self.template.span.start + self.round.shift
    }

    /// Returns how many rounds of a `.rept` have not begun, if no counter makes them differ.
    pub(super) fn equal_rounds_left(&self) -> Option<usize> {
        match self.rounds {
            Rounds::Counted(times) if !self.template.uses_parameters => {
                Some(times - self.rounds_begun)
            }
            _ => None,
        }
    }

    /// Goes back to the first line for the next round. Returns false if there is none.
    pub(super) fn begin_round(&mut self) -> bool {
        let round = &mut self.round;
        match &mut self.rounds {
            // The defaults of a call have already taken their scopes.
            Rounds::Call if self.rounds_begun == 0 => {}
            Rounds::Counted(times) if self.rounds_begun < *times => {
                round.scopes.clear();
                if self.template.uses_parameters {
                    round.arguments[0].tokens[0] = round.number(self.rounds_begun);
                }
            }
            Rounds::Items(items) => {
                let Some(item) = items.next() else {
                    return false;
                };
                round.scopes.clear();
                round.place(&self.template, item.start);
                round.arguments = vec![item.argument];
            }
            Rounds::Call | Rounds::Counted(_) => return false,
        }

        self.rounds_begun += 1;
        self.cursor = 0;
        true
    }

    /// Fills the empty `line` with the round's next line. Returns false at the end of the round.
    pub(super) fn read_line(&mut self, scopes: &mut Scopes, line: &mut Vec<Token<'a>>) -> bool {
        if self.cursor == self.template.tokens.len() {
            return false;
        }
        self.cursor = self
            .round
            .expand_line(&self.template, self.cursor, scopes, line);
        true
    }
}
