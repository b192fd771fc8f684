//! Read-only views of a parsed operand.

use std::borrow::Cow;
use std::ops::Deref;

use super::token::{Kind, Scope, Token};
use super::tree::{Node, NodeId, Shape};
use super::{Line, literal};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Excerpt;
use crate::source::{Ident, Span};

/// An operand, or a part of one.
///
/// Brackets, prefixes and arrows nest at most [`MAX_NESTING`](super::line::MAX_NESTING) deep. Chains
/// that grow to the left have no limit: `a | b | …` (use [`Expr::chain`]), `f()()…` and `T??…`.
/// Never recurse into the left side of those.
#[derive(Clone, Copy)]
pub(crate) struct Expr<'a> {
    line: &'a Line<'a>,
    id: NodeId,
}

/// The outermost construct of an [`Expr`]. Parentheses round one item are looked through.
#[derive(Clone, Copy)]
pub(crate) enum Form<'a> {
    /// `name`, `a.b` or `` `any bytes` ``; see [`Expr::name`].
    Name,
    /// A literal or arithmetic, for [`Context::value`](crate::asm::Context::value).
    Value,
    /// `#3`: a raw index.
    Index(Expr<'a>),
    /// `a | b`; see [`Expr::chain`].
    Union,
    /// `a & b`; see [`Expr::chain`].
    Intersection,
    /// `left -> result`
    Arrow(Expr<'a>, Expr<'a>),
    /// `value: type`
    Typed(Expr<'a>, Expr<'a>),
    /// `left = value`
    Assign(Expr<'a>, Expr<'a>),
    /// `()` or `(a, b)`; see [`Expr::parenthesized`].
    Tuple,
    /// `[a, b]`
    List(Exprs<'a>),
    /// `{a, b}`
    Record(Exprs<'a>),
    /// `base(a, b)`
    Call(Expr<'a>, Exprs<'a>),
    /// `base<a, b>`
    Generic(Expr<'a>, Exprs<'a>),
    /// `base?`
    Optional(Expr<'a>),
}

impl<'a> Expr<'a> {
    #[inline]
    pub(super) fn new(line: &'a Line<'a>, id: NodeId) -> Self {
        Expr { line, id }
    }

    /// The token, if this is an operand that has no other.
    #[inline(always)]
    fn only_token(self) -> Option<&'a Token<'a>> {
        self.id.token().map(|token| &self.line.tokens[token])
    }

    #[inline(always)]
    fn node(self) -> Node {
        match self.id.token() {
            Some(at) if self.line.tokens[at].kind == Kind::Literal => {
                Node::leaf(Shape::Literal, at)
            }
            Some(at) => Node::leaf(Shape::Name, at),
            None => *self.line.tree.node(self.id),
        }
    }

    #[inline]
    pub(super) fn shape(self) -> Shape {
        self.node().shape
    }

    #[inline]
    pub(super) fn first_token(self) -> &'a Token<'a> {
        &self.line.tokens[self.node().first_token as usize]
    }

    pub(super) fn operator(self) -> &'a Token<'a> {
        &self.line.tokens[self.node().operator as usize]
    }

    pub(super) fn children(self) -> Exprs<'a> {
        Exprs {
            line: self.line,
            next: self.node().first_child,
        }
    }

    fn siblings(self) -> Exprs<'a> {
        Exprs {
            line: self.line,
            next: self.node().next_sibling,
        }
    }

    /// Without any parentheses round it.
    #[inline]
    pub(super) fn bare(mut self) -> Self {
        while self.shape() == Shape::Tuple {
            let mut items = self.children();
            match (items.next(), items.next()) {
                (Some(only), None) => self = only,
                _ => break,
            }
        }
        self
    }

    #[inline]
    pub(crate) fn span(self) -> Span {
        self.first_token()
            .span
            .to(self.line.tokens[self.node().last_token as usize].span)
    }

    pub(crate) fn form(self) -> Form<'a> {
        let this = self.bare();
        let first = Expr::new(self.line, this.node().first_child);
        let second = || Expr::new(self.line, first.node().next_sibling);
        match this.shape() {
            Shape::Name if this.is_word("inf") || this.is_word("nan") => Form::Value,
            Shape::Name => Form::Name,
            Shape::Binary if this.operator().kind == Kind::Pipe => Form::Union,
            Shape::Binary if this.operator().kind == Kind::Ampersand => Form::Intersection,
            Shape::Literal | Shape::Unary | Shape::Binary | Shape::Choice => Form::Value,
            Shape::Call if first.is_word("nan") || first.is_word("incbin") => Form::Value,
            Shape::Index => Form::Index(first),
            Shape::Arrow => Form::Arrow(first, second()),
            Shape::Typed => Form::Typed(first, second()),
            Shape::Assign => Form::Assign(first, second()),
            Shape::Tuple => Form::Tuple,
            Shape::List => Form::List(this.children()),
            Shape::Record => Form::Record(this.children()),
            Shape::Call => Form::Call(first, first.siblings()),
            Shape::Generic => Form::Generic(first, first.siblings()),
            Shape::Optional => Form::Optional(first),
        }
    }

    /// The items of `()`, `(a)` or `(a, b)`, as on the left of an arrow.
    pub(crate) fn parenthesized(self) -> Option<Exprs<'a>> {
        (self.shape() == Shape::Tuple).then(|| self.children())
    }

    /// The terms of `a | b | c` or `a & b & c`, from left to right.
    pub(crate) fn chain(self) -> Vec<Expr<'a>> {
        let mut left = self.bare();
        let kind = left.operator().kind;
        let mut terms = Vec::new();
        while left.shape() == Shape::Binary && left.operator().kind == kind {
            left = Expr::new(self.line, left.node().first_child);
            terms.extend(left.siblings());
        }
        terms.push(left);
        terms.reverse();
        terms
    }

    /// The text of a bare word: what a register, a keyword or a built-in type must be.
    #[inline]
    pub(crate) fn word(self) -> Option<&'a [u8]> {
        self.name_token()
            .filter(|token| token.kind == Kind::Word)
            .map(|token| token.text)
    }

    #[inline(always)]
    fn name_token(self) -> Option<&'a Token<'a>> {
        self.only_token()
            .or_else(|| self.leaf_token())
            .filter(|token| token.kind != Kind::Literal)
    }

    /// The token of a name or literal in the tree, which may be in parentheses.
    #[inline(never)]
    fn leaf_token(self) -> Option<&'a Token<'a>> {
        let inner = self.bare();
        matches!(inner.shape(), Shape::Name | Shape::Literal).then(|| inner.first_token())
    }

    /// The value, if this operand is just a short decimal number: a shortcut past evaluation.
    #[inline(always)]
    pub(crate) fn short_decimal(self) -> Option<u64> {
        literal::short_decimal(self.only_token()?.text)
    }

    /// Whether this is the bare word `keyword`, in any letter case.
    pub(crate) fn is_word(self, keyword: &str) -> bool {
        self.word()
            .is_some_and(|word| word.eq_ignore_ascii_case(keyword.as_bytes()))
    }

    /// The number in `r12`, if this is a register. Numbers past `u32` saturate.
    #[inline(always)]
    pub(crate) fn register(self) -> Option<u32> {
        match *self.word()? {
            [b'r' | b'R', digit @ b'0'..=b'9'] => Some((digit - b'0').into()),
            [b'r' | b'R', ref digits @ ..] => register_number(digits),
            _ => None,
        }
    }

    /// The name, if this is one, bare or quoted.
    #[inline]
    pub(crate) fn name(self) -> Option<Name<'a>> {
        self.name_token().map(Name::of)
    }

    /// Like [`Expr::name`], but anything else is an error. `what` is such as "a label".
    #[inline]
    pub(crate) fn expect_name(self, what: &str) -> Result<Name<'a>> {
        self.name().ok_or_else(|| self.expected(what))
    }

    /// The error "expected `what`, found …".
    #[cold]
    pub(crate) fn expected(self, what: &str) -> RawDiagnostic {
        RawDiagnostic::new(
            Code::Operand,
            format!("expected {what}, found {}", self.ticked()),
        )
        .at(self.span())
    }

    /// The text in backticks, for a message.
    pub(crate) fn ticked(self) -> String {
        let Node {
            first_token,
            last_token,
            ..
        } = self.node();
        let tokens = &self.line.tokens[first_token as usize..=last_token as usize];
        let mut text = Vec::new();
        let mut end = tokens[0].span.start;
        for token in tokens.iter().take(100) {
            text.extend((token.span.start > end).then_some(b' '));
            text.extend(token.text.iter().take(200));
            end = token.span.end;
        }
        format!("`{}`", Excerpt(text))
    }
}

