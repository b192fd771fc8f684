//! Converting between Wickit's UTF-16 strings and the bytes of a literal in source.
//!
//! A surrogate without a partner stands in a literal as the three bytes that UTF-8 would give it.

/// The first of a surrogate's three bytes, and the bits of the surrogate that it stands for.
const SURROGATE_LEAD: u8 = 0xed;
const SURROGATE_TOP_BITS: u16 = 0xd000;

/// Each later byte is this marker together with six bits.
const CONTINUATION: u8 = 0x80;
const SIX_BITS: u8 = 0x3f;

/// More units than an [`Excerpt`](crate::source::Excerpt) shows, so that it still marks the cut.
const EXCERPT_UNITS: usize = 128;

/// Returns `None` if `bytes` is not UTF-8, lone surrogates aside.
pub(super) fn to_units(mut bytes: &[u8]) -> Option<Vec<u16>> {
    let mut units = Vec::with_capacity(bytes.len());
    loop {
        let valid = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
        units.extend(valid.encode_utf16());

        match &bytes[valid.len()..] {
            [] => return Some(units),
            [
                SURROGATE_LEAD,
                high @ 0xa0..=0xbf,
                low @ 0x80..=0xbf,
                rest @ ..,
            ] => {
                let high = u16::from(high & SIX_BITS);
                let low = u16::from(low & SIX_BITS);
                units.push(SURROGATE_TOP_BITS | (high << 6) | low);
                bytes = rest;
            }
            _ => return None,
        }
    }
}

pub(super) fn to_bytes(units: &[u16]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(units.len());
    for decoded in char::decode_utf16(units.iter().copied()) {
        match decoded {
            Ok(character) => {
                let mut buffer = [0; 4];
                bytes.extend_from_slice(character.encode_utf8(&mut buffer).as_bytes());
            }
            Err(error) => {
                let surrogate = error.unpaired_surrogate();
                let high = (surrogate >> 6) as u8 & SIX_BITS;
                let low = surrogate as u8 & SIX_BITS;
                bytes.extend([SURROGATE_LEAD, CONTINUATION | high, CONTINUATION | low]);
            }
        }
    }
    bytes
}

/// Converts only as much of a string as an excerpt needs.
pub(super) fn excerpt_bytes(units: &[u16]) -> Vec<u8> {
    to_bytes(&units[..units.len().min(EXCERPT_UNITS)])
}
