//! The stored tokens of a macro or repeat, and playing them back.

use std::rc::Rc;

use super::TextStore;
use crate::collections::{HashMap, HashSet};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Excerpt;
use crate::source::Span;
use crate::syntax::Line;
use crate::syntax::token::{Kind, Scope, Token};

/// What an expansion costs before its first token, against the budget for all of them.
pub(super) const COST_OF_EXPANSION: usize = 64;
const COST_OF_TOKEN: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Plain,
    /// It names a label that the body defines, so each expansion has its own.
    Private,
    Parameter(u32),
}

pub(super) struct Body<'a> {
    /// Every line ends in a `Newline`.
    tokens: Vec<Token<'a>>,
    roles: Vec<Role>,
    uses_parameters: bool,
}

impl<'a> Body<'a> {
    pub(super) fn new(tokens: Vec<Token<'a>>) -> Self {
        Body {
            tokens,
            roles: Vec::new(),
            uses_parameters: false,
        }
    }

    /// Finds the uses of `parameters`, and of the body's own labels.
    pub(super) fn bind(&mut self, parameters: &[&[u8]]) {
        let lines = self.tokens.split(|token| token.kind == Kind::Newline);
        let labels: HashSet<_> = lines
            .filter_map(|line| match line {
                [name, colon, ..] if colon.kind == Kind::Colon => Some((name.text, name.scope)),
                _ => None,
            })
            .collect();
        let parameters: HashMap<_, _> = parameters.iter().copied().zip(0..).collect();
        let role = |(at, token): (usize, &Token)| {
            // In `args=args`, the first is the attribute's key.
            let before = at.checked_sub(1).map(|before| self.tokens[before].kind);
            let after_value =
                before.is_some_and(|kind| kind.is_name() || kind == Kind::Literal || kind.closes());
            let after_head = at < 2 || self.tokens[at - 2].kind == Kind::Newline;
            let is_key = after_value
                && !after_head
                && self
                    .tokens
                    .get(at + 1)
                    .is_some_and(|next| next.kind == Kind::Equals);
            match parameters.get(token.text) {
                _ if !token.kind.is_name() || is_key => Role::Plain,
                Some(&index) => Role::Parameter(index),
                None if labels.contains(&(token.text, token.scope)) => Role::Private,
                None => Role::Plain,
            }
        };
        self.roles = self.tokens.iter().enumerate().map(role).collect();
        self.uses_parameters = self
            .roles
            .iter()
            .any(|role| matches!(role, Role::Parameter(_)));
    }

    pub(super) fn is_empty(&self) -> bool {
        self.tokens.is_empty()
    }

    pub(super) fn span(&self) -> Span {
        let ends = self.tokens.first().zip(self.tokens.last());
        ends.map_or(Span::NONE, |(first, last)| first.span.to(last.span))
    }

    /// The cost of one expansion.
    pub(super) fn cost(&self, arguments: &[Vec<Token>]) -> usize {
        // An argument is held whole in the line it is put in, so it is charged for that room.
        let size = |token: &Token| size_of::<Token>() / 2 + token.text.len();
        let sizes: Vec<usize> = arguments
            .iter()
            .map(|tokens| tokens.iter().map(size).sum())
            .collect();
        let cost = |(token, role): (&Token, &Role)| match *role {
            Role::Parameter(index) if !sizes.is_empty() => sizes[index as usize],
            _ => COST_OF_TOKEN + token.text.len(),
        };
        let span = self.span();
        let tokens = self
            .tokens
            .iter()
            .zip(&self.roles)
            .map(cost)
            .fold(0, usize::saturating_add);
        tokens
            .max((span.end - span.start) as usize)
            .saturating_add(COST_OF_EXPANSION)
    }

    pub(super) fn cost_of_repeats(&self, times: usize) -> usize {
        (self.cost(&[]) - COST_OF_EXPANSION)
            .saturating_mul(times)
            .saturating_add(COST_OF_EXPANSION)
    }
}

pub(super) struct Macro<'a> {
    pub name: Token<'a>,
    pub body: Rc<Body<'a>>,
    parameter_count: usize,
}

impl<'a> Macro<'a> {
    /// `header` is the `.macro` line.
    pub(super) fn new(header: &Line<'a>, mut body: Body<'a>) -> Result<Self> {
        let words = header.statement()[1..]
            .iter()
            .filter(|token| token.kind != Kind::Comma);
        let mut seen = HashMap::default();
        for (at, token) in words.clone().enumerate() {
            if !matches!(token.kind, Kind::Word | Kind::Foreign) {
                let message = format!("expected a name, found `{}`", Excerpt(token.text));
                return Err(RawDiagnostic::new(Code::Syntax, message).at(token.span));
            }
            if let Some(first) = (at > 0)
                .then(|| seen.insert(token.text, token.span))
                .flatten()
            {
                return Err(RawDiagnostic::duplicate(
                    "parameter",
                    token.text,
                    token.span,
                    first,
                ));
            }
        }
        let unnamed =
            || RawDiagnostic::new(Code::Operand, "`.macro` needs a name").at(header.span().after());
        let name = *words.clone().next().ok_or_else(unnamed)?;
        let parameters: Vec<_> = words.skip(1).map(|token| token.text).collect();
        body.bind(&parameters);
        Ok(Macro {
            name,
            body: Rc::new(body),
            parameter_count: parameters.len(),
        })
    }