fn register_number(digits: &[u8]) -> Option<u32> {
    let push = |sum: u32, digit: &u8| {
        digit
            .is_ascii_digit()
            .then(|| sum.saturating_mul(10).saturating_add((digit - b'0').into()))
    };
    digits
        .iter()
        .try_fold(0, push)
        .filter(|_| !digits.is_empty())
}

/// The items between two brackets.
#[derive(Clone, Copy)]
pub(crate) struct Exprs<'a> {
    line: &'a Line<'a>,
    next: NodeId,
}

impl<'a> Iterator for Exprs<'a> {
    type Item = Expr<'a>;

    fn next(&mut self) -> Option<Expr<'a>> {
        let item = (self.next != NodeId::NONE).then(|| Expr::new(self.line, self.next))?;
        self.next = item.node().next_sibling;
        Some(item)
    }
}

/// A name as it stands in a line. It dereferences to its bytes, with quotes resolved.
#[derive(Clone, Debug)]
pub(crate) struct Name<'a> {
    bytes: Cow<'a, [u8]>,
    written: &'a [u8],
    pub span: Span,
    /// Only labels heed this.
    pub scope: Scope,
}

impl<'a> Name<'a> {
    #[inline]
    pub(crate) fn of(token: &Token<'a>) -> Self {
        let bytes = match token.kind {
            Kind::Quoted => Cow::Owned(unquote(token.text)),
            _ => Cow::Borrowed(token.text),
        };
        Name {
            bytes,
            written: token.text,
            span: token.span,
            scope: token.scope,
        }
    }

