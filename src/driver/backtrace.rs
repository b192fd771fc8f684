//! Showing the calls in progress at a trap, with their source lines.

use super::Program;
use crate::debug_info::CodePlace;
use crate::source::{Excerpt, Span};
use crate::vm::Backtrace;

/// How many of the macro calls and includes that led to a line are shown below it.
const SHOWN_EXPANSIONS: usize = 4;

impl Program {
    /// Returns `file:line:column` of an instruction with its `.loc`, if source lines are known.
    pub(crate) fn source_place(&self, place: CodePlace) -> Option<String> {
        let span = self.debug.span_at(place)?;
        let location = self.sources.locate(span)?;
        Some(match self.sources.origin(span) {
            Some(origin) => format!("{location} (compiled from {origin})"),
            None => location.to_string(),
        })
    }

    /// Returns the text of a backtrace, which is empty if no frame has a source line.
    pub(super) fn render_backtrace(&self, backtrace: &Backtrace) -> String {
        let frames = &backtrace.frames;
        let has_source_lines = frames
            .iter()
            .any(|&(_, place)| self.source_place(place).is_some());
        if !has_source_lines {
            return String::new();
        }

        let names = self.function_names();
        let mut text = "backtrace:\n".to_owned();
        let mut next_depth = 0;
        for &(depth, place) in frames {
            // The backtrace of a deep stack leaves some frames out.
            if depth > next_depth {
                text += &format!("      ... {} more\n", depth - next_depth);
            }
            next_depth = depth + 1;

            let name = match names.get(&place.function) {
                Some(name) => name.clone(),
                None => format!("#{}", place.function.0),
            };
            let location = self
                .source_place(place)
                .unwrap_or_else(|| format!("position {}", place.position));
            text += &format!("{depth:>4}: {} at {location}\n", Excerpt(name));

            if let Some(span) = self.debug.span_at(place) {
                self.append_source_lines(span, &mut text);
            }
        }
        text
    }

    /// Appends the statement at `span`, and the places of the lines that led to it.
    fn append_source_lines(&self, span: Span, text: &mut String) {
        if let Some(statement) = self.statement_text(span) {
            *text += &format!("          {}\n", Excerpt(statement));
        }

        for (call, words) in self.sources.chain(span).into_iter().take(SHOWN_EXPANSIONS) {
            if let Some(location) = self.sources.locate(call) {
                *text += &format!("      {words}: {location}\n");
            }
        }
    }

    /// Returns the source text at `span`, if the text of its file is at hand.
    fn statement_text(&self, span: Span) -> Option<String> {
        let location = self.sources.locate(span)?;
        let line = location.file.line_text(location.line)?;
        let statement = line.get(location.bytes.clone())?;
        Some(String::from_utf8_lossy(statement).replace('\t', " "))
    }
}
