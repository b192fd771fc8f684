//! Reads the parameters of a client's message.
//!
//! Each field is read only when it is needed. The protocol's own structs would refuse a whole
//! message for a missing or odd field that the server never looks at.

use std::path::PathBuf;

use lsp_server::ErrorCode;
use lsp_types::{Position, Range};
use serde::Deserialize;
use serde_json::Value;

use super::position::offset_of;
use super::uri;

/// Why a message is not obeyed.
pub(super) struct Refusal {
    pub code: ErrorCode,
    pub message: String,
}

impl Refusal {
    pub(super) fn new(code: ErrorCode, message: impl Into<String>) -> Self {
        Refusal {
            code,
            message: message.into(),
        }
    }
}

/// The parameters of one request or notification.
pub(super) struct Params(pub Value);

impl Params {
    /// Reads the field at a JSON pointer. A missing field reads as `null`.
    fn field<'a, T: Deserialize<'a>>(&'a self, pointer: &str) -> Result<T, Refusal> {
        let value = self.0.pointer(pointer).unwrap_or(&Value::Null);
        T::deserialize(value)
            .map_err(|error| Refusal::new(ErrorCode::InvalidParams, format!("{pointer}: {error}")))
    }

    pub(super) fn uri(&self) -> Result<&str, Refusal> {
        self.field("/textDocument/uri")
    }

    pub(super) fn text(&self) -> Result<String, Refusal> {
        self.field("/textDocument/text")
    }

    pub(super) fn version(&self) -> Option<i32> {
        self.field("/textDocument/version").ok()
    }

    pub(super) fn position(&self) -> Result<Position, Refusal> {
        self.field("/position")
    }

    pub(super) fn range(&self) -> Result<Range, Refusal> {
        self.field("/range")
    }

    pub(super) fn new_name(&self) -> Result<&str, Refusal> {
        self.field("/newName")
    }

    /// Whether a request for code actions takes quick fixes. It may ask only for other kinds.
    pub(super) fn wants_quick_fixes(&self) -> bool {
        let Ok(kinds) = self.field::<Vec<&str>>("/context/only") else {
            return true;
        };
        kinds.iter().any(|&kind| matches!(kind, "" | "quickfix"))
    }

    pub(super) fn capabilities(&self) -> Value {
        self.field("/capabilities").unwrap_or_default()
    }

    /// Returns the folders of the workspace, which `initialize` can give in three ways.
    pub(super) fn roots(&self) -> Vec<PathBuf> {
        let folders = self.uris_in("/workspaceFolders");
        if !folders.is_empty() {
            return folders.into_iter().map(uri::to_path).collect();
        }
        let root = self.field("/rootUri").map(uri::to_path);
        Vec::from_iter(root.or_else(|_| self.field("/rootPath")).ok())
    }

    /// Returns the `uri` of each element of the array at a JSON pointer.
    pub(super) fn uris_in(&self, pointer: &str) -> Vec<&str> {
        let elements = self.0.pointer(pointer).and_then(Value::as_array);
        let elements = elements.into_iter().flatten();
        elements.filter_map(|one| one["uri"].as_str()).collect()
    }

    pub(super) fn includes_declaration(&self) -> bool {
        self.field("/context/includeDeclaration").unwrap_or(false)
    }

    pub(super) fn changes(&self) -> Result<Vec<Change>, Refusal> {
        self.field("/contentChanges")
    }
}

/// One edit to a document.
///
/// The protocol's type is an untagged union, which would take an edit with a malformed range for a
/// replacement of the whole text.
#[derive(Deserialize)]
pub(super) struct Change {
    /// What is replaced, or `None` for everything.
    range: Option<Range>,
    text: String,
}

impl Change {
    pub(super) fn apply(self, text: &mut String) {
        let Some(range) = self.range else {
            *text = self.text;
            return;
        };

        let start = offset_of(range.start, text);
        let end = offset_of(range.end, text).max(start);
        text.replace_range(start..end, &self.text);
    }
}
