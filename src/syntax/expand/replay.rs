//! Playing back the body of a macro or repeat, a line at a time.

use std::rc::Rc;

use super::TextStore;
use super::body::{Argument, Body, Role};
use crate::source::Span;
use crate::syntax::token::{Kind, Scope, Token};

/// What the parameters of a body are replaced with.
enum Substitution<'a> {
    Arguments(Vec<Argument<'a>>),
    /// The number of the round, from 0.
    Counter,
}

/// An expansion in progress. A macro call is an expansion of one round.
pub(super) struct Replay<'a> {
    body: Rc<Body<'a>>,
    /// How far the copy's positions are from the body's.
    shift: u32,
    substitution: Substitution<'a>,
    rounds: usize,
    rounds_begun: usize,
    /// The index of the next token.
    cursor: usize,
    /// The index of the first token of the line that was read last.
    line_start: usize,
    /// The scope of this round's private labels.
    scope: Scope,
}

impl<'a> Replay<'a> {
    /// Starts a macro call, whose copy of the body has positions from `start`.
    pub(super) fn call(body: Rc<Body<'a>>, start: u32, arguments: Vec<Argument<'a>>) -> Self {
        Replay::new(body, start, Substitution::Arguments(arguments), 1)
    }

    /// Starts a repeat. All its rounds share the positions from `start`.
    pub(super) fn repeat(body: Rc<Body<'a>>, start: u32, times: usize) -> Self {
        Replay::new(body, start, Substitution::Counter, times)
    }

    fn new(body: Rc<Body<'a>>, start: u32, substitution: Substitution<'a>, rounds: usize) -> Self {
        Replay {
            shift: start - body.span().start,
            substitution,
            rounds: if body.is_empty() { 0 } else { rounds },
            rounds_begun: 0,
            // Starting at the end makes the first read begin a round.
            cursor: body.tokens.len(),
            line_start: 0,
            scope: 0,
            body,
        }
    }

    /// Whether this is an expansion of that very `body`.
    pub(super) fn is_of(&self, body: &Rc<Body>) -> bool {
        std::ptr::addr_eq(Rc::as_ptr(&self.body), Rc::as_ptr(body))
    }

    /// Whether the line that was read last began a round.
    pub(super) fn is_on_first_line(&self) -> bool {
        self.line_start == 0
    }

    /// Returns how many rounds of a repeat are left, this one included, if no counter makes them
    /// differ.
    pub(super) fn equal_rounds_left(&self) -> Option<usize> {
        let is_repeat = matches!(self.substitution, Substitution::Counter);
        let rounds_are_equal = is_repeat && !self.body.uses_parameters;
        rounds_are_equal.then(|| self.rounds - self.rounds_begun + 1)
    }

    /// Appends the tokens of the next line to `line`. Returns false after the last round.
    ///
    /// Each round takes the scope after `last_scope` for its labels.
    pub(super) fn read_line(
        &mut self,
        line: &mut Vec<Token<'a>>,
        last_scope: &mut Scope,
        store: &'a TextStore,
    ) -> bool {
        if self.cursor == self.body.tokens.len() {
            if self.rounds_begun == self.rounds {
                return false;
            }
            self.rounds_begun += 1;
            *last_scope += 1;
            self.scope = *last_scope;
            self.cursor = 0;
        }

        self.line_start = self.cursor;
        let tokens = &self.body.tokens[self.cursor..];
        let roles = &self.body.roles[self.cursor..];
        for (&token, &role) in tokens.iter().zip(roles) {
            self.cursor += 1;
            if token.kind == Kind::Newline {
                break;
            }
            self.expand_token(token, role, line, store);
        }
        true
    }

    /// Appends what one token of the body becomes.
    #[inline]
    fn expand_token(
        &self,
        token: Token<'a>,
        role: Role,
        line: &mut Vec<Token<'a>>,
        store: &'a TextStore,
    ) {
        let span = Span {
            start: token.span.start + self.shift,
            end: token.span.end + self.shift,
        };
        match (role, &self.substitution) {
            (Role::Plain, _) => line.push(Token { span, ..token }),
            (Role::Private, _) => line.push(Token {
                span,
                scope: self.scope,
                ..token
            }),
            (Role::Parameter(_), Substitution::Counter) => {
                let mut buffer = itoa::Buffer::new();
                let digits = buffer.format(self.rounds_begun - 1);
                let text = store.counters.alloc_extend(digits.bytes());
                line.push(Token {
                    kind: Kind::Literal,
                    text,
                    span,
                    scope: 0,
                });
            }
            (Role::Parameter(index), Substitution::Arguments(arguments)) => {
                // An argument stands where its parameter does, so that a span never straddles two
                // lines.
                let argument = &arguments[index as usize];
                line.extend(argument.iter().map(|&token| Token { span, ..token }));
            }
        }
    }
}
