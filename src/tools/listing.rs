//! Writes the file of `--listing`: each statement beside the bytes that it made.

use std::fmt::Write;

use crate::binary::Notes;
use crate::debug_info::{CodePlace, FunctionId};
use crate::driver::{Object, Program};
use crate::source::{Escaped, Excerpt, MacroUse, Span};

const BYTES_PER_ROW: usize = 8;
const BYTES_WIDTH: usize = 3 * BYTES_PER_ROW - 1;

/// The text of an expansion is indented by two spaces for each macro, up to this many macros.
const MAX_INDENTS: usize = 16;

impl Program {
    /// Returns the text of `--listing`: each statement beside the bytes that it made.
    pub fn listing(&self) -> String {
        render(self)
    }
}

impl Object {
    /// Returns the text of `--listing`. Operands that the linker fills in are not final. Of
    /// the text of an archive, it lists the first member.
    pub fn listing(&self) -> String {
        render(&self.alone)
    }
}

/// Returns the listing. Each function has a heading, then rows of: offset in the file, position in
/// the function, bytes, `file:line` and text. The use of a macro has a row with no bytes.
fn render(program: &Program) -> String {
    // Only the decoder knows where code lies in the file. If it fails, the offsets are left out.
    let notes = Notes::default();
    program.decode_into(&notes);

    let mut listing = Listing {
        program,
        notes: &notes,
        disassemble: program.describer(),
        uses: Vec::new(),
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
    /// The uses of macros that the last row came from, outermost first.
    uses: Vec<MacroUse<'a>>,
    text: String,
}

impl Listing<'_> {
    fn function(&mut self, id: FunctionId, name: &str, code: &[u8]) {
        if !self.text.is_empty() {
            self.text.push('\n');
        }
        // Writing to a string cannot fail.
        let _ = writeln!(self.text, "{}:", Escaped(name));
        self.uses.clear();

        // Each statement's bytes reach to the start of the next, or to the end of the code.
        let info = self.program.debug.function(id);
        let lines = info.map_or(&[][..], |info| &info.lines);
        let starts = lines.iter().map(|&(start, _)| start as usize);
        let mut start = 0;
        for end in starts.chain([code.len()]) {
            if let Some(bytes @ [_, ..]) = code.get(start..end) {
                self.statement(id, start, bytes);
            }
            start = end;
        }
    }

    /// Writes the rows of one statement. Only the first has its source.
    fn statement(&mut self, function: FunctionId, start: usize, bytes: &[u8]) {
        let place = function.at(start);
        let span = self.program.debug.span_at(place).unwrap_or_default();
        self.show_new_uses(span);

        let text = self.statement_text(span);
        let text = text.unwrap_or_else(|| (self.disassemble)(place));
        let mut source = self.source(span, self.uses.len(), &text);
        for (index, chunk) in bytes.chunks(BYTES_PER_ROW).enumerate() {
            let position = start + index * BYTES_PER_ROW;
            let offset = match self.notes.offset_of_code(function.at(position)) {
                Some(offset) => format!("{offset:08x}"),
                None => "-".to_owned(),
            };
            let hex: Vec<String> = chunk.iter().map(|byte| format!("{byte:02x}")).collect();
            let hex = hex.join(" ");

            self.row(&offset, &position.to_string(), &hex, &source);
            source.clear();
        }
    }

    fn row(&mut self, offset: &str, position: &str, hex: &str, source: &str) {
        let row = format!("{offset:>8} {position:>6}  {hex:BYTES_WIDTH$}  {source}");
        self.text.extend([row.trim_end(), "\n"]);
    }

    /// Writes a row for each use of a macro that led to `span`, and not to the last statement.
    fn show_new_uses(&mut self, span: Span) {
        let uses = self.program.sources.macro_uses(span);
        let shown = MacroUse::shared(&self.uses, &uses);
        for (depth, used) in uses.iter().enumerate().skip(shown) {
            let text = self.written(used.call);
            let text = text.unwrap_or_else(|| used.name.to_string());
            self.row("", "", "", &self.source(used.call, depth, &text));
        }
        self.uses = uses;
    }

    /// Returns the text of a statement's line, unless the disassembly must stand for it: because
    /// the source is not at hand, or shows parameters in place of the instruction's operands.
    fn statement_text(&self, span: Span) -> Option<String> {
        let sources = &self.program.sources;
        if sources.is_expanded(span) && sources.substitution_on_line(span).is_some() {
            let location = sources.locate(span)?;
            let line = location.file.line_text(location.line)?;

            // What a directive makes need not be an instruction.
            if line.get(location.bytes.start) != Some(&b'.') {
                return None;
            }
        }
        self.written(span)
    }

    /// Returns the line on which `span` starts, if the source is at hand.
    fn written(&self, span: Span) -> Option<String> {
        let location = self.program.sources.locate(span)?;
        let line = location.file.line_text(location.line)?;
        Some(String::from_utf8_lossy(line).trim().replace('\t', " "))
    }

    /// Returns `file:line` and `text`, which lies `depth` macros deep. It is empty if `span` has no
    /// line.
    fn source(&self, span: Span, depth: usize, text: &str) -> String {
        let Some(location) = self.program.sources.locate(span) else {
            return String::new();
        };
        let file = Escaped(&location.file.name);
        let indent = "  ".repeat(depth.min(MAX_INDENTS));
        format!("{file}:{}  {indent}{}", location.line, Excerpt(text))
    }
}
