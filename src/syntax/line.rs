//! Parsing one line. A bad line never disturbs the next, which is all the recovery there is.

use lalrpop_util::ParseError;

use super::grammar::LineParser;
use super::literal::{self, BadEscape};
use super::token::{Kind, KindSet, Terminal, Token};
use super::tree::{Forest, Tree};
use super::{Expr, Name, near_miss};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::source::Excerpt;
use crate::source::Span;

/// How deep a line may nest, counting open brackets and the operators that wait on them. The
/// parser recurses this far and no further, and so may code that walks an [`Expr`].
pub(crate) const MAX_NESTING: usize = 600;

/// Deeper lines are parsed on a stack of their own, since the caller's may be small.
const SHALLOW_NESTING: usize = 40;
/// Twice what the parser takes in a debug build.
const STACK_PER_LEVEL: usize = 32 << 10;

/// Left-associative operators at one bracket level wait in at most this many precedences.
const PRECEDENCE_LEVELS: usize = 10;

/// Tokens that must be checked before they are parsed, or whose meaning depends on the target.
const DELICATE: KindSet = {
    use Kind::*;
    KindSet::EMPTY
        .with(Text)
        .with(Quoted)
        .with(Foreign)
        .with(Stray)
        .with(Ordering)
        .with(Question)
};

/// Whether parsing a line takes only the kinds of its tokens, which are those in `seen`.
#[inline]
pub(super) fn is_ordinary(token_count: usize, seen: KindSet) -> bool {
    const { assert!(SHALLOW_NESTING <= Forest::MAX_TOKENS) };
    token_count <= SHALLOW_NESTING && !seen.meets(DELICATE)
}

type Refusal<'k> = ParseError<(), Terminal<'k>, &'static str>;

#[inline(always)]
pub(super) fn run_parser<'k>(kinds: &'k [Kind], tree: &mut Tree) -> Result<(), Refusal<'k>> {
    tree.clear();
    let mut terminals = kinds
        .iter()
        .enumerate()
        .map(|(at, kind)| Terminal(kind, at));
    // By reference, which saves a slow copy.
    LineParser::new().parse(tree, &mut terminals)
}

/// The tokens of a line and, once parsed, its operands. One `Line` is reused for a whole file.
#[derive(Default)]
pub(crate) struct Line<'a> {
    pub tokens: Vec<Token<'a>>,
    pub(super) tree: Tree,
    /// Whether `tree` already belongs to these tokens.
    pub(super) is_parsed: bool,
    /// The parser's input, kept for its buffer.
    kinds: Vec<Kind>,
}

impl<'a> Line<'a> {
    #[inline]
    fn has_label(&self) -> bool {
        matches!(&self.tokens[..], [name, colon, ..] if colon.kind == Kind::Colon && name.kind.is_name())
    }

