//! The lexer.
//!
//! Each match that logos returns has a fixed cost, which outweighs that of the few bytes in a
//! typical token. So the patterns take a word together with the space or comma after it, and
//! [`Lexer`] splits such matches again. Strings and quoted names are only delimited here; `parse`
//! checks their content.

use logos::Logos;

use super::Scope;
use crate::source::Span;

/// The terminals of the grammar. Operators of one precedence share a kind.
#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(utf8 = false)]
#[logos(skip br"[ \t\x0b\x0c]+")]
#[logos(subpattern start = br"[A-Za-z_$.]")]
#[logos(subpattern more = br"[A-Za-z0-9_$.#]")]
#[logos(subpattern high = br"[\x80-\xff]")]
#[logos(subpattern ticks = br"`([^`\\\r\n]|\\[^\r\n])*`")]
pub(crate) enum Kind {
    /// A name, mnemonic, directive or register.
    #[regex(br"(?&start)(?&more)*")]
    Word,
    /// A word with the space after it, which saves a match. [`Lexer`] yields only the word.
    #[regex(br"(?&start)(?&more)* ")]
    WordAndSpace,
    /// A word with a comma and a space after it. [`Lexer`] yields the word and the comma.
    #[regex(br"(?&start)(?&more)*, ")]
    WordAndComma,
    /// A number, string or character. Its first byte tells which.
    #[regex(br"[0-9][0-9A-Za-z_]*", priority = 2)]
    #[regex(br"[0-9][0-9_]*\.[0-9_]*([eE][+-]?[0-9]+)?")]
    #[regex(br"[0-9][0-9_]*[eE][+-][0-9]+")]
    Literal,
    /// A comma and a line end take the blanks after them, which saves a match for each.
    #[regex(b", *")]
    Comma,
    #[token(b":")]
    Colon,
    #[token(b"=")]
    Equals,
    #[token(b"#")]
    Hash,
    #[token(b"|")]
    Pipe,
    #[token(b"^")]
    Caret,
    #[token(b"&")]
    Ampersand,
    #[token(b"||")]
    OrOr,
    #[token(b"&&")]
    AndAnd,
    #[regex(b"[=!]=")]
    Equality,
    #[regex(b"[<>]=?")]
    Ordering,
    #[regex(b"<<|>>")]
    Shift,
    #[regex(b"[+-]")]
    Sign,
    #[regex(b"[*/%]")]
    Product,
    #[regex(b"[!~]")]
    Not,
    #[token(b"->")]
    Arrow,
    #[token(b"?")]
    Question,
    #[token(b"(")]
    OpenParen,
    #[token(b")")]
    CloseParen,
    #[token(b"[")]
    OpenBracket,
    #[token(b"]")]
    CloseBracket,
    #[token(b"{")]
    OpenBrace,
    #[token(b"}")]
    CloseBrace,
    /// `<`, `>` and `?` in a type. The lexer cannot tell them from operators; `Line` does.
    OpenAngle,
    CloseAngle,
    OptionalMark,
    /// A name with a part in backticks.
    #[regex(br"((?&start)(?&more)*)?((?&ticks)(?&more)*)+")]
    Quoted,
    /// A string or character whose escapes are still to be checked. It then becomes a `Literal`.
    #[regex(br#""([^"\\\r\n]|\\[^\r\n])*""#)]
    #[regex(br"'([^'\\\r\n]|\\[^\r\n])*'")]
    Text,
    /// A word with bytes beyond ASCII. It becomes a `Word` if they are letters.
    #[regex(br"((?&start)(?&more)*)?(?&high)((?&more)|(?&high))*")]
    Foreign,
    #[regex(br";[^\r\n]*", allow_greedy = true)]
    Comment,
    #[regex(br"(\r\n|\r|\n)[ \t]*")]
    Newline,
    /// Anything else, unclosed quotes included.
    #[regex(br#""([^"\\\r\n]|\\[^\r\n])*"#)]
    #[regex(br"'([^'\\\r\n]|\\[^\r\n])*")]
    #[regex(br"`([^`\\\r\n]|\\[^\r\n])*")]
    Stray,
    /// A string or quoted name with a placeholder that could not be filled. That has been reported.
    Unfilled,
}

