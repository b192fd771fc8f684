//! A dump for people: offset, bytes and meaning in three columns.

use std::io::{self, Write};

use super::rows::{DumpRow, Meaning};
use super::{Dump, hex};
use crate::diagnostic::plural;
use crate::source::Escaped;

const BYTES_PER_LINE: usize = 8;
/// Each byte takes two digits and a space, and one more space ends the column.
const BYTES_WIDTH: usize = 3 * BYTES_PER_LINE + 1;
/// Deeper rows are not indented further, so that the text stays in proportion to the file.
const MAX_INDENT: usize = 32;

impl Dump {
    /// Writes the text of `bcasm dump`.
    pub fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let error_offset = self.error_offset();
        let mut unshown_error = self.error.as_ref().map(|error| error.message());
        let mut last_shown = 0..0;

        for row in &self.rows {
            let mut meaning = meaning(row);

            // The bit fields of one byte come as several notes, and only the first shows the byte.
            if matches!(row.meaning, Meaning::Group { .. }) || row.bytes == last_shown {
                write_line(out, row.bytes.start, &[], &meaning)?;
                continue;
            }
            last_shown = row.bytes.clone();

            for (index, bytes) in self.bytes(row).chunks(BYTES_PER_LINE).enumerate() {
                let offset = row.bytes.start + index * BYTES_PER_LINE;
                let digits: Vec<[u8; 2]> = bytes.iter().copied().map(hex).collect();
                write_line(out, offset, &digits.join(&b' '), &meaning)?;
                meaning.clear();

                if let Some(at) = error_offset
                    && (offset..offset + bytes.len()).contains(&at)
                    && let Some(message) = unshown_error.take()
                {
                    write_error(out, at, at - offset, message)?;
                }
            }
        }

        // An error at the end of the file, or with no place, has no byte to stand under.
        if let Some(message) = unshown_error {
            let offset = error_offset.unwrap_or(self.input.bytes.len());
            write_error(out, offset, 0, message)?;
        }
        Ok(())
    }
}

/// Returns the text of a row's last column.
fn meaning(row: &DumpRow) -> String {
    let indent = "  ".repeat(row.depth.min(MAX_INDENT));
    match &row.meaning {
        Meaning::Group { name } => format!("{indent}{}", Escaped(name)),
        Meaning::Field { name, value } => format!("{indent}{}: {}", Escaped(name), Escaped(value)),
        Meaning::Unexplained => {
            format!("{indent}({} unexplained)", plural(row.bytes.len(), "byte"))
        }
    }
}

fn write_line(out: &mut dyn Write, offset: usize, digits: &[u8], meaning: &str) -> io::Result<()> {
    write!(out, "{offset:08x}  ")?;
    out.write_all(digits)?;
    if !meaning.is_empty() {
        let padding = &[b' '; BYTES_WIDTH][digits.len()..];
        out.write_all(padding)?;
        out.write_all(meaning.as_bytes())?;
    }
    out.write_all(b"\n")
}

/// Writes an error that points at byte number `byte` of the line above.
fn write_error(out: &mut dyn Write, offset: usize, byte: usize, message: &str) -> io::Result<()> {
    let pointer = "   ".repeat(byte) + "^^";
    let meaning = format!("error: {}", Escaped(message));
    write_line(out, offset, pointer.as_bytes(), &meaning)
}