    #[inline]
    pub(crate) fn label(&self) -> Option<Name<'a>> {
        self.has_label().then(|| Name::of(&self.tokens[0]))
    }

    /// The tokens after the label.
    #[inline]
    pub(crate) fn statement(&self) -> &[Token<'a>] {
        &self.tokens[if self.has_label() { 2 } else { 0 }..]
    }

    /// The mnemonic, directive or macro name.
    #[inline]
    pub(crate) fn head(&self) -> Option<&Token<'a>> {
        self.statement()
            .first()
            .filter(|head| matches!(head.kind, Kind::Word | Kind::Foreign))
    }

    /// From the head to the last operand.
    pub(crate) fn span(&self) -> Span {
        let first = self.statement().first().or(self.tokens.first());
        first
            .zip(self.tokens.last())
            .map_or(Span::NONE, |(first, last)| first.span.to(last.span))
    }

    #[inline]
    pub(crate) fn operand_count(&self) -> usize {
        self.tree.operand_count()
    }

    /// An operand of the parsed line, and whether it has a space rather than a comma before it.
    #[inline]
    pub(crate) fn operand(&self, index: usize) -> Option<(Expr<'_>, bool)> {
        self.tree
            .operand_at(index)
            .map(|(node, spaced)| (Expr::new(self, node), spaced))
    }

    /// Parses the tokens. With `type_marks`, a `<` or `?` that touches what it follows belongs to
    /// a type.
    #[inline(always)]
    pub(crate) fn parse(&mut self, type_marks: bool) -> Result<()> {
        if std::mem::take(&mut self.is_parsed) {
            Ok(())
        } else {
            self.parse_now(type_marks)
        }
    }

    #[inline(never)]
    fn parse_now(&mut self, type_marks: bool) -> Result<()> {
        self.tree.clear();
        let seen = self
            .tokens
            .iter()
            .fold(KindSet::EMPTY, |seen, token| seen.with(token.kind));
        let parsed = match is_ordinary(self.tokens.len(), seen) {
            true => self.run_parser(),
            false => self.check_and_parse(type_marks),
        };
        parsed.map_err(|error| near_miss::explain(error, self))
    }

    fn run_parser(&mut self) -> Result<()> {
        self.kinds.clear();
        self.kinds
            .extend(self.tokens.iter().map(|token| token.kind));
        run_parser(&self.kinds, &mut self.tree).map_err(|error| self.syntax_error(error))
    }

    fn check_and_parse(&mut self, type_marks: bool) -> Result<()> {
        if type_marks {
            self.mark_types();
        }
        self.tokens.iter_mut().try_for_each(check_token)?;
        if self.tokens.len() <= SHALLOW_NESTING || self.nesting()? <= SHALLOW_NESTING {
            return self.run_parser();
        }
        std::thread::scope(|scope| {
            let roomy = std::thread::Builder::new().stack_size(MAX_NESTING * STACK_PER_LEVEL);
            let thread = roomy
                .spawn_scoped(scope, || self.run_parser())
                .map_err(|error| {
                    RawDiagnostic::new(
                        Code::Limit,
                        format!("there is no room to parse a line this deep: {error}"),
                    )
                })?;
            thread
                .join()
                .unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        })
    }

    /// Turns `<`, `>` and `?` into their type forms where they touch a type.
    pub(crate) fn mark_types(&mut self) {
        if !self
            .tokens
            .iter()
            .any(|token| matches!(token.text, b"<" | b"?"))
        {
            return;
        }
        let mut open = 0;
        for mut token in std::mem::take(&mut self.tokens) {
            // By the text's address as well: all tokens of a macro argument share one span.
            let touching = self.tokens.last().filter(|last| {
                last.span.end == token.span.start
                    || last.text.as_ptr_range().end == token.text.as_ptr()
            });
            let after_name = touching.is_some_and(|last| last.kind.is_name());
            let after_type = after_name || touching.is_some_and(|last| last.kind.closes());
            match token.text {
                b"<" if after_name => (token.kind, open) = (Kind::OpenAngle, open + 1),
                b"?" if after_type => token.kind = Kind::OptionalMark,
                b">" if open > 0 => (token.kind, open) = (Kind::CloseAngle, open - 1),
                b">>" if open > 1 => {
                    token = Token {
                        kind: Kind::CloseAngle,
                        text: &token.text[1..],
                        ..token
                    };
                    self.tokens.push(Token {
                        span: token.span.part(0..1),
                        ..token
                    });
                    token.span = token.span.part(1..2);
                    open -= 2;
                }
                _ => {}
            }
            self.tokens.push(token);
        }
    }

    /// How deep the parser will go.
    fn nesting(&self) -> Result<usize> {
        let mut deepest = 0;
        // For each open bracket: the depth inside it, and the infix operators seen since.
        let mut outer = Vec::new();
        let (mut depth, mut infix, mut prefix, mut after_value) = (0, 0, 0, false);
        for token in self.statement().iter().skip(1) {
            match token.kind {
                kind if kind.opens() => {
                    outer.push((depth, infix, depth + infix + prefix + 1));
                    (depth, infix, prefix) = (depth + infix + prefix + 1, 0, 0);
                }
                kind if kind.closes() => (depth, infix, _) = outer.pop().unwrap_or_default(),
                Kind::Comma => (depth, infix) = (outer.last().map_or(0, |level| level.2), 0),
                Kind::Arrow | Kind::Question => depth += 1,
                Kind::Word | Kind::Quoted | Kind::Literal | Kind::OptionalMark => prefix = 0,
                _ if after_value => infix = (infix + 1).min(PRECEDENCE_LEVELS),
                _ => prefix += 1,
            }
            after_value =
                token.kind.is_name() || token.kind == Kind::Literal || token.kind.closes();
            deepest = deepest.max(depth + infix + prefix);
            if deepest > MAX_NESTING {
                let message = format!("this line nests more than {MAX_NESTING} levels deep");
                return Err(RawDiagnostic::new(Code::Limit, message).at(token.span));
            }
        }
        Ok(deepest)
    }

    #[cold]
    fn syntax_error(&self, error: Refusal) -> RawDiagnostic {
        let (at, expected) = match error {
            ParseError::UnrecognizedToken {
                token: (_, Terminal(_, at), _),
                expected,
            } => (at, expected),
            ParseError::UnrecognizedEof { expected, .. } => (self.tokens.len(), expected),
            ParseError::ExtraToken {
                token: (_, Terminal(_, at), _),
            } => (at, Vec::new()),
            ParseError::InvalidToken { .. } | ParseError::User { .. } => (0, Vec::new()),
        };
        let mut unclosed = Vec::new();
        for token in &self.tokens[..at] {
            if token.kind.opens() {
                unclosed.push(token);
            } else if token.kind.closes() {
                unclosed.pop();
            }
        }
        let expects = |terminal: &str| {
            expected
                .iter()
                .any(|known| known.trim_matches('"') == terminal)
        };
        let choices = self.tokens[..at]
            .iter()
            .filter(|token| token.kind == Kind::Question)
            .count();
        let colons = self
            .statement()
            .iter()
            .filter(|token| token.kind == Kind::Colon)
            .count();
        let wanted = match unclosed.last().map(|open| open.text) {
            _ if at == 0 => "a label, an instruction or a directive",
            _ if at == 2 && self.has_label() => "an instruction or a directive",
            _ if expects("literal") => "an operand",
            _ if choices > colons => "`:` and a second value",
            Some(b"(") => "`,` or `)`",
            Some(b"[") => "`,` or `]`",
            Some(b"{") => "`,` or `}`",
            Some(_) => "`,` or `>`",
            None => "`,` or the end of the line",
        };
        let (found, span) = match self.tokens.get(at) {
            Some(token) => (format!("`{}`", Excerpt(token.text)), token.span),
            None => ("the end of the line".to_owned(), self.span().after()),
        };
        let error =
            RawDiagnostic::new(Code::Syntax, format!("expected {wanted}, found {found}")).at(span);
        match unclosed.last() {
            Some(open) if at == self.tokens.len() => error.also(open.span, "not closed"),
            _ => error,
        }
    }
}

