//! The lexer.

use logos::Logos;

use super::Span;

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
        matches!(self, Kind::OpenParen | Kind::OpenBracket | Kind::OpenBrace | Kind::OpenAngle)
    }

    pub(crate) fn closes(self) -> bool {
        matches!(self, Kind::CloseParen | Kind::CloseBracket | Kind::CloseBrace | Kind::CloseAngle)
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
}

impl<'a> Lexer<'a> {
    /// `base` is the position of the first byte.
    pub(crate) fn new(text: &'a [u8], base: u32) -> Self {
        // Old editors end a file with Ctrl-Z.
        Lexer { inner: Kind::lexer(text.strip_suffix(b"\x1a").unwrap_or(text)), base }
    }

    /// Appends the next line's tokens, without its comment and end. False when the text is used up.
    #[inline]
    pub(crate) fn read_line(&mut self, tokens: &mut Vec<Token<'a>>) -> bool {
        while let Some(kind) = self.inner.next() {
            match kind.unwrap_or(Kind::Stray) {
                Kind::Newline => return true,
                Kind::Comment => {}
                kind => tokens.push(self.token(kind, self.inner.slice())),
            }
        }
        !tokens.is_empty()
    }

    #[inline(always)]
    fn token(&self, kind: Kind, matched: &'a [u8]) -> Token<'a> {
        let text = &matched[..if kind == Kind::Comma { 1 } else { matched.len() }];
        let start = self.base + self.inner.span().start as u32;
        Token { kind, text, span: Span { start, end: start + text.len() as u32 }, scope: 0 }
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Token<'a>;

    fn next(&mut self) -> Option<Token<'a>> {
        let kind = self.inner.next()?.unwrap_or(Kind::Stray);
        let mut matched = self.inner.slice();
        if kind == Kind::Newline {
            matched = &matched[..1 + usize::from(matched.starts_with(b"\r\n"))];
        }
        Some(self.token(kind, matched))
    }
}
