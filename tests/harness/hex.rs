//! Bytes as hexadecimal text, in both directions.

use libtest_mimic::Failed;

const BYTES_IN_A_ROW: usize = 16;

/// Reads pairs of digits. Spaces may come between pairs, and `;` starts a comment.
pub fn parse(lines: &[&str]) -> Result<Vec<u8>, Failed> {
    let mut bytes = Vec::new();
    for line in lines {
        let data = line.split_once(';').map_or(*line, |(data, _comment)| data);
        for word in data.split_whitespace() {
            let is_pairs =
                word.len().is_multiple_of(2) && word.chars().all(|c| c.is_ascii_hexdigit());
            if !is_pairs {
                return Err(format!("`{word}` is not pairs of hexadecimal digits").into());
            }
            for start in (0..word.len()).step_by(2) {
                bytes.push(u8::from_str_radix(&word[start..start + 2], 16)?);
            }
        }
    }
    Ok(bytes)
}

/// Shows rows of an offset, the bytes, and the same bytes as ASCII.
pub fn show(bytes: &[u8]) -> String {
    let mut text = String::new();
    for (number, row) in bytes.chunks(BYTES_IN_A_ROW).enumerate() {
        let offset = number * BYTES_IN_A_ROW;
        let digits: String = row.iter().map(|byte| format!("{byte:02x} ")).collect();
        let letters: String = row.iter().copied().map(letter).collect();
        let width = 3 * BYTES_IN_A_ROW;
        text += &format!("{offset:04x}  {digits:width$} {letters}\n");
    }
    text
}

fn letter(byte: u8) -> char {
    if byte.is_ascii_graphic() {
        char::from(byte)
    } else {
        '.'
    }
}
