//! Putting the parser's refusal of a line into words.

use super::Line;
use super::line::LABEL_TOKENS;
use super::token::{Kind, Terminal, Token};
use crate::diagnostic::{Code, RawDiagnostic};
use crate::source::Excerpt;

/// The error of the generated parser.
pub(super) type ParseError<'k> = lalrpop_util::ParseError<(), Terminal<'k>, &'static str>;

/// Makes the error "expected …, found …" for a line that does not parse.
#[cold]
pub(super) fn describe(error: ParseError, line: &Line) -> RawDiagnostic {
    let failure = Failure::new(error, line);
    let error = expected(&failure, line);
    if failure.may_be_comparison(line) {
        return error.help("a `<` that touches a name starts a type; to compare, write `a < b`");
    }
    error
}

fn expected(failure: &Failure, line: &Line) -> RawDiagnostic {
    let wanted = failure.wanted(line);
    if let Some(token) = line.tokens.get(failure.index) {
        let message = format!("expected {wanted}, found `{}`", Excerpt(token.text));
        return RawDiagnostic::new(Code::Syntax, message).at(token.span);
    }

    let message = format!("expected {wanted}, found the end of the line");
    let error = RawDiagnostic::new(Code::Syntax, message).at(line.span().after());
    match failure.open_bracket {
        Some(bracket) => error.also(bracket.span, "not closed"),
        None => error,
    }
}

/// The point at which the parser stopped.
struct Failure<'a> {
    /// The index of the refused token, or the number of tokens if the line ended too soon.
    index: usize,
    /// Whether an operand could have stood there.
    accepts_operand: bool,
    /// The innermost bracket that is open there.
    open_bracket: Option<Token<'a>>,
}

impl<'a> Failure<'a> {
    fn new(error: ParseError, line: &Line<'a>) -> Self {
        let (index, expected) = match error {
            ParseError::UnrecognizedToken { token, expected } => (token.1.index, expected),
            ParseError::UnrecognizedEof { expected, .. } => (line.tokens.len(), expected),
            ParseError::ExtraToken { token } => (token.1.index, Vec::new()),
            // Neither our lexer nor the grammar's actions can fail.
            ParseError::InvalidToken { .. } | ParseError::User { .. } => (0, Vec::new()),
        };

        // The parser names terminals as the grammar writes them, with their quotes.
        let accepts_operand = expected
            .iter()
            .any(|terminal| terminal.trim_matches('"') == "literal");
        Failure {
            index,
            accepts_operand,
            open_bracket: innermost_open_bracket(&line.tokens[..index]),
        }
    }

    /// Whether a `<` was taken for part of a type, and no `>` ends it where a type could end.
    fn may_be_comparison(&self, line: &Line) -> bool {
        let is_unclosed = self
            .open_bracket
            .is_some_and(|bracket| bracket.kind == Kind::OpenAngle);
        let last = line.tokens[..self.index].last();
        is_unclosed || last.is_some_and(|last| last.kind == Kind::CloseAngle)
    }

    /// Says what should have come. The parser's own list of terminals is too long to help.
    fn wanted(&self, line: &Line) -> &'static str {
        if self.index == 0 {
            return "a label, an instruction or a directive";
        }
        if self.index == LABEL_TOKENS && line.has_label() {
            return "an instruction or a directive";
        }
        if self.accepts_operand {
            return "an operand";
        }

        let questions = count(&line.tokens[..self.index], Kind::Question);
        let colons = count(line.statement(), Kind::Colon);
        if questions > colons {
            return "`:` and a second value";
        }

        match self.open_bracket.map(|bracket| bracket.kind) {
            Some(Kind::OpenParen) => "`,` or `)`",
            Some(Kind::OpenBracket) => "`,` or `]`",
            Some(Kind::OpenBrace) => "`,` or `}`",
            Some(_) => "`,` or `>`",
            None => "`,` or the end of the line",
        }
    }
}

fn innermost_open_bracket<'a>(tokens: &[Token<'a>]) -> Option<Token<'a>> {
    let mut open = Vec::new();
    for &token in tokens {
        if token.kind.opens() {
            open.push(token);
        } else if token.kind.closes() {
            open.pop();
        }
    }
    open.pop()
}

fn count(tokens: &[Token], kind: Kind) -> usize {
    tokens.iter().filter(|token| token.kind == kind).count()
}
