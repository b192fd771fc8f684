//! The stored tokens of a macro or repeat.

use super::budget::{COST_OF_EXPANSION, COST_OF_TOKEN};
use super::{Expander, Keyword};
use crate::collections::{HashMap, HashSet};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Span;
use crate::syntax::Line;
use crate::syntax::token::{Kind, Scope, Token};

/// The tokens that a macro call gives for one parameter.
pub(super) type Argument<'a> = Vec<Token<'a>>;

/// What happens to a token of a body when it is expanded.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It is copied.
    Plain,
    /// It names a label that the body defines, so each expansion has its own.
    Private,
    /// It is replaced by the argument with this index, or by the counter of a repeat.
    Parameter(u32),
}

/// The lines between `.macro` and `.endm`, or between `.rept` and `.endr`.
#[derive(Default)]
pub(super) struct Body<'a> {
    /// The tokens of all lines. Every line ends in a `Newline`.
    pub tokens: Vec<Token<'a>>,
    /// The role of each token, once [`Body::bind`] has run.
    pub roles: Vec<Role>,
    pub uses_parameters: bool,
}

impl<'a> Expander<'a> {
    /// Reads a body up to the `closer` that matches the `opener` at `at`, within the innermost
    /// frame.
    pub(super) fn read_body(
        &mut self,
        opener: Keyword,
        closer: Keyword,
        at: Span,
    ) -> Result<Body<'a>> {
        let mut body = Body::default();
        let mut line = Line::default();
        let mut open_bodies = 1usize;
        while self.read_line(&mut line) {
            match Keyword::of(&line) {
                Some(keyword) if keyword == opener => open_bodies += 1,
                Some(keyword) if keyword == closer => open_bodies -= 1,
                _ => {}
            }

            // Of the closing line, only a label belongs to the body.
            let is_last = open_bodies == 0;
            if is_last {
                let label_length = line.tokens.len() - line.statement().len();
                line.tokens.truncate(label_length);
            }

            if let Some(&last) = line.tokens.last() {
                // Held tokens take several times the room of their text.
                self.spend(line.tokens.len() * size_of::<Token>(), at)?;
                body.tokens.append(&mut line.tokens);
                body.tokens.push(Token {
                    kind: Kind::Newline,
                    ..last
                });
            }
            if is_last {
                return Ok(body);
            }
        }

        let message = format!("`{}` has no `{}`", opener.name(), closer.name());
        Err(self.abandon(RawDiagnostic::new(Code::Misplaced, message).at(at)))
    }
}

impl<'a> Body<'a> {
    /// Finds the uses of `parameters` and of the body's own labels, so that expanding it needs no
    /// look-ups.
    pub(super) fn bind(&mut self, parameters: &[&[u8]]) {
        let labels = self.labels();
        let parameters: HashMap<&[u8], u32> = parameters.iter().copied().zip(0..).collect();

        self.roles = Vec::with_capacity(self.tokens.len());
        for (index, token) in self.tokens.iter().enumerate() {
            let role = if !token.kind.is_name() || self.is_attribute_key(index) {
                Role::Plain
            } else if let Some(&parameter) = parameters.get(token.text) {
                Role::Parameter(parameter)
            } else if labels.contains(&(token.text, token.scope)) {
                Role::Private
            } else {
                Role::Plain
            };
            self.uses_parameters |= matches!(role, Role::Parameter(_));
            self.roles.push(role);
        }
    }

    /// Returns the text and scope of each label that the body defines.
    fn labels(&self) -> HashSet<(&'a [u8], Scope)> {
        let mut labels = HashSet::default();
        for line in self.tokens.split(|token| token.kind == Kind::Newline) {
            if let [name, colon, ..] = line
                && colon.kind == Kind::Colon
            {
                labels.insert((name.text, name.scope));
            }
        }
        labels
    }

    /// Whether token number `index` is the key of an attribute, as the first `args` is in `call f
    /// args=args`. A key is never replaced.
    fn is_attribute_key(&self, index: usize) -> bool {
        let [.., second_last, last] = &self.tokens[..index] else {
            return false;
        };
        let next = self.tokens.get(index + 1);

        // A word that starts its line is the head, and what follows the head is a first operand.
        let follows_operand = last.kind.ends_value() && second_last.kind != Kind::Newline;
        follows_operand && next.is_some_and(|next| next.kind == Kind::Equals)
    }

    pub(super) fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    /// Returns the span from the first token to the last, over all lines.
    pub(super) fn span(&self) -> Span {
        match (self.tokens.first(), self.tokens.last()) {
            (Some(first), Some(last)) => first.span.to(last.span),
            _ => Span::NONE,
        }
    }

    /// Returns what a macro call with these arguments costs.
    pub(super) fn cost_of_call(&self, arguments: &[Argument]) -> usize {
        self.cost_of_copy(arguments)
            .saturating_add(COST_OF_EXPANSION)
    }

    /// Returns what repeating the body costs.
    pub(super) fn cost_of_repeats(&self, times: usize) -> usize {
        self.cost_of_copy(&[])
            .saturating_mul(times)
            .saturating_add(COST_OF_EXPANSION)
    }

    /// Returns the cost of one copy of the tokens. A repeat has no arguments, and its counter costs
    /// as any token does.
    fn cost_of_copy(&self, arguments: &[Argument]) -> usize {
        let argument_costs: Vec<usize> = arguments
            .iter()
            .map(|tokens| cost_of_argument(tokens))
            .collect();

        let mut total = 0usize;
        for (token, &role) in self.tokens.iter().zip(&self.roles) {
            let cost = match role {
                Role::Parameter(index) if !arguments.is_empty() => argument_costs[index as usize],
                _ => COST_OF_TOKEN + token.text.len(),
            };
            total = total.saturating_add(cost);
        }

        // A copy takes a source position for every byte of the body, comments included.
        let span = self.span();
        total.max((span.end - span.start) as usize)
    }
}

/// An argument is held whole in the line that it is put in, so it is charged for that room.
fn cost_of_argument(tokens: &[Token]) -> usize {
    tokens
        .iter()
        .map(|token| size_of::<Token>() / 2 + token.text.len())
        .sum()
}
