//! Ways to damage a file.

use fastrand::Rng;

/// How many changes to make, of which one entry is chosen at random.
const CHANGE_COUNTS: [usize; 5] = [1, 1, 1, 2, 4];

/// Bytes that make a number zero, or as large or as small as it can be.
const EXTREME_BYTES: [u8; 4] = [0, 0x7f, 0x80, 0xff];

/// Makes one change to a file, or a few.
pub(super) fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let count = CHANGE_COUNTS[rng.usize(..CHANGE_COUNTS.len())];
    for _ in 0..count {
        if bytes.is_empty() {
            return;
        }
        change_once(bytes, rng);
    }
}

fn change_once(bytes: &mut Vec<u8>, rng: &mut Rng) {
    let at = rng.usize(..bytes.len());
    let other = rng.usize(..bytes.len());
    let length = rng.usize(1..=8).min(bytes.len() - at.max(other));

    // Most changes keep the length, so that many results still decode.
    match rng.u8(..16) {
        0..=3 => bytes[at] ^= 1 << rng.u8(..8),
        4..=6 => bytes[at] = rng.u8(..),
        7..=9 => bytes[at] = bytes[at].wrapping_add_signed(rng.i8(-4..=4)),
        10 => {
            let extreme = EXTREME_BYTES[rng.usize(..EXTREME_BYTES.len())];
            bytes[at..at + length].fill(extreme);
        }
        11 | 12 => bytes.copy_within(other..other + length, at),
        13 => {
            bytes.drain(at..at + length);
        }
        14 => {
            let copy = bytes[other..other + length].to_vec();
            bytes.splice(at..at, copy);
        }
        _ => bytes.truncate(at),
    }
}

/// Drops, repeats, swaps or replaces a few lines of a source, or a few of its words.
pub(super) fn edit(text: &str, rng: &mut Rng) -> String {
    let separator = if rng.bool() { '\n' } else { ' ' };
    let mut parts: Vec<_> = text.split_inclusive(separator).collect();

    let count = rng.usize(1..4).min(parts.len());
    for _ in 0..count {
        let at = rng.usize(..parts.len());
        let other = rng.usize(..parts.len());
        match rng.u8(..4) {
            0 => {
                parts.remove(at);
            }
            1 => parts.insert(at, parts[other]),
            2 => parts.swap(at, other),
            _ => parts[at] = parts[other],
        }
    }
    parts.concat()
}
