//! Naming the cause when a line is almost right.

use super::Line;
use super::token::{Kind, Token};
use crate::diagnostic::{Code, Place, RawDiagnostic, Result};
use crate::source::Escaped;

/// Replaces a syntax error with a better one if the line has another language's comment.
#[cold]
pub(super) fn explain(error: RawDiagnostic, line: &Line) -> RawDiagnostic {
    let Some(Place::Source(failed)) = error.place() else {
        return error;
    };
    let tokens = &line.tokens;
    let foreign_comment = tokens.iter().enumerate().find_map(|(at, token)| {
        let next = tokens
            .get(at + 1)
            .filter(|next| next.span.start == token.span.end);
        let mark = match (token.text, next.map(|next| next.text)) {
            (b"/", Some(b"/")) => "//",
            (b"/", Some(b"*")) => "/*",
            (b"-", Some(b"-")) if at == 0 => "--",
            (b"#", _) if at == 0 || next.is_none_or(|next| next.kind != Kind::Literal) => "#",
            _ => return None,
        };
        (token.span.start <= failed.start).then_some((mark, token.span))
    });
    match foreign_comment {
        Some((mark, span)) => {
            RawDiagnostic::new(Code::Syntax, format!("`{mark}` does not start a comment"))
                .at(span)
                .help("a comment starts with `;`")
        }
        None => error,
    }
}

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

pub(super) fn check_utf8(token: &Token) -> Result<()> {
    let Err(error) = std::str::from_utf8(token.text) else {
        return Ok(());
    };
    let at = error.valid_up_to();
    let byte = token.text[at];
    let message = format!("byte {byte:#04x} is not UTF-8: is the file in Latin-1 or a code page?");
    Err(RawDiagnostic::new(Code::Encoding, message)
        .at(token.span.part(at..at + 1))
        .help(format!(
            "save the file as UTF-8, or write `\\x{byte:02x}` in a string for that byte"
        )))
}

/// Beyond ASCII, only letters and digits can be in a bare name.
pub(super) fn check_letters(token: &Token) -> Result<()> {
    check_utf8(token)?;
    let text = String::from_utf8_lossy(token.text);
    let other = text
        .char_indices()
        .find(|(_, c)| !c.is_ascii() && !c.is_alphanumeric());
    let Some((at, c)) = other else { return Ok(()) };
    let (what, help) = match c {
        '“' | '”' | '„' | '«' | '»' => ("a curly quote", "write a straight `\"`"),
        '‘' | '’' | '‚' => ("a curly quote", "write a straight `'`"),
        '\u{a0}' | '\u{202f}' => ("a no-break space", "write a plain space"),
        '\u{feff}' => (
            "a byte-order mark",
            "remove it: it belongs only at the start of a file",
        ),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{ad}' => ("an invisible character", "remove it"),
        '−' | '\u{2010}'..='\u{2015}' => ("a typographic dash", "write a plain `-`"),
        _ if c.is_whitespace() => ("an unusual space", "write a plain space"),
        _ => (
            "a character that is no letter",
            "a name with other characters goes in backticks",
        ),
    };
    let message = format!("found {what} (U+{:04X})", u32::from(c));
    Err(RawDiagnostic::new(Code::Syntax, message)
        .at(token.span.part(at..at + c.len_utf8()))
        .help(help))
}
