//! Showing the calls in progress at a trap, with their source lines.

use super::{Frame, Program};
use crate::source::{Excerpt, Span};

/// How many of the macro calls and includes that led to a line are shown below it.
const SHOWN_EXPANSIONS: usize = 4;

impl Program {
    /// Returns the text of a backtrace, which is empty if no frame has a source line.
    pub(super) fn render_backtrace(&self, frames: &[Frame]) -> String {
        if frames.iter().all(|frame| frame.statement.is_none()) {
            return String::new();
        }

        let mut text = "backtrace:\n".to_owned();
        let mut next_depth = 0;
        for frame in frames {
            // The backtrace of a deep stack leaves some frames out.
            let depth = frame.depth;
            if depth > next_depth {
                text += &format!("      ... {} more\n", depth - next_depth);
            }
            next_depth = depth + 1;

            let name = Excerpt(&frame.function);
            let location = match &frame.statement {
                Some(statement) => statement.to_string(),
                None => format!("position {}", frame.place.position()),
            };
            text += &format!("{depth:>4}: {name} at {location}\n");

            if let Some(span) = self.debug.span_at(frame.place.0) {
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
        Some(location.text()?.replace('\t', " "))
    }
}
