//! Variable-length integers: 7 bits a byte, lowest first. Widths are explicit, because a file may
//! pad a number and must come back as it was.

pub(super) const MAX_BYTES: u8 = 10;

/// The value and its width; `None` if it is cut short or does not fit 64 bits.
#[inline]
pub(super) fn read(bytes: &[u8]) -> Option<(u64, u8)> {
    let first = *bytes.first()?;
    if first < 0x80 {
        return Some((first.into(), 1));
    }
    let mut value = 0;
    for (&byte, width) in bytes.iter().zip(1..MAX_BYTES + 1) {
        value |= u64::from(byte & 0x7f) << (7 * (width - 1));
        if byte < 0x80 {
            return (width < MAX_BYTES || byte < 2).then_some((value, width));
        }
    }
    None
}

#[inline]
pub(super) fn width(value: u64) -> u8 {
    (value | 1).ilog2() as u8 / 7 + 1
}

/// In the shortest form that has at least `least` bytes.
#[inline]
pub(super) fn write(out: &mut Vec<u8>, mut value: u64, least: u8) {
    let mut written = 1;
    while value >= 0x80 || written < least.min(MAX_BYTES) {
        out.push(value as u8 | 0x80);
        value >>= 7;
        written += 1;
    }
    out.push(value as u8);
}

#[inline]
fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

#[inline]
pub(super) fn read_signed(bytes: &[u8]) -> Option<(i64, u8)> {
    read(bytes).map(|(value, width)| ((value >> 1) as i64 ^ -((value & 1) as i64), width))
}

#[inline]
pub(super) fn signed_width(value: i64) -> u8 {
    width(zigzag(value))
}

#[inline]
pub(super) fn write_signed(out: &mut Vec<u8>, value: i64, least: u8) {
    write(out, zigzag(value), least);
}

/// The value of a pool entry that is one signed number and nothing else.
pub(super) fn whole_signed(bytes: &[u8]) -> Option<i64> {
    read_signed(bytes)
        .filter(|&(_, width)| usize::from(width) == bytes.len())
        .map(|read| read.0)
}

/// How a number's bytes add up, for `dump`: `44 + 2*2^7 = 300`.
pub(super) fn spell(bytes: &[u8]) -> String {
    let (value, used) = read(bytes).unwrap_or_default();
    if used == 1 {
        return value.to_string();
    }
    let group = |(place, byte): (usize, &u8)| match place {
        0 => (byte & 0x7f).to_string(),
        _ => format!("{}*2^{}", byte & 0x7f, 7 * place),
    };
    let groups: Vec<_> = bytes
        .iter()
        .take(used.into())
        .enumerate()
        .map(group)
        .collect();
    let padding = if used > width(value) { ", padded" } else { "" };
    format!("{} = {value}{padding}", groups.join(" + "))
}

/// Like [`spell`], with the signed value that the number stands for.
pub(super) fn spell_signed(bytes: &[u8]) -> String {
    format!(
        "varint {}, zigzag for {}",
        spell(bytes),
        read_signed(bytes).unwrap_or_default().0
    )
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
