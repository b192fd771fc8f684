//! Answers requests, and follows the client's documents.

use std::io::{self, Write};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{LogMessageParams, MessageType, Position, Range, TextEdit};
use serde::Serialize;
use serde_json::{Value, json};

use super::client::Client;
use super::edits::workspace_edit;
use super::file_path::FilePath;
use super::navigation::{self, Mentions};
use super::params::{Params, Refusal};
use super::publish::Publisher;
use super::workspace::{Document, Workspace};
use super::{
    capabilities, completion, highlight, hover, position, quick_fix, rename, transport, uri,
};
use crate::driver::Input;
use crate::tools::formatter;

const DID_CHANGE: &str = "textDocument/didChange";

/// Where the server is in the protocol's life cycle.
#[derive(Clone, Copy, PartialEq)]
enum Phase {
    Starting,
    Serving,
    ShutDown,
}

/// A request that is answered from the index of a document's program.
enum Query {
    Definition(Position),
    References(Position, Mentions),
    Hover(Position),
    Completion(Position),
    Outline,
    SemanticTokens,
}

impl Query {
    fn parse(method: &str, params: &Params) -> Result<Query, Refusal> {
        Ok(match method {
            "textDocument/definition" => Query::Definition(params.position()?),
            "textDocument/references" if params.includes_declaration() => {
                Query::References(params.position()?, Mentions::UsesAndDefinitions)
            }
            "textDocument/references" => Query::References(params.position()?, Mentions::Uses),
            "textDocument/hover" => Query::Hover(params.position()?),
            "textDocument/completion" => Query::Completion(params.position()?),
            "textDocument/documentSymbol" => Query::Outline,
            "textDocument/semanticTokens/full" => Query::SemanticTokens,
            _ => {
                let message = format!("unknown method {method}");
                return Err(Refusal::new(ErrorCode::MethodNotFound, message));
            }
        })
    }
}

pub(super) struct Server<'a> {
    pub output: &'a mut dyn Write,
    client: Client,
    workspace: Workspace,
    phase: Phase,
    publisher: Publisher,
}

impl<'a> Server<'a> {
    pub(super) fn new(workspace: Workspace, output: &'a mut dyn Write) -> Self {
        Server {
            output,
            client: Client::default(),
            workspace,
            phase: Phase::Starting,
            publisher: Publisher::default(),
        }
    }

    pub(super) fn is_shut_down(&self) -> bool {
        self.phase == Phase::ShutDown
    }

    /// Obeys one message. It fails only if the client cannot be written to.
    pub(super) fn handle(&mut self, message: Message) -> io::Result<()> {
        match message {
            Message::Request(request) => self.handle_request(request),
            Message::Notification(notification) if self.phase == Phase::Serving => {
                self.handle_notification(notification)
            }
            Message::Notification(_) | Message::Response(_) => Ok(()),
        }
    }

    /// Builds the programs that have changed, and tells the client what differs.
    pub(super) fn publish(&mut self) -> io::Result<()> {
        for update in self.publisher.updates(&mut self.workspace, &self.client) {
            self.notify("textDocument/publishDiagnostics", update)?;
        }
        Ok(())
    }

    fn notify(&mut self, method: &str, params: impl Serialize) -> io::Result<()> {
        let notification = Notification::new(method.to_owned(), params);
        transport::write(self.output, notification)
    }

    fn handle_request(&mut self, request: Request) -> io::Result<()> {
        self.publish()?;

        let response = match self.answer(&request.method, &Params(request.params)) {
            Ok(result) => Response::new_ok(request.id, result),
            Err(refusal) => Response::new_err(request.id, refusal.code as i32, refusal.message),
        };
        transport::write(self.output, response)
    }

    fn answer(&mut self, method: &str, params: &Params) -> Result<Value, Refusal> {
        let invalid = |why| Err(Refusal::new(ErrorCode::InvalidRequest, why));
        match (self.phase, method) {
            (Phase::Starting, "initialize") => Ok(self.initialize(params)),
            (Phase::Starting, _) => Err(Refusal::new(
                ErrorCode::ServerNotInitialized,
                "send `initialize` first",
            )),
            (Phase::ShutDown, _) => invalid("the server is shut down"),
            (Phase::Serving, "initialize") => invalid("the server is initialized already"),
            (Phase::Serving, "shutdown") => {
                self.phase = Phase::ShutDown;
                Ok(Value::Null)
            }
            (Phase::Serving, "textDocument/formatting") => Ok(json!(self.format(params.uri()?))),
            (Phase::Serving, "textDocument/codeAction") => self.code_actions(params),
            (Phase::Serving, "textDocument/prepareRename") => self.prepare_rename(params),
            (Phase::Serving, "textDocument/rename") => self.rename(params),
            (Phase::Serving, _) => {
                let query = Query::parse(method, params)?;
                Ok(self.query(query, &self.file(params)?))
            }
        }
    }

    fn initialize(&mut self, params: &Params) -> Value {
        self.phase = Phase::Serving;
        self.client = Client::new(params.capabilities());
        for root in params.roots() {
            self.workspace.add_root(root);
        }
        json!(capabilities::initialize_result(&self.client))
    }

    /// Returns the file that a message is about.
    fn file(&self, params: &Params) -> Result<FilePath, Refusal> {
        Ok(self.workspace.documents().file(params.uri()?))
    }

