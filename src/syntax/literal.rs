//! Reading and writing numbers and quoted text.

use std::borrow::Cow;

use std::ops::Range;

/// Reads the commonest kind of number, without the work that the others need.
#[inline]
pub(super) fn short_decimal(text: &[u8]) -> Option<u64> {
    let push = |sum: u64, digit: &u8| {
        digit
            .is_ascii_digit()
            .then(|| sum * 10 + u64::from(digit - b'0'))
    };
    if text.len() < 19 {
        text.iter().try_fold(0, push)
    } else {
        None
    }
}

/// Reads an integer in any base. The error is a sentence for the user.
pub(super) fn integer(text: &[u8]) -> Result<i128, &'static str> {
    if let Some(value) = short_decimal(text) {
        return Ok(value.into());
    }
    let (radix, digits, complaint) = match text {
        [b'0', b'x' | b'X', rest @ ..] => (16, rest, "`0x` takes the digits 0-9 and a-f"),
        [b'0', b'o' | b'O', rest @ ..] => (8, rest, "`0o` takes the digits 0-7"),
        [b'0', b'b' | b'B', rest @ ..] => (2, rest, "`0b` takes the digits 0 and 1"),
        _ => (
            10,
            text,
            "a decimal number has only digits; hexadecimal starts with `0x`",
        ),
    };
    let mut value = None;
    for &byte in digits.iter().filter(|&&byte| byte != b'_') {
        let digit = char::from(byte).to_digit(radix).ok_or(complaint)?;
        let shifted = value.unwrap_or(0i128).checked_mul(radix.into());
        let next = shifted.and_then(|value| value.checked_add(digit.into()));
        value = Some(next.ok_or("it does not fit in 128 bits")?);
    }
    value.ok_or(complaint)
}

/// A fault in quoted text, with its bytes.
pub(super) struct BadEscape(pub Range<usize>, pub &'static str);

/// Resolves the escapes in what stands between two quotes.
pub(super) fn unescape(text: &[u8]) -> Result<Cow<'_, [u8]>, BadEscape> {
    if !text.contains(&b'\\') {
        return Ok(Cow::Borrowed(text));
    }
    let mut out = Vec::with_capacity(text.len());
    let mut at = 0;
    while let Some(&byte) = text.get(at) {
        if byte != b'\\' {
            out.push(byte);
            at += 1;
            continue;
        }
        let bad = |why| BadEscape(at..(at + 2).min(text.len()), why);
        let (length, value) = match &text[at + 1..] {
            [b'x', rest @ ..] => {
                let value = rest
                    .get(..2)
                    .and_then(hex)
                    .ok_or(bad("`\\x` takes two hex digits"))?;
                (4, value as u8)
            }
            [b'u', rest @ ..] => {
                let why = "`\\u` takes a Unicode scalar value, as in `\\u{e9}` or `\\u00e9`";
                let (length, c) = unicode(rest).ok_or(bad(why))?;
                out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
                at += 2 + length;
                continue;
            }
            [b'0'..=b'7', ..] => {
                let digits = text[at + 1..]
                    .iter()
                    .take(3)
                    .take_while(|d| matches!(d, b'0'..=b'7'));
                let (length, value) = digits.fold((1, 0u32), |(n, sum), digit| {
                    (n + 1, sum * 8 + u32::from(digit - b'0'))
                });
                (
                    length,
                    u8::try_from(value).map_err(|_| bad("an octal escape is at most `\\377`"))?,
                )
            }
            [b'n', ..] => (2, b'\n'),
            [b'r', ..] => (2, b'\r'),
            [b't', ..] => (2, b'\t'),
            [b'a', ..] => (2, 0x07),
            [b'b', ..] => (2, 0x08),
            [b'v', ..] => (2, 0x0b),
            [b'f', ..] => (2, 0x0c),
            [b'e', ..] => (2, 0x1b),
            [quote @ (b'\\' | b'"' | b'\'' | b'`'), ..] => (2, *quote),
            _ => return Err(bad("unknown escape; write `\\\\` for a backslash")),
        };
        out.push(value);
        at += length;
    }
    Ok(Cow::Owned(out))
}

fn hex(digits: &[u8]) -> Option<u32> {
    let push = |sum: u32, &digit: &u8| Some(sum * 16 + char::from(digit).to_digit(16)?);
    digits
        .iter()
        .try_fold(0, push)
        .filter(|_| !digits.is_empty())
}

fn unicode(text: &[u8]) -> Option<(usize, char)> {
    let (length, digits) = match text.strip_prefix(b"{") {
        Some(rest) => {
            let count = rest.iter().take(7).position(|&byte| byte == b'}')?;
            (count + 2, &rest[..count])
        }
        None => (4, text.get(..4)?),
    };
    Some((length, char::from_u32(hex(digits)?)?))
}

/// The value of `'c'`, given what is between the quotes: one character, or one escaped byte.
pub(super) fn character(bytes: &[u8]) -> Option<u32> {
    if let [byte] = bytes {
        return Some((*byte).into());
    }
    let mut chars = std::str::from_utf8(bytes).ok()?.chars();
    chars
        .next()
        .filter(|_| chars.next().is_none())
        .map(u32::from)
}

/// Splits a name token into its bare and backticked runs; the flag marks the backticked ones.
pub(super) fn name_runs(mut text: &[u8]) -> impl Iterator<Item = (&[u8], bool)> {
    std::iter::from_fn(move || {
        let quoted = *text.first()? == b'`';
        let mut end = usize::from(quoted);
        while end < text.len() && text[end] != b'`' {
            end += if text[end] == b'\\' { 2 } else { 1 };
        }
        let run = &text[usize::from(quoted)..end.min(text.len())];
        text = text.get(end + usize::from(quoted)..).unwrap_or_default();
        Some((run, quoted))
    })
}