    pub(crate) fn ident(&self) -> Ident {
        Ident::new(&self.bytes)
    }

    /// Whether any part is in backticks. Such a name is never a register or a keyword.
    pub(crate) fn is_quoted(&self) -> bool {
        matches!(self.bytes, Cow::Owned(_))
    }

    /// The parts between dots. A dot inside backticks does not split: `` a.`b.c` `` has two parts.
    pub(crate) fn segments(&self) -> Vec<Ident> {
        let mut segments = Vec::new();
        let mut current = Vec::new();
        for (run, quoted) in runs(self.written) {
            for &byte in run.iter() {
                if byte == b'.' && !quoted {
                    segments.push(Ident::new(std::mem::take(&mut current)));
                } else {
                    current.push(byte);
                }
            }
        }
        segments.push(Ident::new(current));
        segments
    }

    /// The name in backticks, for a message.
    pub(crate) fn ticked(&self) -> String {
        Ident::ticked(self)
    }
}

#[cold]
fn unquote(text: &[u8]) -> Vec<u8> {
    runs(text).flat_map(|(run, _)| run.into_owned()).collect()
}

fn runs(text: &[u8]) -> impl Iterator<Item = (Cow<'_, [u8]>, bool)> {
    literal::name_runs(text)
        .map(|(run, quoted)| (literal::unescape(run).unwrap_or(run.into()), quoted))
}

impl Deref for Name<'_> {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        &self.bytes
    }
}
