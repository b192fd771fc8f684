//! Answers requests, and follows the client's documents.

use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::{LogMessageParams, MessageType, Position, Range, TextEdit};
use serde::Serialize;
use serde_json::{Value, json};

use super::navigation::{self, Mentions};
use super::params::{Params, Refusal};
use super::publish::Publisher;
use super::workspace::{Document, Workspace};
use super::{capabilities, completion, highlight, hover, position, transport};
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
    workspace: Workspace,
    phase: Phase,
    publisher: Publisher,
}

impl<'a> Server<'a> {
    pub(super) fn new(workspace: Workspace, output: &'a mut dyn Write) -> Self {
        Server {
            output,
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
        for update in self.publisher.updates(&mut self.workspace) {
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
            (Phase::Starting, "initialize") => {
                self.phase = Phase::Serving;
                Ok(json!(capabilities::initialize_result()))
            }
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
            (Phase::Serving, "textDocument/formatting") => Ok(json!(self.format(&params.path()?))),
            (Phase::Serving, _) => {
                let query = Query::parse(method, params)?;
                Ok(self.query(query, &params.path()?))
            }
        }
    }

    /// Returns `null` if there is nothing to say.
    fn query(&mut self, query: Query, path: &Path) -> Value {
        let index = &*self.workspace.program(path);
        let Some(file) = index.file(path) else {
            return Value::Null;
        };

        let workspace = &self.workspace;
        match query {
            Query::Definition(at) => json!(navigation::definition(index, file, at, workspace)),
            Query::References(at, wanted) => {
                json!(navigation::references(index, file, at, wanted, workspace))
            }
            Query::Hover(at) => json!(hover::hover(index, file, at)),
            Query::Completion(at) => json!(completion::completion(index, file, at)),
            Query::Outline => json!(navigation::outline(index, file)),
            Query::SemanticTokens => json!(highlight::tokens(index, file)),
        }
    }

    /// Returns the edits that format a document, or `None` if it is not open or does not parse.
    fn format(&self, path: &Path) -> Option<Vec<TextEdit>> {
        let old_text = self.workspace.documents.get(path)?.text.as_str();
        let input = Input::of_file(path, old_text.as_bytes());
        let formatted = formatter::format_source(&input, &self.workspace.options()).ok()?;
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
                let document = Document {
                    text: Arc::new(params.text()?),
                    uri: params.uri()?.to_owned(),
                    version: params.version(),
                };
                self.workspace.documents.insert(params.path()?, document);
            }
            "textDocument/didClose" => {
                self.workspace.documents.remove(&params.path()?);
            }
            "textDocument/didSave" | "workspace/didChangeWatchedFiles" => {}
            _ => return Ok(()),
        }

        // Any of these can change which program a file belongs to.
        self.workspace.forget_all();
        self.publisher.note_change(params.uri().ok());
        Ok(())
    }

    fn edit(&mut self, params: &Params) -> Result<(), Refusal> {
        let path = params.path()?;
        let Some(document) = self.workspace.documents.get_mut(&path) else {
            let message = "the document is not open";
            return Err(Refusal::new(ErrorCode::InvalidParams, message));
        };

        for change in params.changes()? {
            change.apply(Arc::make_mut(&mut document.text));
        }
        document.version = params.version();

        self.publisher.note_change(Some(&document.uri));
        self.workspace.forget(&path);
        Ok(())
    }
}
