//! Reading the text of integers, quoted text and quoted names.

use std::borrow::Cow;
use std::ops::Range;

/// A decimal number of this many digits cannot overflow 64 bits, signed or not.
const MAX_SHORT_DIGITS: usize = 18;

/// Reads the commonest kind of number, without the work that the others need.
#[inline]
pub(super) fn short_decimal(text: &[u8]) -> Option<u64> {
    if text.len() > MAX_SHORT_DIGITS {
        return None;
    }

    let mut value = 0;
    for &digit in text {
        if !digit.is_ascii_digit() {
            return None;
        }
        value = value * 10 + u64::from(digit - b'0');
    }
    Some(value)
}

/// Reads an integer in any base. The error is a sentence for the user.
pub(super) fn integer(text: &[u8]) -> Result<i128, &'static str> {
    if let Some(value) = short_decimal(text) {
        return Ok(value.into());
    }

    match text {
        [b'0', b'x' | b'X', digits @ ..] => {
            in_radix(digits, 16, "`0x` takes the digits 0-9 and a-f")
        }
        [b'0', b'o' | b'O', digits @ ..] => in_radix(digits, 8, "`0o` takes the digits 0-7"),
        [b'0', b'b' | b'B', digits @ ..] => in_radix(digits, 2, "`0b` takes the digits 0 and 1"),
        _ => {
            let rule = "a decimal number has only digits; hexadecimal starts with `0x`";
            in_radix(text, 10, rule)
        }
    }
}

/// Reads a number or a quoted character that has not been checked.
pub(crate) fn integer_literal(text: &[u8]) -> Option<i128> {
    match text {
        [b'\'', inner @ .., b'\''] => character(&unescape(inner).ok()?).map(i128::from),
        _ => integer(text).ok(),
    }
}

/// Reads digits, which may have underscores among them. `rule` is the error if a digit is wrong or
/// there is none.
fn in_radix(digits: &[u8], radix: u32, rule: &'static str) -> Result<i128, &'static str> {
    let mut value = 0i128;
    let mut has_digit = false;
    for &byte in digits.iter().filter(|&&byte| byte != b'_') {
        let digit = char::from(byte).to_digit(radix).ok_or(rule)?;
        value = value
            .checked_mul(radix.into())
            .and_then(|shifted| shifted.checked_add(digit.into()))
            .ok_or("it does not fit in 128 bits")?;
        has_digit = true;
    }
    if has_digit { Ok(value) } else { Err(rule) }
}

/// A wrong escape in quoted text.
pub(crate) struct BadEscape {
    /// The backslash and the byte after it.
    pub bytes: Range<usize>,
    /// A sentence for the user.
    pub reason: &'static str,
}

/// Resolves the escapes in what stands between two quotes.
pub(crate) fn unescape(text: &[u8]) -> Result<Cow<'_, [u8]>, BadEscape> {
    if !text.contains(&b'\\') {
        return Ok(Cow::Borrowed(text));
    }

    let mut out = Vec::with_capacity(text.len());
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        if byte == b'\\' {
            let length = push_escape(&text[at + 1..], &mut out).map_err(|reason| BadEscape {
                bytes: at..(at + 2).min(text.len()),
                reason,
            })?;
            at += 1 + length;
        } else {
            out.push(byte);
            at += 1;
        }
    }
    Ok(Cow::Owned(out))
}

/// Appends the value of one escape to `out`. `text` starts after the backslash. Returns how many of
/// its bytes the escape takes.
fn push_escape(text: &[u8], out: &mut Vec<u8>) -> Result<usize, &'static str> {
    match text {
        [b'x', rest @ ..] => {
            let digits = rest.get(..2);
            let value = digits.and_then(hex).ok_or("`\\x` takes two hex digits")?;
            out.push(value as u8);
            Ok("xff".len())
        }
        [b'u', rest @ ..] => {
            let rule = "`\\u` takes a Unicode scalar value, as in `\\u{e9}` or `\\u00e9`";
            let (length, c) = unicode_escape(rest).ok_or(rule)?;
            out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
            Ok(1 + length)
        }
        // Only a tool that reads a line without expanding it meets a placeholder here.
        [b'{', ..] => {
            let rule = "`\\{` takes a name and a `}`, as in `\\{count}`";
            let length = placeholder_name(text).ok_or(rule)?.len() + "{}".len();
            out.push(b'\\');
            out.extend_from_slice(&text[..length]);
            Ok(length)
        }
        [b'0'..=b'7', ..] => {
            let (length, byte) = octal_escape(text).ok_or("an octal escape is at most `\\377`")?;
            out.push(byte);
            Ok(length)
        }
        _ => {
            let byte = text.first().copied().and_then(letter_escape);
            out.push(byte.ok_or("unknown escape; write `\\\\` for a backslash")?);
            Ok(1)
        }
    }
}

