//! Read-only views of a parsed operand.

use super::token::{Kind, Token};
use super::tree::{Node, NodeId, Shape};
use super::{Line, Name, literal};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::{Excerpt, Span};

/// An operand, or a part of one.
///
/// Brackets, prefixes and arrows nest at most [`MAX_NESTING`](super::nesting::MAX_NESTING) deep.
/// Chains that grow to the left have no limit: `a | b | …` (use [`Expr::chain`]), `f()()…` and
/// `T??…`. Never recurse into the left side of those.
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

    /// Returns the token, if this is an operand that has no other.
    #[inline(always)]
    fn only_token(self) -> Option<&'a Token<'a>> {
        self.id.token().map(|token| &self.line.tokens[token])
    }

    /// Returns the node. An operand of one token has none in the tree, so one is made for it.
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
        &self.line.tokens[self.first_token_index()]
    }

    #[inline]
    pub(super) fn first_token_index(self) -> usize {
        self.node().first_token as usize
    }

    /// Returns the operator of a [`Shape::Binary`].
    pub(super) fn operator(self) -> &'a Token<'a> {
        &self.line.tokens[self.node().operator as usize]
    }

    #[inline]
    pub(super) fn children(self) -> Exprs<'a> {
        Exprs {
            line: self.line,
            next: self.node().first_child,
        }
    }

    /// Returns the children of this one's parent that come after it.
    fn siblings(self) -> Exprs<'a> {
        Exprs {
            line: self.line,
            next: self.node().next_sibling,
        }
    }

    /// Returns the expression without any parentheses round it.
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
        let last_token = &self.line.tokens[self.node().last_token as usize];
        self.first_token().span.to(last_token.span)
    }

    /// Returns the outermost construct, for a target to match on.
    #[inline]
    pub(crate) fn form(self) -> Form<'a> {
        // Most operands are one token. Of words, only those of three letters can be values.
        match self.only_token() {
            Some(token) if token.kind == Kind::Literal => Form::Value,
            Some(token) if token.text.len() != "nan".len() => Form::Name,
            _ => self.form_of_node(),
        }
    }

    fn form_of_node(self) -> Form<'a> {
        let this = self.bare();

        // Only the arms for shapes that have these children look at them.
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

    /// Whether this is `len(…)`. Its form is a call, since a function may have that name too.
    pub(crate) fn is_length(self) -> bool {
        matches!(self.form(), Form::Call(function, _) if function.is_word("len"))
    }

    /// Returns the items of `()`, `(a)` or `(a, b)`, as on the left of an arrow.
    pub(crate) fn parenthesized(self) -> Option<Exprs<'a>> {
        (self.shape() == Shape::Tuple).then(|| self.children())
    }

    /// Returns the terms of `a | b | c` or `a & b & c`, from left to right.
    pub(crate) fn chain(self) -> Vec<Expr<'a>> {
        let mut left = self.bare();
        let operator = left.operator().kind;

        // The tree is `(a | b) | c`, so walking down its left side meets the terms backwards.
        let mut terms = Vec::new();
        while left.shape() == Shape::Binary && left.operator().kind == operator {
            left = Expr::new(self.line, left.node().first_child);
            terms.extend(left.siblings());
        }
        terms.push(left);

        terms.reverse();
        terms
    }

    /// Returns the text of a bare word: what a register, a keyword or a built-in type must be.
    #[inline]
    pub(crate) fn word(self) -> Option<&'a [u8]> {
        self.name_token()
            .filter(|token| token.kind == Kind::Word)
            .map(|token| token.text)
    }

    #[inline(always)]
    fn name_token(self) -> Option<&'a Token<'a>> {
        let token = self.only_token().or_else(|| self.leaf_token())?;
        (token.kind != Kind::Literal).then_some(token)
    }

    /// Returns the token of a name or literal in the tree, which may be in parentheses.
    #[inline(never)]
    fn leaf_token(self) -> Option<&'a Token<'a>> {
        let inner = self.bare();
        matches!(inner.shape(), Shape::Name | Shape::Literal).then(|| inner.first_token())
    }

    /// Returns the value, if this operand is just a short decimal number. It is a shortcut past
    /// evaluation.
    #[inline(always)]
    pub(crate) fn short_decimal(self) -> Option<u64> {
        literal::short_decimal(self.only_token()?.text)
    }

    /// Whether this is the bare word `keyword`, in any letter case.
    #[inline]
    pub(crate) fn is_word(self, keyword: &str) -> bool {
        self.word()
            .is_some_and(|word| word.eq_ignore_ascii_case(keyword.as_bytes()))
    }

    /// Returns the number in `r12`, if this is a register. Numbers past `u32` saturate.
    #[inline(always)]
    pub(crate) fn register(self) -> Option<u32> {
        match *self.word()? {
            [b'r' | b'R', digit @ b'0'..=b'9'] => Some((digit - b'0').into()),
            [b'r' | b'R', ref digits @ ..] => register_number(digits),
            _ => None,
        }
    }

    /// Returns the name, if this is one, bare or quoted.
    #[inline]
    pub(crate) fn name(self) -> Option<Name<'a>> {
        self.name_token().map(Name::of)
    }

    /// Like [`Expr::name`], but anything else is an error. `what` is such as "a label".
    #[inline]
    pub(crate) fn expect_name(self, what: &str) -> Result<Name<'a>> {
        self.name().ok_or_else(|| self.expected(what))
    }

    /// Makes the error "expected `what`, found …".
    #[cold]
    pub(crate) fn expected(self, what: &str) -> RawDiagnostic {
        let message = format!("expected {what}, found {}", self.ticked());
        RawDiagnostic::new(Code::Operand, message).at(self.span())
    }

    /// Returns the text in backticks, for a message.
    pub(crate) fn ticked(self) -> String {
        // An excerpt shows less than this, so a huge operand need not be copied whole.
        const MAX_TOKENS: usize = 100;
        const MAX_TOKEN_BYTES: usize = 200;

        format!(
            "`{}`",
            Excerpt(self.join_tokens(MAX_TOKENS, MAX_TOKEN_BYTES))
        )
    }

    /// Returns the whole text, for a line that is offered in the stead of this one's.
    pub(crate) fn text(self) -> String {
        String::from_utf8_lossy(&self.join_tokens(usize::MAX, usize::MAX)).into_owned()
    }

    /// Puts the text together from the tokens, since a macro's arguments are written elsewhere.
    fn join_tokens(self, max_tokens: usize, max_token_bytes: usize) -> Vec<u8> {
        let node = self.node();
        let tokens = &self.line.tokens[node.first_token as usize..=node.last_token as usize];
        let mut text = Vec::new();
        for (index, token) in tokens.iter().enumerate().take(max_tokens) {
            let previous = tokens[..index].last();
            if previous.is_some_and(|previous| !previous.touches(token)) {
                text.push(b' ');
            }
            text.extend(token.text.iter().take(max_token_bytes));
        }
        text
    }
}

/// Reads the digits after a register's `r`.
fn register_number(digits: &[u8]) -> Option<u32> {
    if digits.is_empty() {
        return None;
    }

    let mut number = 0u32;
    for &digit in digits {
        if !digit.is_ascii_digit() {
            return None;
        }
        number = number
            .saturating_mul(10)
            .saturating_add((digit - b'0').into());
    }
    Some(number)
}

/// The items between two brackets.
#[derive(Clone, Copy)]
pub(crate) struct Exprs<'a> {
    line: &'a Line<'a>,
    next: NodeId,
}

impl<'a> Iterator for Exprs<'a> {
    type Item = Expr<'a>;

    #[inline]
    fn next(&mut self) -> Option<Expr<'a>> {
        if self.next == NodeId::NONE {
            return None;
        }
        let item = Expr::new(self.line, self.next);
        self.next = item.node().next_sibling;
        Some(item)
    }
}