impl Kind {
    /// Whether this is a name of any sort: bare, quoted or beyond ASCII.
    pub(crate) fn is_name(self) -> bool {
        matches!(self, Kind::Word | Kind::Quoted | Kind::Foreign)
    }

    /// Whether this is an opening bracket.
    pub(crate) fn opens(self) -> bool {
        matches!(
            self,
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace | Kind::OpenAngle
        )
    }

    /// Whether a value can end with this token, so that an operator after it is infix.
    pub(super) fn ends_value(self) -> bool {
        self.is_name() || self == Kind::Literal || self.closes()
    }

    /// Whether this is a closing bracket.
    pub(crate) fn closes(self) -> bool {
        matches!(
            self,
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::CloseAngle
        )
    }
}

/// What the parser sees of a token.
///
/// Both fields are full words: the parser stalls on copying narrower ones, and then takes a third
/// longer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terminal<'k> {
    pub kind: &'k Kind,
    /// The token's index in its line.
    pub index: usize,
}

/// A set of token kinds, with one bit for each.
#[derive(Clone, Copy)]
pub(super) struct KindSet(u64);

impl KindSet {
    pub(super) const EMPTY: KindSet = KindSet(0);

    #[inline]
    pub(super) const fn with(self, kind: Kind) -> KindSet {
        KindSet(self.0 | 1 << kind as u8)
    }

    /// Whether the two sets have a kind in common.
    #[inline]
    pub(super) fn intersects(self, other: KindSet) -> bool {
        self.0 & other.0 != 0
    }
}

/// What expansion has done to a token, or knows about it.
#[derive(Clone, Copy)]
pub(super) enum Flag {
    /// It took the place of a parameter, a counter or an alias.
    Substituted,
    /// A placeholder in it has been filled.
    Built,
    /// It is a name built from an argument that is a name, whose scope is the parent of its own.
    BuiltFromName,
    /// A body that it stood in has recorded what it meant, which holds for no other of its name.
    Captured,
    /// It is written nowhere, as the parentheses round an argument are.
    Added,
    /// In its argument, it was written directly after the token before it.
    Joined,
    /// It names a label that its body defines, and so cannot mean one outside.
    PrivateLabel,
    /// It is, or took the place of, a parameter that does nothing but start statements.
    OnlyHead,
}

/// A set of flags, with one bit for each.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Flags(u8);

/// A token, with its text and its place.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a [u8],
    /// The tokens of a macro argument all have the span of the parameter that they replace.
    pub span: Span,
    pub scope: Scope,
    pub flags: Flags,
}

impl<'a> Token<'a> {
    /// Makes the token at `span` of `text`, whose first byte has position `base`.
    #[inline(always)]
    pub(super) fn in_text(kind: Kind, span: Span, text: &'a [u8], base: u32) -> Self {
        Token {
            kind,
            text: &text[span.offsets_from(base)],
            span,
            scope: Scope::TOP,
            flags: Flags::default(),
        }
    }

    /// Makes a token that is written nowhere. It gets its span when it is substituted.
    pub(super) fn added(kind: Kind, text: &'a [u8]) -> Self {
        let token = Token {
            kind,
            text,
            span: Span::NONE,
            scope: Scope::TOP,
            flags: Flags::default(),
        };
        token.with(Flag::Added)
    }

    #[inline]
    pub(super) fn has(&self, flag: Flag) -> bool {
        self.flags.0 & (1 << flag as u8) != 0
    }

    pub(super) fn with(self, flag: Flag) -> Self {
        self.with_if(flag, true)
    }

    /// Returns a copy that has `flag` if `condition` holds, and lacks it otherwise.
    pub(super) fn with_if(mut self, flag: Flag, condition: bool) -> Self {
        self.flags.0 &= !(1 << flag as u8);
        self.flags.0 |= u8::from(condition) << flag as u8;
        self
    }

    /// Whether it took the place of a parameter, or was built from one or from a constant.
    pub(crate) fn is_computed(&self) -> bool {
        self.has(Flag::Substituted) || self.has(Flag::Built)
    }

