//! Source text to tokens.

use super::tree::{Mistake, Place};

/// The longer symbols come first, so that `<=` is not read as `<` and `=`.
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

    for (index, line) in source.lines().enumerate() {
        let code = line.split_once("//").map_or(line, |(code, _comment)| code);
        let mut rest = code;
        loop {
            rest = rest.trim_ascii_start();
            at = Place {
                line: index + 1,
                column: code.len() - rest.len() + 1,
            };
            let Some(first) = rest.chars().next() else {
                break;
            };

            let (text, after) = rest.split_at(token_length(rest));
            if text.is_empty() {
                return Err(Mistake::new(at, format!("unexpected {first:?}")));
            }
            tokens.push(Token { at, text });
            rest = after;
        }
    }

    tokens.push(Token { at, text: "" });
    Ok(tokens)
}

/// Returns the length of the token that starts `text`, or 0 if none does.
fn token_length(text: &str) -> usize {
    if let Some(symbol) = SYMBOLS.iter().find(|&&symbol| text.starts_with(symbol)) {
        return symbol.len();
    }
    let word_end = text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_');
    word_end.unwrap_or(text.len())
}
