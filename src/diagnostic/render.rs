//! Writing a diagnostic in one of the three message formats.
//!
//! The layout and the colours of the human format are those of codespan-reporting.

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::term::{self, termcolor::Buffer};
use serde_json::json;

use super::excerpts::Excerpts;
use super::report::Label;
use super::resolve::join_known;
use super::{Diagnostic, Fix, Severity};
use crate::source::{Escaped, EscapedJson};

/// How diagnostics are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MessageFormat {
    /// With source excerpts.
    #[default]
    Human,
    /// One line each: `file:line:column: error: text`.
    Short,
    /// One JSON object a line.
    Json,
}

impl Severity {
    fn word(self) -> &'static str {
        match self {
            Severity::Error => "error",
            Severity::Warning => "warning",
        }
    }
}

impl Diagnostic {
    /// Returns the whole message as the command writes it, ending in a line feed. With `color`, the
    /// human format has ANSI escapes.
    pub fn render(&self, format: MessageFormat, color: bool) -> String {
        match format {
            MessageFormat::Human => self.human(color),
            MessageFormat::Short => self.short(),
            MessageFormat::Json => self.json(),
        }
    }

    /// Returns the place of a diagnostic that has no source line, in words.
    fn binary_place(&self) -> Option<String> {
        let offset = self
            .offset
            .map(|offset| format!("byte offset {offset} ({offset:#x})"));
        join_known([self.within.clone(), offset])
    }

    fn human(&self, color: bool) -> String {
        let mut excerpts = Excerpts::default();
        let diagnostic = self.to_codespan(&mut excerpts);

        let mut out = if color {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        let config = term::Config::default();
        match term::emit_to_write_style(&mut out, &config, &excerpts, &diagnostic) {
            Ok(()) => String::from_utf8_lossy(out.as_slice()).into_owned(),
            // A message without its excerpt is better than none.
            Err(_) => self.short(),
        }
    }

    /// Converts this for codespan-reporting, and adds the lines that it underlines to `excerpts`.
    fn to_codespan(&self, excerpts: &mut Excerpts) -> codespan::Diagnostic<usize> {
        let mut notes = Vec::new();
        if self.location().is_none() {
            let file = self.file.as_ref().map(|file| Escaped(file).to_string());
            if let Some(place) = join_known([file, self.binary_place()]) {
                notes.push(format!("in {place}"));
            }
        }

        let mut labels = Vec::new();
        for label in &self.labels {
            match label.to_codespan(excerpts) {
                Some(underlined) => labels.push(underlined),
                None => notes.push(label.to_note()),
            }
        }

        if let Some(origin) = &self.origin {
            notes.push(format!("note: compiled from {origin}"));
        }
        notes.extend(self.notes.iter().cloned());

        let severity = match self.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
        };
        codespan::Diagnostic::new(severity)
            .with_code(self.code())
            .with_message(Escaped(&self.message))
            .with_labels(labels)
            .with_notes(notes.iter().map(|note| Escaped(note).to_string()).collect())
    }

    fn short(&self) -> String {
        let place = match (self.location(), &self.file) {
            (Some(location), _) => location.to_string(),
            (None, Some(file)) => file.clone(),
            (None, None) => env!("CARGO_PKG_NAME").to_owned(),
        };
        let mut line = format!("{place}: {}: {}", self.severity.word(), self.message);

        if let Some(place) = self.binary_place() {
            line += &format!(" [{place}]");
        } else if let Some(origin) = &self.origin {
            line += &format!(" [compiled from {origin}]");
        }
        format!("{}\n", Escaped(line))
    }

    fn json(&self) -> String {
        let spans: Vec<_> = self.labels.iter().map(Label::to_json).collect();
        let fixes: Vec<_> = self.fixes.iter().map(Fix::to_json).collect();
        let origin = self.origin.as_ref().map(
            |origin| json!({"file": *origin.file, "line": origin.line, "column": origin.column}),
        );
        let object = json!({
            "severity": self.severity.word(),
            "code": self.code(),
            "message": self.message,
            "file": self.file(),
            "offset": self.offset,
            "within": self.within,
            "spans": spans,
            "origin": origin,
            "notes": self.notes,
            "fixes": fixes,
        });
        format!("{}\n", EscapedJson(object))
    }
}

impl Label {
    /// Converts this for codespan-reporting, unless the text of its line is not at hand.
    fn to_codespan(&self, excerpts: &mut Excerpts) -> Option<codespan::Label<usize>> {
        let (file, range) = excerpts.add(&self.location)?;
        let label = if self.primary {
            codespan::Label::primary(file, range)
        } else {
            codespan::Label::secondary(file, range)
        };
        Some(label.with_message(Escaped(&self.message)))
    }

    /// Returns the note that stands for this label when its line cannot be shown.
    fn to_note(&self) -> String {
        if self.message.is_empty() {
            format!("at {}", self.location)
        } else {
            format!("at {}: {}", self.location, self.message)
        }
    }

    fn to_json(&self) -> serde_json::Value {
        json!({
            "file": self.location.file.name,
            "line": self.location.line,
            "column": self.location.column(),
            "end_column": self.location.end_column(),
            "primary": self.primary,
            "label": self.message,
        })
    }
}