    /// Returns `null` if there is nothing to say.
    fn query(&mut self, query: Query, path: &FilePath) -> Value {
        let program = self.workspace.program(path);
        let index = &program.index;
        let Some(file) = index.file(path) else {
            return Value::Null;
        };

        let workspace = &self.workspace;
        let client = &self.client;
        match query {
            Query::Definition(at) => json!(navigation::definition(index, file, at, workspace)),
            Query::References(at, wanted) => {
                json!(navigation::references(index, file, at, wanted, workspace))
            }
            Query::Hover(at) => json!(hover::hover(index, file, at, client.hover_markup())),
            Query::Completion(at) => json!(completion::completion(index, file, at, client)),
            Query::Outline if client.nests_symbols() => {
                json!(navigation::outline(index, file, client))
            }
            Query::Outline => {
                let outline = navigation::outline(index, file, client);
                let whole = workspace.location(path, Range::default());
                json!(navigation::flatten(outline, None, &whole))
            }
            Query::SemanticTokens => json!(highlight::tokens(index, file)),
        }
    }

    fn code_actions(&self, params: &Params) -> Result<Value, Refusal> {
        let file = self.file(params)?;
        let selection = params.range()?;
        if !params.wants_quick_fixes() {
            return Ok(json!([]));
        }

        let diagnostics = self.publisher.diagnostics_in(&file);
        let actions = quick_fix::actions(diagnostics, selection, &self.workspace, &self.client);
        Ok(json!(actions))
    }

    fn prepare_rename(&mut self, params: &Params) -> Result<Value, Refusal> {
        let file = self.file(params)?;
        let range = rename::prepare(&mut self.workspace, &file, params.position()?)?;
        Ok(json!(range))
    }

    fn rename(&mut self, params: &Params) -> Result<Value, Refusal> {
        let file = self.file(params)?;
        let position = params.position()?;
        let new_name = params.new_name()?;

        // The edits reach files that are not open, so those must be known as they are now.
        self.workspace.refresh();
        self.publisher.note_change_on_disk();

        let edits = rename::rename(&mut self.workspace, &file, position, new_name)?;
        Ok(workspace_edit(&edits, &self.workspace, &self.client))
    }

    /// Returns the edits that format a document, or `None` if it is not open or does not parse.
    fn format(&self, uri: &str) -> Option<Vec<TextEdit>> {
        let documents = self.workspace.documents();
        let old_text = documents.get(uri)?.text.as_str();
        let input = Input::of_file(documents.file(uri), old_text.as_bytes());
        let options = self.workspace.files().serve(self.workspace.options());
        let formatted = formatter::format_source(&input, &options).ok()?;
        let new_text = String::from_utf8(formatted).ok()?;
        if new_text == old_text {
            return Some(Vec::new());
        }

        let range = Range {
            start: Position::default(),
            end: position::end_of(old_text),
        };
        Some(vec![TextEdit { range, new_text }])
    }

    fn handle_notification(&mut self, notification: Notification) -> io::Result<()> {
        let Notification { method, params } = notification;
        if method == "initialized" && self.client.watches_files() {
            return transport::write(self.output, capabilities::watch_request());
        }

        // Keystrokes come in bursts, so they are checked only when the client pauses.
        let is_typing = method == DID_CHANGE;
        if !is_typing {
            self.publish()?;
        }

        // A notification has no response, so a refusal can only be logged.
        if let Err(refusal) = self.follow(&method, &Params(params)) {
            let warning = LogMessageParams {
                kind: MessageType::Warning,
                message: format!("{method} is ignored: {}", refusal.message),
            };
            self.notify("window/logMessage", warning)?;
        }

        if !is_typing {
            self.publish()?;
        }
        Ok(())
    }

    /// Brings the workspace up to date with a notification. Unknown ones are ignored.
    fn follow(&mut self, method: &str, params: &Params) -> Result<(), Refusal> {
        match method {
            DID_CHANGE => return self.edit(params),
            "textDocument/didOpen" => {
                self.workspace.open(Document {
                    text: params.text()?,
                    uri: params.uri()?.to_owned(),
                    version: params.version(),
                });
                self.publisher.note_change(params.uri()?, &self.workspace);
            }
            "textDocument/didClose" => {
                self.workspace.close(params.uri()?);
                self.publisher.note_change(params.uri()?, &self.workspace);
            }
            "textDocument/didSave" => self.publisher.note_change(params.uri()?, &self.workspace),
            "workspace/didChangeWatchedFiles" => {
                for uri in params.uris_in("/changes") {
                    let file = self.workspace.documents().file(uri);
                    self.workspace.note_change(&file);
                }
            }
            "workspace/didChangeWorkspaceFolders" => {
                for uri in params.uris_in("/event/removed") {
                    self.workspace.remove_root(&uri::to_path(uri));
                }
                for uri in params.uris_in("/event/added") {
                    self.workspace.add_root(uri::to_path(uri));
                }
            }
            _ => return Ok(()),
        }

        // Not every client reports changes on disk, so these rare events are the time to look.
        self.workspace.refresh();
        self.publisher.note_change_on_disk();
        Ok(())
    }

    fn edit(&mut self, params: &Params) -> Result<(), Refusal> {
        let uri = params.uri()?;
        let changes = params.changes()?;
        let is_open = self.workspace.edit(uri, |document| {
            for change in changes {
                change.apply(&mut document.text);
            }
            document.version = params.version();
        });
        if !is_open {
            let message = "the document is not open";
            return Err(Refusal::new(ErrorCode::InvalidParams, message));
        }

        self.publisher.note_change(uri, &self.workspace);
        Ok(())
    }
}