/// Checks what the lexer only delimits, so that reading the token later cannot fail.
fn check_token(token: &mut Token) -> Result<()> {
    match token.kind {
        Kind::Text => {
            let inner = &token.text[1..token.text.len() - 1];
            let bytes = check_quoted(token, inner)?;
            if token.text[0] == b'\'' && literal::character(&bytes).is_none() {
                let error =
                    RawDiagnostic::new(Code::Syntax, "single quotes hold exactly one character");
                return Err(error.at(token.span).help("a string takes double quotes"));
            }
            token.kind = Kind::Literal;
        }
        Kind::Quoted => {
            for (run, _) in literal::name_runs(token.text).filter(|&(_, quoted)| quoted) {
                check_quoted(token, run)?;
            }
        }
        Kind::Foreign => {
            near_miss::check_letters(token)?;
            token.kind = Kind::Word;
        }
        Kind::Stray => return Err(near_miss::stray(token)),
        _ => {}
    }
    Ok(())
}

/// `inner` is the part of `token` between two quotes.
fn check_quoted<'a>(token: &Token, inner: &'a [u8]) -> Result<std::borrow::Cow<'a, [u8]>> {
    near_miss::check_utf8(token)?;
    let start = inner.as_ptr().addr() - token.text.as_ptr().addr();
    literal::unescape(inner).map_err(|BadEscape(range, why)| {
        RawDiagnostic::new(Code::Syntax, why)
            .at(token.span.part(start + range.start..start + range.end))
    })
}
