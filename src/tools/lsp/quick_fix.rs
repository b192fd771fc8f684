//! Offers the fixes of diagnostics as code actions.

use lsp_types::{CodeActionKind, Range, TextEdit};
use serde_json::{Value, json};

use super::client::Client;
use super::diagnostics::{FileDiagnostic, FileRange};
use super::edits::{Edits, workspace_edit};
use super::file_path::FilePath;
use super::workspace::Workspace;
use crate::diagnostic::Fix;
use crate::source::{Excerpt, Location};

/// A [`Fix`] with its place as an editor knows it.
#[derive(Clone, PartialEq)]
pub(super) struct QuickFix {
    title: String,
    file: FilePath,
    edit: TextEdit,
}

impl QuickFix {
    /// Returns `None` if the text that `fix` changes is not at hand.
    pub(super) fn new(fix: &Fix, place: FileRange) -> Option<QuickFix> {
        let Location { file, line, bytes } = &fix.location;
        let replaced = file.line_text(*line)?.get(bytes.clone())?;
        let new_text = fix.replacement.replace('\n', line_end(file.text()?));

        Some(QuickFix {
            title: title(replaced, &fix.replacement),
            file: place.file,
            edit: TextEdit {
                range: place.range,
                new_text,
            },
        })
    }
}

/// Returns what ends the first line of `text`, so that new lines can end in the same way.
fn line_end(text: &[u8]) -> &'static str {
    let end = memchr::memchr2(b'\r', b'\n', text).unwrap_or(text.len());
    match text[end..] {
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}

/// Says on one line what a fix does.
fn title(replaced: &[u8], replacement: &str) -> String {
    let old = format!("`{}`", Excerpt(replaced));
    let lines: Vec<String> = replacement
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty())
        .map(|line| format!("`{}`", Excerpt(line.as_bytes())))
        .collect();
    let new = lines.join(" and ");

    if new.is_empty() {
        format!("Remove {old}")
    } else if replaced.is_empty() {
        format!("Insert {new}")
    } else {
        format!("Change {old} to {new}")
    }
}

/// Returns the code actions for those of a file's diagnostics that are on the lines of `selection`.
pub(super) fn actions<'a>(
    diagnostics: impl Iterator<Item = &'a FileDiagnostic>,
    selection: Range,
    workspace: &Workspace,
    client: &Client,
) -> Vec<Value> {
    let selected_lines = selection.start.line..=selection.end.line;
    let mut offered: Vec<&QuickFix> = Vec::new();
    let mut actions = Vec::new();

    for found in diagnostics {
        if !selected_lines.contains(&found.diagnostic.range.start.line) {
            continue;
        }
        for fix in &found.fixes {
            // A file may be part of several programs, and one fix may mend several errors.
            if offered.contains(&fix) {
                continue;
            }
            offered.push(fix);

            let edits = Edits::from([(fix.file.clone(), vec![fix.edit.clone()])]);
            actions.push(json!({
                "title": fix.title,
                "kind": CodeActionKind::QuickFix,
                "diagnostics": [found.diagnostic],
                "isPreferred": found.fixes.len() == 1,
                "edit": workspace_edit(&edits, workspace, client),
            }));
        }
    }
    actions
}
