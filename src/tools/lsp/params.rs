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

    pub(super) fn path(&self) -> Result<PathBuf, Refusal> {
        self.uri().map(uri::to_path)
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
