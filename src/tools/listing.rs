//! Writes the file of `--listing`: each statement beside the bytes that it made.

use std::fmt::Write;

use crate::binary::{Notes, Reader};
use crate::debug_info::{CodePlace, FunctionId};
use crate::driver::Program;
use crate::source::{Escaped, Excerpt};

const BYTES_PER_ROW: usize = 8;
const BYTES_WIDTH: usize = 3 * BYTES_PER_ROW - 1;

/// Returns the listing. Each function has a heading, then rows of: offset in the file, position in
/// the function, bytes, `file:line` and text.
pub(crate) fn render(program: &Program) -> String {
    // Only the decoder knows where code lies in the file. If it fails, the offsets are left out.
    let notes = Notes::default();
    let mut reader = Reader::new(program.bytes(), Some(&notes));
    let backend = program.target().backend();
    let _ = backend.decode(&mut reader, &program.settings);

    let mut listing = Listing {
        program,
        notes: &notes,
        disassemble: program.describer(),
        text: String::new(),
    };
    for (id, name, code) in program.functions() {
        listing.function(id, &name, code);
    }
    listing.text
}

struct Listing<'a> {
    program: &'a Program,
    notes: &'a Notes,
    disassemble: Box<dyn Fn(CodePlace) -> String + 'a>,
    text: String,
}

impl Listing<'_> {
    fn function(&mut self, id: FunctionId, name: &str, code: &[u8]) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{}:", Escaped(name));

        // Each statement's bytes reach to the start of the next, or to the end of the code.
        let info = self.program.debug.function(id);
        let lines = info.map_or(&[][..], |info| &info.lines);
        let starts = lines.iter().map(|&(start, _)| start as usize);
        let mut start = 0;
        for end in starts.chain([code.len()]) {
            if let Some(bytes) = code.get(start..end) {
                self.statement(id, start, bytes);
            }
            start = end;
        }
    }

    /// Writes the rows of one statement. Only the first has its source.
    fn statement(&mut self, function: FunctionId, start: usize, bytes: &[u8]) {
        let mut source = self.source(function.at(start)).unwrap_or_default();
        for (index, chunk) in bytes.chunks(BYTES_PER_ROW).enumerate() {
            let position = start + index * BYTES_PER_ROW;
            let offset = match self.notes.offset_of_code(function.at(position)) {
                Some(offset) => format!("{offset:08x}"),
                None => "-".to_owned(),
            };
            let hex: Vec<String> = chunk.iter().map(|byte| format!("{byte:02x}")).collect();
            let hex = hex.join(" ");

            let row = format!("{offset:>8} {position:>6}  {hex:BYTES_WIDTH$}  {source}");
            self.text.extend([row.trim_end(), "\n"]);
            source.clear();
        }
    }

    /// Returns `file:line` and the line's text, or the disassembly if the source is not at hand.
    fn source(&self, place: CodePlace) -> Option<String> {
        let span = self.program.debug.span_at(place)?;
        let location = self.program.sources.locate(span)?;
        let written = match location.file.line_text(location.line) {
            Some(line) => String::from_utf8_lossy(line).trim().replace('\t', " "),
            None => (self.disassemble)(place),
        };

        let file = Escaped(&location.file.name);
        Some(format!("{file}:{}  {}", location.line, Excerpt(written)))
    }
}
