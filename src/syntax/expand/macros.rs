//! Defining macros, and calling them.

use std::rc::Rc;

use super::body::{Argument, Body};
use super::replay::Replay;
use super::{Expander, Keyword, Source};
use crate::collections::HashMap;
use crate::diagnostic::{Code, RawDiagnostic, Result, plural};
use crate::source::{Excerpt, Ident, Span};
use crate::syntax::token::{Kind, Token};
use crate::syntax::{Front, Line};

/// A macro that has been defined.
pub(super) struct Macro<'a> {
    name: Token<'a>,
    body: Rc<Body<'a>>,
    parameter_count: usize,
}

impl<'a> Expander<'a> {
    /// Carries out `.macro`, whose line is `header`.
    pub(super) fn define_macro(&mut self, header: &Line<'a>) -> Result<()> {
        // The body is read first, so that it is not assembled if the header is wrong.
        let body = self.read_body(Keyword::Macro, Keyword::Endm, header.span())?;
        let defined = Macro::new(header, body)?;

        let Token {
            text: name, span, ..
        } = defined.name;
        if Keyword::named(name).is_some() {
            let message = format!(
                "{} is a directive and cannot be a macro",
                Ident::ticked(name)
            );
            return Err(RawDiagnostic::new(Code::Duplicate, message).at(span));
        }
        if let Some(first) = self.macros.get(name) {
            return Err(RawDiagnostic::duplicate(
                "macro",
                name,
                span,
                first.name.span,
            ));
        }

        self.macros.insert(name, Rc::new(defined));
        Ok(())
    }

    /// Starts the expansion of the macro that `line` calls.
    pub(super) fn call_macro(
        &mut self,
        called: Rc<Macro<'a>>,
        line: &Line<'a>,
        front: &mut Front,
    ) -> Result<()> {
        let at = line.span();
        let arguments = split_arguments(&line.statement()[1..]);
        called.check_argument_count(arguments.len(), at)?;

        let name = Ident::new(called.name.text);
        let is_same = |source: &Source| match source {
            Source::Replay(open) => open.is_of(&called.body),
            Source::File { .. } => false,
        };
        self.check_recursion(at, is_same, || format!("macro {}", Ident::ticked(&name)))?;
        self.spend(called.body.cost_of_call(&arguments), at)?;

        let start = front
            .sources
            .add_expansion(called.body.span(), at, Some(name))?;
        let replay = Replay::call(called.body.clone(), start, arguments);
        self.push_frame(Source::Replay(replay), at)
    }
}

impl<'a> Macro<'a> {
    /// Makes a macro from its `.macro` line and its body.
    fn new(header: &Line<'a>, mut body: Body<'a>) -> Result<Self> {
        // The header is not parsed, since its commas are optional.
        let mut words = header.statement()[1..]
            .iter()
            .filter(|token| token.kind != Kind::Comma);
        let Some(&name) = words.next() else {
            let error = RawDiagnostic::new(Code::Operand, "`.macro` needs a name");
            return Err(error.at(header.span().after()));
        };
        check_bare_name(&name)?;

        let mut parameters = Vec::new();
        let mut seen = HashMap::default();
        for word in words {
            check_bare_name(word)?;
            if let Some(first) = seen.insert(word.text, word.span) {
                return Err(RawDiagnostic::duplicate(
                    "parameter",
                    word.text,
                    word.span,
                    first,
                ));
            }
            parameters.push(word.text);
        }

        body.bind(&parameters);
        Ok(Macro {
            name,
            body: Rc::new(body),
            parameter_count: parameters.len(),
        })
    }

    fn check_argument_count(&self, count: usize, call: Span) -> Result<()> {
        if count == self.parameter_count {
            return Ok(());
        }
        let name = Ident::ticked(self.name.text);
        let wanted = plural(self.parameter_count, "argument");
        let message = format!("macro {name} takes {wanted}, but has {count}");
        Err(RawDiagnostic::new(Code::Operand, message)
            .at(call)
            .also(self.name.span, "defined here"))
    }
}

fn check_bare_name(token: &Token) -> Result<()> {
    if matches!(token.kind, Kind::Word | Kind::Foreign) {
        return Ok(());
    }
    let message = format!("expected a name, found `{}`", Excerpt(token.text));
    Err(RawDiagnostic::new(Code::Syntax, message).at(token.span))
}

/// Splits the tokens of a call at the commas outside brackets.
fn split_arguments<'a>(tokens: &[Token<'a>]) -> Vec<Argument<'a>> {
    let Some(last) = tokens.last() else {
        return Vec::new();
    };

    let mut arguments = Vec::new();
    let mut current = ArgumentBuilder::default();
    for &token in tokens {
        if token.kind == Kind::Comma && current.open_brackets == 0 {
            arguments.push(current.finish(&token));
            current = ArgumentBuilder::default();
        } else {
            current.push(token);
        }
    }
    arguments.push(current.finish(last));
    arguments
}

/// An argument whose end has not been reached.
#[derive(Default)]
struct ArgumentBuilder<'a> {
    tokens: Argument<'a>,
    open_brackets: usize,
    /// Whether it has an infix operator outside brackets.
    has_operator: bool,
    /// Whether it is such as `name: type`, `key=value` or `(a) -> b`, which must not get
    /// parentheses.
    is_declaration: bool,
}

impl<'a> ArgumentBuilder<'a> {
    fn push(&mut self, token: Token<'a>) {
        if token.kind.opens() {
            self.open_brackets += 1;
        } else if token.kind.closes() {
            self.open_brackets = self.open_brackets.saturating_sub(1);
        } else if self.open_brackets == 0 && !self.tokens.is_empty() {
            // An operator at the very start is a prefix, which binds tightly enough by itself.
            self.note_outer_token(token.kind);
        }
        self.tokens.push(token);
    }

    fn note_outer_token(&mut self, kind: Kind) {
        match kind {
            Kind::Equals | Kind::Arrow => self.is_declaration = true,
            // After an operator, a colon is taken for that of `test ? yes : no`.
            Kind::Colon if !self.has_operator => self.is_declaration = true,
            Kind::Pipe
            | Kind::Caret
            | Kind::Ampersand
            | Kind::OrOr
            | Kind::AndAnd
            | Kind::Equality
            | Kind::Ordering
            | Kind::Shift
            | Kind::Sign
            | Kind::Product
            | Kind::Question => self.has_operator = true,
            _ => {}
        }
    }

    /// Returns the tokens. Arithmetic gets parentheses, so that `n * 2` with `1 + 2` is 6. They
    /// take the place of the token `end`.
    fn finish(mut self, end: &Token<'a>) -> Argument<'a> {
        if self.has_operator && !self.is_declaration {
            let bracket = |kind, text| Token { kind, text, ..*end };
            self.tokens.insert(0, bracket(Kind::OpenParen, b"("));
            self.tokens.push(bracket(Kind::CloseParen, b")"));
        }
        self.tokens
    }
}
