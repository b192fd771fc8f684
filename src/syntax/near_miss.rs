//! Naming the cause when a line is almost right.

use super::Line;
use super::token::{Kind, Token};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};
use crate::source::{Escaped, Span};

/// Replaces a syntax error with a better one if the line has another language's comment.
#[cold]
pub(super) fn explain(error: RawDiagnostic, line: &Line) -> RawDiagnostic {
    let Some(Place::Source(failed)) = error.place() else {
        return error;
    };

    for (index, token) in line.tokens.iter().enumerate() {
        // A comment that starts after the error cannot be its cause.
        if token.span.start <= failed.start
            && let Some(mark) = foreign_comment_mark(&line.tokens, index)
        {
            let message = format!("`{mark}` does not start a comment");
            let error = RawDiagnostic::new(Code::Syntax, message)
                .at(token.span)
                .help("a comment starts with `;`");

            // Code may follow the end of a block comment, and a `;` would hide it.
            if mark == "/*" {
                return error;
            }
            let end = token.span.start + mark.len() as u32;
            return error.fix(Span { end, ..token.span }, ";");
        }
    }
    error
}

/// Returns the mark, if another language's comment seems to start at token number `index`.
fn foreign_comment_mark(tokens: &[Token], index: usize) -> Option<&'static str> {
    let token = &tokens[index];
    let touching = tokens
        .get(index + 1)
        .filter(|next| next.span.start == token.span.end);

    // Among the operands, `--1` is arithmetic and `#1` is a raw index.
    let starts_line = index == 0;
    let is_before_literal = touching.is_some_and(|next| next.kind == Kind::Literal);
    match (token.text, touching.map(|next| next.text)) {
        (b"/", Some(b"/")) => Some("//"),
        (b"/", Some(b"*")) => Some("/*"),
        (b"-", Some(b"-")) if starts_line => Some("--"),
        (b"#", _) if starts_line || !is_before_literal => Some("#"),
        _ => None,
    }
}

/// Makes the error for text that is no token.
pub(super) fn stray(token: &Token) -> RawDiagnostic {
    let message = match token.text[0] {
        b'"' => "this string has no closing `\"`".to_owned(),
        b'\'' => "this character has no closing `'`".to_owned(),
        b'`' => "this quoted name has no closing backtick".to_owned(),
        0 => "unexpected NUL byte: is this a binary file?".to_owned(),
        _ => format!("unexpected character `{}`", Escaped(token.text)),
    };
    let error = RawDiagnostic::new(Code::Syntax, message).at(token.span);
    match token.text[0] {
        b'\\' => error.help("a line cannot be continued, and macro parameters are plain names"),
        b'@' => error.help("a name with other characters goes in backticks"),
        _ => error,
    }
}

/// Fails at the first byte of `token` that is not UTF-8.
pub(super) fn check_utf8(token: &Token) -> Result<()> {
    let Err(error) = std::str::from_utf8(token.text) else {
        return Ok(());
    };
    let at = error.valid_up_to();
    let byte = token.text[at];

    let message = format!("byte {byte:#04x} is not UTF-8: is the file in Latin-1 or a code page?");
    let help =
        format!("save the file as UTF-8, or write `\\x{byte:02x}` in a string for that byte");
    Err(RawDiagnostic::new(Code::Encoding, message)
        .at(token.span.part(at..at + 1))
        .help(help))
}

/// Checks a bare name, in which only letters and digits may lie beyond ASCII.
pub(super) fn check_letters(token: &Token) -> Result<()> {
    check_utf8(token)?;
    let text = String::from_utf8_lossy(token.text);
    let forbidden = text
        .char_indices()
        .find(|(_, c)| !c.is_ascii() && !c.is_alphanumeric());
    let Some((at, c)) = forbidden else {
        return Ok(());
    };

    let Forbidden {
        description,
        help,
        plain_form,
    } = describe_forbidden(c);
    let message = format!("found {description} (U+{:04X})", u32::from(c));
    let span = token.span.part(at..at + c.len_utf8());
    let error = RawDiagnostic::new(Code::Syntax, message)
        .at(span)
        .help(help);
    match plain_form {
        Some(plain) => Err(error.fix(span, plain)),
        None => Err(error),
    }
}

/// A character that cannot be in a bare name.
struct Forbidden {
    description: &'static str,
    help: &'static str,
    /// The text that it stands for, if that is certain.
    plain_form: Option<&'static str>,
}

/// Names a character that cannot be in a bare name, and says what to write instead. Most of these
/// come from text that was pasted from a document.
fn describe_forbidden(c: char) -> Forbidden {
    let pasted = |description, help, plain_form| Forbidden {
        description,
        help,
        plain_form: Some(plain_form),
    };
    match c {
        '“' | '”' | '„' | '«' | '»' => {
            pasted("a curly quote", "write a straight `\"`", "\"")
        }
        '‘' | '’' | '‚' => pasted("a curly quote", "write a straight `'`", "'"),
        '\u{a0}' | '\u{202f}' => pasted("a no-break space", "write a plain space", " "),
        '\u{feff}' => pasted(
            "a byte-order mark",
            "remove it: it belongs only at the start of a file",
            "",
        ),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => {
            pasted("an invisible character", "remove it", "")
        }
        '−' | '\u{2010}'..='\u{2015}' => pasted("a typographic dash", "write a plain `-`", "-"),
        _ if c.is_whitespace() => pasted("an unusual space", "write a plain space", " "),
        _ => Forbidden {
            description: "a character that is no letter",
            help: "a name with other characters goes in backticks",
            plain_form: None,
        },
    }
}
