//! What the server tells a client that it can do.

use lsp_types::{
    CompletionOptions, InitializeResult, PositionEncodingKind, SemanticTokensOptions,
    ServerCapabilities, ServerInfo, TextDocumentSyncKind, TextDocumentSyncOptions,
};

use super::highlight;

/// Returns the answer to `initialize`, which is the same for every client.
pub(super) fn initialize_result() -> InitializeResult {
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
            ..Default::default()
        },
        server_info: Some(ServerInfo {
            name: env!("CARGO_PKG_NAME").to_owned(),
            version: Some(env!("CARGO_PKG_VERSION").to_owned()),
        }),
    }
}