/// Returns the name, if `text` starts with the `{NAME}` of a placeholder.
pub(super) fn placeholder_name(text: &[u8]) -> Option<&[u8]> {
    let rest = text.strip_prefix(b"{")?;
    let is_in_name =
        |byte: &u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_$.#".contains(byte);
    let length = rest.iter().position(|byte| !is_in_name(byte))?;

    let starts_as_name = !matches!(rest[0], b'0'..=b'9' | b'#' | b'}');
    (starts_as_name && rest[length] == b'}').then_some(&rest[..length])
}

/// Returns the byte that a backslash and `letter` stand for.
fn letter_escape(letter: u8) -> Option<u8> {
    match letter {
        b'n' => Some(b'\n'),
        b'r' => Some(b'\r'),
        b't' => Some(b'\t'),
        b'a' => Some(0x07),
        b'b' => Some(0x08),
        b'v' => Some(0x0b),
        b'f' => Some(0x0c),
        b'e' => Some(0x1b),
        b'\\' | b'"' | b'\'' | b'`' => Some(letter),
        _ => None,
    }
}

/// Reads up to three octal digits. Returns their count and their value, if that fits a byte.
fn octal_escape(text: &[u8]) -> Option<(usize, u8)> {
    let mut length = 0;
    let mut value = 0u32;
    while length < 3
        && let Some(digit @ b'0'..=b'7') = text.get(length)
    {
        value = value * 8 + u32::from(digit - b'0');
        length += 1;
    }
    Some((length, u8::try_from(value).ok()?))
}

/// Reads what follows `\u`: one to six hex digits in braces, or exactly four without. Returns its
/// length and the character.
fn unicode_escape(text: &[u8]) -> Option<(usize, char)> {
    const MAX_BRACED_DIGITS: usize = 6;
    const BARE_DIGITS: usize = 4;

    let (length, digits) = match text.strip_prefix(b"{") {
        Some(rest) => {
            let count = rest
                .iter()
                .take(MAX_BRACED_DIGITS + 1)
                .position(|&byte| byte == b'}')?;
            (count + "{}".len(), &rest[..count])
        }
        None => (BARE_DIGITS, text.get(..BARE_DIGITS)?),
    };
    Some((length, char::from_u32(hex(digits)?)?))
}

/// Reads the hex digits of an escape, which are too few to overflow.
fn hex(digits: &[u8]) -> Option<u32> {
    if digits.is_empty() {
        return None;
    }
    let mut value = 0;
    for &digit in digits {
        value = value * 16 + char::from(digit).to_digit(16)?;
    }
    Some(value)
}

/// Returns the value of `'c'`, given its unescaped content: one character, or one byte of any
/// value.
pub(super) fn character(bytes: &[u8]) -> Option<u32> {
    if let [byte] = bytes {
        return Some((*byte).into());
    }
    let text = std::str::from_utf8(bytes).ok()?;
    text.parse::<char>().ok().map(u32::from)
}

/// A part of a name that is all bare, or all in one pair of backticks.
pub(super) struct NameRun<'a> {
    /// The text without the backticks. Its escapes are not resolved.
    pub text: &'a [u8],
    pub is_quoted: bool,
}

/// Splits a name token into its bare and backticked runs.
pub(super) fn name_runs(mut rest: &[u8]) -> impl Iterator<Item = NameRun<'_>> {
    std::iter::from_fn(move || {
        let is_quoted = *rest.first()? == b'`';
        let quote_length = usize::from(is_quoted);

        let inner = &rest[quote_length..];
        let text = &inner[..next_backtick(inner)];
        rest = inner.get(text.len() + quote_length..).unwrap_or_default();
        Some(NameRun { text, is_quoted })
    })
}

/// Returns the offset of the first backtick that is not escaped, or the length if there is none.
fn next_backtick(text: &[u8]) -> usize {
    let mut at = 0;
    while at < text.len() && text[at] != b'`' {
        at += if text[at] == b'\\' { 2 } else { 1 };
    }
    at.min(text.len())
}
