//! A dump for people: offset, bytes and meaning in three columns.

use std::io::{self, Write};

use super::rows::{Meaning, Row};
use super::{Dump, hex};
use crate::diagnostic::plural;
use crate::source::Escaped;

const BYTES_PER_LINE: usize = 8;
const BYTES_WIDTH: usize = 3 * BYTES_PER_LINE - 1;
/// Deeper rows are not indented further, so that the text stays in proportion to the file.
const MAX_INDENT: usize = 32;

impl Dump<'_> {
    pub(crate) fn write_text(&self, out: &mut dyn Write) -> io::Result<()> {
        let mut unmarked = self.fault.as_ref().map(|fault| fault.message());
        let spot = self.fault_offset();
        let mut shown = 0..0;
        for row in &self.rows {
            let mut words = words(row);
            let start = row.bytes.start;
            // The bit fields of one byte come as several notes.
            if matches!(row.meaning, Meaning::Group { .. }) || row.bytes == shown {
                line(out, start, &[], &words)?;
                continue;
            }
            shown = row.bytes.clone();
            let lines = self.bytes(row).chunks(BYTES_PER_LINE);
            for (bytes, offset) in lines.zip((start..).step_by(BYTES_PER_LINE)) {
                let column = bytes
                    .iter()
                    .map(|&byte| hex(byte))
                    .collect::<Vec<_>>()
                    .join(&b' ');
                line(out, offset, &column, &std::mem::take(&mut words))?;
                if let Some(spot) = spot.filter(|at| (offset..offset + bytes.len()).contains(at))
                    && let Some(message) = unmarked.take()
                {
                    mark(out, spot, spot - offset, message)?;
                }
            }
        }
        unmarked.map_or(Ok(()), |text| {
            mark(out, spot.unwrap_or(self.input.bytes.len()), 0, text)
        })
    }
}

fn words(row: &Row) -> String {
    let indent = "  ".repeat(row.depth.min(MAX_INDENT));
    match &row.meaning {
        Meaning::Group { name } => format!("{indent}{}", Escaped(name)),
        Meaning::Field { name, value } => format!("{indent}{}: {}", Escaped(name), Escaped(value)),
        Meaning::Unexplained => {
            format!("{indent}({} unexplained)", plural(row.bytes.len(), "byte"))
        }
    }
}

fn line(out: &mut dyn Write, offset: usize, column: &[u8], words: &str) -> io::Result<()> {
    write!(out, "{offset:08x}  ")?;
    out.write_all(column)?;
    if !words.is_empty() {
        out.write_all(&[b' '; BYTES_WIDTH + 2][column.len()..])?;
        out.write_all(words.as_bytes())?;
    }
    out.write_all(b"\n")
}

/// Points at byte number `byte` of the line above.
fn mark(out: &mut dyn Write, offset: usize, byte: usize, message: &str) -> io::Result<()> {
    let column = "   ".repeat(byte) + "^^";
    line(
        out,
        offset,
        column.as_bytes(),
        &format!("error: {}", Escaped(message)),
    )
}
