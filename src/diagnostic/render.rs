//! The three message formats.

use codespan_reporting::diagnostic as codespan;
use codespan_reporting::term::{self, termcolor::Buffer};
use serde_json::json;

use super::excerpts::Excerpts;
use super::report::Label;
use super::{Diagnostic, Severity};
use crate::source::Escaped;

/// How diagnostics are written.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub(crate) enum MessageFormat {
    /// With source excerpts
    #[default]
    Human,
    /// One line each: file:line:column: error: text
    Short,
    /// One JSON object a line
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
    /// The whole message, ending in a line feed.
    pub(crate) fn render(&self, format: MessageFormat, color: bool) -> String {
        match format {
            MessageFormat::Human => self.human(color),
            MessageFormat::Short => self.short(),
            MessageFormat::Json => self.json(),
        }
    }

    /// The place of a diagnostic that has no source line.
    fn binary_place(&self) -> Option<String> {
        let offset = self
            .offset
            .map(|offset| format!("byte offset {offset} ({offset:#x})"));
        let parts: Vec<_> = [self.within.clone(), offset]
            .into_iter()
            .flatten()
            .collect();
        (!parts.is_empty()).then(|| parts.join(", "))
    }

    fn human(&self, color: bool) -> String {
        let mut excerpts = Excerpts::default();
        let mut labels = Vec::new();
        let mut notes = Vec::new();
        if self.location().is_none() {
            let file = self.file.as_ref().map(|file| Escaped(file).to_string());
            let parts: Vec<_> = [file, self.binary_place()].into_iter().flatten().collect();
            notes.extend((!parts.is_empty()).then(|| format!("in {}", parts.join(", "))));
        }
        for Label {
            location,
            message,
            primary,
        } in &self.labels
        {
            let style = match primary {
                true => codespan::LabelStyle::Primary,
                false => codespan::LabelStyle::Secondary,
            };
            match excerpts.add(location) {
                Some((file, range)) => labels
                    .push(codespan::Label::new(style, file, range).with_message(Escaped(message))),
                None if message.is_empty() => notes.push(format!("at {location}")),
                None => notes.push(format!("at {location}: {message}")),
            }
        }
        notes.extend(
            self.origin
                .iter()
                .map(|origin| format!("note: compiled from {origin}")),
        );
        notes.extend(self.notes.iter().cloned());
        let severity = match self.severity {
            Severity::Error => codespan::Severity::Error,
            Severity::Warning => codespan::Severity::Warning,
        };
        let diagnostic = codespan::Diagnostic::new(severity)
            .with_code(self.code())
            .with_message(Escaped(&self.message))
            .with_labels(labels)
            .with_notes(notes.iter().map(|note| Escaped(note).to_string()).collect());
        let mut out = if color {
            Buffer::ansi()
        } else {
            Buffer::no_color()
        };
        match term::emit_to_write_style(&mut out, &term::Config::default(), &excerpts, &diagnostic)
        {
            Ok(()) => String::from_utf8_lossy(out.as_slice()).into_owned(),
            Err(_) => self.short(),
        }
    }

    fn short(&self) -> String {
        let place = match self.location() {
            Some(location) => location.to_string(),
            None => self
                .file
                .clone()
                .unwrap_or_else(|| env!("CARGO_PKG_NAME").to_owned()),
        };
        let origin = self
            .origin
            .as_ref()
            .map(|origin| format!("compiled from {origin}"));
        let extra = self
            .binary_place()
            .or(origin)
            .map(|extra| format!(" [{extra}]"));
        let severity = self.severity.word();
        let line = format!(
            "{place}: {severity}: {}{}",
            self.message,
            extra.unwrap_or_default()
        );
        format!("{}\n", Escaped(line))
    }

    fn json(&self) -> String {
        let span = |Label {
                        location,
                        message,
                        primary,
                    }: &Label| {
            json!({
                "file": location.file.name,
                "line": location.line,
                "column": location.column(),
                "end_column": location.end_column(),
                "primary": primary,
                "label": message,
            })
        };
        let origin = self.origin.as_ref();
        let object = json!({
            "severity": self.severity.word(),
            "code": self.code(),
            "message": self.message,
            "file": self.file(),
            "offset": self.offset,
            "within": self.within,
            "spans": self.labels.iter().map(span).collect::<Vec<_>>(),
            "origin": origin.map(|o| json!({"file": *o.file, "line": o.line, "column": o.column})),
            "notes": self.notes,
        });
        format!("{object}\n")
    }
}
