//! Source text to tokens.

use super::tree::{Mistake, Place};

/// The longer come first.
const SYMBOLS: &[&str] = &[
    "==", "!=", "<=", ">=", "<", ">", "=", "+", "-", "*", "/", "%", "(", ")", "{", "}", ",", ";",
];

/// A word, a number or a symbol. The last token of a file is empty.
#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub at: Place,
    pub text: &'a str,
}

pub fn tokens(source: &str) -> Result<Vec<Token<'_>>, Mistake> {
    let mut tokens = Vec::new();
    let mut at = Place { line: 1, column: 1 };
    for (line, number) in source.lines().zip(1..) {
        let code = line.split_once("//").map_or(line, |(code, _comment)| code);
        let mut rest = code;
        loop {
            rest = rest.trim_ascii_start();
            at = Place {
                line: number,
                column: code.len() - rest.len() + 1,
            };
            let Some(first) = rest.chars().next() else {
                break;
            };
            let word = rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
            let length = match (
                word,
                SYMBOLS.iter().find(|symbol| rest.starts_with(**symbol)),
            ) {
                (_, Some(symbol)) => symbol.len(),
                (Some(0), None) => return Err((at, format!("unexpected {first:?}"))),
                (length, None) => length.unwrap_or(rest.len()),
            };
            tokens.push(Token {
                at,
                text: &rest[..length],
            });
            rest = &rest[length..];
        }
    }
    tokens.push(Token { at, text: "" });
    Ok(tokens)
}
