//! Finding and filling the `\{NAME}` placeholders of a string or a quoted name.

use std::ops::Range;

use super::literal;
use super::token::{Kind, Token};
use crate::source::write_quoted;

/// One `\{NAME}` in a token.
pub(crate) struct Placeholder<'a> {
    /// Its place in the token's text, from the backslash to the closing brace.
    pub bytes: Range<usize>,
    pub name: &'a [u8],
}

/// Returns the placeholders of quoted text.
fn placeholders_in(text: &[u8]) -> impl Iterator<Item = Placeholder<'_>> {
    let mut searched = 0;
    std::iter::from_fn(move || {
        loop {
            let start = searched + memchr::memchr(b'\\', text.get(searched..)?)?;
            if let Some(name) = literal::placeholder_name(&text[start + 1..]) {
                searched = start + name.len() + r"\{}".len();
                let bytes = start..searched;
                return Some(Placeholder { bytes, name });
            }

            // The escaped byte may be a backslash, which then starts nothing.
            searched = start + 2;
        }
    })
}

impl<'a> Token<'a> {
    /// Returns the token's placeholders. Only a string or a quoted name has any.
    pub(crate) fn placeholders(&self) -> impl Iterator<Item = Placeholder<'a>> + use<'a> {
        let can_have_any = self.kind == Kind::Quoted || self.is_string();
        let text = if can_have_any { self.text } else { &[] };
        placeholders_in(text)
    }

    pub(crate) fn has_placeholder(&self) -> bool {
        self.placeholders().next().is_some()
    }

    /// Escapes `value` for a place in this token, so that it can neither end the token nor be
    /// filled again.
    pub(super) fn escaped(&self, value: &[u8]) -> Vec<u8> {
        let quote = if self.is_string() { b'"' } else { b'`' };
        let mut quoted = Vec::new();
        write_quoted(value, quote, &mut quoted);
        quoted.pop();
        quoted.remove(0);
        quoted
    }

    /// Escapes `text` for a place in this token, but keeps its placeholders. `decode` gives the
    /// bytes that each piece between them stands for.
    pub(super) fn escaped_around_placeholders(
        &self,
        text: &[u8],
        decode: impl Fn(&[u8]) -> Vec<u8>,
    ) -> Vec<u8> {
        let mut escaped = Vec::new();
        let mut copied = 0;
        for Placeholder { bytes, .. } in placeholders_in(text) {
            escaped.extend(self.escaped(&decode(&text[copied..bytes.start])));
            copied = bytes.end;
            escaped.extend_from_slice(&text[bytes]);
        }
        escaped.extend(self.escaped(&decode(&text[copied..])));
        escaped
    }

    /// Returns the token's text with its placeholders replaced by the escaped `values`, in order.
    /// One whose value is `None` stays.
    pub(super) fn filled(&self, values: &[Option<Vec<u8>>]) -> Vec<u8> {
        let mut text = Vec::new();
        let mut copied = 0;
        for (placeholder, value) in self.placeholders().zip(values) {
            let Some(value) = value else {
                continue;
            };
            push_closed(&self.text[copied..placeholder.bytes.start], &mut text);
            copied = placeholder.bytes.end;
            text.extend_from_slice(value);
        }
        text.extend_from_slice(&self.text[copied..]);
        text
    }
}

/// Appends quoted text. An octal escape at its end is given all its three digits, so that it cannot
/// take in a digit that comes to follow it.
fn push_closed(piece: &[u8], out: &mut Vec<u8>) {
    const OCTAL_DIGITS: usize = 3;

    let is_octal = |byte: &&u8| matches!(byte, b'0'..=b'7');
    let digit_count = piece.iter().rev().take_while(is_octal).count();
    let (before, digits) = piece.split_at(piece.len() - digit_count);
    let backslashes = before.iter().rev().take_while(|&&byte| byte == b'\\');
    let is_escape = digit_count > 0 && backslashes.count() % 2 == 1;

    out.extend_from_slice(before);
    if is_escape {
        out.resize(out.len() + OCTAL_DIGITS.saturating_sub(digit_count), b'0');
    }
    out.extend_from_slice(digits);
}
