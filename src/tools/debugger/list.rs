//! Showing source and instructions.

use super::command::Reply;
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

impl Session<'_, '_> {
    /// The line that `place` is on. The instruction is added if that line does not show it and
    /// the user is going `by_instruction`.
    pub(super) fn show_line(&mut self, place: CodePlace, by_instruction: bool) {
        self.listed = None;
        let shown = self
            .readable_line(place)
            .and_then(|line| self.source_row(&line, false));
        let compiled = self.atlas.compiled_line(place).is_some();
        shown.iter().for_each(|row| self.screen.say(row));
        if shown.is_none() || compiled && by_instruction {
            self.screen.say(self.code_row(place, true));
        }
    }

    pub(super) fn list(&mut self, text: &str, here: Option<CodePlace>) -> Reply {
        let around = |line: SourceLine| SourceLine {
            number: line.number.saturating_sub(LEAD).max(1),
            ..line
        };
        let first = match (&self.listed, self.as_line(text, here)?) {
            (Some(Listed::Source(next)), _) if text.is_empty() => next.clone(),
            (_, Some(line)) => around(line),
            (_, None) => match self
                .asked_place(text, here)
                .map(|at| self.readable_line(at))?
            {
                Some(line) => around(line),
                None => return self.disassemble(text, here),
            },
        };
        let current = here.map(|here| [self.atlas.line(here), self.atlas.assembly_line(here)]);
        let mut line = first.clone();
        while line.number - first.number < PAGE {
            let is_current = current
                .iter()
                .flatten()
                .any(|at| at.as_ref() == Some(&line));
            let Some(row) = self.source_row(&line, is_current) else {
                break;
            };
            self.screen.say(row);
            line.number += 1;
        }
        if line == first {
            let file = Escaped(&*first.file);
            return Err(match self.sources.text(&SourceLine { number: 1, ..line }) {
                Some(_) => format!("`{file}` ends before line {}", first.number),
                None => format!("`{file}` is missing, or has changed since the build"),
            });
        }
        self.listed = Some(Listed::Source(line));
        Ok(())
    }

    pub(super) fn disassemble(&mut self, text: &str, here: Option<CodePlace>) -> Reply {
        let (from, lead) = match self.listed {
            Some(Listed::Code(next)) if text.is_empty() => (next, 0),
            _ => (self.asked_place(text, here)?, LEAD),
        };
        let CodePlace { function, position } = from;
        let size = self.code_size(function);
        // A bare binary can call what its decoder took for data.
        if !self.atlas.functions.contains_key(&function) {
            self.screen.say(self.code_row(from, here == Some(from)));
            return Ok(());
        }
        if position as usize >= size {
            let name = self.atlas.function(function);
            return Err(format!(
                "`{name}` ends after {} of code",
                plural(size, "byte")
            ));
        }
        let mut starts = self.instructions.positions(function, size);
        starts.extend(starts.is_empty().then_some(position as usize));
        let first = starts
            .partition_point(|&start| start < position as usize)
            .saturating_sub(lead);
        for &start in starts.iter().skip(first).take(PAGE) {
            let place = function.at(start);
            self.screen.say(self.code_row(place, here == Some(place)));
        }
        let next = starts.get(first + PAGE).copied().unwrap_or(size);
        self.listed = Some(Listed::Code(function.at(next)));
        Ok(())
    }

    /// The first place that `text` names; by default the current one, or the entry point.
    fn asked_place(&self, text: &str, here: Option<CodePlace>) -> Reply<CodePlace> {
        let default = here.or_else(|| self.entry().filter(|_| text.is_empty()));
        Ok(self.locate(text, default)?[0])
    }

    /// The compiler's line if its text is at hand, else the line of assembly if that is.
    fn readable_line(&mut self, place: CodePlace) -> Option<SourceLine> {
        let lines = [
            self.atlas.compiled_line(place),
            self.atlas.assembly_line(place),
        ];
        lines
            .into_iter()
            .flatten()
            .find(|line| self.sources.text(line).is_some())
    }

    fn source_row(&mut self, line: &SourceLine, is_current: bool) -> Option<String> {
        let row = format!(
            "{}{:>4}  {}",
            marker(is_current),
            line.number,
            self.sources.text(line)?
        );
        Some(row.trim_end().to_owned())
    }

    fn code_row(&self, place: CodePlace, is_current: bool) -> String {
        let (label, instruction) = (self.atlas.label(place), self.atlas.instruction(place));
        format!("{} {label:<12}  {instruction}", marker(is_current))
    }
}

fn marker(is_current: bool) -> &'static str {
    if is_current { "=>" } else { "  " }
}
