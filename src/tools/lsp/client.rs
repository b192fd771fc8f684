//! What the client has said that it can do.

use lsp_types::{CompletionItemKind, SymbolKind};
use serde_json::{Value, json};

use super::markup::Markup;

/// A client that lists no kinds of symbol or completion knows those of the protocol's first
/// version, which are numbered up to this.
const LAST_ORIGINAL_KIND: u64 = 18;

/// The capabilities that a client has sent with `initialize`. One that it leaves out, it lacks.
#[derive(Default)]
pub(super) struct Client {
    capabilities: Value,
}

impl Client {
    pub(super) fn new(capabilities: Value) -> Self {
        Client { capabilities }
    }

    pub(super) fn nests_symbols(&self) -> bool {
        self.takes_form("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport")
    }

    pub(super) fn shows_related_places(&self) -> bool {
        self.takes_form("/textDocument/publishDiagnostics/relatedInformation")
    }

    pub(super) fn prepares_renames(&self) -> bool {
        self.takes_form("/textDocument/rename/prepareSupport")
    }

    /// Whether a code action can be an edit, and not only a command.
    pub(super) fn takes_edits_as_actions(&self) -> bool {
        let support = self.get("/textDocument/codeAction/codeActionLiteralSupport");
        support.is_object() || self.is_script()
    }

    /// Whether an edit can name the version of the document that it is for.
    pub(super) fn takes_versioned_edits(&self) -> bool {
        self.has("/workspace/workspaceEdit/documentChanges")
    }

    /// Whether it can be asked to report changes to files on disk.
    pub(super) fn watches_files(&self) -> bool {
        self.has("/workspace/didChangeWatchedFiles/dynamicRegistration")
    }

    pub(super) fn hover_markup(&self) -> Markup {
        self.markup("/textDocument/hover/contentFormat")
    }

    pub(super) fn completion_markup(&self) -> Markup {
        self.markup("/textDocument/completion/completionItem/documentationFormat")
    }

    /// Returns `kind`, or one that every client knows in its place.
    pub(super) fn symbol_kind(&self, kind: SymbolKind) -> SymbolKind {
        let listed = "/textDocument/documentSymbol/symbolKind/valueSet";
        if self.knows_kind(listed, &json!(kind)) {
            kind
        } else {
            SymbolKind::Constant
        }
    }

    /// Returns `kind`, or one that every client knows in its place.
    pub(super) fn completion_kind(&self, kind: CompletionItemKind) -> CompletionItemKind {
        let listed = "/textDocument/completion/completionItemKind/valueSet";
        if self.knows_kind(listed, &json!(kind)) {
            kind
        } else {
            CompletionItemKind::Value
        }
    }

    /// Whether it has sent no capabilities at all, as no editor does. It gets the fullest answers.
    fn is_script(&self) -> bool {
        self.capabilities.is_null()
    }

    fn get(&self, pointer: &str) -> &Value {
        self.capabilities.pointer(pointer).unwrap_or(&Value::Null)
    }

    fn has(&self, flag: &str) -> bool {
        self.get(flag).as_bool() == Some(true)
    }

    /// Whether it takes the fuller form of an answer, which `flag` asks for.
    fn takes_form(&self, flag: &str) -> bool {
        self.has(flag) || self.is_script()
    }

    /// A client that lists any kinds promises to cope with the others too.
    fn knows_kind(&self, listed: &str, kind: &Value) -> bool {
        let is_original = kind.as_u64() <= Some(LAST_ORIGINAL_KIND);
        is_original || self.get(listed).is_array() || self.is_script()
    }

    /// Returns the first of the formats at `listed` that the server can write. They are in the
    /// order of the client's preference.
    fn markup(&self, listed: &str) -> Markup {
        if self.is_script() {
            return Markup::Markdown;
        }
        let mut formats = self.get(listed).as_array().into_iter().flatten();
        formats
            .find_map(|format| Markup::named(format.as_str()?))
            .unwrap_or(Markup::PlainText)
    }
}
