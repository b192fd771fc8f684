//! Between UTF-16 strings and the bytes of a literal. A surrogate without a partner stands in a
//! literal as the three bytes that UTF-8 would give it.

/// `None` if `bytes` is not UTF-8, lone surrogates aside.
pub(super) fn to_units(mut bytes: &[u8]) -> Option<Vec<u16>> {
    let mut units = Vec::with_capacity(bytes.len());
    loop {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        units.extend(valid.encode_utf16());
        match &bytes[valid.len()..] {
            [] => return Some(units),
            [0xed, high @ 0xa0..=0xbf, low @ 0x80..=0xbf, rest @ ..] => {
                units.push(0xd000 | u16::from(high & 0x3f) << 6 | u16::from(low & 0x3f));
                bytes = rest;
            }
            _ => return None,
        }
    }
}

pub(super) fn to_bytes(units: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(units.len());
    for decoded in char::decode_utf16(units.iter().copied()) {
        match decoded.map_err(|error| error.unpaired_surrogate()) {
            Ok(c) => bytes.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
            Err(unit) => {
                bytes.extend([
                    0xed,
                    0x80 | (unit >> 6 & 0x3f) as u8,
                    0x80 | (unit & 0x3f) as u8,
                ]);
            }
        }
    }
    bytes
}

/// Enough of a string for an [`Excerpt`](crate::source::Excerpt), which then shows that there is more.
pub(super) fn start_of(units: &[u16]) -> Vec<u8> {
    to_bytes(&units[..units.len().min(128)])
}
