//! A body that is ready to be expanded: each token has its role, so expanding needs no look-ups.

use super::arguments::Argument;
use super::budget::COST_OF_TOKEN;
use super::meaning::Capture;
use crate::collections::HashSet;
use crate::source::{Ident, Span};
use crate::syntax::token::Token;
use crate::syntax::{Name, Scope};

/// What happens to a token of a body when it is expanded. Parameters are given by their index; the
/// counter of a `.rept` and the name of a `.for` are parameter 0.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    /// It is copied.
    Plain,
    /// It names a label that the body defines, so each expansion has its own.
    PrivateLabel,
    /// It is replaced by an argument.
    Parameter(u32),
    /// It is a parameter that an inner macro or repeat declares again. An argument that is a name
    /// renames that declaration, which is how a caller gets to use it. Any other leaves it alone.
    Redeclared(u32),
    /// It is the `count` of `count(rest...)`, and is replaced by the number of arguments.
    Count(u32),
    /// It is one of the other tokens of `count(rest...)`.
    Dropped,
    /// It has placeholders to fill, which this entry of [`Template::placeholders`] describes.
    Filled(u32),
}

/// The lines of a macro or repeat, or the default of a parameter.
#[derive(Default)]
pub(super) struct Template<'a> {
    /// The tokens of all lines. Every line ends in a `Newline`.
    pub tokens: Vec<Token<'a>>,
    pub roles: Vec<Role>,
    /// For each [`Role::Filled`], the parameter that each of its placeholders names, if any does.
    pub placeholders: Vec<Vec<Option<u32>>>,
    /// The name and scope of each label that the lines define.
    pub labels: HashSet<(Ident, Scope)>,
    /// The names that an outer body's arguments have put into the lines.
    pub captures: Vec<Capture<'a>>,
    /// The span that covers all tokens.
    pub span: Span,
    pub uses_parameters: bool,
    /// Whether an argument chooses what some statement is.
    pub has_parameter_as_head: bool,
}

impl Template<'_> {
    /// Whether a line defines `name` as a label.
    pub(super) fn defines_label(&self, name: &Token) -> bool {
        !self.labels.is_empty() && self.labels.contains(&(Name::of(name).ident(), name.scope))
    }

    /// Returns the cost of one expansion with these arguments.
    pub(super) fn cost(&self, arguments: &[Argument]) -> usize {
        let cost_of = |parameter: u32| arguments[parameter as usize].cost;

        let mut total = 0usize;
        for (token, &role) in self.tokens.iter().zip(&self.roles) {
            let own = COST_OF_TOKEN + token.text.len();
            let cost = match role {
                Role::Parameter(parameter) => cost_of(parameter),
                Role::Redeclared(parameter) => own.max(cost_of(parameter)),
                Role::Filled(entry) => {
                    let parameters = self.placeholders[entry as usize].iter().flatten();
                    parameters.fold(own, |sum, &index| sum.saturating_add(cost_of(index)))
                }
                Role::Plain | Role::PrivateLabel | Role::Count(_) | Role::Dropped => own,
            };
            total = total.saturating_add(cost);
        }

        // A copy takes a source position for every byte of the body, comments included.
        total.max((self.span.end - self.span.start) as usize)
    }
}
