//! What the server tells a client that it can do.

use lsp_server::Request;
use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, InitializeResult, PositionEncodingKind,
    RenameOptions, RenameProvider, SemanticTokensOptions, ServerCapabilities, ServerInfo,
    TextDocumentSyncKind, TextDocumentSyncOptions, WorkspaceFoldersServerCapabilities,
    WorkspaceOptions,
};
use serde_json::json;

use super::client::Client;
use super::highlight;

/// Returns the answer to `initialize`.
pub(super) fn initialize_result(client: &Client) -> InitializeResult {
    let synchronization = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::Incremental),
        save: Some(true.into()),
        ..Default::default()
    };
    let completion = CompletionOptions {
        trigger_characters: Some(vec![".".to_owned()]),
        ..Default::default()
    };
    let semantic_tokens = SemanticTokensOptions {
        legend: highlight::legend(),
        full: Some(true.into()),
        ..Default::default()
    };
    let quick_fixes = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QuickFix]),
        ..Default::default()
    };
    let workspace = WorkspaceOptions {
        workspace_folders: Some(WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(true.into()),
        }),
        ..Default::default()
    };

    InitializeResult {
        capabilities: ServerCapabilities {
            position_encoding: Some(PositionEncodingKind::UTF16),
            text_document_sync: Some(synchronization.into()),
            definition_provider: Some(true.into()),
            references_provider: Some(true.into()),
            hover_provider: Some(true.into()),
            completion_provider: Some(completion),
            document_symbol_provider: Some(true.into()),
            document_formatting_provider: Some(true.into()),
            semantic_tokens_provider: Some(semantic_tokens.into()),
            rename_provider: Some(rename_provider(client)),
            code_action_provider: client.takes_edits_as_actions().then(|| quick_fixes.into()),
            workspace: Some(workspace),
            ..Default::default()
        },
        server_info: Some(ServerInfo {
            name: env!("CARGO_PKG_NAME").to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        }),
    }
}

/// The protocol allows the options only for a client that can prepare a rename.
fn rename_provider(client: &Client) -> RenameProvider {
    if !client.prepares_renames() {
        return true.into();
    }
    let options = RenameOptions {
        prepare_provider: Some(true),
        ..Default::default()
    };
    options.into()
}

/// Returns the request that asks a client to report changes to sources and lists on disk.
pub(super) fn watch_request() -> Request {
    let id = "watch";
    let registration = json!({
        "id": id,
        "method": "workspace/didChangeWatchedFiles",
        "registerOptions": {"watchers": [{"globPattern": "**/*.{s,inc,link}"}]},
    });
    let params = json!({"registrations": [registration]});
    Request::new(
        id.to_owned().into(),
        "client/registerCapability".to_owned(),
        params,
    )
}
