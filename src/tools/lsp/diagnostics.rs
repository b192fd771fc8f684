//! Builds a program, and puts what the build says into the protocol's form.

use std::path::{Path, PathBuf};

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Range};

use super::position::{range_on_line, utf16_length};
use super::uri;
use super::workspace::Workspace;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, RawDiagnostic, Severity};
use crate::driver::{self, Goal, Input};
use crate::source::{Escaped, Location};

/// A diagnostic with the file to show it in.
pub(super) struct FileDiagnostic {
    pub path: PathBuf,
    pub diagnostic: lsp_types::Diagnostic,
}

/// A place that an editor can show.
#[derive(Clone)]
struct FileRange {
    path: PathBuf,
    range: Range,
}

/// Returns the diagnostics of the program that `inputs` make.
pub(super) fn check(inputs: &[PathBuf], workspace: &Workspace) -> Vec<FileDiagnostic> {
    let mut shown = Vec::new();
    for diagnostic in &build(inputs, workspace) {
        let primary_label = diagnostic.labels.iter().find(|label| label.primary);
        let primary = primary_label.and_then(|label| file_range(&label.location, workspace));

        // What lies in no open file is also shown at the line that leads to it, or at the top.
        let echo = match &primary {
            Some(primary) if workspace.is_open(&primary.path) => None,
            Some(_) => last_open_label(diagnostic, workspace),
            None => last_open_label(diagnostic, workspace).or_else(|| top(inputs, workspace)),
        };

        if let Some(echo) = echo {
            let message = message(diagnostic, true_place(diagnostic, &echo.path));
            shown.push(convert(diagnostic, echo, message, workspace));
        }
        if let Some(primary) = primary {
            let message = message(diagnostic, None);
            shown.push(convert(diagnostic, primary, message, workspace));
        }
    }
    shown
}

/// Returns the errors and warnings of a build.
fn build(paths: &[PathBuf], workspace: &Workspace) -> Diagnostics {
    let inputs = match read_inputs(paths, workspace) {
        Ok(inputs) => inputs,
        Err(error) => return error.into(),
    };
    let options = workspace.options();
    let build_as = |goal| match driver::build(&inputs, &options, goal) {
        Ok(program) => program.warnings,
        Err(errors) => errors,
    };

    let mut diagnostics = build_as(Goal::File);
    let lacks_entry = |found: &Diagnostic| found.code == Code::Entry && found.location().is_none();
    if !diagnostics.iter().any(lacks_entry) {
        return diagnostics;
    }

    // A program with no entry point is taken for a library. Its other errors stand.
    diagnostics.0.retain(|found| !lacks_entry(found));
    let is_error = |found: &Diagnostic| found.severity == Severity::Error;
    if diagnostics.iter().any(is_error) {
        return diagnostics;
    }
    build_as(Goal::Part)
}

fn read_inputs(paths: &[PathBuf], workspace: &Workspace) -> Result<Vec<Input>, RawDiagnostic> {
    let read = workspace.reader();
    let mut inputs = Vec::new();
    for path in paths {
        let bytes = read(path).map_err(|error| {
            let message = format!("cannot read `{}`: {error}", path.display());
            RawDiagnostic::new(Code::Io, message)
        })?;
        inputs.push(Input::of_file(path, bytes));
    }
    Ok(inputs)
}

/// Returns the place of the last label that lies in an open document.
fn last_open_label(diagnostic: &Diagnostic, workspace: &Workspace) -> Option<FileRange> {
    diagnostic
        .labels
        .iter()
        .filter_map(|label| file_range(&label.location, workspace))
        .rfind(|place| workspace.is_open(&place.path))
}

/// Returns the start of the first input that is open, or else of the first input.
fn top(inputs: &[PathBuf], workspace: &Workspace) -> Option<FileRange> {
    let first_open = inputs.iter().find(|path| workspace.is_open(path));
    Some(FileRange {
        path: first_open.or(inputs.first())?.clone(),
        range: Range::default(),
    })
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

/// Returns the message with its context and notes, one to a line.
fn message(diagnostic: &Diagnostic, true_place: Option<String>) -> String {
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
    lines.extend(diagnostic.notes.iter().cloned());

    let escaped: Vec<String> = lines.iter().map(|line| Escaped(line).to_string()).collect();
    escaped.join("\n")
}

fn convert(
    diagnostic: &Diagnostic,
    place: FileRange,
    message: String,
    workspace: &Workspace,
) -> FileDiagnostic {
    let severity = if diagnostic.severity == Severity::Error {
        DiagnosticSeverity::Error
    } else {
        DiagnosticSeverity::Warning
    };

    let mut related = Vec::new();
    for label in diagnostic.labels.iter().filter(|label| !label.primary) {
        if let Some(FileRange { path, range }) = file_range(&label.location, workspace) {
            related.push(DiagnosticRelatedInformation {
                location: workspace.location(&path, range),
                message: label.message.clone(),
            });
        }
    }

    FileDiagnostic {
        path: place.path,
        diagnostic: lsp_types::Diagnostic {
            range: place.range,
            severity: Some(severity),
            code: Some(diagnostic.code().to_owned().into()),
            source: Some(env!("CARGO_PKG_NAME").to_owned()),
            message: message.into(),
            related_information: Some(related),
            ..Default::default()
        },
    }
}

/// Converts a location. It returns `None` for text that is in no file, such as that of `-D`.
fn file_range(location: &Location, workspace: &Workspace) -> Option<FileRange> {
    // The path of a document that has never been saved is relative, and must stay so.
    let mut path = PathBuf::from(&location.file.name);
    if !workspace.is_open(&path) {
        path = uri::normalize(&std::path::absolute(path).ok()?);
    }
    if !workspace.is_open(&path) && !path.is_file() {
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
    let range = range_on_line(location.line as u32 - 1, start, end);
    Some(FileRange { path, range })
}
