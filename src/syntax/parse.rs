//! Parsing one line. A bad line never disturbs the next, which is all the recovery there is.
//!
//! An *ordinary* line is short and has no token that needs a closer look. It goes straight to the
//! generated parser, and so can be parsed ahead, before the target is known. Any other line first
//! has its tokens checked and its depth measured.

use std::borrow::Cow;
use std::thread;

use super::forest::Forest;
use super::grammar::LineParser;
use super::literal;
use super::nesting::{self, MAX_NESTING};
use super::syntax_error::{self, ParseError};
use super::token::{Kind, KindSet, Terminal, Token};
use super::tree::Tree;
use super::{Line, near_miss};
use crate::diagnostic::{Code, RawDiagnostic, Result};
use crate::threads;

/// Lines that nest deeper than this are parsed on a stack of their own, since the caller's may be
/// small.
const SHALLOW_NESTING: usize = 40;

/// The stack set aside for each level of nesting: twice what the parser takes in a debug build.
const STACK_PER_LEVEL: usize = 32 << 10;

/// Tokens that must be checked before they are parsed, or whose meaning depends on the target.
const NEEDS_CHECK: KindSet = KindSet::EMPTY
    .with(Kind::Text)
    .with(Kind::Quoted)
    .with(Kind::Foreign)
    .with(Kind::Stray)
    .with(Kind::Unfilled)
    .with(Kind::Ordering)
    .with(Kind::Question);

/// Whether a line can be parsed from the kinds of its tokens alone, which are those in `seen`.
#[inline]
pub(super) fn is_ordinary(token_count: usize, seen: KindSet) -> bool {
    // The trees of ordinary lines are stored in a forest.
    const { assert!(SHALLOW_NESTING <= Forest::MAX_TOKENS) };

    // A line cannot nest deeper than it has tokens.
    token_count <= SHALLOW_NESTING && !seen.intersects(NEEDS_CHECK)
}

/// Runs the generated parser on the tokens of one line, and replaces `tree` with its operands.
#[inline(always)]
pub(super) fn run_parser<'k>(kinds: &'k [Kind], tree: &mut Tree) -> Result<(), ParseError<'k>> {
    tree.clear();
    let mut terminals = kinds
        .iter()
        .enumerate()
        .map(|(index, kind)| Terminal { kind, index });

    // Passing the iterator by reference saves a slow copy.
    LineParser::new().parse(tree, &mut terminals)
}

impl Line<'_> {
    /// Parses the tokens. With `type_marks`, a `<` or `?` that touches what it follows belongs to a
    /// type.
    #[inline(always)]
    pub(crate) fn parse(&mut self, type_marks: bool) -> Result<()> {
        if self.is_parsed {
            // The caller may change the tokens before it parses again.
            self.is_parsed = false;
            return Ok(());
        }
        self.parse_now(type_marks)
    }

    #[inline(never)]
    fn parse_now(&mut self, type_marks: bool) -> Result<()> {
        self.tree.clear();
        let mut seen = KindSet::EMPTY;
        for token in &self.tokens {
            seen = seen.with(token.kind);
        }

        let parsed = if is_ordinary(self.tokens.len(), seen) {
            self.parse_tokens()
        } else {
            if type_marks {
                self.mark_types();
            }
            self.check_and_parse()
        };
        parsed.map_err(|error| near_miss::explain(error, self))
    }

    fn parse_tokens(&mut self) -> Result<()> {
        self.kinds.clear();
        self.kinds
            .extend(self.tokens.iter().map(|token| token.kind));
        run_parser(&self.kinds, &mut self.tree).map_err(|error| syntax_error::describe(error, self))
    }

    /// Parses a line that is not ordinary.
    fn check_and_parse(&mut self) -> Result<()> {
        for token in &mut self.tokens {
            check_token(token)?;
        }

        let is_shallow =
            self.tokens.len() <= SHALLOW_NESTING || nesting::measure(self)? <= SHALLOW_NESTING;

        // WebAssembly has one stack, whose size is chosen when the module is linked.
        if is_shallow || threads::IS_BARE_WASM {
            self.parse_tokens()
        } else {
            self.parse_on_large_stack()
        }
    }

    /// Parses on a new thread, which is the only safe way to get a stack of a known size.
    fn parse_on_large_stack(&mut self) -> Result<()> {
        if !threads::are_allowed() {
            let message = format!(
                "this line nests more than {SHALLOW_NESTING} levels deep, the limit without threads"
            );
            return Err(RawDiagnostic::new(Code::Limit, message).at(self.tokens[0].span));
        }

        thread::scope(|scope| {
            let builder = thread::Builder::new().stack_size(MAX_NESTING * STACK_PER_LEVEL);
            match builder.spawn_scoped(scope, || self.parse_tokens()) {
                Ok(parser) => threads::join(parser),
                Err(error) => {
                    let message = format!("there is no room to parse a line this deep: {error}");
                    Err(RawDiagnostic::new(Code::Limit, message))
                }
            }
        })
    }
}

/// Checks what the lexer only delimits, so that reading the token later cannot fail. The token is
/// left with a kind that the grammar knows.
fn check_token(token: &mut Token) -> Result<()> {
    match token.kind {
        Kind::Text => {
            check_text(token)?;
            token.kind = Kind::Literal;
        }
        Kind::Quoted => {
            for run in literal::name_runs(token.text) {
                if run.is_quoted {
                    check_quoted(token, run.text)?;
                }
            }
        }
        Kind::Foreign => {
            near_miss::check_letters(token)?;
            token.kind = Kind::Word;
        }
        Kind::Stray => return Err(near_miss::stray(token)),
        Kind::Unfilled => return Err(RawDiagnostic::follow_on()),
        _ => {}
    }
    Ok(())
}

/// Checks a string or a character.
fn check_text(token: &Token) -> Result<()> {
    let inner = &token.text[1..token.text.len() - 1];
    let bytes = check_quoted(token, inner)?;

    let is_character = token.text[0] == b'\'';
    if is_character && literal::character(&bytes).is_none() {
        let error = RawDiagnostic::new(Code::Syntax, "single quotes hold exactly one character");
        return Err(error.at(token.span).help("a string takes double quotes"));
    }
    Ok(())
}

/// Checks `inner`, a part of `token` between two quotes, and returns it with its escapes resolved.
fn check_quoted<'a>(token: &Token, inner: &'a [u8]) -> Result<Cow<'a, [u8]>> {
    near_miss::check_utf8(token)?;
    literal::unescape(inner).map_err(|bad| {
        let offset = inner.as_ptr().addr() - token.text.as_ptr().addr();
        let bytes = offset + bad.bytes.start..offset + bad.bytes.end;
        RawDiagnostic::new(Code::Syntax, bad.reason).at(token.span.part(bytes))
    })
}
