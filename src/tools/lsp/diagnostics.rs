//! Puts what the build of a program says into the protocol's form.

use std::path::Path;

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Range};

use super::client::Client;
use super::file_path::FilePath;
use super::index::Index;
use super::position::{range_on_line, utf16_length};
use super::quick_fix::QuickFix;
use super::workspace::{Program, Workspace};
use crate::diagnostic::{Diagnostic, Label, Severity};
use crate::source::{Escaped, Location};

/// A diagnostic with the file to show it in.
pub(super) struct FileDiagnostic {
    pub file: FilePath,
    pub diagnostic: lsp_types::Diagnostic,
    pub fixes: Vec<QuickFix>,
}

/// A place that an editor can show.
pub(super) struct FileRange {
    pub file: FilePath,
    pub range: Range,
}

/// Returns the diagnostics of a program.
pub(super) fn check(
    program: &Program,
    workspace: &Workspace,
    client: &Client,
) -> Vec<FileDiagnostic> {
    let converter = Converter {
        index: &program.index,
        workspace,
        client,
    };

    let mut shown = Vec::new();
    for diagnostic in workspace.diagnostics(program) {
        let primary = diagnostic.location().and_then(|at| converter.place(at));
        if let Some(echo) = converter.echo(diagnostic, primary.as_ref()) {
            let true_place = true_place(diagnostic, &echo.file);
            shown.push(converter.convert(diagnostic, echo, true_place));
        }
        if let Some(primary) = primary {
            let mut converted = converter.convert(diagnostic, primary, None);
            converted.fixes = converter.fixes(diagnostic);
            shown.push(converted);
        }
    }
    shown
}

/// Says where a diagnostic belongs, if that is not the file in which it is shown.
fn true_place(diagnostic: &Diagnostic, shown_in: &Path) -> Option<String> {
    if Path::new(diagnostic.file()?) == shown_in {
        return None;
    }
    match diagnostic.location() {
        Some(location) => Some(location.to_string()),
        None => diagnostic.file.clone(),
    }
}

/// Returns the labels that explain the main place.
fn related_labels(diagnostic: &Diagnostic) -> impl Iterator<Item = &Label> {
    diagnostic.labels.iter().filter(|label| !label.primary)
}

/// Converts the diagnostics of one program for one client.
struct Converter<'a> {
    index: &'a Index,
    workspace: &'a Workspace,
    client: &'a Client,
}

impl Converter<'_> {
    fn is_open(&self, file: &FilePath) -> bool {
        self.workspace.documents().is_open(file)
    }

    /// Returns where else to show a diagnostic that lies in no open file: at the line that leads
    /// to it, or at the top if it lies in no file at all.
    fn echo(&self, diagnostic: &Diagnostic, primary: Option<&FileRange>) -> Option<FileRange> {
        match primary {
            Some(primary) if self.is_open(&primary.file) => None,
            Some(_) => self.last_open_label(diagnostic),
            None => self.last_open_label(diagnostic).or_else(|| self.top()),
        }
    }

    /// Returns the place of the last label that lies in an open document.
    fn last_open_label(&self, diagnostic: &Diagnostic) -> Option<FileRange> {
        diagnostic
            .labels
            .iter()
            .filter_map(|label| self.place(&label.location))
            .rfind(|place| self.is_open(&place.file))
    }

    /// Returns the start of the first input that is open, or else of the first input.
    fn top(&self) -> Option<FileRange> {
        let inputs = &self.index.inputs;
        let first_open = inputs.iter().find(|file| self.is_open(file));
        Some(FileRange {
            file: first_open.or(inputs.first())?.clone(),
            range: Range::default(),
        })
    }

    /// Converts a diagnostic, without its fixes, to be shown at `place`.
    fn convert(
        &self,
        diagnostic: &Diagnostic,
        place: FileRange,
        true_place: Option<String>,
    ) -> FileDiagnostic {
        let severity = if diagnostic.severity == Severity::Error {
            DiagnosticSeverity::Error
        } else {
            DiagnosticSeverity::Warning
        };
        let shows_related = self.client.shows_related_places();

        FileDiagnostic {
            file: place.file,
            diagnostic: lsp_types::Diagnostic {
                range: place.range,
                severity: Some(severity),
                code: Some(diagnostic.code().to_owned().into()),
                source: Some(env!("CARGO_PKG_NAME").to_owned()),
                message: self.message(diagnostic, true_place).into(),
                related_information: shows_related.then(|| self.related_places(diagnostic)),
                ..Default::default()
            },
            fixes: Vec::new(),
        }
    }

    /// Returns the message with its context and notes, one to a line.
    fn message(&self, diagnostic: &Diagnostic, true_place: Option<String>) -> String {
        let mut lines = vec![diagnostic.message.clone()];
        if let Some(place) = true_place {
            lines.push(format!("in {place}"));
        }
        if let Some(within) = &diagnostic.within {
            lines.push(within.clone());
        }
        if let Some(origin) = &diagnostic.origin {
            lines.push(format!("compiled from {origin}"));
        }
        if !self.client.shows_related_places() {
            for label in related_labels(diagnostic) {
                lines.push(format!("{}: {}", label.location, label.message));
            }
        }
        lines.extend(diagnostic.notes.iter().cloned());

        let escaped: Vec<String> = lines.iter().map(|line| Escaped(line).to_string()).collect();
        escaped.join("\n")
    }

    fn related_places(&self, diagnostic: &Diagnostic) -> Vec<DiagnosticRelatedInformation> {
        let mut related = Vec::new();
        for label in related_labels(diagnostic) {
            if let Some(FileRange { file, range }) = self.place(&label.location) {
                related.push(DiagnosticRelatedInformation {
                    location: self.workspace.location(&file, range),
                    message: label.message.clone(),
                });
            }
        }
        related
    }

    fn fixes(&self, diagnostic: &Diagnostic) -> Vec<QuickFix> {
        let fixes = diagnostic.fixes.iter();
        fixes
            .filter_map(|fix| QuickFix::new(fix, self.place(&fix.location)?))
            .collect()
    }

    /// Converts a location. It returns `None` for text that is in no file, such as that of `-D`.
    fn place(&self, location: &Location) -> Option<FileRange> {
        let (file, first_line) = match self.index.member_at(location) {
            Some(member) => (
                self.index.files[member.file].path.clone(),
                member.first_line,
            ),
            None => (FilePath::new(location.file.path()), 0),
        };
        if !self.is_open(&file) && !file.is_file() {
            return None;
        }

        // An object knows its lines but not their text, so there a byte counts as a column.
        let line_text = location.file.line_text(location.line);
        let column = |offset: usize| match line_text {
            Some(text) => utf16_length(&text[..offset.min(text.len())]),
            None => offset as u32,
        };
        let start = column(location.bytes.start);
        let end = column(location.bytes.end);
        let range = range_on_line(first_line + location.line as u32 - 1, start, end);
        Some(FileRange { file, range })
    }
}
