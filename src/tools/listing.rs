//! `--listing`: each statement beside the bytes it made.

use std::fmt::Write;

use crate::binary::{Notes, Reader};
use crate::driver::Program;
use crate::source::{Escaped, Excerpt};

const BYTES_PER_ROW: usize = 8;

/// For each function a heading, then rows of: offset in the file, position in the function, bytes,
/// `file:line` and text. Where the source is not at hand, the text is the instruction's disassembly.
pub(crate) fn render(program: &Program) -> String {
    let notes = Notes::default();
    // These bytes were just encoded or decoded; without notes, only the offsets would be missing.
    let _ = program.target().backend().decode(
        &mut Reader::new(program.bytes(), Some(&notes)),
        &program.settings,
    );
    let describe = program.describer();
    let mut text = String::new();
    // Writing to a string cannot fail.
    for (id, name, code) in program.functions() {
        let _ = writeln!(
            text,
            "{}{}:",
            if text.is_empty() { "" } else { "\n" },
            Escaped(name)
        );
        let lines = program
            .debug
            .function(id)
            .map_or(&[][..], |info| &info.lines);
        let starts: Vec<_> = std::iter::once(0)
            .chain(lines.iter().map(|&(start, _)| start as usize))
            .chain([code.len()])
            .collect();
        for pair in starts.windows(2) {
            let Some(bytes) = code.get(pair[0]..pair[1]) else {
                continue;
            };
            let location = program
                .debug
                .span_at(id.at(pair[0]))
                .and_then(|span| program.sources.locate(span));
            let mut source = location.map(|location| {
                let written = location
                    .file
                    .line_text(location.line)
                    .map(|line| String::from_utf8_lossy(line).trim().replace('\t', " "));
                let written = written.unwrap_or_else(|| describe(id.at(pair[0])));
                format!(
                    "{}:{}  {}",
                    Escaped(&location.file.name),
                    location.line,
                    Excerpt(written)
                )
            });
            for (row, position) in bytes
                .chunks(BYTES_PER_ROW)
                .zip((pair[0]..).step_by(BYTES_PER_ROW))
            {
                let offset = notes
                    .offset_of_code(id.at(position))
                    .map_or("-".to_owned(), |offset| format!("{offset:08x}"));
                let hex: Vec<_> = row.iter().map(|byte| format!("{byte:02x}")).collect();
                let row = format!(
                    "{offset:>8} {position:>6}  {:23}  {}",
                    hex.join(" "),
                    source.take().unwrap_or_default()
                );
                let _ = writeln!(text, "{}", row.trim_end());
            }
        }
    }
    text
}
