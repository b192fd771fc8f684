//! Showing source and instructions.

use super::command::Reply;
use super::macros::Position;
use super::motion::Granularity;
use super::session::Session;
use crate::debug_info::CodePlace;
use crate::diagnostic::plural;
use crate::source::Escaped;
use crate::tools::watch::SourceLine;

/// How many lines `list` shows, and how many of them come before the one asked for.
const PAGE: usize = 10;
const LEAD: usize = 4;

/// Where a bare `list` or `disassemble` goes on.
pub(super) enum Listed {
    Source(SourceLine),
    Code(CodePlace),
}

/// What stands before the row that is about to run, and before any other.
const CURRENT: &str = "=>";
const NOT_CURRENT: &str = "  ";

impl Session<'_, '_> {
    /// Shows the line of `position`, or its instruction if no source is at hand.
    pub(super) fn show_line(&mut self, position: Position, granularity: Granularity) {
        self.listed = None;

        let place = position.place;
        let line = self.readable_line(position);
        let Some(row) = line.and_then(|line| self.source_row(NOT_CURRENT, &line)) else {
            self.show_code_row(place, Some(place));
            return;
        };
        self.screen.say(row);

        // A compiler's line does not tell which of its instructions comes next.
        let is_compiled = self.line_table.compiled_line(place).is_some();
        if is_compiled && granularity == Granularity::Instruction {
            self.show_code_row(place, Some(place));
        }
    }

    /// Shows the source around the place that `text` names, or the next page if it is empty.
    pub(super) fn list(&mut self, text: &str, here: Option<CodePlace>) -> Reply {
        if text.is_empty()
            && let Some(Listed::Source(next)) = &self.listed
        {
            return self.show_page(next.clone(), here);
        }

        let mut line = self.as_line(text, here)?;
        if line.is_none() {
            let place = self.asked_place(text, here)?;
            let position = if text.is_empty() && here.is_some() {
                self.current_position(place)
            } else {
                self.outermost(place)
            };
            line = self.readable_line(position);
        }
        let Some(mut first) = line else {
            return self.disassemble(text, here);
        };
        first.number = first.number.saturating_sub(LEAD).max(1);
        self.show_page(first, here)
    }

    fn show_page(&mut self, first: SourceLine, here: Option<CodePlace>) -> Reply {
        // The page may be of the compiler's source or of the assembly, and either is marked.
        let current_lines = [
            here.and_then(|here| self.line_at(self.current_position(here))),
            here.filter(|&here| self.line_table.compiled_line(here).is_some())
                .and_then(|here| self.line_table.assembly_line(here)),
        ];

        let mut line = first.clone();
        for _ in 0..PAGE {
            let is_current = current_lines.iter().flatten().any(|at| *at == line);
            let marker = if is_current { CURRENT } else { NOT_CURRENT };
            let Some(row) = self.source_row(marker, &line) else {
                break;
            };
            self.screen.say(row);
            line.number += 1;
        }

        if line == first {
            let file = Escaped(&*first.file);
            let top = SourceLine { number: 1, ..line };
            return Err(match self.sources.text(&top) {
                Some(_) => format!("`{file}` ends before line {}", first.number),
                None => format!("`{file}` is missing, or has changed since the build"),
            });
        }
        self.listed = Some(Listed::Source(line));
        Ok(())
    }

    /// Shows the instructions around the place that `text` names, or the next page if it is empty.
    pub(super) fn disassemble(&mut self, text: &str, here: Option<CodePlace>) -> Reply {
        let (from, lead) = match self.listed {
            Some(Listed::Code(next)) if text.is_empty() => (next, 0),
            _ => (self.asked_place(text, here)?, LEAD),
        };
        let function = from.function;
        let position = from.position as usize;

        // A bare binary can call what its decoder took for data.
        if !self.line_table.functions.contains_key(&function) {
            self.show_code_row(from, here);
            return Ok(());
        }

        let size = self.code_size(function);
        if position >= size {
            let name = self.line_table.function_name(function);
            let size = plural(size, "byte");
            return Err(format!("`{name}` ends after {size} of code"));
        }

        let mut starts = self.instructions.positions(function, size);
        if starts.is_empty() {
            starts.push(position);
        }
        let asked = starts.partition_point(|&start| start < position);
        let first = asked.saturating_sub(lead);
        for &start in starts.iter().skip(first).take(PAGE) {
            self.show_code_row(function.at(start), here);
        }

        let next = starts.get(first + PAGE).copied().unwrap_or(size);
        self.listed = Some(Listed::Code(function.at(next)));
        Ok(())
    }

    /// Returns the first place that `text` names; by default the current one, or the entry point.
    fn asked_place(&self, text: &str, here: Option<CodePlace>) -> Reply<CodePlace> {
        let default = match here {
            None if text.is_empty() => self.entry(),
            _ => here,
        };
        Ok(self.locate(text, default)?[0])
    }

    /// Returns the first line whose text is at hand, of these: the use of a macro that has not been
    /// entered, the compiler's line, and the line of assembly.
    fn readable_line(&mut self, position: Position) -> Option<SourceLine> {
        let place = position.place;
        let lines = [
            self.line_of_use(position),
            self.line_table.compiled_line(place),
            self.line_table.assembly_line(place),
        ];
        lines
            .into_iter()
            .flatten()
            .find(|line| self.sources.text(line).is_some())
    }

    fn source_row(&mut self, marker: &str, line: &SourceLine) -> Option<String> {
        let text = self.sources.text(line)?;
        let row = format!("{marker}{:>4}  {text}", line.number);
        Some(row.trim_end().to_owned())
    }

    /// Shows the instruction at `place`, marked if it is the one at `here`.
    fn show_code_row(&self, place: CodePlace, here: Option<CodePlace>) {
        let is_current = here == Some(place);
        let marker = if is_current { CURRENT } else { NOT_CURRENT };
        let label = self.line_table.label(place);
        let instruction = self.line_table.instruction(place);
        self.screen
            .say(format!("{marker} {label:<12}  {instruction}"));
    }
}
