//! Building a program, and putting what the build says into the protocol's form.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::position::{Range, utf16_length};
use super::uri;
use super::workspace::Workspace;
use crate::diagnostic::{Code, Diagnostic, Diagnostics, RawDiagnostic, Severity};
use crate::driver::{self, Goal, Input};
use crate::source::Escaped;
use crate::source::Location;

/// Each diagnostic of the program, with the file to show it in.
pub(super) fn check(inputs: &[PathBuf], workspace: &Workspace) -> Vec<(PathBuf, Value)> {
    let mut shown = Vec::new();
    for diagnostic in &build(inputs, workspace) {
        let places = diagnostic
            .labels
            .iter()
            .map(|label| place(&label.location, workspace));
        let places: Vec<_> = places.collect();
        let labelled = || diagnostic.labels.iter().zip(&places);
        let main = labelled()
            .find(|(label, _)| label.primary)
            .and_then(|(_, place)| place.clone());
        let related: Vec<_> = labelled()
            .filter(|(label, _)| !label.primary)
            .filter_map(|(label, place)| {
                let (path, range) = place.as_ref()?;
                let location = json!({"uri": workspace.uri(path), "range": range});
                Some(json!({"location": location, "message": label.message}))
            })
            .collect();
        let is_open = |path: &PathBuf| workspace.documents.contains_key(path);
        // What lies in no open file is also shown at the line that leads to it, or at the top.
        let echo = match &main {
            Some((path, _)) if is_open(path) => None,
            _ => places
                .iter()
                .flatten()
                .rfind(|(path, _)| is_open(path))
                .cloned(),
        };
        let top = inputs.iter().find(|path| is_open(path)).or(inputs.first());
        let top = top
            .filter(|_| main.is_none())
            .map(|path| (path.clone(), Range::default()));
        let entry = |range: Range, elsewhere: bool| {
            json!({
                "range": range,
                "severity": if diagnostic.severity == Severity::Error { 1 } else { 2 },
                "code": diagnostic.code(),
                "source": env!("CARGO_PKG_NAME"),
                "message": message(diagnostic, elsewhere),
                "relatedInformation": related,
            })
        };
        if let Some((path, range)) = echo.or(top) {
            let elsewhere = diagnostic
                .file()
                .is_some_and(|file| Path::new(file) != path);
            shown.push((path, entry(range, elsewhere)));
        }
        shown.extend(main.map(|(path, range)| (path, entry(range, false))));
    }
    shown
}

fn build(paths: &[PathBuf], workspace: &Workspace) -> Diagnostics {
    let (read, options) = (workspace.reader(), workspace.options());
    let input = |path: &PathBuf| match read(path) {
        Ok(bytes) => Ok(Input::new(path.to_string_lossy(), bytes)),
        Err(error) => Err(RawDiagnostic::new(
            Code::Io,
            format!("cannot read `{}`: {error}", path.display()),
        )),
    };
    let inputs: Vec<_> = match paths.iter().map(input).collect() {
        Ok(inputs) => inputs,
        Err(error) => return error.into(),
    };
    let build = |goal| driver::build(&inputs, &options, goal).map(|program| program.warnings);
    let lacks_entry = |error: &Diagnostic| error.code == Code::Entry && error.location().is_none();
    let result = match build(Goal::File) {
        // It is a library, then. Its other errors stand.
        Err(mut errors) if errors.iter().any(lacks_entry) => {
            errors.0.retain(|error| !lacks_entry(error));
            let any_left = errors.iter().any(|error| error.severity == Severity::Error);
            if any_left {
                Err(errors)
            } else {
                build(Goal::Part)
            }
        }
        built => built,
    };
    result.unwrap_or_else(|errors| errors)
}

fn message(diagnostic: &Diagnostic, elsewhere: bool) -> String {
    let place = diagnostic.location().map(Location::to_string);
    let place = place.or(diagnostic.file.clone()).filter(|_| elsewhere);
    let place = place.map(|place| format!("in {place}"));
    let origin = diagnostic
        .origin
        .iter()
        .map(|origin| format!("compiled from {origin}"));
    let lines = [diagnostic.message.clone()]
        .into_iter()
        .chain(place)
        .chain(diagnostic.within.clone());
    let lines = lines.chain(origin).chain(diagnostic.notes.iter().cloned());
    lines
        .map(|line| Escaped(line).to_string())
        .collect::<Vec<_>>()
        .join("\n")
}

/// `None` for text that is in no file, such as that of `-D`.
fn place(location: &Location, workspace: &Workspace) -> Option<(PathBuf, Range)> {
    let mut path = PathBuf::from(&location.file.name);
    if !workspace.documents.contains_key(&path) {
        path = uri::normalize(&std::path::absolute(path).ok()?);
    }
    if !workspace.documents.contains_key(&path) && !path.is_file() {
        return None;
    }
    let line = location.file.line_text(location.line);
    let column = |offset: usize| {
        line.map_or(offset as u32, |line| {
            utf16_length(&line[..offset.min(line.len())])
        })
    };
    let (start, end) = (column(location.bytes.start), column(location.bytes.end));
    Some((path, Range::on_line(location.line as u32 - 1, start, end)))
}
