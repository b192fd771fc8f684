//! The lexer.

use logos::Logos;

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
    /// A word and what most often follows one. Each is a round of the lexer saved; [`Lexer`] takes
    /// them apart again.
    #[regex(br"(?&start)(?&more)* ")]
    WordAndSpace,
    #[regex(br"(?&start)(?&more)*, ")]
    WordAndComma,
    /// A number, string or character. Its first byte tells which.
    #[regex(br"[0-9][0-9A-Za-z_]*", priority = 2)]
    #[regex(br"[0-9][0-9_]*\.[0-9_]*([eE][+-]?[0-9]+)?")]
    #[regex(br"[0-9][0-9_]*[eE][+-][0-9]+")]
    Literal,
    /// A comma and a line end take the blanks after them, which saves the lexer a round for each.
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
}

impl Kind {
    pub(crate) fn is_name(self) -> bool {
        matches!(self, Kind::Word | Kind::Quoted | Kind::Foreign)
    }

    pub(crate) fn opens(self) -> bool {
        matches!(
            self,
            Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace | Kind::OpenAngle
        )
    }

    pub(crate) fn closes(self) -> bool {
        matches!(
            self,
            Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::CloseAngle
        )
    }
}

/// What the parser sees of a token: its kind, and its number in the line. Both are full words:
/// the parser stalls on copying narrower fields, and then takes a third longer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Terminal<'k>(pub &'k Kind, pub usize);

#[derive(Clone, Copy)]
pub(super) struct KindSet(u64);

impl KindSet {
    pub(super) const EMPTY: KindSet = KindSet(0);

    #[inline]
    pub(super) const fn with(self, kind: Kind) -> KindSet {
        KindSet(self.0 | 1 << kind as u8)
    }

    #[inline]
    pub(super) fn meets(self, other: KindSet) -> bool {
        self.0 & other.0 != 0
    }
}

/// The expansion that a label is private to, or 0.
pub(crate) type Scope = u32;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a [u8],
    pub span: Span,
    pub scope: Scope,
}

/// Cuts text into tokens, comments and line ends included.
pub(crate) struct Lexer<'a> {
    inner: logos::Lexer<'a, Kind>,
    base: u32,
    /// A comma that came with the word before it.
    pending: Option<Token<'a>>,
}

impl<'a> Lexer<'a> {
    /// `base` is the position of the first byte.
    pub(crate) fn new(text: &'a [u8], base: u32) -> Self {
        // Old editors end a file with Ctrl-Z.
        let inner = Kind::lexer(text.strip_suffix(b"\x1a").unwrap_or(text));
        Lexer {
            inner,
            base,
            pending: None,
        }
    }

    /// Visits the next line's tokens, without its comment and end. False if it was the last line.
    #[inline(always)]
    pub(super) fn scan_line(&mut self, mut visit: impl FnMut(Kind, Span)) -> bool {
        while let Some(kind) = self.inner.next() {
            match kind.unwrap_or(Kind::Stray) {
                Kind::Newline => return true,
                Kind::Comment => {}
                kind => self.take_apart(kind, &mut visit),
            }
        }
        false
    }

    /// Visits the one or two tokens in the last match.
    #[inline(always)]
    fn take_apart(&self, kind: Kind, mut visit: impl FnMut(Kind, Span)) {
        let matched = self.inner.span();
        let (start, end) = (
            self.base + matched.start as u32,
            self.base + matched.end as u32,
        );
        match kind {
            Kind::WordAndSpace => visit(
                Kind::Word,
                Span {
                    start,
                    end: end - 1,
                },
            ),
            Kind::WordAndComma => {
                visit(
                    Kind::Word,
                    Span {
                        start,
                        end: end - 2,
                    },
                );
                visit(
                    Kind::Comma,
                    Span {
                        start: end - 2,
                        end: end - 1,
                    },
                );
            }
            Kind::Comma => visit(
                kind,
                Span {
                    start,
                    end: start + 1,
                },
            ),
            Kind::Newline => {
                let length = 1 + u32::from(self.inner.slice().starts_with(b"\r\n"));
                visit(
                    kind,
                    Span {
                        start,
                        end: start + length,
                    },
                );
            }
            _ => visit(kind, Span { start, end }),
        }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        self.pending.take().or_else(|| {
            let kind = self.inner.next()?.unwrap_or(Kind::Stray);
            let (mut first, mut second) = (None, None);
            self.take_apart(kind, |kind, span| {
                let text = &self.inner.source()[span.offsets_from(self.base)];
                let free = if first.is_none() {
                    &mut first
                } else {
                    &mut second
                };
                *free = Some(Token {
                    kind,
                    text,
                    span,
                    scope: 0,
                });
            });
            self.pending = second;
            first
        })
    }
}

/// Returns the length of the statement that `text` starts with, without its comment.
pub(crate) fn statement_length(text: &[u8]) -> u32 {
    let tokens = Lexer::new(text, 0).filter(|token| token.kind != Kind::Comment);
    tokens.last().map_or(0, |token| token.span.end)
}
