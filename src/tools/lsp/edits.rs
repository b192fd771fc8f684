//! Puts changes to files into the form that the client takes.

use std::collections::BTreeMap;

use lsp_types::TextEdit;
use serde_json::{Map, Value, json};

use super::client::Client;
use super::file_path::FilePath;
use super::workspace::Workspace;

/// The edits of each file, in order of position.
pub(super) type Edits = BTreeMap<FilePath, Vec<TextEdit>>;

/// Returns the protocol's `WorkspaceEdit`. Its own type for that would list the files in the order
/// of a hash table.
pub(super) fn workspace_edit(edits: &Edits, workspace: &Workspace, client: &Client) -> Value {
    let documents = workspace.documents();
    if !client.takes_versioned_edits() {
        let changes: Map<String, Value> = edits
            .iter()
            .map(|(file, edits)| (documents.uri(file), json!(edits)))
            .collect();
        return json!({"changes": changes});
    }

    // With a version, the client can refuse the edit if the user has typed on.
    let mut changes = Vec::new();
    for (file, edits) in edits {
        let document = json!({"uri": documents.uri(file), "version": documents.version(file)});
        changes.push(json!({"textDocument": document, "edits": edits}));
    }
    json!({"documentChanges": changes})
}
