//! Ways to damage a file.

use fastrand::Rng;

/// Makes one change, or a few. Most keep the length, so that many results still decode.
pub(super) fn damage(bytes: &mut Vec<u8>, rng: &mut Rng) {
    for _ in 0..[1, 1, 1, 2, 4][rng.usize(..5)] {
        if bytes.is_empty() {
            return;
        }
        let (at, other) = (rng.usize(..bytes.len()), rng.usize(..bytes.len()));
        let length = rng.usize(1..=8).min(bytes.len() - at.max(other));
        match rng.u8(..16) {
            0..=3 => bytes[at] ^= 1 << rng.u8(..8),
            4..=6 => bytes[at] = rng.u8(..),
            7..=9 => bytes[at] = bytes[at].wrapping_add_signed(rng.i8(-4..=4)),
            10 => bytes[at..at + length].fill([0, 0x7f, 0x80, 0xff][rng.usize(..4)]),
            11 | 12 => bytes.copy_within(other..other + length, at),
            13 => drop(bytes.drain(at..at + length)),
            14 => drop(bytes.splice(at..at, bytes[other..other + length].to_vec())),
            _ => bytes.truncate(at),
        }
    }
}

/// Drops, repeats or swaps whole lines, or puts a word from elsewhere in place of another.
pub(super) fn edit(text: &str, rng: &mut Rng) -> String {
    let separator = if rng.bool() { '\n' } else { ' ' };
    let mut pieces: Vec<_> = text.split_inclusive(separator).collect();
    for _ in 0..rng.usize(1..4).min(pieces.len()) {
        let (at, other) = (rng.usize(..pieces.len()), rng.usize(..pieces.len()));
        match rng.u8(..4) {
            0 => _ = pieces.remove(at),
            1 => pieces.insert(at, pieces[other]),
            2 => pieces.swap(at, other),
            _ => pieces[at] = pieces[other],
        }
    }
    pieces.concat()
}
