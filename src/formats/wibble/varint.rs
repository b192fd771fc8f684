//! Variable-length integers: 7 bits a byte, lowest first. Widths are explicit, because a file may
//! pad a number and must come back as it was.

pub(super) const MAX_BYTES: u8 = 10;

/// This bit is set in every byte but the last.
const CONTINUES: u8 = 0x80;
const PAYLOAD: u8 = 0x7f;

/// Returns the value and its width, or `None` if it is cut short or does not fit 64 bits.
#[inline(always)]
pub(super) fn read(bytes: &[u8]) -> Option<(u64, u8)> {
    match *bytes {
        [only, ..] if only < CONTINUES => Some((only.into(), 1)),
        [low, high, ..] if high < CONTINUES => {
            Some((u64::from(low & PAYLOAD) | u64::from(high) << 7, 2))
        }
        _ => read_any_width(bytes),
    }
}

fn read_any_width(bytes: &[u8]) -> Option<(u64, u8)> {
    let mut value = 0;
    for (&byte, width) in bytes.iter().zip(1..MAX_BYTES + 1) {
        value |= u64::from(byte & PAYLOAD) << (7 * (width - 1));
        if byte < CONTINUES {
            // Nine bytes hold 63 bits, which leaves one bit for the tenth.
            let fits = width < MAX_BYTES || byte <= 1;
            return fits.then_some((value, width));
        }
    }
    None
}

/// The width of the shortest form of `value`.
#[inline]
pub(super) fn width(value: u64) -> u8 {
    (value | 1).ilog2() as u8 / 7 + 1
}

/// Writes `value` in the shortest form that has at least `least_width` bytes.
#[inline]
pub(super) fn write(out: &mut Vec<u8>, mut value: u64, least_width: u8) {
    let mut written = 1;
    while value >= u64::from(CONTINUES) || written < least_width.min(MAX_BYTES) {
        out.push(value as u8 | CONTINUES);
        value >>= 7;
        written += 1;
    }
    out.push(value as u8);
}

/// Maps 0, -1, 1, -2 and so on to 0, 1, 2, 3, so that small negative numbers are short too.
#[inline]
fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

#[inline]
fn unzigzag(encoded: u64) -> i64 {
    (encoded >> 1) as i64 ^ -((encoded & 1) as i64)
}

#[inline(always)]
pub(super) fn read_signed(bytes: &[u8]) -> Option<(i64, u8)> {
    let (encoded, width) = read(bytes)?;
    Some((unzigzag(encoded), width))
}

#[inline]
pub(super) fn signed_width(value: i64) -> u8 {
    width(zigzag(value))
}

#[inline]
pub(super) fn write_signed(out: &mut Vec<u8>, value: i64, least_width: u8) {
    write(out, zigzag(value), least_width);
}

/// The value of a pool entry that is one signed number and nothing else.
pub(super) fn read_integer_entry(bytes: &[u8]) -> Option<i64> {
    let (value, width) = read_signed(bytes)?;
    (usize::from(width) == bytes.len()).then_some(value)
}

/// The bytes of a pool entry that `ldk` reads as `value`.
pub(super) fn integer_entry(value: i64) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_signed(&mut bytes, value, 1);
    bytes
}

/// Shows how a number's bytes add up, for `dump`: `44 + 2*2^7 = 300`.
pub(super) fn explain(bytes: &[u8]) -> String {
    let (value, used) = read(bytes).unwrap_or_default();
    if used == 1 {
        return value.to_string();
    }

    let mut terms = Vec::new();
    for (index, byte) in bytes.iter().take(used.into()).enumerate() {
        let payload = byte & PAYLOAD;
        terms.push(match index {
            0 => payload.to_string(),
            _ => format!("{payload}*2^{}", 7 * index),
        });
    }

    let padding = if used > width(value) { ", padded" } else { "" };
    format!("{} = {value}{padding}", terms.join(" + "))
}

/// Like [`explain`], with the signed value that the number stands for.
pub(super) fn explain_signed(bytes: &[u8]) -> String {
    let (value, _) = read_signed(bytes).unwrap_or_default();
    format!("varint {}, zigzag for {value}", explain(bytes))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn signed_numbers_have_these_bytes() {
        let most_negative = [0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x01];
        let cases: [(i64, &[u8]); 5] = [
            (-1, &[0x01]),
            (63, &[0x7e]),
            (-64, &[0x7f]),
            (64, &[0x80, 0x01]),
            (i64::MIN, &most_negative),
        ];
        for (value, bytes) in cases {
            let mut out = Vec::new();
            write_signed(&mut out, value, 1);
            assert_eq!(out, bytes);
            assert_eq!(read_signed(bytes), Some((value, signed_width(value))));
        }
    }

    #[test]
    fn numbers_past_64_bits_are_refused() {
        assert_eq!(read(&[[0x80; 9].as_slice(), &[0x02]].concat()), None);
        assert_eq!(read(&[[0x80; 10].as_slice(), &[0x00]].concat()), None);
        assert_eq!(read(&[0x80]), None);
    }
}
