//! Turning source files in UTF-8, UTF-16 or UTF-32 into the UTF-8 that the lexer reads.

use std::sync::Arc;

use byteorder::{BE, ByteOrder, LE};

use crate::diagnostic::{Code, Place, RawDiagnostic, Result};

/// The largest source file.
pub(crate) const MAX_SOURCE_BYTES: usize = 1 << 30;

/// Turns a file into UTF-8 with no byte-order mark. Other bytes stay as they are, since they do no
/// harm in a comment; the parser names them anywhere else.
pub(crate) fn decode_source(raw: Arc<Vec<u8>>) -> Result<Arc<Vec<u8>>> {
    if raw.len() > MAX_SOURCE_BYTES {
        let message = "a source file may be at most 1 GiB";
        return Err(RawDiagnostic::new(Code::Limit, message));
    }

    // Without a mark, the first character gives the encoding away: it is always ASCII.
    let text = match raw.as_slice() {
        [0xef, 0xbb, 0xbf, rest @ ..] => return Ok(Arc::new(rest.to_vec())),
        [0xff, 0xfe, 0, 0, ..] | [1..128, 0, 0, 0, 1..128, 0, 0, 0, ..] => utf32::<LE>(&raw),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..128, 0, 0, 0, 1..128, ..] => utf32::<BE>(&raw),
        [0xff, 0xfe, ..] | [1..128, 0, 1..128, 0, ..] => utf16::<LE>(&raw),
        [0xfe, 0xff, ..] | [0, 1..128, 0, 1..128, ..] => utf16::<BE>(&raw),
        _ => return Ok(raw),
    }?;

    let without_mark = text.strip_prefix('\u{feff}').unwrap_or(&text);
    Ok(Arc::new(without_mark.into()))
}

fn utf16<Order: ByteOrder>(raw: &[u8]) -> Result<String> {
    let mut text = String::with_capacity(raw.len() / 2);
    let mut offset = 0;
    for c in char::decode_utf16(raw.chunks_exact(2).map(Order::read_u16)) {
        let Ok(c) = c else { break };
        offset += 2 * c.len_utf16();
        text.push(c);
    }
    check_complete(text, offset, raw, "UTF-16")
}

fn utf32<Order: ByteOrder>(raw: &[u8]) -> Result<String> {
    let text: String = raw
        .chunks_exact(4)
        .map(Order::read_u32)
        .map_while(char::from_u32)
        .collect();
    let offset = 4 * text.chars().count();
    check_complete(text, offset, raw, "UTF-32")
}

/// Returns `text` if all of `raw` was decoded, and otherwise an error at the first byte that was
/// not.
fn check_complete(text: String, decoded: usize, raw: &[u8], encoding: &str) -> Result<String> {
    if decoded == raw.len() {
        return Ok(text);
    }
    let message = format!("this file starts as {encoding}, but is not valid {encoding}");
    Err(RawDiagnostic::new(Code::Encoding, message).at(Place::Byte(decoded)))
}