    pub(super) fn parameter_count(&self) -> usize {
        self.parameter_count
    }
}

/// Splits a call's tokens at the commas outside brackets. An argument with an operator gets
/// parentheses, so that `n * 2` with `1 + 2` is 6.
pub(super) fn arguments<'a>(tokens: &[Token<'a>]) -> Vec<Vec<Token<'a>>> {
    let mut arguments = Vec::new();
    let mut current = Vec::new();
    let (mut depth, mut has_operator, mut is_declaration) = (0usize, false, false);
    let end = tokens.last().map(|&last| Token {
        kind: Kind::Newline,
        ..last
    });
    for token in tokens.iter().copied().chain(end) {
        use Kind::*;
        match token.kind {
            Comma | Newline if depth == 0 || token.kind == Newline => {
                if has_operator && !is_declaration {
                    current.insert(
                        0,
                        Token {
                            kind: OpenParen,
                            text: b"(",
                            ..token
                        },
                    );
                    current.push(Token {
                        kind: CloseParen,
                        text: b")",
                        ..token
                    });
                }
                arguments.push(std::mem::take(&mut current));
                (has_operator, is_declaration) = (false, false);
                continue;
            }
            kind if kind.opens() => depth += 1,
            kind if kind.closes() => depth = depth.saturating_sub(1),
            _ if depth > 0 || current.is_empty() => {}
            Colon | Equals | Arrow => is_declaration |= !has_operator || token.kind != Colon,
            Pipe | Caret | Ampersand | OrOr | AndAnd | Equality | Ordering | Shift | Sign
            | Product | Question => {
                has_operator = true;
            }
            _ => {}
        }
        current.push(token);
    }
    arguments
}

/// An expansion in progress.
pub(super) struct Replay<'a> {
    body: Rc<Body<'a>>,
    /// How far the copy's positions are from the body's.
    shift: u32,
    arguments: Vec<Vec<Token<'a>>>,
    is_repeat: bool,
    rounds: std::ops::Range<usize>,
    cursor: usize,
    line_start: usize,
    scope: Scope,
}

impl<'a> Replay<'a> {
    pub(super) fn call(body: Rc<Body<'a>>, start: u32, arguments: Vec<Vec<Token<'a>>>) -> Self {
        Replay {
            arguments,
            is_repeat: false,
            ..Replay::repeat(body, start, 1)
        }
    }

    pub(super) fn repeat(body: Rc<Body<'a>>, start: u32, times: usize) -> Self {
        let (shift, cursor) = (start - body.span().start, body.tokens.len());
        let rounds = if body.is_empty() { 0..0 } else { 0..times };
        Replay {
            body,
            shift,
            arguments: Vec::new(),
            is_repeat: true,
            rounds,
            cursor,
            line_start: 0,
            scope: 0,
        }
    }

    pub(super) fn is_of(&self, body: &Rc<Body>) -> bool {
        std::ptr::addr_eq(Rc::as_ptr(&self.body), Rc::as_ptr(body))
    }

    pub(super) fn on_first_line(&self) -> bool {
        self.line_start == 0
    }

    /// How many rounds are left, this one included, if no counter makes them differ.
    pub(super) fn equal_rounds_left(&self) -> Option<usize> {
        (self.is_repeat && !self.body.uses_parameters).then(|| self.rounds.len() + 1)
    }

    pub(super) fn read_line(
        &mut self,
        line: &mut Vec<Token<'a>>,
        last_scope: &mut Scope,
        store: &'a TextStore,
    ) -> bool {
        if self.cursor == self.body.tokens.len() {
            if self.rounds.next().is_none() {
                return false;
            }
            *last_scope += 1;
            (self.scope, self.cursor) = (*last_scope, 0);
        }
        self.line_start = self.cursor;
        for (&token, &role) in self.body.tokens[self.cursor..]
            .iter()
            .zip(&self.body.roles[self.cursor..])
        {
            self.cursor += 1;
            let span = Span {
                start: token.span.start + self.shift,
                end: token.span.end + self.shift,
            };
            match role {
                _ if token.kind == Kind::Newline => break,
                Role::Plain => line.push(Token { span, ..token }),
                Role::Private => line.push(Token {
                    span,
                    scope: self.scope,
                    ..token
                }),
                Role::Parameter(_) if self.is_repeat => {
                    let text = store
                        .counters
                        .alloc_extend(itoa::Buffer::new().format(self.rounds.start - 1).bytes());
                    line.push(Token {
                        kind: Kind::Literal,
                        text,
                        span,
                        scope: 0,
                    });
                }
                // Arguments stand where the parameter does, so that a span never straddles two lines.
                Role::Parameter(index) => {
                    line.extend(
                        self.arguments[index as usize]
                            .iter()
                            .map(|&argument| Token { span, ..argument }),
                    );
                }
            }
        }
        true
    }
}
