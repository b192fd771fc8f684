//! The values at which a VM most often goes wrong. Integers are signed, and `bits` wide.

use fastrand::Rng;

use super::Choose;
use crate::vm::NumberType;

/// The widths to which a VM may cut a value by mistake.
const NARROW_WIDTHS: [u32; 3] = [8, 16, 32];

/// Floats at the ends of the integer types, and those that rounding or comparing treats specially.
const FLOATS: [&str; 20] = [
    "0.0",
    "-0.0",
    "0.5",
    "-0.5",
    "-1.0",
    "2.5",
    "127.5",
    "128.0",
    "-129.0",
    "256.0",
    "32768.0",
    "65536.0",
    "2147483648.0",
    "-2147483904.0",
    "4294967296.0",
    "9223372036854775808.0",
    "18446744073709551616.0",
    "inf",
    "-inf",
    "nan",
];

/// Returns the most negative integer.
pub(crate) fn minimum(bits: u32) -> i64 {
    i64::MIN >> (i64::BITS - bits)
}

/// Returns the low `bits` of `value`, with their sign.
fn wrap(value: i64, bits: u32) -> i64 {
    let unused = i64::BITS - bits;
    (value << unused) >> unused
}

/// Returns an integer at an end of the range, or next to a power of two.
pub(crate) fn integer(rng: &mut Rng, bits: u32) -> i64 {
    if rng.one_in(3) {
        return rng.pick(&[0, 1, -1, minimum(bits), !minimum(bits)]);
    }

    let width = rng.pick(&NARROW_WIDTHS);
    let any = rng.u32(..bits);
    let exponent = rng.pick(&[width - 1, width, any]).min(bits - 1);
    let value = (1_i64 << exponent).wrapping_add(rng.i64(-1..=1));
    wrap(value.wrapping_mul(rng.pick(&[1, -1])), bits)
}

/// Returns two operands. Often they are equal, or neighbours, or differ only in one high bit, or
/// are the pair whose quotient overflows.
pub(crate) fn pair(rng: &mut Rng, bits: u32) -> (i64, i64) {
    let left = integer(rng, bits);
    let right = match rng.u8(..8) {
        0 => return (minimum(bits), -1),
        1 => left,
        2 => left.wrapping_add(rng.pick(&[1, -1])),
        3 => left ^ (1 << rng.u32(bits / 2..bits)),
        _ => integer(rng, bits),
    };
    (left, wrap(right, bits))
}

/// Returns values to branch on. For each narrower width, one has only zeros within that width, and
/// one is positive but would be negative there.
pub(crate) fn conditions(bits: u32) -> Vec<i64> {
    let mut values = vec![0, 2, -1, minimum(bits)];
    for width in NARROW_WIDTHS {
        if width < bits {
            values.extend([1 << width, 1 << (width - 1)]);
        }
    }
    values
}

/// Returns the first two and the last two positions of a sequence, each once.
pub(crate) fn positions(length: usize) -> Vec<usize> {
    let first = 0..length.min(2);
    let last = length.saturating_sub(2).max(first.end)..length;
    first.chain(last).collect()
}

/// Returns a literal of type `ty`, without the type.
pub(crate) fn literal(rng: &mut Rng, ty: NumberType) -> String {
    if ty.is_float() {
        return rng.pick(&FLOATS).to_owned();
    }
    ty.integer(integer(rng, ty.bits()) as u64).to_string()
}

/// Returns two literals of type `ty`, as [`pair`] does. The second is not the integer 0, so that
/// it can be a divisor.
pub(crate) fn literal_pair(rng: &mut Rng, ty: NumberType) -> (String, String) {
    if ty.is_float() {
        let left = rng.pick(&FLOATS);
        let other = rng.pick(&FLOATS);
        return (left.to_owned(), rng.pick(&[left, other, other]).to_owned());
    }

    let (left, right) = pair(rng, ty.bits());
    let right = if right == 0 { 1 } else { right };
    let text = |value: i64| ty.integer(value as u64).to_string();
    (text(left), text(right))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn conditions_hide_their_bits_from_each_narrower_width() {
        assert_eq!(conditions(8), [0, 2, -1, -128]);
        assert_eq!(
            conditions(64)[3..],
            [i64::MIN, 256, 128, 65536, 32768, 1 << 32, 1 << 31]
        );
    }

    #[test]
    fn positions_are_the_ends_without_repeats() {
        assert!(positions(0).is_empty());
        assert_eq!(positions(1), [0]);
        assert_eq!(positions(3), [0, 1, 2]);
        assert_eq!(positions(64), [0, 1, 62, 63]);
    }
}
