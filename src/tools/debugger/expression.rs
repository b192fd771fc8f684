//! Reads the expressions of `print`, `watch` and conditions, which are written as in C.

use std::fmt;

use logos::Logos;

use super::command::Reply;
use crate::source::{Excerpt, Ident};
use crate::syntax::integer_literal;

/// This bounds the depth of the tree, which is read and evaluated by recursion.
const MAX_TOKENS: usize = 256;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t]+")]
enum Token {
    #[regex(r"([A-Za-z_$.\x{80}-\x{10ffff}]|`([^`\\]|\\.)*`)[0-9A-Za-z_$.@\x{80}-\x{10ffff}]*")]
    Name,
    #[regex(r"[0-9][0-9A-Za-z_]*", priority = 1)]
    Integer,
    #[regex(r"[0-9]+(\.[0-9]+|(\.[0-9]+)?[eE][+-]?[0-9]+)")]
    Float,
    #[regex(r"'([^'\\]|\\.)+'")]
    Character,
    #[regex(r"[-+*/%&|^~!<>()]|<<|>>|<=|>=|==|!=|&&|\|\|")]
    Punctuation,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unary {
    Not,
    Negate,
    Invert,
}

const UNARY: [(&str, Unary); 3] = [
    ("!", Unary::Not),
    ("-", Unary::Negate),
    ("~", Unary::Invert),
];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Binary {
    Or,
    And,
    BitOr,
    BitXor,
    BitAnd,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    ShiftLeft,
    ShiftRight,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// The binary operators, from those that bind most loosely.
const BINARY: [&[(&str, Binary)]; 10] = [
    &[("||", Binary::Or)],
    &[("&&", Binary::And)],
    &[("|", Binary::BitOr)],
    &[("^", Binary::BitXor)],
    &[("&", Binary::BitAnd)],
    &[("==", Binary::Equal), ("!=", Binary::NotEqual)],
    &[
        ("<", Binary::Less),
        ("<=", Binary::LessOrEqual),
        (">", Binary::Greater),
        (">=", Binary::GreaterOrEqual),
    ],
    &[("<<", Binary::ShiftLeft), (">>", Binary::ShiftRight)],
    &[("+", Binary::Add), ("-", Binary::Subtract)],
    &[
        ("*", Binary::Multiply),
        ("/", Binary::Divide),
        ("%", Binary::Remainder),
    ],
];

pub(super) enum Node {
    Name(String),
    Integer(i128),
    Float(f64),
    Unary(Unary, Box<Node>),
    Binary(Binary, Box<Node>, Box<Node>),
}

/// An expression. `Display` gives it as the user wrote it, safe to print.
pub(super) struct Expression {
    text: String,
    pub root: Node,
    /// Each name that it uses.
    pub names: Vec<String>,
}

impl Expression {
    pub(super) fn parse(text: &str) -> Reply<Self> {
        let mut parser = Parser {
            tokens: tokens_in_reverse(text)?,
            names: Vec::new(),
        };
        let root = parser.binary(0)?;
        if !parser.tokens.is_empty() {
            return Err(parser.expected("an operator"));
        }

        Ok(Expression {
            text: text.to_owned(),
            root,
            names: parser.names,
        })
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Excerpt(&self.text).fmt(f)
    }
}

fn tokens_in_reverse(text: &str) -> Reply<Vec<(Token, &str)>> {
    let mut tokens = Vec::new();
    for (token, range) in Token::lexer(text).spanned() {
        let Ok(token) = token else {
            return Err(unreadable(text.get(range.start..).unwrap_or(text)));
        };
        if tokens.len() == MAX_TOKENS {
            return Err(format!("an expression has at most {MAX_TOKENS} tokens"));
        }
        tokens.push((token, &text[range]));
    }
    tokens.reverse();
    Ok(tokens)
}

fn unreadable(rest: &str) -> String {
    if rest.starts_with('=') {
        return "nothing can be assigned: compare with `==`".to_owned();
    }
    format!(
        "an expression cannot have {}",
        Ident::ticked(rest.as_bytes())
    )
}

struct Parser<'a> {
    /// The tokens that are left, with the next one last.
    tokens: Vec<(Token, &'a str)>,
    names: Vec<String>,
}

impl Parser<'_> {
    /// Reads operands that are joined by the operators of `BINARY[loosest..]`.
    fn binary(&mut self, loosest: usize) -> Reply<Node> {
        let mut left = self.operand()?;
        while let Some((rank, operator)) = self.binary_operator(loosest) {
            let right = self.binary(rank + 1)?;
            left = Node::Binary(operator, Box::new(left), Box::new(right));
        }
        Ok(left)
    }

    fn binary_operator(&mut self, loosest: usize) -> Option<(usize, Binary)> {
        (loosest..BINARY.len()).find_map(|rank| Some((rank, self.take_one_of(BINARY[rank])?)))
    }

    fn operand(&mut self) -> Reply<Node> {
        if let Some(operator) = self.take_one_of(&UNARY) {
            return Ok(Node::Unary(operator, Box::new(self.operand()?)));
        }
        if self.take("(") {
            let inner = self.binary(0)?;
            if !self.take(")") {
                return Err(self.expected("`)`"));
            }
            return Ok(inner);
        }

        let node = match self.tokens.last() {
            Some(&(Token::Name, name)) => {
                self.names.push(name.to_owned());
                Some(Node::Name(name.to_owned()))
            }
            Some(&(Token::Float, text)) => text.parse().ok().map(Node::Float),
            Some(&(Token::Integer | Token::Character, text)) => {
                integer_literal(text.as_bytes()).map(Node::Integer)
            }
            Some((Token::Punctuation, _)) | None => None,
        };
        let node = node.ok_or_else(|| self.expected("a value"))?;
        self.tokens.pop();
        Ok(node)
    }

    fn take(&mut self, wanted: &str) -> bool {
        self.tokens.pop_if(|(_, text)| *text == wanted).is_some()
    }

    fn take_one_of<T: Copy>(&mut self, operators: &[(&str, T)]) -> Option<T> {
        let (_, operator) = operators.iter().find(|(text, _)| self.take(text))?;
        Some(*operator)
    }

    fn expected(&self, what: &str) -> String {
        match self.tokens.last() {
            Some((_, text)) => format!("expected {what}, found {}", Ident::ticked(text.as_bytes())),
            None => format!("expected {what} at the end of the expression"),
        }
    }
}
