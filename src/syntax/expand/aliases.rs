//! `.alias`, which names an operand until the end of its block.
//!
//! A body may close that block and then use its arguments. So a call keeps the aliases that are
//! named in its arguments until it ends.

use std::rc::Rc;

use super::arguments::{self, Argument, BeforeParenthesis};
use super::budget::COST_OF_NAME;
use super::meaning::{Meaning, home_scope, names_in};
use super::{Expander, Keyword, header};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Span;
use crate::syntax::token::Token;
use crate::syntax::{FrontEnd, Line, Name};

pub(super) struct Alias<'a> {
    /// The name in the `.alias` line.
    span: Span,
    /// How many blocks were open there.
    depth: usize,
    /// How many aliases were defined before it.
    number: usize,
    pub operand: Rc<Argument<'a>>,
}

/// What an alias in an argument stood for at its call.
pub(super) struct PassedAlias<'a> {
    /// How many aliases were defined before the call.
    earlier_aliases: usize,
    pub operand: Rc<Argument<'a>>,
}

impl PassedAlias<'_> {
    /// Whether `alias` was defined during the call, as a body may do with a name that is passed.
    pub(super) fn yields_to(&self, alias: &Alias) -> bool {
        alias.number >= self.earlier_aliases
    }
}

impl<'a> Expander<'a> {
    /// Carries out `.alias NAME, OPERAND`.
    pub(super) fn define_alias(&mut self, line: &Line<'a>, front: &FrontEnd) -> Result<()> {
        let statement = line.statement();
        let (token, written) = header::name_and_rest(Keyword::Alias, statement)?;
        let mut name = declared_name(token)?;

        // A name that is built from an argument is the caller's, unless `.private` has kept it.
        if self.privates.get(&name).is_none() {
            name.scope = home_scope(token, &front.scopes);
        }

        let operand = match arguments::split(written, BeforeParenthesis::Signature)[..] {
            [] => return Err(Keyword::Alias.needs("an operand", statement)),
            [only] => Argument::one(only),
            [first, ..] => {
                let error = Keyword::Alias.misused("too many operands for `.alias`".to_owned());
                return Err(error.at(written[first.len()].span.to(line.span())));
            }
        };

        // An inner block may hide an alias, but its own block cannot change it.
        let depth = front.blocks.depth;
        if let Some(first) = self.aliases.get(&name)
            && first.depth == depth
        {
            let error = RawDiagnostic::duplicate("alias", &name, name.span, first.span);
            return Err(error.note("an alias holds until the end of its block"));
        }

        self.spend(COST_OF_NAME + operand.cost, name.span)?;
        let alias = Alias {
            span: name.span,
            depth,
            number: self.alias_count,
            operand: Rc::new(operand),
        };
        self.aliases.insert_temporary(&name, name.scope, alias);
        self.alias_count += 1;
        Ok(())
    }

    /// Keeps the aliases that are named in `arguments` for as long as the innermost frame is open.
    pub(super) fn pass_aliases(&mut self, arguments: &[Token<'a>], front: &FrontEnd) {
        // Any alias that an outer call keeps will outlast this one.
        if self.aliases.is_empty() {
            return;
        }

        for token in arguments {
            for name in names_in(token) {
                if let Some(Meaning::Alias(operand)) = self.meaning(&name, token, front) {
                    let passed = PassedAlias {
                        earlier_aliases: self.alias_count,
                        operand,
                    };
                    self.passed.insert_temporary(&name, token.scope, passed);
                }
            }
        }
    }

    /// Forgets the aliases of the blocks that have ended.
    pub(super) fn end_aliases(&mut self, front: &FrontEnd) {
        let has_ended = |alias: &Alias| alias.depth > front.blocks.depth;
        while self.aliases.latest().is_some_and(has_ended) {
            let kept = self.aliases.temporary_count() - 1;
            self.aliases.forget_down_to(kept);
        }
    }
}

/// Reads a name that `.alias` or `.private` declares.
pub(super) fn declared_name<'a>(token: &Token<'a>) -> Result<Name<'a>> {
    if !token.kind.is_name() {
        return Err(header::not_a_name(token));
    }

    let name = Name::of(token);
    if name.is_spelled_as_register() {
        let message = format!("{} is a register, and cannot be declared", name.ticked());
        return Err(RawDiagnostic::new(Code::Operand, message).at(name.span));
    }
    Ok(name)
}