    /// Whether it is a string whose line has not been parsed.
    pub(crate) fn is_string(&self) -> bool {
        self.kind == Kind::Text && self.text[0] == b'"'
    }

    /// Whether nothing is written between this token and the `next`.
    pub(crate) fn touches(&self, next: &Token) -> bool {
        // All tokens of a macro argument share one span, so for them only the flag can tell.
        self.span.end == next.span.start || next.has(Flag::Joined)
    }
}

/// Cuts text into tokens, comments and line ends included.
pub(crate) struct Lexer<'a> {
    inner: logos::Lexer<'a, Kind>,
    base: u32,
    /// A comma that came with the word before it.
    pending: Option<Token<'a>>,
}

impl<'a> Lexer<'a> {
    /// Starts at the beginning of `text`, whose first byte has position `base`.
    pub(crate) fn new(text: &'a [u8], base: u32) -> Self {
        // Old editors end a file with Ctrl-Z.
        let inner = Kind::lexer(text.strip_suffix(b"\x1a").unwrap_or(text));
        Lexer {
            inner,
            base,
            pending: None,
        }
    }

    /// Visits the next line's tokens, without its comment and end. Returns false if it was the last
    /// line.
    #[inline(always)]
    pub(super) fn scan_line(&mut self, mut visit: impl FnMut(Kind, Span)) -> bool {
        while let Some(kind) = self.inner.next() {
            match kind.unwrap_or(Kind::Stray) {
                Kind::Newline => return true,
                Kind::Comment => {}
                kind => self.split_match(kind, &mut visit),
            }
        }
        false
    }

    /// Replaces `tokens` and `comment` with those of the next line, which may be empty. Returns
    /// false if the text has ended. This cannot be mixed with taking single tokens.
    pub(crate) fn read_line(
        &mut self,
        tokens: &mut Vec<Token<'a>>,
        comment: &mut Option<Token<'a>>,
    ) -> bool {
        tokens.clear();
        *comment = None;

        let text = self.inner.source();
        let base = self.base;
        let token = |kind, span| Token::in_text(kind, span, text, base);
        while let Some(kind) = self.inner.next() {
            match kind.unwrap_or(Kind::Stray) {
                Kind::Newline => return true,
                Kind::Comment => {
                    self.split_match(Kind::Comment, |kind, span| {
                        *comment = Some(token(kind, span))
                    });
                }
                kind => self.split_match(kind, |kind, span| tokens.push(token(kind, span))),
            }
        }
        !tokens.is_empty() || comment.is_some()
    }

    /// Visits the one or two tokens in the last match, without the blanks that it took.
    #[inline(always)]
    fn split_match(&self, kind: Kind, mut visit: impl FnMut(Kind, Span)) {
        let matched = self.inner.span();
        let start = self.base + matched.start as u32;
        let end = self.base + matched.end as u32;
        let span = |start, end| Span { start, end };

        match kind {
            Kind::WordAndSpace => visit(Kind::Word, span(start, end - 1)),
            Kind::WordAndComma => {
                let comma = end - ", ".len() as u32;
                visit(Kind::Word, span(start, comma));
                visit(Kind::Comma, span(comma, comma + 1));
            }
            Kind::Comma => visit(kind, span(start, start + 1)),
            Kind::Newline => {
                let is_crlf = self.inner.slice().starts_with(b"\r\n");
                let length = if is_crlf { 2 } else { 1 };
                visit(kind, span(start, start + length));
            }
            _ => visit(kind, span(start, end)),
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        if let Some(comma) = self.pending.take() {
            return Some(comma);
        }

        let kind = self.inner.next()?.unwrap_or(Kind::Stray);
        let mut first = None;
        let mut second = None;
        self.split_match(kind, |kind, span| {
            let token = Token::in_text(kind, span, self.inner.source(), self.base);
            if first.is_none() {
                first = Some(token);
            } else {
                second = Some(token);
            }
        });

        self.pending = second;
        first
    }
}

/// Returns the length of the statement that `text` starts with, without its comment.
pub(crate) fn statement_length(text: &[u8]) -> u32 {
    let tokens = Lexer::new(text, 0).filter(|token| token.kind != Kind::Comment);
    tokens.last().map_or(0, |token| token.span.end)
}
