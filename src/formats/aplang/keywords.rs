//! The bare words that have a meaning as operands. The printer puts names like them in backticks.

use crate::vm::NumberType;

pub(super) const STACK: &str = "stack";
pub(super) const THIS: &str = "this";

/// Whether the word has a meaning wherever a register can stand.
pub(super) fn reads_as_register(word: &[u8]) -> bool {
    match word {
        [b'r' | b'R', digits @ ..] => !digits.is_empty() && digits.iter().all(u8::is_ascii_digit),
        _ => {
            word.eq_ignore_ascii_case(STACK.as_bytes())
                || word.eq_ignore_ascii_case(THIS.as_bytes())
        }
    }
}

/// Whether a name must be in backticks to read as a name in every place.
pub(super) fn is_reserved(word: &[u8]) -> bool {
    reads_as_register(word)
        || NumberType::from_name(word).is_some()
        || word.eq_ignore_ascii_case(b"incbin")
}
