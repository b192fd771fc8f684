//! Making users' text safe to show on a terminal.

use std::fmt::{self, Display, Write};

/// Whether a character can move the cursor, hide text or reorder it.
pub(crate) fn is_unsafe(c: char) -> bool {
    match c {
        // The Arabic letter mark, zero-width characters, and the marks of direction.
        '\u{61c}' | '\u{200b}'..='\u{200f}' => true,
        // Line and paragraph separators, and the embeddings and overrides of direction.
        '\u{2028}'..='\u{202e}' => true,
        // Invisible joiners and operators, the isolates of direction, and the byte-order mark.
        '\u{2060}'..='\u{2069}' | '\u{feff}' => true,
        _ => c.is_control(),
    }
}

/// Shows bytes as text, with control characters and invalid UTF-8 as escapes.
pub(crate) struct Escaped<T>(pub T);

impl<T: AsRef<[u8]>> Display for Escaped<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for chunk in self.0.as_ref().utf8_chunks() {
            for c in chunk.valid().chars() {
                if is_unsafe(c) {
                    write!(f, "{}", c.escape_default())?
                } else {
                    f.write_char(c)?
                }
            }
            for byte in chunk.invalid() {
                write!(f, "\\x{byte:02x}")?;
            }
        }
        Ok(())
    }
}

/// Shows one line of JSON with the same value, but with an escape for each unsafe character. JSON
/// itself asks for that only below U+0020.
pub(crate) struct EscapedJson<T>(pub T);

impl<T: Display> Display for EscapedJson<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Such a character can stand only inside a string, and each has a code of four digits.
        for c in self.0.to_string().chars() {
            if is_unsafe(c) {
                write!(f, "\\u{:04x}", u32::from(c))?;
            } else {
                f.write_char(c)?;
            }
        }
        Ok(())
    }
}

/// Like [`Escaped`], but cut short: for quoting text of any length in a message.
pub(crate) struct Excerpt<T>(pub T);

impl<T: AsRef<[u8]>> Display for Excerpt<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const LONGEST: usize = 100;
        let text = self.0.as_ref();
        if text.len() <= LONGEST {
            return Escaped(text).fmt(f);
        }
        write!(f, "{}…", Escaped(&text[..char_start(text, LONGEST)]))
    }
}

/// Returns the nearest offset at or before `at` that is not inside a UTF-8 sequence.
pub(crate) fn char_start(text: &[u8], at: usize) -> usize {
    const MAX_CONTINUATION_BYTES: usize = 3;
    let is_continuation = |offset: usize| text.get(offset).is_some_and(|byte| byte & 0xc0 == 0x80);

    // A longer run of continuation bytes is not UTF-8, so it may be cut anywhere.
    let earliest = at.saturating_sub(MAX_CONTINUATION_BYTES);
    (earliest..=at)
        .rev()
        .find(|&offset| !is_continuation(offset))
        .unwrap_or(at)
}

/// Writes any bytes between two `quote`s, as valid UTF-8 that is safe on a terminal.
pub(crate) fn write_quoted(bytes: &[u8], quote: u8, out: &mut Vec<u8>) {
    out.push(quote);
    for chunk in bytes.utf8_chunks() {
        for c in chunk.valid().chars() {
            match c {
                '\n' => out.extend_from_slice(b"\\n"),
                '\r' => out.extend_from_slice(b"\\r"),
                '\t' => out.extend_from_slice(b"\\t"),
                _ if c == '\\' || c == char::from(quote) => out.extend([b'\\', c as u8]),
                ' '..='~' => out.push(c as u8),
                _ if c.is_ascii() => write_byte_escape(c as u8, out),
                _ if is_unsafe(c) => out.extend(c.escape_unicode().map(|c| c as u8)),
                _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            }
        }
        for &byte in chunk.invalid() {
            write_byte_escape(byte, out);
        }
    }
    out.push(quote);
}

fn write_byte_escape(byte: u8, out: &mut Vec<u8>) {
    out.extend_from_slice(format!("\\x{byte:02x}").as_bytes());
}
